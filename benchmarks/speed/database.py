"""Case 4: `femix batch` on the PEER columns, against one force-based element for each."""

import csv
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from femix_py.analysis.columns.preparing import prepare_column, shear_span
from femix_py.analysis.running import run_quietly
from femix_py.assessment.loops.scores import score
from femix_py.benchmarks.peer_columns import Specimen, find_table, load_specimens
from femix_py.benchmarks.speed.contest import Contest, Cost, is_worth_repeating, our_cost
from femix_py.benchmarks.speed.measuring import FEMIX, Bench, BenchmarkError, Usage
from femix_py.benchmarks.speed.opensees_jobs import time_opensees
from femix_py.benchmarks.speed.opensees_laws import Steel
from femix_py.benchmarks.speed.opensees_model import to_opensees
from femix_py.benchmarks.speed.opensees_runner import OpenSeesModel, OpenSeesRun, Settings
from femix_py.cli.terminal import CASES_LOST
from femix_py.members.hinge import HINGE_PER_SPAN
from femix_py.model.column_test import ColumnTest
from femix_py.results.run_data import RunData
from femix_py.studies.summary_table import SUMMARY

# The fastest that `tuning` found to finish as many columns, with no larger errors.
SETTINGS: dict[Steel, Settings] = {
    "ReinforcingSteel": Settings(control="Penalty", iterations=10),
    "Steel02": Settings(test="NormUnbalance", control="Penalty"),
}
_TARGET = 8
_ERRORS = ("peak_error", "force_error", "energy_error")


def priestley_model(test: ColumnTest, ours: RunData, steel: Steel) -> OpenSeesModel:
    """With a hinge of 0.08 L + 0.022 fy db, and its section at the footing."""
    plain = test.modelling.replace(
        hinge_length=HINGE_PER_SPAN * shear_span(test), footing_restraint=0.0, shear="elastic"
    )
    frame = prepare_column(test.replace(modelling=plain)).frame
    return to_opensees(frame, ours, "forceBeamColumn", steel)


def index_path(bench: Bench) -> Path:
    if bench.data is None:
        raise BenchmarkError("case 4 needs --data, the folder that holds peer-columns/index.csv")
    return find_table(bench.data)


def their_errors(
    specimens: Sequence[Specimen],
    their_models: Sequence[OpenSeesModel],
    outcomes: Sequence[OpenSeesRun],
) -> list[list[float]]:
    """Of each finished column."""
    errors = []
    for each, their_model, outcome in zip(specimens, their_models, outcomes, strict=True):
        if outcome.is_finished:
            lateral = their_model.stages[-1]
            force = np.array(outcome.forces)[1 - len(lateral.factors[0]) :, 0]
            scores = score(each.displacement, force[lateral.path_steps], each.force)
            errors.append([getattr(scores, name) for name in _ERRORS])
    return errors


def _our_errors(folder: Path) -> list[list[float]]:
    with (folder / SUMMARY).open(encoding="utf-8", newline="") as stream:
        scored = [row for row in csv.DictReader(stream) if row[_ERRORS[0]]]
    return [[float(row[name]) for name in _ERRORS] for row in scored]


def mean_errors(errors: list[list[float]]) -> str:
    return ", ".join(f"{100 * mean:.1f}" for mean in np.mean(errors, axis=0)) if errors else ""


def _time_batch(bench: Bench) -> tuple[Usage, Path]:
    out = bench.new_folder() / "out"
    batch = (*FEMIX, "batch", index_path(bench), "--out", out, "--workers", 1)
    return bench.process(*batch, accepted=(0, CASES_LOST)), out


class Database:
    """Whole processes. OpenSeesPy's models are prepared beforehand, and it keeps only the curves.

    It has one forceBeamColumn with our number of sections, our fibres and our steps. A column that
    it fails to finish costs it no more time.
    """

    label = "4. The PEER columns"

    def alone(self, bench: Bench) -> Cost:
        results = [run_quietly(each.test) for each in load_specimens(index_path(bench))]
        return our_cost([_time_batch(bench)[0] for _ in range(bench.repeats)], results)

    def contests(self, bench: Bench) -> list[Contest]:
        specimens = load_specimens(index_path(bench))
        results = [run_quietly(each.test) for each in specimens]  # this also compiles, if need be
        their_models = {
            steel: [
                priestley_model(s.test, r, steel) for s, r in zip(specimens, results, strict=True)
            ]
            for steel in SETTINGS
        }
        our_runs, outcomes = [], {}
        their_runs: dict[Steel, list[Usage]] = {steel: [] for steel in SETTINGS}
        for _ in range(bench.repeats):
            usage, out = _time_batch(bench)
            our_runs.append(usage)
            for steel, models in their_models.items():
                if is_worth_repeating(their_runs[steel]):
                    settings = SETTINGS[steel]
                    usage, outcomes[steel] = time_opensees(
                        bench, models, settings, whole_process=True
                    )
                    their_runs[steel].append(usage)

        ours, contests = our_cost(our_runs, results), []
        for steel, found in outcomes.items():
            steps, iterations = (
                [len(each.forces) for each in found],
                [each.iterations for each in found],
            )
            theirs = Cost(their_runs[steel], steps, iterations, ours.fibres)
            errors = their_errors(specimens, their_models[steel], found)
            retried = sum(each.retried_steps for each in found)
            notes = [
                f"OpenSeesPy: {SETTINGS[steel]}; {retried} steps retried",
                f"Mean errors in peak, force and energy: ours {mean_errors(_our_errors(out))} %, "
                f"and OpenSeesPy's {mean_errors(errors)} % on the columns that it finishes",
            ]
            label = f"{self.label}, against `{steel}`"
            finished = f"it finishes {len(errors)} of {len(specimens)}"
            contests.append(Contest(label, ours, theirs, _TARGET, finished, True, notes))
        return contests


DATABASE = Database()
