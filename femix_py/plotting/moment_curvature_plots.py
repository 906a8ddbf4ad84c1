"""The moment–curvature curve and the N–M diagram."""

import numpy as np
from matplotlib.axes import Axes

from femix_py.core.units import shown_text
from femix_py.core.wording import force_text
from femix_py.plotting.canvas import SIMULATED, as_text, axes_or_new, finish
from femix_py.results.schema import NOT_CONVERGED
from femix_py.sections.section_result import SectionData

# Limits often coincide, so the last two are drawn as open shapes round the others.
_STYLES = {
    "cracking": ("P", "#555555"),
    "first yield": ("o", "#e69f00"),
    "nominal": ("^", "#56b4e9"),
    "spalling": ("<", "#009e73"),
    "buckling": ("v", "#cc79a7"),
    "core crushing": ("s", "#009e73"),
    "rupture": ("D", "#d55e00"),
    "fracture": ("X", "#d55e00"),
}
_RINGS = {"peak": ("o", 11), "ultimate": ("s", 13)}


def plot_curve(result: SectionData, axes: Axes | None) -> Axes:
    axes = axes_or_new(axes)
    axes.plot(1e3 * result.curvature, result.moment / 1e6, color=SIMULATED, label="model output")
    if bilinear := result.bilinear:
        corners = [(0.0, result.moment[0]), (bilinear.yield_curvature, bilinear.yield_moment)]
        if ultimate := result.limits.get("ultimate"):
            corners.append((ultimate.curvature, ultimate.moment))
        axes.plot(*(np.array(corners) * [1e3, 1e-6]).T, "--", c="0.4", lw=0.9, label="bilinear")
    for name, point in result.limits.items():
        place = 1e3 * point.curvature, point.moment / 1e6
        if name in _RINGS:
            marker, size = _RINGS[name]
            axes.plot(*place, marker, ms=size, mfc="none", mec="black", mew=0.8, label=name)
        else:
            marker, colour = _STYLES[name]
            axes.plot(*place, marker, color=colour, label=name)
    ending = f" ({result.status})" if result.status == NOT_CONVERGED else ""
    load = shown_text(force_text(result.axial_load))
    axes.set_title(as_text(f"{result.name}: axial load {load}{ending}"))
    return finish(axes, "Curvature (1/m)", "Moment (kN m)")


def plot_interaction(result: SectionData, axes: Axes | None) -> Axes:
    diagram = result.interaction
    axes = axes_or_new(axes)
    for name, envelope, style in (("nominal", diagram.nominal, "-"), ("peak", diagram.peak, "--")):
        moment = np.append(envelope.moment, envelope.opposite_moment[::-1])
        compression = np.append(envelope.compression, envelope.compression[::-1])
        axes.plot(moment / 1e6, compression / 1e3, style, color=SIMULATED, label=name)
    axes.axhline(result.axial_load / 1e3, color="#e69f00", linewidth=0.9, label="axial load")
    axes.set_title(as_text(f"{result.name}: N–M diagram"))
    return finish(axes, "Moment (kN m)", "Compression (kN)")
