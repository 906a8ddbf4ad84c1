"""The P-delta of links: an axial force N turns with the line between the link's two nodes.

As in a member, that gives the forces and the stiffness of N/L across the line. A link does not
deform, so equilibrium alone gives N. Each link has an internal DOF for its elongation, which stays
zero. `collect` gathers there the work that all forces would do on it, and N balances that.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from femix_py._jit.compiling import helper, inlined
from femix_py._jit.records import Record, Records, record_type
from femix_py._jit.six import SIZE
from femix_py.core.arrays import Floats, Ints

_LINK = record_type(
    ("first_dof", "i8", 2),  # of each node
    ("dof", "i8"),  # of its elongation
    ("block", "i8"),  # of the matrix, between its nodes
    ("across", "f8", (3, 3)),  # (I − x xᵀ) / L
    ("leans", "i8"),  # not with linear geometry
    ("N", "f8"),
    ("committed_N", "f8"),
)


class LeaningLink(NamedTuple):
    nodes: tuple[int, int]
    stretching: dict[int, float]
    """How far each slave DOF would move if the link grew longer by 1 mm."""


def plan_links(
    links: Sequence[LeaningLink], coordinates: Floats, first_dof: int, blocks: Ints, leans: bool
) -> Records:
    records = np.zeros(len(links), _LINK)
    records["dof"], records["block"] = first_dof + np.arange(len(links)), blocks
    records["leans"] = leans
    for record, link in zip(records, links, strict=True):
        arm = coordinates[link.nodes[1]] - coordinates[link.nodes[0]]
        record["first_dof"] = SIZE * np.array(link.nodes)
        record["across"] = (np.eye(3) - np.outer(arm, arm) / (arm @ arm)) / np.linalg.norm(arm)
    return records


@inlined
def _add_leaning(link: Record, N: float, u: Floats, forces: Floats) -> None:
    start, end = link.first_dof[0], link.first_dof[1]
    for i in range(3 * link.leans):
        for j in range(3):
            force = N * link.across[i, j] * (u[end + j] - u[start + j])
            forces[end + i] += force
            forces[start + i] -= force


@helper
def add_link_forces(links: Records, u: Floats, resisting: Floats) -> None:
    for index in range(len(links)):
        link = links[index]
        resisting[link.dof] = link.N
        _add_leaning(link, link.N, u, resisting)


@helper
def change_link_force(link: Record, change: float, u: Floats, resisting: Floats) -> None:
    link.N += change
    resisting[link.dof] += change
    _add_leaning(link, change, u, resisting)


@helper
def subtract_link_responses(links: Records, move: Floats, forces: Floats) -> None:
    """forces -= Kg move"""
    for index in range(len(links)):
        _add_leaning(links[index], -links[index].N, move, forces)


@helper
def add_link_stiffness(links: Records, diagonal: Ints, blocks: Floats) -> None:
    for index in range(len(links)):
        link = links[index]
        for i in range(3 * link.leans):
            for j in range(3):
                stiffness = link.N * link.across[i, j]
                blocks[diagonal[link.first_dof[0] // SIZE], i, j] += stiffness
                blocks[diagonal[link.first_dof[1] // SIZE], i, j] += stiffness
                blocks[link.block, i, j] -= stiffness


@helper
def commit_links(links: Records) -> None:
    for index in range(len(links)):
        links[index].committed_N = links[index].N


@helper
def restore_links(links: Records) -> None:
    for index in range(len(links)):
        links[index].N = links[index].committed_N
