"""Which of the fitted keys the measurements do not determine, and why."""

import numpy as np

from femix_py.calibration.search import Landscape, refused_sides
from femix_py.core.arrays import Floats
from femix_py.core.wording import number_text

_PROBE = 0.1
_LEAST_EFFECT = 0.001  # of the peak, for a change of `_PROBE`
_LEAST_OWN_EFFECT = 0.1  # the share of a key's effect that no other keys can imitate
_PARTNER_SHARE = 0.2
_AT_BOUND = 1e-3


def _partners(effects: Floats, index: int, others: list[int]) -> list[int]:
    """The keys that together imitate one, if any do."""
    if not others:
        return []
    own, rest = (effects[:, i] / np.linalg.norm(effects[:, i], axis=0) for i in (index, others))
    shares = np.linalg.lstsq(rest, own)[0]
    if np.linalg.norm(own - rest @ shares) > _LEAST_OWN_EFFECT:
        return []
    least = _PARTNER_SHARE * np.abs(shares).max()
    return [other for other, share in zip(others, shares, strict=True) if abs(share) >= least]


def undetermined(land: Landscape, point: Floats) -> dict[str, str]:
    """For each key in doubt, the reason and the remedy."""
    size, keys = land.size(point), [each.key for each in land.parameters]
    effects = land.slopes(point) * size * _PROBE
    felt = np.flatnonzero(np.linalg.norm(effects, axis=0) >= _LEAST_EFFECT).tolist()
    margin = _AT_BOUND * np.minimum(size, land.high - land.low)
    barred, found = refused_sides(land, point), {}
    for index, key in enumerate(keys):
        reasons = [
            f"ended at its {side} bound, {number_text(bound[index])}; widen it, or fix the key"
            for side, bound in (("lower", land.low), ("upper", land.high))
            if abs(point[index] - bound[index]) <= margin[index]
        ]
        if barred[:, index].any():
            reasons.append(
                "ended beside values that are refused or that stop the run, so that limit may "
                "have set it"
            )
        if index not in felt:
            reasons.append(
                f"hardly matters here: a change of {100 * _PROBE:g} % moves the result by under "
                f"{100 * _LEAST_EFFECT:g} %; fix it, or add a test that depends on it"
            )
        elif partners := _partners(effects, index, [other for other in felt if other != index]):
            reasons.append(
                f"trades off against {', '.join(keys[other] for other in partners)}, so other "
                "values fit as well; fix one of them"
            )
        if reasons:
            found[key] = ". It also ".join(reasons)
    return found
