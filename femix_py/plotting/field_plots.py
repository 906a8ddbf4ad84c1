"""The confinement field of a wrapped section."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from femix_py.confinement.field import FieldData, nearest_points
from femix_py.core.arrays import Floats
from femix_py.plotting.canvas import new_figure


def draw_field(field: FieldData, figure: Figure | None) -> Figure:

    if figure is None:
        figure = new_figure(10, 8)
    curve, jacket, smaller, larger = figure.subplots(2, 2).flat
    _draw_curve(field, curve)
    _draw_jacket(field, jacket)
    _draw_pressure(field, smaller, field.smaller_pressures, "Smaller")
    _draw_pressure(field, larger, field.larger_pressures, "Larger")
    figure.suptitle("Confinement of the wrapped section (model output)")
    return figure


def _draw_curve(field: FieldData, axes: Axes) -> None:
    percent = 100 * field.strains
    for index, zone in enumerate(field.zones()):
        label = None if index else "zones"
        axes.plot(percent, zone.stresses, color="0.75", linewidth=0.8, label=label)
    axes.plot(percent, field.concrete_stresses, color="C0", label="concrete")
    if field.detailing.bar_area:
        axes.plot(percent, field.stresses, color="C1", label="with the bars")
    axes.plot(percent[-1], field.stresses[-1], "kx", label=field.ended_by)
    axes.set(xlabel="Axial shortening (%)", ylabel="Axial stress (MPa)", title="Axial curve")
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.legend(frameon=False)


def _draw_jacket(field: FieldData, axes: Axes) -> None:
    axes.plot(field.jacket_positions, 100 * field.jacket_strains, label="jacket")
    axes.axhline(100 * field.rupture_strain, color="C3", linewidth=0.8, label="rupture")
    axes.axhline(100 * field.lateral_strain, color="k", linestyle=":", label="section, lateral")
    section = field.detailing
    if section.shape == "rectangle":
        start = section.width / 2 - section.corner_radius
        axes.axvspan(start, start + np.pi / 2 * section.corner_radius, color="0.88", label="corner")
    axes.set(xlabel="Distance round the perimeter from the y axis (mm)", ylabel="Strain (%)")
    axes.set(title="Jacket at the ultimate point", xlim=(0, None))
    axes.set_ylim(0, 110 * field.rupture_strain)
    axes.legend(framealpha=1, loc="lower right", fontsize="small")


def _draw_pressure(field: FieldData, axes: Axes, pressures: Floats, name: str) -> None:
    mirrors = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])[:, None]
    inner = field.outline[1:-1]  # the ends lie on the axes, and would be mirrored twice
    y, z = (mirrors * np.vstack([field.points, inner])).reshape(-1, 2).T
    values = np.tile(np.append(pressures, pressures[nearest_points(field, *inner.T)]), 4)
    # The scale leaves out the peak at a tight corner, which would flatten all the rest.
    top = np.quantile(pressures, 0.98, weights=field.point_areas, method="inverted_cdf")
    levels = MaxNLocator(10).tick_values(0, 1.02 * max(top, 0.1))
    filled = axes.tricontourf(y, z, np.maximum(values, 0), levels=levels, extend="max")
    for quarter in mirrors * field.outline:
        axes.plot(*quarter.T, color="k", clip_on=False)
    axes.set(xlabel="y (mm)", ylabel="z (mm)", aspect="equal")
    axes.set_title(f"{name} pressure\nat the ultimate point")
    axes.figure.colorbar(filled, ax=axes, label="MPa", shrink=0.85)
