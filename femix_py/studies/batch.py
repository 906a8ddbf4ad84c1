"""Run a table of specimens along their measured histories, and score the forces."""

import json
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, fields
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from femix_py.assessment.loops.scores import Scores, score
from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError
from femix_py.io.csv_writer import write_csv
from femix_py.io.tables.histories import History, has_further_columns, read_history
from femix_py.io.tables.specimen_rows import SpecimenRow
from femix_py.io.text import FilePath
from femix_py.studies.cases import BAD_INPUT, Case, CaseFile, Outcome, Row, fingerprint
from femix_py.studies.responses import outcome_of, result_names
from femix_py.studies.runner import Progress, Resources, protect_inputs, run_cases
from femix_py.studies.specimen_table import force_at_points, read_specimens, row_to_test
from femix_py.studies.summary_table import SUMMARY, Summary

_COLUMNS = (
    "id",
    "status",
    *result_names(has_drift=True),
    "points",
    "points_reached",
    *(field.name for field in fields(Scores)),
)
# By the rules of every system, so that a table and its results can move between them.
_UNFIT_NAME = re.compile(
    r'[<>:"/\\|?*\x00-\x1f]|^\.|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE
)
_LONGEST_NAME_BYTES = 200


def run_batch(
    table: FilePath,
    out: FilePath,
    *,
    workers: int | None = None,
    scheduler: Any = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    displacement_column: str | int | None = None,
    force_column: str | int | None = None,
    displacement_unit: str | None = None,
    force_unit: str | None = None,
) -> Summary:
    r"""Push each column of a table through its history, and score it against any measured force.

    Rows that an earlier call finished in `out` are kept. The options from `decimal` on are needed
    only when a message asks for them.

    Parameters
    ----------
    table
        The path of a table with a row for each specimen.
    out
        The folder for `summary.csv`, and for each row's `<id>.csv`.
    workers
        The number of worker processes. With None there is one for each core.
    scheduler
        The address or the `Client` of a Dask scheduler, on which to run instead.
    time_limit
        The longest that a case may take in s, compiling aside. With None there is no limit.
    progress
        A function that is called with the cases done and the cases in all.
    decimal
        The decimal mark, "point" or "comma".
    encoding
        The text's encoding, such as "cp1252".
    sheet
        A workbook's sheet, by name or by number from 1.
    displacement_column
        The histories' column of displacements, by name or by number from 1.
    force_column
        Their column of forces, by name or by number from 1.
    displacement_unit
        The unit of the displacements, if the histories give none.
    force_unit
        The unit of the forces, if the histories give none.

    Examples
    --------
    The column is pushed to 27 mm, which is 2 % of its height.

    >>> from pathlib import Path
    >>> _ = Path("push.csv").write_text("displacement_mm\n0\n10\n-10\n27\n")
    >>> _ = Path("index.csv").write_text(
    ...     "id,section_shape,diameter_mm,length_mm,axial_load_kN,fc_MPa,clear_cover_mm,n_bars,"
    ...     "bar_dia_mm,fy_MPa,trans_dia_mm,trans_spacing_mm,trans_fy_MPa,history\n"
    ...     "C1,circular,400,1350,185,27.5,27,12,16,374,6,150,363,push.csv\n"
    ... )
    >>> summary = fx.run_batch("index.csv", "results", workers=1)
    >>> summary.counts, summary["largest_drift"]
    ({'completed': 1}, array([0.02]))
    """
    resources = Resources(workers=workers, scheduler=scheduler, time_limit=time_limit)
    layout: dict[str, Any] = {"decimal": decimal, "encoding": encoding, "sheet": sheet}
    signals = {
        "displacement_column": displacement_column,
        "force_column": force_column,
        "displacement_unit": displacement_unit,
        "force_unit": force_unit,
    }
    table, folder = Path(table), Path(out)
    records = read_specimens(table, **layout)
    problems = _id_problems(records)
    protect_inputs(
        [table, *(_history_path(table, each) for each in records if "history" in each.values)],
        folder,
        (f"{each.values['id']}.csv" for each in records if each.line not in problems),
    )

    def cases() -> Iterator[Case]:
        for record in records:
            name, source = str(record.values.get("id", "")), f"{table}, row {record.line}"
            if record.line in problems:
                message = record.error or f"{source}: id: {problems[record.line]}"
                yield Case({"id": name}, Outcome(BAD_INPUT, message))
                continue
            file = CaseFile(folder / f"{name}.csv", _write_forces)
            try:
                history = _read_history(table, record, source, signals, layout)
            except InputError as error:
                yield Case({"id": name}, Outcome(BAD_INPUT, str(error)), name, file=file)
                continue
            yield _case(record.values, history, source, file)

    where = resources.executor(may_stay_here=True)
    return run_cases(cases(), len(records), folder, where, _COLUMNS, progress)


def _id_problems(records: Sequence[SpecimenRow]) -> dict[int, str]:
    """By row number. Ids that differ only in case are one file on Windows and macOS."""
    problems, rows_by_name = {}, dict[str, int]()
    for record in records:
        name = str(record.values.get("id", ""))
        folded = unicodedata.normalize("NFC", name).casefold()
        if not name:
            problems[record.line] = "is blank; give each row a name"
        elif (
            _UNFIT_NAME.search(name)
            or len(name.encode(errors="replace")) > _LONGEST_NAME_BYTES
            or f"{folded}.csv" == SUMMARY
        ):
            problems[record.line] = (
                f"'{name:.60}' cannot be the name of its file; choose another, "
                "of letters, digits, - and _"
            )
        elif (first := rows_by_name.setdefault(folded, record.line)) != record.line:
            problems[record.line] = f"'{name}' is used in row {first} already; rename one"
    return problems


def _history_path(table: Path, record: SpecimenRow) -> Path:
    return table.parent / str(record.values["history"]).replace("\\", "/")


def _read_history(
    table: Path,
    record: SpecimenRow,
    source: str,
    signals: Mapping[str, Any],
    layout: Mapping[str, Any],
) -> History:
    if record.error:
        raise InputError(record.error)
    if "history" not in record.values:
        raise InputError(f"{source}: history: is blank; name a file of displacements")
    path = _history_path(table, record)
    try:
        try:
            return read_history(path, **signals)
        except InputError:
            # The table's decimal mark need not be the history's, so it only settles a doubt.
            return read_history(path, **signals, **layout)
    except InputError as error:
        raise InputError(f"{source}: history: {error}") from None


def _case(row: Mapping[str, float | str], history: History, source: str, file: CaseFile) -> Case:
    warnings = [] if "axial_load_kN" in row else ["No axial load is given, so none acts."]
    try:
        measured = history.force
    except InputError as error:
        measured = None
        warnings.append(f"Not scored: {error}.")
    if has_further_columns(history):
        warnings.append("The history's axial load or second displacement is not followed.")
    inputs = (
        json.dumps([row, warnings], sort_keys=True),
        history.displacement.tobytes(),
        b"" if measured is None else measured.tobytes(),
    )
    job = partial(_run_row, row, history.displacement, measured, source, warnings)
    return Case({"id": row["id"]}, job, str(row["id"]), fingerprint(*inputs), file)


def _run_row(
    row: Mapping[str, float | str],
    displacement: Floats,
    measured: Floats | None,
    source: str,
    warnings: list[str],
) -> Outcome:
    from femix_py.analysis.running import run_quietly

    test = row_to_test(row, displacement, source)
    try:
        result = run_quietly(test)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    force = force_at_points(result)
    cells: Row = {"points": len(displacement), "points_reached": len(force)}
    if len(force) < len(displacement):
        stop = f"Stopped after {len(force)} of {len(displacement)} points, so not scored."
        warnings = [*warnings, stop]
    elif measured is not None:
        try:
            cells |= asdict(score(displacement, force, measured))
        except InputError as error:
            warnings = [*warnings, f"Not scored: {error}."]
    lines = np.column_stack([displacement[: len(force)], force / 1e3 + 0.0])
    return outcome_of(result, lines, cells, warnings)


def _write_forces(path: Path, lines: Floats) -> Path:
    return write_csv(path, ("displacement_mm", "force_kN"), lines)
