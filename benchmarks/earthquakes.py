"""Shake random columns and frames harder and harder, until each collapses.

python -m femix_py.benchmarks.earthquakes [COLUMN_RUNS [FRAME_RUNS [OPENSEES_RUNS]]]
"""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import Any

import numpy as np

from femix_py.analysis.running import prepare, run_quietly
from femix_py.assessment.earthquake_response import earthquake_responses, energy_error
from femix_py.benchmarks.random_columns import random_column
from femix_py.benchmarks.random_frames import random_frame
from femix_py.benchmarks.simulated_motions import simulated_motion
from femix_py.benchmarks.speed.opensees_model import to_opensees
from femix_py.benchmarks.speed.opensees_runner import Settings, is_installed, run_opensees
from femix_py.cli.terminal import print_table
from femix_py.core.wording import TextTable
from femix_py.model.column_test import ColumnTest
from femix_py.model.frame import Model
from femix_py.results.run_data import RunData
from femix_py.results.schema import COMPLETED, NOT_CONVERGED

Described = Model | ColumnTest
Builder = Callable[[int, float], Described]
_SECONDS, _LEVELS = 5.0, 0.2 * 2.0 ** np.arange(7)
_HALVED_EVERY = 4
_NOTABLE_CHANGE = 0.02


def _shaking(seed: int, pga: float, directions: tuple[str, ...]) -> dict[str, Any]:
    shares = {"ux": 1.0, "uy": 0.7, "uz": 0.5}
    records = [
        simulated_motion(3 * seed + index, _SECONDS, shares[way] * pga, way)
        for index, way in enumerate(directions)
    ]
    return {"records": records, "free_vibration": 2.0}


def shaken_column(seed: int, pga: float) -> ColumnTest:
    """One in eight has three components. Its mass is at least that of an axial ratio of 0.1."""
    test = random_column(seed)
    section = test.section
    area = (section.depth or section.diameter or 0) * (section.width or section.diameter or 0)
    mass = max(test.column.axial_load, 0.1 * area * test.concrete.strength) / 9806.65
    shaking = _shaking(seed, pga, ("ux",) if seed % 8 else ("ux", "uy", "uz"))
    return test.replace(protocol=None, earthquake=shaking | {"mass": mass})


def matched_column(seed: int, pga: float) -> ColumnTest:
    """A bare cantilever that fails in flexure, as OpenSeesPy can have it too."""
    test = shaken_column(8 * seed + 1, pga)
    height = test.column.height / (1 if test.column.ends == "cantilever" else 2)
    column = test.column.replace(
        height=height, ends="cantilever", axial_load=test.column.axial_load + 1
    )
    modelling = test.modelling.replace(shear="elastic", slip_length=0, footing_restraint=0)
    return test.replace(column=column, wrap=None, modelling=modelling)


def shaken_frame(seed: int, pga: float) -> Model:
    """Its masses are those of its gravity loads. One in space has three components."""
    keys = random_frame(seed)
    shaking = _shaking(seed, pga, ("ux",) if keys["plane"] else ("ux", "uy", "uz"))
    stages = [keys["stages"][0], {"control": "earthquake", **shaking}]
    return Model.from_keys(keys | {"stages": stages}, f"random frame {seed}")


def ladder(build: Builder) -> Iterator[tuple[str, Described, RunData]]:
    """Each structure under doubling motions, up to the first that it does not survive."""
    for seed in count():
        for pga in _LEVELS.tolist():
            result = run_quietly(model := build(seed, pga))
            yield f"{build.__name__}({seed}, {pga})", model, result
            if result.status != COMPLETED:
                break


def _change_on_halving(model: Described, result: RunData) -> float:
    step = result.derived["earthquakes"][0]["time_step"] / 2
    if isinstance(model, Model):
        finer: Described = model.replace(
            stages=(*model.stages[:-1], model.stages[-1].replace(step=step))
        )
    else:
        finer = model.replace(earthquake=model.earthquake and model.earthquake.replace(step=step))
    peaks = [np.abs(each.displacement).max() for each in (result, run_quietly(finer))]
    return float(abs(peaks[0] / peaks[1] - 1))


def sweep(build: Builder, runs: int) -> tuple[Counter[str], list[float], list[float]]:
    """The endings; and of the runs survived, the gaps in energy and the changes on halving."""
    endings, changes, gaps = Counter[str](), [], []
    for number, (name, model, result) in enumerate(islice(ladder(build), runs)):
        cause = result.message.partition(", by ")[2].partition(":")[0]
        endings[cause or result.status] += 1
        if result.status == NOT_CONVERGED or not earthquake_responses(result):
            print(name, result.message, flush=True)
        if result.status == COMPLETED:
            gaps.append(energy_error(result))
            if number % _HALVED_EVERY == 0:
                changes.append(_change_on_halving(model, result))
                if changes[-1] > _NOTABLE_CHANGE:
                    print(f"{name} moves by {100 * changes[-1]:.1f} % on halving the step.")
    return endings, gaps, changes


def sweep_tables(columns: int = 1000, frames: int = 50) -> list[TextTable]:
    builders: dict[str, tuple[Builder, int]] = {
        "columns": (shaken_column, columns),
        "frames": (shaken_frame, frames),
    }
    found = {name: sweep(build, runs) for name, (build, runs) in builders.items() if runs}
    seen = {cause for endings, _, _ in found.values() for cause in endings}
    causes = [COMPLETED, *sorted(seen - {COMPLETED, NOT_CONVERGED}), NOT_CONVERGED]
    tallies, halvings = [], []
    for name, (endings, gaps, changes) in found.items():
        counts = endings.total(), *(endings[cause] for cause in causes)
        tallies.append([name, *map(str, counts), f"{np.max(gaps):.2%}" if gaps else ""])
        if changes:
            sizes = (f"{100 * size:.2g} %" for size in (np.median(changes), np.max(changes)))
            notable = sum(not change <= _NOTABLE_CHANGE for change in changes)
            halvings.append([name, str(len(changes)), *sizes, str(notable)])
    header = ["structures", "runs", "median", "largest", f"over {100 * _NOTABLE_CHANGE:g} %"]
    return [
        TextTable("Endings", ["structures", "runs", *causes, "largest gap in energy"], tallies),
        TextTable("Change of the peak on halving the step", header, halvings),
    ]


def compare_endings(runs: int = 100) -> TextTable:
    """OpenSeesPy retries a step with three other algorithms, and in parts down to 1/64."""
    ours, theirs = Counter[str](), Counter[str]()
    for _, model, result in islice(ladder(matched_column), runs):
        ours["femix"] += result.status == NOT_CONVERGED
        if earthquake_responses(result):
            for steel in ("ReinforcingSteel", "Steel02"):
                twin = to_opensees(prepare(model).frame, result, "forceBeamColumn", steel)
                theirs[f"OpenSeesPy with {steel}"] += not run_opensees(twin, Settings()).is_finished
    rows = [[program, str(runs), str(lost)] for program, lost in {**ours, **theirs}.items()]
    return TextTable("Matched columns", ("program", "runs", "not converged"), rows)


def main(columns: int = 1000, frames: int = 50, matched: int = 100) -> None:
    for table in sweep_tables(columns, frames):
        print_table(*table)
    if matched and is_installed():
        print_table(*compare_endings(matched))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
