"""Li and Fang's (2004) cylinders in hoops, spirals and CFRP: their Tables 1, 4 and 6 to 8."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from femix_py.benchmarks.validation._tables import published_rows
from femix_py.benchmarks.validation.outcome import Findings, Measurement, draw_parity, error_table
from femix_py.core.wording import TextTable
from femix_py.materials.concrete.detailing import Detailing, TieDetails, WrapDetails
from femix_py.materials.concrete.peak_strengths import peak_strengths
from femix_py.materials.laws.hosotani_kawashima import HosotaniKawashima
from femix_py.materials.laws.li_fang import LiFang
from femix_py.materials.laws.mander import Mander
from femix_py.plotting.canvas import finish

# The paper's tables follow from this core and bar, with no longitudinal steel.
_DIAMETER, _CORE, _TIE_AREA, _STRENGTH = 300.0, 259.5, 71.3, 16.68
_KAWASHIMA_RAISE = 1.08  # the paper's allowance for its stockier cylinders
_PAPERS_HOOP_STRAIN = 0.0114
_MODELS = ("li_fang", "mander", "kawashima")
_GROUPS = {(True, True): "ties and CFRP", (True, False): "ties", (False, True): "CFRP"}


@dataclass(frozen=True)
class LiFangCylinder:
    name: str
    group: str
    detailing: Detailing
    strength: float
    """Measured, as is `peak_strain`."""
    peak_strain: float
    printed: dict[str, float]
    """The paper's predictions of the strength, by model."""

    @property
    def law(self) -> LiFang:
        """The paper gives the whole cylinder the strength of its core."""
        return LiFang.for_section(self.detailing, "core")


def _specimen(row: dict[str, str]) -> LiFangCylinder:
    bar, layers = math.sqrt(4 * _TIE_AREA / math.pi), int(row["layers"])
    ties = TieDetails(bar, 100, 274.7, ultimate_strain=0.1, spiral=row["ties"] == "spiral")
    detailing = Detailing(
        shape="circle",
        depth=_DIAMETER,
        width=_DIAMETER,
        strength=_STRENGTH,
        core_depth=_CORE,
        core_width=_CORE,
        ties=ties if row["ties"] else None,
        wrap=WrapDetails(layers, 0.11, 230_535, 0.018) if layers else None,
    )
    printed = {model: float(text) for model in _MODELS if (text := row[f"paper_{model}_mpa"])}
    group = _GROUPS.get((bool(row["ties"]), bool(layers)), "plain")
    measured = float(row["strength_mpa"]), float(row["peak_strain"])
    return LiFangCylinder(row["specimen"], group, detailing, *measured, printed)


def specimens() -> list[LiFangCylinder]:
    return [_specimen(row) for row in published_rows("li-fang.csv")]


def _mander(specimen: LiFangCylinder) -> float:
    pressure = specimen.law.hoop_pressure
    return Mander(strength=_STRENGTH, confining_pressure=pressure).confined_strength


def _kawashima(specimen: LiFangCylinder, **keys: float) -> float:
    law = HosotaniKawashima.for_section(specimen.detailing, "core").replace(**keys)
    return _KAWASHIMA_RAISE * law.confined_strength


def _percent(value: float, reference: float) -> str:
    return f"{round(100 * (value / reference - 1), 2) + 0.0:+.2f} %"


def _against_paper(
    title: str,
    tested: Sequence[LiFangCylinder],
    model: str,
    ours: dict[str, Callable[[LiFangCylinder], float]],
) -> TextTable:
    rows = []
    for each in tested:
        if printed := each.printed.get(model):
            values = (predict(each) for predict in ours.values())
            cells = [
                cell for value in values for cell in (f"{value:.2f}", _percent(value, printed))
            ]
            rows.append([each.name, f"{each.strength:.2f}", f"{printed:.2f}", *cells])
    columns = [cell for name in ours for cell in (name, "from printed")]
    return TextTable(f"{title}, MPa", ["specimen", "measured", "printed", *columns], rows)


def _strains(strains: Sequence[Measurement]) -> TextTable:
    rows = [
        [c.specimen, f"{c.measured:.4f}", f"{c.predicted:.6f}", _percent(c.predicted, c.measured)]
        for c in strains
        if c.measured
    ]
    return TextTable("Strain at the peak", ["specimen", "measured", "Eq. 9", "error"], rows)


def _formulas(tested: Sequence[LiFangCylinder]) -> TextTable:
    tied = [each for each in tested if each.group == "ties"]
    found = [peak_strengths(_STRENGTH, each.law.hoop_pressure) for each in tied]
    rows = [[author, *(f"{each[author]:.2f}" for each in found)] for author in found[0]]
    rows.append(["measured", *(f"{each.strength:.2f}" for each in tied)])
    header = ["formula", *(each.name for each in tied)]
    return TextTable("The formulas of Table 1 on the tied cylinders, MPa", header, rows)


def _draw(
    tested: Sequence[LiFangCylinder], strengths: Sequence[Measurement], figure: Figure
) -> None:
    parity, curves = figure.subplots(1, 2)
    draw_parity(parity, strengths, "strength, MPa")
    for each in tested:
        if each.name[0] in "AD":
            strains = np.linspace(0, each.law.peak[0], 60)
            (line,) = curves.plot(strains, each.law.envelope().stress(strains), label=each.name)
            curves.plot(each.peak_strain, each.strength, "o", color=line.get_color())
    curves.set(
        title="Model output (lines) and measured peaks (dots)", xlim=(0, None), ylim=(0, None)
    )
    finish(curves, "Compressive strain", "Compressive stress, MPa")


def run() -> Findings:
    tested = specimens()
    strengths = [
        Measurement(s.name, "strength", s.strength, s.law.peak[1], s.group) for s in tested
    ]
    strains = [Measurement(s.name, "peak_strain", s.peak_strain, s.law.peak[0]) for s in tested]
    others = [
        Measurement(each.name, f"strength_{model}", each.strength, predict(each))
        for model, predict in (("mander", _mander), ("kawashima", _kawashima))
        for each in tested
        if model in each.printed
    ]
    readings: dict[str, Callable[[LiFangCylinder], float]] = {
        "hosotani-kawashima": _kawashima,
        f"with εCFt = {_PAPERS_HOOP_STRAIN}": partial(
            _kawashima, knee_hoop_strain=_PAPERS_HOOP_STRAIN
        ),
    }
    in_tables = [c for c, each in zip(strengths, tested, strict=True) if each.printed]
    groups = {name: [c for c in in_tables if c.group == name] for name in _GROUPS.values()}
    tables = [
        _against_paper("Tables 6 to 8", tested, "li_fang", {"li-fang": lambda s: s.law.peak[1]}),
        _against_paper("Table 7, Mander", tested, "mander", {"mander": _mander}),
        _against_paper("Table 8, Kawashima raised by 8 %", tested, "kawashima", readings),
        error_table("li-fang against the measured strengths of those tables", groups),
        _strains(strains),
        _formulas(tested),
    ]
    notes = [
        f"The tables follow from kc εcf = {_PAPERS_HOOP_STRAIN}, not from Table 2's strain of "
        "0.018. Lapped hoops count as closed ones. B-0 is in none of Tables 6 to 8.",
        "Kawashima's formulas take the sheet's strain at the knee of the curve, εCFt = 0.0015, and "
        "do not give the printed column. They come close with Li and Fang's own "
        f"{_PAPERS_HOOP_STRAIN}, so the authors probably put in a strain at rupture.",
    ]
    comparisons = [*strengths, *strains, *others]
    return Findings(comparisons, tables, notes, partial(_draw, tested, strengths))
