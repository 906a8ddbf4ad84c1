"""The meshed quarter of a wrapped section: concrete, smeared steel and a bonded membrane.

Forces are per unit of height. Stresses and strains are scaled as in `concrete`, and lengths by
half the short side, so that sections of one shape give one set of equations.
"""

from dataclasses import dataclass

import numpy as np

from femix_py.confinement.properties import SectionProperties
from femix_py.confinement.quarter_mesh import mesh_quarter
from femix_py.confinement.shapes import membrane_points, plane_points
from femix_py.confinement.triaxial_concrete import PlaneResponse, plane_response
from femix_py.core.arrays import Floats


@dataclass(frozen=True)
class SectionState:
    """A trial state, not necessarily in equilibrium."""

    displacements: Floats
    residual: Floats
    strains: Floats
    concrete: PlaneResponse
    jacket_strains: Floats
    jacket_rotations: Floats


class JacketedSection:
    def __init__(self, properties: SectionProperties, mesh_size: float) -> None:
        self.properties = properties
        self.length_unit = min(properties.depth, properties.width) / 2
        sizes = properties.depth, properties.width, properties.corner_radius, mesh_size
        self.mesh = mesh_quarter(*(size / self.length_unit for size in sizes))
        self.plane = plane_points(self.mesh)
        self.jacket = membrane_points(self.mesh)
        self.area_shares = self.plane.weights.ravel() / self.plane.weights.sum()

        scale = properties.peak_strain / properties.strength
        self._jacket_stiffness = properties.jacket_stiffness * scale / self.length_unit
        self._tie_pressures = np.array(properties.tie_pressures) / properties.strength
        self._tie_yield_strain = properties.tie_yield_strain / properties.peak_strain

        self._free = np.ones(self.mesh.nodes.size, dtype=bool)
        self._free[2 * self.mesh.on_axis[0]] = self._free[2 * self.mesh.on_axis[1] + 1] = False
        connections = (self.plane.dofs, self.jacket.dofs)
        self._dofs = np.concatenate([dofs.ravel() for dofs in connections])
        rows = np.concatenate([np.repeat(dofs, dofs.shape[1]) for dofs in connections])
        columns = np.concatenate([np.tile(dofs, dofs.shape[1]).ravel() for dofs in connections])
        self._stored = np.flatnonzero((rows >= columns) & self._free[rows] & self._free[columns])
        self._band_places = ((rows - columns) * len(self._free) + columns)[self._stored]
        self._band_size = int((rows - columns).max() + 1) * len(self._free)

    def trial(
        self, displacements: Floats, shortening: float, lateral: Floats, shear_modulus: float
    ) -> SectionState:
        """`lateral` is the concrete's `lateral_strains` at this shortening."""
        strains = self.plane.strains(displacements)
        concrete = plane_response(strains, shortening, lateral, shear_modulus)
        stresses = concrete.stresses.copy()
        tie_use = np.clip(strains[:, :2] / self._tie_yield_strain, -1, 1)
        stresses[:, :2] += self._tie_pressures * tie_use

        # A flat side confines only as it bulges, so the jacket's rotation counts.
        stretches, slopes = self.jacket.strains(displacements).T
        rotations = slopes * self.properties.peak_strain
        jacket_strains = stretches + rotations * slopes / 2
        tensions = self._jacket_stiffness * jacket_strains
        forces = (
            self.plane.forces(stresses),
            self.jacket.forces(np.column_stack([tensions, tensions * rotations])),
        )
        summed = np.bincount(self._dofs, np.concatenate(forces, axis=None))
        residual = np.where(self._free, summed, 0.0)
        return SectionState(displacements, residual, strains, concrete, jacket_strains, rotations)

    def stiffness(self, state: SectionState) -> Floats:
        """The tangent, as the lower band of a symmetric positive definite matrix."""
        tangents = state.concrete.tangents.copy()
        elastic = np.abs(state.strains[:, :2]) < self._tie_yield_strain
        tangents[:, [0, 1], [0, 1]] += elastic * self._tie_pressures / self._tie_yield_strain
        gradient = np.column_stack([np.ones_like(state.jacket_rotations), state.jacket_rotations])
        membrane = gradient[:, :, None] * gradient[:, None, :]
        membrane[:, 1, 1] += np.maximum(state.jacket_strains, 0) * self.properties.peak_strain
        matrices = (
            self.plane.stiffnesses(tangents),
            self.jacket.stiffnesses(self._jacket_stiffness * membrane),
        )
        entries = np.concatenate(matrices, axis=None)[self._stored]
        summed = np.bincount(self._band_places, entries, self._band_size)
        band = np.asarray(summed, dtype=np.float64).reshape(-1, len(self._free))
        band[0, ~self._free] = 1
        return band

    def lateral_strain(self, state: SectionState) -> float:
        """Half the growth in area: the strain of a jacket that kept its shape."""
        return float(self.area_shares @ state.strains[:, :2].mean(axis=1))

    def rupture_ratio(self, state: SectionState) -> float:
        """Reaches 1 as the jacket ruptures.

        Bulging sides fold the jacket over the corners, which a membrane does not feel. The
        section's lateral strain stands in for that; in a circle it is the jacket's own strain.
        """
        strain = max(float(state.jacket_strains.max()), self.lateral_strain(state))
        return strain * self.properties.peak_strain / self.properties.rupture_strain
