"""Links and diaphragms, as DOFs that follow others:  u = T ũ,  f̃ = Tᵀ f,  K̃ = Tᵀ K T.

A *slave* DOF is a sum of *master* DOFs. The factorisation passes over it, as over a support.
"""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from femix_py._jit.addresses import view_at
from femix_py._jit.compiling import helper
from femix_py._jit.records import Records, record_type
from femix_py._jit.six import SIZE
from femix_py.core.arrays import Floats, Ints
from femix_py.solvers.ldl import BlockMatrix

Sum = Mapping[int, float]
"""A factor for each of some DOFs."""
Slaves = Mapping[int, Sum]
_TERM = record_type(("slave", "i8"), ("master", "i8"), ("factor", "f8"))


class Constraints(NamedTuple):
    dofs: Records
    entries: Records
    """The same, between entries of the matrix."""
    stretching: Records
    """The same, with the elongations of `leaning_links.py` for masters."""


def coupled_nodes(slaves: Slaves, links: Ints, node_count: int) -> Ints:
    """The pairs of nodes that Tᵀ K T couples: the elements' own, and then those of masters."""
    masters = {node: {node} for node in range(node_count)}
    for slave, terms in slaves.items():
        masters[slave // SIZE] |= {master // SIZE for master in terms}
    pairs = [*links.tolist(), *((slave // SIZE,) * 2 for slave in slaves)] if slaves else []
    more = {(i, j) for a, b in pairs for i, j in product(masters[a], masters[b]) if i != j}
    return np.vstack([links, *sorted(more)])


def _entry_terms(slaves: Slaves, links: Ints, matrix: BlockMatrix) -> Iterable[tuple[object, ...]]:
    rows = np.repeat(matrix.block_node[matrix.row_starts[:-1]], np.diff(matrix.row_starts))
    stored = zip(rows.tolist(), matrix.block_node.tolist(), strict=True)
    block = {pair: index for index, pair in enumerate(stored)}

    def entry(i: int, j: int) -> int | None:
        """None if only the entry across the diagonal is stored."""
        index = block.get((i // SIZE, j // SIZE))
        return None if index is None else SIZE * (SIZE * index + i % SIZE) + j % SIZE

    nodes = {slave // SIZE for slave in slaves}
    pairs = {(a, b) for pair in links.tolist() if nodes & {*pair} for a, b in (pair, pair[::-1])}
    for a, b in sorted(pairs | {(node, node) for node in nodes}):
        for i, j in product(range(SIZE * a, SIZE * (a + 1)), range(SIZE * b, SIZE * (b + 1))):
            if i in slaves or j in slaves:
                source = entry(i, j) if (a, b) in block else entry(j, i)
                for (m, left), (n, right) in product(
                    *(slaves.get(k, {k: 1.0}).items() for k in (i, j))
                ):
                    if (target := entry(m, n)) is not None:
                        yield source, target, left * right


def plan_constraints(
    slaves: Slaves, links: Ints, matrix: BlockMatrix, stretching: Mapping[int, Sum]
) -> Constraints:
    """`stretching` has the motion of the slaves for the DOF of each link's elongation."""
    # The first term of a slave clears it, so that one with no masters is held.
    dofs = [(s, m, factor) for s, terms in slaves.items() for m, factor in [(s, 0), *terms.items()]]
    entries = [*_entry_terms(slaves, links, matrix)] if slaves else []
    # The first term of an elongation holds it at zero.
    moves = [(s, e, c) for e, terms in stretching.items() for s, c in [(e, 0), *terms.items()]]
    return Constraints(np.array(dofs, _TERM), np.array(entries, _TERM), np.array(moves, _TERM))


@helper
def expand(constraints: Constraints, u: Floats) -> None:
    """Make the slaves follow."""
    for index in range(len(constraints.stretching)):
        u[constraints.stretching[index].master] = 0.0
    for index in range(len(constraints.dofs)):
        term = constraints.dofs[index]
        so_far = 0.0 if term.slave == term.master else u[term.slave]
        u[term.slave] = so_far + term.factor * u[term.master]


@helper
def collect(constraints: Constraints, forces: Floats) -> None:
    """Move the slaves' forces to their masters."""
    for index in range(len(constraints.stretching)):
        term = constraints.stretching[index]
        forces[term.master] += term.factor * forces[term.slave]
    for index in range(len(constraints.dofs) - 1, -1, -1):
        term = constraints.dofs[index]
        so_far = 0.0 if term.slave == term.master else forces[term.master]
        forces[term.master] = so_far + term.factor * forces[term.slave]


@helper
def collect_stiffness(constraints: Constraints, blocks: Floats) -> None:
    flat = view_at(blocks.ctypes.data, (blocks.size,))
    for index in range(len(constraints.entries)):
        term = constraints.entries[index]
        flat[term.master] += term.factor * flat[term.slave]
