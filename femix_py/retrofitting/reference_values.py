"""What EN 1998-3 and ACI 440.2R give for a wrapped column. These are no code check."""

import math
from dataclasses import dataclass

from femix_py.materials.concrete.detailing import Detailing, WrapDetails
from femix_py.members.jacket import WIDEST_GAP, confined_share
from femix_py.model.reinforcement import Layout

_EN_LARGEST_STRAIN = 0.015
_ACI_LEAST_PRESSURE, _ACI_LONGEST_SIDE, _ACI_LEAST_RADIUS, _ACI_ASPECT = 0.08, 900.0, 13.0, 2.0


@dataclass(frozen=True)
class ReferenceValues:
    """What two standards' formulas give, or None where they do not apply. It is no code check."""

    en_rotation: float | None
    """The mean chord rotation θum of EN 1998-3 at a failure in flexure, in rad."""
    aci_confined_strength: float | None
    """The confined strength of ACI 440.2R, in MPa."""
    aci_ultimate_strain: float | None
    """Its ultimate axial strain, as a ratio."""
    aci_wrap_shear: float | None
    """The shear ψf Vf that ACI 440.2R gives the wrap, in N."""


def _coupon_strain(wrap: WrapDetails) -> float:
    """A stated hoop strain stands for ACI's εfe."""
    return wrap.frp_ultimate_strain or (wrap.rupture_strain or 0.0) / 0.55


def _tie_confinement(section: Detailing) -> float:
    """α ρsx fyw / fc"""
    ties, b0, h0 = section.ties, section.core_width, section.core_depth
    if ties is None:
        return 0.0
    db = 2 * math.sqrt(section.bar_area / section.bar_count / math.pi)
    in_plan = 1 - sum((gap + db) ** 2 for gap in ties.clear_gaps) / (6 * b0 * h0)
    parts = 1 - ties.spacing / (2 * b0), 1 - ties.spacing / (2 * h0), in_plan
    rho = ties.legs_along_depth * ties.area / (section.width * ties.spacing)
    return math.prod(max(each, 0.0) for each in parts) * rho * ties.yield_stress / section.strength


def _wrap_confinement(section: Detailing) -> float:
    """αf ρf ffe / fc, held at its maximum."""
    if (wrap := section.wrap) is None:
        return 0.0
    fuf = wrap.frp_modulus * min(_coupon_strain(wrap), _EN_LARGEST_STRAIN)
    x = min(2 * wrap.thickness * wrap.coverage / section.width * fuf / section.strength, 1 / 1.4)
    return confined_share(section) * x * (1 - 0.7 * x)


def en_rotation(layout: Layout, span: float, compression: float) -> float | None:
    section = layout.detailing
    if section.shape != "rectangle" or section.void_depth:
        return None
    b, h, fc, fy = section.width, section.depth, section.strength, section.bar_yield_stress
    edge = max(bar.y for bar in layout.bars)
    compressed = sum(bar.area for bar in layout.bars if bar.y > edge - bar.diameter)
    omega, omega_prime = (
        max(area * fy / (b * (h / 2 + edge) * fc), 0.01)
        for area in (section.bar_area - compressed, compressed)
    )
    bare = 0.016 * 0.3 ** (compression / (b * h * fc)) * (omega_prime / omega * fc) ** 0.225
    gain = 25 ** (_tie_confinement(section) + _wrap_confinement(section))
    return float(bare * min(span / h, 9) ** 0.35 * gain)


def aci_confinement(section: Detailing) -> tuple[float, float] | None:
    """The confined strength and the ultimate strain."""
    wrap, (b, h) = section.wrap, sorted((section.width, section.depth))
    if wrap is None or wrap.coverage < 1 or section.shape == "octagon" or section.void_depth:
        return None
    diameter, kappa_a, kappa_b = h, 1.0, 1.0
    if section.shape == "rectangle":
        r, rho = section.corner_radius, section.bar_area / section.gross_area
        if h > min(_ACI_ASPECT * b, _ACI_LONGEST_SIDE) or r < _ACI_LEAST_RADIUS:
            return None
        arches = (b / h * (h - 2 * r) ** 2 + h / b * (b - 2 * r) ** 2) / (3 * section.gross_area)
        share = (1 - arches - rho) / (1 - rho)
        diameter, kappa_a, kappa_b = math.hypot(b, h), share * (b / h) ** 2, share * (h / b) ** 0.5
    strain = 0.55 * _coupon_strain(wrap)
    fl, fc = 2 * wrap.frp_modulus * wrap.thickness * strain / diameter, section.strength
    if fl < _ACI_LEAST_PRESSURE * fc:
        return None
    ultimate = 0.002 * (1.5 + 12 * kappa_b * fl / fc * (strain / 0.002) ** 0.45)
    # Where the strain is cut at 0.01, so is the straight line that leads to the strength.
    return fc + 0.95 * 3.3 * kappa_a * fl * min(0.01 / ultimate, 1.0), min(ultimate, 0.01)


def aci_wrap_shear(section: Detailing) -> float | None:
    """With dfv the whole depth, and Vs + Vf at most 0.66 √fc b d; strips at most d/4 apart."""
    wrap, ties, d = section.wrap, section.ties, 0.8 * section.depth
    if wrap is None or wrap.strip_gap > WIDEST_GAP * section.depth:
        return None
    sides = 2 if section.shape == "rectangle" else math.pi / 2
    stress = wrap.frp_modulus * min(0.004, 0.75 * _coupon_strain(wrap))
    vf = sides * wrap.thickness * wrap.coverage * stress * section.depth
    vs = ties.legs_along_depth * ties.area * ties.yield_stress * d / ties.spacing if ties else 0.0
    most = 0.66 * math.sqrt(section.strength) * section.web_width * d
    return 0.95 * min(vf, max(most - vs, 0.0))


def reference_values(layout: Layout, span: float, compression: float) -> ReferenceValues:
    strength, strain = aci_confinement(layout.detailing) or (None, None)
    rotation = en_rotation(layout, span, max(compression, 0.0))
    return ReferenceValues(rotation, strength, strain, aci_wrap_shear(layout.detailing))
