"""A law, taken through the strains of measured curves."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from femix_py.assessment.loops.measures import work_done
from femix_py.calibration.free_keys import value_in
from femix_py.calibration.measurements import MeasuredCurve
from femix_py.calibration.subject import Values
from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError
from femix_py.core.inputs import spelt_as
from femix_py.io.text import option_hint
from femix_py.materials.concrete.concrete_law import ConcreteLaw
from femix_py.materials.law import Law
from femix_py.materials.strain_path import follow_strains
from femix_py.members.column_laws import with_keys

# Concrete carries no more tension than this share of its strength.
_MOST_TENSION = 0.25
# A law that is this much nearer to a curve's mirror image casts doubt on the curve's signs.
_MIRROR_SUSPECTED = 0.5


def value_in_law(law: Law, key: str, place: str) -> Any:
    value = value_in(law, key, place)
    if type(law).model_fields[key].annotation is float:
        return float(value)  # a default may have been written as a whole number
    if value is None and isinstance(derived := law.derived().get(key), int | float):
        return float(derived)
    return value


class LawSubject:
    slope_step = 1e-3
    usual_starts = 4

    def __init__(
        self, law: Law, records: Sequence[MeasuredCurve], compression_sign: str | None
    ) -> None:
        compression_sign = spelt_as(compression_sign, ("positive", "negative"))
        if compression_sign not in (None, "positive", "negative"):
            raise InputError(
                f"compression_sign must be positive or negative, not {compression_sign!r}"
            )
        self._law = law
        self.notes: list[str] = []
        self.records: Sequence[MeasuredCurve] = [
            self._oriented(r, compression_sign) for r in records
        ]

    def _oriented(self, record: MeasuredCurve, sign: str | None) -> MeasuredCurve:
        """The record with tension positive."""
        if work_done(record.path, record.response)[-1] < 0 and record.path @ record.response < 0:
            raise InputError(
                f"{record.name}: its stress opposes its strain; change the sign of one column"
            )
        if sign is not None:
            return record.mirrored() if sign == "positive" else record
        peak = record.response[np.abs(record.response).argmax()]
        if isinstance(self._law, ConcreteLaw):
            if peak < 0:
                return record
            if peak > _MOST_TENSION * self._law.strength:
                self.notes.append(
                    f"{record.name}: read as positive in compression, since concrete carries no "
                    f"tension of {peak:.3g} MPa."
                )
                return record.mirrored()
        elif not self._mirror_fits_better(record):
            return record
        raise InputError(
            f"{record.name}: may be positive in compression, but laws are positive in tension; "
            f"give {option_hint('compression_sign', 'positive')}, or negative if it is not"
        )

    def _mirror_fits_better(self, record: MeasuredCurve) -> bool:
        kernel = self._law.kernel()
        with suppress(InputError):
            given, mirrored = (
                each.error(follow_strains(kernel, each.path).stress)
                for each in (record, record.mirrored())
            )
            # A law with no tension gives nothing at all, however far off its strength starts.
            is_idle = not follow_strains(kernel, record.path).stress.any()
            return is_idle or mirrored < _MIRROR_SUSPECTED * given
        return False

    def value_of(self, key: str) -> Any:
        return value_in_law(self._law, key, self._name)

    @property
    def _name(self) -> str:
        return getattr(self._law, "name", type(self._law).__name__)

    def build(self, values: Values) -> Law:
        return with_keys(self._law, values, self._name)

    def simulate(self, values: Values) -> list[Floats]:
        kernel, stresses = self.build(values).kernel(), []
        for record in self.records:
            try:
                stresses.append(follow_strains(kernel, record.path).stress)
            except InputError as error:
                raise InputError(f"{record.name}: {error}") from None
        return stresses

    def tables(self, values: Values) -> dict[str, Any]:
        keys = self.build(values).model_dump(mode="json", exclude_unset=True, exclude_none=True)
        return {"materials": {"fitted": keys}}

    def warnings(self, values: Values) -> list[str]:
        return self.build(values).cautions()
