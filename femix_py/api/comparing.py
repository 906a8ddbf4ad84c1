"""A run beside a test, as users get it."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from femix_py.api import extended
from femix_py.api.result import Result, load
from femix_py.assessment.comparison import ComparisonData, Test, compare_run
from femix_py.assessment.side_by_side import comparison_tables
from femix_py.core.units import shown_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Comparison(ComparisonData):
    """A run beside a test, at the measured displacements that the run reached.

    If their cycles differ, there is no simulated force at those displacements, and only the peak is
    scored.
    """

    result: Result

    def __repr__(self) -> str:
        return f"<Comparison over {self.share:.0%} of the test: {self.scores}>"

    def _repr_html_(self) -> str:
        from femix_py.report.notebook import comparison_html

        return comparison_html(self)

    def summary(self) -> str:
        """Give the scores, and both backbones and cycles side by side, as tables."""

        tables = (table.as_text() for table in comparison_tables(self))
        return "\n\n".join([shown_text("\n".join(self.notes)), *tables])

    def plot(self, axes: "Axes | None" = None, kind: str = "loops") -> "Axes":
        """Draw the run over the test, and return the axes.

        Parameters
        ----------
        axes
            The Matplotlib axes to draw on. With None a new pyplot figure opens.
        kind
            "loops", "backbone", "energy" or "stiffness".
        """
        from femix_py.plotting.kinds import plot_comparison

        return plot_comparison(self, axes, kind)

    def to_html(self, path: str | os.PathLike[str]) -> Path:
        """Write the run's report with the test in it, and return its path.

        Parameters
        ----------
        path
            The HTML file to write.
        """
        from femix_py.report.page import write_report

        return write_report(self.result, path, self)


def compare(result: Result | str | os.PathLike[str], history: Test) -> Comparison:
    """Score a run against a test.

    The run may have followed the measured displacements, or a protocol with the same cycles. With
    other cycles only the peak is scored, and the other scores are None.

    Parameters
    ----------
    result
        A `Result`, or the path of a stored one.
    history
        A file, what `read_history` gives, or a pair of displacements in mm and forces in N. For an
        axial test, a file, what `read_curve` gives or a pair may hold strain and stress.

    Examples
    --------
    Model output stands in for a test that is a quarter stronger, so the run is 20 % low.

    >>> test = fx.ColumnTest(
    ...     column=fx.Column(height=300),
    ...     section=fx.Section(shape="circle", diameter=150),
    ...     concrete=fx.Concrete(strength=30),
    ...     protocol=fx.Protocol(axial_strains=[0.003], cycles=0),
    ... )
    >>> result = fx.run(test)
    >>> comparison = fx.compare(result, (result.displacement, 1.25 * result.force))
    >>> round(comparison.scores.peak_bias, 3)
    -0.2
    """
    if isinstance(result, str | os.PathLike):
        result = load(result)
    return extended(Comparison, compare_run(result, history))
