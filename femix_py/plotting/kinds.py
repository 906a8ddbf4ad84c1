"""Every figure of a result or a comparison, by the name that users give it."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from femix_py.assessment.axial import axial_scales
from femix_py.assessment.comparison import ComparisonData, is_paired, whole_test
from femix_py.assessment.frames.applied import load_history
from femix_py.assessment.run_loops import measures_of
from femix_py.core.errors import InputError, suggest
from femix_py.plotting import time_plots
from femix_py.plotting.canvas import MEASURED, NothingToDraw, as_text, axes_or_new
from femix_py.plotting.critical import critical_point
from femix_py.plotting.curvature import draw_curvature
from femix_py.plotting.cycles import draw_energy, draw_stiffness
from femix_py.plotting.fibre_stresses import draw_section
from femix_py.plotting.frame_drawings import draw_deformed, draw_moments
from femix_py.plotting.hysteresis import (
    TEST_LABEL,
    Series,
    draw_backbone,
    draw_loops,
    draw_loops_across,
    draw_plan,
)
from femix_py.plotting.storey_plots import draw_drifts, draw_pushover
from femix_py.plotting.unit_axes import show_units
from femix_py.results.places import find_member, point_at, point_members
from femix_py.results.run_data import RunData, check_point
from femix_py.results.schema import COMPLETED
from femix_py.results.solver_steps import every_step

_OF_HISTORY: dict[str, Callable[[RunData, Axes], Axes]] = {
    "loops": draw_loops,
    "across": draw_loops_across,
    "plan": draw_plan,
    "history": time_plots.draw_history,
    "shear": time_plots.draw_shear,
    "acceleration": time_plots.draw_acceleration,
    "balance": time_plots.draw_balance,
}
_OF_MEASURES = {"backbone": draw_backbone, "energy": draw_energy, "stiffness": draw_stiffness}
_OF_PLACE = {"curvature": draw_curvature, "section": draw_section}
_OF_FRAME: dict[str, Callable[..., Axes]] = {
    "pushover": draw_pushover,
    "drifts": draw_drifts,
    "deformed": draw_deformed,
    "moments": draw_moments,
}
# The kinds that take each option.
_OPTIONS = {
    "step": (*_OF_PLACE, "drifts", "deformed", "moments"),
    "point": (*_OF_PLACE,),
    "member": (*_OF_PLACE, "moments"),
    "position": ("section",),
    "direction": ("pushover", "drifts"),
}
COMPARED_KINDS = ("loops", *_OF_MEASURES)


def _checked_axes(axes: Axes | None, kind: str, kinds: Collection[str]) -> Axes:
    if isinstance(axes, str):
        raise InputError(f'the first argument is the axes; write kind="{axes}"')
    if kind not in kinds:
        raise InputError(f"unknown kind of figure '{kind}'; {suggest(str(kind), kinds)}")
    return axes_or_new(axes)


def _titled(axes: Axes, result: RunData) -> Axes:
    ending = "" if result.status == COMPLETED else f" ({result.status})"
    if not axes.get_title():
        axes.set_title(as_text((result.title + ending).strip()), size="medium", wrap=True)
    show_units(axes.figure)
    return axes


def _chosen_point(result: RunData, options: dict[str, Any]) -> int | None:
    """Without a position, the member's most strained section."""
    point, member, position = (options.get(key) for key in ("point", "member", "position"))
    if point is not None:
        if member is not None or position is not None:
            raise InputError("give `member` and `position`, or `point`, not both")
        check_point(result, point)
        return int(point)
    if position is not None:
        if member is None and len(result["members/name"]) > 1:
            raise InputError("`position` is along a member; give `member` too")
        return point_at(result, 1 if member is None else member, position)
    if member is None:
        return None
    own = np.flatnonzero(point_members(result) == find_member(result, member))
    return critical_point(result, own)


def plot_result(result: RunData, axes: Axes | None, kind: str, **options: Any) -> Axes:
    axes = _checked_axes(axes, kind, [*_OF_HISTORY, *_OF_MEASURES, *_OF_PLACE, *_OF_FRAME])
    options = {key: value for key, value in options.items() if value is not None}
    for key in options:
        if kind not in _OPTIONS[key]:
            raise InputError(f"`{key}` is for {', '.join(_OPTIONS[key])}; leave it out")
    if "step" in options:
        step, count = options["step"], len(result.force)
        if not -count <= step < count:
            raise InputError(f"there is no step {step}; they are 0 to {count - 1}")
        options["step"] = step % count
    if kind in _OF_PLACE:
        _OF_PLACE[kind](result, axes, options.get("step"), _chosen_point(result, options))
    elif kind in _OF_FRAME:
        if "member" in options:
            options["member"] = find_member(result, options["member"])
        _OF_FRAME[kind](result, axes, **options)
    elif kind in _OF_MEASURES:
        if load_history(result):
            raise NothingToDraw('no one node carries the load; draw the kind "loops" instead')
        _OF_MEASURES[kind](result, axes, [Series(measures_of(result))])
    else:
        _OF_HISTORY[kind](result if kind == "loops" else every_step(result), axes)
    return _titled(axes, result)


def plot_comparison(comparison: ComparisonData, axes: Axes | None, kind: str) -> Axes:
    axes, result = _checked_axes(axes, kind, COMPARED_KINDS), comparison.result
    if kind == "loops":
        draw_loops(result, axes, whole_test(comparison))
    elif kind != "backbone" and not is_paired(comparison):
        raise NothingToDraw("the run and the test have different cycles")
    else:
        records = Series(comparison.measured, TEST_LABEL, MEASURED), Series(comparison.simulated)
        _OF_MEASURES[kind](result, axes, records)
    return _titled(axes, result)


def draw_overview(comparison: ComparisonData, figure: Figure) -> Figure:
    """The overlay with its scores, and beside it the backbone and the energy per cycle."""
    layout: Any = [["loops", "backbone"], ["loops", "energy"]][: 1 + is_paired(comparison)]
    for kind, axes in figure.subplot_mosaic(layout, width_ratios=(3, 2)).items():
        try:
            plot_comparison(comparison, axes, kind)
        except NothingToDraw:
            axes.remove()
            continue
        if kind != "loops":
            axes.set_title("")
    scores, load = comparison.scores, "stress" if axial_scales(comparison.result) else "force"
    part = "" if comparison.share == 1 else f", over {100 * comparison.share:.3g} % of the test"
    text = f"Peak error {100 * scores.peak_error:.1f} %; the cycles differ, so no other is scored"
    if scores.force_error is not None:
        text = (
            f"Errors{part}: peak {100 * scores.peak_error:.1f} %, {load} "
            f"{100 * scores.force_error:.1f} %, energy {100 * scores.energy_error:.1f} %"
        )
    figure.supxlabel(text, size="medium")
    return figure
