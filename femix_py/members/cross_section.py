"""A column's fibre sections, bare and wrapped, with their laws."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from femix_py.elements.sections.outlines import Outline
from femix_py.materials.concrete.jacketed_law import JacketedLaw
from femix_py.materials.law import Law
from femix_py.members.column_laws import Bond, bare_concrete, steel, wrapped_concrete
from femix_py.model.bars import Bar
from femix_py.model.column_test import Reinforced
from femix_py.model.reinforcement import Layout, frame_section
from femix_py.model.sections import (
    AnySection,
    CustomSection,
    materials_of,
)

Bending = Literal["none", "uniaxial", "biaxial"]
_POISSON_RATIO = 0.2
_CRACKED_SHEAR_SHARE = 0.5  # Elwood and Eberhard (2009)


@dataclass(frozen=True)
class CrossSection:
    section: AnySection
    laws: dict[str, Law]


def _mesh_keys(test: Reinforced, bending: Bending) -> dict[str, Any]:
    layers = test.modelling.fibre_layers
    if bending != "biaxial":
        return {"fibres": "layers", "fibre_layers": layers}
    if test.section.shape in ("rectangle", "box"):
        return {"fibres": "points", "divisions": (round(0.7 * layers),) * 2}
    return {
        "fibres": "points",
        "rings": max(round(0.4 * layers), 2),
        "sectors": 8 * max(round(0.15 * layers), 1),
    }


def cross_section(
    test: Reinforced,
    layout: Layout,
    wrapped: bool,
    bending: Bending,
    height: float = math.inf,
    bond: Bond | None = None,
    covered: float = 1.0,
) -> CrossSection:
    """`height` is the longest that a bar can buckle over. `covered` scales the wrap's effect."""
    detailing, prefix = layout.detailing, "wrapped " if wrapped else ""
    cells, is_bent = None, bending != "none"
    if wrapped and test.wrap and test.wrap.confinement == "field":
        from femix_py.members.column_zones import zoned_concrete

        cells, laws = zoned_concrete(
            test.concrete, test.wrap, detailing, test.modelling.fibre_layers, is_bent, covered
        )
    elif wrapped and test.wrap:
        laws = wrapped_concrete(test.concrete, test.wrap, detailing, is_bent, covered)
    else:
        laws = bare_concrete(test.concrete, detailing)
    # A sheet leaves the stiffness in shear as it was, whatever modulus the wrap's law starts at.
    first = next(iter(laws.values()))
    concrete_modulus = ((isinstance(first, JacketedLaw) and first.bare) or first).initial_modulus

    bar_material = {}
    if test.bars:
        kinds = {(bar.intermediate, bar.group): bar.diameter for bar in layout.bars}
        for (intermediate, group), diameter in sorted(kinds.items()):
            sized = test.bars.model_copy(update={"diameter": diameter})
            held = wrapped * covered * (group != "inner")  # those buckle into the void
            law = steel(sized, layout, intermediate, held, height, bond)
            name = f"{'intermediate' if intermediate else group} bars"
            is_alike = laws.setdefault(f"{prefix}bars", law) == law
            bar_material[intermediate, group] = prefix + ("bars" if is_alike else name)
            laws[bar_material[intermediate, group]] = law

    outline = Outline(detailing.shape, detailing.depth, detailing.width)
    shear_modulus = concrete_modulus / (2 * (1 + _POISSON_RATIO))
    uncracked = shear_modulus * (outline.shear_factor(_POISSON_RATIO) * detailing.shear_area)
    cover = (detailing.depth - detailing.core_depth) / 2
    keys: dict[str, Any] = _mesh_keys(test, bending) | {
        "material": f"{prefix}core",
        "cover_material": f"{prefix}cover" if cover else None,
        "shear_stiffness": test.modelling.shear_stiffness or _CRACKED_SHEAR_SHARE * uncracked,
        "bars": tuple(
            Bar(
                material=bar_material[bar.intermediate, bar.group],
                diameter=bar.diameter,
                y=bar.y,
                z=bar.z,
            )
            for bar in layout.bars
        ),
    }
    section: AnySection
    if cells:
        shared = {key: keys[key] for key in ("shear_stiffness", "bars")}
        shared["torsional_stiffness"] = shear_modulus * outline.torsion_constant()
        section = CustomSection(cells=cells, fibres="points", **shared)
    else:
        section = frame_section(detailing, **keys)
    used = set(materials_of(section))
    return CrossSection(section, {name: law for name, law in laws.items() if name in used})
