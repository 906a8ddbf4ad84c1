"""The main period, the watched node, and the mesh for the mass along members."""

import numpy as np
import pytest
from earthquakes.structures import EI, ELASTIC, HEIGHT, SIDE, STIFFNESS, G, cantilever, noise, pulse
from scipy.linalg import eigh
from support import run_quietly

import femix_py as fx

OWN_WEIGHT, PER_LENGTH = fx.LoadStage(self_weight=True), 25e-6 * SIDE**2 / G


def on_piles(cap, *stages):
    """A deck of 100 t, on a cap whose own period is 0.1 s. Also gives the longer exact period."""
    piles = cap * (2 * np.pi / 0.1) ** 2
    model = cantilever(
        *stages,
        materials=ELASTIC["materials"] | {"piles": fx.Elastic(modulus=1000)},
        nodes={"ground": (0, 0, 0), "base": (0, 0, 0), "top": (0, 0, HEIGHT)},
        springs=[
            fx.Spring(nodes=("ground", "base"), direction="ux", material="piles", area=piles / 1000)
        ],
        supports={"ground": "fixed", "base": ["uz", "ry"]},
        masses={"base": {"ux": cap}, "top": {"ux": 100}},
        plane="xz",
    )
    K = [[piles + STIFFNESS, -STIFFNESS], [-STIFFNESS, STIFFNESS]]
    return model, 2 * np.pi / np.sqrt(eigh(K, np.diag([cap, 100]))[0][0])


@pytest.mark.parametrize("cap", [150, 3000])
def test_a_heavy_pile_cap_does_not_set_the_main_period(cap):
    model, period = on_piles(
        cap, fx.EarthquakeStage(records=[noise(sa=0.5)], damping={"ratio": 0.05})
    )
    result = run_quietly(model)
    chosen = result.derived["earthquakes"][0]
    assert chosen["period"] == pytest.approx(period)
    assert chosen["free_vibration"] == pytest.approx(20 * period, rel=1e-3)
    sd = 0.5 * G * (period / 2 / np.pi) ** 2
    assert np.abs(result.displacement).max() == pytest.approx(sd, rel=0.03)


def test_an_ida_scales_at_the_decks_period(tmp_path):
    model, period = on_piles(300, fx.EarthquakeStage(free_vibration=0))
    ida = fx.run_ida(model, [pulse(0.3)], tmp_path, drift_limit=0.01, workers=1)
    assert ida.intensity == f"Sa({period:.3g} s, 5 %)"


def two_posts(masses, names="abcd"):
    places = {"a": (0, 0, 0), "b": (0, 0, HEIGHT), "c": (4000, 0, 0), "d": (4000, 0, HEIGHT)}
    return fx.Model(
        **ELASTIC,
        nodes={name: places[name] for name in names},
        members=[{"nodes": tuple(ends), "section": "square"} for ends in ("ab", "cd")],
        supports={"a": "fixed", "c": "fixed"},
        masses=masses,
        plane="xz",
        stages=[fx.EarthquakeStage(records=[noise()], free_vibration=0)],
    )


def test_a_light_mast_does_not_set_the_main_period():
    model = two_posts({"b": 10, "d": 0.05})
    mast = ELASTIC["sections"]["square"].replace(depth=30, width=30)
    model = model.replace(
        sections={**model.sections, "mast": mast},
        members=[model.members[0], model.members[1].replace(section="mast")],
    )
    period = run_quietly(model).derived["earthquakes"][0]["period"]
    assert period == pytest.approx(2 * np.pi * np.sqrt(10 / STIFFNESS))


@pytest.mark.parametrize("names", ["abcd", "dcba"])
@pytest.mark.parametrize(("second", "watched"), [(50, "b"), (80, "d")])
def test_the_watched_node_sways_most_in_any_order_of_nodes(names, second, watched):
    result = run_quietly(two_posts({"b": 50, "d": second}, names))
    assert result["nodes/name"][result["control/point"][0]] == watched


def beam(supports, *stages, **keys):
    nodes = {"base": (0, 0, 0), "top": (4 * HEIGHT, 0, 0)}
    return cantilever(*stages, elements=None, nodes=nodes, supports=supports, plane="xz", **keys)


def exact_period(root, length, per_length=PER_LENGTH):
    return 2 * np.pi * (length / root) ** 2 * np.sqrt(per_length / EI)


@pytest.mark.parametrize("keys", [{}, {"plane": "xz"}])
def test_a_stack_is_meshed_for_its_own_mass(keys):
    modes = fx.analyse_modes(cantilever(OWN_WEIGHT, elements=None, **keys))
    assert modes.periods[0] == pytest.approx(exact_period(1.875104, HEIGHT), rel=0.001)
    assert not modes.warnings


def test_a_stack_with_hinges_is_meshed_for_its_own_mass():
    steel = {"elastic": fx.Bilinear(modulus=30_000, yield_stress=300)}
    modes = fx.analyse_modes(cantilever(OWN_WEIGHT, elements=None, materials=steel, plane="xz"))
    assert modes.periods[0] == pytest.approx(exact_period(1.875104, HEIGHT), rel=0.005)


@pytest.mark.parametrize(
    ("supports", "roots"),
    [
        ({"base": "pinned", "top": ["uz"]}, [np.pi, 2 * np.pi]),
        ({"base": "fixed", "top": "fixed"}, [4.730041, 7.853205]),
    ],
)
def test_a_beam_vibrates_between_its_ends(supports, roots):
    load = fx.LoadStage(member_loads=[{"member": "base-top", "qz": -20}])
    exact = exact_period(np.array(roots), 4 * HEIGHT, 20 / G)
    np.testing.assert_allclose(fx.analyse_modes(beam(supports, load)).periods[:2], exact, rtol=1e-3)


def test_an_earthquake_gets_that_mesh_and_watches_the_span():
    quake = fx.EarthquakeStage(records=[noise(direction="uz")], free_vibration=0)
    result = run_quietly(beam({"base": "pinned", "top": "pinned"}, OWN_WEIGHT, quake))
    period = exact_period(np.pi, 4 * HEIGHT)
    assert result.derived["earthquakes"][0]["period"] == pytest.approx(period, rel=1e-3)
    moves = result.displacement[result["steps/stage"] == 2]
    sd = fx.response_spectrum(noise(), [period], 0.02).sd[0]
    assert np.abs(moves - moves[0]).max() == pytest.approx(4 / np.pi * sd, rel=0.02)


def test_a_stated_mesh_is_kept_with_a_warning():
    modes = fx.analyse_modes(cantilever(OWN_WEIGHT, elements=2))
    assert len(modes.elements) == 2
    assert "'base-top' has too few elements" in modes.warnings[0]


def test_a_light_column_under_a_heavy_mass_is_not_divided():
    model = cantilever(
        OWN_WEIGHT, elements=None, masses={"top": 200}, mass_from_loads=True, plane="xz"
    )
    assert len(fx.analyse_modes(model).elements) == 1
