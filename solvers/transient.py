"""The integrator in time, for M ü + C u̇ + F(u) = P − M ι üg, with u relative to the ground.

It is Hilber, Hughes and Taylor's, with γ = ½ − α and β = (1 − α)²/4. With α = 0 that is Newmark's
average acceleration. Newmark's a and v are linear in a step's move Δu:

    a = Δu / βh² − v₀ / βh − (1/2β − 1) a₀        v = v₀ + h [(1 − γ) a₀ + γ a]

and the acceleration in equilibrium is ü = (a + α ü₀) / (1 + α).

C is a0 M, the elements' share of `elements/viscosity.py`, the dashpots and the modes' share. All
but the first take their velocities from the backward difference of second order, since Newmark's
ring at a DOF without mass once it jumps.

The modes' share is a full matrix, so it is in the residual but not in the iteration matrix. A step
is predicted with that share at the velocity v₀ + h a₀. Each iteration then leaves about ζ ω h of a
mode's error, as inertia outweighs damping in a short step.
"""

import math

from femix_py._jit.compiling import helper, inlined, summing
from femix_py._jit.records import Record, Records
from femix_py._jit.six import load
from femix_py.core.arrays import Floats
from femix_py.elements.blocks import dot, row
from femix_py.elements.contract import fibre_strain
from femix_py.elements.families import crushed_point
from femix_py.elements.viscosity import add_viscous_forces, follow_tangent
from femix_py.solvers.constraints import collect
from femix_py.solvers.static import COLLAPSE_SHORTENING
from femix_py.solvers.system import System

INPUT, KINETIC, DAMPED, ABSORBED = range(4)
# A section that has shortened this much carries nothing.
CRUSHED = 2 * COLLAPSE_SHORTENING
TORN = 1.0  # nor does one that has doubled its length


@inlined
def _newmark(dof: Record, move: float, h: float, alpha: float) -> tuple[float, float, float]:
    """v, a and ü after a move."""
    gamma, beta = 0.5 - alpha, (1.0 - alpha) ** 2 / 4
    a = (move - h * dof.v) * (1.0 / (beta * h * h)) - (0.5 / beta - 1.0) * dof.a
    v = dof.v + h * ((1.0 - gamma) * dof.a + gamma * a)
    return v, a, (a + alpha * dof.acceleration) * (1.0 / (1.0 + alpha))


@helper
def aim(system: System, fraction: float) -> None:
    """Set the coefficients of that fraction of a time step, and its terms at Δu = 0."""
    state, mass, dofs = system.state[0], system.vectors.mass, system.motion.dofs
    h, alpha = fraction * state.time_step, state.alpha
    # A cut step may follow a jump, which is no guide to the velocity.
    memory = 0.5 if fraction == 1.0 and state.latest_h == h else 0.0
    c_C = (1.0 + memory) / h if state.is_viscous else 0.0
    if c_C != state.c_C:
        state.factorised_c_M = 0.0  # which calls for a new factorisation
    state.h, state.c_C, state.is_predicting = h, c_C, True
    state.c_M = (1 / (1 + alpha) + state.a0 * (0.5 - alpha) * h) / ((1 - alpha) ** 2 / 4 * h * h)
    for index in range(len(dofs)):
        dof = dofs[index]
        v, _, acceleration = _newmark(dof, 0.0, h, alpha)
        dof.known_force = mass[index] * (acceleration + state.a0 * v)
        dof.known_rate = -memory / h * dof.move


@summing
def _add_modal_forces(modal: Floats, velocity: Floats, forces: Floats) -> None:
    for mode in range(len(modal)):
        speed = 0.0
        for dof in range(modal.shape[1]):
            speed += modal[mode, dof] * velocity[dof]
        for dof in range(modal.shape[1]):
            forces[dof] += speed * modal[mode, dof]


@inlined
def _add_dashpot_forces(dashpots: Records, velocity: Floats, forces: Floats) -> None:
    for index in range(len(dashpots)):
        first, second = dashpots[index].dof[0], dashpots[index].dof[1]
        force = dashpots[index].coefficient * (velocity[second] - velocity[first])
        forces[first] -= force
        forces[second] += force


@helper
def update_dynamic_forces(system: System) -> None:
    """M ü + C u̇ at the trial displacement. Of these the supports get only the dashpots' forces,
    so that the reactions are what the structure's real parts put on the ground."""
    state, vectors, dofs = system.state[0], system.vectors, system.motion.dofs
    u, start, mass, free = vectors.u, vectors.committed_u, vectors.mass, vectors.free
    rate, viscous, dynamic = vectors.rate, vectors.viscous, vectors.dynamic
    dashpot, c_C, c_M = vectors.dashpot, state.c_C, state.c_M
    if c_C:
        for dof in range(len(u)):
            rate[dof] = dofs[dof].known_rate + c_C * (u[dof] - start[dof])
            viscous[dof] = dashpot[dof] = 0.0
        if state.a1:
            add_viscous_forces(system.elements.common, rate, viscous)
        _add_dashpot_forces(system.motion.dashpots, rate, dashpot)
        collect(system.constraints, dashpot)
        for dof in range(system.motion.modal.shape[1] if state.is_predicting else 0):
            rate[dof] = dofs[dof].v + state.h * dofs[dof].a
        _add_modal_forces(system.motion.modal, rate, viscous)
    state.is_predicting = False
    for dof in range(len(u)):
        inertia = dofs[dof].known_force + c_M * mass[dof] * (u[dof] - start[dof])
        dynamic[dof] = inertia + viscous[dof]
    collect(system.constraints, dynamic)
    for dof in range(len(u)):
        dynamic[dof] = free[dof] * dynamic[dof] + dashpot[dof]


@helper
def commit(system: System) -> None:
    """Advance the motion, and the energies by the trapezoidal rule."""
    state, vectors, dofs = system.state[0], system.vectors, system.motion.dofs
    h, alpha, a0 = state.h, state.alpha, state.a0
    put_in = kinetic = damped = absorbed = 0.0
    for index in range(len(dofs)):
        dof, mass, held = dofs[index], vectors.mass[index], vectors.held_load[index]
        move = vectors.u[index] - vectors.committed_u[index]
        dof.v, dof.a, dof.acceleration = _newmark(dof, move, h, alpha)
        ground, restoring = vectors.load[index] - held, vectors.resisting[index] - held
        damping = a0 * mass * dof.v + vectors.viscous[index] + vectors.dashpot[index]
        put_in += (dof.ground + ground) * move
        damped += (dof.damping + damping) * move
        absorbed += (dof.restoring + restoring) * move
        kinetic += mass * dof.v * dof.v
        dof.move, dof.ground, dof.damping, dof.restoring = move, ground, damping, restoring
    state.energy[INPUT] += put_in / 2
    state.energy[DAMPED] += damped / 2
    state.energy[ABSORBED] += absorbed / 2
    state.energy[KINETIC], state.latest_h = kinetic / 2, h
    if state.a1 and state.follows_tangent and state.has_new_tangent:
        follow_tangent(system.elements.common, state.a1)
        state.has_new_tangent = False


@inlined
def chord_rotation(chord: Record, u: Floats) -> float:
    move = load(u, chord.first_dof[1]) - load(u, chord.first_dof[0])
    return math.sqrt(dot(row(chord.tilt, 0), move) ** 2 + dot(row(chord.tilt, 1), move) ** 2)


@helper
def has_fallen(system: System) -> bool:
    """Inertia keeps a falling structure in equilibrium, so its collapse is told by its shape."""
    state, chords, points = system.state[0], system.motion.chords, system.elements.points
    for index in range(len(chords)):
        if chord_rotation(chords[index], system.vectors.u) > state.collapse_drift:
            largest = -1.0
            for point in range(chords[index].first_point, chords[index].end_point):
                e = points[point].strain
                strain = fibre_strain(points[point], e[0], e[1], e[2])
                if strain > largest:
                    largest, state.critical_point = strain, point
            return True
    for point in range(system.elements.beams[-1].end_point):
        if points[point].extreme_fibre[0] and points[point].strain[0] > TORN:
            state.critical_point = point
            return True
    crushed = crushed_point(system.elements, math.inf, CRUSHED)
    if crushed >= 0:
        state.critical_point = crushed
    return crushed >= 0
