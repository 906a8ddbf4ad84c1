"""The compiled step loop: cut a step when it is hard, commit it, and record it."""

from typing import NamedTuple

from femix_py._jit.by_reference import by_reference
from femix_py._jit.compiling import compiled, helper
from femix_py._jit.records import Records, record_type
from femix_py.core.arrays import Floats
from femix_py.elements.families import (
    fail_in_shear,
    fail_together,
    largest_force,
    needs_shorter_step,
    strain_correction,
    write_outputs,
)
from femix_py.materials.kernel import CAUSES
from femix_py.solvers import integrator, transient
from femix_py.solvers.assembly import commit_elements
from femix_py.solvers.newton import COLLAPSED, CONVERGED, NOT_CONVERGED, iterate, largest_move
from femix_py.solvers.schedule import Schedule, factor_at
from femix_py.solvers.system import System

JUMP = 2 * max(CAUSES)
SMALLEST_CUT = 1 / 64
# The share of its shear strength from which a member is named: if something else was seen to give
# way, and if nothing was. The strength can have moved with the span in the last step.
_AT_THE_STRENGTH, _NEAR_THE_STRENGTH = 0.98, 0.9
_FINEST_FOR_FAILURE = 1 / 32
# Of two cracks in series the weaker opens and the other closes. If one step takes both past their
# peaks, both soften, and the member loses its strength half as fast.
_FINEST_FOR_TWO_FAILURES = 1 / 4096
# A step whose iterations move a fibre further than this is cut, to follow the path closely.
_LARGEST_STRAIN_CORRECTION = 0.004
# If that much remains in the smallest cut, the path has a break.
_JUMP_STRAIN = 0.002

STEP = record_type(
    ("fraction", "f8"),
    ("path_point", "i8"),
    ("residual", "f8"),
    ("evaluations", "i8"),
    ("time", "f8"),
    ("energy", "f8", 4),
)
EVENT = record_type(
    *((name, "i8") for name in ("row", "point", "material", "causes")), ("share", "f8")
)


class StepRows(NamedTuple):
    """What a block of steps leaves, a row per step."""

    steps: Records
    factors: Floats
    """Of the stage's patterns."""
    displacement: Floats
    nodal_force: Floats
    """Loads and reactions together."""
    reaction: Floats
    section_force: Floats
    section_strain: Floats
    shear: Floats
    """For each shear law, the force on it and its strength."""
    acceleration: Floats
    """Relative to the ground. It has no columns if there are no masses."""
    events: Records


@helper
def _add_event(
    system: System, rows: StepRows, row: int, point: int, material: int, causes: int, share: float
) -> None:
    event = rows.events[system.state[0].event_count]
    event.row, event.point, event.material, event.causes = row, point, material, causes
    event.share = share
    system.state[0].event_count += 1


@helper
def _add_fresh_events(system: System, rows: StepRows, row: int, share: float) -> None:
    slots = system.elements.fibres.slots
    for index in range(len(slots)):
        slot = slots[index]
        if slot.events != slot.reported:
            fresh = slot.events & ~slot.reported
            _add_event(system, rows, row, slot.point, slot.material, fresh, share)
            slot.reported = slot.events


@helper
def _ending(system: System, rows: StepRows, row: int, outcome: int) -> int:
    """Name the failure in shear that ends a stage of growing loads, which has no falling branch."""
    state = system.state[0]
    if state.control_dof >= 0 or state.time_step:
        return outcome
    integrator.restore(system)
    point = fail_in_shear(
        system.elements, _NEAR_THE_STRENGTH if outcome == NOT_CONVERGED else _AT_THE_STRENGTH
    )
    if point < 0:
        return outcome
    state.critical_point = point
    _add_fresh_events(system, rows, row if rows.steps[row].fraction else row - 1, 1.0)
    return COLLAPSED


@helper
def _commit(system: System, rows: StepRows, row: int, share: float) -> None:
    """`share` is how far into the step its events are taken to happen."""
    state = system.state[0]
    integrator.commit(system)
    state.force_scale = max(state.force_scale, largest_force(system.elements))
    state.displacement_scale = max(state.displacement_scale, largest_move(system, system.vectors.u))
    if commit_elements(system):
        _add_fresh_events(system, rows, row, share)


@helper
def _write_row(system: System, schedule: Schedule, step: int, rows: StepRows, row: int) -> None:
    vectors, state, own = system.vectors, system.state[0], rows.steps[row]
    own.fraction, own.residual = state.step_fraction, state.residual
    own.evaluations = state.evaluations
    own.path_point = state.leg if step + own.fraction == schedule.steps[state.leg + 1] else -1
    for pattern in range(rows.factors.shape[1]):
        rows.factors[row, pattern] = factor_at(schedule, state.leg, step, own.fraction, pattern)
    if state.control_dof >= 0:
        rows.factors[row, 0] = state.driven_factor
    u, resisting, residual, free = vectors.u, vectors.resisting, vectors.residual, vectors.free
    displacement, force, reaction = (
        rows.displacement[row],
        rows.nodal_force[row],
        rows.reaction[row],
    )
    for dof in range(len(displacement)):
        displacement[dof], force[dof] = u[dof], resisting[dof] + vectors.dashpot[dof]
        reaction[dof] = 0.0 if free[dof] or dof == state.control_dof else -residual[dof]
    write_outputs(
        system.elements, u, rows.section_strain[row], rows.section_force[row], rows.shear[row]
    )


@helper
def _write_motion(system: System, schedule: Schedule, step: int, rows: StepRows, row: int) -> None:
    """The path's points are then the end of the records, and that of the free vibration."""
    state, own, dofs = system.state[0], rows.steps[row], system.motion.dofs
    if state.time_step:
        state.time = state.start_time + (step + own.fraction) * state.time_step
        own.path_point = max(own.path_point + 3 - len(schedule.steps), -1)
    own.time = state.time
    for kind in range(len(own.energy)):
        own.energy[kind] = state.energy[kind]
    for dof in range(rows.acceleration.shape[1]):
        rows.acceleration[row, dof] = dofs[dof].acceleration


@helper
def _hides_failure(system: System, length: float, relaxing: bool) -> bool:
    """Tell whether a failure would depend on the length of this converged part of a step."""
    elements, u = system.elements, system.vectors.u
    if length > _FINEST_FOR_FAILURE:
        return needs_shorter_step(elements, u)
    return length > _FINEST_FOR_TWO_FAILURES and not relaxing and fail_together(elements, u)


@helper
def _take_step(system: System, schedule: Schedule, step: int, rows: StepRows, row: int) -> int:
    state = system.state[0]
    state.leg += step == schedule.steps[state.leg + 1]
    state.evaluations, rows.steps[row].fraction = 0, 0.0
    done, size = 0.0, 1.0
    # After a reversal or a failed attempt the latest tangent points the wrong way.
    elastic = schedule.turns[state.leg] and step == schedule.steps[state.leg]
    relaxing = jumped = False
    while done < 1.0:
        smallest = size <= SMALLEST_CUT
        integrator.aim(system, schedule, step, done, min(done + size, 1.0))
        outcome, moved = NOT_CONVERGED, 0.0
        if integrator.predict(system, elastic) or smallest:
            outcome = iterate(system, relaxing)
        if outcome == CONVERGED:
            moved, state.critical_point = strain_correction(system.elements)
        is_accepted = outcome == CONVERGED and (moved <= _LARGEST_STRAIN_CORRECTION or smallest)
        length = min(size, 1.0 - done)
        if is_accepted and _hides_failure(system, length, relaxing):
            integrator.restore(system)
            size = length / 2.0
        elif is_accepted:
            _write_row(system, schedule, step, rows, row)
            _commit(system, rows, row, (done + state.step_fraction) / 2)
            _write_motion(system, schedule, step, rows, row)
            if smallest and moved > _JUMP_STRAIN and not jumped:
                jumped = True
                _add_event(system, rows, row, state.critical_point, -1, JUMP, state.step_fraction)
            if state.time_step and transient.has_fallen(system):
                return COLLAPSED
            done, size = state.step_fraction, 2.0 * size
            elastic = relaxing = False
        elif relaxing:
            return _ending(system, rows, row, outcome)
        else:
            integrator.restore(system)
            size = max(min(size, 1.0 - done) / 2.0, SMALLEST_CUT)
            elastic, relaxing = True, size <= SMALLEST_CUT
    return CONVERGED


@compiled
def take_steps(
    given: System, stage: Schedule, block: StepRows, first_step: int, first_row: int, end_row: int
) -> tuple[int, int]:
    """Fill rows of the block that begins at `first_step`. Returns where it stopped, and why."""
    system, schedule, rows = by_reference(given), by_reference(stage), by_reference(block)
    for row in range(first_row, end_row):
        outcome = _take_step(system, schedule, first_step + row, rows, row)
        if outcome != CONVERGED:
            return row, outcome
    return end_row, CONVERGED
