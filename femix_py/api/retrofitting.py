"""How many layers a column needs, as users get it."""

import os
from collections.abc import Callable
from dataclasses import astuple, replace
from pathlib import Path
from typing import TYPE_CHECKING

from femix_py.api import extended
from femix_py.api.result import Result
from femix_py.assessment.opening import unvalidated
from femix_py.core.errors import InputError
from femix_py.core.inputs import Spec
from femix_py.core.units import shown_text
from femix_py.io.csv_writer import write_csv
from femix_py.io.model_file import read_model
from femix_py.model.column_test import ColumnTest
from femix_py.retrofitting import advice
from femix_py.retrofitting.layer_search import Request, RetrofitData, search_layers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEADER = (
    *("layers", "capacity_drift", "limit", "cause", "early_rupture_drift", "peak_force_kN"),
    *("en1998_rotation", "aci440_strength_MPa", "aci440_ultimate_strain", "aci440_shear_kN"),
    *("capacity_low", "capacity_high", "capacity_band", "first_failure", "first_failure_drift"),
    *("shear_drift", "splice_drift", "rupture_drift"),
)


class Retrofit(RetrofitData):
    """The layers that a column needs, and what each count gives. All of it is model output."""

    before: Result
    after: Result

    def __repr__(self) -> str:
        return f"<Retrofit: {advice.headline(self)}>"

    def summary(self) -> str:
        """Give the answer, each count of layers, the answer's spread and the reference values."""
        opening = [advice.headline(self), *advice.findings(self)]
        opening.append(f"Not validated: {' '.join(unvalidated(self.after))}")
        tables = (advice.layer_table, advice.spread_table, advice.reference_table)
        closing = [advice.REFERENCE_NOTE, advice.sheet_text(self), advice.protocol_text(self)]
        closing += [f"Not run: {name} ({why})." for name, why in self.not_applicable.items()]
        closing += [f"Warning: {each}" for each in self.warnings]
        parts = ["\n".join(opening), *(each(self).as_text() for each in tables), "\n".join(closing)]
        return f"{self.test.title}\n".lstrip() + shown_text("\n\n".join(parts))

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """Draw the capacity against the layers under each law, and return the axes.

        Parameters
        ----------
        axes
            The Matplotlib axes to draw on. With None a new pyplot figure opens.
        """
        from femix_py.plotting.canvas import axes_or_new
        from femix_py.plotting.retrofit_plots import draw_capacities

        return draw_capacities(self, axes_or_new(axes))

    def to_csv(self, path: str | os.PathLike[str]) -> Path:
        """Write a row for each count of layers from 0, and return the file's path.

        Parameters
        ----------
        path
            The CSV file to write.
        """
        rows = []
        for each in self.trials:
            *reference, shear = astuple(each.reference)
            own = each.capacity
            rows.append(
                [
                    *(each.layers, own.drift, own.limit, own.cause, own.early_rupture),
                    *(each.peak_force / 1e3, *reference, shear and shear / 1e3),
                    *(own.low, own.high, "validated" if own.is_validated else "unvalidated"),
                    *(own.first_failure, own.first_failure_drift),
                    *(own.shear_drift, own.splice_drift, own.rupture_drift),
                ]
            )
        return write_csv(path, _HEADER, rows)

    def to_html(self, path: str | os.PathLike[str]) -> Path:
        """Write a page for a client that needs no other file or network, and return its path.

        Parameters
        ----------
        path
            The HTML file to write.
        """
        from femix_py.report.client_page import write_client_page

        return write_client_page(self, path)


def retrofit(
    model: Spec | str | os.PathLike[str],
    drift: float | str,
    *,
    max_layers: int = 10,
    progress: Callable[[int], None] | None = None,
) -> Retrofit:
    """Find the fewest layers of its wrap with which a column reaches a drift.

    It must keep 80 % of its strength that far, and not fail in shear, at a splice or by rupture.
    The wrap's own `layers` and `height` are set aside, and the protocol is carried on to larger
    drifts. The answer has no safety factor.

    Parameters
    ----------
    model
        A `ColumnTest`, or the path of a column file. Without a wrap a carbon sheet is assumed, with
        a warning.
    drift
        The drift to reach, as a ratio or as text such as "3 %".
    max_layers
        The most layers to try.
    progress
        A function that is called with the number of runs so far.

    Examples
    --------
    As model output, this lightly tied column fails in shear when bare, and one layer is enough.

    >>> test = fx.ColumnTest(
    ...     column=fx.Column(height=900, axial_load="500 kN"),
    ...     section=fx.Section(shape="circle", diameter=400, cover=25),
    ...     concrete=fx.Concrete(strength=25),
    ...     bars=fx.Bars(count=12, diameter=20, yield_stress=420),
    ...     ties=fx.Ties(diameter=6, spacing=300, yield_stress=300),
    ...     wrap=fx.Wrap(layers=0, ply_thickness=0.5, frp_modulus=230_000, rupture_strain=0.01),
    ...     protocol=fx.Protocol(drifts=[0.02], cycles=0),
    ... )
    >>> found = fx.retrofit(test, drift="2 %", max_layers=1)
    >>> found.trials[0].capacity.limit, found.layers
    ('shear', 1)
    """
    request = Request.from_keys({"drift": drift, "max_layers": max_layers}, "retrofit")
    test = read_model(model) if isinstance(model, str | os.PathLike) else model
    if not isinstance(test, ColumnTest):
        raise InputError("is no column test; describe one column with [column] and [section]")
    found = search_layers(test, request, progress)
    before, after = (extended(Result, each) for each in (found.before, found.after))
    return extended(Retrofit, replace(found, before=before, after=after))
