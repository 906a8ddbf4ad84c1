"""Concrete under a given axial shortening and given strains in the plane of the section.

Stresses are ratios of the unconfined strength and strains are multiples of its peak strain. With
an axial shortening e, principal strains e1 >= e2 and pressures p1 <= p2 whose mean is p:

    x(p) = e/(1 + 20.5 p)                   the share of the confined peak strain
    (e1 + e2)/2 = nu(x(p)) e - p/(2 k)      nu is Yeh & Chang's Eq. 1; k is elastic
    p2 - p1 = 2 G (e1 - e2)                 until p1 cracks it (Eq. 8)
    axial stress = K x r/(r - 1 + x^r)      Eq. 2, with K(p1, p2) and x(sqrt(p1 p2))

Past x = 1 the concrete is crushed, and x^r becomes x^(c r).
For given e and G the pressures derive from a convex energy, so equilibrium has one solution.
"""

from dataclasses import dataclass

import numpy as np

from femix_py.confinement.failure_surface import TENSILE_STRENGTH, strength_gain
from femix_py.core.arrays import Bools, Floats

POISSON_RATIO = 0.2
_DILATION_POLYNOMIAL = (1.0, 1.3763, -5.36, 8.586)
_PEAK_STRAIN_GAIN = 5 * 4.1  # Richart, Brandtzaeg & Brown (1928)
_PRESSURE_OFFSET = 0.002  # keeps the slope of a geometric mean finite at zero
# Cracked concrete keeps a trace of strength and stiffness, so that it still has a position.
_CRACKED_STRENGTH = 0.003
_CRACKED_STIFFNESS = 1e-3
# The mean pressures at which the dilation is tabulated, falling so that the strains rise.
_PRESSURES = np.append(10 * np.linspace(1, 0, 800) ** 2, -1.0)


@dataclass(frozen=True)
class PlaneResponse:
    pressures: Floats
    """The smaller and the larger pressure of each point."""
    stresses: Floats
    """(syy, szz, syz), positive in tension."""
    tangents: Floats
    cracked: Bools


@dataclass(frozen=True)
class TriaxialConcrete:
    modulus: float
    """Ec eco/fco, above 1."""
    crushing_decay: float = 1.05
    """c, fitted to Yeh & Chang's square columns."""

    def lateral_strains(self, shortening: float) -> Floats:
        """The mean strain in the plane under each of the tabulated pressures."""
        x = shortening / _peak_strain(_PRESSURES)
        dilation = POISSON_RATIO * np.polynomial.polynomial.polyval(x, _DILATION_POLYNOMIAL)
        compliance = (1 + POISSON_RATIO) * (1 - 2 * POISSON_RATIO) / self.modulus
        return np.asarray(dilation * shortening - compliance * _PRESSURES)

    def shear_modulus(self, secant: float) -> float:
        """G for an axial secant modulus, the inelastic strain having a Poisson's ratio of 1/2."""
        return 1 / (3 / secant - (1 - 2 * POISSON_RATIO) / self.modulus)

    def axial_stress(self, shortening: float, pressures: Floats) -> tuple[Floats, Floats]:
        """The axial stress, and x, which passes 1 where the concrete crushes."""
        gain = strength_gain(*pressures)
        # The geometric mean, as concrete that is free in one direction stays brittle.
        product = np.prod(np.maximum(pressures, 0) + _PRESSURE_OFFSET, axis=0)
        peak = _peak_strain(np.sqrt(product) - _PRESSURE_OFFSET)
        x = shortening / peak
        r = self.modulus / (self.modulus - np.minimum(gain / peak, 1))
        exponent = np.where(x > 1, self.crushing_decay * r, r)
        return gain * x * r / (r - 1 + np.exp(np.minimum(exponent * np.log(x), 200))), x


def _peak_strain(pressure: Floats) -> Floats:
    return 1 + _PEAK_STRAIN_GAIN * np.maximum(pressure, 0)


def _mean_pressure(tabulated: Floats, strains: Floats) -> tuple[Floats, Floats]:
    """The pressure at each strain, and how fast it falls; the end intervals extrapolate."""
    index = np.clip(np.searchsorted(tabulated, strains) - 1, 0, len(tabulated) - 2)
    rate = (_PRESSURES[index] - _PRESSURES[index + 1]) / (tabulated[index + 1] - tabulated[index])
    return _PRESSURES[index] - rate * (strains - tabulated[index]), rate


def plane_response(
    strains: Floats, shortening: float, lateral_strains: Floats, shear_modulus: float
) -> PlaneResponse:
    """The response to rows of (eyy, ezz, gyz), given the concrete's `lateral_strains`."""
    centre = (strains[:, 0] + strains[:, 1]) / 2
    half_difference, half_shear = (strains[:, 0] - strains[:, 1]) / 2, strains[:, 2] / 2
    radius = np.hypot(half_difference, half_shear)
    angle = np.arctan2(half_shear, half_difference)  # twice the principal one

    mean, rate = _mean_pressure(lateral_strains, centre)
    pressures = mean + 2 * shear_modulus * radius * np.array([[-1], [1]])
    principal = np.zeros((len(strains), 3, 3))
    principal[:, 0, 0] = principal[:, 1, 1] = rate / 2 + shear_modulus
    principal[:, 0, 1] = principal[:, 1, 0] = rate / 2 - shear_modulus
    principal[:, 2, 2] = shear_modulus

    # The failure surface leaves no tensile strength once the axial stress has reached fco.
    tension = TENSILE_STRENGTH * max(1 - shortening, 0) + _CRACKED_STRENGTH
    cracked = pressures[0] < -tension
    # Across an open crack the stress is known, so the strain along it decides the other.
    strains_along = lateral_strains - (_PRESSURES + tension) / (2 * shear_modulus)
    mean, rate = _mean_pressure(strains_along, (centre - radius)[cracked])
    along = np.maximum(2 * mean + tension, -tension)
    lost = 1 - _CRACKED_STIFFNESS
    pressures[0, cracked] += lost * (-tension - pressures[0, cracked])
    pressures[1, cracked] += lost * (along - pressures[1, cracked])
    principal[cracked] *= _CRACKED_STIFFNESS
    principal[cracked, 1, 1] += lost * 2 * rate * (along > -tension)
    principal[cracked, 2, 2] += lost * (along + tension) / (4 * np.maximum(radius[cracked], 1e-12))

    cosine, sine = np.cos(angle), np.sin(angle)
    rotation = np.array(
        [
            [(1 + cosine) / 2, (1 - cosine) / 2, sine / 2],
            [(1 - cosine) / 2, (1 + cosine) / 2, -sine / 2],
            [-sine, sine, cosine],
        ]
    ).transpose(2, 0, 1)
    stresses = -(pressures.T[:, None, :] @ rotation[:, :2])[:, 0]
    tangents = rotation.transpose(0, 2, 1) @ principal @ rotation
    return PlaneResponse(pressures, stresses, tangents, cracked)
