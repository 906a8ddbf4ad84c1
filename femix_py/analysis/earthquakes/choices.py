"""What an earthquake takes from the modes: its main period, time step and watched node."""

import math

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.core.arrays import Floats
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.solvers.modal import ModeSet

MAIN_MODES_MASS = 0.9
# A step of ω h lengthens the period by about (ω h)²/10, and resonance magnifies that by 1/ζ.
_STEP_ERROR, _LEAST_DAMPING, _HYSTERETIC_DAMPING = 0.05, 0.002, 0.05
_STEPS_PER_HIGHER_PERIOD = 20
# Records hold little that could excite a shorter period than this.
_SHORTEST_EXCITED = 0.1
_LONGEST_STEP = 0.01  # which follows the ground itself closely enough to balance the energy
_FREE_PERIODS, _FREE_SECONDS = 20, (2.0, 60.0)
# The periods in s from which a usual spectrum has these.
_CONSTANT_VELOCITY, _CONSTANT_DISPLACEMENT = 0.5, 2.0
_LEAST_MAIN_MASS = 0.01  # of the heaviest mode's
_ALIKE = 1 - 1e-4


def _usual_displacements(periods: Floats) -> Floats:
    """The shape of a usual displacement spectrum."""
    return np.minimum(periods, _CONSTANT_VELOCITY) * np.minimum(periods, _CONSTANT_DISPLACEMENT)


def main_mode(periods: Floats, effective_masses: Floats) -> int:
    """Find the mode that moves the masses furthest under a usual spectrum, by Σ m u².

    A heavy foundation's mode moves too little to win, and a light mast's has too little mass.
    """
    counts = effective_masses >= _LEAST_MAIN_MASS * effective_masses.max()
    return int((counts * effective_masses * _usual_displacements(periods) ** 2).argmax())


def dominant(modes: ModeSet, axis: int) -> int:
    return main_mode(modes.periods, modes.effective_masses[:, axis])


def swaying_dof(frame: MeshedFrame, modes: ModeSet, axis: int) -> int:
    """Find the DOF along an axis that moves most under a usual spectrum."""
    amplitudes = modes.participation[:, axis] * _usual_displacements(modes.periods)
    moves = np.abs(amplitudes @ modes.shapes[:, axis : frame.structure.nodal_dofs : SIZE])
    # A node inside a member is watched only if the model's own nodes miss the motion.
    if (own := moves[: len(frame.model.nodes)]).max() > moves.max() / 2:
        moves = own
    alike = np.flatnonzero(moves >= _ALIKE * moves.max()).tolist()
    places, names = frame.structure.coordinates, list(frame.node_index)
    return SIZE * int(min(alike, key=lambda node: (*places[node], names[node]))) + axis


def mass_shares(modes: ModeSet, axis: int) -> Floats:
    return np.asarray(np.cumsum(modes.effective_masses[:, axis]) / modes.total_mass[axis])


def main_periods(modes: ModeSet, axes: list[int]) -> tuple[float, float]:
    """The longest of the dominant modes', and the shortest needed for most of the mass."""
    longest = max(modes.periods[dominant(modes, axis)] for axis in axes)
    last = max(int(np.searchsorted(mass_shares(modes, axis), MAIN_MODES_MASS)) for axis in axes)
    shortest = modes.periods[min(last, len(modes.periods) - 1)]
    return float(longest), float(max(shortest, longest / 10))


def largest_step(
    modes: ModeSet, axes: list[int], is_also_vertical: bool, ratio: float, is_linear: bool
) -> float:
    ratio = max(ratio, _LEAST_DAMPING if is_linear else _HYSTERETIC_DAMPING)
    period = max(min(modes.periods[dominant(modes, axis)] for axis in axes), _SHORTEST_EXCITED)
    higher = max(0.0 if is_also_vertical else main_periods(modes, axes)[1], _SHORTEST_EXCITED / 2)
    step = period / (2 * math.pi) * math.sqrt(_STEP_ERROR * ratio)
    return float(min(step, higher / _STEPS_PER_HIGHER_PERIOD, _LONGEST_STEP))


def is_coarse(step: float, period: float) -> bool:
    return step > max(period, _SHORTEST_EXCITED) / _STEPS_PER_HIGHER_PERIOD


def free_time(modes: ModeSet, axes: list[int]) -> float:
    return float(np.clip(_FREE_PERIODS * main_periods(modes, axes)[0], *_FREE_SECONDS))
