"""Choose a column's laws, and derive their keys from its ties and its wrap."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from femix_py.core.errors import InputError
from femix_py.materials.concrete.concrete_law import ConcreteLaw
from femix_py.materials.concrete.detailing import Detailing, NotApplicable, Zone
from femix_py.materials.concrete.jacketed_law import JacketedLaw
from femix_py.materials.law import Law, law_named
from femix_py.materials.steel.bond import BondedBar
from femix_py.members import fitted
from femix_py.members.jacket import DEFAULT_LAW, bar_restraint, jacket_keys, within_range
from femix_py.model.reinforcement import Layout
from femix_py.model.specimen import Bars, Concrete, Wrap

Bond = Callable[[float, float], dict[str, float]]
"""The keys of `BondedBar`, for a bar's diameter and yield stress."""

ZONES: tuple[Zone, ...] = ("core", "cover")
# Dhakal and Maekawa (2002): ties this stiff, over the bar, hold it at every one of them.
_HOLDING_STIFFNESS = 0.75
_SLENDEREST = 50.0


def _named(name: str, key: str) -> type[Law]:
    try:
        return law_named(name)
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None


def _concrete_law(name: str, detailing: Detailing, zone: Zone, key: str) -> ConcreteLaw:
    kind = _named(name, key)
    if not issubclass(kind, ConcreteLaw):
        raise InputError(f"{key}: '{name}' is no concrete law; leave the key out for the default")
    try:
        return kind.for_section(detailing.as_solid(), zone)
    except NotApplicable as reason:
        raise InputError(f"{key}: '{name}' does not apply to this section: {reason}") from None


def with_keys(law: Law, keys: Mapping[str, Any], source: str) -> Law:
    if not keys:
        return law
    return law.from_keys(
        {key: getattr(law, key) for key in law.model_fields_set} | dict(keys), source
    )


def tension_keys(concrete: Concrete) -> dict[str, float]:
    return {"tensile_strength": concrete.tensile_strength} if concrete.tensile_strength else {}


def bare_concrete(concrete: Concrete, detailing: Detailing) -> dict[str, Law]:
    """The core and the cover where there is no wrap."""
    bare = replace(detailing, wrap=None)
    return {
        zone: with_keys(
            _concrete_law(concrete.law, bare, zone, "concrete.law"),
            tension_keys(concrete) | getattr(concrete, f"{zone}_keys"),
            f"concrete.{zone}_keys",
        )
        for zone in ZONES
    }


def wrapped_concrete(
    concrete: Concrete, wrap: Wrap, detailing: Detailing, is_bent: bool, covered: float = 1.0
) -> dict[str, Law]:
    if wrap.law == "mander":
        raise InputError("wrap.law: 'mander' takes no account of a wrap; leave the key out")
    name, laws, detailing = wrap.law or DEFAULT_LAW, {}, detailing.as_solid()
    section = within_range(detailing, _named(name, "wrap.law"))
    bare = bare_concrete(concrete, detailing)
    for zone in ZONES:
        law = _concrete_law(name, section, zone, "wrap.law")
        keys: dict[str, Any] = tension_keys(concrete)
        if isinstance(law, JacketedLaw):
            keys |= jacket_keys(wrap, detailing, bare[zone], is_bent, covered)
        laws[f"wrapped {zone}"] = with_keys(law, keys | wrap.law_keys, "wrap.law_keys")
    return laws


def buckling_length(layout: Layout, db: float, fy: float) -> float:
    """One tie spacing; between softer ties, as long as on an elastic foundation."""
    section, ties = layout.detailing, layout.detailing.ties
    if ties is None:
        return math.inf
    # Both stiffnesses are over Young's modulus.
    bar = math.pi**4 * 0.5 * math.pi * db**4 / 64 * math.sqrt(fy / 400) / ties.spacing**3
    legs = ties.legs_along_depth / (layout.per_end_face + 2) if section.shape == "rectangle" else 2
    tie = legs * ties.area / section.core_depth
    return ties.spacing * max(math.pow(_HOLDING_STIFFNESS * bar / tie, 0.25), 1.0)


def steel(
    bars: Bars,
    layout: Layout,
    intermediate: bool,
    covered: float,
    height: float,
    bond: Bond | None = None,
) -> Law:
    kind = _named(bars.law, "bars.law")
    if bars.law != "chang-mander":
        return kind.from_keys(bars.law_keys, "bars.law_keys")
    keys = bars.model_dump(include={"yield_stress", "ultimate_stress", "modulus"})
    diameter = bars.diameter
    if intermediate:
        diameter = bars.intermediate_diameter or diameter
        if bars.intermediate_yield_stress:
            keys |= {"yield_stress": bars.intermediate_yield_stress, "ultimate_stress": None}
        keys["ultimate_stress"] = bars.intermediate_ultimate_stress or keys["ultimate_stress"]
    if bars.buckling:
        length = min(buckling_length(layout, diameter, keys["yield_stress"]), height)
        keys["slenderness"] = min(length / diameter, _SLENDEREST)
        if covered:
            keys["jacket_restraint"] = covered * bar_restraint(layout.detailing, length)
    if bars.fatigue:
        keys |= {"fatigue": True, "strength_loss": fitted.STRENGTH_LOSS}
    if bond:
        kind, keys = BondedBar, keys | bond(diameter, keys["yield_stress"])
    given = {key: value for key, value in keys.items() if value is not None}
    return kind.from_keys(given | bars.law_keys, "bars.law_keys" if bars.law_keys else "bars")
