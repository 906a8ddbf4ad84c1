"""A column, taken through the displacements of measured loops."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from femix_py.analysis.running import prepare, run_quietly
from femix_py.assessment.axial_records import is_axial_column, is_monotonic
from femix_py.assessment.comparison import ComparisonData, compare_run
from femix_py.assessment.loops.turning_points import excursion_ends
from femix_py.assessment.warning_groups import warning_sentences
from femix_py.calibration.free_keys import value_in
from femix_py.calibration.law_subject import value_in_law
from femix_py.calibration.measurements import MeasuredCurve
from femix_py.calibration.subject import Values
from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError, suggest
from femix_py.io.key_paths import with_value
from femix_py.materials.concrete.concrete_law import ConcreteLaw
from femix_py.materials.law import Law
from femix_py.model.column_test import ColumnTest
from femix_py.model.frame import Output, fibre_sections
from femix_py.model.protocol import Protocol, is_axial, lateral_path
from femix_py.results.schema import COMPLETED

_TABLES = ("column", "section", "concrete", "bars", "ties", "wrap", "modelling")
# A longer record is followed by its turning points, so that a logger's rate sets no run time.
_MOST_POINTS_FOLLOWED = 3_000
_RUPTURED = 0.9  # of the force that the model had reached


def _says_more_than_a_record(test: ColumnTest) -> bool:
    """Whether the protocol holds loads or a second direction, which a record lacks."""
    protocol = test.protocol
    return protocol is not None and bool(
        is_axial(protocol)
        or protocol.axial_loads
        or lateral_path(protocol, test.column.height)[:, 1].any()
    )


def _is_governed(table: str, name: str, law: Law) -> bool:
    """Whether a table of the model file sets the keys of the column's material of that name."""
    if table.startswith("bars"):
        return name.endswith("bars")
    if table.startswith("wrap"):
        return isinstance(law, ConcreteLaw) and name not in ("core", "cover")
    if table == "concrete":
        return isinstance(law, ConcreteLaw)
    return table == f"concrete.{name}_keys"


class ColumnSubject:
    # Wide enough to step over the ripples that single fibres put into the loops.
    slope_step = 1e-2
    usual_starts = 1

    def __init__(self, test: ColumnTest, records: Sequence[MeasuredCurve]) -> None:
        self._test, self.records = test, records
        self.notes: list[str] = []
        self._keys = test.model_dump(exclude_unset=True, exclude_none=True, exclude={"protocol"})
        self._protocols = [self._protocol_for(record) for record in records]
        self._prepared = prepare(self._driven(test, 0))

    def _protocol_for(self, record: MeasuredCurve) -> Protocol | None:
        own = self._test.protocol
        if is_axial_column(self._test) and is_monotonic(record.path):
            strain = np.abs(record.path).max() / self._test.column.height
            return Protocol(axial_strains=(strain,), cycles=0, step=own.step if own else None)
        if _says_more_than_a_record(self._test):
            return own
        path = record.path
        if path.size > _MOST_POINTS_FOLLOWED:
            path = path[excursion_ends(path)]
        protocol = Protocol(displacements=path.tolist(), step=own.step if own else None)
        try:
            self._test.replace(protocol=protocol)
        except InputError as error:
            raise InputError(f"{record.name}: cannot be followed: {error}") from None
        return protocol

    def _driven(self, test: ColumnTest, index: int) -> ColumnTest:
        return test.replace(protocol=self._protocols[index], output=Output(fibre_steps="none"))

    def value_of(self, key: str) -> Any:
        table, *inner = key.split(".")
        if table not in _TABLES or not inner:
            known = [
                f"{name}.{field}"
                for name in _TABLES
                if (part := getattr(self._test, name))
                for field in type(part).model_fields
            ]
            raise InputError(f"{key}: is no key of the column; {suggest(key, known)}")
        if getattr(self._test, table) is None:
            raise InputError(f"{key}: the column has no [{table}]; add it")
        value = value_in(getattr(self._test, table), inner[0], key)
        if len(inner) == 1:
            return self._derived(table, inner[0]) if value is None else value
        if len(inner) > 2 or not isinstance(value, dict):
            raise InputError(f"{key}: is no key of the column; end it at {table}.{inner[0]}")
        laws = self._laws(f"{table}.{inner[0]}")
        if not laws:
            raise InputError(f"{key}: no part of this column takes {table}.{inner[0]}")
        found = (value_in_law(law, inner[1], key) for law in laws)
        return next((each for each in found if each is not None), None)

    def _laws(self, table: str) -> list[Law]:
        materials = self._prepared.frame.materials
        return [law for name, law in materials.items() if _is_governed(table, name, law)]

    def _derived(self, table: str, key: str) -> Any:
        if table != "modelling":
            laws = [law for law in self._laws(table) if key in type(law).model_fields]
            return value_in_law(laws[0], key, key) if laws else None
        if key == "shear_stiffness":
            return next(iter(fibre_sections(self._prepared.frame).values())).shear_stiffness
        return self._prepared.derived["column"].get(key)

    def build(self, values: Values) -> ColumnTest:
        keys = self._keys | {"protocol": self._test.protocol}
        for key, value in values.items():
            keys = with_value(keys, key, value)
        return ColumnTest.from_keys(keys, "the column")

    def _compare(self, values: Values) -> list[ComparisonData]:
        test, comparisons = self.build(values), []
        for index, record in enumerate(self.records):
            try:
                result = run_quietly(self._driven(test, index))
                # Scoring only the part that was reached would reward an early collapse.
                if result.status != COMPLETED:
                    raise InputError(
                        f"the column stops before the record ends. {result.message} If the "
                        "specimen collapsed too, cut the record before that point"
                    )
                comparison = compare_run(result, (record.path, record.response), must_pair=True)
                if comparison.displacement.size < record.path.size:
                    raise InputError("goes on after the model's protocol ends; cut it there")
            except InputError as error:
                raise InputError(f"{record.name}: {error}") from None
            comparisons.append(comparison)
        return comparisons

    def simulate(self, values: Values) -> list[Floats]:
        # A comparison may turn the record's signs; the forces go back into the record's own.
        return [
            each.simulated_force * (1.0 if each.measured_force @ record.response > 0 else -1.0)
            for each, record in zip(self._compare(values), self.records, strict=True)
        ]

    def tables(self, values: Values) -> dict[str, Any]:
        changed = {key.partition(".")[0] for key in values}
        return self.build(values).model_dump(
            mode="json", include=changed, exclude_unset=True, exclude_none=True
        )

    def warnings(self, values: Values) -> list[str]:
        found = []
        for each, record in zip(self._compare(values), self.records, strict=True):
            found += [
                *warning_sentences(each.result),
                *(f"{record.name}: {n}" for n in each.notes[1:]),
            ]
        return list(dict.fromkeys([*found, *self._about_rupture(values)]))

    def _about_rupture(self, values: Values) -> Iterator[str]:
        """The search would bend any other key to put off a rupture that comes too soon."""
        if not is_axial_column(self._test) or any(key.startswith("wrap.") for key in values):
            return
        with suppress(InputError):
            for each, record in zip(self._compare({}), self.records, strict=True):
                simulated, measured = np.abs(each.simulated_force), np.abs(each.measured_force)
                top = measured.argmax()
                has_ruptured = any(event.cause == "rupture" for event in each.result.events)
                if has_ruptured and simulated[top] < _RUPTURED * simulated[: top + 1].max():
                    yield (
                        f"{record.name}: the wrap as given ruptures before the measured peak, "
                        "which distorts the fit of other keys; fit the wrap's strain too."
                    )
