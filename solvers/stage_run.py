"""Run stages on a structure, and hand the results over in blocks of steps."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from femix_py._jit.records import Records
from femix_py._jit.six import SIZE
from femix_py.core.arrays import Bools, Floats, Ints
from femix_py.elements.transformations import LINEAR, P_DELTA
from femix_py.solvers.assembly import evaluate, refactorise, solve
from femix_py.solvers.ground_loading import Shaking, come_to_rest, start_shaking
from femix_py.solvers.newton import COLLAPSED, CONVERGED, ITERATION, NOT_CONVERGED, UNSTABLE
from femix_py.solvers.schedule import Stage, factor_at, make_schedule
from femix_py.solvers.stepping import SMALLEST_CUT, StepRows, take_steps
from femix_py.solvers.structure import Structure

IterationLog = Callable[[int, Records], None]
"""Is called after each step, with the stage's number and the step's iterations."""

_STOP_CAUSES = {COLLAPSED: "collapse", UNSTABLE: "instability", NOT_CONVERGED: "divergence"}
_BLOCK_VALUES = 250_000
_FIRST_BLOCK_FIBRE_STEPS = 2_000_000
# Blocks aim at this duration, which bounds what a crash loses and how long Ctrl-C waits.
_BLOCK_SECONDS = 0.25
_MOST_ITERATIONS_OF_A_STEP = 150_000


@dataclass(frozen=True)
class Stop:
    """Why and where an analysis ended early."""

    cause: str
    """One of "collapse", "instability", or "divergence" if the solver is at fault."""
    point: int
    material: int
    aim: float
    """The first column of the path, at the point that was not reached."""


@dataclass(frozen=True)
class Block:
    """Converged steps. The arrays are only valid until the next block."""

    rows: StepRows
    snapshot_rows: Ints
    """-1 stands for the step before the block."""
    snapshots: Floats
    """The stress of the watched fibres at `snapshot_rows`."""
    stop: Stop | None


class StageRun:
    """One stage, begun from the structure's committed state with earlier loads held."""

    def __init__(self, structure: Structure, stage: Stage, log: IterationLog | None = None) -> None:
        self._structure, self._stage, self._log = structure, stage, log
        room = _MOST_ITERATIONS_OF_A_STEP if log else 0
        self._system = system = structure.system._replace(log=np.zeros(room, ITERATION))
        vectors, state, dof = system.vectors, system.state[0], stage.control_dof
        factor = structure.latest_factor if stage.resumes else 0.0
        if not stage.resumes:
            vectors.held_load[:] = vectors.load + state.committed_factor * vectors.driven_load
        vectors.held_u[:] = vectors.u[:] = vectors.committed_u
        for pattern in stage.patterns:
            structure.restrained |= pattern.imposed
        vectors.free[:] = ~structure.restrained
        vectors.inverse_length[:] = vectors.free / vectors.length
        vectors.driven_load[:] = 0.0
        loads = np.array([pattern.loads for pattern in stage.patterns])
        displacements = np.array([pattern.displacements for pattern in stage.patterns])
        start = np.full(len(stage.patterns), factor)
        if dof >= 0:
            vectors.driven_load[:], loads[0] = loads[0], 0.0
            vectors.free[dof] = vectors.held_u[dof] = 0.0
            displacements[0, dof], start[0] = 1.0, vectors.committed_u[dof]
        state.control_dof, state.leg, state.response_ready = dof, 0, False
        state.spread_pattern = (vectors.driven_load * vectors.free).any()
        state.loaded = (np.vstack([loads, vectors.held_load]) * vectors.free).any()
        state.must_be_stable = dof < 0 and (loads.any() or not displacements.any())
        state.must_be_stable &= not len(system.moments.dofs)
        state.driven_factor = state.committed_factor = factor if dof >= 0 else 0.0
        moved_dofs = set(np.flatnonzero(displacements.any(axis=0)).tolist())
        moved_dofs |= {dof for dof, terms in structure.slaves.items() if moved_dofs & terms.keys()}
        moved_nodes = [dof // SIZE for dof in moved_dofs]
        moved = np.flatnonzero(np.isin(structure.links, moved_nodes).any(axis=1))
        system.moved_elements[: len(moved)], state.moved_count = moved, len(moved)
        evaluate(system)
        if isinstance(stage, Shaking):
            start_shaking(structure, stage)
            start = stage.start
        else:
            come_to_rest(structure)
        self.schedule = make_schedule(stage, start, loads, displacements)
        # The ground's turns are not the structure's.
        self.schedule.turns[1:-1] &= not isinstance(stage, Shaking)
        self.step_count = int(self.schedule.steps[-1])

    def blocks(self, snapshot_steps: Ints | None, watched: Ints) -> Iterator[Block]:
        """Take all steps. The stress of `watched` fibres is kept at `snapshot_steps` (None: at
        all), and at the last state before a stop."""
        per_step = 3 * self._structure.nodal_dofs + 2 * SIZE * len(self._system.elements.points)
        room = min(max(_BLOCK_VALUES // per_step, 1), self.step_count)
        rows = self._structure.new_rows(room, len(self._stage.patterns))
        if snapshot_steps is None:
            room = min(room, max(_BLOCK_VALUES // max(len(watched), 1), 1))
        fibre_count = len(self._system.elements.fibres.committed_stress)
        first, size = 0, max(_FIRST_BLOCK_FIBRE_STEPS // fibre_count, 1)
        while first < self.step_count:
            steps = np.arange(first, min(first + min(size, room), self.step_count))
            wanted = steps >= 0 if snapshot_steps is None else np.isin(steps, snapshot_steps)
            began = time.perf_counter()
            with self._structure.crew.helping(self._system):
                block = self._take_block(rows, first, wanted, watched)
            speed = len(steps) / max(time.perf_counter() - began, 1e-6)
            yield block
            if block.stop:
                return
            first += len(steps)
            size = min(max(int(speed * _BLOCK_SECONDS), 1), 4 * size, room)

    def _take_block(self, rows: StepRows, first: int, wanted: Bools, watched: Ints) -> Block:
        system, state = self._system, self._system.state[0]
        snapshots: dict[int, Floats] = {}
        done, stop, state.event_count = 0, None, 0
        pauses = np.flatnonzero(wanted | bool(self._log)) + 1
        for end in sorted({*pauses.tolist(), len(wanted)}):
            done, outcome = take_steps(system, self.schedule, rows, first, done, end)
            if self._log:
                self._log(self._stage.number, system.log[: state.log_count])
                state.log_count = 0
            if outcome != CONVERGED:
                reached = rows.steps[done].fraction
                failed = min(reached + SMALLEST_CUT, 1.0)
                aim = factor_at(self.schedule, state.leg, first + done, failed, 0)
                culprit = self._structure.store.culprit(state.critical_point)
                stop = Stop(_STOP_CAUSES[outcome], *culprit, float(aim))
                # The converged part of the failed step is kept as a step of its own.
                done += bool(reached > 0)
            if len(watched) and (stop or wanted[done - 1]):
                snapshots[done - 1] = system.elements.fibres.committed_stress[watched]
            if stop:
                break
        if done:
            self._structure.latest_factor = float(rows.factors[done - 1, 0])
        filled = StepRows(*(array[:done] for array in rows))
        filled = filled._replace(events=rows.events[: state.event_count])
        stresses = np.array(list(snapshots.values())).reshape(len(snapshots), len(watched))
        return Block(filled, np.array([*snapshots], int), stresses, stop)


def elastic_response(structure: Structure, loads: Floats, restrained: Bools) -> Floats:
    """The displacements under these loads, of the unloaded structure."""
    system, move = structure.system, np.zeros_like(loads)
    system.vectors.free[:] = ~restrained
    refactorise(system, True)
    solve(system, loads * ~restrained, move, False, False)
    return move


def elastic_basic_forces(structure: Structure, loads: Floats, restrained: Bools) -> Floats:
    """The q of each beam under these loads, of the unloaded structure."""
    move = elastic_response(structure, loads, restrained)
    beams = structure.system.elements.common[: len(structure.beams)]
    at_ends = move[beams["first_dof"][..., None] + np.arange(SIZE)]
    return np.asarray(
        np.einsum("bki,bi->bk", beams["k"], np.einsum("beij,bej->bi", beams["a"], at_ends))
    )


def moves_control_point(structure: Structure, stage: Stage, restrained: Bools) -> bool:
    """Whether a displacement stage's pattern moves its DOF."""
    loads = stage.patterns[0].loads * ~restrained
    if np.count_nonzero(loads) <= 1 and loads[stage.control_dof]:
        return True
    move = np.abs(elastic_response(structure, loads, restrained)) * structure.system.vectors.length
    return bool(move[stage.control_dof] > 1e-8 * move.max())


def is_past_buckling(structure: Structure) -> bool:
    """Whether the axial forces would buckle the structure even if it were all elastic."""
    come_to_rest(structure)
    system = structure.system
    geometry = system.elements.common["geometry"][: len(structure.beams)]
    # Linear geometry leaves the buckling out, but can still be asked about it.
    used, geometry[:] = geometry[0], geometry[0] or P_DELTA
    system.leaning_links["leans"] = True
    refactorise(system, True)
    geometry[:], system.leaning_links["leans"] = used, used != LINEAR
    return bool(system.state[0].negative_pivots)
