"""The stated damping, modal damping and dashpots against exact solutions."""

import numpy as np
import pytest
from earthquakes.structures import (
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
from scipy.linalg import eigh
from scipy.signal import lsim
from support import run_quietly

import femix_py as fx
from femix_py.assessment.earthquake_response import energy_error

CAN_YIELD = {"elastic": fx.Bilinear(modulus=30_000, yield_stress=300)}
UNDAMPED = fx.EarthquakeStage(records=[noise()], damping={"ratio": 0}, free_vibration=1)


def exact_motion(mass, damping, stiffness, time):
    """The displacements and the velocities of equal masses under `noise`, by scipy."""
    C, K, record = np.atleast_2d(damping), np.atleast_2d(stiffness), noise()
    values, unit = np.append(record.accelerations, 0), np.eye(len(K))
    ground = G * np.interp(time, record.time_step * np.arange(len(values)), values)
    A = np.block([[0 * unit, unit], [-K / mass, -C / mass]])
    B = np.repeat([[0], [-1]], len(K), axis=0)
    return np.hsplit(lsim((A, B, np.eye(len(A)), 0 * B), ground, time)[1], 2)


def storey_matrix(values):
    """Of a chain from the ground up, with a spring or a dashpot in each storey."""
    drift = np.eye(len(values)) - np.eye(len(values), k=-1)
    return drift.T @ np.diag(values) @ drift


def assert_follows(ours, exact, share=0.01):
    np.testing.assert_allclose(ours, exact, atol=share * np.abs(exact).max())


def free_decay(result):
    """The damping ratio, by the logarithmic decrement of the last swings."""
    u = result.displacement
    swings = np.diff(u[1:-1][np.diff(u)[:-1] * np.diff(u)[1:] < 0])
    decrement = np.log(swings[-9] / swings[-1]) / 4
    return decrement / np.hypot(2 * np.pi, decrement)


@pytest.mark.parametrize(
    ("damping", "keys"),
    [
        ({}, {"p_delta": True, "elements": 1}),
        ({}, {"p_delta": True, "elements": None}),
        ({}, {"geometry": "corotational", "elements": None}),
        ({"kind": "rayleigh"}, {"p_delta": True}),
        ({"kind": "mass"}, {"p_delta": True}),
        ({"kind": "modal"}, {"p_delta": True}),
        ({"stiffness": "initial"}, {"p_delta": True}),
        ({}, {"p_delta": True, "elements": None, "materials": CAN_YIELD}),
    ],
)
def test_p_delta_leaves_the_stated_damping(damping, keys):
    gravity = fx.LoadStage(loads=[fx.NodalLoad(node="top", fz=-0.3 * STIFFNESS * HEIGHT)])
    quake = fx.EarthquakeStage(records=[pulse(0.01)], damping={"ratio": 0.05} | damping)
    model = cantilever(gravity, quake, masses={"top": 100}, plane="xz", **keys)
    assert free_decay(run_quietly(model)) == pytest.approx(0.05, rel=0.01)


@pytest.mark.parametrize("are_stated", [False, True])
def test_rayleigh_damping_holds_in_two_modes_that_p_delta_softens_unequally(are_stated):
    storey, load = 4 * STIFFNESS, 2 * STIFFNESS * HEIGHT
    K = storey_matrix([storey - load / HEIGHT, storey])
    squares, shapes = eigh(K / 60)
    periods = 2 * np.pi / np.sqrt(squares)
    damping = {"ratio": 0.05, "kind": "rayleigh", "periods": [*periods] if are_stated else None}
    gravity = fx.LoadStage(loads=[fx.NodalLoad(node=1, fz=-load)])
    quake = fx.EarthquakeStage(records=[noise(scale=0.01)], damping=damping, free_vibration=0)
    model = shear_building(2, {"ux": 60}, gravity, quake)
    model = model.replace(
        p_delta=True,
        members=[member.replace(elements=1) for member in model.members],
        supports={0: "fixed", 1: ["ry"], 2: ["ry"]},
    )
    chosen = run_quietly(model).derived["earthquakes"][0]["damping"]
    C = chosen["a0"] * np.eye(2) + chosen["a1"] * storey_matrix([storey, storey]) / 60
    ratios = np.diag(shapes.T @ C @ shapes) / (2 * np.sqrt(squares))
    # The first mode holds over 90 % of the mass, so by default it alone is met.
    np.testing.assert_allclose(ratios[: 1 + are_stated], 0.05, rtol=1e-3)


@pytest.mark.parametrize("storeys", [1, 5, 40])  # The last has more modes than are taken.
def test_modal_damping_is_the_same_in_every_mode(storeys):
    mass = 300 / storeys**2
    quake = UNDAMPED.replace(damping={"ratio": 0.05, "kind": "modal"}, step=0.0005)
    result = run_quietly(shear_building(storeys, mass, quake))
    K = storey_matrix([4 * STIFFNESS] * storeys)
    squares, shapes = eigh(K / mass)
    C = mass * shapes @ np.diag(2 * 0.05 * np.sqrt(squares)) @ shapes.T
    moves = exact_motion(mass, C, K, result["steps/time"])[0]
    ours = result["nodes/displacement"][:, : storeys + 1, 0]
    assert_follows(ours[:, 1:], moves)
    assert_follows(np.diff(ours)[:, -1], np.diff(moves, prepend=0)[:, -1])
    assert energy_error(result) < 0.01
    assert "5 % in every mode" in result.summary()
    assert ("shorter ones" in result.summary()) == (storeys == 40)


def test_a_yielding_pier_runs_with_modal_damping():
    result = run_quietly(pier(pulse(0.5), damping={"kind": "modal"}))
    assert (result.status, energy_error(result) < 0.01) == ("completed", True)
    assert result.earthquakes()[0].peak_drift > 0.015


def with_dashpot(model, coefficient, **keys):
    dashpot = fx.Dashpot(nodes=("base", "top"), direction="ux", coefficient=coefficient)
    return model.replace(**{"dashpots": [dashpot]} | keys)


@pytest.mark.parametrize(("ratio", "inherent"), [(0.05, 0), (0.3, 0.02), (2, 0)])
def test_a_dashpot_damps_an_oscillator_and_loads_the_ground(ratio, inherent):
    model = oscillator(1, damping={"ratio": inherent}, free_vibration=1)
    mass, critical = STIFFNESS / (2 * np.pi) ** 2, STIFFNESS / np.pi
    result = run_quietly(with_dashpot(model, f"{ratio * critical} kN*s/m"))
    time = result["steps/time"]
    u, v = np.ravel(exact_motion(mass, (ratio + inherent) * critical, STIFFNESS, time)).reshape(
        2, -1
    )
    assert_follows(result.displacement, u)
    shear = STIFFNESS * u + ratio * critical * v
    assert_follows(result.force, shear)
    assert_follows(-result.reaction("base")[:, 0], shear)
    assert result.earthquakes()[0].peak_base_shear == pytest.approx(np.abs(shear).max(), rel=0.01)
    damped = (ratio + inherent) * critical * np.trapezoid(v**2, time)
    assert result["energy/damped"][-1] == pytest.approx(damped, rel=0.01)
    assert energy_error(result) < 0.01


def test_dashpots_between_floors_that_no_member_joins():
    dashpots = [{"nodes": (3, 1), "direction": "ux", "coefficient": 500}] * 2
    result = run_quietly(shear_building(3, 60, UNDAMPED).replace(dashpots=dashpots))
    C, K = 1000 * np.outer([1, 0, -1], [1, 0, -1]), storey_matrix([4 * STIFFNESS] * 3)
    moves = exact_motion(60, C, K, result["steps/time"])[0]
    assert_follows(result["nodes/displacement"][:, 1:, 0], moves)
    # A linear step takes one solution only if the dashpots are in the iteration matrix.
    assert result["steps/iterations"].max() == 1


def test_a_dashpot_on_a_linked_node_and_an_anchor_of_its_own():
    model = oscillator(1, damping={"ratio": 0}, free_vibration=1)
    result = run_quietly(
        model.replace(
            nodes={**model.nodes, "arm": (500, 0, HEIGHT), "wall": (900, 0, HEIGHT)},
            supports={"base": "fixed", "wall": "fixed"},
            links=[{"nodes": ("top", "arm")}],
            dashpots=[{"nodes": ("arm", "wall"), "direction": "ux", "coefficient": 400}],
        )
    )
    u, v = exact_motion(STIFFNESS / (2 * np.pi) ** 2, 400, STIFFNESS, result["steps/time"])
    assert_follows(result.displacement, u[:, 0])
    assert_follows(-result.reaction("wall")[:, 0], 400 * v[:, 0])
    assert_follows(result.force, (STIFFNESS * u + 400 * v)[:, 0])


def test_a_rotational_dashpot_damps_rocking():
    """A rigid post on a rotational spring is an oscillator with k / H² and c / H²."""
    pivot = {"nodes": ("ground", "base"), "direction": "ry"}
    model = cantilever(
        UNDAMPED,
        materials={"elastic": fx.Elastic(modulus=1e6), "pad": fx.Elastic(modulus=100)},
        nodes={"ground": (0, 0, 0), "base": (0, 0, 0), "top": (0, 0, HEIGHT)},
        springs=[pivot | {"material": "pad", "lever_arm": HEIGHT}],
        dashpots=[pivot | {"coefficient": "36 kN*m*s/rad"}],
        supports={"ground": "fixed", "base": "pinned"},
        masses={"top": {"ux": 2}},
        plane="xz",
    )
    result = run_quietly(model)
    assert_follows(result.displacement, exact_motion(2, 4, 100, result["steps/time"])[0][:, 0])


def test_each_stage_has_only_its_own_damping():
    still = fx.GroundMotion(accelerations=[0, 1e-9, 0], unit="g", time_step=0.02)
    earlier = [
        UNDAMPED.replace(records=[still], damping={"ratio": 0.3, "kind": kind})
        for kind in ("stiffness", "modal")
    ]
    push = fx.DisplacementStage(node="top", direction="ux", path=[10])
    result = run_quietly(with_dashpot(oscillator(1), 100, stages=[*earlier, UNDAMPED, push]))
    steps = np.flatnonzero(result["steps/stage"] == 3)
    time = result["steps/time"][steps[0] - 1 : steps[-1] + 1]
    moves = exact_motion(STIFFNESS / (2 * np.pi) ** 2, 100, STIFFNESS, time - time[0])[0]
    assert_follows(result.displacement[steps], moves[1:, 0])
    assert result.force[-1] == pytest.approx(10 * STIFFNESS)


def anchored(**keys):
    nodes = {"base": (0, 0, 0), "top": (0, 0, HEIGHT), "wall": (900, 0, HEIGHT)}
    dashpot = {"nodes": ("top", "wall"), "direction": "ux", "coefficient": 1} | keys
    return fx.run(
        cantilever(UNDAMPED, nodes=nodes, masses={"top": 1}, dashpots=[dashpot], plane="xz")
    )


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: fx.Damping(kind="modal", periods=[1]), "remove `periods`"),
        (lambda: anchored(), r"dashpots\[1\].nodes: nothing else holds node 'wall'"),
        (lambda: anchored(direction="uy"), r"dashpots\[1\].direction"),
        (lambda: anchored(nodes=("top", "tip")), "no node 'tip'"),
        (lambda: anchored(nodes=("top", "top")), "nodes are the same"),
        (lambda: anchored(coefficient=-1), "coefficient"),
        (lambda: anchored(coefficient="5 kN/m"), "wrong kind of unit"),
        (lambda: anchored(coefficient="5 kN*s/m", direction="ry"), "wrong kind of unit"),
    ],
)
def test_mistakes(build, words):
    with pytest.raises(fx.InputError, match=words):
        build()
