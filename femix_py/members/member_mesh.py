"""Where a member's elements and hinges lie. docs/frames.md gives the rules."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from femix_py.core.errors import InputError
from femix_py.elements.quadrature import HingeSize, Rule, divide_member, gauss
from femix_py.elements.sections.fibre_section import FibreSection
from femix_py.elements.shear_law import ShearLaw
from femix_py.model.frame import Hinge, Member, Model, ShearHinge, geometry_of

# Half the depth (Park and Paulay 1975), or 0.08 of a shear span of half the member if that is more.
_HINGE_PER_DEPTH, _HINGE_PER_LENGTH = 0.5, 0.04
# With sections this close, the largest moment under a uniform load is missed by 1 % at most.
_SPAN_ELEMENTS = 6
_LARGEST_HINGE, _LARGEST_HINGE_UNDER_LOAD = 1 / 8, 1 / 16
# For bowing: an element's length in depths, and the most elements. By geometry, and linearity.
_BOWING = {
    ("p-delta", True): (2.0, 4),
    ("p-delta", False): (5.0, 6),
    ("corotational", True): (1.0, 8),
    ("corotational", False): (3.0, 8),
}
# A load closer than this share of the member to a node gets no node of its own.
_SAME_PLACE = 0.002


@dataclass(frozen=True)
class SpanLoads:
    """What any stage puts across a member. Places count from its first node."""

    points: tuple[float, ...] = ()
    limits: tuple[float, ...] = ()
    """Where line loads start and end."""
    mass_elements: int = 1
    """Into how many elements the mass of those loads needs the member divided."""
    free_tips: tuple[bool, ...] = (False, False)
    """The ends of such a member that join nothing. A hinge's element is too long for the mass."""


@dataclass(frozen=True)
class MemberPart:
    """A length of one section, between the member's rigid zones."""

    start: float
    end: float
    section: FibreSection
    start_hinge: Hinge | None
    end_hinge: Hinge | None
    may_hinge: tuple[bool, bool]
    """Whether an end that has no hinge gets an automatic one."""
    shear: ShearLaw | None = None
    """The law of each element that has no derived hinge."""


@dataclass(frozen=True)
class DerivedPart:
    """The same, of a reinforced member, and with its section's name."""

    start: float
    end: float
    section: str
    start_hinge: Hinge | None
    end_hinge: Hinge | None
    shear: ShearLaw | None = None

    def turned(self, length: float) -> "DerivedPart":
        """As seen from the other end of a member of that length."""
        start, end = length - self.end, length - self.start
        return DerivedPart(start, end, self.section, self.end_hinge, self.start_hinge, self.shear)


class DerivedMember(Member):
    origin: str
    """The name of its reinforced section."""
    parts: tuple[DerivedPart, ...]
    continues: tuple[bool, bool]
    """Whether each end lies within a longer beam or column, rather than at a joint."""


def is_automatic(member: Member) -> bool:
    return member.elements is None and not member.truss


def is_reinforced(member: Member) -> bool:
    """Tell whether its hinges were derived, in a frame or for a column test."""
    return isinstance(member, DerivedMember) or isinstance(member.start_hinge, ShearHinge)


def _size(hinge: Hinge | None) -> HingeSize | None:
    shear = hinge.shear if isinstance(hinge, ShearHinge) else None
    return HingeSize(hinge.length, hinge.slip_length, hinge.offset, shear) if hinge else None


class MemberMesher:
    def __init__(self, model: Model, member: Member, length: float, loads: SpanLoads) -> None:
        self._model, self._member, self._length, self._loads = model, member, length, loads
        self._clear = length - sum(member.rigid_ends)

    def _own_hinge(self, section: FibreSection, room: float) -> HingeSize | None:
        """It is shortened to stay exact while elastic, and to leave sections in a loaded span."""
        if section.linear or not is_automatic(self._member):
            return None
        usual = max(_HINGE_PER_DEPTH * section.extent[0], _HINGE_PER_LENGTH * self._clear)
        most = _LARGEST_HINGE_UNDER_LOAD if self._loads.limits else _LARGEST_HINGE
        return HingeSize(min(usual, most * self._clear, _LARGEST_HINGE * room))

    def _count(self, section: FibreSection, length: float) -> int:
        """Of the equal elements in that length."""
        share = length / self._clear
        count = max(1.0, self._loads.mass_elements * share)
        if self._loads.limits and not section.linear:
            count = max(count, _SPAN_ELEMENTS * share)
        if bowing := _BOWING.get((geometry_of(self._model), section.linear)):
            depth = section.extent[0] if self._model.plane else min(section.extent)
            count = max(count, min(length / (bowing[0] * depth), bowing[1] * share))
        return math.ceil(count - 1e-6) * self._model.mesh_refinement

    def _inside(self, places: tuple[float, ...], start: float, end: float) -> list[float]:
        near, found = _SAME_PLACE * self._length, [start]
        for place in sorted(places):
            if found[-1] + near < place < end - near:
                found.append(place)
        return found[1:]

    def _is_loaded_at(self, place: float) -> bool:
        return any(abs(each - place) <= _SAME_PLACE * self._length for each in self._loads.points)

    def _fill(
        self, section: FibreSection, start: float, end: float
    ) -> Iterator[tuple[float, Rule]]:
        """An automatic mesh between two hinges, with a hinge on each side of a point load."""
        points = self._inside(self._loads.points, start, end)
        for first, last in pairwise([start, *points, end]):
            own = self._own_hinge(section, last - first)
            at_first, at_last = (
                own if self._is_loaded_at(place) else None for place in (first, last)
            )
            yield from self._between(section, first, last, at_first, at_last, is_innermost=True)

    def _between(
        self,
        section: FibreSection,
        start: float,
        end: float,
        start_hinge: HingeSize | None,
        end_hinge: HingeSize | None,
        is_innermost: bool = False,
    ) -> Iterator[tuple[float, Rule]]:
        member, loads = self._member, self._loads
        plain, count = gauss(member.gauss_points), member.elements or 1
        stations, rules = divide_member(
            end - start, count, member.gauss_points, start_hinge, end_hinge
        )
        for (first, last), rule in zip(pairwise(start + stations), rules, strict=True):
            if rule is not plain or (member.truss and not member.elements):
                yield last, rule
            elif is_automatic(member) and not is_innermost:
                yield from self._fill(section, first, last)
            else:
                cuts = self._inside(loads.points + loads.limits, first, last)
                for near, far in pairwise([first, *cuts, last]):
                    count = self._count(section, far - near) if is_automatic(member) else 1
                    yield from ((place, rule) for place in np.linspace(near, far, count + 1)[1:])

    def divide(self, part: MemberPart, key: str) -> list[tuple[float, Rule]]:
        """Each element's far end and rule."""
        length, hinges = part.end - part.start, [_size(part.start_hinge), _size(part.end_hinge)]
        if sum(hinge.length for hinge in hinges if hinge) > length * (1 + 1e-9):
            raise InputError(f"{key}: its hinges are longer than its {length:g} mm; shorten them")
        offsets = sum(hinge.offset for hinge in hinges if hinge and not hinge.shear)
        if 4 * offsets > length * (1 + 1e-9):
            raise InputError(f"{key}: its hinges' offsets exceed a quarter of it; shorten them")
        # What a stated hinge leaves of the member; its element is four times its length.
        left = length - sum(4 * max(hinge.length, hinge.offset) for hinge in hinges if hinge)
        points = self._inside(self._loads.points, part.start, part.end)
        rooms = np.diff([part.start, *points, part.end])[[0, -1]]
        for end, place in enumerate((part.start, part.end)):
            own = hinges[end]
            if own and own.shear:
                # An element has one shear force, so a point load must not lie within it. Under a
                # line load its mean is taken within a depth of a joint, and closer elsewhere.
                room = rooms[end] if points else math.inf
                if self._loads.limits:
                    room = min(room, part.section.extent[0] * (2 if own.slip_length else 1))
                hinges[end] = replace(own, room=room)
            if (
                not own
                and (
                    (part.may_hinge[end] and not self._loads.free_tips[end])
                    or self._is_loaded_at(place)
                )
                and left > 0.05 * length
            ):
                hinges[end] = self._own_hinge(part.section, min(rooms[end], 2 * left))
        pieces = self._between(part.section, part.start, part.end, hinges[0], hinges[1])
        return [(end, replace(rule, shear=rule.shear or part.shear)) for end, rule in pieces]
