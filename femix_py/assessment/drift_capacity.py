"""The drift at which a structure or a member has lost a fifth of its strength, and why."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from femix_py.assessment.event_places import largest_by
from femix_py.assessment.load_curves import Deformation, LoadCurve
from femix_py.assessment.loops.capacity import STRENGTH_KEPT, Loss, reading_at, strength_loss
from femix_py.assessment.phases import is_overloaded
from femix_py.results.run_data import Event, RunData

Limit = Literal["strength loss", "jacket rupture", "shear", "splice", "collapse", "not reached"]
Cause = Literal["fracture", "p-delta", "buckling", "crushing"]
# The events that are failures in themselves.
ONSETS: dict[str, Limit] = {
    "rupture": "jacket rupture",
    "shear": "shear",
    "flexure-shear": "shear",
    "splice": "splice",
}
# The events that take strength from a hinge, the gravest first.
WEAKENING: tuple[Cause, ...] = ("fracture", "buckling", "crushing")
COLLAPSES = ("collapse", "instability")
# A stage with less than this share of the largest force holds only round-off, as under gravity.
_ROUND_OFF = 1e-3


@dataclass(frozen=True)
class Capacity:
    """The drift at a 20 % loss of strength, as tests measure it, or else at collapse.

    Drifts are ratios: a column's or a roof's drift, or a member's chord rotation.
    """

    drift: float
    """The drift ratio. If the limit is "not reached", it and its band are only lower bounds."""
    limit: Limit
    """The mechanism behind it: "shear", "splice" or "jacket rupture"; or, with none of those,
    "strength loss" in flexure, "collapse" or "not reached".
    """
    cause: Cause | None = None
    """What lies behind a "strength loss" or a "collapse": "fracture", "p-delta", "buckling" or
    "crushing".
    """
    early_rupture: float | None = None
    """The drift ratio at which a wrap ruptured, if the strength outlasted that."""
    low: float = 0.0
    """The drift ratio at the lower end of the band that holds two in three tests."""
    high: float = 0.0
    """The drift ratio at the upper end of that band."""
    is_validated: bool = False
    """Whether tests stand behind the band. None do for a wrap, a splice or a frame."""
    is_collapse: bool = False
    """Whether it collapsed before it had shown a 20 % loss."""
    shear_drift: float | None = None
    """The drift ratio at the onset of a failure in shear, if there was one."""
    splice_drift: float | None = None
    """The drift ratio at which a lap splice began to fail, if one did."""
    rupture_drift: float | None = None
    """The drift ratio at which a wrap ruptured, if one did."""
    first_failure: Limit = "not reached"
    """What comes first: one of those three, the limit, or in a frame that of a member."""
    first_failure_drift: float = 0.0
    """The drift ratio at that first failure, which a retrofit must bring past its target."""


class Exhaustion(NamedTuple):
    """The moment at which the capacity is reached."""

    drift: float
    step: int
    cause: Cause | None
    is_collapse: bool = False


def _cause(events: Sequence[Event], step: int, is_p_delta: bool) -> Cause | None:
    happened = {event.cause for event in events if event.step <= step}
    if is_p_delta and "fracture" not in happened:
        return "p-delta"
    return next((cause for cause in WEAKENING if cause in happened), None)


def _is_mainly_p_delta(curve: LoadCurve, loss: Loss) -> bool:
    """Tell whether the lean that was added since the peak makes up half of the loss."""
    peak, moved = abs(curve.forces[loss.peak_step]), abs(curve.moves[loss.step])
    at_loss = abs(curve.p_delta[loss.step]) * min(loss.displacement / moved, 1.0)
    is_adverse = curve.p_delta[loss.step] * curve.moves[loss.step] > 0
    added = at_loss - abs(curve.p_delta[loss.peak_step])
    return bool(is_adverse and added > (1 - STRENGTH_KEPT) * peak / 2)


Evidence = Callable[[LoadCurve, bool], int | None]
"""Gives the first step from which a loss on a curve is believed, or None if none is. Its second
argument says whether the loss is mainly from P-delta."""


def _losses(
    deformation: Deformation, stage: slice, evidence: Evidence, has_collapsed: bool
) -> Iterator[tuple[Loss, LoadCurve]]:
    for curve in deformation.loaded_curves(stage):
        moves, forces = curve.moves[: stage.stop], curve.forces[: stage.stop]
        if np.abs(forces).max() < _ROUND_OFF * np.abs(curve.forces).max():
            continue
        reading = reading_at(deformation.height)._replace(
            has_collapsed=has_collapsed, least_side=deformation.least_side
        )
        loss = strength_loss(moves, forces, reading)
        since = None if loss is None else evidence(curve, _is_mainly_p_delta(curve, loss))
        if loss and since is not None and loss.step < since:
            loss = strength_loss(moves, forces, reading._replace(since=since))
        if loss and since is not None:
            yield loss, curve


def _drift_at_loss(deformation: Deformation, loss: Loss, curve: LoadCurve) -> float:
    """Go from a curve's movement to the resultant, as they were on that side before the loss."""
    moves = loss.side * curve.moves
    before = moves[: loss.step]
    tip = int(before.argmax()) if before.max(initial=0.0) > 0 else int(moves.argmax())
    return float(deformation.drift_at(loss.step)[tip] / moves[tip] * loss.displacement)


def find_exhaustion(
    result: RunData, deformation: Deformation, events: Sequence[Event], evidence: Evidence
) -> Exhaustion | None:
    """Find the first 20 % loss, or else the collapse among `events`.

    The run is read up to the end of each stage in turn, so that no later stage moves a loss.
    """
    has_collapsed, steps = bool(events) and events[-1].cause in COLLAPSES, len(deformation.drift)
    for stage in deformation.stages:
        collapses = has_collapsed and stage.stop == steps and not is_overloaded(result)
        if found := [*_losses(deformation, stage, evidence, collapses)]:
            loss, curve = min(found, key=lambda e: (e[0].step, -abs(e[1].forces[e[0].peak_step])))
            kept = curve.forces[loss.step] / curve.forces[loss.peak_step]
            is_collapse = has_collapsed and loss.step == steps - 1 and kept > STRENGTH_KEPT
            cause = _cause(events, loss.step, not is_collapse and _is_mainly_p_delta(curve, loss))
            # Curves often fall within a step of each other, so their order must not decide.
            drift = min(_drift_at_loss(deformation, *each) for each in found)
            return Exhaustion(drift, loss.step, cause, bool(is_collapse))
    if has_collapsed:
        step = events[-1].step
        drift = largest_by(result, events[-1], deformation.drift_at(step))
        return Exhaustion(drift, step, _cause(events, step, False), True)
    return None


def with_onsets(
    drift: float,
    limit: Limit,
    exhaustion: Exhaustion | None,
    onsets: dict[Limit, float],
    band: tuple[float, float],
    is_validated: bool,
) -> Capacity:
    """Put a capacity together. `onsets` are the drifts of the other failures, in order of time."""
    first, first_drift = min([*onsets.items(), (limit, drift)], key=lambda each: each[1])
    if limit in onsets and onsets[limit] > drift:
        # The tips put the loss before the failure that brings it about. What began that counts.
        first = next(iter(onsets))
    rupture = onsets.get("jacket rupture")
    is_early = rupture is not None and rupture <= drift and limit != "jacket rupture"
    return Capacity(
        drift,
        limit,
        exhaustion.cause if exhaustion and limit in ("strength loss", "collapse") else None,
        rupture if is_early else None,
        band[0] * drift,
        band[1] * drift,
        is_validated,
        bool(exhaustion and exhaustion.is_collapse),
        onsets.get("shear"),
        onsets.get("splice"),
        rupture,
        first,
        first_drift,
    )
