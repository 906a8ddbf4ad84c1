"""The N–M diagram, from a moment–curvature curve at each of many axial loads."""

import math
from dataclasses import dataclass, replace

import numpy as np

from femix_py.core.arrays import Floats
from femix_py.results.schema import NOT_CONVERGED
from femix_py.sections.limit_points import find_limits
from femix_py.sections.section_driver import LARGEST_STRAIN, SectionDriver

_LOADS, _LOADS_BEYOND_NOMINAL = 24, 8
_COARSENESS = 2.0

Points = dict[str, tuple[float, float]]
"""The compression and the moment, at the nominal limit and at the peak."""


@dataclass(frozen=True)
class InteractionCurve:
    """One curve of the N–M diagram, from pure tension to pure compression."""

    compression: Floats
    """The axial loads in N, positive in compression."""
    moment: Floats
    """The moment about the section's axis under each of them, in N mm."""
    opposite_moment: Floats
    """The same for bending the other way, in N mm."""


@dataclass(frozen=True)
class Interaction:
    """The N–M diagram, with no code's reduction factors and no slenderness."""

    nominal: InteractionCurve
    """The curve of the nominal moments."""
    peak: InteractionCurve
    """The curve of the peak moments."""
    unconverged: tuple[float, ...]
    """The compressions that are left out because no equilibrium was found, in N."""


def axial_capacity(driver: SectionDriver, sign: int) -> Points:
    """With no curvature: in compression for a `sign` of 1, in tension for -1."""
    trace = driver.stretch(-sign * LARGEST_STRAIN)
    limits = find_limits(driver, trace, sign * trace.compression)
    places = {name: limits.get(name, limits["peak"]) for name in ("nominal", "peak")}
    return {name: (at.of(trace.compression), at.of(trace.moment)) for name, at in places.items()}


def _moments(
    driver: SectionDriver, compression: float, unconverged: set[float]
) -> dict[str, float]:
    trace = driver.bend(compression, LARGEST_STRAIN / driver.depth, _COARSENESS)
    if trace is None:
        return {}
    limits = find_limits(driver, trace, trace.moment)
    if trace.status == NOT_CONVERGED and "ultimate" not in limits:
        unconverged.add(compression)
        return {}
    return {name: place.of(trace.moment) for name, place in limits.items()}


def find_interaction(driver: SectionDriver, own_load: float) -> Interaction:
    pulled, squashed = axial_capacity(driver, -1), axial_capacity(driver, 1)
    least, low, high, most = (
        each[0]
        for each in (pulled["peak"], pulled["nominal"], squashed["nominal"], squashed["peak"])
    )
    loads = [0.0, own_load, *np.linspace(low, high, _LOADS + 1)[1:-1].tolist()]
    spacing = max((high - low) / _LOADS, (most - high) / _LOADS_BEYOND_NOMINAL)
    loads += np.arange(high, most - spacing / 2, spacing).tolist()
    loads += np.arange(low, least + spacing / 2, -spacing).tolist()

    unconverged: set[float] = set()
    mirrored = None if driver.is_symmetric else replace(driver, angle=driver.angle + math.pi)
    rows: dict[str, list[tuple[float, float, float]]] = {"nominal": [], "peak": []}
    for load in sorted(set(loads)):
        forwards = _moments(driver, load, unconverged)
        backwards = _moments(mirrored, load, unconverged) if mirrored else forwards
        for name, own in rows.items():
            if (
                pulled[name][0] < load < squashed[name][0]
                and name in forwards
                and name in backwards
            ):
                own.append((load, forwards[name], -backwards[name]))

    def envelope(name: str) -> InteractionCurve:
        first, last = ((*end[name], end[name][1]) for end in (pulled, squashed))
        return InteractionCurve(*np.array([first, *rows[name], last]).T)

    return Interaction(envelope("nominal"), envelope("peak"), tuple(sorted(unconverged)))
