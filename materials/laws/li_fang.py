"""Circles in hoops, spirals and CFRP after Li and Fang (2004)."""

import math
from typing import Any

from pydantic import Field

from femix_py.core.quantities import Area, Ratio
from femix_py.materials.concrete.detailing import Detailing
from femix_py.materials.concrete.envelope import FAR_STRAIN, Envelope, line
from femix_py.materials.concrete.sheet_and_ties import SheetAndTiesLaw
from femix_py.materials.concrete.tie_confinement import arching
from femix_py.materials.concrete.tied import Point
from femix_py.materials.laws.hoshikuma import deterioration_rate

_MPA_PER_KGF_CM2 = 0.0980665
# Tables 6 to 8 follow from kc εcf = 0.95 × 0.012, for a sheet whose coupons reach 0.018.
_SHAPE_FACTOR, _HOOP_SHARE_OF_COUPON = 0.95, 2 / 3
_STEEPEST_FRICTION = 45.0
_TESTED_TIE_RATIO = 0.011
_SOFT_START = 0.75  # of the usual modulus
_HOOPS = {"core_diameter": 260, "tie_diameter": 9.5, "tie_spacing": 100, "tie_yield_stress": 275}


class LiFang(SheetAndTiesLaw):
    """Concrete of a circular section in hoops or a spiral, in CFRP, or in both.

    A parabola rises to fcc = fco + (fl1 + fl2) tan²(45° + φ/2), where the sheet ruptures. The paper
    ends there; the fall is that of Hoshikuma et al. (1997). By default the jacket ruptures at 2/3
    of the coupon's strain. The formulas have no place for `modulus`, and the parabola starts too
    soft for a member.

    Examples
    --------
    The paper's sheet presses with fl2 = 3.85 MPa, and φ is 40.9°.

    >>> sheet = dict(ply_thickness=0.11, frp_modulus=230_535, frp_ultimate_strain=0.018)
    >>> law = fx.LiFang(strength=16.68, diameter=300, layers=2, **sheet)
    >>> print(round(law.derived()["confined_strength"], 1))
    35.1
    """

    name = "li-fang"
    source = "Li and Fang (2004)"
    valid_range = (
        "Circles, up to the peak; tested on one concrete of 16.7 MPa, with CFRP ratios of 0.0015 "
        "and 0.0029."
    )
    examples = (
        {
            "strength": 16.68,
            "diameter": 300,
            "layers": 2,
            "ply_thickness": 0.11,
            "frp_modulus": 230_535,
            "frp_ultimate_strain": 0.018,
            **_HOOPS,
        },
        {"strength": 25, **_HOOPS, "spiral": True},
    )
    core_shapes = ("circle",)

    spiral: bool = Field(default=False, description="Whether the ties are a spiral, and not hoops.")
    bar_area: Area = Field(default=0.0, description="The area of all longitudinal bars together.")
    peak_strain_factor: Ratio = Field(
        default=2.24,
        ge=0,
        le=50,
        description="The factor α, by which the sheet adds to the strain at the peak.",
    )

    def check_keys(self) -> None:
        super().check_keys()
        if self._bar_ratio > 0.5:
            raise ValueError("bar_area is over half of the core; give it in mm^2")

    @property
    def _bar_ratio(self) -> float:
        return self.bar_area / (math.pi / 4 * math.prod(self.core_sides))

    @property
    def friction_angle(self) -> float:
        """In degrees (Eq. 6)."""
        return min(36 + self.strength / _MPA_PER_KGF_CM2 / 35, _STEEPEST_FRICTION)

    @property
    def hoop_pressure(self) -> float:
        """fl1 (Eqs. 4, 7 and 8)."""
        if self.core_diameter is None or self.tie_diameter is None:
            return 0.0
        between_hoops = arching(self.spacing - self.tie_diameter, self.core_diameter)
        effectiveness = between_hoops ** (1 if self.spiral else 2) / (1 - self._bar_ratio)
        return min(effectiveness, 1.0) * self.tie_capacity / 2

    @property
    def hoop_rupture_strain(self) -> float:
        return self.rupture_strain or _HOOP_SHARE_OF_COUPON * (self.frp_ultimate_strain or 0.0)

    @property
    def sheet_pressure(self) -> float:
        """fl2 (Eq. 5)."""
        return _SHAPE_FACTOR * self.frp_ratio / 2 * self.sheet_modulus * self.hoop_rupture_strain

    @property
    def peak(self) -> Point:
        gain = math.tan(math.radians(45 + self.friction_angle / 2)) ** 2
        stretch = 1 + self.peak_strain_factor * gain * self.sheet_pressure / self.strength  # Eq. 9
        stress = self.strength + gain * (self.hoop_pressure + self.sheet_pressure)  # Eq. 3
        return self.plain_peak_strain * stretch, stress

    @property
    def published_fall(self) -> float:
        return deterioration_rate(self)

    @property
    def strain_at_rupture(self) -> float:
        return self.peak[0]

    def tabulate(self) -> Envelope:
        if (self.rupture and self.gradient_factor in (None, 1)) or not self.layers:
            return super().tabulate()
        return self.rising_branch().then(line(self.peak, (FAR_STRAIN, self.peak[1])))

    @classmethod
    def tie_keys(cls, detailing: Detailing) -> dict[str, Any]:
        spiral = bool(detailing.ties and detailing.ties.spiral)
        return super().tie_keys(detailing) | {"spiral": spiral, "bar_area": detailing.bar_area}

    def derived(self) -> dict[str, float | str]:
        found = super().derived() | {
            "friction_angle": self.friction_angle,
            "hoop_pressure": self.hoop_pressure,
            "sheet_pressure": self.sheet_pressure,
        }
        return found | ({"rupture_strain": self.hoop_rupture_strain} if self.layers else {})

    def cautions(self) -> list[str]:
        found = super().cautions() + self.outside("CFRP ratio", self.frp_ratio, 0.00146, 0.00294)
        if self.friction_angle == _STEEPEST_FRICTION:
            found.append(
                f"li-fang: the strength {self.strength:g} MPa is far above the tested 16.7 MPa; "
                "its friction angle stops rising at 30.9 MPa."
            )
        if self.tie_ratio > 2 * _TESTED_TIE_RATIO:
            found.append(f"li-fang: the tie ratio is over twice the tested {_TESTED_TIE_RATIO}.")
        share = self.initial_modulus / (4730 * math.sqrt(self.strength))
        if share < _SOFT_START:
            found.append(
                f"li-fang: its parabola starts at only {share:.0%} of the usual modulus, so a "
                "member will be too soft."
            )
        return found
