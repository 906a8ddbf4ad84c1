"""Compare the concrete laws on a column's section."""

from dataclasses import dataclass, replace
from statistics import fmean
from typing import cast

from femix_py.confinement.field import compute_field
from femix_py.confinement.shortening import NoEquilibrium
from femix_py.core.wording import TextTable
from femix_py.materials.concrete.concrete_law import ConcreteLaw
from femix_py.materials.concrete.detailing import Detailing, NotApplicable
from femix_py.materials.concrete.peak_strengths import peak_strengths
from femix_py.materials.concrete.tie_confinement import tie_confinement
from femix_py.materials.law import Law
from femix_py.materials.laws.tabulated import Tabulated
from femix_py.members.column_laws import bare_concrete, wrapped_concrete
from femix_py.model.column_test import ColumnTest, layout_of
from femix_py.sections.candidates import Candidate, candidate, candidates

FIELD = "confinement field"


@dataclass(frozen=True)
class ComparedLaw:
    """One concrete law on one section."""

    section: str
    """The section, which is "wrapped" or "bare"."""
    name: str
    """The law's name."""
    core: ConcreteLaw
    """The law of the core, with its derived keys."""
    cover: ConcreteLaw
    """The law of the cover, with its derived keys."""
    in_use: bool
    """Whether a run takes this law. It then has the keys that the column test overrides."""

    @property
    def strength(self) -> float:
        """The core's confined strength, in MPa."""
        return self.core.confined_strength

    @property
    def ultimate_strain(self) -> float:
        """The core's ultimate strain, as a positive ratio."""
        return self.core.ultimate_strain

    @property
    def label(self) -> str:
        """The name, marked if the law is in use."""
        return self.name + " (in use)" * self.in_use


@dataclass(frozen=True)
class ComparedLaws:
    """What `compare_laws` finds. All of it is model output."""

    title: str
    """The column test's title."""
    laws: tuple[ComparedLaw, ...]
    """Each law that applies, on each section."""
    not_applicable: dict[str, dict[str, str]]
    """Why each other law does not apply, by section and law."""
    peak_strengths: dict[str, float]
    """The bare core's strength in MPa by the classic formulas, under its ties' mean effective
    pressure.
    """

    def summary(self) -> str:
        """Give each law's strength, ultimate strain and cautions, as tables."""
        header = ["law", "strength, MPa", "over plain", "ultimate strain", "cover's strength, MPa"]
        tables = []
        for section, reasons in self.not_applicable.items():
            laws = laws_on(self, section)
            rows = [
                [
                    each.label,
                    f"{each.strength:.1f}",
                    f"{each.strength / each.core.strength:.2f}",
                    f"{each.ultimate_strain:.4f}",
                    f"{each.cover.confined_strength:.1f}",
                ]
                for each in laws
            ]
            warnings = dict.fromkeys(text for each in laws for text in each.core.cautions())
            tables += [
                TextTable(f"Core of the {section} section", header, rows),
                TextTable("Cautions", (), [[text] for text in warnings]),
                TextTable(f"Not for the {section} section", (), list(reasons.items())),
            ]
        formulas = [[author, f"{value:.1f} MPa"] for author, value in self.peak_strengths.items()]
        tables.append(TextTable("Strength of the bare core by classic formulas", (), formulas))
        return "\n\n".join(table.as_text() for table in tables if table.rows)


def _in_use(test: ColumnTest, detailing: Detailing) -> Candidate | None:
    laws: dict[str, Law]
    if not (test.wrap and detailing.wrap):
        laws = bare_concrete(test.concrete, detailing)
    elif test.wrap.confinement == "field":
        return None
    else:
        laws = wrapped_concrete(test.concrete, test.wrap, detailing, is_bent=False)
    core, cover = (cast(ConcreteLaw, law) for law in laws.values())
    return candidate(core.name, core, cover)


def _field(detailing: Detailing) -> Candidate:
    """The mean over the section, core and cover together."""
    field = compute_field(detailing)
    points = {"strains": field.strains.tolist(), "stresses": field.concrete_stresses.tolist()}
    law = Tabulated.from_keys({"strength": detailing.strength, "rupture": True, **points}, FIELD)
    return Candidate(FIELD, law, law)


def applicable_laws(test: ColumnTest) -> ComparedLaws:
    detailing = layout_of(test).detailing
    sections = {"wrapped": detailing} if detailing.wrap else {}
    sections["bare"] = replace(detailing, wrap=None)
    laws, reasons = [], {}
    for name, section in sections.items():
        found, reasons[name] = candidates(section)
        by_name = {each.name: each for each in found}
        if section.wrap:
            try:
                by_name[FIELD] = _field(section)
            except (NotApplicable, NoEquilibrium) as reason:
                reasons[name][FIELD] = str(reason)
        if used := _in_use(test, section):
            by_name[used.name] = used
        else:
            used = by_name.get(FIELD)
        laws += [
            ComparedLaw(name, each.name, each.core, each.cover, each is used)
            for each in by_name.values()
        ]
    formulas = {}
    if detailing.ties:
        pressure = fmean(tie_confinement(detailing, detailing.ties).pressures)
        formulas = peak_strengths(detailing.strength, pressure)
    return ComparedLaws(test.title, tuple(laws), reasons, formulas)


def laws_on(comparison: ComparedLaws, section: str) -> list[ComparedLaw]:
    return [each for each in comparison.laws if each.section == section]
