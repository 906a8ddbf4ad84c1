"""Drawings of what was analysed: a section, and a column's elevation."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from femix_py.core.units import shown_unit
from femix_py.core.wording import force_text, number_text
from femix_py.elements.sections.outlines import Outline
from femix_py.model.reinforcement import outline_of
from femix_py.model.specimen import Section
from femix_py.plotting.canvas import INK, SIMULATED, as_drawing, as_text
from femix_py.plotting.fibre_stresses import Shapes, described_section, section_shapes
from femix_py.results.run_data import RunData, drift_height, given_input, is_half_column

_BODY_COLOURS = ("#cfcac0", "#e9e6df", "#b7c4cf", "#d9c7a8", "#bccbb4")
_BAR_COLOURS = (INK, "#8a3b12", "#3d5a40")
_WRAP, _ACCENT = "#1b7f79", "#c2410c"
_MOST_LINES = 200
_TEXT: dict[str, Any] = {"ha": "center", "va": "center", "size": "small", "color": INK}


def draw_arrow(axes: Axes, start: Any, end: Any, style: str, colour: str, width: float) -> None:
    look = {"arrowstyle": style, "color": colour, "lw": width, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=look, annotation_clip=False)
    axes.update_datalim([start, end])


def _dimension(axes: Axes, start: tuple[float, float], end: tuple[float, float]) -> None:
    draw_arrow(axes, start, end, "<->", INK, 0.6)
    text = number_text(float(np.abs(np.subtract(end, start)).max()) / shown_unit("mm")[1])
    backing = {"fc": "w", "ec": "none", "pad": 1}
    x, y = np.add(start, end) / 2
    axes.text(x, y, text, rotation=90 * (start[0] == end[0]), bbox=backing, **_TEXT)


def rim_of(outline: Outline) -> tuple[list[float], list[float]]:
    """The y and z of a closed line round it."""
    y = outline.depth / 2 * np.cos(np.linspace(0, np.pi, 121))
    z = outline.half_width(y)
    return [*y, *y[::-1], y[0]], [*z, *-z[::-1], z[0]]


def _trace(axes: Axes, shapes: Shapes, outline: Outline, **style: Any) -> None:
    rim = rim_of(outline)
    axes.plot(*(rim if shapes.right.endswith("y") else rim[::-1]), **style)


def _draw_ties_and_wrap(result: RunData, axes: Axes, shapes: Shapes, keys: dict[str, Any]) -> None:
    outline = outline_of(Section(**{key: keys[key] for key in Section.model_fields if key in keys}))
    for edge in filter(None, (outline, outline.void)):
        _trace(axes, shapes, edge, color=INK, lw=0.7)
    if ties := keys.get("ties"):
        covers = keys["cover"], keys.get("side_cover", keys["cover"])
        core = outline.core(*(cover + ties["diameter"] / 2 for cover in covers))
        _trace(axes, shapes, core, color="0.35", lw=1.3, label="outer tie")
    if "wrap" in keys and "wrapped" in result["materials/name"][shapes.material[0]]:
        _trace(axes, shapes, outline, color=_WRAP, lw=3, label="CFRP")


def draw_cross_section(result: RunData, axes: Axes, section: int = 0) -> Axes:
    shapes = section_shapes(result, section)
    for bars, colours in ((False, _BODY_COLOURS), (True, _BAR_COLOURS)):
        for index, material in enumerate(np.unique(shapes.material[shapes.is_bar == bars])):
            cells = shapes.collection((shapes.material == material) & (shapes.is_bar == bars))
            cells.set(facecolor=colours[index % len(colours)], edgecolor="w", zorder=1 + 2 * bars)
            cells.set(linewidth=0.3 * (not bars), label=as_text(result["materials/name"][material]))
            axes.add_collection(cells)
    corners = np.vstack(shapes.outlines)
    (left, bottom), (right, top) = corners.min(axis=0), corners.max(axis=0)
    if "concrete" in (keys := described_section(result, section)):
        _draw_ties_and_wrap(result, axes, shapes, keys)
    gap = 0.09 * max(right - left, top - bottom)
    _dimension(axes, (left, bottom - gap), (right, bottom - gap))
    _dimension(axes, (right + gap, bottom), (right + gap, top))
    if "column" not in result.derived:
        _draw_local_axes(axes, shapes, (left - 2.2 * gap, bottom - gap), 1.3 * gap)
    return as_drawing(axes)


def _draw_local_axes(axes: Axes, shapes: Shapes, corner: tuple[float, float], size: float) -> None:
    for name, way in zip((shapes.right, shapes.up), size * np.eye(2), strict=True):
        draw_arrow(axes, corner, corner + way, "->", INK, 0.7)
        axes.annotate(name, tuple(corner + 1.3 * way), annotation_clip=False, **_TEXT)


def _draw_wrap(result: RunData, axes: Axes, half: float) -> None:
    wrap, levels = given_input(result).get("wrap", {}), result["nodes/coordinates"][:, 2]
    wrapped = result["sections/name"][result["elements/section"]] == "wrapped"
    bands = []
    for member in np.unique(result["elements/member"][wrapped]):
        ends = levels[result["elements/nodes"][result["elements/member"] == member]]
        low, high = ends.min(), min(ends.max(), wrap.get("height", np.inf))
        width = wrap.get("strip_width", high - low)
        starts = np.arange(low, high, width + wrap.get("strip_gap", 0.0))[:_MOST_LINES]
        bands += [(start, min(start + width, high)) for start in starts]
        if not low and high < levels.max():
            _dimension(axes, (1.7 * half, 0), (1.7 * half, high))
    if is_half_column(result):
        bands += [(2 * levels.max() - high, 2 * levels.max() - low) for low, high in bands]
    for index, (low, high) in enumerate(bands):
        label = "" if index else "CFRP"
        axes.fill_between([-half, half], low, high, fc=_WRAP, alpha=0.4, zorder=3, label=label)


def draw_elevation(result: RunData, axes: Axes) -> Axes:
    described, derived = given_input(result), result.derived["column"]
    shapes, height = section_shapes(result, 0), derived["height"]
    half = max(outline[:, 0].max() for outline in shapes.outlines)
    unit, is_lateral = max(0.1 * height, 0.5 * half), bool(drift_height(result))
    axes.fill_between([-half, half], 0, height, fc=_BODY_COLOURS[1], ec=INK, lw=0.7)
    held_top = not is_lateral or described["column"]["ends"] == "double-curvature"
    block, reach = (0.8, 2.2) if is_lateral else (0.3, 1.3)
    top = height + block * unit * held_top
    for low, high in [(-block * unit, 0), (height, top)][: 1 + held_top]:
        axes.fill_between([-reach * half, reach * half], low, high, fc="0.8", ec=INK, lw=0.7)
    bars = [shapes.outlines[index][:, 0].mean() for index in np.flatnonzero(shapes.is_bar)]
    axes.vlines(np.unique(np.round(bars)), 0, height, color=INK, lw=0.8)
    if ties := described.get("ties"):
        inside = half - described["section"]["cover"]
        levels = np.arange(ties["spacing"] / 2, height, ties["spacing"])[:_MOST_LINES]
        axes.hlines(levels, -inside, inside, color="0.35", lw=0.5)
    _draw_wrap(result, axes, half)
    _dimension(axes, (2.4 * half + 0.2 * unit, 0), (2.4 * half + 0.2 * unit, height))
    load = described["column"]["axial_load"]
    varies = not is_lateral or "axial_loads" in described.get("protocol", ())
    if load or varies:
        draw_arrow(axes, (0, top + 1.2 * unit), (0, top), "-|>", _ACCENT, 1.5)
        axes.text(0, top + 1.5 * unit, "varying load" if varies else force_text(load), **_TEXT)
    if is_lateral:
        level, face = (height + top) / 2, half * (reach if held_top else 1)
        draw_arrow(axes, (-face - 1.6 * unit, level), (-face, level), "<|-|>", _ACCENT, 1.5)
        hinges = [0, derived["hinge_length"]]
        if is_half_column(result):
            hinges += [np.nan, height - derived["hinge_length"], height]
        axes.plot([-1.25 * half] * len(hinges), hinges, color=SIMULATED, lw=3, label="hinge length")
    return as_drawing(axes)
