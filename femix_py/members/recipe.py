"""From a reinforced section's tables to the sections, laws and hinges of one shear span.

A span runs from a fixed end to the point of no moment. A column test has one, and a frame's member
one at each end.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from femix_py.core.errors import InputError
from femix_py.elements.quadrature import LARGEST_OFFSET_SHARE
from femix_py.elements.shear_law import ShearLaw, strength_along, virgin_shear
from femix_py.materials.concrete.detailing import Detailing
from femix_py.materials.law import Law
from femix_py.materials.steel.modulus import STEEL_MODULUS
from femix_py.members.column_laws import Bond
from femix_py.members.cross_section import Bending, cross_section
from femix_py.members.drift_limits import DriftLimits
from femix_py.members.hinge import size_hinge, slip_pinching
from femix_py.members.jacket import covered_share, crack_length, crossed_strips, hinge_zone
from femix_py.members.shear import shear_law, turned
from femix_py.members.splice import splice_keys
from femix_py.model.column_test import Reinforced, layout_of
from femix_py.model.frame import Hinge, ShearHinge
from femix_py.model.reinforcement import Layout
from femix_py.model.sections import AnySection
from femix_py.model.specimen import Bars, depth_and_width
from femix_py.results.reinforced import AxialLimits, RecordedPart

# A stretch shorter than this share of the depth is too short to behave as its own section.
_SHORTEST_STRETCH = 0.1
_SHORTEST_WRAP = 10.0  # mm; less is a height in m


@dataclass(frozen=True)
class Stretch:
    """A length of one section. Distances count from the fixed end."""

    name: str
    start: float
    end: float
    wrapped: bool
    wrap_height: float = 0.0
    """Less than the stretch, if the wrap does not cover the hinge."""


@dataclass(frozen=True)
class SpanPart:
    stretch: Stretch
    section: AnySection
    laws: dict[str, Law]
    hinge: Hinge
    """It lies at the stretch's start, and carries `shear`."""
    shear: ShearLaw
    limits: DriftLimits

    @cached_property
    def axial_limits(self) -> tuple[AxialLimits, AxialLimits]:
        """The limits with the wrap, and without it."""
        wrapped, bare = (
            AxialLimits(each.elwood_moehle_axial(), each.asce_axial())
            for each in (self.limits, replace(self.limits, wrap_share=0.0))
        )
        return wrapped, bare

    def recorded(self, near: float, far: float) -> RecordedPart:
        """Describe it for a result, as lying between these distances along its member."""
        law = self.shear
        return RecordedPart(
            self.stretch.name,
            near,
            far,
            self.stretch.wrapped,
            self.limits.is_spliced,
            *self.axial_limits,
            wrap_share=law.wrap[0] / (law.concrete[0] + law.ties[0] + law.wrap[0]),
            is_compressed=self.limits.compression > 0,
            can_fail_in_shear=law.can_fail,
        )

    def shear_strength(self, compression: float, ductility: float) -> float:
        """Give the strength along the depth, in N."""
        law = virgin_shear(self.shear, (1.0, 1.0), 1.0)[0]
        return float(strength_along(law, 0, compression, ductility, 0.0))


def _end_of_wrapped_part(wrapped: float, hinge: Hinge) -> float:
    """A wrap ends where it is drawn, unless it is too short to hold the hinge's section.

    Such a wrap hardly counts, and as it vanishes its part becomes the bare column's hinge.
    """
    least = max(hinge.offset / LARGEST_OFFSET_SHARE, hinge.length / 2)
    if wrapped >= least:
        return wrapped
    return float(np.interp(wrapped, (0.0, least), (max(hinge.length, 4 * hinge.offset), least)))


def stretches(tables: Reinforced, length: float, hinge: Hinge | None = None) -> list[Stretch]:
    """With a hinge, the first stretch holds its section, however short the wrap is."""
    if not (tables.wrap and tables.wrap.layers):
        return [Stretch("column", 0.0, length, False)]
    wrapped = tables.wrap.height or length
    shortest = _SHORTEST_STRETCH * depth_and_width(tables.section)[0]
    if wrapped < (_SHORTEST_WRAP if hinge else shortest):
        raise InputError(f"wrap.height: {wrapped:g} mm is too short to confine; lengths are in mm")
    wrapped = length if length - wrapped < shortest else wrapped
    end = _end_of_wrapped_part(wrapped, hinge) if hinge else wrapped
    if length - end < shortest:
        return [Stretch("column", 0.0, length, True, wrapped)]
    return [
        Stretch("wrapped part", 0.0, end, True, wrapped),
        Stretch("bare part", end, length, False),
    ]


def _hinge_of(stretch: Stretch, hinge: Hinge) -> Hinge:
    """Each stretch gets one at its start, so that the bare part above a wrap can govern too."""
    return Hinge(length=min(hinge.length, stretch.end - stretch.start)) if stretch.start else hinge


def _bond(bars: Bars, layout: Layout, hinge: Hinge, axial_ratio: float, wrapped: float) -> Bond:
    """`wrapped` is the length of the jacket from the fixed end."""
    lap = bars.splice_length
    covered = min(wrapped / lap, 1.0) * crossed_strips(layout.detailing, lap) if lap else 0.0
    length = hinge.length + hinge.slip_length
    splice = partial(splice_keys, bars, layout, hinge_length=length, wrapped_share=covered)
    return lambda db, fy: {"pinching": slip_pinching(hinge, axial_ratio)} | splice(db, fy)


def _share_cracks(foot: ShearLaw, above: ShearLaw) -> list[ShearLaw]:
    """The span's cracks move to its bare part as the wrap below grows stronger."""
    gain = max(foot.wrap[0] - above.wrap[0], 0.0)
    moved = gain / (gain + above.concrete[0])
    shares = (foot, 1 - moved), (above, moved)
    return [replace(law, peak_drift=share * law.peak_drift) for law, share in shares]


def _crossed(
    section: Detailing, parts: list[Stretch], span: float, spans: int, covered: float
) -> list[float]:
    """For each part, how much of an inclined crack across the section's depth the wrap crosses."""
    wrapped, crack = parts[0].wrap_height, crack_length(section.depth, span)
    # One in the hinge can start above a short wrap, and another takes in the whole bare length.
    near = covered * min(wrapped / crack, 1.0)
    far = max(1 - spans * (span - wrapped) / crack, 0.0)
    shares = [near, far] if len(parts) > 1 else [min(near, far)]
    return [share * crossed_strips(section, crack) for share in shares]


def derive_span(
    tables: Reinforced,
    span: float,
    compression: float,
    bending: Bending,
    spans: int = 1,
    axis: int = 0,
) -> list[SpanPart]:
    """One part, or a wrapped and a bare one. The tables must have bars.

    `compression`, in N, sizes the hinge; the shear strength follows the actual axial force.
    A member with both ends fixed has two `spans`, whose bare parts meet. The hinge is sized for
    bending along the depth, or with an `axis` of 1 along the width.
    """
    bars, layout = tables.bars, layout_of(tables)
    assert bars is not None
    section, compression = layout.detailing, max(compression, 0.0)
    axial_ratio = compression / (section.gross_area * section.strength)
    hinge = size_hinge(tables, span, axial_ratio, axis)
    parts = stretches(tables, span, hinge)
    zone = hinge_zone(hinge, (section.depth, section.width)[axis], span)
    covered = covered_share(parts[0].wrap_height, zone)

    wrapped, axes = parts[0].wrap_height, (section, turned(section))
    by_axis = (_crossed(each, parts, span, spans, covered) for each in axes)
    crossed = list(zip(*by_axis, strict=True))
    yield_strain = bars.yield_stress / (bars.modulus or STEEL_MODULUS)
    can_fail = tables.modelling.shear == "nonlinear"
    shears = [
        shear_law(
            section,
            span,
            axial_ratio,
            yield_strain,
            hinge.length,
            hinge.slip_length,
            pair,
            can_fail,
        )
        for pair in crossed
    ]
    if len(shears) > 1:
        shears = _share_cracks(*shears)
    yield_drift = shears[0].yield_curvature[axis] * (span / 3 + hinge.slip_length)

    found = []
    for stretch, shear in zip(parts, shears, strict=True):
        bond = None if stretch.start else _bond(bars, layout, hinge, axial_ratio, wrapped)
        cut = cross_section(tables, layout, stretch.wrapped, bending, span, bond, covered)
        own = ShearHinge(**dict(_hinge_of(stretch, hinge)), shear=shear)
        is_spliced = bool(bars.splice_length and not stretch.start)
        both = [
            DriftLimits(each, compression, span, yield_drift, is_spliced, share * stretch.wrapped)
            for each, share in zip(axes, crossed[0], strict=True)
        ]
        limits = min(both[: 1 + (bending == "biaxial")], key=DriftLimits.elwood_moehle_axial)
        found.append(SpanPart(stretch, cut.section, cut.laws, own, shear, limits))
    return found
