"""A section's cells as polygons, and the stresses of its fibres."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from femix_py.assessment.frames.storeys import vertical_axis
from femix_py.core.arrays import Bools, Floats, Ints
from femix_py.core.units import shown_text
from femix_py.plotting.canvas import NothingToDraw, as_text, finish
from femix_py.plotting.critical import critical_point, fibre_strain_bound, section_of
from femix_py.results.places import point_text
from femix_py.results.run_data import FibreHistory, RunData, given_input

STRESS_COLOURS = "RdBu_r"
NOT_STORED = "#d9d9d9"
_RIM = [0, 4, 1, 5, 2, 6, 3, 7]
_AROUND = np.linspace(0, 2 * math.pi, 20, endpoint=False)


@dataclass(frozen=True)
class Shapes:
    """What to draw of a section: the body first, then the bars."""

    outlines: list[Floats]
    """Each shape's corners on the page: to the right, and up."""
    fibre: Ints
    """In the section, that each shape stands for."""
    material: Ints
    is_bar: Bools
    right: str
    """The local axis that runs that way, as "z" or "−y"."""
    up: str

    def collection(self, chosen: Bools) -> PolyCollection:
        return PolyCollection([self.outlines[index] for index in np.flatnonzero(chosen)])


def described_section(result: RunData, section: int) -> dict[str, Any]:
    """Its keys as they were given, and for a column the other tables of its file."""
    given = given_input(result)
    if "column" in result.derived:
        return given | dict(given["section"])
    return dict(given["sections"][result["sections/name"][section]])


def _bar_count(result: RunData, section: int) -> int:
    bars = described_section(result, section).get("bars", ())
    groups = [bars, bars.get("inner", {"count": 0})] if isinstance(bars, dict) else bars
    return sum(group.get("count", 1) for group in groups)


def _upward(result: RunData, elements: Ints) -> tuple[int, int]:
    """The local axis to draw upwards, 0 for y or 1 for z, and its sign. A beam decides."""
    if "column" in result.derived:
        return 1, 1
    rises = result["elements/axes"][elements, 1:, vertical_axis(result)]
    beams = rises[np.hypot(*rises.T) > 0.5]
    if not len(beams):
        return 0, 1
    axis = int(np.abs(beams[0]).argmax())
    return axis, 1 if beams[0, axis] > 0 else -1


def section_shapes(result: RunData, section: int, element: int | None = None) -> Shapes:
    """The right way up for an element; by default for the first beam that has the section."""
    users = np.flatnonzero(result["elements/section"] == section)
    up, sign = _upward(result, users if element is None else np.array([element]))
    own = result["section_cells/section"] == section
    cells, cell_fibres = result["section_cells/nodes"][own], result["section_cells/fibres"][own]
    # The bars are the last cells, stored as squares of their area.
    first_bar = len(cells) - _bar_count(result, section)
    shapes: list[tuple[Floats, int, bool]] = []
    for index, (nodes, fibres) in enumerate(zip(cells, cell_fibres.tolist(), strict=True)):
        centre = nodes[4:].sum(axis=0) / 2 - nodes[:4].sum(axis=0) / 4
        if index >= first_bar:
            radius = np.ptp(nodes[:, 0]) / math.sqrt(math.pi)
            circle = centre + radius * np.column_stack([np.cos(_AROUND), np.sin(_AROUND)])
            shapes.append((circle, fibres[0], True))
        elif len(set(fibres)) == 1:
            shapes.append((nodes[_RIM], fibres[0], False))
        else:
            for corner, fibre in enumerate(fibres):
                quarter = [nodes[corner], nodes[4 + corner], centre, nodes[4 + (corner - 1) % 4]]
                shapes.append((np.array(quarter), fibre, False))
    outlines, indices, is_bar = zip(*shapes, strict=True)
    materials = result["section_fibres/material"][result["section_fibres/section"] == section]
    return Shapes(
        [sign * outline[:, [1 - up, up]] for outline in outlines],
        np.array(indices),
        materials[list(indices)],
        np.array(is_bar),
        *("−" * (sign < 0) + "yz"[axis] for axis in (1 - up, up)),
    )


@dataclass(frozen=True)
class SectionView:
    """One integration point's shapes, joined to its stored fibres."""

    point: int
    shapes: Shapes
    fibres: FibreHistory
    column: Ints
    """Of `fibres`, for each shape; -1 where that fibre was not stored."""
    worst_row: int
    """Of `fibres`, at which the section was strained most."""

    def stress_limit(self, bars: bool) -> float:
        columns = self.column[(self.shapes.is_bar == bars) & (self.column >= 0)]
        return float(np.abs(self.fibres.stress[:, columns]).max(initial=0.0)) or 1.0


def section_view(result: RunData, point: int | None = None) -> SectionView:
    """By default, of the most strained section whose fibres were stored."""
    if point is None:
        stored = np.unique(result["fibres/point"])
        if not stored.size:
            raise NothingToDraw(
                'no fibres were stored; rerun without `fibre_steps = "none"` in [output]'
            )
        point = critical_point(result, stored)
    fibres = result.fibres(point)
    shapes = section_shapes(result, section_of(result, point), result["points/element"][point])
    indices = result["fibres/index"][result["fibres/point"] == point]
    column_of = np.full(max(indices.max(), shapes.fibre.max()) + 1, -1)
    column_of[indices] = np.arange(len(indices))
    strains = fibre_strain_bound(result, point, result.section_strain(point)[fibres.steps])
    return SectionView(point, shapes, fibres, column_of[shapes.fibre], int(strains.argmax()))


def draw_section(result: RunData, axes: Axes, step: int | None, point: int | None) -> Axes:
    view = section_view(result, point)
    steps = view.fibres.steps
    row = view.worst_row if step is None else int(np.abs(steps - step).argmin())
    stress = np.ma.masked_where(view.column < 0, view.fibres.stress[row, view.column])
    for bars, name in ((True, "Bar stress"), (False, "Stress")):
        chosen = view.shapes.is_bar == bars
        if chosen.any():
            cells, limit = view.shapes.collection(chosen), view.stress_limit(bars)
            colours = colormaps[STRESS_COLOURS].with_extremes(bad=NOT_STORED)
            cells.set(array=stress[chosen], cmap=colours, clim=(-limit, limit), zorder=1 + bars)
            cells.set(edgecolor="k" if bars else "0.6", linewidth=0.5 if bars else 0.2)
            axes.add_collection(cells)
        if (view.column[chosen] >= 0).any():
            axes.figure.colorbar(cells, ax=axes, label=f"{name} (MPa)", shrink=0.75, pad=0.03)
    axes.autoscale_view()
    axes.set_aspect("equal")
    finish(axes, f"{view.shapes.right} (mm)", f"{view.shapes.up} (mm)").grid(False)
    axes.set_title(
        as_text(shown_text(f"Step {steps[row]}, {point_text(result, view.point)}")), size="medium"
    )
    return axes
