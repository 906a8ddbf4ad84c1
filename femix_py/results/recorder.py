"""Turn a meshed frame and the solver's blocks into the arrays of a result."""

from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import Any

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.core.arrays import Bools, Floats, Ints
from femix_py.elements.sections.fibre_section import FibreSection, strain_factors
from femix_py.materials.kernel import CAUSES
from femix_py.results.memory import MemoryStore
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.results.motion_rows import MotionRows
from femix_py.results.reinforced import ReinforcedMember
from femix_py.results.run_data import RunData
from femix_py.results.schema import Arrays
from femix_py.results.span_rows import SpanRows
from femix_py.results.thinning import Thinning
from femix_py.results.watched_point import leading, watched_dof, watched_forces
from femix_py.solvers.ground_loading import Shaking
from femix_py.solvers.schedule import Schedule, Stage, planned_steps
from femix_py.solvers.stage_run import Block
from femix_py.solvers.stepping import JUMP, StepRows

_CAUSES = CAUSES | {JUMP: "jump"}
_EVENT_FIELDS: list[Any] = [
    *((name, "i8") for name in ("step", "point", "material")),
    ("cause", "S16"),
    ("share", "f8"),
    ("strain_before", "f8", SIZE),
]
_EVENTS = 128  # the room that is reserved for them at first
_FIBRE_STRAINS = [0, 4, 5]
_SHEARS = slice(1, 3)
# By default a run stores about this many fibre stresses, in no more than this many steps.
_AUTO_FIBRE_VALUES = 250_000
_AUTO_FIBRE_STEPS = 120


class Recorder:
    def __init__(
        self,
        frame: MeshedFrame,
        stages: Sequence[Stage],
        displacement_scale: float,
        reinforced: Sequence[ReinforcedMember],
        notes: dict[str, Any],
    ) -> None:
        self._displacement_scale, self.planned_steps = displacement_scale, planned_steps(stages)
        self._frame, self._stages, self._output = frame, stages, frame.model.output
        self.watched_dof = watched_dof(frame, stages)
        self._watch(leading(stages))
        structure = frame.structure
        imposed = [pattern.imposed for stage in stages for pattern in stage.patterns]
        held = np.any([structure.restrained & ~structure.is_slave, *imposed], axis=0)
        held = held[: structure.nodal_dofs]
        self._supports = np.flatnonzero(held.reshape(-1, SIZE).any(axis=1))
        self._sections = [structure.beams[k].section for k in structure.point_element.tolist()]
        self._choose_fibres()
        is_shaken = any(isinstance(stage, Shaking) for stage in stages)
        self._motion = MotionRows(structure, displacement_scale) if is_shaken else None
        self.description = fixed = self._describe()
        """Everything that does not change in the run."""
        shear_points = structure.system.elements.shear_laws["point"]
        self._spans = SpanRows(fixed, reinforced, shear_points) if reinforced else None
        self._thinning = None
        if self._output.every > 1:
            nodes = max(len(frame.model.nodes), self.watched_dof // SIZE + 1)
            self._thinning = Thinning(RunData(MemoryStore(fixed, {}, {}), notes), nodes)
        self._held_shears = np.zeros((len(structure.point_element), 2))
        self._latest_shears = self._held_shears
        self._latest_strain = np.zeros((len(structure.system.elements.points), SIZE))
        self._latest_snapshot = 0
        self.steps_taken = 0
        self._skipped: Arrays = {}
        """The latest step, if `every` left it out. A stop or a peak needs it after all."""
        self._stored_steps = 1
        self.latest = (0.0, 0.0)
        """The watched point's displacement and force."""
        self.latest_factor = 0.0
        """On the loads of the current stage."""
        self.latest_failure = ""

    def _watch(self, stage: Stage) -> None:
        self._watched_forces, self._force_sign = watched_forces(
            self._frame, stage, self.watched_dof
        )
        self._unwatched_reactions = self._watched_forces[self._watched_forces != self.watched_dof]

    def _choose_fibres(self) -> None:
        frame, output, materials = self._frame, self._output, list(self._frame.model.materials)
        kept = np.isin(
            materials, materials if output.fibre_materials is None else output.fibre_materials
        )
        members = frame.element_member[frame.structure.point_element].tolist()
        named = () if output.fibre_steps == "none" else output.fibre_members
        points = [
            k for k, m in enumerate(members) if named is None or frame.member_names[m] in named
        ]
        self._fibre_runs: list[tuple[list[int], Floats]] = []
        """Points in a row that share a mesh, with the factors of their fibres' strains."""
        columns = [np.empty((3, 0), np.int64)]

        @cache
        def chosen(section: FibreSection) -> tuple[Ints, Floats]:
            own = np.flatnonzero(kept[section.mesh.material])
            return own, strain_factors(section.mesh.y[own], section.mesh.z[own])

        for section, group in groupby(points, self._sections.__getitem__):
            run, (own, factors) = [*group], chosen(section)
            self._fibre_runs.append((run, factors))
            places = np.array([frame.structure.store.places[point] for point in run])[:, own]
            columns.append(np.array(np.broadcast_arrays(np.c_[run], own, places)).reshape(3, -1))
        self._fibre_point, self._fibre_index, self.watched_fibres = np.hstack(columns)

    def snapshot_steps(self, schedule: Schedule) -> Ints | None:
        """The steps of a stage at which fibres are stored; None for all."""
        choice, count = self._output.fibre_steps, int(schedule.steps[-1])
        peaks = schedule.steps[schedule.turns][1:] - 1
        if not len(self.watched_fibres):
            return np.empty(0, np.int64)
        if choice == "all":
            return None
        if choice == "peaks":
            return peaks
        if isinstance(choice, int):
            return np.append(np.arange(choice - 1, count, choice), count - 1)
        room = max(self._automatic_snapshots() * count // max(self.planned_steps, count), 1)
        peaks = peaks[-1:] if len(peaks) > room else peaks
        spread = np.linspace(0, count, min(room - len(peaks), count // 4) + 1, endpoint=False)
        return np.union1d(peaks, spread[1:].astype(np.int64))

    def _automatic_snapshots(self) -> int:
        return min(_AUTO_FIBRE_VALUES // max(len(self.watched_fibres), 1), _AUTO_FIBRE_STEPS)

    def planned_rows(self) -> dict[str, int]:
        steps, choice = self.planned_steps, self._output.fibre_steps
        every = choice if isinstance(choice, int) else {"all": 1}.get(choice, steps)
        path_points = sum(len(stage.path) for stage in self._stages)
        snapshots = steps // every + (path_points if choice == "peaks" else len(self._stages))
        if choice == "auto":
            snapshots += min(self._automatic_snapshots(), steps // 4 + path_points)
        snapshots *= bool(len(self.watched_fibres))
        stored = min(steps, steps // self._output.every + path_points + snapshots + _EVENTS)
        fibre_steps = min(snapshots + 1, steps + 1)
        return {
            "steps": stored + 1,
            "events": _EVENTS,
            "fibre_steps": fibre_steps,
            "solver_steps": steps + 1,
        }

    def _describe(self) -> Arrays:
        frame, structure = self._frame, self._frame.structure
        elements, arrays = structure.beams, structure.system.elements
        position = np.concatenate([element.rule.positions for element in elements])
        start = structure.coordinates[structure.links[structure.point_element, 0]]
        own = arrays.common[["axes", "rigid", "length"]][structure.point_element]
        places = (
            start + (own["rigid"][:, 0] + position * own["length"])[:, None] * own["axes"][:, 0, :3]
        )
        first_nodes = np.array(
            [frame.node_index[member.nodes[0]] for member in frame.model.members]
        )
        origins = structure.coordinates[first_nodes[frame.element_member[structure.point_element]]]
        section_index = {section: index for index, section in enumerate(frame.sections)}
        meshes = [section.mesh for section in frame.sections]

        def of_all_sections(field: str) -> Floats:
            return np.concatenate([getattr(mesh, field) for mesh in meshes])

        return {
            "materials/name": np.array(list(frame.model.materials), object),
            "members/name": np.array(frame.member_names, object),
            "sections/name": np.array(list(frame.sections.values()), object),
            "nodes/name": np.array(list(frame.node_index), object),
            "nodes/coordinates": structure.coordinates,
            "supports/node": self._supports,
            "control/point": np.array(divmod(self.watched_dof, SIZE)),
            "elements/nodes": structure.links[: len(elements)],
            "elements/axes": arrays.common["axes"][: len(elements), :, :3].copy(),
            "elements/member": frame.element_member,
            "elements/section": np.array([section_index[each.section] for each in elements]),
            "points/element": structure.point_element,
            "points/coordinates": places,
            "points/distance": np.linalg.norm(places - origins, axis=1),
            "points/length": arrays.points["weight"][: len(position)].copy(),
            "section_fibres/section": np.repeat(range(len(meshes)), [len(m.area) for m in meshes]),
            **{
                f"section_fibres/{key}": of_all_sections(key)
                for key in ("y", "z", "area", "material")
            },
            "section_cells/section": np.repeat(range(len(meshes)), [len(m.cells) for m in meshes]),
            "section_cells/nodes": of_all_sections("cells"),
            "section_cells/fibres": of_all_sections("cell_fibres"),
            "fibres/point": self._fibre_point,
            "fibres/index": self._fibre_index,
            **(self._motion.description() if self._motion else {}),
            **(self._described_springs() if structure.springs else {}),
        }

    def _described_springs(self) -> Arrays:
        springs = self._frame.structure.springs
        return {
            "springs/name": np.array(self._frame.spring_names(), object),
            "springs/nodes": np.array([spring.nodes for spring in springs]),
            "springs/direction": np.array([spring.direction for spring in springs]),
            "springs/material": np.array([spring.section.materials[0] for spring in springs]),
        }

    def _state_rows(self, stage: Stage, rows: StepRows) -> Arrays:
        nodal, points = (-1, len(self._frame.structure.coordinates), SIZE), len(self._sections)
        arrays = {
            "steps/load_factor": rows.factors[:, 0],
            "steps/iterations": rows.steps["evaluations"],
            "steps/residual": rows.steps["residual"],
            "control/displacement": self._displacement_scale
            * rows.displacement[:, self.watched_dof],
            "control/force": self._force_sign
            * (
                rows.nodal_force[:, self._watched_forces].sum(axis=1)
                - rows.reaction[:, self._unwatched_reactions].sum(axis=1)
            ),
            "nodes/displacement": rows.displacement.reshape(nodal),
            "supports/reaction": rows.reaction.reshape(nodal)[:, self._supports],
            "points/force": rows.section_force[:, :points],
            "points/strain": rows.section_strain[:, :points],
        }
        if self._frame.model.springs:
            arrays["springs/force"] = rows.section_force[:, points:].sum(axis=2)
            arrays["springs/deformation"] = rows.section_strain[:, points:].sum(axis=2)
        return arrays | (self._motion.rows(stage, rows) if self._motion else {})

    def _solver_rows(self, record: StepRows, rows: Arrays) -> Arrays:
        """What is stored of every step, whatever `every` says."""
        found = self._thinning.solver_rows(rows) if self._thinning else {}
        if self._spans:
            found |= self._spans.of_sections(rows["points/strain"], rows["points/force"])
            found |= self._spans.of_shear_laws(record.shear)
        return found

    def unloaded_rows(self) -> Arrays:
        """Step 0."""
        snapshots, first = int(len(self.watched_fibres) > 0), self._stages[0]
        record = self._frame.structure.new_rows(1, len(first.patterns))
        record.shear[0, :, 1] = self._frame.structure.system.elements.shear_laws["strength"]
        rows = {"steps/stage": np.zeros(1, np.int64), "steps/path_point": np.full(1, -1)}
        rows |= self._state_rows(first, record)
        return {
            **rows,
            **({"steps/solver_step": np.zeros(1, np.int64)} if self._thinning else {}),
            **self._solver_rows(record, rows),
            **self._event_table([]),
            "fibres/step": np.zeros(snapshots, np.int64),
            "fibres/stress": np.zeros((snapshots, len(self.watched_fibres))),
            "fibres/strain": np.zeros((snapshots, len(self.watched_fibres))),
        }

    def begin(self, stage: Stage) -> None:
        self._watch(stage if isinstance(stage, Shaking) else leading(self._stages))
        if self._thinning:
            self._thinning.begin()
        if not stage.resumes:
            self._held_shears, self.latest_factor = self._latest_shears, 0.0

    def rows(self, stage: Stage, block: Block) -> Arrays:
        """The rows to append for a block."""
        record, path_points = block.rows, block.rows.steps["path_point"]
        count = len(path_points)
        shears = np.array([each.point_shears for each in stage.patterns])
        if count and (shears.any() or self._held_shears.any()):
            added = self._held_shears + np.tensordot(record.factors, shears, 1)
            record.section_force[:, : len(self._sections), _SHEARS] += added
            self._latest_shears = added[-1]

        rows = self._state_rows(stage, record) | {
            "steps/stage": np.full(count, stage.number),
            "steps/path_point": np.where(path_points < 0, -1, path_points + stage.first_path_point),
        }
        if count:
            self.latest = (rows["control/displacement"][-1], rows["control/force"][-1])
            self.latest_factor = float(record.factors[-1, 0])
        of_all_steps, keep = self._solver_rows(record, rows), np.ones(count, bool)
        if self._thinning:
            rows, keep = self._thinned(self._thinning, block, rows)
        self.steps_taken += count
        self._stored_steps += len(rows["steps/stage"])
        # The stored step of each row; the entry at -1 is the last one before the block.
        step_of = np.append(np.cumsum(keep), 0) + self._stored_steps - keep.sum() - 1
        rows |= of_all_steps | self._event_rows(block, step_of) | self._fibre_rows(block, step_of)
        if count:
            self._latest_strain = record.section_strain[-1].copy()
        return rows

    def _thinned(self, thinning: Thinning, block: Block, rows: Arrays) -> tuple[Arrays, Bools]:
        """Give the rows to store, and tell which of the block's steps are among them."""
        keep, every = block.rows.steps["path_point"] >= 0, self._output.every
        keep[-(self.steps_taken + 1) % every :: every] = True
        rows_of_events = block.rows.events["row"]
        keep[rows_of_events[rows_of_events >= 0]] = True
        keep[block.snapshot_rows[block.snapshot_rows >= 0]] = True
        keep[-1:] |= bool(block.stop)
        peaks = thinning.peaks(rows["control/displacement"], rows["control/force"])
        keep[:-1] |= peaks[1:]
        rows["steps/solver_step"] = self.steps_taken + 1 + np.arange(len(keep))
        earlier = self._skipped if not len(keep) or peaks[0] else {}
        self._skipped = {name: own[-1:].copy() for name, own in rows.items() if not keep[-1:].all()}
        kept = {name: values[keep] for name, values in rows.items()}
        return kept | {
            name: np.concatenate([own, kept[name]]) for name, own in earlier.items()
        }, keep

    def _event_rows(self, block: Block, step_of: Ints) -> Arrays:
        strains = block.rows.section_strain
        events = [
            (step_of[row], point, material, cause, share, before[point])
            for row, point, material, causes, share in block.rows.events.tolist()
            for before in [strains[row - 1] if row > 0 else self._latest_strain]
            for bit, cause in _CAUSES.items()
            if causes & bit
        ]
        materials = list(self._frame.model.materials)
        for _, _, material, cause, *_ in events:
            if material >= 0 and (cause != "yield" or not self.latest_failure):
                self.latest_failure = f"{cause} of '{materials[material]}'"
            elif cause.endswith("shear"):
                self.latest_failure = f"a failure in {cause}"
        if stop := block.stop:
            last = self._stored_steps - 1
            events.append((last, stop.point, stop.material, stop.cause, 1.0, np.zeros(SIZE)))
        return self._event_table(events)

    def _event_table(self, events: list[tuple[int, int, int, str, float, Floats]]) -> Arrays:
        table = np.array(events, _EVENT_FIELDS)
        arrays = {f"events/{name}": table[name] for name, *_ in _EVENT_FIELDS}
        if self._frame.model.springs:
            arrays["events/spring"] = np.maximum(table["point"] - len(self._sections), -1)
            table["point"][arrays["events/spring"] >= 0] = -1
        return arrays

    def _fibre_rows(self, block: Block, step_of: Ints) -> Arrays:
        fresh = step_of[block.snapshot_rows] > self._latest_snapshot
        rows = block.snapshot_rows[fresh]
        strain = np.empty((len(rows), len(self.watched_fibres)))
        stress = block.snapshots if fresh.all() else block.snapshots[fresh]
        if len(rows):
            self._latest_snapshot, start = step_of[rows[-1]], 0
            of_points = [
                block.rows.section_strain[k] if k >= 0 else self._latest_strain for k in rows
            ]
            sections = np.array(of_points)[..., _FIBRE_STRAINS]
            for points, factors in self._fibre_runs:
                end = start + len(points) * factors.shape[1]
                own = strain[:, start:end].reshape(len(rows), len(points), factors.shape[1])
                np.matmul(sections[:, points], factors, out=own)
                start = end
        return {"fibres/step": step_of[rows], "fibres/stress": stress, "fibres/strain": strain}
