"""Where within its step an event happened, and how far the column had been by then."""

import numpy as np

from femix_py.assessment.loops.measures import without_round_off
from femix_py.assessment.shear_reserve import shear_strength_history
from femix_py.core.arrays import Floats
from femix_py.results.run_data import Event, RunData, drift_height, once_per_run, response_across

# The derived value of a law that raises each event, and the signs of strain that can.
_THRESHOLDS = {
    "rupture": ("rupture_event_strain", (-1,)),
    "crushing": ("ultimate_strain", (-1,)),
    "splice": ("splice_event_strain", (1,)),
    "yield": ("yield_strain", (-1, 1)),
}

_SAME_LEVEL = 0.99


@once_per_run
def _sway(result: RunData) -> Floats:
    across = response_across(result)
    moved = np.hypot(result.displacement, across[0] if across else 0.0)
    return np.asarray(without_round_off(moved) / (drift_height(result) or np.nan))


@once_per_run
def drift_reached(result: RunData) -> Floats:
    """By each step, in any direction."""
    return np.maximum.accumulate(_sway(result))


def level_before(result: RunData, drift: float) -> float | None:
    """The largest drift under this one at which the loading turned back."""
    reached = drift_reached(result)
    levels = reached[1:][(np.diff(reached) == 0) & (reached[1:] < _SAME_LEVEL * drift)]
    return float(levels.max(initial=0.0)) or None


def _by_strain(result: RunData, event: Event) -> float | None:
    key, signs = _THRESHOLDS[event.cause]
    threshold = result.derived["materials"].get(event.material, {}).get(key)
    if not threshold or event.point is None:
        return None
    section = result["elements/section"][result["points/element"][event.point]]
    material = result["materials/name"].tolist().index(event.material)
    own = (result["section_fibres/section"] == section) & (
        result["section_fibres/material"] == material
    )
    y, z = result["section_fibres/y"][own], result["section_fibres/z"][own]
    rows = result.section_strain(event.point)[event.step - 1 : event.step + 1]
    strains = rows[:, :1] + rows[:, 4:5] * z - rows[:, 5:] * y
    before, after = np.max([(sign * strains).max(axis=1) for sign in signs], axis=0)
    return float((threshold - before) / (after - before)) if before < threshold <= after else None


def _by_shear(result: RunData, event: Event) -> float | None:
    """Past the failure the force follows the strength, so the two steps before it are extended."""
    strength = shear_strength_history(result)
    if strength is None or event.step < 2:
        return None
    earlier, before = (strength - np.abs(result.force))[event.step - 2 : event.step]
    return float(np.clip(before / (earlier - before), 0, 1)) if earlier > before else None


def share_of_step(result: RunData, event: Event) -> float:
    """The middle, for an event that has no threshold to interpolate to."""
    share = None
    if not event.step or event.cause in ("collapse", "instability", "divergence", "jump"):
        return 1.0
    if event.cause in _THRESHOLDS:
        share = _by_strain(result, event)
    elif event.cause.endswith("shear"):
        share = _by_shear(result, event)
    return 0.5 if share is None else share


def _between(values: Floats, step: int, share: float) -> float:
    return float(values[step] + (share - 1) * (values[step] - values[max(step - 1, 0)]))


def event_displacement(result: RunData, event: Event) -> float:
    return _between(result.displacement, event.step, share_of_step(result, event))


def drift_before(result: RunData, event: Event) -> float:
    """The largest drift up to the event, in any direction."""
    sway = _sway(result)
    at_event = _between(sway, event.step, share_of_step(result, event))
    return max(at_event, float(sway[: event.step].max(initial=0.0)))
