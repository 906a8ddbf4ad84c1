"""Fit `chang-mander` to one cyclic history of a steel, and predict its other two.

The tests are by Carreño, Lotfizadeh, Conte and Restrepo (J. Struct. Eng. 146, 2020), as
distributed with the NHERI SimCenter's quoFEM.
"""

from dataclasses import dataclass
from functools import partial
from inspect import getdoc
from pathlib import Path
from statistics import fmean

import numpy as np
from matplotlib.figure import Figure

from femix_py.api.calibrating import calibrate
from femix_py.benchmarks.validation.outcome import Findings, Measurement, errors
from femix_py.calibration.free_keys import Fit
from femix_py.calibration.measurements import MeasuredCurve, read_records
from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError
from femix_py.core.wording import TextTable
from femix_py.io.tables.histories import read_curve
from femix_py.materials.laws.chang_mander import ChangMander
from femix_py.plotting.canvas import MEASURED, SIMULATED, finish, legend_above

STEELS = ("A6", "A7", "B6", "B7", "C6", "C7")
HISTORIES = "456"
TARGET = 0.08
# One start and one set of bounds for every steel: a nominal Grade 60 bar.
NOMINAL = ChangMander(yield_stress=420)
FIT = {
    "yield_stress": (300, 600),
    "ultimate_stress": (450, 1000),
    "modulus": (150_000, 230_000),
    "hardening_strain": (0.002, 0.03),
    "hardening_modulus": (1_000, 30_000),
}


@dataclass(frozen=True)
class CouponPrediction:
    fitted_on: str
    law: ChangMander
    record: MeasuredCurve
    stress: Floats

    @property
    def error(self) -> float:
        return self.record.error(self.stress)

    @property
    def pointwise_error(self) -> float:
        """With every recorded point counted alike, which weighs the steep unloading more."""
        measured = self.record.response
        return float(np.sqrt(np.mean((self.stress - measured) ** 2)) / np.abs(measured).max())


def read_steel(data: Path, steel: str) -> list[MeasuredCurve]:
    files = {steel + history: data / f"{steel}{history}.csv" for history in HISTORIES}
    for file in files.values():
        if not file.is_file():
            raise InputError(f"{file}: not found. {getdoc(run)}")
    return read_records(files, read_curve)


def predict(records: list[MeasuredCurve], fit: Fit = FIT) -> list[CouponPrediction]:
    """Every history of one steel, by the law that was fitted on each in turn."""
    predictions = []
    for known in records:
        law = calibrate(NOMINAL, (known.path, known.response), fit).fitted
        predictions += [
            CouponPrediction(known.name, law, each, law.response(each.path).stress)
            for each in records
        ]
    return predictions


def _mirror_mismatch(records: list[MeasuredCurve], is_engineering: bool) -> float:
    """How far histories 4 and 6, which mirror each other in natural strain, do so in stress."""
    first, last = (
        each.response * (1 + each.path * is_engineering) for each in (records[0], records[-1])
    )
    return MeasuredCurve("", records[0].path, first).error(-last)


def _percent(error: float) -> str:
    return f"{100 * error:.1f} %"


def _row(name: str, predictions: list[CouponPrediction]) -> list[str]:
    own = [each for each in predictions if each.fitted_on == each.record.name]
    others = [each.error for each in predictions if each.fitted_on != each.record.name]
    nominal = [each.record.error(NOMINAL.response(each.record.path).stress) for each in own]
    means = map(fmean, (nominal, [each.error for each in own], others))
    return [name, *map(_percent, means), _percent(max(others))]


def _draw(predictions: list[CouponPrediction], figure: Figure) -> None:
    ranked = sorted(predictions, key=lambda each: each.error)
    *panels, spread = figure.subplots(1, 3)
    shown = {"Median": ranked[len(ranked) // 2], "Worst": ranked[-1]}
    for axes, (rank, each) in zip(panels, shown.items(), strict=True):
        strain = 100 * each.record.path
        axes.plot(strain, each.record.response, color=MEASURED, linewidth=1.6, label="test")
        axes.plot(strain, each.stress, color=SIMULATED, linewidth=0.9, label="model output")
        axes.set_title(f"{rank}: {each.record.name} from {each.fitted_on}, {_percent(each.error)}")
        legend_above(finish(axes, "Strain (%)", "Stress (MPa)"))
    steels, misses = zip(*((p.record.name[:-1], 100 * p.error) for p in predictions), strict=True)
    spread.plot(steels, misses, "o", color=SIMULATED, mfc="none", label="one prediction")
    spread.axhline(100 * TARGET, color=MEASURED, linestyle="--", label="target")
    spread.set(ylim=(0, None), title="Tests by Carreño et al. (2020)")
    finish(spread, "Steel", "RMS error (% of the peak stress)")


def run(data: Path) -> Findings:
    """Give a folder with the 18 coupon tests of Carreño et al. (2020) from quoFEM, as A64.csv to
    C76.csv: steels A6, A7, B6, B7, C6 and C7, each under histories 4, 5 and 6, with the columns
    strain and stress_MPa in engineering measures, tension positive."""
    records = {steel: read_steel(data, steel) for steel in STEELS}
    by_steel = {steel: predict(each) for steel, each in records.items()}
    everything = [each for group in by_steel.values() for each in group]
    blind = [each for each in everything if each.fitted_on != each.record.name]
    others = {key: bounds for key, bounds in FIT.items() if key != "modulus"}
    held = [each for group in records.values() for each in predict(group, others)]
    fits = {"all five keys": everything, "modulus held at 200 GPa": held}
    moduli = [each.law.modulus / 1e3 for each in blind]
    tables = [
        TextTable(
            f"By {kind}: RMS error along the strain path, of the peak stress",
            [kind, "nominal bar", "fitted history", "predicted, mean", "predicted, worst"],
            [_row(name, group) for name, group in groups.items()],
        )
        for kind, groups in (("steel", by_steel), ("fit", fits))
    ]
    pointwise = [each.pointwise_error for each in blind]
    notes = [
        f"{sum(each.error < TARGET for each in blind)} of {len(blind)} predictions are within the "
        f"target of {100 * TARGET:g} %.",
        f"The fitted modulus averages {fmean(moduli):.0f} GPa, and its upper bound is "
        f"{FIT['modulus'][1] / 1e3:.0f}: it shapes the loops, and is no measurement of the steel.",
        f"With every point counted alike: mean {_percent(fmean(pointwise))}, worst "
        f"{_percent(max(pointwise))}.",
    ]
    if all(each[0].path.size == each[-1].path.size for each in records.values()):
        engineering, true = (
            _percent(fmean([_mirror_mismatch(each, reading) for each in records.values()]))
            for reading in (True, False)
        )
        notes.append(
            "Stresses are taken as engineering ones: so read, histories 4 and 6 mirror each other "
            f"in true stress within {engineering}; read as true stresses, within {true}."
        )
    comparisons = [
        Measurement(
            f"{each.record.name} from {each.fitted_on}",
            "peak_stress",
            float(np.abs(each.record.response).max()),
            float(np.abs(each.stress).max()),
        )
        for each in blind
    ]
    notes += [
        f"The predicted peak stresses are off by {100 * errors(comparisons)[1]:+.1f} % on average.",
        "Tests by Carreño, Lotfizadeh, Conte and Restrepo (2020), from quoFEM.",
    ]
    return Findings(comparisons, tables, notes, partial(_draw, blind))
