"""Force against displacement: the loops with their events, and the backbone."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from femix_py.assessment.axial import axial_scales
from femix_py.assessment.frames.applied import load_history
from femix_py.assessment.loops.measures import Measures, without_round_off
from femix_py.assessment.summary import first_events
from femix_py.core.arrays import Floats
from femix_py.plotting.canvas import (
    MEASURED,
    SIMULATED,
    NothingToDraw,
    as_text,
    finish,
    legend_above,
)
from femix_py.results.run_data import (
    RunData,
    drift_height,
    has_array,
    response_across,
    watches_rotation,
)
from femix_py.results.solver_steps import every_step

MODEL_LABEL, TEST_LABEL = "model output", "test"
_HIGHEST_STRENGTH_SHOWN = 2.5  # times the peak
_SHEAR = "#882255"
AXIAL_LABELS = "Compressive strain (%)", "Compressive stress (MPa)"
# Shapes tell the causes apart in black and white too.
_EVENT_STYLES = {
    "yield": ("o", "#e69f00"),
    "crushing": ("s", "#009e73"),
    "buckling": ("v", "#cc79a7"),
    "fracture": ("X", "#d55e00"),
    "rupture": ("D", "#d55e00"),
    "splice": ("P", _SHEAR),
    "shear": ("p", _SHEAR),
    "flexure-shear": ("h", _SHEAR),
    "jump": ("^", "#555555"),
}


class Series(NamedTuple):
    """One record's measures, and how to draw them."""

    measures: Measures
    label: str = MODEL_LABEL
    colour: str = SIMULATED


def force_unit(result: RunData) -> float:
    return 1e6 if watches_rotation(result) else 1e3


def _scales(result: RunData) -> tuple[float, float]:
    """What the displacement and the force are divided by, to be drawn."""
    axial = axial_scales(result)
    return (axial.displacement / 100, axial.force) if axial else (1.0, force_unit(result))


def is_only_compressed(result: RunData) -> bool:
    """Such a test reads as its users know it, rising to the right; the signs stay."""
    moves, forces = result.displacement, result.force
    is_negative = forces.max() < 0.05 * -forces.min() and moves.max() <= 0
    return bool(is_negative and not drift_height(result))


def _finish_force_axes(result: RunData, axes: Axes, direction: str = "") -> Axes:
    if axial_scales(result):
        return legend_above(finish(axes, *AXIAL_LABELS))
    labels = f"Displacement{direction} (mm)", f"Force{direction} (kN)"
    if watches_rotation(result):
        labels = "Rotation (rad)", "Moment (kN m)"
    column = result.derived.get("column", {})
    if column and not axes.child_axes:
        height = column["height"]
        in_percent = (lambda mm: 100 * mm / height, lambda percent: percent * height / 100)
        axes.secondary_xaxis("top", functions=in_percent).set_xlabel("Drift (%)")
    if is_only_compressed(result):
        axes.xaxis.set_inverted(True)
        axes.yaxis.set_inverted(True)
    return legend_above(finish(axes, *labels))


def event_style(cause: str) -> dict[str, Any]:
    marker, colour = _EVENT_STYLES.get(cause, ("*", "black"))
    return {
        "marker": marker,
        "color": colour,
        "ls": "",
        "mec": "k",
        "mew": 0.4,
        "label": as_text(cause),
    }


def draw_history(result: RunData, axes: Axes, across: Floats, up: Floats) -> None:
    """A curve with a value for each step, and the first events on it."""
    across, up = without_round_off(across), without_round_off(up)
    axes.plot(across, up, color=SIMULATED, linewidth=0.9, label=MODEL_LABEL)
    firsts = first_events(result)
    for cause in dict.fromkeys(event.cause for event in firsts):
        steps = [event.step for event in firsts if event.cause == cause]
        axes.plot(across[steps], up[steps], **event_style(cause))


def draw_loops(result: RunData, axes: Axes, test: tuple[Floats, Floats] | None = None) -> Axes:
    step, unit = _scales(result)
    if test:
        axes.plot(test[0] / step, test[1] / unit, color=MEASURED, linewidth=0.8, label=TEST_LABEL)
    elif history := load_history(result):
        load = history.load
        draw_history(result, axes, history.deflection, load.size * history.factor)
        moved = f"Deflection in {history.direction}, {history.place} (mm)"
        return legend_above(
            finish(axes, as_text(moved), as_text(f"Load {load.place} ({load.unit})"))
        )
    result = every_step(result)
    draw_history(result, axes, result.displacement / step, result.force / unit)
    return _finish_force_axes(result, axes)


def _across(result: RunData) -> tuple[Floats, Floats]:
    across = response_across(result)
    if across is None:
        raise NothingToDraw("only a biaxial column test moves across its depth")
    return across


def draw_loops_across(result: RunData, axes: Axes) -> Axes:
    moves, forces = _across(result)
    draw_history(result, axes, moves, forces / 1e3)
    return _finish_force_axes(result, axes, " along the width")


def draw_plan(result: RunData, axes: Axes) -> Axes:
    axes.plot(result.displacement, _across(result)[0], color=SIMULATED, linewidth=0.9)
    axes.set_aspect("equal", adjustable="datalim")
    return finish(axes, "Displacement along the depth (mm)", "Displacement along the width (mm)")


def _draw_shear_strength(result: RunData, axes: Axes) -> None:
    """On first reaching each displacement, up to the failure in shear if there is one."""
    result = every_step(result)
    if not (drift_height(result) and has_array(result, "spans/shear")):
        return
    # The axial load on the leaning column takes its share of the strength too.
    shear, whole = result["spans/shear"][:, 0].T
    strength = np.abs(result.force) + whole - shear
    failed = [event.step for event in result.events if event.cause.endswith("shear")]
    moves, forces = result.displacement, result.force
    shown = slice(failed[0] + 1 if failed else None)
    # Far above the backbone, it would only squeeze that out of sight.
    ceiling = _HIGHEST_STRENGTH_SHOWN * np.abs(forces).max()
    label = "shear strength"
    if strength[shown].min() > ceiling:
        label += f", {strength[shown].min() / 1e3:.0f} kN or more"
    for sign in (1, -1):
        sway = sign * moves[shown]
        is_new = np.append(False, sway[1:] > np.maximum.accumulate(sway)[:-1]) & (sway > 1e-6)
        visible = np.where(strength[shown] > ceiling, np.nan, strength[shown])[is_new]
        axes.plot(sign * sway[is_new], sign * visible / 1e3, "--", color=_SHEAR, label=label)
        label = ""
    for step in failed[:1]:
        axes.plot(moves[step], forces[step] / 1e3, "p", color=_SHEAR, label="shear failure")


def draw_backbone(result: RunData, axes: Axes, records: Sequence[Series]) -> Axes:
    if not any(record.measures.sides() for record in records):
        raise NothingToDraw("the watched point did not move with its force, so it has no backbone")
    (step, unit), is_axial = _scales(result), bool(axial_scales(result))
    for measures, label, colour in records:
        sides = measures.sides()
        moves = [np.append(side.backbone_displacement, np.nan) / step for side in sides]
        forces = [np.append(side.backbone_force, np.nan) / unit for side in sides]
        axes.plot(np.hstack([[], *moves]), np.hstack([[], *forces]), color=colour, label=label)
    _draw_shear_strength(result, axes)
    for measures, _, colour in records:
        sides = measures.sides()
        for name, marker, points in (
            (
                "idealised yield",
                "o",
                [side.yield_point for side in sides if not is_axial],
            ),
            ("peak", "^", [side.peak for side in sides]),
            ("20 % loss", "s", [side.ultimate for side in sides if side.ultimate]),
        ):
            if points:
                places = [p.displacement / step for p in points], [p.force / unit for p in points]
                is_named = name in axes.get_legend_handles_labels()[1]
                axes.plot(*places, marker, color=colour, mfc="w", label="" if is_named else name)
    return _finish_force_axes(result, axes)
