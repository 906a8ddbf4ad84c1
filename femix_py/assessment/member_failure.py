"""How each reinforced member failed. The results and the events here are those of `every_step`."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Literal, cast

import numpy as np

from femix_py.assessment.bands import BANDS, band_of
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
from femix_py.assessment.load_curves import Deformation, LoadCurve, deformation_of, sway_of
from femix_py.assessment.phases import is_overloaded, phases_of
from femix_py.results.places import point_members
from femix_py.results.reinforced import RecordedPart, ReinforcedMember
from femix_py.results.run_data import (
    Event,
    RunData,
    is_column_test,
    once_per_run,
    reinforced_members,
)

FailureMode = Literal["flexure", "flexure-shear", "shear", "splice", "axial"]
# These two only name a failure. A rupture is the mechanism if the wrap gave this share of the
# shear strength, and if the member then gets no further than this many times that drift.
_TELLING_WRAP, _SOON_AFTER = 0.1, 1.5


@dataclass(frozen=True)
class MemberFailure:
    """All that is found about one column or beam."""

    member: ReinforcedMember
    deformation: Deformation
    is_the_structure: bool
    events: list[Event]
    capacity: Capacity
    exhaustion: Exhaustion | None
    mode: FailureMode | None
    """It is None if the member did not fail."""
    onset: Event | None
    """The shear failure, splice failure or rupture that gives the mode, if one does."""
    drift: float | None
    """The chord rotation at that onset, or else at the capacity."""
    step: int | None
    """The step of the first failure of any kind."""
    place: Event | None
    """The event that tells where the member failed."""

    @property
    def first_drift(self) -> float | None:
        """The chord rotation at the first failure, which is the rupture if that came first."""
        is_rupture = self.capacity.first_failure == "jacket rupture"
        return self.capacity.rupture_drift if is_rupture else self.drift


def share_along(result: RunData, member: ReinforcedMember, event: Event) -> float:
    """Give the place of an event, from 0 at the member's start to 1 at its end."""
    along = np.subtract(member.end, member.start)
    return (
        float((result["points/coordinates"][event.point] - member.start) @ along) / member.length**2
    )


def part_at(result: RunData, member: ReinforcedMember, event: Event | None) -> RecordedPart | None:
    """Without an event, give the first part."""
    place = member.length * share_along(result, member, event) if event else 0.0
    return min(member.parts, key=lambda part: part.distance_to(place), default=None)


def _first_damage(
    result: RunData, member: ReinforcedMember, events: list[Event], curve: LoadCurve, by_yield: bool
) -> int | None:
    """In a frame a moment also falls as the forces find other ways, so a loss needs damage."""
    local = (*WEAKENING, "rupture", "splice", *["yield"] * by_yield)
    for event in events:
        is_near = (
            curve.reach[0] - 1e-6 <= share_along(result, member, event) <= curve.reach[1] + 1e-6
        )
        if ONSETS.get(event.cause) == "shear" or (event.cause in local and is_near):
            return event.step
    return None


def _mechanism(
    result: RunData,
    member: ReinforcedMember,
    onsets: dict[Event, float],
    exhaustion: Exhaustion | None,
) -> Event | None:
    """Choose the onset behind the loss. If flexure failed first, there is none."""
    before = [event for event in onsets if not exhaustion or event.step <= exhaustion.step]
    for event in before:
        if event.cause != "rupture":
            return event
        part = part_at(result, member, event)
        is_soon = not exhaustion or exhaustion.drift <= _SOON_AFTER * onsets[event]
        if is_soon and (part is None or part.wrap_share >= _TELLING_WRAP):
            return event
    return None


def _gravest(events: list[Event], step: int | None) -> Event | None:
    so_far = [event for event in events if step is None or event.step <= step]
    causes = (*WEAKENING, "yield", "collapse")
    return next((event for cause in causes for event in so_far if event.cause == cause), None)


def first_onsets(
    result: RunData, events: list[Event], deformation: Deformation
) -> dict[Event, float]:
    """Give the first shear failure, splice failure and rupture with their drifts, in turn."""
    firsts = []
    for limit in dict.fromkeys(ONSETS.values()):
        own = [event for event in events if ONSETS.get(event.cause) == limit]
        at_once = [event for event in own if event.step == own[0].step]
        timed = [
            (event, largest_by(result, event, deformation.drift_at(event.step)))
            for event in at_once
        ]
        firsts += sorted(timed, key=lambda each: each[1])[:1]
    return dict(sorted(firsts, key=lambda each: (each[0].step, each[1])))


def limit_of(exhaustion: Exhaustion | None, mechanism: Event | None) -> Limit:
    if exhaustion is None:
        return "not reached"
    if mechanism:
        return ONSETS[mechanism.cause]
    return "collapse" if exhaustion.is_collapse else "strength loss"


def _is_crushed(result: RunData, index: int, exhaustion: Exhaustion | None) -> bool:
    """Tell whether a member that had stood a push or an earthquake gave way as its load grew."""
    phases = phases_of(result)
    if not (exhaustion and is_overloaded(result) and len(phases) > 1):
        return False
    start, compression = phases[-1].steps.start, -result["spans/axial"][:, index, 1]
    return bool(
        exhaustion.step > start and compression[-1] > max(compression[: start + 1].max(), 0)
    )


def _judge(result: RunData, index: int, events: list[Event]) -> MemberFailure:
    member, deformation = reinforced_members(result)[index], deformation_of(result, index)
    sway = sway_of(result)
    is_alone = len(member.members) == len(result["members/name"])
    is_the_structure = is_alone and sway is not None
    if sway and is_the_structure:
        # A support that gives way adds to the drift, and not to the member's rotation.
        is_the_structure = is_column_test(result) or math.isclose(
            sway.drift.max(), deformation.drift.max(), rel_tol=0.01
        )
        deformation = sway if is_the_structure else deformation

    def evidence(curve: LoadCurve, leans: bool) -> int | None:
        return (
            0
            if is_the_structure
            else _first_damage(result, member, events, curve, leans or is_alone)
        )

    exhaustion = None
    if events or is_the_structure:
        exhaustion = find_exhaustion(result, deformation, events, evidence)
    is_crushed = _is_crushed(result, index, exhaustion)
    if exhaustion and is_crushed:  # its moments fell with the load, and not with its rotation
        exhaustion = exhaustion._replace(drift=float(deformation.drift[: exhaustion.step].max()))
    onsets = first_onsets(result, events, deformation)
    onset = _mechanism(result, member, onsets, exhaustion)
    mode: FailureMode | None = None
    if onset and onset.cause != "rupture":
        mode = cast(FailureMode, onset.cause)
    elif exhaustion or onsets:
        mode = "axial" if deformation.is_axial or is_crushed else "flexure"
    if not exhaustion:
        onset = onset or next(iter(onsets), None)

    is_plain = not any(part.is_wrapped or part.is_spliced for part in member.parts)
    is_validated = (
        is_the_structure and bool(member.parts) and is_plain and (mode or "flexure") in BANDS
    )
    capacity = with_onsets(
        exhaustion.drift if exhaustion else float(deformation.drift.max()),
        limit_of(exhaustion, onset),
        exhaustion,
        {ONSETS[event.cause]: drift for event, drift in onsets.items()},
        band_of(mode, is_plain and bool(member.parts)),
        is_validated,
    )
    drift = onsets[onset] if onset else exhaustion.drift if exhaustion else None
    step = min((each.step for each in (*onsets, exhaustion) if each), default=None)
    place = onset or _gravest(events, exhaustion.step if exhaustion else None)
    return MemberFailure(
        member,
        deformation,
        is_the_structure,
        events,
        capacity,
        exhaustion,
        mode,
        onset,
        drift,
        step,
        place,
    )


@once_per_run
def member_failures(result: RunData) -> list[MemberFailure]:
    """Judge each of `reinforced_members`."""
    members, owners = reinforced_members(result), point_members(result)
    index_of = {number: index for index, each in enumerate(members) for number in each.members}
    events = defaultdict[int | None, list[Event]](list)
    for event in result.events:
        if event.point is not None:
            events[index_of.get(owners[event.point])].append(event)
    return [_judge(result, index, events[index]) for index in range(len(members))]
