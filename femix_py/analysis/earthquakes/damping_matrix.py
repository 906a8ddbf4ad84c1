"""The terms of C = a0 M + a1 K + Σ c (M φ)(M φ)ᵀ that give the modes a stated damping ratio.

A mode with φᵀ M φ = 1 gets the ratio ζ from 2 ζ ω = a0 + a1 φᵀ K φ + c. The K of damping has no
sway term of P-delta, and may be the initial stiffness. So φᵀ K φ is κ ω², and not the textbook's
ω². For one mass with the stability coefficient θ, κ is 1 / (1 − θ).
"""

import math
from typing import NamedTuple

import numpy as np

from femix_py.core.arrays import Floats
from femix_py.model.earthquake import Damping
from femix_py.solvers.modal import ModeSet

_LEAST_EXCITED_MASS = 0.01  # of the heaviest mode's


class DampingTerms(NamedTuple):
    a0: float
    a1: float
    modal: Floats = np.empty(0)
    """The c of each mode."""


def _kappa(period: float, modes: ModeSet, axes: list[int], stiffnesses: Floats) -> float:
    """κ of the mode that is nearest to a period, among those that the shaking excites."""
    masses = modes.effective_masses[:, axes].sum(axis=1)
    excited = np.flatnonzero(masses >= _LEAST_EXCITED_MASS * masses.max())
    nearest = excited[np.abs(np.log(modes.periods[excited] / period)).argmin()]
    return float(stiffnesses[nearest] * (modes.periods[nearest] / (2 * math.pi)) ** 2)


def proportional_terms(
    damping: Damping,
    periods: tuple[float, ...],
    modes: ModeSet,
    axes: list[int],
    stiffnesses: Floats,
) -> DampingTerms:
    """Give the ratio at one period or at two. `stiffnesses` holds each mode's φᵀ K φ."""
    zeta, ends = damping.ratio, (max(periods), min(periods))
    omega1, omega2 = (2 * math.pi / period for period in ends)
    kappa1, kappa2 = (_kappa(period, modes, axes, stiffnesses) for period in ends)
    if damping.kind == "mass":
        return DampingTerms(2 * zeta * omega1, 0.0)
    if damping.kind == "stiffness":
        return DampingTerms(0.0, 2 * zeta / (kappa1 * omega1))
    if kappa2 * omega2 > kappa1 * omega1:
        a1 = 2 * zeta * (omega2 - omega1) / (kappa2 * omega2**2 - kappa1 * omega1**2)
    else:
        # To meet two periods this close would take a negative term, so only the longer is met.
        a1 = 2 * zeta / (kappa1 * (omega1 + omega2))
    return DampingTerms(2 * zeta * omega1 - a1 * kappa1 * omega1**2, a1)


def modal_terms(zeta: float, modes: ModeSet, stiffnesses: Floats) -> DampingTerms:
    """Give the ratio in every mode that was found. Any shorter modes are damped through K, by as
    much as leaves no c negative."""
    omega = 2 * np.pi / modes.periods
    limits = 2 * zeta * omega / stiffnesses
    a1 = 0.0 if modes.is_complete else float(limits.min())
    return DampingTerms(0.0, a1, (limits - a1) * stiffnesses)
