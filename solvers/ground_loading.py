"""A stage in which the ground shakes, and the structure's state of motion at its start."""

from dataclasses import dataclass

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.core.arrays import Floats, Ints
from femix_py.elements.viscosity import follow_tangent
from femix_py.solvers.assembly import refactorise
from femix_py.solvers.modal import ModeSet, moving_dofs
from femix_py.solvers.newton import RESIDUAL_TOLERANCE, RESIDUAL_TOLERANCE_IN_TIME
from femix_py.solvers.schedule import Stage
from femix_py.solvers.structure import Structure
from femix_py.solvers.transient import KINETIC


@dataclass(frozen=True, kw_only=True)
class Shaking(Stage):
    """A pattern for each component. The path is the records' samples after the first, in g; its
    last two legs bring the ground to rest and let the structure swing freely."""

    start: Floats
    """The records' first samples."""
    ground: Floats
    """(patterns, 3): the ground's acceleration in mm/s², at a factor of 1."""
    time_step: float
    steps_per_sample: int
    free_steps: int
    alpha: float
    collapse_drift: float
    watched_dof: int
    a0: float = 0.0
    a1: float = 0.0
    """C = a0 M + a1 K"""
    follows_tangent: bool = True

    def step_counts(self, start: Floats | float = 0.0) -> Ints:
        return np.append(np.full(len(self.path) - 1, self.steps_per_sample), self.free_steps)


def come_to_rest(structure: Structure) -> None:
    vectors, state = structure.system.vectors, structure.system.state[0]
    state.time_step = state.c_C = state.c_M = state.latest_h = state.energy[KINETIC] = 0.0
    vectors.dynamic[:] = vectors.viscous[:] = vectors.dashpot[:] = 0.0
    structure.system.motion.dofs[...] = 0
    state.tolerance = RESIDUAL_TOLERANCE


def damp_modes(structure: Structure, modes: ModeSet, coefficients: Floats) -> None:
    """Let C have c (M φ)(M φ)ᵀ for each of the first modes, with that mode's coefficient c."""
    system, nodal = structure.system, slice(structure.nodal_dofs)
    inertia = system.vectors.mass[nodal] * modes.shapes[: len(coefficients), nodal]
    motion = system.motion._replace(modal=np.sqrt(coefficients)[:, None] * inertia)
    structure.system = system._replace(motion=motion)


def start_shaking(structure: Structure, stage: Shaking) -> None:
    """From the committed state, with any motion that an earthquake just before has left."""
    system = structure.system
    vectors, state, dofs = system.vectors, system.state[0], system.motion.dofs
    state.start_time, state.time_step, state.alpha = state.time, stage.time_step, stage.alpha
    state.a0, state.a1, state.follows_tangent = stage.a0, stage.a1, stage.follows_tangent
    state.is_viscous = bool(stage.a1 or len(system.motion.dashpots) or len(system.motion.modal))
    state.collapse_drift, state.must_be_stable = stage.collapse_drift, False
    state.tolerance = RESIDUAL_TOLERANCE_IN_TIME
    state.largest_mass = (vectors.mass / vectors.length**2).max()
    state.deviation_strain = vectors.viscous[:] = 0.0
    # The ground starts with a jump to its first sample, which the masses do not follow at once.
    jump = np.zeros(len(dofs))
    jump[: structure.nodal_dofs].reshape(-1, SIZE)[:, :3] = stage.start @ stage.ground
    for name in ("a", "acceleration"):
        dofs[name] -= jump * moving_dofs(structure, structure.restrained)
    dofs["ground"] = stage.start @ [pattern.loads for pattern in stage.patterns]
    dofs["restoring"] = vectors.resisting - vectors.held_load
    elements = system.elements.common
    # An earlier earthquake's factorisation has that one's damping in it.
    elements["c"] = state.factorised_c_M = 0.0
    if stage.a1:
        state.c_C = state.c_M = 1.0
        refactorise(system, True)
        elements["initial_diagonal"] = np.diagonal(elements["latest_k"], axis1=1, axis2=2)
        if stage.follows_tangent:
            refactorise(system, False)
        follow_tangent(elements, stage.a1)
