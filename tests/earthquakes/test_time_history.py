"""Time histories against exact solutions, and how they end."""

import numpy as np
import pytest
from earthquakes.structures import (
    ELASTIC,
    HEIGHT,
    STIFFNESS,
    G,
    cantilever,
    noise,
    oscillator,
    pier,
    pulse,
    shear_building,
)
from scipy.signal import lsim
from support import run_quietly

import femix_py as fx
from femix_py.assessment.earthquake_response import energy_error
from femix_py.elements.contract import ELEMENT
from femix_py.elements.viscosity import follow_tangent


def exact(period, ratio, record, time):
    """The displacement and the absolute acceleration, by scipy."""
    omega, values = 2 * np.pi / period, np.append(record.accelerations, 0)
    ground = G * np.interp(time, record.time_step * np.arange(len(values)), values)
    restoring = [-(omega**2), -2 * ratio * omega]
    system = [[0, 1], restoring], [[0], [-1]], [[1, 0], restoring], [[0], [0]]
    return lsim(system, ground, time)[1].T


@pytest.mark.parametrize(
    ("period", "kind"), [(0.1, "rayleigh"), (0.4, "mass"), (1.5, "stiffness"), (5, "rayleigh")]
)
def test_an_oscillator_at_the_default_step(period, kind):
    result = run_quietly(
        oscillator(period, damping={"ratio": 0.05, "kind": kind}, free_vibration=2)
    )
    moves, accelerations = exact(period, 0.05, noise(), result["steps/time"])
    assert np.abs(result.displacement).max() == pytest.approx(np.abs(moves).max(), rel=0.005)
    np.testing.assert_allclose(result.displacement, moves, atol=0.01 * np.abs(moves).max())
    absolute = result["masses/acceleration"][1:, 0, 0]
    np.testing.assert_allclose(absolute, accelerations[1:], atol=0.02 * np.abs(accelerations).max())
    np.testing.assert_allclose(result.force, STIFFNESS * result.displacement, rtol=1e-5, atol=0.1)
    np.testing.assert_allclose(result.reaction("base")[:, 0], -result.force, atol=0.1)
    assert energy_error(result) < 0.01


@pytest.mark.parametrize("integrator", ["hht", "newmark"])
def test_the_error_falls_with_the_square_of_the_step(integrator):
    # It starts with a jump, which a wrong initial acceleration would make an error of first order.
    record, errors = noise().replace(accelerations=[0.3, *noise().accelerations]), []
    for step in (0.01, 0.005, 0.0025):
        result = run_quietly(
            oscillator(1, record, step=step, integrator=integrator, free_vibration=0)
        )
        moves = exact(1, 0.02, record, result["steps/time"])[0]
        errors.append(np.abs(result.displacement - moves).max())
    np.testing.assert_allclose(np.divide(errors[:-1], errors[1:]), 4, rtol=0.05)


def test_three_components_at_their_own_time_steps():
    records = noise(1), pulse(0.3, 0.4, direction="uy"), noise(2, direction="uz")
    model = oscillator(2, *records, damping={"kind": "stiffness"}, free_vibration=0)
    result, periods = run_quietly(model), fx.analyse_modes(model).periods
    for axis, (record, period) in enumerate(zip(records, periods, strict=True)):
        moves = exact(period, 0.02 * 2 / period, record, result["steps/time"])[0]
        ours = result.node_displacement("top")[:, axis]
        np.testing.assert_allclose(ours, moves, atol=0.01 * np.abs(moves).max())


def test_a_shear_building_is_the_sum_of_its_modes():
    model = shear_building(
        3,
        60,
        fx.EarthquakeStage(records=[noise()], damping={"kind": "rayleigh", "periods": [1, 0.2]}),
    )
    result, modes = run_quietly(model), fx.analyse_modes(model)
    moves = 0
    for period, shape in zip(modes.periods, modes.shapes[:, :4, 0], strict=True):
        ratio = 0.02 * (period + 0.2 / period) / 1.2
        own = exact(period, ratio, noise(), result["steps/time"])[0]
        moves += np.outer(own, shape * shape.sum() / (shape @ shape))
    np.testing.assert_allclose(result.displacement, moves[:, 3], atol=0.01 * np.abs(moves).max())
    (response,) = result.earthquakes()
    assert response.peak_drift == pytest.approx(np.abs(np.diff(moves)).max() / HEIGHT, rel=0.005)
    assert response.residual_displacement == pytest.approx(0, abs=1e-3 * np.abs(moves).max())


def test_a_record_is_scaled_to_sa_at_the_structures_period():
    result = run_quietly(oscillator(0.8, noise(sa=0.5), damping={"ratio": 0.05}))
    assert np.abs(result.displacement).max() == pytest.approx(
        0.5 * G / (2.5 * np.pi) ** 2, rel=0.005
    )


def yielding(record, **keys):
    """10 t on a spring of 4 kN/mm that yields at 20 kN, under a member that only rides along."""
    return cantilever(
        fx.EarthquakeStage(records=[record], **keys),
        materials=ELASTIC["materials"] | {"spring": fx.Bilinear(modulus=40, yield_stress=200)},
        nodes={"ground": (0, 0, 0), "base": (0, 0, 0), "top": (0, 0, HEIGHT)},
        springs=[fx.Spring(nodes=("ground", "base"), direction="ux", material="spring", area=100)],
        supports={"ground": "fixed", "base": ["uy", "uz", "rx", "ry", "rz"]},
        masses={"base": {"ux": 10}},
    )


def test_a_plastic_oscillator_under_a_sudden_load():
    record = fx.GroundMotion(accelerations=[-1600] * 100, unit="mm/s2", time_step=0.01)
    result = run_quietly(yielding(record, damping={"ratio": 0}))
    # The load's work equals the spring's: μ = 1 / 2(1 − F/Fy).
    assert result.displacement.max() == pytest.approx(5 * 2.5, rel=0.002)
    assert result.earthquakes()[0].residual_displacement == pytest.approx(5 * 1.5, rel=0.005)


def test_the_default_damping_adds_no_force_to_a_yielded_hinge():
    def peak(**damping):
        result = run_quietly(yielding(pulse(0.8), damping=damping))
        return 10 * np.quantile(np.abs(result["masses/acceleration"]), 0.99), result.warnings

    assert peak() == (pytest.approx(20e3), [])
    force, warnings = peak(stiffness="initial")
    assert force > 23e3
    assert "spurious" in warnings[0]


def test_a_hinge_that_stays_elastic_is_damped_as_an_oscillator():
    result = run_quietly(yielding(noise(scale=0.2), damping={"ratio": 0.05}))
    moves = exact(np.pi / 10, 0.05, noise(), result["steps/time"])[0] * 0.2
    assert not result.events
    np.testing.assert_allclose(result.displacement, moves, atol=0.01 * np.abs(moves).max())


def test_a_softening_element_never_feeds_energy_in():
    roots = np.random.default_rng(0).normal(size=(40, 6, 6))
    signs = np.where(np.arange(40)[:, None] < 20, 1, [1, -1, 1, 1, -1, 1])
    k, elements = np.einsum("nij,nj,nkj->nik", roots, signs, roots), np.zeros(40, ELEMENT)
    elements["latest_k"], elements["initial_diagonal"] = k, (roots**2).sum(axis=2)
    follow_tangent(elements, 0.5)
    np.testing.assert_allclose(elements["c"][:20], 0.5 * k[:20], atol=1e-6)
    assert np.linalg.eigvalsh(elements["c"]).min() > -1e-12
    assert (np.einsum("nii->ni", elements["c"]) <= 0.501 * elements["initial_diagonal"]).all()


def test_a_pier_keeps_its_damage_for_the_next_motion():
    small = {"records": [pulse(0.05)]}
    result = run_quietly(pier(*small["records"], then=[{"records": [pulse(0.5)]}, small]))
    first, strong, last = result.earthquakes()
    assert result.status == "completed"
    assert strong.peak_drift > 0.015
    assert last.peak_displacement > 1.5 * first.peak_displacement
    assert result["steps/time"][-1] == pytest.approx(3 * 3.615, abs=0.02)
    assert energy_error(result) < 0.01


def test_half_a_column_gives_the_whole_ones_response():
    keys = {"height": 6000, "ends": "double-curvature"}
    whole = run_quietly(pier(pulse(0.3), column=keys, damping={"ratio": 0}, step=0.003))
    mass, time = 600e3 / G, whole["steps/time"]
    moving = whole["steps/stage"] == 2
    relative = np.diff(whole.displacement[moving], 2) / 0.003**2
    absolute = relative + whole["ground/acceleration"][moving, 0][1:-1]
    np.testing.assert_allclose(
        -mass * absolute, whole.force[moving][1:-1], atol=0.02 * whole.force.max()
    )
    speed = np.gradient(whole.displacement[moving], time[moving])
    assert whole["energy/kinetic"].max() == pytest.approx(mass * (speed**2).max() / 2, rel=0.01)


@pytest.mark.parametrize(("way", "cause"), [("ux", "sidesway"), ("uz", "axial failure")])
def test_collapse_is_a_result_with_its_time_and_cause(way, cause):
    result = run_quietly(pier(pulse(3, 1.2, direction=way), column={"axial_load": 3000e3}))
    (response,) = result.earthquakes()
    assert result.status == "failed"
    assert f"Collapse at {response.collapse_time:.3f} s, in stage 2, by {cause}" in result.message
    assert (result.events[-1].cause, response.residual_drift) == ("collapse", None)


def test_non_convergence_is_not_called_collapse(monkeypatch):
    monkeypatch.setattr("femix_py.solvers.stage_run.take_steps", lambda *given: (given[4], 1))
    result = run_quietly(oscillator(1))
    assert result.status == "not converged"
    assert "no collapse" in result.message


@pytest.mark.parametrize("seconds", [0, 0.5])
def test_too_short_a_free_vibration_gives_no_residual(seconds):
    result = run_quietly(oscillator(2, free_vibration=seconds))
    assert result.earthquakes()[0].residual_drift is None
    assert "had not settled" in result.summary()


def test_a_stored_earthquake_reopens_and_exports(tmp_path):
    model = pier(pulse(0.2), then=[{"records": [pulse(0.1)]}], step=0.005, free_vibration=1)
    ran = fx.run(model, tmp_path / "pier.h5")
    stored = fx.load(tmp_path / "pier.h5")
    assert stored.model.model_dump() == model.model_dump()
    assert stored.earthquakes() == ran.earthquakes()
    table = np.genfromtxt(stored.to_csv(tmp_path / "pier.csv"), delimiter=",", names=True)
    assert table.dtype.names[:2] == ("displacement_mm", "force_kN")
    assert table["time_s"][-1] == pytest.approx(2 * 1.615)
    assert table["ground_acceleration_x_g"].max() == pytest.approx(0.2)


def test_thinning_the_steps_keeps_the_peaks():
    model = oscillator(0.5)
    whole, thin = run_quietly(model), run_quietly(model.replace(output={"every": 50}))
    assert len(thin.force) < len(whole.force) / 5
    assert np.abs(thin.displacement).max() == np.abs(whole.displacement).max()


def test_a_static_stage_follows_from_rest():
    push = fx.DisplacementStage(node="top", direction="ux", path=[10])
    model = oscillator(0.5, free_vibration=0)
    result = run_quietly(model.replace(stages=[*model.stages, push]))
    assert result.force[-1] == pytest.approx(10 * STIFFNESS)
    assert result["steps/time"][-1] == pytest.approx(3, abs=0.01)


def test_the_summary_leads_with_the_floors_acceleration_and_not_a_spike():
    """Without damping, one floor's acceleration is the base shear over its mass."""
    section = {"shape": "circle", "diameter": 400, "cover": 30, "concrete": {"strength": 30}}
    section["bars"] = {"count": 8, "diameter": 16, "yield_stress": 450}
    section["ties"] = {"diameter": 10, "spacing": 100, "yield_stress": 450}
    portal = fx.Model(
        plane="xz",
        sections={"main": section},
        nodes={"a": (0, 0, 0), "b": (0, 0, 3000), "c": (5000, 0, 3000), "d": (5000, 0, 0)},
        supports={"a": "fixed", "d": "fixed"},
        members=[{"nodes": tuple(ends), "section": "main"} for ends in ("ab", "dc", "bc")],
        masses={"b": 40, "c": 0.05},
        stages=[fx.EarthquakeStage(records=[pulse(0.4)], damping={"ratio": 0}, free_vibration=0.5)],
    )
    result = run_quietly(portal)
    told = float(result.summary().split("  acceleration")[1].split()[0])
    assert told == pytest.approx(np.abs(result.force).max() / 40.05 / G, rel=0.03)
    assert result.earthquakes()[0].peak_acceleration > 1.1 * G * told
