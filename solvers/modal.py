"""Modes of vibration, K φ = ω² M φ, at a structure's committed state.

M is diagonal and many DOFs have no mass, so the problem is solved in its flexibility form,

    (M^½ K⁻¹ M^½) ψ = ψ / ω²        φ = ω² K⁻¹ M^½ ψ

on the DOFs with mass. K⁻¹ is the solver's own factorisation, with its links and releases.
"""

from dataclasses import dataclass

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.core.arrays import Bools, Floats
from femix_py.solvers.assembly import evaluate, refactorise, solve
from femix_py.solvers.structure import Structure

_LARGEST_DENSE = 80
# Links leave modes of no period, which come out as rounding error.
_SHORTEST_PERIOD = 1e-6  # of the longest
_SAME_PERIOD = 1e-7


@dataclass(frozen=True)
class ModeSet:
    """The stable modes, longest first."""

    periods: Floats
    shapes: Floats
    """(modes, DOFs), with φᵀ M φ = 1."""
    participation: Floats
    """(modes, 3): φᵀ M ι, whose square is the effective mass."""
    total_mass: Floats
    """That can move along x, y and z."""
    unstable: int
    """How many motions have no stiffness left."""
    is_complete: bool
    """Whether the structure has no other modes."""

    @property
    def effective_masses(self) -> Floats:
        return self.participation**2


def moving_dofs(structure: Structure, restrained: Bools) -> Bools:
    moving = ~restrained
    for slave, masters in structure.slaves.items():
        moving[slave] = not restrained[[*masters]].all()
    return moving


def _along_axes(vectors: Floats, values: Floats, influence: Floats) -> None:
    """Any mix of modes with one period is a mode. Take those that go along x, y and z in turn."""
    breaks = np.flatnonzero(-np.diff(values) > _SAME_PERIOD * values[1:]) + 1
    for group in np.split(np.arange(len(values)), breaks):
        if len(group) > 1:
            shares = vectors[:, group].T @ influence
            shares = shares[:, np.linalg.norm(shares, axis=0) > 1e-6 * np.linalg.norm(influence)]
            vectors[:, group] = vectors[:, group] @ np.linalg.qr(shares, "complete").Q


def find_modes(structure: Structure, restrained: Bools, count: int, elastic: bool) -> ModeSet:
    """Up to `count` modes, by the tangent stiffness or the initial one. Some mass must be free."""
    system = structure.system
    vectors, state = system.vectors, system.state[0]
    vectors.free[:], state.c_C, state.c_M = ~restrained, 0.0, 0.0
    evaluate(system)
    refactorise(system, elastic)
    dofs = np.flatnonzero(vectors.mass * moving_dofs(structure, restrained))
    roots = np.sqrt(vectors.mass[dofs])

    def response(psi: Floats) -> Floats:
        loads, move = np.zeros((2, len(vectors.u)))
        loads[dofs] = roots * psi.ravel()
        solve(system, loads, move, False, False)
        return np.asarray(move)

    def flexibility(psi: Floats) -> Floats:
        return np.asarray(roots * response(psi)[dofs])

    # With some to spare, so that modes of one period are not parted.
    size, wanted = len(dofs), count + 2
    if size <= max(_LARGEST_DENSE, 3 * wanted):
        values, psi = np.linalg.eigh([flexibility(unit) for unit in np.eye(size)])
    else:
        from scipy.sparse.linalg import LinearOperator, eigsh

        operator = LinearOperator((size, size), flexibility, dtype=float)
        start = np.random.default_rng(0).normal(size=size)
        values, psi = eigsh(operator, wanted, which="LA", v0=start, tol=1e-10)
    order = np.argsort(-values)[:wanted]
    order = order[values[order] > _SHORTEST_PERIOD**2 * np.abs(values).max()]
    values, psi = values[order], psi[:, order]
    influence = roots[:, None] * (dofs[:, None] % SIZE == np.arange(3))
    _along_axes(psi, values, influence)
    is_complete, values, psi = len(values) <= count, values[:count], psi[:, :count]
    shapes = np.array([response(each) for each in (psi / values).T]).reshape(-1, len(vectors.u))
    moves = shapes * vectors.length * (vectors.mass > 0)
    signs = np.sign(moves[np.arange(len(moves)), np.abs(moves).argmax(axis=1)])[:, None]
    return ModeSet(
        2 * np.pi * np.sqrt(values),
        signs * shapes,
        signs * (psi.T @ influence),
        (influence**2).sum(axis=0),
        int(state.negative_pivots),
        is_complete,
    )


def element_stiffnesses(structure: Structure, modes: ModeSet, elastic: bool) -> Floats:
    """φᵀ K φ of each mode, with the K of damping, which is the elements' own without their sway.

    It exceeds ω² where P-delta softens the mode.
    """
    refactorise(structure.system, elastic)
    elements = structure.system.elements.common
    at_ends = modes.shapes[:, elements["first_dof"][..., None] + np.arange(SIZE)]
    v = np.einsum("beij,mbej->mbi", elements["a"], at_ends)
    return np.asarray(np.einsum("mbi,bij,mbj->m", v, elements["k"], v))
