"""A study at a glance: each main result against each key that varies."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from femix_py.core.outputs import remove_output
from femix_py.io.key_paths import unit_of
from femix_py.plotting.canvas import SIMULATED, as_text, finish, new_figure, save_figure
from femix_py.studies.cases import WITH_RESULT
from femix_py.studies.study import Study
from femix_py.studies.summary_table import Summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DPI = 150  # for the screen: drawing it for print would delay the end of every study
_MOST_KEYS = 6
_MOST_COLOURS = 8
_LONGEST_TICK = 24
_USUAL = ("peak_force", "peak_moment", "capacity_d", "capacity_r", "energy")
_RATIOS = ("_drift", "capacity_low", "capacity_high")
_UNITS = {"kN": "kN", "kNm": "kN m", "kJ": "kJ", "mm": "mm", "rad": "rad"}
_LARGER_UNITS = {"N": ("kN", 1e3), "N*mm": ("kN m", 1e6), "mm^2": ("mm²", 1)}


def _label(name: str) -> str:
    *words, last = name.split("_")
    if last in _UNITS:
        return f"{' '.join(words).capitalize()} ({_UNITS[last]})"
    return name.replace("_", " ").capitalize() + (" (%)" if name.endswith(_RATIOS) else "")


def _input(study: Study, summary: Summary, key: str) -> tuple[str, NDArray[Any]]:
    """A key's label and values, with forces in kN as the results have them."""
    values = summary[key]
    unit = unit_of(study.grid[key]) if key in study.grid else study.random[key].unit()
    if not unit or values.dtype == object:
        return as_text(key), values
    unit, size = _LARGER_UNITS.get(unit, (unit, 1))
    return f"{as_text(key)} ({unit})", values / size


def _tick(value: object) -> str:
    text = f"{value:,.7g}" if isinstance(value, float) else str(value)
    return as_text(text if len(text) <= _LONGEST_TICK else f"{text[:10]}…{text[-12:]}")


def _draw_panel(
    axes: "Axes",
    x: NDArray[Any],
    y: NDArray[Any],
    groups: NDArray[Any] | None,
    is_bound: NDArray[np.bool_],
    joined: bool,
) -> None:
    from matplotlib import colormaps

    if x.dtype == object:
        places = {value: place for place, value in enumerate(dict.fromkeys(x))}
        axes.set_xticks(range(len(places)), map(_tick, places), rotation=20, ha="right")
        x = np.array([places[value] for value in x])
    elif (x == x.round()).all():
        axes.locator_params("x", integer=True, nbins=6)
    else:
        axes.locator_params("x", nbins=5)
    names = [None] if groups is None else list(dict.fromkeys(groups.astype(str)))
    size = float(np.clip(60 / np.sqrt(len(x)), 1.5, 5.5))
    for number, name in enumerate(names):
        own = np.arange(len(x)) if groups is None else np.flatnonzero(groups.astype(str) == name)
        own = own[np.argsort(x[own], kind="stable")]
        colour = SIMULATED if groups is None else colormaps["viridis"](number / len(names))
        label = None if groups is None else _tick(groups[own[0]])
        if joined:
            axes.plot(x[own], y[own], color=colour, linewidth=1)
        exact, bound = own[~is_bound[own]], own[is_bound[own]]
        axes.plot(x[exact], y[exact], "o", color=colour, ms=size, label=label)
        axes.plot(x[bound], y[bound], "^", color=colour, ms=size + 1, mfc="white")


def draw_study(study: Study, summary: Summary, path: Path) -> Path | None:
    """Returns where the figure is. Draws nothing if no case gave a result."""
    if not summary.counts.keys() & WITH_RESULT:
        remove_output(path)
        return None
    after_keys = summary.columns[summary.columns.index("status") :]
    found = [name for name in after_keys if summary[name].dtype == float]
    results = [name for name in study.plot or () if name in found]
    if missing := [name for name in study.plot or () if name not in found]:
        warnings.warn(
            f"plot: this kind of model gives no number for {', '.join(missing)}", stacklevel=3
        )
    # A reinforced frame has its capacity as a drift too, which then stands for both.
    usual = [name for name in found if name.startswith(_USUAL)]
    results = results or [
        n for n in usual if n != "capacity_displacement_mm" or "capacity_drift" not in usual
    ]
    varied = [*(key for key, values in study.grid.items() if len(values) > 1), *study.random]
    inputs = {key: _input(study, summary, key) for key in (varied or list(study.grid))[:_MOST_KEYS]}
    few = [key for key in inputs if len(study.grid.get(key, ())) in range(2, _MOST_COLOURS + 1)]

    figure = new_figure(max(3.6 * len(inputs), 5.6), 0.6 + 2.4 * len(results))
    panels = figure.subplots(len(results), len(inputs), sharex="col", sharey="row", squeeze=False)
    has_bounds = False
    for row, result in enumerate(results):
        y = summary[result] * (100 if result.endswith(_RATIOS) else 1)
        is_bound = np.zeros(len(y), bool)
        if result.startswith("capacity") or result == "ductility":
            ultimate = next(name for name in found if name.startswith("ultimate"))
            is_bound = np.isnan(summary[ultimate]) & (summary["status"] == "completed")
            if result.endswith(_RATIOS):
                is_bound = np.array([row["capacity_limit"] == "not reached" for row in summary])
            has_bounds |= bool(is_bound.any())
        for column, (key, (label, x)) in enumerate(inputs.items()):
            axes, by = panels[row, column], next((other for other in few if other != key), None)
            joined = not study.random and len(varied) == 1 + bool(by)
            _draw_panel(axes, x, y, inputs[by][1] if by else None, is_bound, joined)
            finish(axes, label, _label(result)).label_outer()
            if legend := axes.get_legend():
                legend.remove()
            if by and not row:
                axes.legend(
                    title=inputs[by][0],
                    loc="lower center",
                    bbox_to_anchor=(0.5, 1),
                    ncols=3,
                    frameon=False,
                    fontsize="small",
                )
    lost = sum(count for status, count in summary.counts.items() if status not in WITH_RESULT)
    notes = [f"Model output, {len(summary)} cases" + (f", {lost} without result" if lost else "")]
    notes += ["△ a lower bound: 20 % loss not reached"] if has_bounds else []
    figure.supxlabel(". ".join(notes), fontsize="small", color="0.35")
    if study.title:
        figure.suptitle(as_text(study.title))
    return save_figure(figure, path, _DPI)
