"""Mistakes in how members are joined are named, whatever the order of the input."""

import pytest
from frames.building import BAR, L, frame, on_node

import femix_py as fx
from femix_py.analysis.connection_checks import check_connections

H = 3000.0
CORNERS = {"a": (0, 0, 0), "b": (0, 0, H), "c": (L, 0, H), "d": (L, 0, 0)}
FOOT, TRUSS = {"e": (L / 2, 0, 0)}, {"truss": True}


def portal(nodes=None, members=("bc",), feet="", **keys):
    supports = dict.fromkeys("ad" + feet, "fixed")
    nodes, members = CORNERS | (nodes or {}), ["ab", "dc", *members]
    return frame(nodes, members, supports, on_node("b", fx=100), **keys)


def with_tie(model):
    members = [*model.members, fx.Member(nodes=("b", "c"), section="tie", name="tie", truss=True)]
    return model.replace(sections=model.sections | {"tie": BAR.replace(depth=20)}, members=members)


def column_to(*place):
    return portal(FOOT | {"f": place}, ["bc", "ef"], "e")


@pytest.mark.parametrize(
    ("model", "code", "words"),
    [
        (portal(members=["bc", "ba"]), "repeated-member", "joins nodes 'a' and 'b'"),
        (portal(members=["bc", "bc"]), "repeated-member", "'b-c' is listed twice"),
        (with_tie(portal()), "overlapping-members", "overlaps member 'tie' for 6000 mm"),
        (portal({"m": (2e3, 0, H)}, ["bc", "bm", "mc"]), "overlapping-members", "for 2000 mm"),
        (column_to(L / 2, 0, H), "unjoined-end", "'f' lies on member 'b-c', 3000 mm from node 'b'"),
        (column_to(L / 2, 0, H - 30), "unjoined-end", "only 30 mm from member 'b-c'"),
        (column_to(L / 2, 0, H - 500), "separate-part", "Nothing loads member 'e-f'"),
        (column_to(L / 2, 0, 2 * H), "crossing-members", "'e-f' crosses member 'b-c'"),
        (portal({"g": (L, 0, H)}, ["bg"]), "coincident-nodes", "'c' and 'g' are at the same place"),
        (portal({"g": (L - 5, 0, H)}, ["bg"]), "coincident-nodes", "only 5 mm apart"),
    ],
)
def test_a_mistake_is_named_and_the_model_still_runs(model, code, words):
    found = check_connections(model)
    assert {each.code for each in found} == {code}
    assert any(words in each.text for each in found)
    turned = model.replace(nodes=dict(reversed(model.nodes.items())), members=model.members[::-1])
    assert check_connections(turned) == found
    with pytest.warns(fx.RangeWarning):
        assert fx.run(model).status == "completed"


@pytest.mark.parametrize(
    "model",
    [
        portal(members=["bc", ("ac", TRUSS), ("bd", TRUSS)]),
        portal({"g": (L, 0, H)}, ["bg"], links=[{"nodes": ("c", "g")}]),
        portal({"m": (L / 2, 0, H)}, diaphragms=[{"nodes": tuple("bcm")}]),
        portal({"m": (L / 2, 0, H)}, links=[{"nodes": ("b", "m")}]),
        portal({"m": (L + 20, 0, H)}, ["bc", "cm"]),
        portal({"m": (20, 0, H), "n": (40, 0, H)}, ["bm", "mn", "nc"]),
        portal({"e": (0, 0, 0)}, ["bc", ("ec", TRUSS)], "e"),
    ],
)
def test_sound_joints_draw_no_warning(model):
    assert check_connections(model) == []


def test_a_part_that_hangs_loose_is_refused_with_its_cause():
    model = portal({"g": (0, 0, H), "h": (L, 0, H)}, ["gh"])
    with pytest.raises(fx.InputError, match=r"hangs loose.*member 'g-h'.*'b' and 'g' are at the"):
        fx.run(model)


def test_a_mechanism_names_the_joint_that_is_missing():
    model = column_to(L / 2, 0, H)
    with pytest.raises(fx.InputError, match=r"mechanism.*'f' lies on member 'b-c'"):
        fx.run(model.replace(supports=model.supports | {"e": "pinned"}))
