"""What the analysis of a wrapped section needs from its detailing, with defaults filled in."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError
from femix_py.materials.concrete.detailing import Detailing, NotApplicable, WrapDetails
from femix_py.materials.concrete.tie_confinement import tie_confinement, usual_peak_strain
from femix_py.materials.laws.lam_teng import HOOP_SHARE_OF_COUPON
from femix_py.materials.steel.modulus import STEEL_MODULUS


@dataclass(frozen=True)
class SectionProperties:
    """In N, mm and MPa."""

    depth: float
    width: float
    corner_radius: float
    strength: float
    peak_strain: float
    modulus: float
    jacket_stiffness: float
    """Modulus times thickness."""
    rupture_strain: float
    bar_ratio: float
    bar_yield_stress: float
    tie_pressures: tuple[float, float]
    """Along y and z, of yielding ties smeared over the gross section."""
    tie_yield_strain: float

    @classmethod
    def of(cls, detailing: Detailing) -> Self:
        wrap = _checked_wrap(detailing)
        strength = detailing.strength
        peak_strain = detailing.peak_strain or usual_peak_strain(strength)
        modulus = detailing.modulus or max(
            4730 * math.sqrt(strength), 1.15 * strength / peak_strain
        )
        if modulus * peak_strain <= 1.01 * strength:
            raise InputError(
                f"the concrete's modulus, {modulus:g} MPa, must exceed strength/peak_strain, "
                f"{strength / peak_strain:g} MPa, by 1 %; raise the modulus or peak_strain"
            )
        tie_pressures, tie_yield_strain = _smeared_ties(detailing)
        circle = detailing.shape == "circle"
        return cls(
            depth=detailing.depth,
            width=detailing.depth if circle else detailing.width,
            corner_radius=detailing.depth / 2 if circle else detailing.corner_radius,
            strength=strength,
            peak_strain=peak_strain,
            modulus=modulus,
            jacket_stiffness=wrap.frp_modulus * wrap.thickness,
            rupture_strain=_rupture_strain(wrap),
            bar_ratio=detailing.bar_area / detailing.gross_area,
            bar_yield_stress=detailing.bar_yield_stress,
            tie_pressures=tie_pressures,
            tie_yield_strain=tie_yield_strain,
        )

    def with_bars(self, strain: Floats, concrete_stress: Floats) -> Floats:
        """The mean stress over the gross area, with elastic–plastic bars smeared in (Eq. 5)."""
        steel_stress = np.minimum(STEEL_MODULUS * strain, self.bar_yield_stress)
        return (1 - self.bar_ratio) * concrete_stress + self.bar_ratio * steel_stress


def _checked_wrap(detailing: Detailing) -> WrapDetails:
    wrap = detailing.wrap
    if wrap is None or wrap.thickness <= 0:
        raise NotApplicable("the section has no wrap, so there is no jacket to analyse")
    if detailing.shape == "octagon":
        raise NotApplicable("the confinement field covers circles and rectangles, not octagons")
    if detailing.void_depth:
        raise NotApplicable("the confinement field covers solid sections, not hollow ones")
    if wrap.coverage < 1:
        raise NotApplicable("the confinement field needs a full wrap: strips vary with height")
    largest = min(detailing.depth, detailing.width) / 2
    if detailing.shape == "rectangle" and not 0 <= detailing.corner_radius <= largest:
        raise InputError(
            f"corner_radius {detailing.corner_radius:g} mm is outside 0 to {largest:g} mm, "
            "which is half the short side"
        )
    return wrap


def _rupture_strain(wrap: WrapDetails) -> float:
    if wrap.rupture_strain:
        return wrap.rupture_strain
    if not wrap.frp_ultimate_strain:
        raise InputError("the wrap needs a rupture_strain or a frp_ultimate_strain; add one")
    return HOOP_SHARE_OF_COUPON * wrap.frp_ultimate_strain


def _smeared_ties(detailing: Detailing) -> tuple[tuple[float, float], float]:
    """Their effective pressures, spread from the core over the section, and their yield strain."""
    if detailing.ties is None:
        return (0.0, 0.0), math.inf
    if detailing.core_area <= detailing.bar_area:
        raise NotApplicable("the ties enclose no concrete; check the cover and the bars")
    ties = tie_confinement(detailing, detailing.ties)
    share = detailing.core_area / detailing.gross_area
    along_y, along_z = ties.pressures
    return (share * along_y, share * along_z), ties.tie_stress / STEEL_MODULUS
