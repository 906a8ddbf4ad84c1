"""Fill the elements' records from their geometry, and turn line loads into nodal ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from femix_py._jit.records import Records
from femix_py._jit.six import SIZE
from femix_py.core.arrays import Floats, Ints
from femix_py.core.memory_pool import MemoryPool
from femix_py.elements import families
from femix_py.elements.contract import ELEMENT, ELONGATION, POINT
from femix_py.elements.families import Elements
from femix_py.elements.fibre_beam import BEAM, INTERNAL_DOFS, SHEAR_Y
from femix_py.elements.quadrature import Rule
from femix_py.elements.sections.fibre_groups import SLOT, Fibres, FibreStore
from femix_py.elements.sections.fibre_section import FibreSection
from femix_py.elements.shear_law import SHEAR_LAW, virgin_shear
from femix_py.elements.spring import SPRING
from femix_py.elements.transformations import LINEAR, set_undeformed


@dataclass(frozen=True)
class BeamElement:
    nodes: tuple[int, int]
    axes: Floats
    section: FibreSection
    rule: Rule
    rigid: tuple[float, float] = (0.0, 0.0)
    """The length of the zone between each node and the element."""
    released: tuple[int, ...] = ()
    """The basic deformations that carry no force."""
    bows: bool = False


@dataclass(frozen=True)
class SpringElement:
    nodes: tuple[int, int]
    direction: int
    section: FibreSection
    """Of one fibre."""
    length: float
    lever_arm: float


def _strain_matrices(position: Floats, weight: Floats, first_points: Ints, owner: Ints) -> Floats:
    """B at each point: linear fields whose integrals, by the rule itself, are the deformations."""

    def integral(values: Floats) -> Floats:
        return np.asarray(np.add.reduceat(weight * values, first_points)[owner])

    total = integral(np.ones_like(position))
    centre = integral(position) / total
    from_centre = position - centre
    slope = from_centre / integral(from_centre**2)
    bending = centre * slope - 1 / total, (1 - centre) * slope + 1 / total
    return np.column_stack([1 / total, from_centre, *bending, *bending])


def _bowing(rule: Rule) -> tuple[float, float, float]:
    """H over the length, of a cubic. A hinge at an end is a kink there, and bows nothing."""
    first, last = rule.positions[[0, -1]]
    if math.isclose(first, 1 - last):
        return 4 / 30, -1 / 30, 4 / 30
    return (0.0, 0.0, 1 / 3) if first < 1 - last else (1 / 3, 0.0, 0.0)


def _fill_basic_system(given: Sequence[BeamElement], common: Records, first_dof: int) -> None:
    common["H"] = [_bowing(each.rule) if each.bows else (0, 0, 0) for each in given]
    common["H"] *= common["length"][:, None]
    common["release_count"] = counts = [len(each.released) for each in given]
    common["release_dof"] = first_dof + np.cumsum(counts) - counts
    for index in np.flatnonzero(counts).tolist():
        common["released"][index, : counts[index]] = given[index].released
    common["is_plain"] = [not (each.bows or each.released) for each in given]


def _fill_beams(
    given: Sequence[BeamElement], common: Records, points: Records, coordinates: Floats
) -> Records:
    counts = np.array([len(each.rule.positions) for each in given])
    owner, sections = np.repeat(np.arange(len(given)), counts), [each.section for each in given]
    start, end = coordinates[common["first_dof"].T // SIZE]
    beams = np.zeros(len(given), BEAM)
    common["rigid"] = [each.rigid for each in given]
    length = np.linalg.norm(end - start, axis=1) - common["rigid"].sum(axis=1)
    beams["length"] = common["length"] = length
    beams["internal_dof"] = SIZE * len(coordinates) + INTERNAL_DOFS * np.arange(len(given))
    beams["end_point"] = np.cumsum(counts)
    beams["first_point"] = beams["end_point"] - counts
    beams["GA"][:, SHEAR_Y:] = [each.shear_stiffness for each in sections]
    beams["shear_tangent"][:, :INTERNAL_DOFS], beams["shear_law"] = beams["GA"], -1
    beams["next_in_line"] = range(len(given))
    beams["GJ"] = [each.torsional_stiffness for each in sections]

    common["family"], common["index"] = families.FIBRE_BEAM, range(len(given))
    common["axes"][:, :, :3] = [each.axes for each in given]
    set_undeformed(common)
    _fill_basic_system(given, common, beams["internal_dof"][-1] + INTERNAL_DOFS)
    common["inverse_size"] = [[1 / each.size] for each in sections]
    common["inverse_size"][:, ELONGATION] = 1.0

    position = np.concatenate([each.rule.positions for each in given])
    points["weight"] = np.concatenate([each.rule.weights for each in given]) * length[owner]
    points["B"] = _strain_matrices(position, points["weight"], beams["first_point"], owner)
    can_fail = (common["geometry"] != LINEAR) | [not each.linear for each in sections]
    extreme = np.array([each.extreme_fibre for each in sections]) * can_fail[:, None]
    points["extreme_fibre"] = extreme[owner]
    points["rupture_strain"] = np.array([each.rupture_strain for each in sections])[owner]
    return beams


def _shear_laws(
    given: Sequence[BeamElement], beams: Records, fibres: Fibres
) -> tuple[Records, Fibres]:
    """Those of the hinges; and `fibres`, with a slot of no material for the events of each."""
    found = [np.zeros(0, SHEAR_LAW)]
    for each, beam in zip(given, beams, strict=True):
        if each.rule.shear:
            beam.shear_law, beam.cracks = len(found) - 1, each.rule.shear.can_fail
            found.append(virgin_shear(each.rule.shear, each.section.shear_stiffness, beam.length))
            found[-1]["point"] = beam.first_point + each.rule.hinge_point
    laws = np.concatenate(found, dtype=SHEAR_LAW)
    laws["slot"] = len(fibres.slots) + np.arange(len(laws))
    slots = np.array([(point, -1, 0, 0) for point in laws["point"]], SLOT)
    return laws, fibres._replace(slots=np.concatenate([fibres.slots, slots], dtype=SLOT))


def _fill_springs(
    given: Sequence[SpringElement], common: Records, points: Records, first_point: int, size: float
) -> Records:
    springs = np.zeros(len(given), SPRING)
    springs["point"] = first_point + np.arange(len(given))
    for key in ("direction", "length", "lever_arm"):
        springs[key] = [getattr(each, key) for each in given]
    common["family"], common["index"] = families.SPRING, range(len(given))
    common["is_plain"] = True
    common["a"] = [-np.eye(SIZE), np.eye(SIZE)]
    common["inverse_size"] = np.repeat([1, 1 / size], 3)
    # The law's own strain has any scale. Steps are measured as in a hinge one depth long instead.
    per_deformation = np.where(springs["direction"] < 3, 0.5 / size, 0.5)
    can_fail = np.array([not each.section.linear for each in given])
    points["extreme_fibre"][:, 0] = (
        can_fail * per_deformation * springs["length"] / springs["lever_arm"]
    )
    return springs


def build_elements(
    coordinates: Floats,
    beams: Sequence[BeamElement],
    springs: Sequence[SpringElement],
    geometry: int,
) -> tuple[Elements, FibreStore, Ints]:
    """The arrays, the owner of their fibres, and the element of each point."""
    given: list[BeamElement | SpringElement] = [*beams, *springs]
    counts = [len(each.rule.positions) for each in beams] + [1] * len(springs)
    owner = np.repeat(np.arange(len(given)), counts)
    pool = MemoryPool()
    common, points = pool.zeros((len(given),), ELEMENT), pool.zeros(owner.shape, POINT)
    common["first_dof"] = SIZE * np.array([each.nodes for each in given])
    common["geometry"][: len(beams)] = geometry
    points["initial_D"] = np.array([each.section.initial_stiffness for each in given])[owner]

    split, size = len(points) - len(springs), max(each.section.size for each in beams)
    beam_records = _fill_beams(beams, common[: len(beams)], points[:split], coordinates)
    spring_records = _fill_springs(springs, common[len(beams) :], points[split:], split, size)
    common["a_transposed"] = common["a"].swapaxes(2, 3)
    store = FibreStore([each.section for each in given], counts, pool)
    shear_laws, fibres = _shear_laws(beams, beam_records, store.arrays)
    shear_laws["p_delta"] = geometry != LINEAR
    elements = Elements(
        common, beam_records, spring_records, points, fibres, shear_laws, np.zeros(1)
    )
    return elements, store, owner
