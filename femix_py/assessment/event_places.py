"""Where within its step an event happened, and how far the structure had been by then.

The results and the events here are those of `every_step`.
"""

import numpy as np

from femix_py.assessment.load_curves import sway_of
from femix_py.assessment.loops.capacity import is_jump
from femix_py.core.arrays import Floats
from femix_py.results.run_data import Event, RunData, once_per_run
from femix_py.results.solver_steps import as_stored, every_step, solver_numbers

# The derived value of a law that raises each event, and the signs of strain that can.
_THRESHOLDS = {
    "rupture": ("rupture_event_strain", (-1,)),
    "crushing": ("ultimate_strain", (-1,)),
    "splice": ("splice_event_strain", (1,)),
    "yield": ("yield_strain", (-1, 1)),
}


def drift_reached(result: RunData) -> Floats:
    """Give the largest drift so far, in any direction, at each of the solver's steps."""
    sway = sway_of(every_step(result))
    assert sway is not None
    return np.maximum.accumulate(sway.drift)


@once_per_run
def _numbers(result: RunData) -> dict[Event, int]:
    return {event: number for number, event in enumerate(result.events)}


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
    stored = solver_numbers(result).searchsorted(event.step)
    at_end = as_stored(result).section_strain(event.point)[stored]
    rows = np.array([result["events/strain_before"][_numbers(result)[event]], at_end])
    strains = rows[:, :1] + rows[:, 4:5] * z - rows[:, 5:] * y
    before, after = np.max([(sign * strains).max(axis=1) for sign in signs], axis=0)
    return float((threshold - before) / (after - before)) if before < threshold <= after else None


def share_of_step(result: RunData, event: Event) -> float:
    """Interpolate to the law's threshold, or else take the middle of the solver's cut step."""
    share = _by_strain(result, event) if event.cause in _THRESHOLDS else None
    return float(result["events/share"][_numbers(result)[event]]) if share is None else share


def at_event(result: RunData, event: Event, values: Floats) -> float:
    """Interpolate a history to the moment of an event."""
    now, before = values[event.step], values[max(event.step - 1, 0)]
    return float(before + share_of_step(result, event) * (now - before))


def largest_by(result: RunData, event: Event, drift: Floats) -> float:
    """Give the largest value of a history of drifts, up to the moment of an event."""
    at = at_event(result, event, drift)
    if is_jump(drift, event.step):  # which the event brought about, and so came before
        at = min(at, float(drift[event.step - 1]))
    return max(at, float(drift[: event.step].max(initial=0.0)))
