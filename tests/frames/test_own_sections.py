"""Sections of the user's own materials say what they cannot do, and their wraps bend alike."""

import math

import pytest
from frames.building import PLASTIC, L, beam, frame, on_member, on_node

import femix_py as fx
from femix_py.assessment.warning_groups import coded_warnings

pytestmark = pytest.mark.filterwarnings("ignore::femix_py.RangeWarning")

STEEL = fx.ChangMander(yield_stress=450)
WRAPPED = fx.LamTeng(
    strength=25,
    diameter=300,
    layers=3,
    ply_thickness=0.167,
    frp_modulus=230_000,
    frp_ultimate_strain=0.015,
)
BARS = [
    {"material": "steel", "diameter": 40, "y": y, "z": z} for y in (-230, 230) for z in (-90, 90)
]
# ACI 318 with d = 0.8 h
CARRIED = 0.17 * math.sqrt(25) * 300 * 0.8 * 550


def coded(result, code):
    return [each for each in coded_warnings(result) if each.code == code]


def concrete_beam(*stages, **keys):
    return fx.Model(
        materials={"concrete": fx.Mander(strength=25), "steel": STEEL},
        sections={"own": fx.RectangleSection(depth=550, width=300, material="concrete", bars=BARS)},
        nodes={"a": (0, 0, 0), "b": (3000, 0, 0)},
        members=[fx.Member(nodes=("a", "b"), section="own")],
        supports={"a": "pinned", "b": ["uz"]},
        stages=stages,
        plane="xz",
        **keys,
    )


@pytest.mark.parametrize(("share", "count"), [(0.95, 0), (1.05, 1)])
def test_shear_past_the_concrete_s_is_warned_of_whatever_is_stored(share, count):
    stage = on_member(at=1500, fz=-2 * share * CARRIED).replace(path=[1, 0])
    found = coded(fx.run(concrete_beam(stage, output={"every": 1000})), "unchecked-shear")
    assert [each.member for each in found] == ["a-b"] * count
    for each in found:
        expected = {"shear": share * CARRIED, "concrete_strength": CARRIED}
        assert each.values == pytest.approx(expected, rel=1e-3)


def test_the_shear_of_a_line_load_counts_near_the_support():
    [found] = coded(fx.run(concrete_beam(on_member(qz=-1.2 * CARRIED / 1500))), "unchecked-shear")
    assert found.values["shear"] == pytest.approx(1.2 * CARRIED, rel=0.08)


@pytest.mark.parametrize(("N", "share", "count"), [(-600e3, 1.5, 0), (400e3, 0.7, 1)])
def test_compression_adds_to_the_concrete_s_shear_and_tension_takes_from_it(N, share, count):
    model = concrete_beam(on_node("b", fx=N), on_member(at=1500, fz=-2 * share * CARRIED))
    assert len(coded(fx.run(model), "unchecked-shear")) == count


def stretched(law, strain):
    stage = fx.DisplacementStage(node="b", direction="ux", path=[strain * L, 0])
    return fx.run(beam("fixed", ["uz", "ry"], stage, law=law, member={"truss": True}))


@pytest.mark.parametrize(
    ("law", "within", "past"),
    [
        (STEEL, -0.09, -0.15),
        (STEEL, 0.11, 0.13),
        (PLASTIC.replace(hardening_ratio=0.01), 0.09, 0.15),
        (WRAPPED.replace(rupture=False), -0.02, -0.08),
    ],
)
def test_a_fibre_far_past_its_law_s_range_is_warned_of(law, within, past):
    assert not coded(stretched(law, within), "past-law-range")
    [found] = coded(stretched(law, past), "past-law-range")
    assert found.values["strain"] == pytest.approx(past, rel=1e-3)


@pytest.mark.parametrize("law", [WRAPPED, fx.Mander(strength=25, spalling_strain=0.006)])
def test_concrete_whose_failure_is_simulated_is_not_warned_of(law):
    assert not coded(stretched(law, -0.06), "past-law-range")


def post(law, *stages, members=("ab",), nodes=None):
    section = fx.CircleSection(diameter=300, material="body")
    supports = dict.fromkeys(["a", *(nodes or ())], "fixed")
    nodes = {"a": (0, 0, 0), "b": (0, 0, 1500)} | (nodes or {})
    return frame(nodes, members, supports, on_node("b", fz=-5e5), *stages, law=law, section=section)


def rupture_ratio(model, name="body"):
    return (
        fx.run(model).derived["materials"][name]["rupture_event_strain"] / WRAPPED.ultimate_strain
    )


def test_an_own_wrap_ruptures_later_in_bending_unless_its_key_says_otherwise():
    push = on_node("b", fx=1000)
    assert rupture_ratio(post(WRAPPED)) == pytest.approx(1)
    assert rupture_ratio(post(WRAPPED, push)) == pytest.approx(2)
    assert rupture_ratio(post(WRAPPED.replace(gradient_factor=1), push)) == pytest.approx(1)
    stored = fx.Model.model_validate_json(post(WRAPPED, push).model_dump_json(exclude_none=True))
    assert rupture_ratio(stored) == pytest.approx(2)


def test_a_bar_of_the_same_wrapped_concrete_stays_in_plain_compression():
    members, foot = ["ab", ("cb", {"truss": True})], {"c": (1000, 0, 0)}
    model = post(WRAPPED, members=members, nodes=foot)
    assert [rupture_ratio(model, name) for name in ("body", "body, axial")] == pytest.approx([2, 1])
