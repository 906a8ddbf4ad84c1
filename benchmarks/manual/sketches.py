"""The conventions of a column test, drawn from the program's own geometry and runs."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle
from numpy.typing import ArrayLike

from femix_py.analysis.running import run_quietly
from femix_py.benchmarks.manual.marks import (
    CONCRETE,
    ORANGE,
    RED,
    SKY,
    extent,
    label,
    pointer,
)
from femix_py.core.arrays import Floats
from femix_py.elements.sections.outlines import Outline
from femix_py.members.member_axes import orient
from femix_py.model.column_test import ColumnTest, layout_of
from femix_py.model.protocol import Protocol
from femix_py.model.reinforcement import outline_of
from femix_py.model.specimen import Bars, Column, Concrete, Section, Ties
from femix_py.plotting.canvas import INK, SIMULATED, as_drawing, finish
from femix_py.plotting.drawings import draw_arrow, rim_of

_COLUMN = Column(height=2400, axial_load=1.5e6)
_TIES = Ties(diameter=10, spacing=100, yield_stress=420, legs=3, cross_legs=4)
_OBLONG = ColumnTest(
    column=_COLUMN,
    section=Section(shape="rectangle", depth=500, width=350, cover=45, corner_radius=25),
    concrete=Concrete(strength=30),
    bars=Bars(count=10, diameter=25, yield_stress=420, per_end_face=1, per_side_face=2),
    ties=_TIES,
    protocol=Protocol(drifts=(0.025,), cycles=0),
)
_OBLIQUE = np.array([[1, 0], [0.5, 0.4], [0, 1]])
"""Where the global x, y and z lie on the paper."""


def _flat(places: ArrayLike) -> Floats:
    return np.asarray(np.dot(places, _OBLIQUE))


def _triad(axes: Axes, origin: ArrayLike, ways: Floats, colour: str, size: float = 1) -> None:
    for name, way in zip("xyz", ways, strict=True):
        pointer(axes, _flat(origin), _flat(origin + size * way), name, colour, style="italic")


def _prism(axes: Axes, corner: ArrayLike, sides: ArrayLike) -> None:
    front, top = (
        [(0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 0, 1)],
        [(0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)],
    )
    right = [(1, 0, 0), (1, 1, 0), (1, 1, 1), (1, 0, 1)]
    for face in (front, top, right):
        axes.fill(*_flat(corner + np.multiply(face, sides)).T, fc=CONCRETE, ec="0.6", lw=0.8)


def _draw_members(axes: Axes) -> None:
    _prism(axes, (-0.9, -0.6, -0.4), (1.8, 1.2, 0.4))
    _prism(axes, (-0.4, -0.3, 0), (0.8, 0.6, 4))
    _triad(axes, (0, 0, 1.2), run_quietly(_OBLONG)["elements/axes"][0], SIMULATED, 1.1)
    draw_arrow(axes, (0, 5.1), (0, 4), "-|>", RED, 1.4)
    label(axes, "axial_load > 0", (0, 5.1), (0, 2), color=RED)
    pointer(axes, (0.45, 3.9), (1.6, 3.9), "displacement > 0\nforce > 0", RED)
    label(axes, "A column test", (0, -0.6), (0, -5))

    _prism(axes, (3.2, -0.25, 1.2), (4, 0.5, 0.8))
    (beam,) = orient(np.array([1.0, 0, 0]), None, None, "beam")
    _triad(axes, (5.4, 0, 1.6), beam.axes * [[1], [1.1], [1.5]], SIMULATED)
    for name, x in (("first node", 3.2), ("second node", 7.2)):
        axes.plot(x, 1.6, "o", color=INK, ms=4)
        label(axes, name, (x, 1.6), (0, -40))
    label(axes, "A beam of a frame", (5.2, -0.6), (0, -5))
    _triad(axes, (6.2, 0, 3.9), np.eye(3), INK)
    label(axes, "global", (6.6, 3.9), (0, -6))
    axes.update_datalim([(-1.3, -1.1), (8.2, 5.5)])
    axes.set_title("Global axes (black) and members' local axes (blue)", size="medium")
    as_drawing(axes)


def _draw_sign(axes: Axes, push: str, protocol: Protocol) -> None:
    """Which half of the base section stretches, and which moment acts, are read from a run."""
    result = run_quietly(_OBLONG.replace(protocol=protocol))
    fibres, moments = result.fibres(0), result.section_force(0)[-1, 4:]
    outermost = np.array([fibres.y, fibres.z]) @ (fibres.area * fibres.strain[-1])
    stretched = np.sign(outermost) * (np.abs(outermost) == np.abs(outermost).max())
    half = np.array([2.5, 1.75])
    for sign, colour, words in ((1, SKY, "+ tension"), (-1, ORANGE, "− compression")):
        middle, size = sign * stretched * half / 2, half * (2 - np.abs(stretched))
        axes.add_patch(Rectangle(middle - size / 2, *size, fc=colour, alpha=0.45, label=words))
        at = middle + np.abs(stretched[::-1]) * half * -0.5
        label(axes, words[0], at, size="x-large")
    pointer(axes, (0, 0), (3.2, 0), "y", SIMULATED, style="italic")
    pointer(axes, (0, 0), (0, 2.4), "z", SIMULATED, style="italic")
    larger = int(np.abs(moments).argmax())
    sign_text = f"$M_{'yz'[larger]}$ {'>' if moments[larger] > 0 else '<'} 0"
    axes.set_title(f"Pushed along {push},\nthe column's base has {sign_text}", size="medium")
    axes.update_datalim([(-2.6, -1.8), (3.6, 2.9)])
    as_drawing(axes)


def draw_axes(figure: Figure) -> None:
    panels = figure.subplot_mosaic("ab\nac", width_ratios=(5, 3))
    _draw_members(panels["a"])
    _draw_sign(panels["b"], "global +x", Protocol(displacements=(10,)))
    panels["b"].legend().remove()
    _draw_sign(panels["c"], "global −y", Protocol(displacements=(0,), displacements_z=(-10,)))


def _draw_cut(axes: Axes, test: ColumnTest) -> tuple[Outline, Floats]:
    """Gives the outline and the places of the bars."""
    outline, bars = outline_of(test.section), layout_of(test).bars
    axes.fill(*rim_of(outline), fc=CONCRETE, ec=INK, lw=0.8)
    inset = test.section.cover + _TIES.diameter / 2
    axes.plot(*rim_of(outline.core(inset, inset)), color="0.45", lw=3)
    for bar in bars:
        colour = "w" if bar.intermediate else INK
        axes.add_patch(Circle((bar.y, bar.z), bar.diameter / 2, fc=colour, ec=INK, zorder=4))
    y, z, cover = outline.depth / 2, outline.width / 2, test.section.cover
    extent(axes, (-y, -z - 35), (y, -z - 35), "diameter" if y == z else "depth", (0, -4))
    level = 0 if y == z else -z / 2
    extent(axes, (-y, level), (cover - y, level), "", (0, 0))
    label(axes, "cover", (-y, level), (-4, 0))
    return outline, np.array([(bar.y, bar.z) for bar in bars])


def draw_section(figure: Figure) -> None:
    oblong, round_ = figure.subplots(1, 2, width_ratios=(2.2, 1))
    outline, bars = _draw_cut(oblong, _OBLONG)
    y, z, cover = outline.depth / 2, outline.width / 2, _OBLONG.section.cover
    tie_y, tie_z = y - cover - _TIES.diameter / 2, z - cover - _TIES.diameter / 2
    on_end = bars[(bars[:, 0] > 0.7 * y) & (np.abs(bars[:, 1]) < z / 2)]
    on_side = bars[(bars[:, 1] > 0) & (np.abs(bars[:, 0]) < y / 2)]
    legs, cross_legs = [-tie_z, *on_end[:, 1], tie_z], [-tie_y, *on_side[:, 0], tie_y]
    oblong.hlines(legs, -tie_y, tie_y, SIMULATED, lw=3, zorder=3, label=f"legs = {len(legs)}")
    name = f"cross_legs = {len(cross_legs)}"
    oblong.vlines(cross_legs, -tie_z, tie_z, ORANGE, lw=3, zorder=3, label=name)
    label(oblong, f"per_end_face = {len(on_end)}", on_end[0] + (10, 8), (36, 22))
    for place, text in zip(on_side, ("", f"per_side_face = {len(on_side)}"), strict=True):
        leader = {"arrowstyle": "-", "lw": 0.6, "color": "0.4", "shrinkB": 5}
        oblong.annotate("", place, (0, z + 30), arrowprops=leader)
        label(oblong, text, (0, z + 30), (0, 2))
    extent(oblong, (-y - 110, -z), (-y - 110, z), "width", (-4, 0))
    extent(oblong, (0, -z), (0, cover - z), "side_cover", (5, 0))
    label(oblong, "corner_radius", (8 - y, z - 8), (-8, 18))
    label(oblong, "top (+y) face", (y, -z / 1.3), (5, 0))
    pointer(oblong, (y + 30, -z / 3), (y + 150, -z / 3), "load, y", RED)
    oblong.update_datalim([(-y - 180, -z - 70), (y + 270, z + 70)])
    oblong.set_title(f"A rectangle with count = {len(bars)}", size="medium")
    as_drawing(oblong)

    circle = _OBLONG.replace(
        section=Section(shape="circle", diameter=400, cover=cover),
        bars=Bars(count=8, diameter=25, yield_stress=420),
        ties=Ties(diameter=_TIES.diameter, spacing=100, yield_stress=420),
    )
    round_.set_title(f"A circle with count = {len(_draw_cut(round_, circle)[1])}", size="medium")
    round_.update_datalim([(-300, -280), (210, 280)])
    as_drawing(round_)


def draw_hinge(figure: Figure) -> None:
    result, half = run_quietly(_OBLONG), outline_of(_OBLONG.section).depth / 2
    derived, height = result.derived["column"], _COLUMN.height
    hinge, slip = derived["hinge_length"], derived["slip_length"]
    column, profile = figure.subplots(1, 2, sharey=True, width_ratios=(6, 5))
    column.fill_between([-2 * half, 2 * half], -2 * slip, 0, fc="0.82", ec=INK, lw=0.8)
    column.fill_between([-half, half], 0, height, fc=CONCRETE, ec=INK, lw=0.8)
    column.fill_between([-half, half], 0, hinge, fc=SKY, alpha=0.6)
    outer = max(bar.y for bar in layout_of(_OBLONG).bars)
    column.vlines([-outer, outer], -1.7 * slip, height, INK, lw=1)
    column.vlines([-outer, outer], -slip, 0, ORANGE, lw=4)
    pointer(column, (half, height), (3 * half, height), "load", RED)
    extent(column, (-2.4 * half, 0), (-2.4 * half, height), "shear\nspan $L$", (-4, 0))
    for end, text in ((hinge, "hinge_length, $L_p$"), (-slip, "slip_length, $L_{sp}$")):
        extent(column, (2.3 * half, 0), (2.3 * half, end), text, (6, 0))
    levels, lengths = result["points/coordinates"][:, 2], result["points/length"]
    column.hlines(levels, -half, half, SIMULATED, "--", lw=1.2)
    text = "critical section, at\nfooting_restraint × $h$"
    label(column, text, (half, levels[0]), (22, 42), color=SIMULATED)
    label(column, "the other sections", (half, levels[2]), (4, 0), color=SIMULATED)
    column.set_xlim(-4.4 * half, 7 * half)
    column.set_axis_off()

    curvatures = 1e3 * result["points/strain"][-1, :, 5]
    bottoms = np.cumsum(lengths) - lengths - slip
    profile.barh(bottoms, curvatures, lengths, align="edge", fc=CONCRETE, ec=INK, lw=0.6)
    for end, colour in ((hinge, SKY), (-slip, ORANGE)):
        profile.fill_betweenx([0, end], curvatures[0], fc=colour, alpha=0.6)
    profile.plot(curvatures, levels, "o", color=SIMULATED, label="a section's curvature")
    label(profile, "rotation in the hinge", (curvatures[0] / 2, hinge / 2))
    label(profile, "rotation by slip", (curvatures[0] / 2, -slip / 2))
    label(
        profile,
        "the length that this\nsection stands for",
        (curvatures[1], 1.4 * levels[1]),
        (18, 20),
    )
    drift = result.displacement[-1] / height
    profile.set_title(f"Model output at {100 * drift:.1f} % drift", size="medium")
    profile.tick_params(labelleft=True)
    finish(profile, "Curvature (1/m)", "Height above the footing (mm)")
