import math

import numpy as np
import pytest

from femix_py.confinement.failure_surface import (
    TENSILE_STRENGTH,
    crushing_stress,
    strength_gain,
    surface_ratio,
)
from femix_py.confinement.properties import SectionProperties
from femix_py.confinement.quarter_mesh import mesh_quarter
from femix_py.confinement.shapes import membrane_points, plane_points
from femix_py.confinement.triaxial_concrete import TriaxialConcrete, plane_response
from femix_py.confinement.wrapped_section import JacketedSection
from femix_py.materials.concrete.detailing import Detailing, TieDetails, WrapDetails
from femix_py.materials.concrete.tie_confinement import mander_strength_ratio

CONCRETE = TriaxialConcrete(modulus=2.0)


@pytest.mark.parametrize("radius", [0, 1e-3, 1, 30, 140, 149.99, 150])
@pytest.mark.parametrize(("depth", "width"), [(300, 300), (300, 450), (3000, 300)])
def test_mesh_has_the_outline_and_passes_the_patch_test(depth, width, radius):
    mesh = mesh_quarter(depth, width, radius, 37.5)
    plane, membrane = plane_points(mesh), membrane_points(mesh)
    assert plane.weights.min() > 0
    area = depth * width - (4 - math.pi) * radius**2
    assert 4 * plane.weights.sum() == pytest.approx(area, rel=1e-4)
    perimeter = 2 * (depth + width) - (8 - 2 * math.pi) * radius
    assert 4 * membrane.weights.sum() == pytest.approx(perimeter, rel=1e-4)
    linear = (mesh.nodes @ [[1, 2], [3, 5]]).ravel()
    assert np.allclose(plane.strains(linear), [1, 5, 2 + 3])
    swelling_and_turning = (mesh.nodes @ [[2, 3], [-3, 2]]).ravel()
    assert np.allclose(membrane.strains(swelling_and_turning), [2, 3])


def test_surface_passes_through_the_uniaxial_and_biaxial_strengths():
    states = np.array([(0, 0, 1), (-TENSILE_STRENGTH, 0, 0), (0, 1.21, 1.21)])
    assert surface_ratio(*states.T) == pytest.approx(1, abs=0.005)


def test_surface_gives_manders_closed_form_under_equal_pressures():
    pressures = np.linspace(0, 1.5, 16)
    expected = mander_strength_ratio(pressures)
    assert crushing_stress(pressures, pressures) == pytest.approx(expected, rel=1e-3)
    assert strength_gain(pressures, pressures) == pytest.approx(expected, rel=3e-3)


def test_strength_stays_on_the_surface_under_unequal_pressures():
    smaller, larger = np.random.default_rng(0).uniform(0, 1, (2, 500)) ** 2
    expected = crushing_stress(smaller, larger)
    assert strength_gain(smaller, larger) == pytest.approx(expected, rel=0.015)


def test_small_strains_follow_hookes_law():
    shortening, strains = 1e-5, np.array([[1e-6, -2e-6, 3e-6]])
    lateral, shear = CONCRETE.lateral_strains(shortening), CONCRETE.shear_modulus(2.0)
    assert shear == pytest.approx(2.0 / 2.4)
    volumetric = 2.0 * 0.2 / (1.2 * 0.6) * (1e-6 - 2e-6 - shortening)
    expected = [volumetric + 2e-6 * shear, volumetric - 4e-6 * shear, 3e-6 * shear]
    response = plane_response(strains, shortening, lateral, shear)
    assert response.stresses[0] == pytest.approx(expected, rel=0.01)


def test_free_concrete_dilates_by_eq_1_and_peaks_at_its_strength():
    free = 0.2 * (1 + 1.3763 - 5.36 + 8.586)
    response = plane_response(np.array([[free, free, 0]]), 1, CONCRETE.lateral_strains(1), 0.3)
    assert response.pressures == pytest.approx(0, abs=1e-9)
    assert CONCRETE.axial_stress(1, response.pressures)[0] == pytest.approx(1)


def test_a_crack_releases_its_stress():
    strains = np.array([[2.0, 0.5, 0], [6.0, 0.5, 0]])
    response = plane_response(strains, 2, CONCRETE.lateral_strains(2), 0.2)
    assert response.pressures[0] == pytest.approx(0, abs=0.01)
    assert response.pressures[1, 1] == pytest.approx(response.pressures[1, 0], rel=0.01)
    assert response.cracked.all()


def test_concrete_free_in_one_direction_crushes_early():
    pressures = np.array([[0.1, 0.0], [0.1, 0.2]])
    (even, uneven), shares_of_peak = CONCRETE.axial_stress(1 + 20.5 * 0.1, pressures)
    assert even == pytest.approx(mander_strength_ratio(0.1), rel=3e-3)
    assert shares_of_peak[0] == pytest.approx(1)
    assert shares_of_peak[1] > 2
    assert uneven < 1


def test_stiffness_is_the_derivative_of_the_residual():
    detailing = Detailing(
        "rectangle",
        400,
        300,
        30,
        corner_radius=30,
        core_depth=340,
        core_width=240,
        ties=TieDetails(10, 100, 400, 0.1),
        wrap=WrapDetails(3, 0.165, 230_000, 0.015),
    )
    section = JacketedSection(SectionProperties.of(detailing), 150)
    random = np.random.default_rng(1)
    nodes = section.mesh.nodes.ravel()
    displacements = nodes * (random.uniform(0.98, 1.02, nodes.size) + 0.5 * nodes**2)
    direction = nodes * random.normal(size=nodes.size)

    def trial(change):
        return section.trial(
            displacements + change * direction, 3, CONCRETE.lateral_strains(3), 0.2
        )

    cracks = trial(0).concrete.cracked
    assert 0 < np.count_nonzero(cracks) < cracks.size
    band = section.stiffness(trial(0))
    lower = sum(np.diag(row[: nodes.size - index], -index) for index, row in enumerate(band))
    expected = (trial(1e-7).residual - trial(-1e-7).residual) / 2e-7
    assert (lower + np.tril(lower, -1).T) @ direction == pytest.approx(expected, abs=1e-6)
