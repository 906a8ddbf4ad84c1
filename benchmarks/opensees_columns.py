"""Score a usual OpenSeesPy model on the measured columns, exactly as ours is scored.

python -m femix_py.benchmarks.opensees_columns DATA [--capacity]

It is one force-based element with our fibres, Priestley's hinge, P-delta, Concrete04 on Mander's
curves and Steel02. It has no shear, no splices, and nothing fitted. The capacities double the time.
"""

import sys
from itertools import groupby
from pathlib import Path

import numpy as np

from femix_py.analysis.running import run_quietly
from femix_py.assessment.loops.capacity import strength_loss
from femix_py.assessment.loops.scores import score
from femix_py.benchmarks.peer_columns import (
    SCORE_HEADER,
    STANDARD_DRIFTS,
    Prediction,
    Specimen,
    load_folders,
    score_row,
    under_standard_protocol,
)
from femix_py.benchmarks.speed.database import priestley_model
from femix_py.benchmarks.speed.opensees_runner import Settings, is_installed, run_opensees
from femix_py.cli.terminal import print_table
from femix_py.core.arrays import Floats
from femix_py.model.column_test import ColumnTest
from femix_py.results.schema import COMPLETED, NOT_CONVERGED

_STEP = 0.002  # of the standard protocol, as a drift


def their_force(test: ColumnTest) -> tuple[Floats, bool]:
    """At the protocol's points, with zeros for those not reached; and whether all were."""
    model = priestley_model(test, run_quietly(test), "Steel02")
    outcome, lateral = run_opensees(model, Settings(control="Penalty")), model.stages[-1]
    force = np.zeros(sum(len(stage.factors[0]) - 1 for stage in model.stages))
    force[: len(outcome.forces)] = np.nan_to_num([each[0] for each in outcome.forces])
    return force[1 - len(lateral.factors[0]) :][lateral.path_steps], outcome.is_finished


def their_prediction(specimen: Specimen, with_capacity: bool) -> Prediction:
    force, is_finished = their_force(specimen.test)
    capacity = None
    if with_capacity and specimen.capacity:
        standard = under_standard_protocol(specimen.test, _STEP)
        assert standard.protocol is not None
        drifts = np.array(standard.protocol.displacements) / standard.column.height
        loss = strength_loss(drifts, their_force(standard)[0])
        capacity = loss.displacement if loss else STANDARD_DRIFTS[-1]
    scores = score(specimen.displacement, force, specimen.force)
    status = COMPLETED if is_finished else NOT_CONVERGED
    return Prediction(specimen, force, status, scores, capacity=capacity)


def main(data: Path, with_capacity: bool) -> None:
    if not is_installed():
        sys.exit("This needs OpenSeesPy: pip install openseespy")
    for folder, specimens in groupby(load_folders(data), lambda each: each.folder):
        predictions = [their_prediction(each, with_capacity) for each in specimens]
        print_table("OpenSeesPy", SCORE_HEADER, [score_row(folder, predictions)])


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--capacity" in sys.argv[2:])
