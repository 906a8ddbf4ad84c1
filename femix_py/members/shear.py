"""A member's shear law, from its section. docs/failure.md has the formulas and their sources."""

import math
from dataclasses import replace
from typing import NamedTuple

from femix_py.elements.shear_law import Pair, ShearLaw, squat_factor, zone_depth
from femix_py.materials.concrete.detailing import Detailing
from femix_py.members import fitted
from femix_py.members.jacket import (
    WRAP_STRAIN,
    confined_diameter,
    confined_share,
    hoop_stiffness,
)

_COT_30 = math.sqrt(3)
# ACI 440.2R: what a wrap is counted on for, and the most that reinforcement can add.
_WRAP_SHARE_OF_COUPON, _WRAP_REDUCTION = 0.75, 0.95
_LARGEST_TRUSS_STRESS = 0.66
_CRACKING_TENSION = 3.5  # MPa; in ACI 318-14 it leaves the concrete no share
_STRENGTH_PER_PRESSURE = 3.3  # Lam and Teng (2003)


class _Strengths(NamedTuple):
    concrete: float
    ties: float
    wrap: float
    web: float
    strut: float
    yield_curvature: float


def turned(section: Detailing) -> Detailing:
    """As a force along its width meets it."""
    ties = section.ties
    return replace(
        section,
        depth=section.width,
        width=section.depth,
        core_depth=section.core_width,
        core_width=section.core_depth,
        void_depth=section.void_width,
        void_width=section.void_depth,
        ties=ties
        and replace(
            ties, legs_along_depth=ties.legs_along_width, legs_along_width=ties.legs_along_depth
        ),
    )


def tie_area_per_length(section: Detailing) -> float:
    """Ast / s, of the legs along the load."""
    ties = section.ties
    return ties.legs_along_depth * ties.area / ties.spacing if ties else 0.0


def tie_force_per_length(section: Detailing) -> float:
    return tie_area_per_length(section) * section.ties.yield_stress if section.ties else 0.0


def wrap_force_per_length(section: Detailing, strain: float = WRAP_STRAIN) -> float:
    """Of both sides of the jacket, at this strain or at the most that it can be trusted with."""
    wrap = section.wrap
    if wrap is None:
        return 0.0
    limit = wrap.rupture_strain or _WRAP_SHARE_OF_COUPON * (wrap.frp_ultimate_strain or 0.0)
    return 2 * hoop_stiffness(section) * min(strain, limit)


def _strut_gain(section: Detailing) -> float:
    """√(fcc / fc): the wrap confines the struts whose crushing limits its own share."""
    pressure = confined_share(section) * wrap_force_per_length(section) / confined_diameter(section)
    return math.sqrt(1 + _STRENGTH_PER_PRESSURE * pressure / section.strength)


def yield_curvature(section: Detailing, yield_strain: float) -> float:
    """Priestley, Calvi and Kowalsky (2007)."""
    return (2.1 if section.shape == "rectangle" else 2.25) * yield_strain / section.depth


def _along_depth(
    section: Detailing, span: float, axial_ratio: float, yield_strain: float, wrap_share: float
) -> _Strengths:
    h, is_round = section.depth, section.shape != "rectangle"
    fc, area = section.strength, 0.8 * section.shear_area
    unit = math.sqrt(fc) * area
    effective = fc * min(math.cbrt(30 / fc), 1.0)  # fib Model Code 2010: strong concrete is brittle
    alpha = float(squat_factor(span, h))
    beta = min(0.5 + 20 * section.bar_area / section.gross_area, 1.0)
    crossed = max((h + section.core_depth) / 2 - zone_depth(axial_ratio) * h, 0.0)
    hoop = math.pi / 4 if is_round else 1.0
    ties = hoop * tie_force_per_length(section) * crossed * _COT_30
    wrap = _WRAP_REDUCTION * hoop * wrap_force_per_length(section) * h
    most, shape = _LARGEST_TRUSS_STRESS * unit, 1.0 if is_round else fitted.RECTANGLE_SHEAR
    return _Strengths(
        concrete=shape * alpha * beta * 0.29 * unit,
        ties=min(ties, most) if is_round else shape * ties,
        wrap=wrap_share * min(wrap, most * _strut_gain(section)),
        # Hoops confine a round web, and only the limit on their share stands for its crushing.
        web=fc * section.gross_area if is_round else fitted.WEB_CRUSHING * effective * area,
        strut=shape * h / (2 * span),
        yield_curvature=yield_curvature(section, yield_strain),
    )


def shear_law(
    section: Detailing,
    span: float,
    axial_ratio: float,
    yield_strain: float,
    hinge_length: float,
    slip_length: float,
    wrap_shares: Pair,
    can_fail: bool = True,
) -> ShearLaw:
    """`wrap_shares` are how much of an inclined crack the wrap crosses, along each axis."""
    both = (
        _along_depth(each, span, axial_ratio, yield_strain, share)
        for each, share in zip((section, turned(section)), wrap_shares, strict=True)
    )
    return ShearLaw(
        **dict(zip(_Strengths._fields, zip(*both, strict=True), strict=True)),
        squash_load=section.strength * section.gross_area,
        # The plastic drift (φ − φy)(Lp + Lsp), over the yield drift φy (L/3 + Lsp).
        ductility_per_curvature=(hinge_length + slip_length) / (span / 3 + slip_length),
        span=span,
        cracking=fitted.CRACKING,
        peak_drift=fitted.PEAK_DRIFT,
        softening_drift=fitted.SOFTENING_DRIFT,
        friction=fitted.CRACK_FRICTION,
        wear=fitted.WEAR,
        depth=(section.depth, section.width),
        cracking_tension=_CRACKING_TENSION * section.gross_area,
        can_fail=can_fail,
    )
