"""An earthquake's histories against time."""

import numpy as np
from matplotlib.axes import Axes

from femix_py.assessment.earthquake_response import shaken_axes, shear, sway
from femix_py.assessment.summary import first_events
from femix_py.core.accelerations import GRAVITY
from femix_py.core.arrays import Floats
from femix_py.plotting.canvas import (
    MEASURED,
    SIMULATED,
    NothingToDraw,
    as_text,
    finish,
    legend_above,
)
from femix_py.plotting.hysteresis import MODEL_LABEL, event_style
from femix_py.results.run_data import RunData, is_shaken
from femix_py.results.schema import ENERGIES

_COLOURS = (SIMULATED, "#c2410c")


def _time(result: RunData) -> Floats:
    if not is_shaken(result):
        raise NothingToDraw("only an earthquake has a history in time")
    return result["steps/time"]


def _draw_each_way(result: RunData, axes: Axes, histories: list[Floats], name: str = "") -> None:
    for axis, values, colour in zip(shaken_axes(result), histories, _COLOURS, strict=False):
        label = (name or MODEL_LABEL) + f", in {'xyz'[axis]}" * (len(histories) > 1)
        axes.plot(_time(result), values, color=colour, lw=0.8, label=label)


def draw_history(result: RunData, axes: Axes) -> Axes:
    time, moves = _time(result), [sway(result, axis) for axis in shaken_axes(result)]
    _draw_each_way(result, axes, moves)
    firsts = first_events(result)
    for cause in dict.fromkeys(event.cause for event in firsts):
        steps = [event.step for event in firsts if event.cause == cause]
        axes.plot(time[steps], moves[0][steps], **event_style(cause))
    return legend_above(finish(axes, "Time (s)", "Displacement from the ground (mm)"))


def draw_shear(result: RunData, axes: Axes) -> Axes:
    _time(result)
    _draw_each_way(result, axes, [shear(result, axis) / 1e3 for axis in shaken_axes(result)])
    return legend_above(finish(axes, "Time (s)", "Base shear (kN)"))


def draw_acceleration(result: RunData, axes: Axes) -> Axes:
    """Of the ground, and of the mass that is shaken hardest."""
    time, ways = _time(result), shaken_axes(result)
    ground = result["ground/acceleration"][:, ways[0]] / GRAVITY
    label = "ground" + f", in {'xyz'[ways[0]]}" * (len(ways) > 1)
    axes.plot(time, ground, color=MEASURED, lw=0.6, label=label)
    of_masses = result["masses/acceleration"][:, :, ways]
    hardest = np.abs(of_masses).max(axis=(0, 2)).argmax()
    node = result["nodes/name"][result["masses/node"][hardest]]
    name = "top" if "column" in result.derived else as_text(f"node '{node}'")
    _draw_each_way(result, axes, [*of_masses[:, hardest].T / GRAVITY], name)
    return legend_above(finish(axes, "Time (s)", "Absolute acceleration (g)"))


def draw_balance(result: RunData, axes: Axes) -> Axes:
    time = _time(result)
    put_in, kinetic, damped, absorbed = (result[name] / 1e6 for name in ENERGIES)
    # As a picture, since a filled curve keeps every one of its points in an SVG.
    labels, colours = ("absorbed", "damped", "kinetic"), ("#9dbde0", "#f2c879", "#8fd0b8")
    axes.stackplot(time, absorbed, damped, kinetic, labels=labels, colors=colours, rasterized=True)
    axes.plot(time, put_in, color="k", lw=0.8, label="input")
    return legend_above(finish(axes, "Time (s)", "Energy (kJ)"))
