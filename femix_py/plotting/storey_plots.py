"""A frame's response as a whole: base shear, storey drifts, and load against deflection."""

import numpy as np
from matplotlib.axes import Axes

from femix_py.assessment.frames.storeys import (
    base_shear,
    find_storeys,
    roof_drift,
    storey_drifts,
    sway_axis,
    sway_directions,
)
from femix_py.plotting.canvas import MEASURED, SIMULATED, NothingToDraw, finish, legend_above
from femix_py.plotting.hysteresis import draw_history
from femix_py.results.run_data import RunData
from femix_py.results.solver_steps import every_step

_MOST_TICKS = 20


def _direction(result: RunData, asked: str | None) -> str:
    if asked and len(find_storeys(result).columns):
        return "xyz"[sway_axis(result, asked)]
    if not (found := sway_directions(result)):
        raise NothingToDraw("no columns carry a horizontal load, so there is no sway to draw")
    return found[0]


def draw_pushover(result: RunData, axes: Axes, direction: str | None = None) -> Axes:
    result = every_step(result)
    direction = _direction(result, direction)
    drift, shear = roof_drift(result, direction), base_shear(result, direction)
    draw_history(result, axes, 100 * drift, shear / 1e3)
    return legend_above(finish(axes, "Roof drift (%)", f"Base shear in {direction} (kN)"))


def draw_drifts(
    result: RunData, axes: Axes, step: int | None = None, direction: str | None = None
) -> Axes:
    """At one step, or each storey's extremes."""
    result = every_step(result) if step is None else result
    direction = _direction(result, direction)
    levels = find_storeys(result).levels
    heights = np.repeat(levels - levels[0], 2)
    mean, largest = (100 * storey_drifts(result, direction, each) for each in (False, True))
    lines = [(mean, "mean of the columns", SIMULATED, "-")]
    if np.abs(largest - mean).max() > 0.05 * np.abs(mean).max():
        lines.append((largest, "worst column", MEASURED, "--"))
    for drifts, label, colour, dashes in lines:
        sides = [drifts.max(axis=0), drifts.min(axis=0)] if step is None else [drifts[step]]
        shown = [side for side in sides if np.abs(side).max() >= 0.05 * np.abs(sides).max()]
        for index, side in enumerate(shown):
            axes.plot(
                np.pad(np.repeat(side, 2), 1),
                heights,
                dashes,
                color=colour,
                label=label * (not index),
            )
    axes.axvline(0, color="0.3", lw=0.6)
    if len(levels) <= _MOST_TICKS:
        axes.set_yticks(np.unique(heights))
    when = "Largest storey drift" if step is None else f"Storey drift at step {step},"
    return legend_above(finish(axes, f"{when} in {direction} (%)", "Height (mm)"))
