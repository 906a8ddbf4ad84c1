"""Releases, rigid zones, links, diaphragms and member loads, against closed forms."""

import itertools
import math

import numpy as np
import pytest
from core.frames import assert_close
from frames.building import (
    BAR,
    EA,
    EI,
    PLASTIC,
    ROLLER,
    L,
    beam,
    failure_factor,
    finished,
    frame,
    on_member,
    on_node,
)

import femix_py as fx

GEOMETRIES = ["linear", "p-delta", "corotational"]
P, Q = 100.0, 0.1


@pytest.mark.parametrize("geometry", GEOMETRIES)
@pytest.mark.parametrize("plane", ["xz", None])
def test_a_released_end_makes_a_clamped_beam_a_propped_one(geometry, plane):
    member = {"end_release": "pinned"}
    model = beam("fixed", "fixed", on_member(qz=-Q), member=member, geometry=geometry, plane=plane)
    result = finished(model)
    assert_close(result.reaction("a")[-1, [2, 4]] / [L, L**2], [5 * Q / 8, -Q / 8], 1e-5)
    assert_close(result.reaction("b")[-1, [2, 4]] / [L, L**2], [3 * Q / 8, 0], 1e-5)


def test_a_released_twist_carries_no_torque():
    nodes = {"a": (0, 0, 0), "b": (L, 0, 0), "c": (2 * L, 0, 0)}
    members = ["ab", ("bc", {"start_release": ["t"], "end_release": ["t"], "elements": 3})]
    supports = {"a": "fixed", "c": "fixed"}
    result = finished(frame(nodes, members, supports, on_node("b", mx=1e6), plane=None))
    assert_close([result.reaction(node)[-1, 3] for node in "ac"], [-1e6, 0])


def tripod(*stages, **keys):
    feet = {
        k: (3e3 * math.cos(a), 3e3 * math.sin(a), 0)
        for k, a in zip("abc", np.radians([10, 130, 250]), strict=True)
    }
    members = [(foot + "t", {"truss": True}) for foot in feet]
    supports = dict.fromkeys(feet, "pinned")
    return frame(feet | {"t": (0, 0, 4e3)}, members, supports, *stages, plane=None, **keys)


def test_a_load_on_a_pin_ended_bar_goes_to_its_nodes():
    result = finished(tripod(on_member("a-t", at=4000, fz=-3000.0)))
    assert_close(result["points/force"][-1], [[-1000, 0, 0, 0, 0, 0]] * 6, 1e-6)
    assert result.reaction("a")[-1, 2] == pytest.approx(600 + 800)


def test_pin_ended_bars_carry_axial_force_alone():
    result = finished(tripod(on_node("t", fz=-2400.0)))
    assert_close(result["points/force"][-1], [[-1000, 0, 0, 0, 0, 0]] * 6, 1e-6)
    assert result.displacement[-1] == pytest.approx(-1000 * 5000 / EA / 0.8)
    pulled = tripod(on_node("t", fz=2 * 2.4 * 300 * 20_000), law=PLASTIC)
    assert failure_factor(pulled) == pytest.approx(0.5, rel=0.002)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (lambda: tripod(on_node("t", my=1e6)), "nothing resists the load on node 't' in ry"),
        (
            lambda: beam("fixed", None, on_node("b", fz=1), member={"start_release": "pinned"}),
            "mechanism: nothing holds node 'b'",
        ),
        (
            lambda: beam("fixed", None, on_node("b", fz=1), member={"rigid_ends": (L / 2, L / 2)}),
            "rigid_ends: leave nothing",
        ),
        (lambda: beam("fixed", None, on_member(at=2 * L, fz=1)), "lies 12000 mm along member"),
        (lambda: beam("fixed", None, on_member(at=2.5, fz=1)), 'for metres write "2.5 m"'),
        (lambda: beam("fixed", None, on_member(fz=1)), "a force needs `at`"),
        (lambda: beam("fixed", None, on_member(at=500, fy=1)), "out of the plane"),
        (lambda: beam("fixed", None, fx.LoadStage(self_weight=True)), "needs its `unit_weight`"),
    ],
)
def test_what_cannot_work_is_refused(model, message):
    with pytest.raises(fx.InputError, match=message):
        fx.run(model())


@pytest.mark.parametrize("braced", [True, False])
def test_a_long_truss_is_a_mechanism_without_one_diagonal(braced):
    nodes = {f"{side}{k}": (1e3 * k, 0, z) for k in range(41) for side, z in (("b", 0), ("t", 1e3))}
    pairs = [(f"b{k}", f"t{k}") for k in range(41)]
    pairs += [(f"{i}{k}", f"{j}{k + 1}") for k in range(40) for i, j in ("bb", "tt", "bt")]
    members = [(pair, {"truss": True}) for pair in pairs if braced or pair != ("b7", "t8")]
    model = frame(nodes, members, {"b0": "pinned", "b40": ROLLER}, on_node("b20", fz=-P))
    if braced:
        assert np.abs(finished(model)["points/force"][-1, :, 0]).max() == pytest.approx(10 * P)
    else:
        with pytest.raises(fx.InputError, match="mechanism"):
            fx.run(model)


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_rigid_ends_do_not_deform(geometry):
    first, last, clear = 700.0, 1300.0, L - 2000
    stages = on_node("b", fz=P), on_member(qz=Q)
    model = beam("fixed", None, *stages, member={"rigid_ends": (first, last)}, geometry=geometry)
    result = finished(model)
    V, M = P + Q * last, P * last + Q * last**2 / 2
    deflection = V * clear**3 / 3 + M * clear**2 / 2 + Q * clear**4 / 8
    slope = V * clear**2 / 2 + M * clear + Q * clear**3 / 6
    tip = result.node_displacement("b")[-1, 2]
    assert tip == pytest.approx((deflection + slope * last) / EI, rel=1e-5)
    assert result.reaction("a")[-1, 4] == pytest.approx(P * L + Q * L**2 / 2, rel=1e-5)
    assert first < result["points/distance"].min() < result["points/distance"].max() < L - last


@pytest.mark.parametrize("geometry", GEOMETRIES[1:])
def test_a_rigid_end_takes_part_in_buckling(geometry):
    """With half of a cantilever rigid, x tan x = 1 for x = (L / 2) √(P / EI)."""
    critical, thin = (0.860334 / (L / 2)) ** 2 * EI / 64, BAR.replace(depth=50)
    keys = {"member": {"rigid_ends": (0, L / 2)}, "geometry": geometry, "section": thin}
    model = beam("fixed", None, on_node("b", fx=-2 * critical), **keys)
    assert failure_factor(model) == pytest.approx(0.5, rel=0.005)


@pytest.mark.parametrize("member", [{}, {"elements": 2}])
def test_point_and_part_span_loads_give_the_fixed_end_moments(member):
    a, b = 0.3 * L, 0.7 * L
    point = finished(beam("fixed", "fixed", on_member(at=a, fz=-P), member=member))
    assert point.reaction("a")[-1, 4] == pytest.approx(-P * a * b**2 / L**2, rel=1e-6)
    assert point.displacement[-1] == pytest.approx(-P * (a * b / L) ** 3 / (3 * EI), rel=0.1)
    part = finished(beam("fixed", "fixed", on_member(qz=-Q, start=b), member=member))
    assert part.reaction("a")[-1, 4] == pytest.approx(-Q * a**3 * (4 - 0.9) / (12 * L), rel=1e-5)
    assert (point.force[-1], part.force[-1]) == pytest.approx((-P, -Q * a))


def test_self_weight_acts_downwards_in_every_plane():
    steel, weight = BAR.replace(unit_weight="77 kN/m^3"), 77e-6 * 20_000 * L
    for plane, up in (("xz", 2), ("xy", 1)):
        model = beam("fixed", None, fx.LoadStage(self_weight=True), section=steel, plane=plane)
        assert finished(model).reaction("a")[-1, up] == pytest.approx(weight)


def test_a_link_is_a_rigid_arm():
    nodes, arm = {"a": (0, 0, 0), "b": (L, 0, 0), "c": (L + 500, 0, 300)}, 500
    stage = fx.DisplacementStage(node="c", direction="uz", path=[2])
    result = finished(frame(nodes, ["ab"], {"a": "fixed"}, stage, links=[{"nodes": ("b", "c")}]))
    assert result.force[-1] == pytest.approx(
        2 * EI / (L**3 / 3 + arm * L**2 + arm**2 * L), rel=1e-5
    )
    assert result.reaction("a")[-1, 4] == pytest.approx(result.force[-1] * (L + arm))


@pytest.mark.parametrize("driven", [None, "m", "h"])
def test_a_diaphragm_sways_and_twists_as_one(driven):
    """Four cantilevers under a floor, with an eccentric force at a node that no member reaches."""
    plan = dict(zip("abcd", itertools.product((-2e3, 2e3), (-1e3, 1e3)), strict=True))
    tops = dict(zip("efgh", plan.values(), strict=True))
    nodes = {k: (*xy, 0) for k, xy in plan.items()} | {k: (*xy, L) for k, xy in tops.items()}
    k, GJ = 3 * EI / L**3, 1e12
    sway, twist = P / (4 * k), -P * 600 / (4 * k * 1e6 + k * 4e6 + 4 * GJ / L)
    stage = on_node("m", fx=P)
    if driven:
        path = [sway - twist * (600 if driven == "m" else 1000)]
        stage = fx.DisplacementStage(node=driven, direction="ux", path=path, loads=stage.loads)
    model = frame(
        nodes | {"m": (0, 600, L)},
        ["ae", "bf", "cg", "dh"],
        dict.fromkeys(plan, "fixed"),
        stage,
        section=BAR.replace(torsional_stiffness=GJ),
        plane=None,
        diaphragms=[{"nodes": tuple("efghm")}],
    )
    result = finished(model)
    for node, (x, y) in tops.items():
        moved = result.node_displacement(node)[-1]
        assert moved[[0, 1, 5]] == pytest.approx([sway - twist * y, twist * x, twist], rel=1e-5)
    assert sum(result.reaction(node)[-1, 0] for node in plan) == pytest.approx(-P, rel=1e-5)
    assert result["steps/iterations"].max() <= 2


def test_a_link_and_a_spring_make_a_semi_rigid_joint():
    nodes, stiffness = {"g": (0, 0, 0), "a": (0, 0, 0), "b": (L, 0, 0)}, 2e10
    model = frame(
        nodes,
        ["ab"],
        {"g": "fixed"},
        on_node("b", fz=P),
        links=[{"nodes": ("g", "a"), "directions": ["ux", "uz"]}],
        springs=[{"nodes": ("g", "a"), "direction": "ry", "material": "body", "area": 1e5}],
    )
    result = finished(model)
    assert result.displacement[-1] == pytest.approx(P * (L**3 / (3 * EI) + L**2 / stiffness))
    assert result.reaction("g")[-1, [2, 4]] == pytest.approx([-P, P * L])
