"""What a fit needs to know of the thing that it fits."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from femix_py.calibration.measurements import MeasuredCurve
from femix_py.core.arrays import Floats
from femix_py.materials.law import Law
from femix_py.model.column_test import ColumnTest

Values = Mapping[str, float]
REFUSALS = (ValueError, ArithmeticError)
"""How a set of values is refused: `InputError`, or whatever a user's own formulas raise."""


class Subject(Protocol):
    records: Sequence[MeasuredCurve]
    notes: list[str]
    """How the records were read."""
    slope_step: float
    """The relative change of a key over which slopes are taken."""
    usual_starts: int

    def value_of(self, key: str) -> Any:
        """As given, or else as derived; None if it is neither."""

    def build(self, values: Values) -> Law | ColumnTest: ...

    def simulate(self, values: Values) -> list[Floats]:
        """The response at every point of each record. Raises one of `REFUSALS` if there is none."""

    def tables(self, values: Values) -> dict[str, Any]:
        """The tables of a model file that hold these values."""

    def warnings(self, values: Values) -> list[str]: ...
