"""Where the models of failure are not to be trusted."""

from collections.abc import Iterator

from femix_py.core.run_warning import RunWarning
from femix_py.members.input_warnings import section_warnings
from femix_py.members.jacket import (
    WIDEST_GAP,
    crack_length,
    crossed_strips,
    height_warnings,
    hinge_zone,
)
from femix_py.members.recipe import SpanPart
from femix_py.members.tested_range import HOLLOW, OUTSIDE_TESTS, TESTED, outside_text
from femix_py.model.column_test import Reinforced, layout_of


def tested_quantities(tables: Reinforced, span: float, compression: float) -> dict[str, float]:
    section, bars = layout_of(tables).detailing, tables.bars
    ties = section.ties
    found = {
        "shear span over depth": span / section.depth,
        "axial load over fc Ag": max(compression, 0.0) / (section.gross_area * section.strength),
        "concrete strength": section.strength,
        "bars' yield stress": section.bar_yield_stress,
        "bars' area ratio": section.bar_area / section.gross_area,
        "depth": section.depth,
        "ties' area ratio": 0.0,
    }
    if ties:
        found["ties' area ratio"] = (
            ties.legs_along_depth * ties.area / (ties.spacing * section.web_width)
        )
        found["ties' yield stress"] = ties.yield_stress
    if bars and bars.splice_length:
        found["splice length in bar diameters"] = bars.splice_length / bars.diameter
    return found


def range_warnings(tables: Reinforced, span: float, compression: float) -> Iterator[RunWarning]:
    section, quantities = layout_of(tables).detailing, tested_quantities(tables, span, compression)
    outside = {
        name: value
        for name, value in quantities.items()
        if not TESTED[name][0] <= value <= TESTED[name][1]
    }
    if section.void_depth:
        outside[HOLLOW] = section.void_depth
    if outside:
        yield RunWarning(OUTSIDE_TESTS, f"The column is {outside_text([outside])}", outside)
    if tables.bars and tables.bars.splice_length:
        yield RunWarning(
            "splice-unvalidated",
            "Only four tests check lap splices, and their drift capacity came out 40 % too high.",
        )
    if tables.bars and tables.bars.surface == "plain":
        yield RunWarning(
            "plain-bars",
            "Plain bars are taken to have half the bond of ribbed ones. This is not validated.",
        )
    if section.wrap and section.wrap.strip_gap > WIDEST_GAP * min(section.depth, section.width):
        cracks = (crack_length(side, span) for side in (section.depth, section.width))
        shares = dict.fromkeys(f"{100 * crossed_strips(section, each):.0f} %" for each in cracks)
        yield RunWarning(
            "strip-gap",
            f"A crack can run between the strips, which are {section.wrap.strip_gap:g} mm apart. "
            f"Their shear strength counts by {', and across the width by '.join(shares)}. Keep the "
            "gap under a fifth of the shorter side.",
            {"strip_gap": section.wrap.strip_gap},
        )


def span_warnings(
    tables: Reinforced, first: SpanPart, span: float, compression: float
) -> Iterator[RunWarning]:
    """Yield all that is known before the run about one shear span, whose first part is given."""
    assert tables.bars is not None
    detailing = layout_of(tables).detailing
    yield from section_warnings(tables, detailing)
    yield from range_warnings(tables, span, compression)
    zone, splice = hinge_zone(first.hinge, detailing.depth, span), tables.bars.splice_length or 0.0
    yield from height_warnings(first.stretch.wrap_height, zone, min(splice, span))
