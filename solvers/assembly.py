"""What is done to a whole structure: evaluate, factorise, solve and commit.

Threads may share the batches of elements. Whatever several elements add to is summed afterwards in
one fixed order, so the number of threads changes no digit.
"""

from femix_py._jit.addresses import call_task, task_address
from femix_py._jit.by_reference import by_reference
from femix_py._jit.compiling import by_address, compiled, helper, inlined
from femix_py._jit.instructions import copy
from femix_py._jit.records import Records
from femix_py._jit.six import SIZE, load
from femix_py.core.arrays import Floats, Ints
from femix_py.elements import families
from femix_py.elements.blocks import add_to, row, set_row, transposed_times, zero
from femix_py.solvers.applied_moments import correct_solution, prepare_moments
from femix_py.solvers.constraints import collect, collect_stiffness, expand
from femix_py.solvers.ldl import factorise, substitute
from femix_py.solvers.leaning_links import (
    add_link_forces,
    add_link_stiffness,
    change_link_force,
    subtract_link_responses,
)
from femix_py.solvers.system import System
from femix_py.solvers.task_flags import DISMISSED, IDLE, finish, post, status, take, task_of

_UPDATE, _COMMIT, _TANGENT, _ELASTIC, _CONDENSE, _RECOVER, _RECOVER_DOWNHILL = range(7)


@by_address
def _work_on(system: System, task: int, part: int) -> int:
    elements, vectors = system.elements, system.vectors
    for batch in range(part, len(elements.fibres.batch_starts) - 1, len(system.task_flags)):
        if task == _UPDATE:
            families.update(elements, batch, vectors.u, vectors.resisting)
        elif task == _COMMIT:
            if families.commit(elements, batch, vectors.u):
                system.state[0].raised = True
        elif task <= _ELASTIC:
            families.form_tangents(elements, batch, task == _ELASTIC, system.state[0].c_C)
        elif task == _CONDENSE:
            families.condense_loads(elements, batch, vectors.condensed_load)
        else:
            downhill = task == _RECOVER_DOWNHILL
            families.recover(elements, batch, vectors.condensed_load, vectors.solution, downhill)
    return 0


def connect_elements(system: System) -> None:
    """Before anything else is done with a new system."""
    system.state[0].work_address = task_address(_work_on, system)


@inlined
def _do_part(system: System, task: int, part: int) -> None:
    call_task(system.state[0].work_address, system, task, part)


@helper
def _do(system: System, task: int) -> None:
    flags = system.task_flags
    for part in range(1, len(flags)):
        post(flags, part, task)
    for part in range(len(flags)):
        if part == 0 or take(flags, part):
            _do_part(system, task, part)
            if part:
                finish(flags, part)
    for part in range(1, len(flags)):
        while status(flags, part) != IDLE:
            pass


@compiled
def serve(given: System, part: int) -> None:
    """A helper thread's work, until it is dismissed."""
    system = by_reference(given)
    flags = system.task_flags
    while status(flags, part) != DISMISSED:
        if take(flags, part):
            _do_part(system, task_of(flags, part), part)
            finish(flags, part)


@inlined
def _add_end_forces(elements: Records, forces: Floats) -> None:
    for index in range(len(elements)):
        for end in range(2):
            add_to(forces, elements[index].first_dof[end], row(elements[index].p, end))


@compiled
def evaluate(given: System) -> None:
    """Find the resisting forces and the sections' tangents at the trial displacement."""
    system = by_reference(given)
    expand(system.constraints, system.vectors.u)
    _do(system, _UPDATE)
    for node in range(len(system.matrix.diagonal)):
        set_row(system.vectors.resisting, node, zero())
    _add_end_forces(system.elements.common, system.vectors.resisting)
    add_link_forces(system.leaning_links, system.vectors.u, system.vectors.resisting)
    collect(system.constraints, system.vectors.resisting)
    system.state[0].evaluations += 1


@helper
def balance_links(system: System) -> None:
    """Give each link the axial force that equilibrium asks of it."""
    vectors, links = system.vectors, system.leaning_links
    for index in range(len(links)):
        dof = links[index].dof
        load = vectors.load[dof] + system.state[0].driven_factor * vectors.driven_load[dof]
        unbalanced = load - vectors.resisting[dof] - vectors.dynamic[dof]
        change_link_force(links[index], unbalanced, vectors.u, vectors.resisting)
    if len(links):
        collect(system.constraints, vectors.resisting)


@helper
def commit_elements(system: System) -> bool:
    """Accept the latest trial. Tells whether any fibre raised an event."""
    system.state[0].raised = False
    _do(system, _COMMIT)
    return bool(system.state[0].raised)


@inlined
def _add_block(blocks: Floats, target: int, source: Floats, origin: int) -> None:
    for i in range(SIZE):
        add_to(blocks, SIZE * (SIZE * target + i), row(source, SIZE * origin + i))


@inlined
def _add_dashpots(system: System) -> None:
    blocks, diagonal = system.matrix.blocks, system.matrix.diagonal
    for index in range(len(system.motion.dashpots)):
        dashpot = system.motion.dashpots[index]
        way, added = dashpot.dof[0] % SIZE, system.state[0].c_C * dashpot.coefficient
        blocks[dashpot.block, way, way] -= added
        for end in range(2):
            blocks[diagonal[dashpot.dof[end] // SIZE], way, way] += added


@compiled
def refactorise(given: System, elastic: bool) -> None:
    """Assemble and factorise K + c_C C + c_M M, with the latest trial's K or the initial one."""
    system = by_reference(given)
    _do(system, _ELASTIC if elastic else _TANGENT)
    matrix, blocks, state = system.matrix, system.matrix.blocks, system.state[0]
    for i in range(SIZE * len(blocks)):
        set_row(blocks, i, zero())
    negative, elements, vectors = 0, system.elements.common, system.vectors
    for index in range(len(elements)):
        element = elements[index]
        negative += element.negative_pivots
        start = matrix.diagonal[element.first_dof[0] // SIZE]
        end = matrix.diagonal[element.first_dof[1] // SIZE]
        _add_block(blocks, start, element.K, 0)
        _add_block(blocks, system.link_blocks[index], element.K, 1 if start < end else 2)
        _add_block(blocks, end, element.K, 3)
    for dof in range(SIZE * len(matrix.diagonal) if state.c_M else 0):
        added = state.c_M * vectors.mass[dof]
        blocks[matrix.diagonal[dof // SIZE], dof % SIZE, dof % SIZE] += added
    add_link_stiffness(system.leaning_links, matrix.diagonal, blocks)
    _add_dashpots(system)
    collect_stiffness(system.constraints, blocks)
    state.negative_pivots = negative + factorise(matrix, vectors.free)
    prepare_moments(system.moments, matrix, vectors.resisting)
    state.response_ready, state.has_new_tangent, state.factorised_c_M = False, True, state.c_M


@helper
def _subtract_responses(elements: Records, which: Ints, move: Floats, forces: Floats) -> None:
    """forces -= K move"""
    for index in range(len(which)):
        element = elements[which[index]]
        for end in range(2):
            own = -1.0 * load(move, element.first_dof[end])
            for other in range(2):
                response = transposed_times(element.K, 2 * end + other, own)
                add_to(forces, element.first_dof[other], response)


@compiled
def solve(
    given: System, loads: Floats, move: Floats, imposing: bool, downhill: bool
) -> tuple[float, float]:
    """The move under `loads` and, if `imposing`, under `imposed_move`, by the latest factorisation.

    Returns its largest change of fibre strain, and the force that it leaves unbalanced at the
    controlled DOF of a spread pattern.
    """
    system = by_reference(given)
    elements, state, vectors = system.elements.common, system.state[0], system.vectors
    condensed, imposed, solution = vectors.condensed_load, vectors.imposed_move, vectors.solution
    moved = system.moved_elements[: state.moved_count]
    copy(loads, condensed)
    _do(system, _CONDENSE)
    _add_end_forces(elements, condensed)
    if imposing:
        expand(system.constraints, imposed)
        _subtract_responses(elements, moved, imposed, condensed)
        subtract_link_responses(system.leaning_links, imposed, condensed)
    collect(system.constraints, condensed)
    copy(condensed, solution)
    substitute(system.matrix, solution, downhill)
    correct_solution(system.moments, 0 if downhill else len(system.moments.dofs), solution)
    expand(system.constraints, solution)
    unbalanced = 0.0
    if state.spread_pattern:
        _subtract_responses(elements, moved, solution, condensed)
        subtract_link_responses(system.leaning_links, solution, condensed)
        collect(system.constraints, condensed)
        unbalanced = condensed[state.control_dof]
    if imposing:
        for dof in range(len(solution)):
            solution[dof] += imposed[dof]
    _do(system, _RECOVER_DOWNHILL if downhill else _RECOVER)
    copy(solution, move)
    strain = 0.0
    for index in range(len(elements)):
        strain = max(strain, elements[index].strain_change)
    return strain, unbalanced
