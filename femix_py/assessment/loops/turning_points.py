"""Find where a displacement history turns back, passing over the jitter of a measurement.

Only the local extremes count, never the points between them. So a run that follows a record in
finer steps has the same reversals as the record, and every command finds the same cycles.
"""

import math
from itertools import pairwise

import numpy as np

from femix_py.core.arrays import Floats, Ints

# Shares of the largest displacement: below the first, a move back is always jitter; below the
# second, if it stays away from zero; and above the third, never.
_SMALLEST_SHARE, JITTER_SHARE, _LARGEST_SHARE = 0.001, 0.01, 0.15
# Of white noise, the median dip between two higher swings, in standard deviations.
_MEDIAN_DIP = 0.78
# A reversal within this share of its neighbour's displacement counts as one at zero.
_NEAR_ZERO = 0.25
# A move back shorter than this share of the leg before or after it is a partial unloading.
_INTERRUPTION = 0.4
# A record that ends this near the opposite peak has made its last cycle.
_NEARLY_THERE = 0.9


def _extremes(displacement: Floats) -> Ints:
    """The indices of every local extreme after the first point, and of the last point."""
    changes = displacement[1:] - displacement[:-1]
    moves = np.flatnonzero(changes != 0)
    headings = changes[moves] > 0
    return np.append(moves[1:][headings[1:] != headings[:-1]], len(displacement) - 1)


def _noise_band(dips: Floats, excursions: int) -> float:
    """The width that white noise stays within. Unlike cycles, its dips are many and irregular."""
    if len(dips) < max(20, 3 * excursions) or np.median(np.abs(np.diff(np.log(dips)))) < 0.4:
        return 0.0
    extreme = math.sqrt(2 * math.log(4 * len(dips))) + 0.5
    return float(2 * extreme * np.median(dips) / _MEDIAN_DIP)


def smallest_reversal(displacement: Floats) -> float:
    """The move back below which a reversal is taken for jitter."""
    from_rest = np.append(0.0, displacement)  # as a run of it starts
    values = np.append(0.0, from_rest[_extremes(from_rest)])
    peak, swings = float(np.abs(values).max()), np.abs(np.diff(values))
    beside = np.concatenate([[np.inf], swings, [np.inf]])
    is_dip = (swings <= np.minimum(beside[:-2], beside[2:])) & (swings > 1e-6 * peak)
    # A small cycle goes through zero or back to it. Jitter, if there is any, shows elsewhere too.
    is_astray = swings < (1 - _NEAR_ZERO) * np.maximum(np.abs(values[:-1]), np.abs(values[1:]))
    jitter = swings[is_dip & is_astray & (swings <= JITTER_SHARE * peak)].max(initial=0.0)
    is_large = swings > _LARGEST_SHARE * peak
    noise = _noise_band(swings[is_dip & ~is_large], int(is_large.sum()))
    least = max(_SMALLEST_SHARE * peak, min(3 * float(jitter), JITTER_SHARE * peak), noise)
    return min(least, _LARGEST_SHARE * peak)


def turning_points(displacement: Floats, threshold: float | None = None) -> Ints:
    """The indices of the first point, of each real reversal, and of the last point."""
    threshold = smallest_reversal(displacement) if threshold is None else threshold
    candidates = _extremes(displacement)

    turns, extreme, furthest, heading = [0], 0, float(displacement[0]), 0.0
    for index, value in zip(candidates.tolist(), displacement[candidates].tolist(), strict=True):
        move = value - furthest
        if move * heading > 0:
            extreme, furthest = index, value
        elif abs(move) > threshold:
            turns += [extreme] if heading else []
            extreme, furthest, heading = index, value, math.copysign(1, move)
    return np.array([*turns, len(displacement) - 1])


def are_opposite(one: float, other: float) -> bool:
    """Whether two reversals lie on either side of zero, and neither at it."""
    return one * other < 0 and min(abs(one), abs(other)) > _NEAR_ZERO * max(abs(one), abs(other))


def is_two_sided(displacement: Floats, turns: Ints) -> bool:
    """Whether a third of the path swings through zero, unlike cycles of compression."""
    pairs = list(pairwise(displacement[turns[1:]].tolist()))
    swinging = sum(abs(one - other) for one, other in pairs if are_opposite(one, other))
    return bool(3 * swinging > sum(abs(one - other) for one, other in pairs))


def _is_interruption(start: float, pause: float, resume: float, end: float) -> bool:
    """Whether the move from `pause` back to `resume` only interrupts one from `start` to `end`."""
    before, back, after = abs(pause - start), abs(resume - pause), abs(end - resume)
    is_short = back <= min(before, after) and back < _INTERRUPTION * max(before, after)
    return is_short and not are_opposite(pause, resume)


def excursion_ends(displacement: Floats, threshold: float | None = None) -> Ints:
    """The turning points, less the partial unloadings and false start of a two-sided history."""
    if abs(displacement[0]) <= JITTER_SHARE * np.abs(displacement).max():
        displacement = np.append(0.0, displacement[1:])  # a run of it starts at zero
    turns = turning_points(displacement, threshold)
    if not is_two_sided(displacement, turns):
        return turns
    ends = [0]
    for index in turns[1:].tolist():
        ends.append(index)
        while len(ends) > 3 and _is_interruption(*displacement[ends[-4:]].tolist()):
            del ends[-3:-1]
    if len(ends) > 3 and abs(displacement[ends[1]]) < _NEAR_ZERO * abs(displacement[ends[2]]):
        del ends[1]
    return np.array(ends)


def cycle_peaks(displacement: Floats, ends: Ints) -> list[int]:
    """For each cycle, which of the excursions' `ends` is its first peak; the next is its second."""
    peaks, last = displacement[ends].tolist(), len(ends) - 1
    two_sided, firsts, index = is_two_sided(displacement, ends), [], 1

    def unlikeness(index: int) -> float:
        one, other = peaks[index : index + 2]
        return abs(math.log(-one / other)) if one * other < 0 else math.inf

    while index < last:
        out, back = peaks[index : index + 2]
        if two_sided and index + 2 < last and unlikeness(index) > 3 * unlikeness(index + 1) + 0.35:
            index += 1  # half a cycle on its own, which must not pair off all the later ones
            continue
        got_there = are_opposite(out, back) and abs(back) >= _NEARLY_THERE * abs(out)
        if out == back or (two_sided and index + 1 == last and not got_there):
            break
        firsts.append(index)
        index += 2
    return firsts
