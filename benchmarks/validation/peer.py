"""Lateral cyclic tests of plain columns, predicted from their descriptions alone."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from femix_py.assessment.loops.measures import work_done
from femix_py.benchmarks.peer_columns import (
    MODES,
    SCORE_HEADER,
    Prediction,
    by_folder,
    capacity_cells,
    errors_of,
    load_folders,
    predict,
    score_row,
    with_capacity,
)
from femix_py.benchmarks.validation.outcome import Findings, Measurement
from femix_py.core.wording import TextTable
from femix_py.members.recipe import derive_span
from femix_py.model.column_test import layout_of
from femix_py.plotting.canvas import MEASURED, SIMULATED, as_text, finish

_WORST_LISTED = 10
_HIGH_AXIAL_RATIO = 0.25
_HIGH_STRENGTH = 60.0
_CAPACITY_HEADER = ["median ratio", "error", "over 1.5"]


def _percent(values: tuple[float, ...] | list[float]) -> list[str]:
    return [f"{100 * value:.1f} %" for value in values]


def _kinds(prediction: Prediction) -> Iterator[str]:
    test, mode = prediction.specimen.test, prediction.specimen.failure_mode
    section = layout_of(test).detailing
    yield "rectangles" if section.shape == "rectangle" else "circles and octagons"
    if test.column.axial_load > _HIGH_AXIAL_RATIO * section.gross_area * section.strength:
        yield f"axial ratio over {_HIGH_AXIAL_RATIO}"
    if section.strength > _HIGH_STRENGTH:
        yield f"concrete over {_HIGH_STRENGTH:g} MPa"
    if test.bars and test.bars.splice_length:
        yield "spliced"
    if mode == "flexure":
        span = test.column.height / section.depth
        band = "under 2.5" if span < 2.5 else "2.5 to 4" if span <= 4 else "over 4"
        yield f"flexure, L/h {band}"


def _score_tables(predictions: list[Prediction]) -> list[TextTable]:
    kinds: dict[str, list[Prediction]] = {}
    modes = {"all": predictions}
    for each in predictions:
        if mode := each.specimen.failure_mode:
            modes.setdefault(f"failed in {mode}", []).append(each)
        for kind in _kinds(each):
            kinds.setdefault(kind, []).append(each)
    folders = by_folder(predictions)
    groups = folders if len(folders) > 1 else {"all": predictions}
    titled = {"Mean errors": groups, "By kind": dict(sorted(kinds.items())), "By mode": modes}
    return [
        TextTable(title, SCORE_HEADER, [score_row(*group) for group in own.items()])
        for title, own in titled.items()
    ]


def _mode_table(predictions: list[Prediction]) -> TextTable:
    pairs: list[tuple[str | None, str]] = [
        (p.specimen.failure_mode, p.verdict.failure_mode) for p in predictions if p.verdict
    ]
    rows = [
        [seen, *(str(pairs.count((seen, named))) for named in MODES)]
        for seen in MODES
        if any(pair[0] == seen for pair in pairs)
    ]
    return TextTable("Failure modes: observed, and as predicted", ["observed", *MODES], rows)


def _published_capacities(prediction: Prediction) -> dict[str, float]:
    """Each formula is given our peak force as the shear, which keeps it blind too."""
    test, shear = prediction.specimen.test, float(np.abs(prediction.force).max())
    limits = derive_span(test, test.column.height, test.column.axial_load, "uniaxial")[0].limits
    return {
        "ASCE 41-17": limits.asce_strength_loss(shear),
        "Elwood and Moehle": limits.elwood_moehle_shear(shear),
    }


def _capacity_table(predictions: list[Prediction]) -> TextTable:
    rows = []
    for folder, members in by_folder(predictions).items():
        ratios: dict[str, list[float]] = {}
        for each in members:
            if each.capacity and each.specimen.capacity:
                for source, drift in _published_capacities(each).items():
                    ratios.setdefault(source, []).append(drift / each.specimen.capacity)
        rows += [[folder, key, str(len(own)), *capacity_cells(own)] for key, own in ratios.items()]
    axial = [
        each.verdict.axial_failure_drift / each.specimen.axial_failure_drift
        for each in predictions
        if each.verdict and each.verdict.axial_failure_drift and each.specimen.axial_failure_drift
    ]
    if axial:
        rows.append(
            ["all", "our estimate of axial failure", str(len(axial)), *capacity_cells(axial)]
        )
    return TextTable("Drifts by formula", ["columns", "by", "count", *_CAPACITY_HEADER], rows)


def _measurements(prediction: Prediction) -> Iterator[Measurement]:
    specimen, verdict = prediction.specimen, prediction.verdict
    forces = specimen.force, prediction.force
    peaks = [float(np.abs(force).max()) / 1e3 for force in forces]
    energies = [float(work_done(specimen.displacement, force)[-1]) / 1e6 for force in forces]
    yield Measurement(specimen.name, "peak_force_kN", peaks[0], peaks[1])
    yield Measurement(specimen.name, "energy_kJ", energies[0], energies[1])
    if prediction.capacity:
        yield Measurement(specimen.name, "capacity_drift", specimen.capacity, prediction.capacity)
    if specimen.failure_mode and verdict:
        codes = (1 + MODES.index(mode) for mode in (specimen.failure_mode, verdict.failure_mode))
        yield Measurement(specimen.name, "failure_code", next(codes), next(codes))


def draw_prediction(axes: Axes, prediction: Prediction) -> None:
    specimen = prediction.specimen
    drift = 100 * specimen.displacement / specimen.test.column.height
    axes.plot(drift, specimen.force / 1e3, color=MEASURED, linewidth=1.0, label="measured")
    axes.plot(drift, prediction.force / 1e3, color=SIMULATED, linewidth=0.7, label="model output")


def _ranked(predictions: list[Prediction]) -> list[Prediction]:
    return sorted(predictions, key=lambda each: sum(errors_of(each)))


def draw_ranks(predictions: list[Prediction], figure: Figure) -> None:
    """A good, the median and the worst column, in a row for each observed failure mode."""
    ranked = _ranked(predictions)
    modes = [
        mode for mode in (*MODES, None) if any(p.specimen.failure_mode == mode for p in ranked)
    ]
    figure.set_size_inches(11.6, 0.6 + 3 * len(modes))
    for mode, row in zip(modes, figure.subplots(len(modes), 3, squeeze=False), strict=True):
        own = [each for each in ranked if each.specimen.failure_mode == mode]
        shown = {"Good": own[len(own) // 10], "Median": own[len(own) // 2], "Worst": own[-1]}
        for axes, (rank, each) in zip(row, shown.items(), strict=True):
            draw_prediction(axes, each)
            title = f"{rank}{f' in {mode}' * bool(mode)}\n{as_text(each.specimen.test.title):.48}"
            errors = "peak {}, force {}, energy {}".format(*_percent(errors_of(each)))
            axes.set_title(f"{title}\n{errors}", fontsize="medium")
            finish(axes, "Drift (%)", "Force (kN)").legend().remove()
    entries = axes.get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=2, frameon=False)


def run(data: Path) -> Findings:
    """a specimen table with measured histories, as `femix peer` makes from the PEER database."""
    predictions = [with_capacity(predict(specimen)) for specimen in load_folders(data)]
    worst = [
        [each.specimen.name, each.specimen.test.title, *_percent(errors_of(each))]
        for each in _ranked(predictions)[: -_WORST_LISTED - 1 : -1]
    ]
    tables = [
        *_score_tables(predictions),
        _mode_table(predictions),
        _capacity_table(predictions),
        TextTable("The worst", ["specimen", "test", "peak", "force", "energy"], worst),
    ]
    return Findings(
        comparisons=[line for each in predictions for line in _measurements(each)],
        tables=[table for table in tables if table.rows],
        notes=["Measurements: PEER Structural Performance Database (Berry, Parrish and Eberhard)."],
        draw=partial(draw_ranks, predictions),
    )
