"""Members whose sections are the tables of a column file."""

import numpy as np
import pytest
from core.frames import assert_close
from support import run_quietly

import femix_py as fx
from femix_py.benchmarks import random_frames

H, LOAD = 1800.0, 500e3
TABLES = {
    "concrete": {"strength": 28},
    "bars": {"count": 8, "diameter": 20, "yield_stress": 450},
    "ties": {"diameter": 8, "spacing": 120, "yield_stress": 400},
}
OUTLINE = {"shape": "rectangle", "depth": 400, "width": 350, "cover": 25, "corner_radius": 25}
WRAP = {"layers": 2, "ply_thickness": 0.167, "frp_modulus": 230e3, "frp_ultimate_strain": 0.015}
LIGHT_TIES = {"ties": {"diameter": 6, "spacing": 350, "yield_stress": 300}}
SPLICED = {"bars": TABLES["bars"] | {"splice_length": 250}} | LIGHT_TIES
PATH = [20, -20, 50, -50, 0]


def column(tables, height=H, **keys):
    return fx.ColumnTest(
        column={"height": height, "axial_load": LOAD, "p_delta": False} | keys,
        section=OUTLINE,
        protocol={"displacements": PATH, "step": 1},
        **TABLES | tables,
    )


def standing(tables, members=("ab",), height=H, top=(), **nodes):
    return fx.Model(
        plane="xz",
        sections={"main": OUTLINE | TABLES | tables},
        nodes={"a": (0, 0, 0), "b": (0, 0, height)} | nodes,
        members=[{"nodes": tuple(ends), "section": "main"} for ends in members],
        supports={"a": "fixed"} | ({"b": top} if top else {}),
        stages=[
            fx.LoadStage(loads=[{"node": "b", "fz": -LOAD}], step=0.2),
            fx.DisplacementStage(node="b", direction="ux", path=PATH, step=1),
        ],
    )


@pytest.mark.parametrize("ends", ["ab", "ba"])
@pytest.mark.parametrize(
    "tables", [{}, {"wrap": WRAP | {"height": 600}}, SPLICED], ids=["plain", "wrapped", "spliced"]
)
def test_a_column_is_a_frame_of_one_member(tables, ends):
    as_column, as_frame = run_quietly(column(tables)), run_quietly(standing(tables, [ends]))
    assert_close(as_frame.force, as_column.force, 1e-4)
    assert {e.cause for e in as_frame.events} == {e.cause for e in as_column.events}


def test_a_member_fixed_at_both_ends_has_two_shear_spans_and_fails_in_shear():
    as_column = run_quietly(column(LIGHT_TIES, 1400, ends="double-curvature"))
    as_frame = run_quietly(standing(LIGHT_TIES, height=1400, top=["ry"]))
    assert as_frame.derived["reinforced"]["members"]["a-b"] == {
        "shear_span": 700,
        "axial_load": LOAD,
    }
    assert as_frame.force.max() == pytest.approx(as_column.force.max(), rel=0.01)
    assert any(event.cause.endswith("shear") for event in as_frame.events)


def test_a_node_within_a_member_is_no_joint():
    whole, split = (
        run_quietly(standing({}, *keys, **nodes))
        for keys, nodes in (((), {}), ((["am", "bm"],), {"m": (0, 0, 1300)}))
    )
    assert split.derived["reinforced"]["members"]["b-m"]["shear_span"] == H
    assert_close(split.force, whole.force, 0.02)


def test_a_column_is_spliced_at_its_foot_only():
    result = run_quietly(standing(SPLICED, ["ba"], height=2 * H, top=["ry"]).replace(p_delta=True))
    heights = [
        result["points/coordinates"][e.point, 2] for e in result.events if e.cause == "splice"
    ]
    assert heights
    assert np.max(heights) < H


@pytest.mark.parametrize(("sign", "count", "diameter"), [(-1, 2, 16), (1, 4, 20)])
def test_a_beam_has_its_bottom_bars_below(sign, count, diameter):
    """Whitney's block, for bars that do not harden. The other bars add a little."""
    steel = {"law": "bilinear", "law_keys": {"modulus": 200e3, "yield_stress": 450}}
    faces = {"top": {"count": 4, "diameter": 20}, "bottom": {"count": 2, "diameter": 16}}
    section = OUTLINE | TABLES | {"corner_radius": 0, "bars": faces | steel | {"yield_stress": 450}}
    model = fx.Model(
        plane="xz",
        sections={"beam": section},
        nodes={"a": (0, 0, 0), "b": (5000, 0, 0)},
        members=[{"nodes": ("b", "a"), "section": "beam"}],
        supports={"a": "pinned", "b": ["uz"]},
        stages=[{"control": "load", "member_loads": [{"member": "b-a", "qz": 100 * sign}]}],
    )
    pull = count * np.pi * diameter**2 / 4 * 450
    moment = pull * (400 - 33 - diameter / 2 - pull / (2 * 0.85 * 28 * 350))
    carried = 100 * run_quietly(model)["steps/load_factor"][-1]
    assert 1 < carried / (8 * moment / 5000**2) < 1.1


def test_the_hinge_grows_with_the_gravity_load_that_statics_gives():
    keys = {
        "plane": "xz",
        "sections": {"main": OUTLINE | TABLES},
        "nodes": {"a": (0, 0, 0), "b": (0, 0, 3e3), "c": (5e3, 0, 3e3), "d": (5e3, 0, 0)},
        "members": [{"nodes": tuple(ends), "section": "main"} for ends in ("ab", "bc", "dc")],
        "supports": {"a": "fixed", "d": "pinned"},
        "stages": [{"control": "load", "loads": [{"node": "b", "fz": -LOAD}], "self_weight": True}],
    }
    found = run_quietly(fx.Model(**keys)).derived["reinforced"]["members"]
    weight = 25e-6 * 400 * 350 * (2500 + 3000)
    assert found["a-b"]["axial_load"] == pytest.approx(LOAD + weight, rel=0.02)
    assert [found[name]["shear_span"] for name in ("a-b", "b-c", "d-c")] == [1500, 2500, 3000]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bars": {"count": 7, "diameter": 20, "yield_stress": 450}}, "main: bars.count"),
        ({"concrete": {"strenght": 30}}, "main.concrete: unknown key 'strenght'"),
        ({"concrete": {"strength": 30, "law": "elastic"}}, "sections.main.concrete.law"),
    ],
)
def test_an_error_names_the_section(changes, message):
    with pytest.raises(fx.InputError, match=message):
        fx.run(standing(changes))


@pytest.mark.parametrize("variant", random_frames.VARIANTS)
def test_a_random_frame_does_not_depend_on_how_it_is_described(variant):
    keys = random_frames.random_frame(11)
    usual, varied = (
        random_frames.push(each) for each in (keys, random_frames.VARIANTS[variant](keys))
    )
    assert usual[0] == varied[0] != "not converged"
    tolerance = 0.03 if variant in ("leaning 0.1 %", "mesh doubled") else 1e-4
    assert varied[1] == pytest.approx(usual[1], rel=tolerance)


@pytest.mark.parametrize("seed", [20, 74])
def test_a_frame_whose_storey_snaps_under_a_load_pattern_still_ends_with_an_answer(seed):
    """No descent on an energy finds these, since the driven pattern leaves none."""
    assert random_frames.push(random_frames.random_frame(seed))[0] in ("completed", "failed")


def test_nodes_in_metres_are_named_as_the_fault():
    with pytest.raises(fx.InputError, match=r"only 1\.5 mm long; coordinates are in mm"):
        run_quietly(standing({}, height=1.5))
    assert standing({}, height="3 m").nodes["b"][2] == 3000


def in_pieces(sections, levels):
    """A column fixed at both ends, whose ties are so light that it fails in shear."""
    common = OUTLINE | TABLES | LIGHT_TIES
    top = len(levels) - 1
    return fx.Model(
        plane="xz",
        sections={f"s{k}": common | each for k, each in enumerate(sections)},
        nodes={k: (0, 0, level) for k, level in enumerate(levels)},
        members=[{"nodes": (k, k + 1), "section": f"s{k}"} for k in range(top)],
        supports={0: "fixed", top: ["ry"]},
        stages=[
            fx.LoadStage(loads=[{"node": top, "fz": -LOAD}], step=0.2),
            fx.DisplacementStage(node=top, direction="ux", path=[30], step=0.3),
        ],
    )


@pytest.mark.parametrize(
    ("whole", "pieces", "levels", "tolerance"),
    [
        # One crack opens in the pieces and two in the whole, so the peaks lie a step apart.
        ({}, [{}, {}], [0, 900, 2000], 0.01),
        (
            {"wrap": WRAP | {"height": 500}},
            [{"wrap": WRAP | {"height": 500}}] * 2,
            [0, 900, 2000],
            0.005,
        ),
        (
            {"wrap": WRAP | {"height": 500}},
            [{"wrap": WRAP}, {}, {"wrap": WRAP}],
            [0, 500, 1500, 2000],
            0.03,
        ),
    ],
    ids=["two names", "two names, wrapped", "wrapped ends"],
)
def test_a_change_of_section_is_no_fixed_end(whole, pieces, levels, tolerance):
    one, split = run_quietly(in_pieces([whole], [0, 2000])), run_quietly(in_pieces(pieces, levels))
    assert {each["shear_span"] for each in split.derived["reinforced"]["members"].values()} == {
        1000
    }
    assert split.force.max() == pytest.approx(one.force.max(), rel=tolerance)
    assert any(event.cause.endswith("shear") for event in split.events)


def test_a_change_of_size_is_taken_as_a_fixed_end_with_a_warning():
    told = " ".join(run_quietly(in_pieces([{"depth": 500}, {}], [0, 900, 2000])).warnings)
    assert "At node '1' a member changes its size" in told
