"""Every applicable concrete law on the cylinders of Ferreira, Li and Fang, and Yeh and Chang."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from femix_py.benchmarks.validation import ferreira, li_fang, yeh_chang
from femix_py.benchmarks.validation.outcome import Findings, Measurement, errors
from femix_py.core.wording import TextTable
from femix_py.materials.concrete.detailing import Detailing
from femix_py.materials.law import Law
from femix_py.materials.strain_path import follow_strains
from femix_py.plotting.canvas import finish
from femix_py.sections.candidates import Candidate, candidates

FERREIRA, WRAPPED, TIED = "Ferreira", "Li–Fang, wrapped", "Li–Fang, ties only"
FULL_WRAPS, RECTANGLES = "of those, full wraps", "Yeh–Chang, rectangles"
FITTED = {(FERREIRA, "varma"), (FULL_WRAPS, "varma"), (WRAPPED, "li-fang"), (TIED, "li-fang")}
_QUANTITIES = ("strength", "strain")
_STEPS = 2_000

Scores = dict[tuple[str, str], list[Measurement]]
"""By set and law: for each specimen its strength, and then its strain."""


@dataclass(frozen=True)
class _Test:
    name: str
    group: str
    detailing: Detailing
    measured: tuple[float, float]
    """The strength, and the strain at rupture or, with no wrap, at the peak."""
    steel: Law | None = None


def _tests() -> list[_Test]:
    found = []
    for each in ferreira.specimens():
        measured = each.ultimate_stress, each.ultimate_strain
        steel = each.bars[1] if each.bars else None
        found.append(_Test(each.name, FERREIRA, each.detailing, measured, steel))
    found += [
        replace(each, group=FULL_WRAPS)
        for each in found
        if each.detailing.wrap and each.detailing.wrap.coverage == 1
    ]
    for group, has_wrap in ((WRAPPED, True), (TIED, False)):
        found += [
            _Test(s.name, group, s.detailing, (s.strength, s.peak_strain))
            for s in li_fang.specimens()
            if s.group != "plain" and bool(s.detailing.wrap) == has_wrap
        ]
    return found + [
        _Test(s.name, RECTANGLES, s.detailing, s.measured)
        for s in yeh_chang.specimens()
        if s.group != yeh_chang.ROCHETTE
    ]


def _predict(test: _Test, laws: Candidate) -> tuple[float, float]:
    """Core, cover and bars shorten together, as in a column; a jacket ruptures as a ring."""
    section = test.detailing
    end = laws.core.ultimate_strain
    if section.wrap:
        end = min(end, laws.cover.ultimate_strain)
    strains = np.linspace(0, end, _STEPS + 1)
    force = (section.core_area - section.bar_area) * laws.core.envelope().stress(strains)
    force += (section.gross_area - section.core_area) * laws.cover.envelope().stress(strains)
    if test.steel:
        force -= section.bar_area * follow_strains(test.steel.kernel(), -strains).stress
    return force.max() / section.gross_area, end if section.wrap else strains[force.argmax()]


def scores() -> Scores:
    found: Scores = defaultdict(list)
    for test in _tests():
        for laws in candidates(test.detailing)[0]:
            values = zip(_QUANTITIES, test.measured, _predict(test, laws), strict=True)
            found[test.group, laws.name] += [
                Measurement(test.name, f"{quantity}:{laws.name.replace(', ', ':')}", measured, ours)
                for quantity, measured, ours in values
            ]
    return dict(found)


def score_table(found: Scores) -> TextTable:
    rows = []
    for (group, law), comparisons in found.items():
        pairs = errors(comparisons[::2]), errors(comparisons[1::2])
        cells = [f"{100 * error:.1f} ({100 * bias:+.1f})" for error, bias in pairs]
        fitted = "yes" if (group, law) in FITTED else "no"
        rows.append([f"{group}: {len(comparisons) // 2}", law, fitted, *cells])
    header = ["tests", "law", "fitted on them", "strength, %", "strain, %"]
    return TextTable("Mean absolute error (bias) of each law's own prediction", header, rows)


def _draw(found: Scores, figure: Figure) -> None:
    laws = list(dict.fromkeys(law for group, law in found if group != TIED))
    markers = {FERREIRA: "o", WRAPPED: "^", RECTANGLES: "s"}
    panels = figure.subplots(1, 2, sharey=True)
    for index, (axes, quantity) in enumerate(
        zip(panels, ("strength", "ultimate strain"), strict=True)
    ):
        for place, (group, marker) in enumerate(markers.items()):
            points = [
                (each.predicted / each.measured, row + 0.22 * (place - 1))
                for row, law in enumerate(laws)
                for each in found.get((group, law), [])[index::2]
                if each.measured
            ]
            label = None if index else group
            axes.plot(*zip(*points, strict=True), marker, ms=4, mfc="none", label=label)
        axes.axvline(1, color="0.3", linewidth=0.8)
        axes.set_yticks(range(len(laws)), laws)
        finish(axes, f"Predicted (model output) over measured {quantity}", "")
    panels[0].invert_yaxis()
    panels[0].get_legend().remove()
    figure.legend(loc="outside upper center", ncols=len(markers), frameon=False)


def run() -> Findings:
    found = scores()
    notes = [
        "Each law runs as in a column, with its defaults, a core and a cover, and the coupon's "
        "strain. Strength is the largest load over the gross area. The strain is that at rupture, "
        "or with ties only that at the peak.",
        "Ferreira's five cyclic tests count as monotonic. For the confinement field on the "
        "rectangles, see `femix validate yeh-chang`.",
    ]
    comparisons = [
        c for (group, _), members in found.items() if group != FULL_WRAPS for c in members
    ]
    return Findings(comparisons, [score_table(found)], notes, partial(_draw, found))
