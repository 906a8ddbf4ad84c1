"""Let a wrap of the user's own materials rupture in bending as a derived one does."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from femix_py.materials.concrete.jacketed_law import JacketedLaw
from femix_py.materials.law import Law
from femix_py.members.jacket import GRADIENT_FACTOR
from femix_py.model.earthquake import EarthquakeStage
from femix_py.model.frame import Model, fibre_sections, vertical_axis
from femix_py.model.reinforced_section import with_materials_renamed
from femix_py.model.sections import materials_of
from femix_py.model.stages import DIRECTIONS, DisplacementStage, load_components, parts_of


def laws_in_bending(laws: Mapping[str, Law]) -> dict[str, Law]:
    """Those that change in a bent section: the jackets that state no `gradient_factor`."""
    return {
        name: law.replace(gradient_factor=GRADIENT_FACTOR)
        for name, law in laws.items()
        if isinstance(law, JacketedLaw) and law.rupture and law.gradient_factor is None
    }


def _actions(model: Model) -> Iterator[Sequence[float]]:
    """The six components of each load and imposed move, and the line of each member and link."""
    for each in model.members + model.links:
        yield [*np.subtract(model.nodes[each.nodes[1]], model.nodes[each.nodes[0]]), 0, 0, 0]
    for part in (part for stage in model.stages for part in parts_of(stage)):
        yield from map(load_components, part.loads)
        for load in part.member_loads:
            yield from ([load.qx, load.qy, load.qz, 0, 0, 0], [load.fx, load.fy, load.fz, 0, 0, 0])
        for move in getattr(part, "displacements", ()):
            yield [getattr(move, direction) or 0.0 for direction in DIRECTIONS]
        if part.self_weight:
            yield [float(axis == vertical_axis(model)) for axis in range(6)]
        if isinstance(part, DisplacementStage):
            yield [float(direction == part.direction) for direction in DIRECTIONS]


def _is_axial_test(model: Model) -> bool:
    """Whether all members, and all that acts on them, point along one line."""
    if any(isinstance(stage, EarthquakeStage) for stage in model.stages):
        return False
    actions = np.array([each for each in _actions(model) if any(each)], float).reshape(-1, 6)
    actions /= np.linalg.norm(actions, axis=1, keepdims=True)
    return bool((np.abs(actions @ actions[:1].T) > 1 - 1e-9).all())


def with_bent_wraps(model: Model) -> Model:
    """Bars and springs do not bend, so they get a copy of a law that a bent member also uses."""
    sections, changed = fibre_sections(model), laws_in_bending(model.materials)
    bent = {each.section for each in model.members if not each.truss} & sections.keys()
    used = {name for section in bent for name in materials_of(sections[section])} & changed.keys()
    if not used or _is_axial_test(model):
        return model
    materials = model.materials | {name: changed[name] for name in used}
    members, springs, all_sections = [*model.members], [*model.springs], dict(model.sections)

    def unbent(name: str) -> str:
        if name not in used:
            return name
        materials[f"{name}, axial"] = model.materials[name]
        return f"{name}, axial"

    for index, member in enumerate(members):
        section = sections.get(member.section)
        if member.truss and section and used.intersection(materials_of(section)):
            names = {name: unbent(name) for name in materials_of(section)}
            all_sections[f"{member.section}, axial"] = with_materials_renamed(section, names)
            members[index] = member.replace(section=f"{member.section}, axial")
    springs = [spring.replace(material=unbent(spring.material)) for spring in springs]
    changes = {"materials": materials, "sections": all_sections}
    return model.model_copy(update=changes | {"members": (*members,), "springs": (*springs,)})
