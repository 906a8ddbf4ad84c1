"""Strain operators of the eight-node plane element and of the three-node jacket membrane."""

import math
from dataclasses import dataclass

import numpy as np

from femix_py.confinement.quarter_mesh import NODE_OFFSETS, QuarterMesh
from femix_py.core.arrays import Floats, Ints

# Two points each way: a third would lock, where concrete is far stiffer in bulk than in shear.
_GAUSS = np.array([-1, 1]) / math.sqrt(3)
_POWERS = np.array([(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (2, 1), (1, 2)])


@dataclass(frozen=True)
class GaussPoints:
    """The integration points of like elements, indexed by element and then by point."""

    places: Floats
    weights: Floats
    """The area or length that each stands for."""
    operators: Floats
    """Strain components per displacement of the element's `dofs`."""
    dofs: Ints

    def strains(self, displacements: Floats) -> Floats:
        """One row of strain components for each point."""
        strains = self.operators @ displacements[self.dofs][:, None, :, None]
        return strains.reshape(self.weights.size, -1)

    def forces(self, stresses: Floats) -> Floats:
        """Each element's nodal forces."""
        weighted = stresses * self.weights.reshape(-1, 1)
        return (weighted.reshape(len(self.dofs), 1, -1) @ self._stacked(self.operators))[:, 0]

    def stiffnesses(self, tangents: Floats) -> Floats:
        """Each element's stiffness matrix."""
        components = self.operators.shape[2]
        weighted = tangents.reshape(-1, components, components) * self.weights.reshape(-1, 1, 1)
        stresses = weighted.reshape(*self.weights.shape, components, components) @ self.operators
        return self._stacked(self.operators).transpose(0, 2, 1) @ self._stacked(stresses)

    def _stacked(self, matrices: Floats) -> Floats:
        return matrices.reshape(len(self.dofs), -1, self.dofs.shape[1])


def _dofs(connectivity: Ints) -> Ints:
    return (2 * connectivity[:, :, None] + np.arange(2)).reshape(len(connectivity), -1)


def _monomials(places: Floats, powers: Ints) -> Floats:
    return np.asarray(np.prod(places[:, None, :] ** np.maximum(powers, 0), axis=2))


def plane_points(mesh: QuarterMesh) -> GaussPoints:
    """Strains are (eyy, ezz, gyz)."""
    places = np.array([(u, v) for u in _GAUSS for v in _GAUSS])
    coefficients = np.linalg.inv(_monomials(NODE_OFFSETS - 1.0, _POWERS))
    lowered = _POWERS - np.eye(2, dtype=np.int64)[:, None, :]
    slopes = np.stack(
        [_POWERS[:, axis] * _monomials(places, lowered[axis]) @ coefficients for axis in (0, 1)],
        axis=1,
    )
    nodes = mesh.nodes[mesh.elements]
    jacobians = slopes @ nodes[:, None]
    gradients = np.linalg.solve(jacobians, slopes[None])
    operators = np.zeros((len(nodes), len(places), 3, 16))
    operators[:, :, 0, 0::2] = operators[:, :, 2, 1::2] = gradients[:, :, 0]
    operators[:, :, 1, 1::2] = operators[:, :, 2, 0::2] = gradients[:, :, 1]
    values = _monomials(places, _POWERS) @ coefficients
    return GaussPoints(values @ nodes, np.linalg.det(jacobians), operators, _dofs(mesh.elements))


def membrane_points(mesh: QuarterMesh) -> GaussPoints:
    """Strains are the small stretch along the outline, and its rotation."""
    u = _GAUSS
    values = np.column_stack([u * (u - 1) / 2, 1 - u**2, u * (u + 1) / 2])
    slopes = np.column_stack([u - 0.5, -2 * u, u + 0.5])
    nodes = mesh.nodes[mesh.edges]
    directions = slopes @ nodes
    lengths = np.linalg.norm(directions, axis=2)
    along = directions / lengths[..., None] ** 2
    axes = np.stack([along, along[..., ::-1] * [-1, 1]], axis=2)
    operators = slopes[:, None, :, None] * axes[:, :, :, None, :]
    return GaussPoints(values @ nodes, lengths, operators.reshape(-1, 2, 2, 6), _dofs(mesh.edges))


def distances_along(membrane: GaussPoints) -> Floats:
    """How far each point of the membrane lies from its start."""
    lengths = membrane.weights.sum(axis=1, keepdims=True)
    return np.ravel(np.cumsum(lengths, axis=0) - lengths * (1 - _GAUSS) / 2)
