"""The laws and the confinement field of a column's concrete, as users get them."""

from typing import TYPE_CHECKING

from femix_py.api import extended
from femix_py.confinement.field import FieldData
from femix_py.core.errors import InputError
from femix_py.core.inputs import Spec
from femix_py.members.column_zones import field_of
from femix_py.model.column_test import ColumnTest, layout_of
from femix_py.sections.law_comparison import ComparedLaws, applicable_laws

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class LawComparison(ComparedLaws):
    """The concrete laws of one column, side by side. All of it is model output."""

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the core's curves with a panel for each section, and return the figure.

        Parameters
        ----------
        figure
            An empty Matplotlib figure to draw on. With None a new one is made.
        """
        from femix_py.plotting.envelopes import draw_laws

        return draw_laws(self, figure)


def compare_laws(test: Spec) -> LawComparison:
    """Derive every concrete law that applies to a column's section, wrapped and bare.

    Parameters
    ----------
    test
        A `ColumnTest`. It needs no protocol.

    Examples
    --------
    Under 11 MPa of pressure, the formula of Teng et al. (2009) gives 63.25 MPa.

    >>> test = fx.ColumnTest(
    ...     column=fx.Column(height=300),
    ...     section=fx.Section(shape="circle", diameter=150),
    ...     concrete=fx.Concrete(strength=30),
    ...     wrap=fx.Wrap(layers=2, ply_thickness=0.165, frp_modulus=250_000, rupture_strain=0.01),
    ... )
    >>> strengths = {law.name: law.strength for law in fx.compare_laws(test).laws}
    >>> print(f"{strengths['lam-teng']:.2f}")
    63.25
    """
    if not isinstance(test, ColumnTest):
        raise InputError(
            "is no column test, and laws are derived from a column's ties and wrap; describe it "
            "with [column], [section] and [concrete], or look at one law with `femix material`"
        )
    return extended(LawComparison, applicable_laws(test))


class ConfinementField(FieldData):
    """The confinement of a wrapped section. All of it is model output.

    Axial values and pressures are positive in compression. Fields cover the quarter with y, z > 0,
    from the centroid and with the depth along y. But for `point_stresses`, they hold at the
    ultimate point.
    """

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the axial curve, the jacket's strain and both pressures, and return the figure.

        Parameters
        ----------
        figure
            An empty Matplotlib figure to draw on. With None a new one is made.
        """
        from femix_py.plotting.field_plots import draw_field

        return draw_field(self, figure)


def analyse_confinement(test: Spec, mesh_size: float | None = None) -> ConfinementField:
    """Find how a wrap confines a column's section, under growing axial shortening.

    Parameters
    ----------
    test
        A `ColumnTest` with a fully wrapped circle or rectangle. It needs no protocol.
    mesh_size
        The size of the elements, in mm. With None it is an eighth of the short side. Tight corners
        are meshed finer.

    Examples
    --------
    In a circle the pressure at rupture is 2 Ef t εr / D = 11 MPa everywhere.

    >>> test = fx.ColumnTest(
    ...     column=fx.Column(height=300),
    ...     section=fx.Section(shape="circle", diameter=150),
    ...     concrete=fx.Concrete(strength=30),
    ...     wrap=fx.Wrap(layers=2, ply_thickness=0.165, frp_modulus=250_000, rupture_strain=0.01),
    ... )
    >>> field = fx.analyse_confinement(test)
    >>> field.ended_by, round(field.smaller_pressures.min()), round(field.larger_pressures.max())
    ('jacket rupture', 11, 11)
    """
    if not isinstance(test, ColumnTest):
        raise InputError("is no column test; describe the section with [section] and [wrap]")
    return extended(ConfinementField, field_of(layout_of(test).detailing, mesh_size))
