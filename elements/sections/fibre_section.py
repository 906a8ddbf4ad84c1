"""A fibre section: axial force and two moments from fibres; shear and torsion elastic.

strain = axial strain + z κy − y κz        N = Σ σ A      My = Σ σ A z      Mz = −Σ σ A y
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from femix_py.core.arrays import Floats, Ints
from femix_py.elements.sections.cells import SectionMesh
from femix_py.materials.law import Law


def strain_factors(y: Floats, z: Floats) -> Floats:
    """(3, fibres): what each fibre's strain gains from axial strain, κy and κz."""
    return np.array([np.ones_like(y), z, -y])


@dataclass(frozen=True, eq=False)
class FibreSection:
    mesh: SectionMesh
    laws: Sequence[Law]
    """All the model's laws, as the mesh's materials index them."""
    shear_stiffness: tuple[float, float]
    """Along y and along z."""
    torsional_stiffness: float

    @cached_property
    def materials(self) -> list[int]:
        return sorted(set(self.mesh.material.tolist()))

    @cached_property
    def fibres_by_material(self) -> dict[int, Ints]:
        """In order of depth, which puts fibres on like branches side by side."""
        order = np.argsort(self.mesh.y, kind="stable")
        return {
            material: order[self.mesh.material[order] == material] for material in self.materials
        }

    @cached_property
    def initial_stiffness(self) -> Floats:
        """(3, 3), for N, My and Mz, with all concrete uncracked."""
        moduli = np.array([law.initial_modulus for law in self.laws])[self.mesh.material]
        factors = strain_factors(self.mesh.y, self.mesh.z)
        return np.asarray((factors * moduli * self.mesh.area) @ factors.T)

    @cached_property
    def extreme_fibre(self) -> Floats:
        """The largest fibre strain that a unit of each section strain causes."""
        return np.asarray(np.abs(strain_factors(self.mesh.y, self.mesh.z)).max(axis=1))

    @cached_property
    def size(self) -> float:
        """The distance of the furthest fibre along y or z."""
        return float(self.extreme_fibre[1:].max())

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The depth and the width, from face to face."""
        y, z = np.ptp(self.mesh.cells.reshape(-1, 2), axis=0).tolist()
        return y, z

    @cached_property
    def linear(self) -> bool:
        return all(self.laws[material].linear for material in self.materials)

    @cached_property
    def rupture_strain(self) -> float:
        """The least compressive strain that ruptures its jacket, or zero if it has none."""
        laws = (self.laws[material] for material in self.materials)
        least = min(getattr(law, "rupture_event_strain", np.inf) for law in laws)
        return float(least) if least < np.inf else 0.0
