"""Measured cyclic column tests in the form of the PEER database, from a folder of the user's."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from femix_py.analysis.running import run_quietly
from femix_py.assessment.loops.capacity import STANDARD_STEP, strength_loss
from femix_py.assessment.loops.scores import Scores, score
from femix_py.assessment.verdict import Verdict, lateral_capacity, verdict_of
from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError, suggest
from femix_py.io.tables.histories import read_history
from femix_py.io.tables.specimen_rows import read_records
from femix_py.model.column_test import ColumnTest
from femix_py.model.protocol import Protocol, lateral_path
from femix_py.results.run_data import RunData
from femix_py.results.schema import FAILED, NOT_CONVERGED
from femix_py.studies.specimen_table import force_at_points, read_specimens, row_to_test

# In the order of PEER's codes, which count from 1 and have none for a splice.
MODES = ("flexure", "shear", "flexure-shear", "splice")
FOLDERS = ("peer-columns", "peer-brittle")
# A capacity is predicted blind, under two cycles at each of these drifts.
STANDARD_DRIFTS = tuple(
    percent / 100 for percent in (0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15)
)
UNSAFE_RATIO = 1.5
_SECANT = 0.6


@dataclass(frozen=True)
class Specimen:
    name: str
    test: ColumnTest
    displacement: Floats
    force: Floats
    folder: str = ""
    failure_mode: str | None = None
    axial_failure_drift: float | None = None

    @property
    def study(self) -> str:
        """The first author, which keeps all of one laboratory's series together."""
        return re.split(r"[ ,]", self.test.title)[0] or self.name

    @cached_property
    def capacity(self) -> float | None:
        """The measured drift at a 20 % loss, if the test got there."""
        loss = strength_loss(self.displacement, self.force)
        return loss.displacement / self.test.column.height if loss else None


@dataclass(frozen=True)
class Prediction:
    specimen: Specimen
    force: Floats
    """Zero where the run did not get to, so that stopping early counts against it."""
    status: str
    scores: Scores
    verdict: Verdict | None = None
    capacity: float | None = None
    """Only where there is a measured one to compare it with."""
    band: tuple[float, float] | None = None
    blind_mode: str | None = None
    """The failure mode of the run that gave the capacity, which chooses its band."""

    @property
    def stiffness_ratio(self) -> float:
        """Of the secants to 60 % of the lower peak; NaN if a record starts above that."""
        moves, forces = self.specimen.displacement, np.abs([self.force, self.specimen.force])
        level, reached = _SECANT * forces.max(axis=1).min(), []
        for force in forces:
            step = int(np.argmax(force >= level))
            around = slice(step - 1, step + 1)
            reached.append(abs(np.interp(level, force[around], moves[around])) if step else np.nan)
        return float(reached[1] / reached[0])

    @property
    def capacity_ratio(self) -> float:
        return (self.capacity or np.nan) / (self.specimen.capacity or np.nan)


def find_table(data: Path) -> Path:
    """`data` is a specimen table, or a folder with one as index.csv."""
    candidates = (data, data / "index.csv", data / FOLDERS[0] / "index.csv")
    return next((path for path in candidates if path.is_file()), candidates[1])


def _observed(path: Path) -> dict[str, dict[str, float | str]]:
    if not path.is_file():
        return {}
    numbers = ("capacity_drift", "largest_drift", "axial_failure_drift")
    records = read_records(path, numbers, text_columns=("id", "failure_mode"), required=("id",))
    for record in records:
        if record.error:
            raise InputError(record.error)
        if (mode := str(record.values.get("failure_mode", MODES[0]))) not in MODES:
            raise InputError(
                f"{path}, row {record.line}: unknown failure_mode '{mode}'; {suggest(mode, MODES)}"
            )
    return {str(record.values.get("id")): record.values for record in records}


def load_specimens(data: Path) -> list[Specimen]:
    """Those of one table, with what an observed.csv beside it says of them."""
    table, specimens = find_table(data), []
    records, observed = read_specimens(table), _observed(table.parent / "observed.csv")
    for record in records:
        if record.error:
            raise InputError(record.error)
        history = read_history(table.parent / str(record.values["history"]))
        source, name = f"{table}, row {record.line}", str(record.values["id"])
        if history.force is None:
            raise InputError(f"{source}: its history has no force to score against; remove the row")
        test = row_to_test(record.values, history.displacement, source)
        seen = observed.get(name, {})
        specimens.append(
            Specimen(
                name,
                test,
                history.displacement,
                history.force,
                table.resolve().parent.name,
                str(seen.get("failure_mode", "")) or None,
                float(seen.get("axial_failure_drift", 0)) or None,
            )
        )
    return specimens


def load_folders(data: Path) -> list[Specimen]:
    """As `load_specimens`, or else those of both `FOLDERS` in `data`."""
    folders = [data / name for name in FOLDERS if (data / name / "index.csv").is_file()]
    if (data / "index.csv").is_file() or not folders:
        folders = [data]
    return [specimen for folder in folders for specimen in load_specimens(folder)]


def _padded_force(result: RunData, count: int) -> Floats:
    reached = force_at_points(result)
    return np.pad(reached, (0, count - len(reached)))


def under_standard_protocol(test: ColumnTest, step: float = STANDARD_STEP) -> ColumnTest:
    """With every step as a point of its path. `step` is a drift."""
    height = test.column.height
    corners = np.append(0, lateral_path(Protocol(drifts=STANDARD_DRIFTS, cycles=2), height)[:, 0])
    counts = np.maximum(np.round(np.abs(np.diff(corners)) / (step * height)), 1)
    path = np.interp(np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), corners)
    return test.replace(protocol=Protocol(displacements=tuple(path), step=height))


def blind_run(test: ColumnTest, step: float = STANDARD_STEP) -> tuple[float, RunData]:
    """Give what `result.capacity()` returns under the standard protocol, and that run."""
    result = run_quietly(under_standard_protocol(test, step))
    return lateral_capacity(result).drift, result


def predict(specimen: Specimen) -> Prediction:
    result = run_quietly(specimen.test)
    force = _padded_force(result, len(specimen.force))
    scores = score(specimen.displacement, force, specimen.force)
    return Prediction(specimen, force, result.status, scores, verdict_of(result))


def with_capacity(prediction: Prediction, step: float = STANDARD_STEP) -> Prediction:
    if prediction.specimen.capacity is None:
        return prediction
    capacity, result = blind_run(prediction.specimen.test, step)
    status = result.status if result.status == NOT_CONVERGED else prediction.status
    found, verdict = lateral_capacity(result), verdict_of(result)
    band, mode = (found.low, found.high), verdict.failure_mode if verdict else None
    return replace(prediction, capacity=capacity, status=status, band=band, blind_mode=mode)


def errors_of(prediction: Prediction) -> tuple[float, float, float]:
    return (
        prediction.scores.peak_error,
        prediction.scores.force_error,
        prediction.scores.energy_error,
    )


def capacity_cells(ratios: Sequence[float]) -> list[str]:
    """The median of predicted over measured, the mean of |ln|, and the share that is unsafe."""
    logs = np.log([ratio for ratio in ratios if np.isfinite(ratio)])
    if not logs.size:
        return [""] * 3
    unsafe = np.mean(logs > np.log(UNSAFE_RATIO))
    return [f"{np.exp(np.median(logs)):.2f}", f"{np.abs(logs).mean():.2f}", f"{unsafe:.1%}"]


SCORE_HEADER = (
    *("columns", "count", "collapsed", "not converged", "peak", "force", "energy", "peak bias"),
    *("stiffness", "capacity", "its error", "over 1.5", "in its band", "mode right"),
)


def score_row(name: str, members: Sequence[Prediction]) -> list[str]:
    errors = np.mean([errors_of(each) for each in members], axis=0)
    stiffness = [ratio for each in members if np.isfinite(ratio := each.stiffness_ratio)]
    right = [
        each.verdict.failure_mode == each.specimen.failure_mode
        for each in members
        if each.verdict and each.specimen.failure_mode
    ]
    is_held = [
        each.band[0] <= each.specimen.capacity <= each.band[1]
        for each in members
        if each.band and each.specimen.capacity
    ]
    statuses = [each.status for each in members]
    return [
        name,
        *map(str, (len(members), statuses.count(FAILED), statuses.count(NOT_CONVERGED))),
        *(f"{error:.1%}" for error in errors),
        f"{np.mean([each.scores.peak_bias for each in members]):+.1%}",
        f"{np.median(stiffness):.2f}" if stiffness else "",
        *capacity_cells([each.capacity_ratio for each in members]),
        f"{np.mean(is_held):.0%}" if is_held else "",
        f"{np.mean(right):.0%}" if right else "",
    ]


def by_folder(predictions: Sequence[Prediction]) -> dict[str, list[Prediction]]:
    groups: dict[str, list[Prediction]] = {}
    for each in predictions:
        groups.setdefault(each.specimen.folder, []).append(each)
    return groups
