"""The full-scale bridge pier shaken at UC San Diego in 2010, from its description alone."""

import csv
import math
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from femix_py.analysis.running import run_quietly
from femix_py.assessment.earthquake_response import earthquake_responses, stage_steps
from femix_py.assessment.warning_groups import warning_sentences
from femix_py.benchmarks.validation.outcome import Findings, Measurement, draw_parity, errors
from femix_py.core.accelerations import GRAVITY
from femix_py.core.errors import InputError
from femix_py.core.wording import TextTable
from femix_py.io.text import read_text
from femix_py.model.column_test import ColumnTest
from femix_py.plotting.time_plots import draw_history
from femix_py.results.run_data import RunData

_HEIGHT, _TOP_MASS = 7315, 2.32e6 / GRAVITY
_QUANTITIES = {
    "peak_displacement_mm": "displacement (mm)",
    "peak_base_shear_kN": "shear (kN)",
    "peak_base_moment_kNm": "moment (kN m)",
    "residual_drift_percent": "residual drift (%)",
}
_OTHER_CHOICES: dict[str, dict[str, Any]] = {
    "Rayleigh damping": {"damping": {"kind": "rayleigh"}},
    "damping by mass": {"damping": {"kind": "mass"}},
    "no rotary inertia": {"rotary_inertia": 0},
}
_CREDIT = "Measurements: Schoettler et al., as given by Terzic et al. (PEER report 2015/01)."


def _motions(data: Path) -> list[tuple[dict[str, str], Path]]:
    """The rows that have a record, with its file."""
    table = data if data.is_file() else data / "measured.csv"
    table = table if table.exists() else data / "shake-table" / "measured.csv"
    if not table.exists():
        raise InputError(f"{data}: holds no measured.csv; give the folder that does")
    rows = list(csv.DictReader(read_text(table).splitlines()))
    try:
        shaken = [row for row in rows if row["record"] and row["test"]]
        is_sound = all(math.isfinite(float(r[k])) for r in shaken for k in ("scale", *_QUANTITIES))
    except (KeyError, TypeError, ValueError):
        is_sound = False
    if not (is_sound and shaken):
        columns = ", ".join(["test", "record", "scale", *_QUANTITIES])
        raise InputError(f"{table}: needs rows with all of {columns}")
    folders = (
        table.parent,
        table.parent / "ground-motions",
        table.resolve().parents[1] / "ground-motions",
    )
    places = ([folder / row["record"] for folder in folders] for row in shaken)
    return [
        (row, next(filter(Path.exists, own), own[-1]))
        for row, own in zip(shaken, places, strict=True)
    ]


def pier(data: Path, **changes: Any) -> ColumnTest:
    """The top's rotary inertia was not reported; 0.125 m L² is that of a published model."""
    first, *later = (
        {"records": [{"file": file, "scale": float(row["scale"])}]} for row, file in _motions(data)
    )
    keys = {
        "title": "UC San Diego pier",
        "column": {"height": _HEIGHT, "axial_load": 2.53e6},
        "section": {"shape": "circle", "diameter": 1220, "cover": 51},
        "concrete": {"strength": 41.5},
        "bars": {"count": 18, "diameter": 35.8, "yield_stress": 519, "ultimate_stress": 707},
        # Double hoops, as single ones of the same area.
        "ties": {"diameter": 15.9 * math.sqrt(2), "spacing": 152, "yield_stress": 454},
        "earthquake": first
        | {"mass": _TOP_MASS, "rotary_inertia": 0.125 * _TOP_MASS * _HEIGHT**2, "then": later}
        | changes,
        "output": {"fibre_steps": "none"},
    }
    return ColumnTest.from_keys(keys, str(data))


def _other_choices(data: Path) -> TextTable:
    """How much the score owes to what the description leaves open."""
    measured, rows = [float(row["peak_displacement_mm"]) for row, _ in _motions(data)], []
    for label, changes in _OTHER_CHOICES.items():
        quakes = earthquake_responses(run_quietly(pier(data, **changes)))
        gaps = [abs(q.peak_displacement / m - 1) for q, m in zip(quakes, measured, strict=False)]
        rows.append([label, f"{100 * np.mean(gaps):.1f} %"])
    return TextTable("With other choices", ["choice", "mean error in displacement"], rows)


def _draw(result: RunData, peaks: list[Measurement], figure: Figure) -> None:
    history, parity = figure.subplots(1, 2, width_ratios=(2, 1))
    draw_history(result, history)
    draw_parity(parity, peaks, "peak (mm)")


def run(data: Path) -> Findings:
    """the folder of measured.csv, with the records in it or in ground-motions beside it."""
    result, motions = run_quietly(pier(data)), _motions(data)
    moment, found = np.abs(result.reaction("base")[:, 4]), []
    for (row, _), each in zip(motions, earthquake_responses(result), strict=False):
        residual = math.nan if each.residual_drift is None else 100 * each.residual_drift
        largest = float(moment[stage_steps(result, each.stage)].max())
        predicted = each.peak_displacement, each.peak_base_shear / 1e3, largest / 1e6, residual
        found += [
            Measurement(row["test"], quantity, float(row[quantity]), value, "motions")
            for quantity, value in zip(_QUANTITIES, predicted, strict=True)
        ]
    columns = [[each for each in found if each.quantity == name] for name in _QUANTITIES]
    rows = [
        [
            line[0].specimen,
            *(f"{each.predicted:.4g} / {each.measured:.4g}" for each in line[:3]),
            f"{line[3].predicted:.2f} / {line[3].measured:.2f}",
        ]
        for line in zip(*columns, strict=True)
    ]
    gaps = [abs(each.predicted - (each.measured or 0)) for each in columns[3]]
    means = [f"{100 * errors(column)[0]:.1f} %" for column in columns[:3]]
    rows.append(["mean error", *means, f"{np.mean(gaps):.2f}"])
    title = "Peaks and residual drift: model output / measured"
    return Findings(
        comparisons=found,
        tables=[TextTable(title, ["motion", *_QUANTITIES.values()], rows), _other_choices(data)],
        notes=[
            result.message,
            *(f"Warning: {text}" for text in warning_sentences(result)),
            _CREDIT,
        ],
        draw=partial(_draw, result, columns[0]),
    )
