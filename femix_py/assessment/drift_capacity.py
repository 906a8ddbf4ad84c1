"""The drift that a column can be counted on for, and the limit that ends it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, cast

import numpy as np

from femix_py.assessment.event_places import drift_before, drift_reached
from femix_py.assessment.loops.capacity import strength_losses
from femix_py.assessment.loops.measures import Side
from femix_py.core.arrays import Floats
from femix_py.results.run_data import (
    RunData,
    drift_height,
    given_input,
    once_per_run,
    peak_force,
    response_across,
)
from femix_py.results.schema import COMPLETED, FAILED

Limit = Literal["strength loss", "jacket rupture", "shear", "splice", "collapse", "not reached"]
Cause = Literal["fracture", "p-delta", "buckling", "crushing"]
_LIMIT_OF_EVENT: dict[str, Limit] = {
    "rupture": "jacket rupture",
    "shear": "shear",
    "flexure-shear": "shear",
    "splice": "splice",
}
# A direction that moves less than this share of the other has no strength of its own to lose.
_LEAST_SWAY = 0.2
_ROUND_OFF = 1e-9
_AS_GOOD_AS = 0.97
# P-delta is named as the cause of a 20 % loss once it costs this share of the peak.
_P_DELTA_SHARE = 0.15


@dataclass(frozen=True)
class Capacity:
    """The first of a 20 % loss at a cycle's tip, rupture, shear or splice failure, and collapse."""

    drift: float
    """The largest drift ratio reached by then. It is a lower bound if the limit is "not reached".
    """
    limit: Limit
    """What ends it: "strength loss", "jacket rupture", "shear", "splice", "collapse" or "not
    reached".
    """
    cause: Cause | None = None
    """What lies behind a loss of strength or a collapse: "fracture", "p-delta", "buckling" or
    "crushing".
    """
    early_rupture: float | None = None
    """The drift ratio at which a jacket ruptured before the bare column's own limit. From there on
    the column is judged as bare.
    """


class _Reached(NamedTuple):
    drift: float
    step: int
    limit: Limit


def _sudden_limits(result: RunData) -> Iterator[_Reached]:
    for cause, limit in _LIMIT_OF_EVENT.items():
        if event := next((each for each in result.events if each.cause == cause), None):
            yield _Reached(drift_before(result, event), event.step, limit)
    if result.status == FAILED:
        yield _Reached(float(drift_reached(result)[-1]), len(result.force) - 1, "collapse")


def _leg_start(moves: Floats, step: int) -> int:
    """The last step before this one that is not on its side."""
    return int(np.flatnonzero(moves[:step] * moves[step] <= 0).max(initial=0))


def _losses(result: RunData, sudden: _Reached | None) -> Iterator[_Reached]:
    """Up to the step of a sudden limit. A tip after it says nothing of the way there."""
    reached, steps = drift_reached(result), slice(sudden.step + 1 if sudden else None)
    both = [(result.displacement, result.force), *filter(None, [response_across(result)])]
    histories = [(moves[steps], forces[steps]) for moves, forces in both]
    furthest = max(np.abs(moves).max(initial=0.0) for moves, _ in histories)
    for moves, forces in histories:
        if np.abs(moves).max(initial=0.0) <= max(_LEAST_SWAY * furthest, _ROUND_OFF):
            continue
        for moved, step in strength_losses(moves, forces):
            drift = float(moved / np.abs(moves[: step + 1]).max() * reached[step])
            # As for every limit, what the other side reached on the way here counts.
            yield _Reached(
                max(drift, float(reached[_leg_start(moves, step)])), step, "strength loss"
            )


def _cause(result: RunData, end: _Reached) -> Cause | None:
    if end.limit not in ("strength loss", "collapse"):
        return None
    causes = {event.cause for event in result.events if event.step <= end.step}
    compression = -result.section_force(0)[end.step, 0] * given_input(result)["column"]["p_delta"]
    leans = compression * end.drift > _P_DELTA_SHARE * peak_force(result)
    causes |= {"p-delta"} if leans and end.limit == "strength loss" else set()
    order = ("fracture", "p-delta", "buckling", "crushing")
    return cast(Cause | None, next((cause for cause in order if cause in causes), None))


def _earliest(limits: Iterable[_Reached]) -> _Reached | None:
    return min(limits, key=lambda each: (each.step, each.drift), default=None)


@once_per_run
def capacity_of(result: RunData) -> Capacity | None:
    """None unless the run is a lateral column test."""
    if drift_height(result) is None:
        return None
    limits, bare = [*_sudden_limits(result)], result.derived.get("bare_capacity")
    sudden = _earliest(limits)
    end = _earliest(_losses(result, sudden)) or sudden
    if sudden and end and end.step >= sudden.step - 1:
        # The limit cut this leg short, and reloading passes below the last tip: so the loss is
        # in doubt, and is not taken to come before the bare column's.
        drift = max(end.drift, bare["drift"] if bare and sudden.limit == "jacket rupture" else 0.0)
        end = sudden if drift > _AS_GOOD_AS * sudden.drift else end._replace(drift=drift)
    if end is None:
        return Capacity(float(drift_reached(result)[-1]), "not reached")
    if end.limit != "jacket rupture" or not bare or bare["drift"] <= end.drift:
        return Capacity(end.drift, end.limit, _cause(result, end))
    # What is left is the bare column. The lost jacket earns it nothing, and costs it nothing.
    own = _earliest(each for each in limits if each.limit != "jacket rupture")
    if own and own.drift < bare["drift"]:
        return Capacity(own.drift, own.limit, _cause(result, own), end.drift)
    if result.status != COMPLETED and drift_reached(result)[-1] < bare["drift"]:
        return Capacity(float(drift_reached(result)[-1]), "not reached", None, end.drift)
    return replace(Capacity(**bare), early_rupture=end.drift)


def ductility_at(capacity: Capacity, sides: Iterable[Side]) -> float:
    """Over the drift at yield, in the direction that yields later."""
    return capacity.drift / max(abs(side.yield_point.drift or np.inf) for side in sides)


def lateral_capacity(result: RunData) -> Capacity:
    capacity = capacity_of(result)
    assert capacity is not None
    return capacity
