"""The 20 % loss of strength, as tests measure it. This is its only definition.

Each side has its own peak. An excursion counts if it goes nearly as far as those before it, and its
tip is the largest force near its end. The loss lies on the line from the last tip that kept 80 % of
the peak to the first that did not.

An excursion far beyond all before it is a push. That line would then depend on where the push
happens to end, so a push is read on its own curve.
"""

import math
from typing import NamedTuple

import numpy as np

from femix_py.core.arrays import Floats

STRENGTH_KEPT = 0.8
_NOISE = 0.02  # of the largest displacement
_NEARLY_AS_FAR, _TIP = 0.9, 0.95
_PUSH = 3.0  # times the largest displacement before it
_JUMP, _STEPS_BEFORE = 4.0, 4


class Loss(NamedTuple):
    displacement: float
    """A magnitude, which lies between two steps."""
    step: int
    """The first step that shows the loss."""
    peak_step: int
    side: int = 1
    """The sign of the movement at that displacement."""


class Reading(NamedTuple):
    """What is known of a run besides its curve."""

    longest_step: float = math.inf
    """A longer step is filled in by a straight line, so that it does not hide a tip's force."""
    has_collapsed: bool = False
    """Whether it ends in a collapse, which leaves no force for the last tip."""
    since: int = 0
    """The step before which no loss counts."""
    least_side: float = 0.0
    """An excursion under this share of the other side's reach so far is only a rebound."""


AS_RECORDED = Reading()
STANDARD_STEP = 0.0005
"""The drift in a step of the protocol under which capacities are validated."""


def reading_at(height: float | None) -> Reading:
    """Read a curve at least as finely as that protocol does."""
    return Reading(1.001 * STANDARD_STEP * height) if height else AS_RECORDED


def is_jump(moves: Floats, step: int) -> bool:
    """Tell whether a step went much further than those before it, as when a storey gives way."""
    earlier = np.abs(np.diff(moves[max(step - _STEPS_BEFORE, 0) : step])).max(initial=0.0)
    return bool(step > _STEPS_BEFORE and abs(moves[step] - moves[step - 1]) > _JUMP * earlier > 0)


def _first_fall(moves: Floats, forces: Floats, steps: range, least: float) -> int | None:
    """Find the first step on new ground whose force is under `least`, and has stopped rising.

    Reloading passes below the last tip, so a force that still rises says nothing.
    """
    is_new = moves >= np.maximum.accumulate(moves)
    falls = forces[1:] <= forces[:-1]
    has_stopped = np.append(falls | (moves[1:] < moves[:-1]), True) | np.append(False, falls)
    fallen = np.flatnonzero((is_new & has_stopped & (forces < least))[steps.start : steps.stop])
    return steps.start + int(fallen[0]) if fallen.size else None


def _on_the_curve(moves: Floats, forces: Floats, step: int, peak: int, least: float) -> Loss:
    """Locate the loss between the last point of the envelope that held, and the next."""
    envelope = np.flatnonzero(moves[: step + 1] >= np.maximum.accumulate(moves[: step + 1]))
    held = max(int(envelope[forces[envelope] >= least].max(initial=0)), peak)
    after = int(envelope[envelope > held][0])
    if forces[after] < forces[step]:  # it was still reloading there
        after = step
    if after == held + 1 and is_jump(moves, after):
        return Loss(float(moves[held]), after, peak)
    return Loss(float(np.interp(least, forces[[after, held]], moves[[after, held]])), after, peak)


def _tip(moves: Floats, forces: Floats, longest_step: float) -> float:
    """Give the largest force near the end of one excursion."""
    edge = _TIP * moves.max()
    first = int(np.argmax(moves >= edge))
    tip = float(forces[moves >= edge].max())
    if first and moves[first] - moves[first - 1] > longest_step:
        pair = slice(first - 1, first + 1)
        return max(tip, float(np.interp(edge, moves[pair], forces[pair])))
    return tip


def side_loss(moves: Floats, forces: Floats, reading: Reading = AS_RECORDED) -> Loss | None:
    """Find the loss on the positive side."""
    since = reading.since
    is_out = moves > _NOISE * np.abs(moves).max()
    peak = int(np.where(is_out, forces, -np.inf).argmax())
    if not is_out.any() or forces[peak] <= 0:
        return None
    reached, held, least = moves[: peak + 1].max(), forces[peak], STRENGTH_KEPT * forces[peak]
    for start, end in np.flatnonzero(np.diff(is_out, prepend=False, append=False)).reshape(-1, 2):
        amplitude = moves[start:end].max()
        is_rebound = amplitude < -reading.least_side * moves[:end].min()
        if end <= peak or amplitude < _NEARLY_AS_FAR * reached or is_rebound:
            continue
        tip = _tip(moves[start:end], forces[start:end], reading.longest_step)
        collapses = reading.has_collapsed and end == len(moves)
        tip = min(tip, 0.0) if collapses else tip
        is_push = amplitude > _PUSH * moves[:start].max(initial=0.0)
        if is_push or tip < least:
            first, last = max(start, peak, since), start + int(moves[start:end].argmax())
            fall = _first_fall(moves, forces, range(first, end), least)
            if is_push and fall is not None:
                loss = _on_the_curve(moves, forces, fall, peak, least)
                return loss if loss.step >= since else Loss(float(moves[fall]), fall, peak)
            if not is_push and last >= since:
                moved = np.interp(least, (tip, held), (max(amplitude, reached), reached))
                if collapses and fall is not None:  # where it comes to rest says nothing either
                    moved = min(moved, _on_the_curve(moves, forces, fall, peak, least).displacement)
                return Loss(float(moved), int(max(last, peak) if fall is None else fall), peak)
        reached, held = max(reached, amplitude), max(tip, least)
    return None


def strength_loss(
    displacement: Floats, force: Floats, reading: Reading = AS_RECORDED
) -> Loss | None:
    """Give the smaller loss of the two sides, with the step at which either first shows one."""
    both = {sign: side_loss(sign * displacement, sign * force, reading) for sign in (1, -1)}
    losses = [each._replace(side=sign) for sign, each in both.items() if each]
    if not losses:
        return None
    first, least = min(losses, key=lambda each: each.step), min(losses)
    return first._replace(displacement=least.displacement, side=least.side)
