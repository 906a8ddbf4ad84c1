"""Shortens a wrapped section step by step, until its jacket ruptures or its concrete gives way."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from scipy.linalg import LinAlgError, solveh_banded

from femix_py.confinement.triaxial_concrete import POISSON_RATIO, TriaxialConcrete
from femix_py.confinement.wrapped_section import JacketedSection, SectionState
from femix_py.core.arrays import Bools, Floats

Ending = Literal["jacket rupture", "concrete crushing"]

RESIDUAL_STRENGTH = 0.8
"""The concrete has failed once its mean stress has fallen to this share of its peak."""
# Shortenings are multiples of the unconfined peak strain.
_FIRST_STEP = 0.1
_STEP_GROWTH = 0.07
_SMALLEST_STEP = 1e-4
_MOST_STEPS = 400
_MOST_ITERATIONS = 60
_FORCE_TOLERANCE = 1e-7  # of fco times half the short side
_SECANT_TOLERANCE = 1e-6
_END_TOLERANCE = 1e-5


class NoEquilibrium(RuntimeError):
    """The section's equations could not be solved. No partial result is returned."""


@dataclass(frozen=True)
class Step:
    """A state in equilibrium, in the section's scaled units."""

    shortening: float
    state: SectionState
    axial_stresses: Floats
    crushed: Bools
    mean_stress: float


def _search_line(
    trial: Callable[[Floats], SectionState], start: SectionState, direction: Floats
) -> SectionState:
    """Bisects towards the least energy along `direction`, where the residual does no work."""
    enough = 0.4 * abs(start.residual @ direction)
    low, high, share = 0.0, 1.0, 1.0
    for _ in range(20):
        state = trial(start.displacements + share * direction)
        work = state.residual @ direction
        if abs(work) <= enough or (share == 1 and work < 0):
            break
        low, high = (share, high) if work < 0 else (low, share)
        share = (low + high) / 2
    return state


def _equilibrate(
    section: JacketedSection,
    concrete: TriaxialConcrete,
    shortening: float,
    displacements: Floats,
    secant: float,
) -> Step | None:
    """Newton's method on the displacements, while the axial secant that sets G settles."""
    lateral = concrete.lateral_strains(shortening)
    for _ in range(_MOST_ITERATIONS):
        shear_modulus = concrete.shear_modulus(secant)
        trial = partial(
            section.trial, shortening=shortening, lateral=lateral, shear_modulus=shear_modulus
        )
        state = trial(displacements)
        if not np.isfinite(state.residual).all():
            return None
        if np.linalg.norm(state.residual) > _FORCE_TOLERANCE:
            band = section.stiffness(state)
            try:
                direction = solveh_banded(band, -state.residual, lower=True, check_finite=False)
            except LinAlgError:
                return None
            state = _search_line(trial, state, direction)
        stresses, peak_shares = concrete.axial_stress(shortening, state.concrete.pressures)
        mean_stress = float(section.area_shares @ stresses)
        if not mean_stress > 0:
            return None
        settled = abs(mean_stress / (secant * shortening) - 1) <= _SECANT_TOLERANCE
        if settled and np.linalg.norm(state.residual) <= _FORCE_TOLERANCE:
            return Step(shortening, state, stresses, peak_shares > 1, mean_stress)
        displacements, secant = state.displacements, mean_stress / shortening
    return None


def _step_to(
    section: JacketedSection, concrete: TriaxialConcrete, shortening: float, known: list[Step]
) -> Step | None:
    """Starts from the line through the last two of the `known` steps."""
    if len(known) < 2:
        displacements = POISSON_RATIO * shortening * section.mesh.nodes.ravel()
        return _equilibrate(section, concrete, shortening, displacements, concrete.modulus)
    first, last = known[-2:]
    share = (shortening - first.shortening) / (last.shortening - first.shortening)
    displacements = (1 - share) * first.state.displacements + share * last.state.displacements
    stress = first.mean_stress * (last.mean_stress / first.mean_stress) ** share
    secant = min(stress / shortening, concrete.modulus)
    return _equilibrate(section, concrete, shortening, displacements, secant)


def shorten(section: JacketedSection, concrete: TriaxialConcrete) -> tuple[list[Step], Ending]:
    """Every step up to the ultimate point, which is the last, and what ended them."""
    steps: list[Step] = []
    reached, size, peak, last_damage = 0.0, _FIRST_STEP, 0.0, 0.0
    for _ in range(_MOST_STEPS):
        step = _step_to(section, concrete, reached + size, steps)
        if step is None:
            size /= 2
            if size < _SMALLEST_STEP:
                break
            continue
        rupture = section.rupture_ratio(step.state)
        crushing = RESIDUAL_STRENGTH * peak / step.mean_stress
        damage = max(rupture, crushing)  # 1 at the ultimate point
        if damage > 1 + _END_TOLERANCE and size > _END_TOLERANCE:
            size *= (1 - last_damage) / (damage - last_damage)
            continue
        if damage >= 1 - _END_TOLERANCE:
            # The steps that only closed in on this one would crowd the end of the curve.
            kept = [each for each in steps if each.shortening < 0.99 * step.shortening]
            return [*kept, step], "jacket rupture" if rupture >= crushing else "concrete crushing"
        steps.append(step)
        reached, peak, last_damage = step.shortening, max(peak, step.mean_stress), damage
        size = min(2 * size, max(_FIRST_STEP, _STEP_GROWTH * reached))
    strain = reached * section.properties.peak_strain
    raise NoEquilibrium(
        f"the wrapped section has no equilibrium beyond an axial strain of {strain:.4g}; "
        "check the wrap and the concrete's modulus, or try another mesh_size"
    )
