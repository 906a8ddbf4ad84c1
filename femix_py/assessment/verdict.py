"""How a lateral run failed, at what drift, and when the column may lose its axial load."""

from dataclasses import dataclass
from typing import Literal, cast

import numpy as np

from femix_py.assessment.drift_capacity import lateral_capacity
from femix_py.assessment.event_places import drift_before, drift_reached
from femix_py.results.run_data import Event, RunData, response_across
from femix_py.results.schema import FAILED

FailureMode = Literal["flexure", "flexure-shear", "shear", "splice"]
BRITTLE_MODES = ("flexure-shear", "shear", "splice")


@dataclass(frozen=True)
class Verdict:
    """How a column test failed. Drifts are magnitudes, and the largest reached by then."""

    failure_mode: FailureMode
    """"flexure-shear", "shear" or "splice", or "flexure" if none of those came first."""
    failure_drift: float | None
    """The drift ratio at which shear or a splice failed. In flexure it is the capacity, if that was
    reached.
    """
    axial_failure_drift: float | None
    """The drift ratio at which the axial load is lost, from published formulas or the run's own
    collapse. It is None without compression.
    """
    member: str
    """The part of the column that failed."""


def first_brittle_event(result: RunData) -> Event | None:
    return next((event for event in result.events if event.cause in BRITTLE_MODES), None)


def axial_estimates(result: RunData, member: str, mode: str) -> tuple[float, float]:
    """By the published formula for that mode: with the wrap, and without it."""
    failure, after = result.derived["failure"], "shear" if mode.endswith("shear") else "other"
    # A crack that has opened runs on into the weakest part.
    members = failure["axial_drifts"] if after == "shear" else [member]
    wrapped, bare = (
        float(min(failure.get(key, failure["axial_drifts"])[each][after] for each in members))
        for key in ("axial_drifts", "bare_axial_drifts")
    )
    # A wrap counts only until it ruptures.
    if rupture := next((event for event in result.events if event.cause == "rupture"), None):
        wrapped = min(wrapped, max(bare, drift_before(result, rupture)))
    return wrapped, bare


def verdict_of(result: RunData) -> Verdict | None:
    """None unless the run is a lateral column test by a program that could fail in shear."""
    estimates = result.derived.get("failure", {}).get("axial_drifts")
    if not estimates:
        return None
    reached, event = drift_reached(result), first_brittle_event(result)
    collapse = [float(reached[-1])] if result.status == FAILED else []
    capacity = lateral_capacity(result)
    drift = None if capacity.limit == "not reached" else capacity.drift
    mode, member = "flexure", next(iter(estimates))
    if event and capacity.limit in BRITTLE_MODES:
        mode, member = event.cause, event.member
    # Shear and splices give way after a rupture too, but the hinge had failed by then.
    elif (
        event
        and capacity.limit != "jacket rupture"
        and not _lost_strength_before(result, event.step)
    ):
        mode, drift, member = event.cause, drift_before(result, event), event.member
    axial = max(axial_estimates(result, member, mode)[0], drift or 0.0)
    if mode == "flexure" and drift is None:
        axial = max(axial, float(reached[-1]))
    is_compressed = result.section_force(0)[:, 0].min() < -1e-3 * np.abs(result.force).max()
    axial_drift = min([axial, *collapse]) if is_compressed or collapse else None
    return Verdict(cast(FailureMode, mode), drift, axial_drift, member)


def _lost_strength_before(result: RunData, step: int) -> bool:
    """Whether flexure had already cost a fifth of the force, at a largest drift so far."""
    across = response_across(result) or (0.0, 0.0)
    sway = np.hypot(result.displacement, across[0])[: step + 1]
    force = np.hypot(result.force, across[1])[: step + 1]
    # Reloading passes below the last tip, so a force that still rises does not count.
    counts = np.append(force[1:] <= force[:-1], False) & (sway >= np.maximum.accumulate(sway))
    # A loss in shear unloads the hinge, and one in flexure bends it much further.
    curvature = np.hypot(*result.section_strain(0)[: step + 1, 4:].T)
    counts &= curvature >= np.maximum(
        np.maximum.accumulate(curvature), 2 * curvature[force.argmax()]
    )
    return bool((force < 0.8 * np.maximum.accumulate(force))[counts].any())
