"""No way of holding or loading a member may hide its failure."""

import numpy as np
import pytest
from support import run_quietly

import femix_py as fx
from femix_py.benchmarks.frame_descriptions import PAIRS, finding, seeded_portal

COLUMN = {
    "shape": "rectangle",
    "depth": 350,
    "width": 350,
    "cover": 25,
    "concrete": {"strength": 20},
    "bars": {"count": 8, "diameter": 25, "yield_stress": 450},
    "ties": {"diameter": 6, "spacing": 250, "yield_stress": 260},
    "modelling": {"fibre_layers": 12},
}
TIE_LEGS = 2 * np.pi * 6**2 / 4


def by_hand(span, P):
    """Kowalsky and Priestley's strength of COLUMN before it yields, times 0.8 for a rectangle."""
    c = (0.2 + 0.65 * max(P, 0) / (350**2 * 20)) * 350
    Vc = np.clip(3 - span / 350, 1, 1.5) * 0.29 * 20**0.5 * 0.8 * 350**2
    Vs = TIE_LEGS * 260 * (350 - 28 - c) * 3**0.5 / 250
    tension = np.clip(1 + P / (3.5 * 350**2), 0.01, 1)
    return 0.8 * (tension * Vc + max(P, 0) * (350 - c) / (2 * span) + Vs)


def standing(supports, *stages, nodes=None, members=("ab",), load=600e3, **keys):
    return fx.Model(
        sections={"column": COLUMN},
        nodes={"a": (0, 0, 0), "b": (0, 0, 1500)} | (nodes or {}),
        members=[{"nodes": (*ends,), "section": "column"} for ends in members],
        supports=supports,
        stages=[fx.LoadStage(loads=[{"node": "b", "fz": -load}], step=0.5), *stages],
        **keys,
    )


def push(direction, *path):
    return fx.DisplacementStage(node="b", direction=direction, path=path or [30], step=0.5)


def assert_fails_at(result, strength):
    assert result.member_verdicts()[0].failure_mode == "shear"
    assert result.member_verdicts()[0].shear_strength == pytest.approx(strength, rel=0.02)


@pytest.mark.parametrize(("direction", "span"), [("ux", 750), ("uy", 1500)])
def test_each_axis_has_its_own_shear_span(direction, span):
    result = run_quietly(standing({"a": "fixed", "b": ["ry"]}, push(direction)))
    assert_fails_at(result, by_hand(span, 600e3))
    assert result.derived["reinforced"]["members"]["a-b"]["shear_span"] == span


def test_the_span_follows_the_forces_in_a_stage_for_which_the_hinges_were_not_sized():
    result = run_quietly(standing({"a": "fixed", "b": ["ry"]}, push("ux", 0.5, 0), push("uy")))
    assert_fails_at(result, by_hand(1500, 600e3))


def test_a_sill_does_not_shorten_a_column_that_is_pushed_across_it():
    def pushed(direction):
        supports = {"a": "fixed", "s": ["ux"], "b": ["rx", "ry"]}
        nodes = {"s": (0, 0, 1200), "b": (0, 0, 3000)}
        return run_quietly(
            standing(supports, push(direction, 50), nodes=nodes, members=("as", "sb"))
        )

    assert_fails_at(pushed("uy"), by_hand(1500, 600e3))
    assert pushed("ux").derived["reinforced"]["members"]["s-b"]["shear_span"] == 900


def test_a_release_about_one_axis_leaves_the_hinge_about_the_other():
    model = standing({"a": "fixed", "b": ["ux"]}, push("uy"))
    released = model.members[0].replace(start_release=["mz"])
    result = run_quietly(model.replace(members=[released]))
    assert result.force == pytest.approx(run_quietly(model).force, rel=0.01, abs=100)


@pytest.mark.parametrize("tension", [200e3, 600e3])
def test_tension_takes_away_the_concretes_share(tension):
    model = standing({"a": "fixed", "b": ["ry"]}, push("ux"), load=-tension, plane="xz")
    assert_fails_at(run_quietly(model), by_hand(750, -tension))


@pytest.mark.parametrize("place", [2100, 2850])
@pytest.mark.parametrize("release", [(), "pinned"])
def test_the_pinned_end_of_a_beam_fails_at_its_strength(release, place):
    load = fx.LoadStage(member_loads=[{"member": "a-b", "at": place, "fz": -400e3}])
    model = fx.Model(
        plane="xz",
        sections={"beam": COLUMN},
        nodes={"a": (0, 0, 0), "b": (3000, 0, 0)},
        members=[{"nodes": ("a", "b"), "section": "beam", "end_release": release}],
        supports={"a": "fixed", "b": ["uz", "ry"] if release else ["uz"]},
        stages=[load],
    )
    result = run_quietly(model)
    assert result.status == "failed"
    assert result.reaction("b")[-1, 2] == pytest.approx(by_hand(3000 - place, 0), rel=0.02)


def test_a_point_load_near_a_fixed_end_is_not_averaged_away():
    load = fx.LoadStage(member_loads=[{"member": "a-b", "at": 400, "fz": -400e3}])
    model = fx.Model(
        plane="xz",
        sections={"beam": COLUMN},
        nodes={"a": (0, 0, 0), "b": (3000, 0, 0)},
        members=[{"nodes": ("a", "b"), "section": "beam"}],
        supports={"a": "fixed"},
        stages=[load],
    )
    assert run_quietly(model).reaction("a")[-1, 2] == pytest.approx(by_hand(400, 0), rel=0.02)


def test_biaxial_loading_lowers_the_strength_as_one_more_unit_of_ductility_would():
    def strength(*across):
        tables = {key: COLUMN[key] for key in ("concrete", "bars", "modelling")}
        test = fx.ColumnTest(
            column={"height": 2500, "p_delta": False},
            section={"shape": "circle", "diameter": 350, "cover": 25},
            ties={"diameter": 10, "spacing": 100, "yield_stress": 400},
            protocol={"displacements": [140, 0, 0, 0, 20], "displacements_z": [0, 0, *across, 0]},
            **tables,
        )
        return run_quietly(test)["spans/shear"][-1, 0, 1]

    loss_per_ductility = 0.04 * 20**0.5 * 0.8 * np.pi * 175**2
    assert strength(1, 0) - strength(70, 0) == pytest.approx(loss_per_ductility, rel=0.25)


def test_a_wrap_ends_where_it_is_drawn():
    sheet = {
        "layers": 5,
        "ply_thickness": 0.167,
        "frp_modulus": 230e3,
        "frp_ultimate_strain": 0.015,
    }
    bare = fx.ColumnTest(
        column={"height": 2400, "axial_load": 1400e3, "p_delta": False},
        section={"shape": "circle", "diameter": 400, "cover": 25},
        concrete={"strength": 22},
        bars={"count": 8, "diameter": 16, "yield_stress": 420},
        ties={"diameter": 6, "spacing": 150, "yield_stress": 300},
        protocol={"drifts": [0.07], "cycles": 0},
    )
    result = run_quietly(bare.replace(wrap=sheet | {"height": 600}))
    assert result["nodes/coordinates"][1, 2] == 600
    assert result.verdict().member == "bare part"
    capacity = np.abs(run_quietly(bare).section_force(0)[:, 5]).max()
    assert result.force.max() * 1800 == pytest.approx(capacity, rel=0.02)


@pytest.mark.parametrize("name", PAIRS)
@pytest.mark.parametrize("seed", [1, 4])
def test_equivalent_descriptions_agree(name, seed):
    one, other = (finding(way(seeded_portal(seed))) for way in PAIRS[name])
    assert other.peak == pytest.approx(one.peak, rel=0.03)
    assert other.first_failure == one.first_failure


def test_a_partial_wrap_is_not_repeated_at_a_sill():
    sheet = {
        "layers": 3,
        "ply_thickness": 0.167,
        "frp_modulus": 230e3,
        "frp_ultimate_strain": 0.015,
    }
    supports, nodes = (
        {"a": "fixed", "s": ["ux"], "b": ["ry"]},
        {"s": (0, 0, 1900), "b": (0, 0, 3000)},
    )
    model = standing(supports, push("ux"), nodes=nodes, members=("as", "sb"), plane="xz")
    wrapped = COLUMN | {"corner_radius": 25, "wrap": sheet | {"height": 550}}
    result = run_quietly(model.replace(sections={"column": wrapped}))
    assert result.member_verdicts()[0].failure_mode == "shear"
    assert result.force.max() <= by_hand(350, 600e3)


def test_a_line_load_gains_no_more_from_the_joint_than_a_column_does():
    light = COLUMN | {
        "bars": {"count": 4, "diameter": 16, "yield_stress": 450},
        "ties": {"diameter": 10, "spacing": 100, "yield_stress": 450},
    }
    model = fx.Model(
        plane="xz",
        sections={"beam": light},
        nodes={"a": (0, 0, 0), "b": (5000, 0, 0)},
        members=[{"nodes": ("a", "b"), "section": "beam"}],
        supports={"a": "fixed", "b": ["uz"]},
        stages=[fx.LoadStage(member_loads=[{"member": "a-b", "qz": -24}])],
    )
    result = run_quietly(model)
    assert result.events[0].cause == "yield"
    assert 1 < abs(result.reaction("a")[-1, 4] / result.section_force(0)[-1, 5]) < 1.12


def test_torsion_past_cracking_is_warned_of():
    def warned(torque):
        twist = fx.LoadStage(loads=[{"node": "b", "mz": torque}])
        found = run_quietly(standing({"a": "fixed"}, twist)).coded_warnings()
        return [each.values for each in found if each.code == "unchecked-torsion"]

    cracking = 0.33 * 20**0.5 * 350**4 / 1400
    assert not warned(0.98 * cracking)
    assert warned(-2 * cracking) == [
        pytest.approx({"torque": 2 * cracking, "cracking_torque": cracking})
    ]


def test_a_pier_under_a_stiff_arm_fails_as_under_a_link():
    ductile = COLUMN | {"ties": {"diameter": 10, "spacing": 80, "yield_stress": 450}}
    nodes = {"m": (0, 0, 3000), "b": (0, 0, 4200)}
    model = standing(
        {"a": "fixed"},
        push("ux", 400).replace(step=4),
        nodes=nodes,
        members=("am", "mb"),
        plane="xz",
        p_delta=True,
    )
    pier = model.members[0]
    linked = model.replace(
        sections={"column": ductile}, members=[pier], links=[{"nodes": ("m", "b")}]
    )
    armed = model.replace(
        materials={"stiff": fx.Elastic(modulus=1e6)},
        sections={
            "column": ductile,
            "arm": fx.RectangleSection(depth=900, width=900, material="stiff"),
        },
        members=[pier, {"nodes": ("m", "b"), "section": "arm"}],
    )
    one, other = (run_quietly(each).member_verdicts()[0] for each in (linked, armed))
    assert other.failure_mode == one.failure_mode == "flexure"
    assert other.capacity_drift == pytest.approx(one.capacity_drift, rel=0.03)
