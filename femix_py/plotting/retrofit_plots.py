"""Capacity against layers, and the loops before and after a wrap."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from femix_py.assessment.event_places import drift_reached
from femix_py.assessment.run_loops import peak_force
from femix_py.assessment.verdict import lateral_capacity
from femix_py.plotting.canvas import INK, MEASURED, SIMULATED, finish, legend_above
from femix_py.results.run_data import RunData
from femix_py.retrofitting.advice import better, law_title, poorer, wrap_of
from femix_py.retrofitting.layer_search import RetrofitData, law_in_use, usable_drift

_OTHER_STYLES = (("s", "#e69f00"), ("^", "#009e73"), ("v", "#cc79a7"), ("D", "#882255"))
_SHOWN_BEYOND = 1.5
_LIMIT = "#c2410c"


def draw_capacities(found: RetrofitData, axes: Axes) -> Axes:
    layers = [each.layers for each in found.trials]
    drifts = 100 * np.array([usable_drift(each) for each in found.trials])
    name = law_title(law_in_use(wrap_of(found)))
    axes.plot(layers, drifts, "o-", color=SIMULATED, lw=2, label=name, zorder=4)
    low, high = ([100 * reach(each) for each in found.trials] for reach in (poorer, better))
    axes.fill_between(layers, low, high, color=SIMULATED, alpha=0.12, lw=0, label="usual scatter")
    for index, (name, trials) in enumerate(found.other_laws.items()):
        marker, colour = _OTHER_STYLES[index % len(_OTHER_STYLES)]
        points = np.array([(each.layers, 100 * usable_drift(each)) for each in trials])
        line = "-" if len(points) == points[-1, 0] + 1 else ""
        axes.plot(*points.T, marker + line, color=colour, ms=4, lw=0.8, label=law_title(name))
    if rotations := [100 * r for each in found.trials if (r := each.reference.en_rotation)]:
        axes.plot(layers, rotations, ":", color=INK, label="EN 1998-3 (reference)")
    axes.axhline(100 * found.drift, color=_LIMIT, ls="--", lw=1.2, label="target")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.update_datalim([(0, 0)])
    axes.collections[0].sticky_edges.y.append(0.0)
    return legend_above(finish(axes, "Layers", "Drift at the first failure (%)"))


def draw_retrofit_loops(found: RetrofitData, result: RunData, axes: Axes) -> Axes:
    """Before and after share their scales. Beyond the first failure the loops are faint."""
    usable, reached = lateral_capacity(result).first_failure_drift, drift_reached(result)
    furthest = max(found.drift, lateral_capacity(found.after).first_failure_drift, usable)
    drift, force = 100 * result.displacement / found.test.column.height, result.force / 1e3
    held, shown = (
        int(np.searchsorted(reached, each * (1 - 1e-9)))
        for each in (usable, _SHOWN_BEYOND * usable)
    )
    axes.plot(drift[: held + 1], force[: held + 1], color=SIMULATED, lw=0.9, label="up to failure")
    if shown > held:
        beyond = slice(held, shown)
        axes.plot(drift[beyond], force[beyond], color=MEASURED, lw=0.5, label="beyond", zorder=1)
    for sign in (1, -1):
        label = "target" * (sign > 0)
        axes.axvline(sign * 100 * found.drift, ls="--", color=_LIMIT, lw=1.2, label=label)
    peak = max(peak_force(each) for each in (found.before, found.after)) / 1e3
    axes.set(xlim=(-120 * furthest, 120 * furthest), ylim=(-1.15 * peak, 1.15 * peak))
    finish(axes, "Drift (%)", "Lateral force (kN)")
    axes.legend(
        loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, fontsize="small"
    )
    return axes
