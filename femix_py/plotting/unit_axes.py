"""Axes in the units that the user chose. What is drawn on them stays in SI."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import AutoLocator, FuncFormatter

from femix_py.core.units import shown_label, shown_text


class _ScaledLocator(AutoLocator):
    def __init__(self, divisor: float) -> None:
        super().__init__()
        self._divisor = divisor

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        ticks = super().tick_values(vmin / self._divisor, vmax / self._divisor)
        return list(self._divisor * np.asarray(ticks))


def _relabel(axis: Axis) -> None:
    """Relabel an axis whose label ends in its unit, and put its ticks at round values of that."""
    label, divisor = shown_label(axis.get_label_text())
    if divisor != 1:
        axis.set_label_text(label)
        axis.set_major_locator(_ScaledLocator(divisor))
        axis.set_major_formatter(
            FuncFormatter(lambda value, _: f"{value / divisor:z.6g}".replace("-", "−"))
        )


def show_units(figure: Figure | SubFigure) -> None:
    """Convert the axes, legends and notes drawn so far. Titles are the user's own words."""
    for axes in figure.axes:
        _relabel(axes.xaxis)
        _relabel(axes.yaxis)
        legend = axes.get_legend()
        for text in (*axes.texts, *(legend.get_texts() if legend else ())):
            text.set_text(shown_text(text.get_text()))
