"""The moment–curvature analysis of one section."""

from collections.abc import Mapping
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError
from femix_py.core.inputs import Spec
from femix_py.core.quantities import Angle, Force, in_unit
from femix_py.core.wording import force_text
from femix_py.model.column_test import ColumnTest, layout_of
from femix_py.model.frame import Model
from femix_py.model.reinforcement import hollow_warnings
from femix_py.results.schema import COMPLETED
from femix_py.sections.interaction import axial_capacity
from femix_py.sections.limit_points import find_limits
from femix_py.sections.section_driver import LARGEST_STRAIN, SectionDriver, Trace
from femix_py.sections.section_result import Idealisation, LimitPoint, SectionData
from femix_py.sections.sources import choose_section

_BEYOND_ULTIMATE = 1.5
_LARGEST_STRAIN_ASKED = 0.5
# A load below this many N per square of the depth was probably meant in kN.
_SLIGHTEST_STRESS = 0.01
# Less than this share of the moment about the other axis changes the strength by about 1 %.
_SLIGHT_OTHER_MOMENT = 0.05


class Bending(Spec):
    axial_load: Force | None = None
    angle: Angle | None = None
    moment_angle: Angle | None = None
    max_curvature: Annotated[float, in_unit("1/mm"), Field(gt=0)] | None = None

    @model_validator(mode="after")
    def _check_one_angle(self) -> Self:
        if self.angle is not None and self.moment_angle is not None:
            raise ValueError(
                "`angle` holds the neutral axis and `moment_angle` lets it turn; give one of them"
            )
        return self


def unconverged_text(result: SectionData) -> str:
    return (
        f"section '{result.name}': no equilibrium was found beyond a curvature of "
        f"{1e3 * result.curvature[-1]:.4g} 1/m, where its curve ends."
    )


def analyse_quietly(model: Model | ColumnTest, name: str | None, bending: Bending) -> SectionData:
    """As `analyse_section`, for callers that report the result's warnings themselves."""
    turns = bending.angle is None
    driver = choose_section(model, name, bending.angle or bending.moment_angle or 0.0, turns)
    load = bending.axial_load
    if load is None:
        load = model.column.axial_load if isinstance(model, ColumnTest) else 0.0
    _check(driver, load, bending.max_curvature)
    trace = driver.bend(load, bending.max_curvature or LARGEST_STRAIN / driver.depth)
    if trace is None:
        capacity = axial_capacity(driver, 1 if load > 0 else -1)["peak"][0]
        raise InputError(
            f"axial_load: section '{driver.name}' gives way before it carries {force_text(load)}; "
            f"its capacity is {force_text(capacity + 0.0)}, with compression positive. "
            "Lower the load"
        )
    places = find_limits(driver, trace, trace.moment)
    count = len(trace.moment)
    if "ultimate" in places and bending.max_curvature is None:
        end = _BEYOND_ULTIMATE * places["ultimate"].of(trace.curvature)
        is_spent = (np.arange(count) > places["ultimate"].row) & (trace.moment < trace.moment[0])
        count = int(np.flatnonzero(is_spent | (trace.curvature >= end)).min(initial=count - 1)) + 1
    other_moment, neutral_angle = _other_moment(driver, trace), _neutral_angle(driver, trace)
    limits = {
        name: LimitPoint(
            place.of(trace.curvature),
            place.of(trace.moment),
            place.cause,
            place.of(other_moment),
            place.of(neutral_angle),
        )
        for name, place in places.items()
        if place.row <= count - 1
    }
    warnings = _warnings(driver, load)
    if isinstance(model, ColumnTest):
        warnings += hollow_warnings(layout_of(model).detailing)
    peak = limits.get("peak")
    if turns and peak and abs(peak.other_moment) > _SLIGHT_OTHER_MOMENT * abs(peak.moment):
        remedy = 'use fibres = "points"' if isinstance(model, Model) else "a run holds it too"
        warnings.append(
            f"section '{driver.name}' has layers, which hold its neutral axis with "
            f"{force_text(peak.other_moment, True)} about the other axis; {remedy}."
        )
    return SectionData(
        driver.name,
        load,
        trace.curvature[:count],
        trace.moment[:count],
        trace.axial_strain[:count],
        other_moment[:count],
        neutral_angle[:count],
        limits,
        _idealise(limits, float(trace.moment[0])),
        trace.status if count == len(trace.moment) else COMPLETED,
        warnings,
        driver,
    )


def _other_moment(driver: SectionDriver, trace: Trace) -> Floats:
    """Without what is zero but for the solver's tolerance."""
    scale = np.abs(trace.moment).max() + np.abs(trace.compression).max() * driver.depth
    return np.asarray(trace.other_moment * (np.abs(trace.other_moment).max() > 1e-5 * scale) + 0.0)


def _neutral_angle(driver: SectionDriver, trace: Trace) -> Floats:
    turn = np.arctan2(trace.other_curvature, trace.curvature)
    # Without curvature there is no neutral axis yet.
    turn[0] = turn[min(1, len(turn) - 1)]
    return np.asarray(driver.angle + turn.round(9))


def _check(driver: SectionDriver, load: float, max_curvature: float | None) -> None:
    if driver.depth < 1e-6:
        raise InputError(
            f"sections.{driver.name}: its fibres lie on the axis of bending; add some away from it"
        )
    if max_curvature and max_curvature * driver.depth > _LARGEST_STRAIN_ASKED:
        raise InputError(
            f"max_curvature: {max_curvature:g} 1/mm means a strain of "
            f"{max_curvature * driver.depth:.3g} over the depth; give less, or add its unit, "
            'as in "0.2 1/m"'
        )
    if load <= 0 and not any(getattr(law, "tensile_strength", 1) for law in driver.laws.values()):
        raise InputError(
            f"section '{driver.name}' carries no tension, and so no moment without compression; "
            "add bars, a tensile_strength or an axial_load"
        )


def _warnings(driver: SectionDriver, load: float) -> list[str]:
    found = [
        f"{name}: {warning}" for name, law in driver.laws.items() for warning in law.cautions()
    ]
    if 0 < abs(load) < _SLIGHTEST_STRESS * driver.depth**2:
        found.append(f'the axial load is only {load:g} N; for kN write "{load:g} kN".')
    return found


def _idealise(limits: Mapping[str, LimitPoint], first_moment: float) -> Idealisation | None:
    """`first_moment` is what keeps a lopsided section straight under its axial load."""
    first, nominal, ultimate = (limits.get(name) for name in ("first yield", "nominal", "ultimate"))
    if not (first and nominal and first.moment > first_moment and first.curvature > 0):
        return None
    if ultimate and ultimate.curvature < first.curvature:
        return None
    stiffness = (first.moment - first_moment) / first.curvature
    curvature = (nominal.moment - first_moment) / stiffness
    ductility = ultimate.curvature / curvature if ultimate else None
    return Idealisation(curvature, nominal.moment, stiffness, ductility)
