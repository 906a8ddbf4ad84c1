"""Find a run's force at each point of a measured displacement history."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from femix_py.assessment.loops.turning_points import JITTER_SHARE, excursion_ends, smallest_reversal
from femix_py.core.arrays import Floats, Ints
from femix_py.core.errors import InputError

# An actuator may miss a nominal peak by this share of it, besides the jitter.
_PEAK_TOLERANCE = 0.15
# A cycle about as small as the jitter may be seen in one record only; these hide it in both.
_THRESHOLD_FACTORS = (1.0, 1.5, 2.25)


class OtherCycles(InputError):
    """The excursions of a run and a test cannot be paired."""


@dataclass(frozen=True)
class Match:
    force: Floats
    """The run's, at as many measured points as it reached."""
    largest_miss: float
    """Between the two records' reversals, in mm."""


def followed_points(path: Floats, measured: Floats) -> int:
    """How many measured points a run's path went through in turn; 0 if it took another way."""
    count = min(len(path), len(measured))
    tolerance = 1e-6 * np.abs(measured).max()
    same = np.allclose(path[:count], measured[:count], rtol=1e-5, atol=tolerance)
    # Standing still, as under the axial load, follows nothing.
    return count if same and np.ptp(measured[:count]) > 100 * tolerance else 0


def _force_along(displacement: Floats, force: Floats, wanted: Floats) -> Floats:
    """One excursion's force where it first reaches each wanted displacement."""
    heading = np.sign(displacement[-1] - displacement[0])
    ahead = heading * displacement
    advancing = np.append(True, ahead[1:] > np.maximum.accumulate(ahead)[:-1])
    return np.asarray(np.interp(heading * wanted, ahead[advancing], force[advancing]))


def _match(ours: Floats, force: Floats, theirs: Floats, threshold: float) -> Match:
    our_ends: Ints = excursion_ends(ours, threshold)
    their_ends: Ints = excursion_ends(theirs, threshold)
    pieces, largest_miss = [force[:1]], 0.0
    legs = zip(pairwise(our_ends.tolist()), pairwise(their_ends.tolist()), strict=False)
    for number, ((start, end), (first, last)) in enumerate(legs, 1):
        our_span, their_span = ours[end] - ours[start], theirs[last] - theirs[first]
        miss = abs(ours[end] - theirs[last])
        allowed = _PEAK_TOLERANCE * max(abs(ours[end]), abs(our_span) / 2) + threshold
        moved = theirs[first + 1 : last + 1] - theirs[first]
        we_stop_first = (theirs[last] - ours[end]) * their_span > 0
        shorter_is_over = end == our_ends[-1] if we_stop_first else last == their_ends[-1]
        if our_span * their_span <= 0 or (miss > allowed and not shorter_is_over):
            raise InputError(
                f"excursion {number} goes to {ours[end]:.4g} mm in the run and to "
                f"{theirs[last]:.4g} mm in the test (the run has {len(our_ends) - 1} excursions, "
                f"the test {len(their_ends) - 1})"
            )
        if not shorter_is_over or miss <= threshold:
            # Stretched tip to tip, so that unloading starts together in both.
            moved, largest_miss = moved * our_span / their_span, max(largest_miss, miss)
        elif we_stop_first:
            beyond = np.flatnonzero(moved / our_span > 1)
            moved = moved[: beyond[0]] if beyond.size else moved
        leg = slice(start, end + 1)
        pieces.append(_force_along(ours[leg], force[leg], ours[start] + moved))
    return Match(np.concatenate(pieces), float(largest_miss))


def match_excursions(displacement: Floats, force: Floats, measured: Floats) -> Match:
    """Pair the excursions of a run and a test in turn, for as long as both last."""
    least = JITTER_SHARE * max(np.abs(displacement).max(), np.abs(measured).max())
    threshold = max(least, smallest_reversal(displacement), smallest_reversal(measured))
    reasons = []
    for factor in _THRESHOLD_FACTORS:
        try:
            return _match(displacement, force, measured, factor * threshold)
        except InputError as reason:
            reasons.append(reason)
    raise OtherCycles(
        f"the displacements cannot be matched: {reasons[0]}; check their unit, or rerun with "
        "this file as `history` in [protocol]"
    )
