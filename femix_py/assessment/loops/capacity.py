"""The displacement at which a cyclic history has lost a fifth of its strength."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femix_py.core.arrays import Floats

_STRENGTH_KEPT = 0.8
_NOISE = 0.02  # of the largest displacement
# An excursion counts if it goes nearly as far as those before it, and its tip is its outer end.
_NEARLY_AS_FAR, _TIP = 0.9, 0.95


class _Loss(NamedTuple):
    """The excursion whose tip was too low."""

    on_chord: float
    """Where the line from the last good tip to this one passes `least`."""
    steps: slice
    reached: float
    kept: float
    """The force at the last good tip."""
    least: float


def _positive_loss(displacement: Floats, force: Floats) -> _Loss | None:
    is_out = displacement > _NOISE * np.abs(displacement).max()
    if not is_out.any():
        return None
    peak = int(np.where(is_out, force, -np.inf).argmax())
    reached, kept, least = displacement[: peak + 1].max(), force[peak], _STRENGTH_KEPT * force[peak]
    for start, end in np.flatnonzero(np.diff(is_out, prepend=False, append=False)).reshape(-1, 2):
        amplitude = displacement[start:end].max()
        if end <= peak or amplitude < _NEARLY_AS_FAR * reached:
            continue
        tip = force[start:end][displacement[start:end] >= _TIP * amplitude].max()
        if tip < least:
            on_chord = float(np.interp(least, (tip, kept), (max(amplitude, reached), reached)))
            return _Loss(on_chord, slice(start, end), reached, kept, least)
        reached, kept = max(reached, amplitude), tip
    return None


def tip_capacity(displacement: Floats, force: Floats) -> float | None:
    """Where the cycles' tips first fall under 80 % of their side's peak; None if they never do.

    It reads the tips alone, so that a sparse or noisy record can be scored.
    """
    losses = (_positive_loss(sign * displacement, sign * force) for sign in (1, -1))
    return min((each.on_chord for each in losses if each), default=None)


def strength_losses(displacement: Floats, force: Floats) -> Iterator[tuple[float, int]]:
    """The same loss on each side of a run, with its step, but located on the way to that tip."""
    for sign in (1, -1):
        moves, forces = sign * displacement, sign * force
        if loss := _positive_loss(moves, forces):
            tip = loss.steps.start + int(moves[loss.steps].argmax())
            fresh = loss.steps.start + np.flatnonzero(moves[loss.steps.start : tip] >= loss.reached)
            held = fresh[forces[fresh] >= loss.least]
            if held.size:
                pair = [held[-1] + 1, held[-1]]
                yield float(np.interp(loss.least, forces[pair], moves[pair])), int(pair[0])
            else:
                strongest = fresh[forces[fresh].argmax()] if fresh.size else tip
                # Aimed at the strongest point, the line meets the case above as that gets to 80 %.
                ends = max(moves[strongest], loss.reached), loss.reached
                yield float(np.interp(loss.least, (forces[strongest], loss.kept), ends)), tip
