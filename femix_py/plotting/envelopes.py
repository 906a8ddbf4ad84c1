"""The monotonic curves of several concrete laws, overlaid."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from femix_py.materials.concrete.rupture import RUPTURE_RANGE
from femix_py.materials.strain_path import follow_strains
from femix_py.plotting.canvas import as_text, finish, new_figure
from femix_py.sections.law_comparison import ComparedLaw, ComparedLaws, laws_on

_POINTS = 600
# Petroff's (2021) ten, which readers with any colour vision tell apart, and two more.
_PALETTE = (
    *("#3f90da", "#ffa90e", "#bd1f01", "#94a4a2", "#832db6", "#a96b59", "#e76300", "#b9ac70"),
    *("#717581", "#92dadd", "black", "navy"),
)


def _last_strain(laws: Sequence[ComparedLaw]) -> float:
    """Past the ultimate strains, but for any so large that it would squeeze the others."""
    ultimate = [each.ultimate_strain for each in laws]
    return 1.2 * min(max(ultimate), 2.5 * float(np.median(ultimate))) + RUPTURE_RANGE


def _draw_section(axes: Axes, laws: Sequence[ComparedLaw], colours: Mapping[str, str]) -> None:
    last = _last_strain(laws)
    for each in laws:
        strains = np.union1d(np.linspace(0, last, _POINTS), min(each.ultimate_strain, last))
        marked = np.flatnonzero(strains == each.ultimate_strain).tolist()
        axes.plot(
            strains,
            -follow_strains(each.core.kernel(), -strains).stress,
            "-o" if each.name == each.core.name else "--o",
            color=colours[each.core.name],
            linewidth=2.6 if each.in_use else 1.2,
            markevery=marked,
            markersize=5,
            label=as_text(each.label),
        )
    axes.set_xlim(0, last)
    axes.locator_params(axis="x", nbins=6)
    finish(axes, "Compressive strain", "Compressive stress (MPa)")
    axes.legend(
        loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2, frameon=False, fontsize="small"
    )


def draw_laws(found: ComparedLaws, figure: Figure | None) -> Figure:
    title = found.title
    sections = {section: laws_on(found, section) for section in found.not_applicable}
    if figure is None:
        figure = new_figure(1 + 5 * len(sections), 5.8)
    names = dict.fromkeys(each.core.name for laws in sections.values() for each in laws)
    colours = {name: _PALETTE[index % len(_PALETTE)] for index, name in enumerate(names)}
    (panels,) = figure.subplots(1, len(sections), sharey=True, squeeze=False)
    for axes, (section, laws) in zip(panels, sections.items(), strict=True):
        _draw_section(axes, laws, colours)
        axes.set_title(f"Core of the {section} section")
    panels[0].set_ylim(bottom=0)
    note = "Model output; a dot marks the ultimate strain"
    figure.suptitle(f"{as_text(title)}\n{note}" if title else note, fontsize="medium")
    return figure
