"""The result of a run, as users get it."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from femix_py.api import extended
from femix_py.assessment.drift_capacity import Capacity
from femix_py.assessment.earthquake_response import EarthquakeResponse, earthquake_responses
from femix_py.assessment.frames import storeys
from femix_py.assessment.loops.measures import Measures
from femix_py.assessment.run_loops import measures_of
from femix_py.assessment.summary import summarise
from femix_py.assessment.verdict import (
    MemberVerdict,
    Verdict,
    capacity_of,
    member_verdicts,
    verdict_of,
)
from femix_py.assessment.warning_groups import coded_warnings, warning_sentences
from femix_py.core.arrays import Floats
from femix_py.core.run_warning import RunWarning
from femix_py.results import places
from femix_py.results.run_data import RunData, given_input, open_run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from femix_py.model.column_test import ColumnTest
    from femix_py.model.frame import Model


class Result(RunData):
    """The converged steps of a run, as `run` and `load` return them.

    Values are in N, mm and MPa, with tension positive. Arrays have a row for each step, and step 0
    is the unloaded state. `result["points/force"]` gives any array of the result format by its
    name. A stored result of over 32 MB is read from its file as needed.

    Examples
    --------
    The wall holds this cantilever with a force P and a moment P L.

    >>> model = fx.Model(
    ...     materials={"steel": fx.Elastic(modulus=200_000)},
    ...     sections={"plate": fx.RectangleSection(depth=100, width=12, material="steel")},
    ...     nodes={"wall": (0, 0, 0), "tip": (3000, 0, 0)},
    ...     members=[fx.Member(nodes=("wall", "tip"), section="plate")],
    ...     supports={"wall": "fixed"},
    ...     stages=[fx.LoadStage(loads=[fx.NodalLoad(node="tip", fz=-1000)])],
    ... )
    >>> _, _, force, _, moment, _ = fx.run(model).reaction("wall")[-1]
    >>> round(force), round(moment)
    (1000, -3000000)
    """

    def __repr__(self) -> str:
        return f"<Result: {self.status}, {len(self.displacement) - 1} steps>"

    def _repr_html_(self) -> str:
        from femix_py.report.notebook import result_html

        return result_html(self)

    @property
    def model(self) -> "Model | ColumnTest":
        """The `Model` or the `ColumnTest`, rebuilt from what is stored."""
        from femix_py.io.model_file import build_model

        return build_model(given_input(self), str(self.path or "the result"))

    def summary(self) -> str:
        """Say in a few lines what was run, what was chosen and what happened."""

        return summarise(self)

    def measures(self) -> Measures:
        """Measure the backbone, yield point, ductility and cycles of the watched point."""
        return measures_of(self)

    @property
    def warnings(self) -> list[str]:
        """What to beware of, in sentences. There is one entry for each kind."""
        return warning_sentences(self)

    def coded_warnings(self) -> list[RunWarning]:
        """Give the same warnings member by member, each with its code and its values."""
        return list(coded_warnings(self))

    def capacity(self) -> Capacity | None:
        """Give the drift at a 20 % loss of strength or at collapse, with its limit and its band.

        A reinforced frame's is in roof drift, from its base shear. If it does not sway, it is that
        of the first member to reach its own. Other runs give None.
        """
        return capacity_of(self)

    def verdict(self) -> Verdict | None:
        """Say how a column failed, or the first of a frame's reinforced members to do so.

        Axial tests, and frames with no reinforced member, give None.
        """
        return verdict_of(self)

    def member_verdicts(self) -> list[MemberVerdict]:
        """Say how each reinforced member fared. Those that failed come first, in order of time."""
        return list(member_verdicts(self))

    def earthquakes(self) -> list[EarthquakeResponse]:
        """Give the peaks, the residual drift and any collapse of each earthquake that began."""
        return earthquake_responses(self)

    def base_shear(self, direction: str | None = None) -> Floats:
        """Give the horizontal force on the supports at every step, in N.

        Supports at the heads of columns are left out, as are nodes that only a prescribed
        displacement holds.

        Parameters
        ----------
        direction
            "x" or "y". With None it is the watched direction, or else the one that moves most.
        """
        return storeys.base_shear(self, direction)

    def roof_drift(self, direction: str | None = None) -> Floats:
        """Give the roof's mean displacement over its height at every step, as a ratio.

        Parameters
        ----------
        direction
            "x" or "y", as in `base_shear`.
        """
        return storeys.roof_drift(self, direction)

    def storey_drifts(self, direction: str | None = None, *, largest: bool = False) -> Floats:
        """Give the drift ratios, with a row for each step and a column for each storey from the
        lowest.

        Parameters
        ----------
        direction
            "x" or "y", as in `base_shear`.
        largest
            Whether to take each storey's worst column, and not the mean of its columns. The two
            differ if a floor twists or its beams grow.
        """
        return storeys.storey_drifts(self, direction, largest)

    def point_at(self, member: str | int, position: float | str) -> int:
        """Find the integration point nearest to a place, and give its number.

        Parameters
        ----------
        member
            The member's name, its two nodes as in "a-b", or its number from 1.
        position
            "start", "middle", "end", a length from the first node in mm, or a share such as "25 %".
        """
        return places.point_at(self, member, position)

    def plot(
        self,
        axes: "Axes | None" = None,
        kind: str = "loops",
        *,
        step: int | None = None,
        point: int | None = None,
        member: str | int | None = None,
        position: float | str | None = None,
        direction: str | None = None,
    ) -> "Axes":
        """Draw one figure, and return its axes.

        Parameters
        ----------
        axes
            The Matplotlib axes to draw on. With None a new pyplot figure opens.
        kind
            "loops", "backbone", "energy", "stiffness", "curvature" or "section". A biaxial column
            test also has "across" and "plan". A frame has "pushover", "drifts", "deformed" and
            "moments". An earthquake has "history", "shear", "acceleration" and "balance".
        step
            The step to show, of which -1 is the last. With None the figure chooses it.
        point
            The integration point to show, in place of `member` and `position`.
        member
            The member to show, as in `point_at`.
        position
            The place along it, as in `point_at`: a word, a share or a length in mm. With None it is
            the most strained section.
        direction
            The direction of the sway, as in `base_shear`.
        """
        from femix_py.plotting.kinds import plot_result

        place = {"point": point, "member": member, "position": position}
        return plot_result(self, axes, kind, step=step, direction=direction, **place)

    def to_html(self, path: str | os.PathLike[str]) -> Path:
        """Write a report that needs no other file and no network, and return its path.

        Parameters
        ----------
        path
            The HTML file to write.
        """
        from femix_py.report.page import write_report

        return write_report(self, path)

    def to_csv(self, path: str | os.PathLike[str]) -> Path:
        """Write the watched point's history, and return the file's path.

        A frame's table also has its load, base shear and drifts.

        Parameters
        ----------
        path
            The CSV file to write.
        """
        from femix_py.report.history_table import export_history

        return export_history(self, Path(path))


def load(path: str | os.PathLike[str]) -> Result:
    """Open a stored result, finished or partial.

    Parameters
    ----------
    path
        The HDF5 file that `run` or `femix run` wrote.

    Examples
    --------
    A plain cylinder carries 30 MPa × 17 671 mm² = 530 kN.

    >>> test = fx.ColumnTest(
    ...     column=fx.Column(height=300),
    ...     section=fx.Section(shape="circle", diameter=150),
    ...     concrete=fx.Concrete(strength=30),
    ...     protocol=fx.Protocol(axial_strains=[0.003], cycles=0),
    ... )
    >>> _ = fx.run(test, "cylinder.h5")
    >>> stored = fx.load("cylinder.h5")
    >>> stored.model.concrete.strength, round(stored.force.min() / 1e3)
    (30.0, -530)
    """
    return extended(Result, open_run(path))
