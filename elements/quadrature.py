"""Where a member's elements lie, and where each samples its sections."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from femix_py.core.arrays import Floats
from femix_py.elements.shear_law import ShearLaw

# Two-point Gauss–Radau gives its end point a quarter of the length, and is exact when elastic.
_HINGE_ELEMENT_PER_HINGE = 4.0
# Beyond one half the second point would leave the element.
_LARGEST_HINGE_SHARE = 0.45
LARGEST_OFFSET_SHARE = 0.4
"""Of a hinge's element, before its section. Beyond that the two sections would meet."""
_SHORTEST_REMAINDER = 0.02


@dataclass(frozen=True)
class Rule:
    """Positions from 0 to 1, and weights as shares of the element's length."""

    positions: Floats
    weights: Floats
    shear: ShearLaw | None = None
    """Without one the element is elastic in shear."""
    hinge_point: int = 0

    def mirrored(self) -> "Rule":
        positions, point = 1 - self.positions[::-1], len(self.positions) - 1 - self.hinge_point
        return replace(self, positions=positions, weights=self.weights[::-1], hinge_point=point)


@dataclass(frozen=True)
class HingeSize:
    """The length of member that the end section stands for, and the bars' slip beyond it."""

    length: float
    slip_length: float = 0.0
    offset: float = 0.0
    """Of the section from the member's end."""
    shear: ShearLaw | None = None
    room: float = math.inf
    """The longest that its element may be."""


@cache
def gauss(count: int) -> Rule:
    positions, weights = np.polynomial.legendre.leggauss(count)
    return Rule((positions + 1) / 2, weights / 2)


def hinge_rule(hinge: HingeSize, element_length: float) -> Rule:
    """One section at the start that weighs the whole hinge; the other keeps lines exact."""
    inside = min(hinge.length / element_length, _LARGEST_HINGE_SHARE)
    whole = (hinge.length + hinge.slip_length) / element_length
    first = min(hinge.offset / element_length, LARGEST_OFFSET_SHARE)
    second = (0.5 - inside * first) / (1 - inside)
    return Rule(np.array([first, second]), np.array([whole, 1 - inside]), hinge.shear)


def divide_member(
    length: float, elements: int, gauss_points: int, start: HingeSize | None, end: HingeSize | None
) -> tuple[Floats, list[Rule]]:
    """The distances of the elements' ends along a member, and each element's rule.

    A hinge takes an element of its own, so that it does not change with `elements`, which
    divides what the hinges leave.
    """
    spans = np.array(
        [
            min(_HINGE_ELEMENT_PER_HINGE * max(h.length, h.offset), h.room) if h else 0.0
            for h in (start, end)
        ]
    )
    filled = spans.sum() > (1 - _SHORTEST_REMAINDER) * length
    if filled:
        spans *= length / spans.sum()
    inner = 0 if filled else elements
    stations = list(np.linspace(spans[0], length - spans[1], inner + 1))
    rules = [gauss(gauss_points)] * inner
    if start:
        stations.insert(0, 0.0)
        rules.insert(0, hinge_rule(start, spans[0]))
    if end:
        stations.append(length)
        rules.append(hinge_rule(end, spans[1]).mirrored())
    return np.array(stations), rules
