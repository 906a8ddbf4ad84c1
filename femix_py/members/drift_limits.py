"""Published drifts at which a column loses its lateral strength, and then its axial load."""

import math
from dataclasses import dataclass

from femix_py.materials.concrete.detailing import Detailing
from femix_py.members.shear import (
    tie_area_per_length,
    tie_force_per_length,
    wrap_force_per_length,
)

_TAN_65 = math.tan(math.radians(65))


@dataclass(frozen=True)
class DriftLimits:
    """Of a section under a compression, in N. A wrap counts as ties, at a strain of 0.004."""

    section: Detailing
    compression: float
    span: float
    yield_drift: float
    is_spliced: bool
    wrap_share: float
    """How much of an inclined crack the wrap crosses."""

    @property
    def _n(self) -> float:
        return self.compression / (self.section.gross_area * self.section.strength)

    @property
    def _hoop_force(self) -> float:
        wrap = self.wrap_share * wrap_force_per_length(self.section)
        return tie_force_per_length(self.section) + wrap

    @property
    def _rho_t(self) -> float:
        """With the wrap as so much steel of the ties' grade."""
        return self._hoop_force / (self._fyt * self.section.web_width)

    @property
    def _fyt(self) -> float:
        return self.section.ties.yield_stress if self.section.ties else 420.0

    def elwood_moehle_shear(self, shear: float) -> float:
        section = self.section
        stress = shear / (0.8 * section.shear_area * math.sqrt(section.strength))
        ties = tie_area_per_length(section) / section.web_width
        return max(0.03 + 4 * ties - 0.0241 * stress - 0.025 * self._n, 0.01)

    def elwood_moehle_axial(self) -> float:
        """After a failure in shear, when the ties can no longer hold the friction on the crack."""
        held = self._hoop_force * self.section.core_depth * _TAN_65
        if not held:
            return 0.0
        return 0.04 * (1 + _TAN_65**2) / (_TAN_65 + self.compression / held)

    def asce_shear_strength(self) -> float:
        section, root = self.section, 0.5 * math.sqrt(self.section.strength)
        d = 0.8 * section.depth
        spacing = section.ties.spacing if section.ties else d
        ties = min(max(4 * (1 - spacing / d), 0.0), 1.0) * tie_force_per_length(section) * d
        concrete = root * math.sqrt(1 + self.compression / (root * section.gross_area))
        return ties + concrete / min(max(self.span / d, 2), 4) * 0.8 * section.shear_area

    def asce_strength_loss(self, shear: float) -> float:
        """The yield drift plus a of ASCE 41-17, where `shear` yields the member in flexure."""
        section, n = self.section, max(self._n, 0.1)
        rho, ratio = min(self._rho_t, 0.0175), max(shear / self.asce_shear_strength(), 0.2)
        if section.shape == "rectangle":
            a = 0.042 - 0.043 * n + 0.63 * rho - 0.023 * ratio
        else:
            a = 0.06 - 0.06 * n + 1.3 * rho - 0.037 * ratio
        if self.is_spliced:
            bars = section.bar_area / section.gross_area * section.bar_yield_stress
            a = min(a, 0.025, min(rho, 0.0075) * self._fyt / (8 * bars))
        return self.yield_drift + max(a, 0.0)

    def asce_axial(self) -> float:
        """The yield drift plus b of ASCE 41-17, which falls to nothing from n = 0.5 to 0.7."""
        n, rho = max(self._n, 0.1), min(self._rho_t, 0.0175)
        hoops = rho * self._fyt / self.section.strength
        most = 0.5 if self.section.shape == "rectangle" else 0.65
        b = most * hoops / (5 * hoops + min(n, 0.5) / 0.8) - 0.01
        b *= min(max((0.7 - n) / 0.2, 0.0), 1.0)
        if self.is_spliced:
            b = min(b, 0.06, 0.012 - 0.085 * n + 12 * min(rho, 0.0075))
        return self.yield_drift + max(b, 0.0)
