"""Backbone, yield point, ductility, energy and damping of a force–displacement history."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from femix_py.assessment.loops.capacity import STRENGTH_KEPT, reading_at, side_loss
from femix_py.assessment.loops.turning_points import cycle_peaks, excursion_ends
from femix_py.core.arrays import Floats, Ints
from femix_py.core.errors import InputError

_YIELD_SECANT = 0.75
# An excursion must go this much further than all before it to add to the backbone.
_NEW_GROUND = 1.05
# A direction that goes less far than this share of the other is only a return to zero.
_SHORTEST_SIDE = 0.04
_ROUND_OFF = 1e-9


@dataclass(frozen=True)
class Point:
    """One point of a force–displacement history."""

    displacement: float
    """Its displacement, in mm."""
    force: float
    """Its force, in N."""
    drift: float | None
    """Its displacement as a ratio to the height, if there is one."""


@dataclass(frozen=True)
class Side:
    """The response in one direction. Displacements and forces carry that direction's sign."""

    backbone_displacement: Floats
    """The displacements of the backbone, in mm."""
    backbone_force: Floats
    """The forces of the backbone, in N."""
    yield_point: Point
    """Where the secant through 75 % of the peak reaches the peak force (Park 1989)."""
    peak: Point
    """The backbone's largest force."""
    ultimate: Point | None
    """Where the cycles' tips, or a push, have lost 20 % of the peak, or None if they never do."""
    ductility: float
    """The ratio of the ultimate to the yield displacement. It is a lower bound if `ultimate` is
    None.
    """


@dataclass(frozen=True)
class Cycle:
    """Out to a peak, over to the opposite one and back to zero; or out and back on one side."""

    first_step: int
    """The index at which the cycle starts."""
    last_step: int
    """The index at which it ends."""
    amplitude: float
    """Half the distance between the two peaks, in mm."""
    energy: float
    """The energy that it dissipates, in N mm."""
    stiffness: float
    """The secant from peak to peak, in N/mm."""
    damping: float
    """The equivalent viscous damping ratio: the energy over 2π times the amplitudes of force and
    displacement.
    """
    residual_displacements: tuple[float | None, float | None]
    """Where the force returns to zero after each peak, in mm."""


@dataclass(frozen=True)
class Measures:
    """The engineering results of a force–displacement history."""

    positive: Side | None
    """The response in the positive direction, or None if it was not loaded that way."""
    negative: Side | None
    """The same for the negative direction."""
    cycles: list[Cycle]
    """The full cycles, in turn."""
    energy: float
    """All the work done, in N mm."""
    residual: Point | None
    """Where the force last passed through zero."""

    def sides(self) -> list[Side]:
        """Give those of the two directions that were loaded."""
        return [side for side in (self.positive, self.negative) if side]


def _backbone(displacement: Floats, force: Floats, turns: Ints) -> tuple[Floats, Floats]:
    """The positive side: the first excursion, then the new ground of each later one."""
    indices: list[int] = []
    reached = 0.0
    for start, end in pairwise(turns.tolist()):
        tip = start + int(displacement[start : end + 1].argmax())
        if tip == start or displacement[tip] <= _NEW_GROUND * reached:
            continue
        leg = displacement[start : tip + 1]
        fresh = start + np.flatnonzero((leg > reached) & (leg >= np.maximum.accumulate(leg)))
        if indices:
            # Reloading passes below the last tip. A chord bridges that dip: to the new peak if
            # there is one, or else to the new tip.
            highest = int(fresh[force[fresh].argmax()])
            span = [indices[-1], highest if force[highest] >= force[indices[-1]] else tip]
            chord = np.interp(displacement[fresh], displacement[span], force[span])
            fresh = fresh[(fresh >= span[1]) | (force[fresh] > chord)]
        indices += fresh.tolist()
        reached = float(displacement[tip])
    return np.append(0.0, displacement[indices]), np.append(0.0, force[indices])


def _crossing(displacement: Floats, force: Floats, index: int, level: float) -> float:
    """The displacement at which the force passes `level` on its way to `index`."""
    share = (level - force[index - 1]) / (force[index] - force[index - 1])
    return float(displacement[index - 1] + share * (displacement[index] - displacement[index - 1]))


def _point(displacement: float, force: float, height: float | None) -> Point:
    return Point(
        float(displacement), float(force), float(displacement / height) if height else None
    )


def _side(
    displacement: Floats, force: Floats, turns: Ints, sign: int, height: float | None
) -> Side | None:
    moves, forces = _backbone(sign * displacement, sign * force, turns)
    highest = int(forces.argmax())
    peak = forces[highest]
    if peak <= 0 or moves[-1] < _SHORTEST_SIDE * np.abs(displacement).max():
        return None
    first_high = int(np.argmax(forces >= _YIELD_SECANT * peak))
    yielding = _crossing(moves, forces, first_high, _YIELD_SECANT * peak) / _YIELD_SECANT
    loss = side_loss(sign * displacement, sign * force, reading_at(height))
    end = loss.displacement if loss else moves[-1]
    return Side(
        backbone_displacement=sign * moves,
        backbone_force=sign * forces,
        yield_point=_point(sign * yielding, sign * peak, height),
        peak=_point(sign * moves[highest], sign * peak, height),
        ultimate=_point(sign * end, sign * STRENGTH_KEPT * peak, height) if loss else None,
        ductility=float(end / yielding),
    )


def _with_yield_of(side: Side, other: Side, height: float | None) -> Side:
    """A side first loaded after the other has yielded shows no stiffness of its own."""
    early = abs(other.yield_point.displacement) / 10
    arriving = np.interp(early, np.abs(side.backbone_displacement), side.backbone_force)
    if arriving / side.peak.force < 0.5:
        return side
    yielding = side.peak.force * other.yield_point.displacement / other.yield_point.force
    return replace(
        side,
        yield_point=_point(yielding, side.peak.force, height),
        ductility=side.ductility * side.yield_point.displacement / yielding,
    )


def _unloaded_at(displacement: Floats, force: Floats, start: int, end: int) -> float | None:
    """Where the force first returns to zero after `start`."""
    # Unloading under load control lands on zero only to the solver's tolerance.
    first = float(force[start])
    changed = int((force[start : end + 1] * first <= 1e-6 * first**2).argmax())
    return _crossing(displacement, force, start + changed, 0.0) if changed else None


def _cycle_end(
    displacement: Floats, force: Floats, work: Floats, out: int, back: int, following: int
) -> tuple[int, float]:
    """The step at which a cycle ends, and the work done until exactly then."""
    if displacement[out] * displacement[back] >= 0:
        return back, work[back]
    end = back + int((displacement[back : following + 1] * displacement[back] <= 0).argmax())
    if end == back:  # it does not get back to zero
        return following, work[following]
    force_at_zero = _crossing(force, displacement, end, 0.0)
    return end, work[end] - displacement[end] * (force[end] + force_at_zero) / 2


def _cycles(displacement: Floats, force: Floats, turns: Ints, work: Floats) -> list[Cycle]:
    cycles, start, work_before = [], 0, 0.0
    expected, ends = 1, [*turns.tolist(), int(turns[-1])]
    for index in cycle_peaks(displacement, turns):
        lone, out, back, following = ends[index - 1 : index + 3]
        if index != expected:
            start, work_before = _cycle_end(displacement, force, work, out, lone, out)
        span, expected = displacement[out] - displacement[back], index + 2
        end, work_after = _cycle_end(displacement, force, work, out, back, following)
        energy, amplitude = work_after - work_before, abs(span) / 2
        # The largest forces, not those at the tips, which P-delta can bring down to nothing.
        force_amplitude = (force[start : end + 1].max() - force[start : end + 1].min()) / 2
        damping = energy / (2 * math.pi * force_amplitude * amplitude) if force_amplitude else 0.0
        residuals = (
            _unloaded_at(displacement, force, out, back),
            _unloaded_at(displacement, force, back, following) if end > back else None,
        )
        stiffness = (force[out] - force[back]) / span
        figures = float(amplitude), float(energy), float(stiffness), float(damping)
        cycles.append(Cycle(start, end, *figures, residuals))
        start, work_before = end, work_after
    return cycles


def without_round_off(values: Floats) -> Floats:
    """Zeros for a history that is nothing but a solver's round-off."""
    return values if np.abs(values).max() > _ROUND_OFF else np.zeros_like(values)


def as_history(displacement: ArrayLike, force: ArrayLike) -> tuple[Floats, Floats]:
    moves, forces = np.asarray(displacement, float), np.asarray(force, float)
    if moves.ndim != 1 or moves.shape != forces.shape or not moves.size:
        raise InputError("displacement and force must be two lists of numbers of the same length")
    if not np.isfinite(moves + forces).all():
        raise InputError("displacement and force must be finite numbers; remove the gaps")
    return moves, forces


def work_done(displacement: Floats, force: Floats) -> Floats:
    """The running integral of force over displacement."""
    return np.append(0.0, np.cumsum(np.diff(displacement) * (force[1:] + force[:-1]) / 2))


def measure_loops(
    displacement: ArrayLike, force: ArrayLike, height: float | None = None
) -> Measures:
    """Measure the backbone, yield point, ductility and cycles of a simulated or recorded history.

    Parameters
    ----------
    displacement
        The displacements, in mm.
    force
        The force at each of them, in N.
    height
        The height over which drifts are taken, in mm. With None the points have no drift.

    Examples
    --------
    This elastic–plastic loop yields at 10 mm and goes to 30 mm.

    >>> displacement = [0, 10, 30, 10, -30, -10, 0]
    >>> force = [0, 1000, 1000, -1000, -1000, 1000, 1000]
    >>> positive = fx.measure_loops(displacement, force, height=1000).positive
    >>> positive.yield_point.drift, positive.ductility
    (0.01, 3.0)
    """
    moves, forces = map(without_round_off, as_history(displacement, force))
    turns, work = excursion_ends(moves), work_done(moves, forces)
    crossings = np.flatnonzero((forces[1:] * forces[:-1] <= 0) & (forces[:-1] != 0))
    residual = None
    if crossings.size and len(turns) > 2:
        residual = _point(_crossing(moves, forces, crossings[-1] + 1, 0.0), 0.0, height)
    positive, negative = (_side(moves, forces, turns, sign, height) for sign in (1, -1))
    if positive and negative:
        negative = _with_yield_of(negative, positive, height)
        positive = _with_yield_of(positive, negative, height)
    return Measures(
        positive=positive,
        negative=negative,
        cycles=_cycles(moves, forces, turns, work),
        energy=float(work[-1]),
        residual=residual,
    )
