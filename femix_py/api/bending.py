"""The analysis of a section, as users get it."""

import html
import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from femix_py.api import extended
from femix_py.core.errors import InputError, RangeWarning
from femix_py.io.text import FilePath
from femix_py.materials.law import Law
from femix_py.model.column_test import ColumnTest
from femix_py.model.frame import Model
from femix_py.model.sections import AnySection
from femix_py.results.schema import NOT_CONVERGED
from femix_py.sections.moment_curvature import Bending, analyse_quietly, unconverged_text
from femix_py.sections.section_result import SectionData, write_curves, write_interactions
from femix_py.sections.sources import as_frame, read_sections

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class SectionResult(SectionData):
    """A moment–curvature curve, with moments about the section's axis, y = z = 0."""

    def __repr__(self) -> str:
        return f"<SectionResult '{self.name}': {self.status}, {len(self.moment) - 1} steps>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.summary())}</pre>"

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """Draw the curve with its limit points and idealisation, and return the axes.

        Parameters
        ----------
        axes
            The Matplotlib axes to draw on. With None a new pyplot figure opens.
        """
        from femix_py.plotting.moment_curvature_plots import plot_curve

        return plot_curve(self, axes)

    def plot_interaction(self, axes: "Axes | None" = None) -> "Axes":
        """Draw the N–M diagram, and return the axes.

        Parameters
        ----------
        axes
            The Matplotlib axes to draw on. With None a new pyplot figure opens.
        """
        from femix_py.plotting.moment_curvature_plots import plot_interaction

        return plot_interaction(self, axes)

    def to_csv(self, path: FilePath) -> Path:
        """Write the curve with a named row for each limit point, and return the file's path.

        Parameters
        ----------
        path
            The CSV file to write.
        """
        return write_curves(path, [self])

    def interaction_to_csv(self, path: FilePath) -> Path:
        """Write the N–M diagram, and return the file's path.

        Parameters
        ----------
        path
            The CSV file to write.
        """
        return write_interactions(path, [self])


def analyse_section(
    model: Model | ColumnTest | AnySection | FilePath,
    section: str | None = None,
    *,
    materials: Mapping[str, Law] | None = None,
    axial_load: float | str | None = None,
    angle: float | str | None = None,
    moment_angle: float | str | None = None,
    max_curvature: float | str | None = None,
) -> SectionResult:
    """Bend one section under a constant axial load.

    Quantities may also be text with a unit, such as "185 kN" or "90 deg".

    Parameters
    ----------
    model
        A `ColumnTest`, a `Model`, the path of a model file, or a section such as a
        `RectangleSection` together with `materials`.
    section
        The name of one of a frame's sections, or a column's "wrapped" or "bare" part. With None it
        is a frame's only section, or that at a column's footing.
    materials
        The laws by name, for a section that is given alone.
    axial_load
        The compression, in N. With None it is a column's own, or else zero.
    angle
        Holds the neutral axis, with the compressed side at this angle from local y towards z, in
        rad. With None the axis turns as it must.
    moment_angle
        The angle of the side that the moment compresses, from local y towards z, in rad. With None
        it is 0. Give this or `angle`.
    max_curvature
        Where the curve ends, in 1/mm. With None that is at 1.5 times the ultimate curvature or
        where no moment is left, and at most at 0.2 over the depth.

    Examples
    --------
    A steel plate first yields under fy b h² / 6 = 8 kN m.

    >>> steel = fx.Bilinear(modulus=200_000, yield_stress=400)
    >>> plate = fx.RectangleSection(depth=100, width=12, material="steel")
    >>> bent = fx.analyse_section(plate, materials={"steel": steel})
    >>> round(bent.limits["first yield"].moment / 1e6, 1)
    8.0
    """
    keys = {"axial_load": axial_load, "max_curvature": max_curvature}
    keys |= {"angle": angle, "moment_angle": moment_angle}
    bending = Bending.from_keys(keys, "analyse_section")
    is_whole = isinstance(model, Model | ColumnTest | str | os.PathLike)
    if is_whole == (materials is not None):
        raise InputError(
            "analyse_section: give a model or its file, or else a section such as "
            "RectangleSection together with `materials`"
        )
    if isinstance(model, str | os.PathLike):
        model = read_sections(model)
    elif not isinstance(model, Model | ColumnTest):
        tables = {"materials": materials, "sections": {section or "section": model}}
        model = as_frame(tables, "analyse_section")
    result = analyse_quietly(model, section, bending)
    for warning in result.warnings:
        warnings.warn(warning, RangeWarning, stacklevel=2)
    if result.status == NOT_CONVERGED:
        warnings.warn(unconverged_text(result), RuntimeWarning, stacklevel=2)
    return extended(SectionResult, result)
