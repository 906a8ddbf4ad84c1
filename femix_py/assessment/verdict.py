"""What a run shows about each reinforced member, and about the structure as a whole."""

from dataclasses import dataclass

import numpy as np

from femix_py.assessment.axial_failure import axial_failure
from femix_py.assessment.bands import WIDEST
from femix_py.assessment.drift_capacity import (
    ONSETS,
    WEAKENING,
    Capacity,
    Exhaustion,
    Limit,
    find_exhaustion,
    with_onsets,
)
from femix_py.assessment.event_places import largest_by
from femix_py.assessment.frames.storeys import find_storeys
from femix_py.assessment.load_curves import Deformation, LoadCurve, sway_of
from femix_py.assessment.member_failure import (
    FailureMode,
    MemberFailure,
    first_onsets,
    limit_of,
    member_failures,
    part_at,
)
from femix_py.core.arrays import Floats
from femix_py.results.places import member_labels, point_members
from femix_py.results.run_data import RunData, has_array, is_column_test, is_shaken, once_per_run
from femix_py.results.solver_steps import every_step

_ACROSS = 0.2  # of the base shear in the main direction


@dataclass(frozen=True)
class Verdict:
    """How a column test failed, or the first of a frame's members to fail. Drifts are ratios."""

    failure_mode: FailureMode
    """"flexure-shear", "shear" or "splice", or "flexure" if none of those came first. A frame's
    member that is crushed or torn without bending has "axial".
    """
    failure_drift: float | None
    """The drift ratio at which shear or a splice began to fail, or the wrap ruptured. In flexure it
    is the capacity, and None if nothing failed.
    """
    axial_failure_drift: float | None
    """The drift ratio at which the axial load is lost, from published formulas or the run's own
    collapse. It is None without compression.
    """
    member: str
    """The part of the column that failed, or the frame's member."""


@dataclass(frozen=True)
class MemberVerdict:
    """How one reinforced member fared. Its drifts are chord rotations, and the largest by then.

    Members that continue each other without a joint are one column or beam, and share a verdict.
    """

    member: str
    """The member's name, or that of its nodes if others have the same."""
    failure_mode: FailureMode | None
    """"flexure", "flexure-shear", "shear", "splice" or "axial", or None if it did not fail. A
    wrap's rupture counts as "flexure".
    """
    failure_step: int | None
    """The solver's step at its first failure. `output.every` does not change that count."""
    failure_drift: float | None
    """The drift ratio at the onset of that mode; in flexure, at the capacity or the rupture."""
    capacity_drift: float | None
    """The drift ratio at a 20 % loss of strength or at collapse, or None if it got to neither."""
    capacity: Capacity
    """That capacity in full, with its limit, its band and the drift of each onset."""
    chord_rotation: float
    """The largest chord rotation in the run, in rad."""
    shear_force: float | None
    """The shear that came closest to the strength, up to any failure in shear, in N."""
    shear_strength: float | None
    """The strength at that moment, in N. A truss bar has none, nor do results before format 3."""
    axial_failure_drift: float | None
    """The drift ratio at which the axial load is lost, as in `Verdict`."""
    part: str
    """Where it failed or was damaged most: "wrapped part", "bare part", or the member's name."""


def label_of(result: RunData, failure: MemberFailure) -> str:
    """Name a column or beam by the member in which it was damaged most."""
    if is_column_test(result):
        return "column"
    labels = _labels(result)
    if failure.place and failure.place.point is not None:
        return labels[int(point_members(result)[failure.place.point])]
    return min(labels[number] for number in failure.member.members)


@once_per_run
def _labels(result: RunData) -> list[str]:
    return member_labels(result)


def part_name(result: RunData, failure: MemberFailure) -> str:
    part = part_at(result, failure.member, failure.place)
    return part.name if part and part.name != "column" else label_of(result, failure)


def closest_shear(result: RunData, index: int) -> tuple[float, float] | None:
    """Give a member's shear and its strength, where they were closest up to any failure."""
    if not has_array(result, "spans/shear"):
        return None
    events = member_failures(result)[index].events
    failed = [event.step + 1 for event in events if ONSETS.get(event.cause) == "shear"]
    force, strength = result["spans/shear"][: min(failed, default=None), index].T
    if not strength.all():
        return None
    step = (force / strength).argmax()
    return float(force[step]), float(strength[step])


@once_per_run
def member_verdicts(result: RunData) -> list[MemberVerdict]:
    """List those that failed in the order of time, and then the others by their names."""
    run, found = every_step(result), []
    ranks = {id(failure): rank for rank, failure in enumerate(failures_in_turn(run))}
    for index, failure in enumerate(member_failures(run)):
        force, strength = closest_shear(run, index) or (None, None)
        axial, numbers = axial_failure(run, index), failure.member.members
        for name in ["column"] if is_column_test(run) else [_labels(run)[k] for k in numbers]:
            verdict = MemberVerdict(
                name,
                failure.mode,
                failure.step,
                failure.drift,
                failure.exhaustion.drift if failure.exhaustion else None,
                failure.capacity,
                float(failure.deformation.drift.max()),
                force,
                strength,
                axial.drift if axial else None,
                part_name(run, failure),
            )
            found.append(
                (ranks.get(id(failure), len(ranks)), name != label_of(run, failure), verdict)
            )
    found.sort(key=lambda each: (each[0], each[1] and each[0] < len(ranks), each[2].member))
    return [verdict for *_, verdict in found]


@once_per_run
def failures_in_turn(result: RunData) -> list[MemberFailure]:
    """List the members that failed, the first first."""

    def moment(failure: MemberFailure) -> tuple[int, float, str]:
        share = _drift_at_failure(result, failure, np.arange(len(result.force), dtype=float))
        return failure.step or 0, round(share, 3), label_of(result, failure)

    return sorted((each for each in member_failures(result) if each.mode), key=moment)


def _drift_at_failure(result: RunData, failure: MemberFailure, drift: Floats) -> float:
    """Give the largest of some other drift, up to a member's first failure."""
    assert failure.step is not None
    own = [e for e in failure.events if e.step == failure.step and e.cause in ONSETS]
    if own:
        return min(largest_by(result, event, drift) for event in own)
    # Where the member first had the rotation that is its capacity.
    reached = np.maximum.accumulate(failure.deformation.drift_at(failure.step)[: failure.step + 1])
    step = min(int(reached.searchsorted(failure.capacity.drift)), failure.step)
    pair = slice(max(step - 1, 0), step + 1)
    so_far = np.maximum.accumulate(drift[: step + 1])
    return float(np.interp(failure.capacity.drift, reached[pair], so_far[pair]))


def roof_drift_at_failure(result: RunData, failure: MemberFailure) -> float | None:
    sway = sway_of(result)
    return _drift_at_failure(result, failure, sway.drift_at(failure.step or 0)) if sway else None


def has_higher_modes(result: RunData) -> bool:
    """Tell whether the base shear at the roof's peaks is disturbed by other modes."""
    return is_shaken(result) and not is_column_test(result) and len(find_storeys(result).levels) > 2


@once_per_run
def exhaustion_of(result: RunData) -> Exhaustion | None:
    """Find when the structure as a whole reached its capacity."""
    failures, sway = member_failures(result), sway_of(result)
    if failures and failures[0].is_the_structure:
        return failures[0].exhaustion
    if sway is None:
        return None
    damaged = [e.step for e in result.events if e.cause in (*WEAKENING, *ONSETS)]

    def evidence(curve: LoadCurve, leans: bool) -> int | None:
        if has_higher_modes(result):
            return next((each.step for each in failures_in_turn(result)), None)
        # A frame that twists drifts across its load too, with next to no force that way.
        is_loaded = np.abs(curve.forces).max() > _ACROSS * max(
            np.abs(c.forces).max() for c in sway.curves
        )
        return 0 if leans and is_loaded else min(damaged, default=None)

    return find_exhaustion(result, sway, result.events, evidence)


def _frame_capacity(result: RunData, sway: Deformation) -> Capacity:
    exhaustion, failures = exhaustion_of(result), failures_in_turn(result)
    onsets: dict[Limit, float] = {
        ONSETS[event.cause]: drift
        for event, drift in first_onsets(result, result.events, sway).items()
    }
    if spent := [each for each in failures if each.capacity.first_failure == "strength loss"]:
        onsets["strength loss"] = roof_drift_at_failure(result, spent[0]) or 0.0
    # The members that fail last before the loss are those that bring it about.
    before = [
        e for e in failures if exhaustion and e.step is not None and e.step <= exhaustion.step
    ]
    limit = limit_of(exhaustion, before[-1].onset if before else None)
    drift = exhaustion.drift if exhaustion else float(sway.drift.max())
    in_turn = dict(sorted(onsets.items(), key=lambda each: each[1]))
    return with_onsets(drift, limit, exhaustion, in_turn, WIDEST, False)


@once_per_run
def capacity_of(result: RunData) -> Capacity | None:
    """Give the capacity in sway. Without sway it is that of the first member to reach its own."""
    run = every_step(result)
    failures, sway = member_failures(run), sway_of(run)
    if failures and failures[0].is_the_structure:
        return failures[0].capacity
    if sway:
        return _frame_capacity(run, sway)
    bent = (each for each in failures_in_turn(run) if each.exhaustion and each.mode != "axial")
    return next((each.capacity for each in bent), None)


def lateral_capacity(result: RunData) -> Capacity:
    capacity = capacity_of(result)
    assert capacity is not None
    return capacity


def verdict_of(result: RunData) -> Verdict | None:
    """Give None if no member is reinforced, or in a result from before shear could fail."""
    run = every_step(result)
    failures = member_failures(run)
    if not failures or (is_column_test(run) and not failures[0].member.parts):
        return None
    most_bent = max(failures, key=lambda e: (round(e.capacity.drift, 7), label_of(run, e)))
    first = next(iter(failures_in_turn(run)), most_bent)
    axial = axial_failure(run, next(k for k, each in enumerate(failures) if each is first))
    name = part_name(run, first) if is_column_test(run) else label_of(run, first)
    return Verdict(first.mode or "flexure", first.drift, axial.drift if axial else None, name)
