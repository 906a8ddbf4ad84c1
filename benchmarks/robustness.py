"""Cycle random columns to 8 % drift, and prove every collapse by an axial probe.

python -m femix_py.benchmarks.robustness [COUNT]
"""

import sys
from collections import Counter
from dataclasses import dataclass

import numpy as np

from femix_py.analysis.columns.preparing import prepare_column
from femix_py.analysis.loading import build_stages
from femix_py.analysis.meshing import mesh_frame
from femix_py.benchmarks.random_columns import random_column
from femix_py.cli.terminal import print_table
from femix_py.core.wording import TextTable
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.results.schema import NOT_CONVERGED
from femix_py.solvers.schedule import Stage
from femix_py.solvers.stage_run import StageRun, Stop
from femix_py.solvers.static import COLLAPSE_SHORTENING

COMPLETED, PROVED, UNPROVED = "completed", "axial capacity lost", "collapse not proved"
TOPPLED = "lateral strength lost in shear"
_AXIAL_RATIOS = (0.0, 0.15, 0.3, 0.45, 0.65)
_NO_FIBRES = np.empty(0, np.int64)


@dataclass(frozen=True)
class Ending:
    seed: int
    axial_ratio: float
    wrapped: bool
    cause: str
    probe_peak: float | None = None
    """Over the axial load."""


def _probe(frame: MeshedFrame, stop: Stop, load: float) -> float:
    """The most that the column carries, over its load, at the sway that could not be reached.

    From the last converged state the top is moved there at a fixed height, and then pushed down
    until the failing section has shortened as much as counts as collapse.
    """
    structure = frame.structure
    top = list(frame.model.nodes)[-1]
    down, sideways = frame.dof(top, "uz"), frame.dof(top, "ux")
    committed = structure.system.vectors.committed_u
    compression, sway = structure.new_pattern(), structure.new_pattern()
    compression.loads[down] = -1.0
    sway.displacements[sideways], sway.imposed[sideways] = stop.aim - committed[sideways], True
    shortening = COLLAPSE_SHORTENING * structure.system.elements.points["weight"][stop.point]
    heights = committed[down] - shortening * np.append(0, np.geomspace(1e-5, 1, 300))
    path = np.column_stack([heights, np.ones_like(heights)])
    probe = StageRun(structure, Stage([compression, sway], path, np.full(2, np.inf), down))
    peaks = []
    for block in probe.blocks(_NO_FIBRES, _NO_FIBRES):
        if block.stop:
            return np.inf
        peaks.append(-block.rows.nodal_force[:, down].min())
    return float(max(peaks)) / load


def run_column(seed: int) -> Ending:
    test = random_column(seed)
    prepared = prepare_column(test)
    frame = mesh_frame(prepared.frame)
    facts = seed, prepared.derived["column"]["axial_load_ratio"], test.wrap is not None
    for stage in build_stages(frame):
        for block in StageRun(frame.structure, stage).blocks(_NO_FIBRES, _NO_FIBRES):
            if block.stop and block.stop.cause != "collapse":
                cause = block.stop.cause
                return Ending(*facts, NOT_CONVERGED if cause == "divergence" else cause)
            if block.stop and frame.structure.system.elements.shear_laws["has_toppled"].any():
                return Ending(*facts, TOPPLED)
            if block.stop:
                peak = _probe(frame, block.stop, test.column.axial_load)
                return Ending(*facts, PROVED if peak < 1 else UNPROVED, peak)
    return Ending(*facts, COMPLETED)


def tables(count: int = 2000) -> list[TextTable]:
    endings = [run_column(seed) for seed in range(count)]
    tally = Counter(
        (each.cause, each.wrapped, int(np.searchsorted(_AXIAL_RATIOS, each.axial_ratio)))
        for each in endings
    )
    bands, causes = range(1, len(_AXIAL_RATIOS)), [each.cause for each in endings]
    named = dict.fromkeys([COMPLETED, TOPPLED, PROVED, UNPROVED, NOT_CONVERGED, *causes])
    totals = [[cause, str(causes.count(cause))] for cause in named]
    rows = [
        [cause, *(f"{tally[cause, False, band]} / {tally[cause, True, band]}" for band in bands)]
        for cause in named
    ]
    header = [f"{_AXIAL_RATIOS[band - 1]:g} to {min(_AXIAL_RATIOS[band], 0.6):g}" for band in bands]
    doubtful = [
        [str(each.seed), each.cause, f"{each.probe_peak:.5f}" if each.probe_peak else ""]
        for each in endings
        if each.cause not in (COMPLETED, TOPPLED, PROVED)
    ]
    return [
        TextTable("Endings", ["ending", "columns"], totals),
        TextTable("By axial ratio, plain / wrapped", ["ending", *header], rows),
        TextTable("To look into", ["seed", "ending", "probe over the load"], doubtful),
    ]


if __name__ == "__main__":
    for table in tables(*map(int, sys.argv[1:])):
        print_table(*table)
