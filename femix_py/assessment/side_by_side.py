"""The tables of a comparison, for the terminal, the notebook and the report."""

import numpy as np

from femix_py.assessment.axial import axial_scales
from femix_py.assessment.comparison import ComparisonData, is_paired
from femix_py.assessment.loops.measures import Side
from femix_py.assessment.summary import load_text, move_text
from femix_py.core.wording import TextTable, number_text
from femix_py.results.run_data import RunData

_BACKBONE_LEVELS = (0.25, 0.5, 0.75, 1.0)


def _score_table(comparison: ComparisonData) -> TextTable:
    scores = comparison.scores

    def row(name: str, error: float | None, bias: float | None = None) -> list[str]:
        if error is None:
            return [name, "not scored", ""]
        way = "" if bias is None or abs(bias) < 5e-4 else "high" if bias > 0 else "low"
        return [name, f"{100 * error:.1f} %", way]

    rows = [
        row("peak error", scores.peak_error, scores.peak_bias),
        row(
            "stress error" if axial_scales(comparison.result) else "force error", scores.force_error
        ),
        row("energy error", scores.energy_error, scores.energy_bias),
    ]
    return TextTable("Scores", ["score", "value", "the model is"], rows)


def _side_values(result: RunData, side: Side | None, levels: list[float]) -> list[str]:
    if side is None:
        return [""] * (len(levels) + 5)
    reach = abs(side.backbone_displacement[-1]) * (1 + 1e-6)
    along = np.interp(np.abs(levels), np.abs(side.backbone_displacement), side.backbone_force)
    return [
        load_text(result, side.peak.force),
        move_text(result, side.peak.displacement),
        move_text(result, side.yield_point.displacement),
        move_text(result, side.ultimate.displacement) if side.ultimate else "not reached",
        f"{'' if side.ultimate else 'over '}{side.ductility:.1f}",
        *(
            load_text(result, force) if abs(level) <= reach else "not reached"
            for level, force in zip(levels, along, strict=True)
        ),
    ]


def _backbone_table(comparison: ComparisonData) -> TextTable:
    rows: list[list[str]] = []
    result, ours, theirs = comparison.result, comparison.simulated, comparison.measured
    for sign, simulated, measured in (
        ("+", ours.positive, theirs.positive),
        ("-", ours.negative, theirs.negative),
    ):
        if measured:
            levels = [share * measured.backbone_displacement[-1] for share in _BACKBONE_LEVELS]
            names = ["peak force", "peak at", "yield at", "20 % loss at", "ductility"]
            names += [f"force at {move_text(result, level)}" for level in levels]
            columns = (_side_values(result, side, levels) for side in (measured, simulated))
            rows += map(list, zip((f"{sign} {name}" for name in names), *columns, strict=True))
    if axial_scales(result):
        kept = (row for row in rows if not row[0].endswith(("yield at", "ductility")))
        rows = [[name[2:].replace("force", "stress"), *values] for name, *values in kept]
        return TextTable("Envelope", ["quantity", "test", "model"], rows)
    return TextTable("Backbone", ["direction and quantity", "test", "model"], rows)


def _cycle_table(comparison: ComparisonData) -> TextTable:
    pairs = zip(comparison.measured.cycles, comparison.simulated.cycles, strict=False)
    rows = [
        [
            str(number),
            *map(number_text, (theirs.amplitude, theirs.energy / 1e6, ours.energy / 1e6)),
            f"{ours.energy / theirs.energy:.2f}" if theirs.energy > 0 else "",
        ]
        for number, (theirs, ours) in enumerate(pairs if is_paired(comparison) else (), 1)
    ]
    header = ["cycle", "amplitude (mm)", "test (kJ)", "model (kJ)", "model / test"]
    return TextTable("Energy per cycle", header, rows)


def comparison_tables(comparison: ComparisonData) -> list[TextTable]:
    """The scores come first."""
    tables = (build(comparison) for build in (_score_table, _backbone_table, _cycle_table))
    return [table for table in tables if table.rows]
