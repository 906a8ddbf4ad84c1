"""When a member may lose its axial load. It is estimated by published formulas, not simulated."""

from typing import NamedTuple

import numpy as np

from femix_py.assessment.drift_capacity import COLLAPSES, ONSETS
from femix_py.assessment.event_places import largest_by
from femix_py.assessment.member_failure import MemberFailure, member_failures, part_at
from femix_py.results.run_data import RunData
from femix_py.results.solver_steps import every_step

# A member counts as compressed from this share of the force that its largest moment stands for.
_LEAST_COMPRESSION = 1e-3


class AxialFailure(NamedTuple):
    drift: float
    source: str
    """The formula's name, or else SIMULATED or AT_ONCE."""
    needs_wrap: bool = False
    """Whether it counts on a wrap that the run has not seen rupture."""


SIMULATED, AT_ONCE = "simulated", "at once"


def _by_formula(failure: MemberFailure, wrapped: float, bare: float, source: str) -> AxialFailure:
    """A wrap counts only until it ruptures."""
    rupture = failure.capacity.rupture_drift
    if rupture is None:
        return AxialFailure(wrapped, source, wrapped > bare)
    return AxialFailure(min(wrapped, max(bare, rupture)), source)


def axial_failure(result: RunData, index: int) -> AxialFailure | None:
    """Give the earliest estimate for one of `member_failures`, or None without compression."""
    failure = member_failures(result)[index]
    parts, capacity, found = failure.member.parts, failure.capacity, []
    shear = np.abs(result["spans/moment"][:, index]).max() / failure.member.length
    is_compressed = -result["spans/axial"][:, index, 1].min() > _LEAST_COMPRESSION * shear
    part = part_at(result, failure.member, failure.place)
    if is_compressed and failure.events and failure.events[-1].cause in COLLAPSES:
        fell_at = largest_by(result, failure.events[-1], failure.deformation.drift)
        found.append(AxialFailure(fell_at, SIMULATED))
    if part is None or not is_compressed or not any(each.is_compressed for each in parts):
        return min(found, default=None)
    bent = _by_formula(failure, part.axial.otherwise, part.axial_without_wrap.otherwise, "ASCE 41")
    # Once it has been passed, a crack that opens later does not put it off.
    if failure.mode not in ("shear", "flexure-shear") or bent.drift < (capacity.shear_drift or 0.0):
        found.append(bent)
    if capacity.shear_drift is not None:
        # A crack that has opened runs on into the weakest part.
        wrapped = min(each.axial.after_shear for each in parts)
        bare = min(each.axial_without_wrap.after_shear for each in parts)
        sliding = _by_formula(failure, wrapped, bare, "Elwood and Moehle")
        # Their crack cannot slide before it has formed.
        is_later = sliding.drift > capacity.shear_drift
        found.append(sliding if is_later else AxialFailure(capacity.shear_drift, AT_ONCE))
    return min(found)


def passed_axial_failures(result: RunData) -> dict[int, AxialFailure]:
    """Find the members that went past their estimate after a shear or splice failure or a rupture.

    The keys count `member_failures`.
    """
    run, passed = every_step(result), {}
    if not ONSETS.keys() & run["events/cause"].astype(str).tolist():
        return {}
    for index, failure in enumerate(member_failures(run)):
        capacity = failure.capacity
        onsets = capacity.shear_drift, capacity.splice_drift, capacity.rupture_drift
        estimate = None if onsets == (None,) * 3 else axial_failure(run, index)
        if estimate and failure.deformation.drift.max() > estimate.drift:
            passed[index] = estimate
    return passed


def early_axial_failures(result: RunData) -> dict[int, AxialFailure]:
    """Find the members that went past their estimate before anything was seen to fail in them."""
    early = {}
    for index, failure in enumerate(member_failures(result)):
        estimate = axial_failure(result, index)
        if (
            estimate
            and estimate.source != SIMULATED
            and estimate.drift < failure.capacity.first_failure_drift
        ):
            early[index] = estimate
    return early
