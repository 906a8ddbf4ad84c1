"""Refit the twelve constants of the column model without each study, and score it on that study.

python -m femix_py.benchmarks.column_constants DATA

Columns of every study are run with each constant alone at a lower and at a higher value. For a
study, each constant then takes the best of its three values on all the other studies, and the
study's columns are run with those twelve together. A collapse scores with no force from there on.
"""

import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

from femix_py.assessment.loops.capacity import STANDARD_STEP
from femix_py.assessment.loops.turning_points import excursion_ends
from femix_py.benchmarks.peer_columns import (
    MODES,
    SCORE_HEADER,
    Prediction,
    Specimen,
    by_folder,
    errors_of,
    load_folders,
    predict,
    score_row,
    with_capacity,
)
from femix_py.cli.terminal import print_table, progress_bar
from femix_py.core.arrays import Floats
from femix_py.core.wording import TextTable
from femix_py.materials.laws import mander
from femix_py.members import fitted
from femix_py.model.protocol import Protocol

# The two other values that are tried, and what the constant is.
CONSTANTS = {
    "FOOTING_RESTRAINT": (0.07, 0.11, "the critical section's height, over L"),
    "HINGE_GROWTH": (0.0, 1.0, "crushing that spreads with n h"),
    "STRENGTH_LOSS": (0.2, 0.3, "the bars' fatigue and loss of bond"),
    "CORE_FRICTION": (8.0, 30.0, "a crushed core's stress, per tie pressure"),
    "SLIP_PINCHING": (0.2, 0.7, "the stress lost while bars slide back"),
    "RECTANGLE_SHEAR": (0.72, 0.88, "its share of a circle's formula"),
    "WEB_CRUSHING": (0.085, 0.11, "the crushing shear stress, over η fc"),
    "CRACKING": (0.1, 0.3, "the cracking shear, over the strength"),
    "PEAK_DRIFT": (0.0035, 0.007, "what cracks add at that strength"),
    "SOFTENING_DRIFT": (0.07, 0.14, "how fast that strength falls"),
    "CRACK_FRICTION": (0.16, 0.3, "the width of pinched loops"),
    "WEAR": (0.015, 0.05, "the loss from cycle to cycle"),
}
# Of the errors in peak, force, energy and capacity: about what each comes to.
_ERROR_SCALES = (0.06, 0.14, 0.18, 0.25)
# At most this many columns of a study choose, so that a long series does not outvote the others.
_VOTES = 4
_COARSE_STEP = 0.0025  # a drift, for the runs that only choose and are not reported


def _owner(name: str) -> object:
    return fitted if hasattr(fitted, name) else mander


def thinned(specimen: Specimen) -> Specimen:
    """With the reversals of its history, and a point for each coarse step in between."""
    moves, height = specimen.displacement, specimen.test.column.height
    travel = np.append(0, np.abs(np.diff(moves)).cumsum()) // (_COARSE_STEP * height)
    kept = np.union1d(np.flatnonzero(np.diff(travel)) + 1, excursion_ends(moves))
    kept = np.union1d(kept, [0, np.abs(specimen.force).argmax()])
    test = specimen.test.replace(protocol=Protocol(displacements=tuple(moves[kept]), step=height))
    return replace(specimen, test=test, displacement=moves[kept], force=specimen.force[kept])


def run_with(
    constants: Mapping[str, float], specimens: Sequence[Specimen], step: float
) -> list[Prediction]:
    with ExitStack() as stack:
        for name, value in constants.items():
            stack.enter_context(patch.object(_owner(name), name, value))
        return [with_capacity(predict(specimen), step) for specimen in specimens]


def losses(predictions: Sequence[Prediction]) -> Floats:
    errors = [
        (*errors_of(each), abs(np.log(each.capacity_ratio)) if each.capacity else 0.0)
        for each in predictions
    ]
    return np.asarray((np.array(errors) / _ERROR_SCALES).sum(axis=1))


def constants_table() -> TextTable:
    rows = [
        [
            name.lower().replace("_", " "),
            f"{getattr(_owner(name), name):g}",
            f"{low:g}, {high:g}",
            meaning,
        ]
        for name, (low, high, meaning) in CONSTANTS.items()
    ]
    return TextTable("Fitted constants", ["constant", "default", "also tried", "meaning"], rows)


def band_table(predictions: Sequence[Prediction]) -> TextTable:
    """Give the scatter that `assessment/bands.py` holds, which is that about each mode's median.

    These fits make brittle columns less ductile than the defaults do. A band with that bias in it
    would lie above the capacities that users get, and so on the unsafe side.
    """
    rows = []
    for mode in MODES:
        own = [each for each in predictions if each.capacity and each.blind_mode == mode]
        if ratios := [1 / each.capacity_ratio for each in own]:
            low, median, high = np.percentile(ratios, (16, 50, 84))
            rows.append(
                [
                    mode,
                    str(len(own)),
                    *(f"{each:.2f}" for each in (median, low / median, high / median)),
                ]
            )
    header = [
        "predicted mode",
        "tests",
        "median",
        "16th percentile over it",
        "84th percentile over it",
    ]
    return TextTable("Measured over predicted capacity", header, rows)


def tables(specimens: Sequence[Specimen]) -> list[TextTable]:
    series: dict[str, list[Specimen]] = {}
    for each in specimens:
        series.setdefault(each.study, []).append(each)
    coarse = [thinned(each) for own in series.values() for each in own[:: -(-len(own) // _VOTES)]]
    usual = losses(run_with({}, coarse, _COARSE_STEP))
    tried = {name: {getattr(_owner(name), name): usual} for name in CONSTANTS}
    with progress_bar("Constants") as progress:
        for done, (name, (low, high, _)) in enumerate(CONSTANTS.items(), 1):
            for value in (low, high):
                tried[name][value] = losses(run_with({name: value}, coarse, _COARSE_STEP))
            if progress:
                progress(done, len(CONSTANTS))

    studies = np.array([each.study for each in coarse])

    def best_without(study: str) -> dict[str, float]:
        others = studies != study
        return {name: min(own, key=lambda v: own[v] @ others) for name, own in tried.items()}

    chosen = {study: best_without(study) for study in series}
    left_out = [
        prediction
        for study, constants in chosen.items()
        for prediction in run_with(constants, series[study], STANDARD_STEP)
    ]
    scores = [score_row(*group) for group in by_folder(left_out).items()]
    brittle = [each for each in left_out if (each.specimen.failure_mode or "").endswith("shear")]
    missed = sum(bool(each.verdict and each.verdict.failure_mode == "flexure") for each in brittle)
    choices = [
        [
            name,
            f"{value:g}" + " (default)" * (value == getattr(_owner(name), name)),
            f"{own[value].sum() / usual.sum() - 1:+.1%}",
            str(sum(constants[name] == value for constants in chosen.values())),
        ]
        for name, own in tried.items()
        for value in sorted(own)
    ]
    shear = [[str(len(brittle)), str(missed)]]
    return [
        TextTable(f"With each of {len(series)} studies left out", SCORE_HEADER, scores),
        band_table(left_out),
        TextTable("Failures in shear or flexure-shear", ["observed", "called flexure"], shear),
        TextTable(
            "Choices", ["constant", "value", "loss on all", "chosen without a study"], choices
        ),
    ]


if __name__ == "__main__":
    for table in tables(load_folders(Path(sys.argv[1]))):
        print_table(*table)
