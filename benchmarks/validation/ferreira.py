"""Ferreira's 58 wrapped cylinders: Tables 1 to 4 of Varma, Barros and Sena-Cruz (2009)."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from femix_py.benchmarks.validation import outcome
from femix_py.benchmarks.validation._cylinders import TOP, AxialCurve, Cylinder
from femix_py.benchmarks.validation._tables import published_rows
from femix_py.benchmarks.validation.outcome import Findings, Measurement
from femix_py.core.wording import TextTable
from femix_py.materials.concrete.detailing import Detailing, TieDetails, WrapDetails
from femix_py.materials.law import Law
from femix_py.materials.laws.chang_mander import ChangMander
from femix_py.model.bars import BarRing
from femix_py.model.stages import LoadStage, NodalLoad
from femix_py.plotting.canvas import MEASURED, SIMULATED, finish

_DIAMETER, _HEIGHT, _HOOP_CIRCLE, _BAR_COUNT = 200.0, 600.0, 160.0, 4
_BAR_DIAMETERS_PER_HOOP = 12  # assumed: the spacing is in a figure that we do not hold
# By ply thickness: the trade name, the modulus and the coupon's ultimate strain.
_SHEETS = {"0.113": ("CF120", 232_000, 0.0152), "0.176": ("CF130", 230_000, 0.0133)}
# By bar diameter: the modulus, the yield stress, and the ultimate stress and strain.
_STEELS = {8: (199_800, 517.2, 607.9, 0.11), 10: (200_000, 421.2, 539.3, 0.14)}
_CYCLE_PEAKS_KN, _REPEATS, _TROUGH_KN = (1000, 1250, 1500, 1750, 2000), 3, 30
_FORCE_STEP_KN = 5
_DRAWN = "G3-CF120-W60S6L3F8_c"
_CRITERIA = {"at_rupture": "hoop strain of half the coupon's", "upper_bound": "Eq. 5, upper bound"}


@dataclass(frozen=True)
class FerreiraCylinder(Cylinder):
    group: str
    cyclic: bool
    ultimate_strain: float
    """Measured, as is `ultimate_stress`, the load over the gross area."""
    ultimate_stress: float

    @property
    def outlier(self) -> bool:
        """Four full wraps of G2 are far stronger, for their small strain, than all the others."""
        plain = self.detailing
        is_brittle = self.ultimate_strain < 4.1 * (plain.peak_strain or 0.0)
        return is_brittle and self.ultimate_stress > 3 * plain.strength

    def tested(self, concrete: Law, last_strain: float) -> AxialCurve:
        """Under the specimen's own protocol; force cycles may carry it beyond `last_strain`."""
        cycles = [_force_cycles()] if self.cyclic else []
        return self.simulate(concrete, [*cycles, self.shorten([last_strain])])

    def predicted_stress(self, concrete: Law) -> float:
        """At the measured ultimate strain. Give a law whose jacket does not rupture."""
        return self.tested(concrete, self.ultimate_strain).stress_on_reaching(self.ultimate_strain)


def _force_cycles() -> LoadStage:
    path = [kn for peak in _CYCLE_PEAKS_KN for kn in (peak, _TROUGH_KN) * _REPEATS]
    return LoadStage(loads=(NodalLoad(node=TOP, fz=-1e3),), path=tuple(path), step=_FORCE_STEP_KN)


def _steel(bar: int) -> ChangMander:
    modulus, yield_stress, ultimate_stress, ultimate_strain = _STEELS[bar]
    return ChangMander(
        modulus=modulus,
        yield_stress=yield_stress,
        ultimate_stress=ultimate_stress,
        ultimate_strain=ultimate_strain,
        hardening_strain=0.0075,
        hardening_modulus=6400,
    )


def _specimen(row: dict[str, str]) -> FerreiraCylinder:
    width, strips, layers, bar = map(int, re.findall(r"\d+", row["specimen"]))
    sheet, modulus, coupon_strain = _SHEETS[row["ply_thickness_mm"]]
    strength = float(row["plain_strength_mpa"])
    peak_strain = float(row["plain_peak_strain_percent"]) / 100
    gap, steel = _HEIGHT / strips - width, _steel(bar)
    wrap = WrapDetails(
        layers,
        float(row["ply_thickness_mm"]),
        modulus,
        coupon_strain,
        strip_width=width if gap else None,
        strip_gap=gap,
    )
    detailing = Detailing(
        shape="circle",
        depth=_DIAMETER,
        width=_DIAMETER,
        strength=strength,
        peak_strain=peak_strain,
        core_depth=_HOOP_CIRCLE,
        core_width=_HOOP_CIRCLE,
        bar_count=_BAR_COUNT,
        bar_area=_BAR_COUNT * math.pi * bar**2 / 4,
        bar_yield_stress=steel.yield_stress,
        ties=TieDetails(6, _BAR_DIAMETERS_PER_HOOP * bar, yield_stress=468.3, ultimate_strain=0.08),
        wrap=wrap,
    )
    ring = BarRing(material="steel", diameter=bar, count=_BAR_COUNT, radius=_HOOP_CIRCLE / 2)
    return FerreiraCylinder(
        name=f"{row['group']}-{sheet}-{row['specimen']}",
        detailing=detailing,
        height=_HEIGHT,
        bars=(ring, steel),
        group=row["group"],
        cyclic=row["specimen"].endswith("_c"),
        ultimate_strain=float(row["strain_ratio"]) * peak_strain,
        ultimate_stress=float(row["strength_ratio"]) * strength,
    )


def specimens() -> list[FerreiraCylinder]:
    """The paper's names repeat, so each gets its group and its sheet in front."""
    return [_specimen(row) for row in published_rows("ferreira.csv")]


def _ultimate_point(specimen: FerreiraCylinder, criterion: str) -> tuple[float, float]:
    law = specimen.published_law().replace(rupture=True)
    if criterion == "upper_bound":
        law = law.replace(frp_ultimate_strain=None)
    curve = specimen.tested(law, law.ultimate_strain)
    # Under force control the rupture is a collapse, and the last state is just short of it.
    strain = min(law.ultimate_strain, float(curve.strain.max()))
    return strain, curve.stress_on_reaching(strain)


def _compare(specimen: FerreiraCylinder) -> list[Measurement]:
    stress = specimen.predicted_stress(specimen.published_law())
    values = [("stress", specimen.ultimate_stress, stress)]
    for criterion in _CRITERIA:
        strain, stress = _ultimate_point(specimen, criterion)
        values.append((f"ultimate_strain_{criterion}", specimen.ultimate_strain, strain))
        values.append((f"ultimate_stress_{criterion}", specimen.ultimate_stress, stress))
    return [Measurement(specimen.name, *value, specimen.group) for value in values]


def _only(comparisons: Sequence[Measurement], quantity: str) -> list[Measurement]:
    return [each for each in comparisons if each.quantity == quantity]


def _listing(tested: Sequence[FerreiraCylinder], comparisons: Sequence[Measurement]) -> TextTable:
    rows = []
    for each in tested:
        stress, *ultimate = (c.predicted for c in comparisons if c.specimen == each.name)
        points = [(each.ultimate_strain, each.ultimate_stress), ultimate[:2], ultimate[2:]]
        measured, *predicted = (f"{strain:.4f} {stress:5.1f}" for strain, stress in points)
        error = f"{100 * (stress / each.ultimate_stress - 1):+.0f} %"
        rows.append([each.name + " *" * each.outlier, measured, f"{stress:.1f}", error, *predicted])
    header = ["specimen", "measured", "stress", "error", "at rupture", "at Eq. 5"]
    return TextTable("Ultimate strain and stress (MPa): measured, then model output", header, rows)


def _stress_errors(
    tested: Sequence[FerreiraCylinder], stresses: Sequence[Measurement]
) -> TextTable:
    usual = [c for c, each in zip(stresses, tested, strict=True) if not each.outlier]
    groups = {
        "all": list(stresses),
        **{group: [c for c in stresses if c.group == group] for group in ("G1", "G2", "G3")},
        "G3, cyclic": [c for c, each in zip(stresses, tested, strict=True) if each.cyclic],
        "all, without the outliers": usual,
    }
    return outcome.error_table("Stress at the measured ultimate strain", groups)


def _ultimate_errors(comparisons: Sequence[Measurement]) -> TextTable:
    rows = []
    for criterion, title in _CRITERIA.items():
        quantities = (f"ultimate_{kind}_{criterion}" for kind in ("strain", "stress"))
        scores = (outcome.errors(_only(comparisons, quantity)) for quantity in quantities)
        rows.append([title, *(f"{100 * e:.1f} ({100 * bias:+.1f})" for e, bias in scores)])
    title = "Predicted ultimate point: mean absolute error (bias)"
    return TextTable(title, ["criterion", "strain, %", "stress, %"], rows)


def _draw(drawn: FerreiraCylinder, comparisons: Sequence[Measurement], figure: Figure) -> None:
    stresses, strains, loops = figure.subplots(1, 3)
    outcome.draw_parity(stresses, _only(comparisons, "stress"), "stress, MPa")
    stresses.set_title("At the measured ultimate strain")
    outcome.draw_parity(strains, _only(comparisons, "ultimate_strain_at_rupture"), "strain")
    strains.set_title("At rupture")
    draw_cycles(loops, drawn)


def draw_cycles(loops: Axes, drawn: FerreiraCylinder) -> None:
    """Up to the predicted rupture."""
    law = drawn.published_law().replace(rupture=True)
    cyclic = drawn.tested(law, law.ultimate_strain)
    monotonic = drawn.simulate(law, [drawn.shorten([law.ultimate_strain])])
    loops.plot(monotonic.strain, monotonic.stress, "k--", lw=0.8, label="model output, monotonic")
    loops.plot(cyclic.strain, cyclic.stress, color=SIMULATED, lw=0.9, label="model output, cyclic")
    loops.plot(
        drawn.ultimate_strain, drawn.ultimate_stress, "o", c=MEASURED, label="measured rupture"
    )
    loops.set(title=drawn.name, ylim=(0, 1.35 * monotonic.stress.max()))
    finish(loops, "Compressive strain", "Load over gross area (MPa)")
    loops.legend(frameon=True, fontsize="small", loc="upper left")


def run() -> Findings:
    tested = specimens()
    comparisons = [comparison for each in tested for comparison in _compare(each)]
    tables = [
        _listing(tested, comparisons),
        _stress_errors(tested, _only(comparisons, "stress")),
        _ultimate_errors(comparisons),
    ]
    notes = [
        "Compression is positive, and stress is load over gross area. * marks the four outliers.",
        f"The hoops' spacing is assumed: {_BAR_DIAMETERS_PER_HOOP} bar diameters.",
        "This is no blind test: the law was calibrated on these cylinders, and our reading of its "
        "Eq. 10b and the hoop strain at rupture were chosen on them.",
    ]
    drawn = next(each for each in tested if each.name == _DRAWN)
    return Findings(comparisons, tables, notes, partial(_draw, drawn, comparisons))
