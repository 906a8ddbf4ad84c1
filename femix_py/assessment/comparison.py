"""A run beside the test that it simulates."""

import os
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from femix_py.assessment.axial import axial_scales
from femix_py.assessment.axial_records import (
    as_axial_history,
    is_monotonic,
    on_envelope,
    read_measured,
)
from femix_py.assessment.loops.matching import OtherCycles, followed_points, match_excursions
from femix_py.assessment.loops.measures import Measures, as_history, measure_loops, work_done
from femix_py.assessment.loops.scores import PeakScore, Scores, score, score_peak
from femix_py.assessment.loops.turning_points import excursion_ends, is_two_sided
from femix_py.assessment.run_loops import measures_of
from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError
from femix_py.io.tables.histories import History
from femix_py.results.run_data import RunData, drift_height, watches_rotation
from femix_py.results.schema import COMPLETED
from femix_py.results.solver_steps import every_step

Test = History | tuple[ArrayLike, ArrayLike] | str | os.PathLike[str]
# No model is out by this factor; a unit is.
_UNIT_SUSPECTED = 4.0
_TURNED = "The test starts the other way, so both of its signs were changed."


@dataclass(frozen=True, eq=False, repr=False)
class ComparisonData:
    """Two forces at the measured displacements that the run reached, in N and mm.

    If their cycles differ, there is no simulated force at those, and only the peak is scored.
    """

    result: RunData
    """The run."""
    displacement: Floats
    """The measured displacements, in mm."""
    simulated_force: Floats
    """The run's force at each of them, in N. It is empty if the cycles differ."""
    measured_force: Floats
    """The measured force at each of them, in N."""
    scores: Scores | PeakScore
    """The errors of the run."""
    share: float
    """The share of the measured path's length that was compared. It is below 1 if the run ended
    first, and 0 if the cycles differ.
    """
    notes: list[str]
    """How the records were matched, and what limits the scores."""
    _whole_test: tuple[Floats, Floats]

    @cached_property
    def simulated(self) -> Measures:
        """The backbone, ductility and cycles of the run."""
        if not is_paired(self):
            return measures_of(self.result)
        return measure_loops(self.displacement, self.simulated_force, drift_height(self.result))

    @cached_property
    def measured(self) -> Measures:
        """The backbone, ductility and cycles of the test."""
        return measure_loops(self.displacement, self.measured_force, drift_height(self.result))


def _simulated_force(result: RunData, measured: Floats) -> tuple[Floats, str]:
    result = every_step(result)
    on_path, stages = result["steps/path_point"] >= 0, result["steps/stage"]
    for stage in np.unique(stages[on_path])[::-1]:
        steps = np.flatnonzero(on_path & (stages == stage))
        if count := followed_points(result.displacement[steps], measured):
            return result.force[steps[:count]], "The run followed the measured displacements."
    is_alike = measured.sum() * result.displacement.sum() > 0
    if axial_scales(result) and is_monotonic(measured) and is_alike:
        force = on_envelope(result.displacement, result.force, measured)
        return force, "The test is monotonic, and is compared with the run's envelope."
    match = match_excursions(result.displacement, result.force, measured)
    return match.force, (
        "The run was matched to the test excursion by excursion; their reversals differ by up "
        f"to {match.largest_miss:.3g} mm."
    )


def _doubt_about_unit(scores: Scores | PeakScore) -> list[str]:
    if 1 / _UNIT_SUSPECTED < 1 + scores.peak_bias < _UNIT_SUSPECTED:
        return []
    return [
        f"The run's peak is {1 + scores.peak_bias:.3g} times the test's; if the file does not "
        "state its unit of force, give it with --force-unit (in a script: force_unit)."
    ]


def _unpaired(
    result: RunData, moves: Floats, forces: Floats, reason: OtherCycles, notes: list[str]
) -> ComparisonData:
    ours, theirs = (each[np.abs(each).argmax()] for each in (result.displacement, moves))
    if ours * theirs < 0 and not is_two_sided(moves, excursion_ends(moves)):
        moves, forces, notes = -moves, -forces, [*notes, _TURNED]
    scores = score_peak(every_step(result).force, forces)
    ending = "" if result.status == COMPLETED else f", where it ended early ({result.status}),"
    notes = [
        f"Only the peak is scored. The errors in force and energy need the same cycles, but "
        f"{reason}.",
        f"The run reaches {abs(ours):.4g} mm{ending} and the test {abs(theirs):.4g} mm; the peaks "
        "and backbones are each of its own whole path.",
        *notes,
        *_doubt_about_unit(scores),
    ]
    return ComparisonData(result, moves, np.empty(0), forces, scores, 0.0, notes, (moves, forces))


def _compare(result: RunData, moves: Floats, forces: Floats, must_pair: bool) -> ComparisonData:
    notes = []
    if work_done(moves, forces)[-1] < 0 and moves @ forces < 0:
        forces = -forces
        notes.append("The measured force opposes its displacement, so its sign was changed.")
    try:
        simulated, how = _simulated_force(result, moves)
    except OtherCycles as reason:
        try:
            simulated, how = _simulated_force(result, -moves)
        except OtherCycles:
            if must_pair:
                raise reason from None
            return _unpaired(result, moves, forces, reason, notes)
        moves, forces = -moves, -forces
        notes.append(_TURNED)
    count, travel = len(simulated), np.append(0.0, np.cumsum(np.abs(np.diff(moves))))
    if not travel[count - 1]:
        raise InputError(f"the run ended before the test's first move. {result.message}")
    share = float(travel[count - 1] / travel[-1])
    if count < len(moves):
        ending = "is shorter" if result.status == COMPLETED else f"ended early ({result.status})"
        notes.append(
            f"The run {ending}: the scores cover only the first {100 * share:.3g} % of the "
            "measured path."
        )
    scores = score(moves[:count], simulated, forces[:count])
    return ComparisonData(
        result,
        moves[:count],
        simulated,
        forces[:count],
        scores,
        share,
        [how, *notes, *_doubt_about_unit(scores)],
        (moves, forces),
    )


def is_paired(comparison: ComparisonData) -> bool:
    """Whether the run and the test have the same cycles."""
    return isinstance(comparison.scores, Scores)


def whole_test(comparison: ComparisonData) -> tuple[Floats, Floats]:
    """The measured displacement and force, beyond the end of the run too."""
    return comparison._whole_test


def compare_run(result: RunData, history: Test, *, must_pair: bool = False) -> ComparisonData:
    if watches_rotation(result):
        raise InputError("the run watches a rotation; set `node` and `direction` in [output]")
    if not result.displacement.any():
        raise InputError(f"the run has no displacement to compare. {result.message}")
    scales = axial_scales(result)
    if isinstance(history, str | os.PathLike):
        history = read_measured(history, is_axial=bool(scales))
    if isinstance(history, History):
        if history.force is None:
            raise InputError(
                "the history has no force to compare with; if it is there under another name, "
                "give that name with --force-column (in a script: force_column)"
            )
        history = history.displacement, history.force
    if len(history) != 2:
        raise InputError("give the test as a file, or as a pair (displacement, force)")
    moves, forces = as_history(*history)
    if scales:
        moves, forces = as_axial_history(moves, forces, scales)
    return _compare(result, moves, forces, must_pair)
