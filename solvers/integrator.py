"""The integrator: all that Newton's method and the step loop know of what drives an analysis.

    aim              sets the targets of a step, and the coefficients of C and M beside K
    predict          takes the first trial
    update_residual  gives the out-of-balance forces, with the integrator's own terms
    find_correction  solves for them
    has_collapsed    judges a trial
    commit, restore  accept a trial, or go back to the last one accepted

`static.py` has the particulars of load and displacement control, and `transient.py` those of time.
"""

from femix_py._jit.compiling import helper, summing
from femix_py._jit.instructions import copy
from femix_py.elements.families import mark_prediction, strain_correction
from femix_py.solvers import static, transient
from femix_py.solvers.assembly import balance_links, evaluate, refactorise, solve
from femix_py.solvers.leaning_links import commit_links, restore_links
from femix_py.solvers.schedule import Schedule, factor_at
from femix_py.solvers.system import System

# The largest change of fibre strain that one move may be trusted with.
TRUST_RADIUS = 0.01
_RUNAWAY_STRAIN = 0.5


@helper
def aim(system: System, schedule: Schedule, step: int, done: float, fraction: float) -> None:
    """Set the loads, and the move of the restrained DOFs, for a fraction of a step."""
    vectors, state = system.vectors, system.state[0]
    load, imposed, free, u = vectors.load, vectors.imposed_move, vectors.free, vectors.u
    state.step_fraction = fraction
    if state.time_step:
        transient.aim(system, fraction - done)
    copy(vectors.held_load, load)
    copy(vectors.held_u, imposed)
    loads, displacements = schedule.loads, schedule.displacements
    for pattern in range(len(loads)):
        factor = factor_at(schedule, state.leg, step, fraction, pattern)
        for dof in range(len(load)):
            load[dof] += factor * loads[pattern, dof]
            imposed[dof] += factor * displacements[pattern, dof]
    for dof in range(len(load)):
        imposed[dof] = (1.0 - free[dof]) * (imposed[dof] - u[dof])


@summing
def update_residual(system: System) -> float:
    """Returns the residual's work on the correction, which is the energy's downward slope."""
    if system.state[0].time_step:
        transient.update_dynamic_forces(system)
    balance_links(system)
    static.balance_control_dof(system)
    vectors, factor, work = system.vectors, system.state[0].driven_factor, 0.0
    load, driven, resisting = vectors.load, vectors.driven_load, vectors.resisting
    residual, correction, dynamic = vectors.residual, vectors.correction, vectors.dynamic
    for dof in range(len(load)):
        residual[dof] = load[dof] + factor * driven[dof] - resisting[dof] - dynamic[dof]
        work += residual[dof] * correction[dof]
    return work


@helper
def find_correction(system: System, imposing: bool, downhill: bool) -> tuple[float, float]:
    """Returns the correction's largest fibre strain, and its change of the driven factor."""
    vectors = system.vectors
    strain, unbalanced = solve(system, vectors.residual, vectors.correction, imposing, downhill)
    if not system.state[0].spread_pattern:
        return strain, 0.0
    added_strain, change = static.add_driven_response(system, unbalanced, downhill)
    return strain + added_strain, change


@helper
def move(system: System, fraction: float) -> float:
    """Go a fraction of the correction further. Returns the energy's downward slope there."""
    u, correction = system.vectors.u, system.vectors.correction
    for dof in range(len(u)):
        u[dof] += fraction * correction[dof]
    evaluate(system)
    return update_residual(system)


@helper
def predict(system: System, elastic: bool) -> bool:
    """Take the step by the latest tangent, or elastically. False if it is too long to trust."""
    if elastic or system.state[0].c_M != system.state[0].factorised_c_M:
        refactorise(system, elastic)
    update_residual(system)
    strain, change = find_correction(system, True, False)
    if not elastic and not strain <= TRUST_RADIUS:
        refactorise(system, True)
        strain, change = find_correction(system, True, False)
    system.state[0].driven_factor += change
    static.extrapolate(system, strain, elastic)
    move(system, 1.0)
    mark_prediction(system.elements)
    return strain <= TRUST_RADIUS


@helper
def has_collapsed(system: System) -> bool:
    state = system.state[0]
    if not state.loaded:
        return False
    state.critical_point = static.collapsed_point(system)
    if state.critical_point >= 0:
        return True
    moved, state.critical_point = strain_correction(system.elements)
    return moved > _RUNAWAY_STRAIN


@helper
def commit(system: System) -> None:
    static.note_deviation(system)
    if system.state[0].time_step:
        transient.commit(system)
    copy(system.vectors.u, system.vectors.committed_u)
    commit_links(system.leaning_links)
    system.state[0].committed_factor = system.state[0].driven_factor


@helper
def restore(system: System) -> None:
    copy(system.vectors.committed_u, system.vectors.u)
    system.state[0].driven_factor = system.state[0].committed_factor
    restore_links(system.leaning_links)
    evaluate(system)
