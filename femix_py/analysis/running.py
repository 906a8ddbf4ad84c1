"""Run a model or a column test, to memory or to a file."""

import os
import uuid
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, TextIO

from femix_py._version import __version__
from femix_py.analysis.columns.preparing import prepare_column
from femix_py.analysis.connection_checks import check_connections
from femix_py.analysis.earthquakes.dynamics import Dynamics, needs_modes
from femix_py.analysis.earthquakes.mass_mesh import mesh_for_mass
from femix_py.analysis.earthquakes.shaken_column import prepare_shaken
from femix_py.analysis.endings import describe_stop
from femix_py.analysis.loading import build_stages, check_step_count
from femix_py.analysis.member_checks import MemberChecks
from femix_py.analysis.meshing import mesh_frame
from femix_py.analysis.own_wraps import with_bent_wraps
from femix_py.analysis.prepared import Prepared
from femix_py.analysis.prepared_frame import prepare_frame
from femix_py.analysis.section_warnings import constants_warnings, out_of_plane_warnings
from femix_py.core import limits
from femix_py.core.errors import InputError
from femix_py.core.run_warning import RunWarning
from femix_py.model.column_test import ColumnTest
from femix_py.model.frame import Model
from femix_py.results.iteration_log import iteration_log
from femix_py.results.memory import MemoryStore
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.results.recorder import Recorder
from femix_py.results.run_data import RunData
from femix_py.results.schema import COMPLETED, FAILED, INTERRUPTED, planned_bytes
from femix_py.results.store import Store
from femix_py.results.typed_notes import reinforced_notes, warning_notes
from femix_py.solvers.schedule import Stage
from femix_py.solvers.stage_run import IterationLog, StageRun

Progress = Callable[[int, int], None]


def prepare(model: Model | ColumnTest) -> Prepared:
    if isinstance(model, ColumnTest):
        return (
            prepare_shaken(model, model.earthquake) if model.earthquake else prepare_column(model)
        )
    if not isinstance(model, Model):
        raise InputError(f"cannot run a {type(model).__name__}; give a Model or a ColumnTest")
    mistakes, prepared = check_connections(model), prepare_frame(with_bent_wraps(model))
    return replace(prepared, described=model, warnings=[*mistakes, *prepared.warnings])


def run_quietly(
    model: Model | ColumnTest,
    output: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    threads: int | None = 1,
    log: TextIO | None = None,
) -> RunData:
    """As `run`, for callers that report the result's warnings themselves."""
    if threads is not None and not (isinstance(threads, int) and threads > 0):
        raise InputError(f"threads: must be a whole number from 1, not {threads!r}")
    prepared = prepare(model)
    if prepared.refusal:
        raise InputError(prepared.refusal)
    frame = (mesh_for_mass if needs_modes(prepared.frame) else mesh_frame)(prepared.frame)
    frame.structure.use_threads(threads)
    for member in prepared.reinforced:
        frame.structure.join_in_line(frame.elements_of(member.members))
    dynamics = Dynamics(frame, prepared.displacement_scale)
    stages = build_stages(frame, dynamics)
    known = _first_warnings(prepared, frame)
    notes = _first_notes(prepared, frame) | warning_notes(known)
    recorder = Recorder(frame, stages, prepared.displacement_scale, prepared.reinforced, notes)
    store = _open_store(output, notes, recorder)
    ending: dict[str, Any] = {"status": INTERRUPTED}
    try:
        write_log = iteration_log(log) if log else None
        checks = MemberChecks(frame, prepared.is_column)
        ending = _take_stages(
            frame, map(dynamics.begin, stages), recorder, checks, store, progress, write_log
        )
        found = [*known, *dynamics.warnings]
        found += checks.warnings(is_complete=ending["status"] == COMPLETED)
        if not prepared.is_column:
            found += out_of_plane_warnings(frame.model.plane, store)
        ending |= warning_notes(found)
    finally:
        if derived := dynamics.derived():
            ending["derived"] = notes["derived"] | derived
        path = store.close(ending, replace_final=ending["status"] in (COMPLETED, FAILED))
    return RunData(store.source(), notes | ending, path)


def _open_store(
    output: str | os.PathLike[str] | None, notes: dict[str, Any], recorder: Recorder
) -> Store:
    first, rows = recorder.unloaded_rows(), recorder.planned_rows()
    size = planned_bytes(first, rows)
    limit = limits.BYTES_IN_MEMORY if output is None else limits.BYTES_ON_DISK
    if size > limit:
        raise InputError(
            f"output: the results would take {size / 1e9:,.0f} GB, over the limit of "
            f"{limit / 1e9:.0f} GB; write to a file, or store less with `every` and `fibre_steps`"
        )
    if output is None:
        return MemoryStore(recorder.description, first, rows)
    from femix_py.results.hdf5 import FileStore

    return FileStore(Path(output), notes, recorder.description, first, rows)


def _first_warnings(prepared: Prepared, frame: MeshedFrame) -> list[RunWarning]:
    found = [*prepared.warnings, *frame.warnings]
    for name, law in prepared.frame.materials.items():
        found += [RunWarning("law-range", f"{name}: {text}") for text in law.cautions()]
    return found if prepared.is_column else [*found, *constants_warnings(prepared.frame)]


def _first_notes(prepared: Prepared, frame: MeshedFrame) -> dict[str, Any]:
    laws = prepared.frame.materials
    sections = {
        name: {
            "fibres": len(section.mesh.area),
            "shear_stiffness": section.shear_stiffness[0],
            "shear_stiffness_z": section.shear_stiffness[1],
            "torsional_stiffness": section.torsional_stiffness,
        }
        for section, name in frame.sections.items()
    }
    materials = {
        name: law.model_dump(mode="json", exclude_none=True) | law.derived()
        for name, law in laws.items()
    }
    return {
        "program_version": __version__,
        "run_id": uuid.uuid4().hex,
        "kind": prepared.kind,
        "title": prepared.frame.title,
        "status": INTERRUPTED,
        "message": "The run has not ended, or was stopped from outside.",
        "input": prepared.described.model_dump_json(exclude_none=True),
        "derived": prepared.derived | {"materials": materials, "sections": sections},
        "reinforced": reinforced_notes(prepared.reinforced),
    }


def _take_stages(
    frame: MeshedFrame,
    stages: Iterable[Stage],
    recorder: Recorder,
    checks: MemberChecks,
    store: Store,
    progress: Progress | None,
    log: IterationLog | None,
) -> dict[str, Any]:
    done = 0
    for stage in stages:
        run = StageRun(frame.structure, stage, log)
        check_step_count(done + run.step_count, stage.number)
        recorder.begin(stage)
        checks.begin(stage)
        for block in run.blocks(recorder.snapshot_steps(run.schedule), recorder.watched_fibres):
            store.append(recorder.rows(stage, block))
            checks.observe(stage, block.rows)
            done += len(block.rows.steps)
            if progress:
                progress(done, max(recorder.planned_steps, done))
            if block.stop:
                return describe_stop(frame, stage, block.stop, recorder)
    return {"status": COMPLETED, "message": "Every stage was completed."}
