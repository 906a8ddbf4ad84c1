"""Where the models of failure are not to be trusted, or are switched off and would matter."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from femix_py.core.arrays import Floats
from femix_py.elements.shear_law import strength_along, virgin_shear
from femix_py.members.jacket import WIDEST_GAP, crack_length, crossed_strips
from femix_py.members.recipe import SpanPart
from femix_py.model.column_test import Reinforced, layout_of
from femix_py.model.frame import ShearHinge
from femix_py.results.store import Store

# Of the 172 tests, rounded outwards: the least, the most, and the unit.
TESTED = {
    "shear span over depth": (1, 10, ""),
    "axial load over fc Ag": (0, 0.9, ""),
    "concrete strength": (19, 120, " MPa"),
    "bars' yield stress": (290, 590, " MPa"),
    "bars' area ratio": (0.005, 0.061, ""),
    "depth": (150, 610, " mm"),
    "ties' area ratio": (0.0006, 0.017, ""),
    "ties' yield stress": (250, 1430, " MPa"),
    "splice length in bar diameters": (19, 36, ""),
}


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


def range_warnings(tables: Reinforced, span: float, compression: float) -> Iterator[str]:
    outside = [
        f"{name} {float(f'{value:.3g}'):g}{unit} (tested {least:g} to {most:g})"
        for name, value in tested_quantities(tables, span, compression).items()
        for least, most, unit in [TESTED[name]]
        if not least <= value <= most
    ]
    section = layout_of(tables).detailing
    if section.void_depth:
        outside.append("a hollow section (all were solid)")
    if outside:
        yield f"The column is outside the tests behind the defaults: {'; '.join(outside)}."
    if tables.bars and tables.bars.splice_length:
        yield "Only four tests check lap splices, and their drift capacity came out 40 % too high."
    if tables.bars and tables.bars.surface == "plain":
        yield "Plain bars are taken to have half the bond of ribbed ones. This is not validated."
    if section.wrap and section.wrap.strip_gap > WIDEST_GAP * min(section.depth, section.width):
        cracks = (crack_length(side, span) for side in (section.depth, section.width))
        shares = dict.fromkeys(f"{100 * crossed_strips(section, each):.0f} %" for each in cracks)
        yield (
            f"A crack can run between the strips, which are {section.wrap.strip_gap:g} mm apart. "
            f"Their shear strength counts by {', and across the width by '.join(shares)}. Keep the "
            "gap under a fifth of the shorter side."
        )


def strengths_at(part: SpanPart, compression: float, ductilities: Iterable[float]) -> list[float]:
    """In shear along the depth, in N."""
    law = virgin_shear(part.shear, (1.0, 1.0), 1.0)[0]
    return [float(strength_along(law, 0, max(compression, 0.0), mu, 0.0)) for mu in ductilities]


def _passed_shear_strength(
    parts: Sequence[SpanPart], compression: float, drift: Floats, force: Floats
) -> Iterator[str]:
    ductilities = np.arange(1.0, 21.0)
    for part in parts:
        # Away from the hinge the concrete keeps its share.
        ductility = drift / part.limits.yield_drift * (part.stretch.start == 0)
        capacity = np.interp(ductility, ductilities, strengths_at(part, compression, ductilities))
        for step in np.flatnonzero(np.abs(force) > capacity)[:1]:
            yield (
                f"Shear governs in the {part.stretch.name}: at {drift[step]:.2%} drift the force "
                f"passes the shear strength of {capacity[step] / 1e3:.0f} kN. With "
                'modelling.shear = "elastic" that is not simulated, so the results beyond it and '
                "the failure mode are optimistic."
            )


def unsimulated_failures(parts: Sequence[SpanPart], compression: float, run: Store) -> list[str]:
    """Those that a column test has gone past. `compression` is the least that it had."""
    top = run.read("nodes/displacement", len(parts), slice(2))
    drift = np.maximum.accumulate(np.hypot(top[:, 0], top[:, 1])) / parts[0].shear.span
    if not isinstance(parts[0].hinge, ShearHinge):
        return [*_passed_shear_strength(parts, compression, drift, run.read("control/force"))]
    causes = set(run.read("events/cause").astype(str))
    limits = [part.limits for part in parts]
    if "rupture" in causes:
        limits = [replace(each, wrap_share=0.0) for each in limits]
    if any(cause.endswith("shear") for cause in causes):
        failure, axial = "its failure in shear", min(each.elwood_moehle_axial() for each in limits)
    elif causes & {"splice", "rupture"}:
        failure = "its splice fails" if "splice" in causes else "its wrap ruptures"
        axial = limits[0].asce_axial()
    else:
        return []
    if not limits[0].compression or drift[-1] <= axial:
        return []
    return [
        f"After {failure} the run passes the drift at which the column may lose its axial load. "
        "That is not simulated, so the results beyond it are optimistic."
    ]
