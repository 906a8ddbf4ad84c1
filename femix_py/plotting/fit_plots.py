"""Measured curves, and the model's output before and after a calibration."""

import math

from matplotlib.figure import Figure

from femix_py.assessment.axial_records import is_axial_column, scales_of
from femix_py.calibration.fitting import FitOutcome
from femix_py.model.column_test import ColumnTest
from femix_py.plotting.canvas import MEASURED, SIMULATED, as_text, finish, legend_above, new_figure
from femix_py.plotting.hysteresis import AXIAL_LABELS

_BEFORE_COLOUR = "#e69f00"
_PANELS_ACROSS = 3


def draw_fit(fit: FitOutcome, figure: Figure | None) -> Figure:
    across = min(len(fit.records), _PANELS_ACROSS)
    down = math.ceil(len(fit.records) / across)
    figure = figure or new_figure(max(5.6 * across, 6.4), 4.4 * down)
    labels, units = ("Strain (%)", "Stress (MPa)"), (0.01, 1.0)
    if isinstance(fit.fitted, ColumnTest):
        labels, units = ("Displacement (mm)", "Force (kN)"), (1.0, 1e3)
    if isinstance(fit.fitted, ColumnTest) and is_axial_column(fit.fitted):
        scales = scales_of(fit.fitted)
        labels, sizes = AXIAL_LABELS, (abs(scales.displacement) / 100, abs(scales.force))
    for index, record in enumerate(fit.records):
        if labels is AXIAL_LABELS:
            units = (
                math.copysign(sizes[0], record.path.sum()),
                math.copysign(sizes[1], record.response.sum()),
            )
        axes, path = figure.add_subplot(down, across, index + 1), record.path / units[0]
        axes.plot(path, record.response / units[1], color=MEASURED, lw=1.8, label="test")
        for name, simulated, style, colour in (
            ("given model", fit.before, "--", _BEFORE_COLOUR),
            ("fitted model", fit.after, "-", SIMULATED),
        ):
            if simulated is not None:
                label = f"{name}, {100 * record.error(simulated[index]):.1f} %"
                axes.plot(path, simulated[index] / units[1], style, c=colour, lw=1, label=label)
        axes.set_title(as_text(record.name), fontsize="medium")
        if path.max() < -0.2 * path.min():
            # A compression test reads as its users know it; the signs stay.
            axes.xaxis.set_inverted(True)
            axes.yaxis.set_inverted(True)
            finish(axes, *labels)
        else:
            legend_above(finish(axes, *labels))
    return figure
