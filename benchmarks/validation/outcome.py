"""What a validation set hands back to be printed, drawn and saved."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from femix_py.core.wording import TextTable


@dataclass(frozen=True)
class Measurement:
    """One line of the CSV file. `measured` is None where no measurement is held."""

    specimen: str
    quantity: str
    measured: float | None
    predicted: float
    group: str = ""


@dataclass(frozen=True)
class Findings:
    comparisons: Sequence[Measurement]
    tables: Sequence[TextTable]
    notes: Sequence[str]
    draw: Callable[[Figure], None]
    """Draws the set's figure on an empty one."""


def errors(comparisons: Iterable[Measurement]) -> tuple[float, float]:
    """Mean absolute error and bias, as ratios of the measured values."""
    ratios = np.array([each.predicted / each.measured - 1 for each in comparisons if each.measured])
    return float(np.abs(ratios).mean()), float(ratios.mean())


def error_table(title: str, groups: dict[str, list[Measurement]]) -> TextTable:
    """Count, mean absolute error and bias of each group."""
    rows = []
    for name, members in groups.items():
        error, bias = errors(members)
        rows.append([name, str(len(members)), f"{100 * error:.1f} %", f"{100 * bias:+.1f} %"])
    return TextTable(title, ["set", "specimens", "mean absolute error", "bias"], rows)


def draw_parity(axes: Axes, comparisons: Sequence[Measurement], label: str) -> None:
    """Predicted against measured values, with a marker for each group."""
    known = [(each.group, each.measured, each.predicted) for each in comparisons if each.measured]
    for index, group in enumerate(dict.fromkeys(row[0] for row in known)):
        measured, predicted = zip(*(row[1:] for row in known if row[0] == group), strict=True)
        axes.plot(measured, predicted, "os^vD"[index % 5], mfc="none", label=group or "specimens")
    top = 1.05 * max(max(row[1:]) for row in known)
    axes.plot([0, top], [0, top], color="0.5", linewidth=0.8)
    axes.set(xlabel=f"Measured {label}", ylabel=f"Predicted {label} (model output)")
    axes.set(xlim=(0, top), ylim=(0, top))
    axes.legend(frameon=False)
