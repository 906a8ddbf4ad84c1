"""Choose the DOFs that follow others, and find one that nothing holds.

A node's six DOFs come after those of the node before it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.core.arrays import Bools, Floats, Ints
from femix_py.elements.contract import ELONGATION
from femix_py.solvers.constraints import Slaves, Sum
from femix_py.solvers.structure import Structure

_NEGLIGIBLE = 1e-9
_LARGEST_DENSE = 300


class Overconstrained(Exception):
    """Its argument is a DOF that is to be moved, but that the equations tie to held ones."""


def substituted(terms: Sum, slaves: Slaves) -> dict[int, float]:
    """The same sum, in masters only."""
    parts = defaultdict[int, list[float]](list)
    for dof, factor in terms.items():
        for master, share in slaves.get(dof, {dof: 1.0}).items():
            parts[master].append(factor * share)
    return {d: sum(p) for d, p in parts.items() if abs(sum(p)) > _NEGLIGIBLE * sum(map(abs, p))}


def choose_slaves(equations: Iterable[Sum], supported: Bools, moved: Collection[int]) -> Slaves:
    """Solve each equation, a sum that must vanish, for a DOF that is not supported or moved."""
    slaves: dict[int, dict[int, float]] = {}
    followers = defaultdict[int, set[int]](set)
    for equation in equations:
        terms = substituted(equation, slaves)
        free = [dof for dof in terms if not supported[dof] and dof not in moved]
        if not free:
            for dof in terms.keys() & moved:
                raise Overconstrained(dof)
            continue
        # A translation if there is one, since solving for a rotation divides by a lever arm.
        slave = max(free, key=lambda dof: (dof % SIZE < 3, abs(terms[dof])))
        pivot = terms.pop(slave)
        slaves[slave] = {dof: -factor / pivot for dof, factor in terms.items()}
        for follower in [*followers.pop(slave, ()), slave]:
            slaves[follower] = substituted(slaves[follower], slaves)
            for master in slaves[follower]:
                followers[master].add(follower)
    return slaves


def rigid_motions(arms: Floats) -> Floats:
    """(points, 6, 6): the DOFs of points at these arms from a node, by those of that node."""
    motions = np.tile(np.eye(SIZE), (len(arms), 1, 1))
    motions[:, :3, 3:] = np.cross(np.eye(3), arms[:, None]).transpose(0, 2, 1)
    return motions


def _bodies(node_count: int, links: Ints) -> Ints:
    """For each node, the first of those that the links join it to."""
    part_of = [[node] for node in range(node_count)]
    for first, second in links.tolist():
        small, large = sorted((part_of[first], part_of[second]), key=len)
        if small is not large:
            large += small
            for node in small:
                part_of[node] = large
    firsts = {key: min(part) for key, part in {id(part): part for part in part_of}.items()}
    return np.array([firsts[id(part)] for part in part_of])


def _is_whole(structure: Structure) -> Bools:
    """Of each beam. Its elongation is only released where a link or a diaphragm prevents it."""
    return np.array([beam.released in ((), (ELONGATION,)) for beam in structure.beams])


def _rigid_conditions(structure: Structure) -> Iterator[tuple[Ints, Floats]]:
    """DOFs and factors of the sums that vanish if springs, links and released members hold."""
    common = structure.system.elements.common
    for slave, terms in structure.slaves.items():
        yield np.array([slave, *terms]), np.array([-1, *terms.values()], float)
    for element, spring in zip(common[len(structure.beams) :], structure.springs, strict=True):
        yield element.first_dof + spring.direction, np.array([-1.0, 1.0])
    for element in common[np.flatnonzero(~_is_whole(structure))]:
        dofs = (element.first_dof[:, None] + np.arange(SIZE)).ravel()
        for held in np.setdiff1d(range(SIZE), element.released[: element.release_count]):
            yield dofs, element.a[:, held].ravel()


def _weakest_mode(rows: Ints, columns: Ints, values: Floats, size: int) -> tuple[float, Floats]:
    """The unit vector that a sparse matrix shrinks most, and the square of what is left of it."""
    shape = (int(rows.max(initial=0)) + 1, size)
    if size <= _LARGEST_DENSE:
        matrix = np.zeros(shape)
        np.add.at(matrix, (rows, columns), values)
        strengths, modes = np.linalg.eigh(matrix.T @ matrix)
        return float(strengths[0]), modes[:, 0]
    from scipy import sparse

    sparse_matrix, mode = sparse.csc_array((values, (rows, columns)), shape), np.cos(range(size))
    gram = sparse_matrix.T @ sparse_matrix + 1e-14 * sparse.eye_array(size)
    solve = sparse.linalg.factorized(gram.tocsc())
    for _ in range(5):  # inverse iteration
        mode = solve(mode / np.linalg.norm(mode))
    mode /= np.linalg.norm(mode)
    return float(np.sum((sparse_matrix @ mode) ** 2)), mode


def find_free_motion(structure: Structure, restrained: Bools) -> int | None:
    """A DOF that can move while no member or spring deforms, if there is one."""
    coordinates, common = structure.coordinates, structure.system.elements.common
    whole = np.flatnonzero(_is_whole(structure))
    first = _bodies(len(coordinates), structure.links[whole])
    held = restrained[: structure.nodal_dofs] & ~structure.is_slave[: structure.nodal_dofs]
    if set(first.tolist()) == set(first[held.reshape(-1, SIZE).all(axis=1)].tolist()):
        return None  # every body has a fixed node
    body, arms = np.unique(first, return_inverse=True)[1], coordinates - coordinates[first]
    sizes = np.full(body.max() + 1, common["length"].max())
    np.maximum.at(sizes, body, np.abs(arms).max(axis=1))
    # Each node's DOFs by the six rigid motions of its body
    motions = rigid_motions(arms)
    motions[:, :, 3:] /= sizes[body, None, None]

    supports, conditions = np.flatnonzero(held), [*_rigid_conditions(structure)]
    dofs = np.concatenate([supports, *(each for each, _ in conditions)])
    factors = np.concatenate([np.ones(len(supports)), *(each for _, each in conditions)])
    counts = [1] * len(supports) + [len(each) for each, _ in conditions]
    rows, values = (
        np.repeat(range(len(counts)), counts).astype(int),
        motions.reshape(-1, SIZE)[dofs],
    )
    values *= factors[:, None]
    values /= np.bincount(rows, np.abs(values).sum(axis=1))[rows, None]
    columns = SIZE * body[dofs // SIZE, None] + np.arange(SIZE)
    size = SIZE * len(sizes)
    strength, mode = _weakest_mode(np.repeat(rows, SIZE), columns.ravel(), values.ravel(), size)
    if strength > 1e-13:
        return None
    moves = np.abs(np.einsum("nij,nj->ni", motions, mode.reshape(-1, SIZE)[body]))
    moves[:, 3:] *= sizes[body, None]
    supports_of = held.reshape(-1, SIZE).sum(axis=1)
    anchor = int(np.argmax((1 + supports_of) * (moves.max(axis=1) > 1e-3 * moves.max())))
    return SIZE * anchor + int(np.argmax(moves[anchor]))
