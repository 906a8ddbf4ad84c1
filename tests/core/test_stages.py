import numpy as np
import pytest
from core.frames import (
    AREA,
    INERTIA_Z,
    LENGTH,
    MODULUS,
    SHEAR_STIFFNESS,
    assert_close,
    cantilever,
    completed,
    push,
    tip_load,
)

import femix_py as fx
from femix_py.materials.laws.varma import Varma

BENDING = MODULUS * INERTIA_Z
FLEXIBILITY = LENGTH**3 / (3 * BENDING) + LENGTH / SHEAR_STIFFNESS
PLASTIC = fx.Bilinear(modulus=MODULUS, yield_stress=20, hardening_ratio=0)
WRAPPED = Varma(
    strength=25, diameter=200, layers=3, ply_thickness=0.113, frp_modulus=232e3, rupture_strain=4e-3
)
CYLINDER = {"section": fx.CircleSection(diameter=200, material="body"), "length": 600}


def test_earlier_loads_are_held():
    result = completed(cantilever(tip_load(fx=-1e5), push("uy", 4), tip_load(fz=2e3, fy=1e3)))
    assert_close(result.reaction("base")[-1, :3], [1e5, -4 / FLEXIBILITY - 1e3, -2e3])
    assert result.node_displacement("tip")[-1, 1] == pytest.approx(4 + 1e3 * FLEXIBILITY)


def test_a_distributed_load_is_held_in_the_section_forces():
    weight = fx.LoadStage(member_loads=[fx.MemberLoad(member="base-tip", qy=-2)])
    result = completed(cantilever(weight, tip_load(fy=500), weight))
    shear = 500 - 4 * (LENGTH - result["points/distance"])
    assert_close(result["points/force"][-1, :, 1], shear)


def test_a_prescribed_displacement_stays_held_and_moves_on_from_where_it_is():
    lift = fx.LoadStage(displacements=[fx.PrescribedDisplacement(node="tip", uy=2)])
    result = completed(cantilever(lift, lift, tip_load(fy=700)))
    assert result.node_displacement("tip")[-1, 1] == pytest.approx(4)
    assert result.reaction("tip")[-1, 1] == pytest.approx(4 / FLEXIBILITY - 700)


def test_every_point_of_a_path_is_reached_exactly_in_steps_no_larger_than_asked():
    path = [1.234, -0.777, -0.777, 3.1, 0]
    result = completed(cantilever(push("uy", *path, step=0.3)))
    reached = result["steps/path_point"] >= 0
    assert result["steps/path_point"][reached].tolist() == [0, 1, 2, 3, 4]
    assert_close(result.displacement[reached], path, 1e-14)
    assert np.abs(np.diff(result.displacement)).max() <= 0.3


def test_force_cycles_then_displacement_control():
    cycles = tip_load(fx=-1e3, path=[1000, 30, 1000, 30], step=50)
    result = completed(cantilever(cycles, push("ux", -5), law=WRAPPED, **CYLINDER))
    reached = result["steps/path_point"] >= 0
    assert_close(result.force[reached][:4], [-1e6, -3e4, -1e6, -3e4], 1e-6)
    assert result.displacement[-1] == pytest.approx(-5)
    fibre = WRAPPED.response(result.displacement / 600)
    assert_close(result.force, fibre.stress * result["section_fibres/area"].sum(), 1e-6)


@pytest.mark.parametrize("law", [WRAPPED, fx.Mander(strength=25)], ids=["wrapped", "plain"])
def test_a_cylinder_without_bars_is_cycled_down_to_zero_load(law):
    peaks = [-1.5, -1.5, -2.0, -2.3]
    result = completed(cantilever(push("ux", *peaks, unload_to=0), law=law, **CYLINDER))
    reached = np.flatnonzero(result["steps/path_point"] >= 0)
    assert_close(result.displacement[reached], peaks)
    for leg in np.split(np.arange(len(result.force)), reached)[1:]:
        trough = leg[result.displacement[leg].argmax()]
        assert abs(result.force[trough]) < 1
        assert result.displacement[trough] < -0.1


def two_storeys(*stages, **keys):
    nodes = {"base": (0, 0, 0), "middle": (LENGTH / 2, 0, 0), "tip": (LENGTH, 0, 0)}
    pairs = [("base", "middle"), ("middle", "tip")]
    members = [fx.Member(nodes=pair, section="main", y_axis=(0, 1, 0)) for pair in pairs]
    return cantilever(*stages, nodes=nodes, members=members, **keys)


PATTERN = [fx.NodalLoad(node="middle", fy=1), fx.NodalLoad(node="tip", fy=2)]


def test_displacement_control_scales_a_spread_pattern():
    result = completed(two_storeys(push("uy", 6, loads=PATTERN)))
    from_middle = 5 * LENGTH**3 / (48 * BENDING) + LENGTH / (2 * SHEAR_STIFFNESS)
    factor = 6 / (2 * FLEXIBILITY + from_middle)
    assert result["steps/load_factor"][-1] == pytest.approx(factor)
    assert result.force[-1] == pytest.approx(3 * factor)


@pytest.mark.parametrize("loads", [PATTERN, PATTERN[:1]], ids=["both nodes", "not the driven one"])
def test_a_spread_pattern_keeps_its_shape_through_yield_and_reversal(loads):
    result = completed(two_storeys(push("uy", 60, -60, loads=loads, step=3), law=PLASTIC))
    total = sum(load.fy for load in loads)
    moment = sum(load.fy * LENGTH / (2 if load.node == "middle" else 1) for load in loads)
    factor, reaction = result["steps/load_factor"], result.reaction("base")
    assert_close(reaction[:, 1], -total * factor, 1e-6)
    assert_close(reaction[:, 5], -moment * factor, 1e-6)
    assert_close(result.force, total * factor, 1e-6)
    assert result.section_force(0)[-1, 5] == pytest.approx(-20 * 250 * 400**2 / 4, rel=0.01)


def test_displacement_control_scales_a_distributed_load():
    line = [fx.MemberLoad(member="base-tip", qy=1)]
    result = completed(cantilever(push("uy", 6, member_loads=line), member={"elements": 2}))
    intensity = 6 / (LENGTH**4 / (8 * BENDING) + LENGTH**2 / (2 * SHEAR_STIFFNESS))
    assert result["steps/load_factor"][-1] == pytest.approx(intensity)
    assert_close(result["points/force"][-1, :, 1], intensity * (LENGTH - result["points/distance"]))


def test_a_load_may_vary_alongside_a_displacement():
    axial = tip_load(fx=-1e3, path=[100, 300], step=None)
    result = completed(cantilever(push("uy", 2, -2, alongside=[axial])))
    reached = result["steps/path_point"] >= 0
    assert_close(result.reaction("base")[reached, 0], [1e5, 3e5])


def test_a_rotation_may_be_driven_in_degrees_but_not_in_millimetres():
    result = completed(cantilever(push("rz", "0.5 deg", step="0.1 deg")))
    assert result.force[1:] == pytest.approx(np.radians(np.arange(1, 6) / 10) * BENDING / LENGTH)
    with pytest.raises(fx.InputError, match="'mm' is the wrong kind of unit"):
        push("rz", "2 mm")


@pytest.mark.parametrize("sign", [-1, 1], ids=["compression", "tension"])
def test_an_overload_is_a_physical_failure_that_keeps_its_results(sign):
    result = fx.run(cantilever(tip_load(fx=sign * 20 * AREA, path=[1.3], step=0.07), law=PLASTIC))
    assert (result.status, result.events[-1].cause) == ("failed", "collapse")
    assert "cannot carry its load" in result.message
    assert result.force[-1] == pytest.approx(sign * 20 * AREA, rel=2e-3)
    assert_close(result.force, MODULUS * AREA / LENGTH * result.displacement)


def test_a_plastic_hinge_under_load_control_is_a_collapse():
    result = fx.run(cantilever(tip_load(mz=3e8, step=0.05), law=PLASTIC))
    assert result.status == "failed"
    assert result.force[-1] == pytest.approx(20 * 250 * 400**2 / 4, rel=2e-3)


def test_rupture_under_load_control_is_a_collapse_at_the_confined_strength():
    result = fx.run(cantilever(tip_load(fx=-3e6, step=0.01), law=WRAPPED, **CYLINDER))
    assert result.status == "failed"
    strength = WRAPPED.confined_strength * np.pi * 100**2
    assert -result.force[-1] == pytest.approx(strength, rel=2e-3)


def test_a_jacket_ruptures_as_a_ring():
    """Bending ruptures one face; the fibres far from it lose their confinement too."""
    strain = WRAPPED.ultimate_strain
    move = fx.PrescribedDisplacement(node="tip", ux=-600 * strain, rz=600 * strain / 200)
    bend = fx.LoadStage(displacements=[move], step=0.01)
    keys = {"output": fx.Output(fibre_steps="all"), **CYLINDER}
    result = completed(cantilever(bend, law=WRAPPED.replace(gradient_factor=1), **keys))
    rupture = next(event for event in result.events if event.cause == "rupture")
    fibres = result.fibres(rupture.point)
    spared = (fibres.strain.min(axis=0) > -0.9 * strain) & (fibres.strain[-1] < -0.006)
    assert spared.any()
    assert fibres.stress[rupture.step - 1, spared].max() < -25
    assert fibres.stress[-1, spared].min() > -5
