"""Find where a section cracks, yields and fails.

First yield and the nominal moment follow Priestley, Calvi and Kowalsky (2007), as recalled. Strains
are taken at a material's edge, and between steps, so that neither mesh nor step sets a limit.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from femix_py.core.arrays import Floats
from femix_py.materials.concrete.concrete_law import ConcreteLaw
from femix_py.materials.concrete.jacketed_law import JacketedLaw
from femix_py.results.schema import FAILED
from femix_py.sections.section_driver import SectionDriver, Trace

_NOMINAL_CONCRETE_STRAIN, _NOMINAL_STEEL_STRAIN = 0.004, 0.015
_STRENGTH_LEFT = 0.8
_FAILURES = ("core crushing", "rupture", "fracture")


class Place(NamedTuple):
    row: float
    """Of a trace; between two rows if it has a fraction."""
    cause: str

    def of(self, values: Floats) -> float:
        return float(np.interp(self.row, np.arange(len(values)), values))


def _first(places: Iterable[Place | None]) -> Place | None:
    return min((place for place in places if place), key=lambda place: place.row, default=None)


def _crossing(excess: Floats, cause: str, start: int = 0) -> Place | None:
    """Where `excess` first reaches zero from below."""
    reached = start + np.flatnonzero(excess[start:] >= 0)
    if not reached.size:
        return None
    row = int(reached[0])
    if row == start:
        return Place(row, cause)
    return Place(row - float(excess[row] / (excess[row] - excess[row - 1])), cause)


def _largest(strength: Floats, start: float, end: Place, cause: str) -> Place:
    rows = np.arange(int(np.ceil(start)), int(end.row) + 1)
    if rows.size and strength[rows].max() > end.of(strength) + 1e-6 * abs(end.of(strength)):
        return Place(int(rows[strength[rows].argmax()]), cause)
    return end


class _Criteria:
    def __init__(self, driver: SectionDriver, trace: Trace) -> None:
        self._driver, self._trace = driver, trace
        laws = {name: driver.laws[name] for name in driver.edges}
        self.concretes = {name: law for name, law in laws.items() if isinstance(law, ConcreteLaw)}
        self.steels = {
            name: law for name, law in laws.items() if not law.linear and name not in self.concretes
        }

    def strain(self, material: str, limit: float) -> Place | None:
        """Where a material first reaches a strain, tension positive."""
        strains = self._trace.strains_at(self._driver.extremes[material])
        cause = f"{material} at a strain of {limit:.3g}"
        return _crossing((strains / limit).max(axis=1) - 1, cause)

    def event(self, material: str, cause: str) -> Place | None:
        return _first(
            Place(row, f"{cause} of {material}")
            for row, event in self._trace.events
            if (event.cause, event.material) == (cause, material)
        )

    def steel_strain(self, material: str, limit: float) -> Iterator[Place | None]:
        # In concrete, only bars in tension count.
        yield self.strain(material, limit)
        if not self.concretes:
            yield self.strain(material, -limit)

    def cracking(self) -> Iterator[Place | None]:
        for name, law in self.concretes.items():
            if law.tensile_strength:
                yield self.strain(name, law.tensile_strength / law.initial_modulus)

    def first_yield(self) -> Iterator[Place | None]:
        for name, concrete in self.concretes.items():
            yield self.strain(name, -concrete.plain_peak_strain)
        for name, law in self.steels.items():
            if stress := getattr(law, "yield_stress", None):
                yield from self.steel_strain(
                    name, stress / getattr(law, "modulus", law.initial_modulus)
                )
            else:
                yield self.event(name, "yield")

    def nominal(self) -> Iterator[Place | None]:
        for name in self.concretes:
            yield self.strain(name, -_NOMINAL_CONCRETE_STRAIN)
        for name in self.steels:
            yield from self.steel_strain(name, _NOMINAL_STEEL_STRAIN)

    def _is_cover(self, material: str) -> bool:
        """Whether a concrete that lasts at least as long lies below it."""
        edges, own = self._driver.edges, self.concretes[material]
        return any(
            edges[name][1] < edges[material][1] - 1e-9 * self._driver.depth
            and law.ultimate_strain >= own.ultimate_strain
            for name, law in self.concretes.items()
        )

    def crushing(self, of_cover: bool) -> Iterator[Place | None]:
        for name, law in self.concretes.items():
            if self._is_cover(name) == of_cover:
                # Under a jacket, concrete crushes only after rupture, which the law alone knows.
                yield self.strain(name, -law.crushing_event_strain) or self.event(name, "crushing")

    def rupture(self) -> Iterator[Place | None]:
        for name, law in self.concretes.items():
            if isinstance(law, JacketedLaw) and law.rupture:
                yield self.strain(name, -law.rupture_event_strain)

    def fracture(self) -> Iterator[Place | None]:
        for name, law in self.steels.items():
            yield self.event(name, "fracture")
            if limit := law.derived().get("ultimate_strain"):
                yield self.strain(name, float(limit))


def find_limits(driver: SectionDriver, trace: Trace, strength: Floats) -> dict[str, Place]:
    """The limits that a trace reaches, in order. `strength` is its moment or its axial force."""
    criteria, end = _Criteria(driver, trace), Place(len(strength) - 1, "end of the curve")
    found = {
        "cracking": _first(criteria.cracking()),
        "first yield": _first(criteria.first_yield()),
        "spalling": _first(criteria.crushing(of_cover=True)),
        "buckling": _first(criteria.event(name, "buckling") for name in criteria.steels),
        "rupture": _first(criteria.rupture()),
        "core crushing": _first(criteria.crushing(of_cover=False)),
        "fracture": _first(criteria.fracture()),
    }
    # The dip after cracking is no failure if there are bars to take over.
    yielded = (found["first yield"] or end).row if criteria.steels else 0
    start = int(np.ceil(yielded))
    best = np.maximum.accumulate(np.where(np.arange(len(strength)) >= start, strength, 0.0))
    shortfall = np.where(best > 0, _STRENGTH_LEFT * best - strength, -1.0)
    failures = [Place(place.row, name) for name in _FAILURES if (place := found[name])]
    collapse = Place(end.row, "loss of axial capacity") if trace.status == FAILED else None
    weakened = _crossing(shortfall, f"{1 - _STRENGTH_LEFT:.0%} loss of strength", start)
    ultimate = _first([*failures, weakened, collapse])

    if limit := _first([*criteria.nominal(), ultimate]):
        cause = f"largest before {limit.cause}"
        found["nominal"] = _largest(strength, min(yielded, limit.row), limit, cause)
    found["peak"] = _largest(strength, 0, ultimate or end, "largest moment")
    found["ultimate"] = ultimate
    reached = {name: place for name, place in found.items() if place}
    return dict(sorted(reached.items(), key=lambda item: item[1].row))
