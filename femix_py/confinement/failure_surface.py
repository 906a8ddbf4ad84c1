"""The Willam–Warnke surface (Yeh & Chang's Eqs. 6 and 7), and the strength under two pressures.

Stresses are ratios of the unconfined strength, with compression positive.
"""

from functools import cache

import numpy as np

from femix_py.core.arrays import Floats, Ints
from femix_py.materials.concrete.tie_confinement import chang_mander_strength_ratio

# Octahedral shear against mean compression, as Mander, Priestley & Park (1988) take them.
_TENSILE_MERIDIAN = (0.069232, 0.661091, -0.049350)
_COMPRESSIVE_MERIDIAN = (0.122965, 1.150502, -0.315545)

TENSILE_STRENGTH = 0.1
"""Where the surface meets the axis of uniaxial tension."""
_HIGHEST_PRESSURE = 1.5  # the meridians soon turn back, so higher pressures count as this one
_HANDOVER = (0.3, 0.5)  # larger pressures over which Eq. 3 parts from the surface
_INTERVALS = 96


def surface_ratio(first: Floats, second: Floats, third: Floats) -> Floats:
    """F/(fco S) of three principal stresses in any order: 1 on the surface, less inside it."""
    mean = (first + second + third) / 3
    shear = np.sqrt((first - second) ** 2 + (second - third) ** 2 + (third - first) ** 2) / 3
    least = np.minimum(np.minimum(first, second), third)
    cosine = np.clip((mean - least) / np.maximum(np.sqrt(2) * shear, 1e-12), 0.5, 1)
    r1 = np.polynomial.polynomial.polyval(mean, _TENSILE_MERIDIAN)
    r2 = np.polynomial.polynomial.polyval(mean, _COMPRESSIVE_MERIDIAN)
    r1 = np.minimum(r1, r2)  # the two parabolas cross at high pressure
    spread = 4 * (r2**2 - r1**2) * cosine**2
    root = np.sqrt(spread + 5 * r1**2 - 4 * r1 * r2)
    radius = r2 * (spread / (2 * cosine) + (2 * r1 - r2) * root) / (spread + (r2 - 2 * r1) ** 2)
    return np.asarray(shear / radius)


def crushing_stress(smaller: Floats, larger: Floats) -> Floats:
    """The axial stress that reaches the surface under two pressures, by bisection."""
    low, high = (smaller + larger) / 2, np.full_like(smaller, 4.5)
    for _ in range(36):
        middle = (low + high) / 2
        inside = surface_ratio(smaller, larger, middle) < 1
        low, high = np.where(inside, middle, low), np.where(inside, high, middle)
    return low


@cache
def _gain_table() -> Floats:
    pressures = _HIGHEST_PRESSURE * np.linspace(0, 1, _INTERVALS + 1) ** 2
    smaller = np.minimum.outer(pressures, pressures)
    larger = np.maximum.outer(pressures, pressures)
    beyond_fit = np.interp(larger, _HANDOVER, (0, 1))
    fitted = chang_mander_strength_ratio(smaller, larger)
    return np.maximum(fitted + beyond_fit * (crushing_stress(smaller, larger) - fitted), 1)


def _cell(pressure: Floats) -> tuple[Ints, Floats]:
    place = np.clip(pressure / _HIGHEST_PRESSURE, 0, 1) * _INTERVALS**2
    index = np.minimum(np.sqrt(place).astype(np.int64), _INTERVALS - 1)
    return index, (place - index**2) / (2 * index + 1)


def strength_gain(smaller: Floats, larger: Floats) -> Floats:
    """fcc/fco: Chang & Mander's fit to the surface (Eq. 3), and the surface itself beyond it."""
    table = _gain_table()
    (i, u), (j, v) = _cell(smaller), _cell(larger)
    near = (1 - v) * table[i, j] + v * table[i, j + 1]
    far = (1 - v) * table[i + 1, j] + v * table[i + 1, j + 1]
    return np.asarray((1 - u) * near + u * far)
