"""The confinement field against axial tests of wrapped columns (Yeh & Chang; Rochette)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from matplotlib.figure import Figure

from femix_py.benchmarks.validation._tables import published_rows
from femix_py.benchmarks.validation.outcome import Findings, Measurement, draw_parity, errors
from femix_py.confinement.field import compute_field
from femix_py.core.wording import TextTable
from femix_py.materials.concrete.detailing import Detailing, WrapDetails
from femix_py.materials.laws.lam_teng import LamTeng

SQUARE, RECTANGULAR, ROCHETTE = "square (fitted)", "rectangular", "Rochette"
FITTED_RUPTURE_STRAIN = 0.0165
"""Of Yeh & Chang's sheets, which they do not give; fitted to the square columns."""
_COUPON_STRAIN = 0.018  # Li & Fang (2004), for a sheet of the same grade and modulus
_MPA_PER_KGF_CM2 = 0.0980665
_PLY_MM_PER_G_M2 = 0.00055
_QUANTITIES = ("strength", "ultimate_strain")

Pair = tuple[float, float]
"""A value for each of the quantities."""


@dataclass(frozen=True)
class WrappedSpecimen:
    name: str
    group: str
    detailing: Detailing
    """With the sheet's coupon strain, and nothing fitted."""
    measured: Pair
    paper_errors: Pair


def _specimen(
    row: dict[str, str], group: str, detailing: Detailing, strength: float
) -> WrappedSpecimen:
    def ratio(name: str) -> float:
        return float(row[f"{name}_percent"]) / 100

    paper_errors = ratio("paper_error_strength"), ratio("paper_error_strain")
    measured = strength, ratio("ultimate_strain")
    return WrappedSpecimen(row["specimen"], group, detailing, measured, paper_errors)


def specimens() -> list[WrappedSpecimen]:
    found = []
    for row in published_rows("yeh-chang.csv"):
        ply = _PLY_MM_PER_G_M2 * float(row["sheet_g_m2"])
        section = Detailing(
            shape="rectangle",
            depth=float(row["long_side_mm"]),
            width=float(row["short_side_mm"]),
            strength=_MPA_PER_KGF_CM2 * float(row["unconfined_kgf_cm2"]),
            peak_strain=0.002,
            corner_radius=float(row["corner_radius_mm"]),
            wrap=WrapDetails(int(row["layers"]), ply, 230_540, _COUPON_STRAIN),
        )
        group = SQUARE if section.depth == section.width else RECTANGULAR
        strength = _MPA_PER_KGF_CM2 * float(row["strength_kgf_cm2"])
        found.append(_specimen(row, group, section, strength))
    for row in published_rows("yeh-chang-rochette.csv"):
        section = Detailing(
            shape="circle" if row["shape"] == "circle" else "rectangle",
            depth=float(row["side_mm"]),
            width=float(row["side_mm"]),
            strength=42.0,
            peak_strain=0.002,
            modulus=32_400,
            corner_radius=float(row["corner_radius_mm"]),
            wrap=WrapDetails(int(row["layers"]), 0.30, 82_700, 0.015),
        )
        strength = section.strength * float(row["strength_ratio"])
        found.append(_specimen(row, ROCHETTE, section, strength))
    return found


@cache
def _analysed(detailing: Detailing) -> Pair:
    field = compute_field(detailing)
    return field.strength, field.ultimate_strain


def _field(specimen: WrappedSpecimen) -> Pair:
    section = specimen.detailing
    if section.wrap and specimen.group != ROCHETTE:
        section = replace(section, wrap=replace(section.wrap, rupture_strain=FITTED_RUPTURE_STRAIN))
    return _analysed(section)


def _lam_teng(specimen: WrappedSpecimen) -> Pair:
    law = LamTeng.for_section(specimen.detailing, "core")
    return law.confined_strength, law.ultimate_strain


def _paper(specimen: WrappedSpecimen) -> Pair:
    (strength, strain), (strength_error, strain_error) = specimen.measured, specimen.paper_errors
    return strength * (1 + strength_error), strain * (1 + strain_error)


_MODELS: dict[str, Callable[[WrappedSpecimen], Pair]] = {
    "confinement field": _field,
    "the same, default rupture strain": lambda specimen: _analysed(specimen.detailing),
    "Lam–Teng shape factors": _lam_teng,
    "Yeh & Chang's model, as printed": _paper,
}


def _compare(
    tested: Sequence[WrappedSpecimen], model: Callable[[WrappedSpecimen], Pair]
) -> list[Measurement]:
    return [
        Measurement(each.name, quantity, measured, predicted, each.group)
        for each in tested
        for quantity, measured, predicted in zip(
            _QUANTITIES, each.measured, model(each), strict=True
        )
    ]


def _scores(tested: Sequence[WrappedSpecimen]) -> TextTable:
    sets = {
        "Yeh & Chang, all": (SQUARE, RECTANGULAR),
        **{group: (group,) for group in (SQUARE, RECTANGULAR, ROCHETTE)},
    }
    rows = []
    for title, groups in sets.items():
        members = [each for each in tested if each.group in groups]
        for name, model in _MODELS.items():
            comparisons = _compare(members, model)
            scores = [errors(c for c in comparisons if c.quantity == q) for q in _QUANTITIES]
            cells = [f"{100 * error:.1f} ({100 * bias:+.1f})" for error, bias in scores]
            rows.append([f"{title}: {len(members)}", name, *cells])
    header = ["columns", "model", "strength, %", "ultimate strain, %"]
    return TextTable("Mean absolute error (bias)", header, rows)


def _listing(tested: Sequence[WrappedSpecimen]) -> TextTable:
    rows = []
    for each in tested:
        strengths, strains = np.transpose([each.measured, _field(each)])
        rows.append([each.name, *(f"{f:.1f}" for f in strengths), *(f"{e:.4f}" for e in strains)])
    header = ["specimen", "strength, MPa", "predicted", "ultimate strain", "predicted"]
    return TextTable("Measured values and model output", header, rows)


def _draw(comparisons: Sequence[Measurement], figure: Figure) -> None:
    labels = ("strength, MPa", "ultimate strain")
    for axes, quantity, label in zip(figure.subplots(1, 2), _QUANTITIES, labels, strict=True):
        draw_parity(axes, [each for each in comparisons if each.quantity == quantity], label)
        axes.locator_params(nbins=6)


def run() -> Findings:
    tested = specimens()
    comparisons = _compare(tested, _field)
    notes = [
        "Two constants were fitted to the 12 square columns alone: the decay after crushing, and "
        f"the rupture strain of these sheets, {FITTED_RUPTURE_STRAIN}. The other columns' scores "
        "were seen while the model's form was chosen, so they are no blind test.",
        "Rochette's columns, the default rupture strain and Lam–Teng take the rupture strain from "
        f"the coupon strain, which for Yeh & Chang's sheets is Li & Fang's {_COUPON_STRAIN}.",
    ]
    tables = [_listing(tested), _scores(tested)]
    return Findings(comparisons, tables, notes, partial(_draw, comparisons))
