"""The springs of a frame, and the equations that its links and diaphragms stand for."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.core.arrays import Bools, Floats
from femix_py.core.errors import InputError
from femix_py.elements.building import BeamElement, SpringElement
from femix_py.elements.contract import START_Y, START_Z, TWIST
from femix_py.elements.sections.cells import sample_cells, square_cells
from femix_py.elements.sections.fibre_section import FibreSection
from femix_py.model.frame import Model, vertical_axis
from femix_py.model.stages import DIRECTIONS, DisplacementStage, parts_of
from femix_py.solvers.constraints import Slaves, Sum
from femix_py.solvers.dofs import Overconstrained, choose_slaves, rigid_motions
from femix_py.solvers.leaning_links import LeaningLink

Indices = Mapping[str, int]
_SAME_PLACE = 1e-3  # mm
_SAME_LEVEL = 1e-3  # of the floor's size


def build_springs(model: Model, node_index: Indices) -> Iterator[SpringElement]:
    for number, spring in enumerate(model.springs, 1):
        first, second = spring.nodes
        if (gap := math.dist(model.nodes[first], model.nodes[second])) > _SAME_PLACE:
            raise InputError(
                f"springs[{number}].nodes: are {gap:.4g} mm apart, but a spring has no length; "
                "give both the same coordinates"
            )
        material = np.array([list(model.materials).index(spring.material)])
        mesh = sample_cells(square_cells(*np.array([[0], [0], [spring.area]])), material, False)
        section = FibreSection(mesh, list(model.materials.values()), (0.0, 0.0), 0.0)
        nodes, direction = (node_index[first], node_index[second]), spring.direction
        yield SpringElement(
            nodes, DIRECTIONS.index(direction), section, spring.length, spring.lever_arm
        )


def _rigid_arms(model: Model) -> Iterator[tuple[str, str, Floats, list[int]]]:
    """Each leading node, its follower, their arm, and the directions in which that follows."""
    for link in model.links:
        arm = np.subtract(model.nodes[link.nodes[1]], model.nodes[link.nodes[0]])
        yield *link.nodes, arm, [DIRECTIONS.index(direction) for direction in link.directions]
    up = vertical_axis(model)
    for number, floor in enumerate(model.diaphragms, 1):
        extent = np.ptp([model.nodes[node] for node in floor.nodes], axis=0)
        if extent[up] > _SAME_LEVEL * extent.max():
            raise InputError(
                f"diaphragms[{number}].nodes: their levels differ by {extent[up]:g} mm; give each "
                "floor a diaphragm of its own"
            )
        first, *others = dict.fromkeys(floor.nodes)
        for node in others:
            arm = np.subtract(model.nodes[node], model.nodes[first]) * (np.arange(3) != up)
            yield first, node, arm, [(up + 1) % 3, (up + 2) % 3, 3 + up]


def link_equations(model: Model, node_index: Indices) -> Iterator[Sum]:
    """Those of the links come first, in the order of their directions."""
    if not (ties := [*_rigid_arms(model)]):
        return
    motions = rigid_motions(np.array([arm for _, _, arm, _ in ties]))
    for (leader, follower, _, directions), motion in zip(ties, motions, strict=True):
        for own in directions:
            terms = {SIZE * node_index[leader] + k: -c for k, c in enumerate(motion[own]) if c}
            yield {SIZE * node_index[follower] + own: 1.0} | terms


def _with_elongations(model: Model, equations: list[Sum], first_dof: int) -> Iterator[Sum]:
    """The equations, with a DOF for each link by which it could grow longer."""
    remaining = iter(equations)
    for dof, link in enumerate(model.links, first_dof):
        arm = np.subtract(model.nodes[link.nodes[1]], model.nodes[link.nodes[0]])
        length = math.hypot(*arm)
        for direction in link.directions:
            axis, equation = DIRECTIONS.index(direction), next(remaining)
            is_along = length > _SAME_PLACE and axis < 3 and arm[axis]
            yield {**equation, dof: -arm[axis] / length} if is_along else equation
    yield from remaining


def idle_motions(
    beams: Sequence[BeamElement], springs: Sequence[SpringElement], links: list[Sum], held: Bools
) -> Iterator[Sum]:
    """Motions of single nodes that nothing resists or follows, such as a truss joint's turning."""
    whole = {node for beam in beams if not beam.released for node in beam.nodes}
    if not (others := [node for node in range(len(held)) if node not in whole]):
        return
    resisted = held[:, :, None] * np.eye(SIZE)
    for dof in {dof for equation in links for dof in equation}:
        resisted[dof // SIZE, dof % SIZE, dof % SIZE] = 1.0
    for spring in springs:
        resisted[spring.nodes, spring.direction, spring.direction] = 1.0
    for beam in (beam for beam in beams if beam.released):
        for end, node in enumerate(beam.nodes):
            carried = np.isin([TWIST, START_Y + end, START_Z + end], beam.released, invert=True)
            carried[1:] |= beam.rigid[end] > 0
            resisted[node, :3, :3] += np.eye(3)
            resisted[node, 3:, 3:] += beam.axes[carried].T @ beam.axes[carried]
    for node in others:
        strengths, modes = np.linalg.eigh(resisted[node])
        for mode in modes.T[strengths < 1e-10]:
            yield {SIZE * node + k: c for k, c in enumerate(mode.tolist()) if abs(c) > 1e-9}


def slaves_of(
    model: Model, node_index: Indices, equations: list[Sum], supported: Bools
) -> tuple[Slaves, list[LeaningLink]]:
    """The DOFs that follow others, and the links that can carry an axial force."""
    moved = set()
    for part in (part for stage in model.stages for part in parts_of(stage)):
        if isinstance(part, DisplacementStage):
            moved.add((part.node, part.direction))
        for move in getattr(part, "displacements", ()):
            moved |= {(move.node, key) for key in DIRECTIONS if getattr(move, key) is not None}
    dofs = {SIZE * node_index[node] + DIRECTIONS.index(key): (node, key) for node, key in moved}
    count, held = supported.size, np.append(supported, np.ones(len(model.links), bool))
    try:
        slaves = choose_slaves(_with_elongations(model, equations, count), held, dofs)
    except Overconstrained as error:
        node, direction = dofs[error.args[0]]
        raise InputError(
            f"stages: cannot move node '{node}' in {direction}: nothing resists it, or links and "
            "diaphragms tie it to what is held or moved already; move one node of a rigid body"
        ) from None
    links = [LeaningLink((node_index[k.nodes[0]], node_index[k.nodes[1]]), {}) for k in model.links]
    for slave, terms in slaves.items():
        for dof in (dof for dof in terms if dof >= count):
            links[dof - count].stretching[slave] = terms[dof]
    nodal = {s: {m: c for m, c in terms.items() if m < count} for s, terms in slaves.items()}
    return nodal, [link for link in links if link.stretching]
