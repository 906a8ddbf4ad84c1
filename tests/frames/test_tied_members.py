"""Links and diaphragms leave their beams free to grow longer, and a link has P-delta."""

import math

import numpy as np
import pytest
from frames.building import BAR, EI, L, failure_factor, finished, frame, on_node

import femix_py as fx

pytestmark = pytest.mark.filterwarnings("ignore::femix_py.RangeWarning")

HEIGHT = 3000.0
BEAM = {
    "shape": "rectangle",
    "depth": 500,
    "width": 300,
    "cover": 30,
    "concrete": {"strength": 30},
    "ties": {"diameter": 10, "spacing": 100, "yield_stress": 450},
    "bars": {
        "yield_stress": 450,
        "top": {"count": 4, "diameter": 20},
        "bottom": {"count": 4, "diameter": 20},
    },
}
FLOOR = {"diaphragms": [{"nodes": ("b", "c")}]}


def along_x(*pairs):
    return {"links": [{"nodes": tuple(pair), "directions": ["ux"]} for pair in pairs]}


def portal(beams=("bc",), inner=None, columns=("ab", "dc"), feet="ad", **keys):
    """Elastic columns on pins, so that the beam's hinges give all its strength."""
    nodes = {"a": (0, 0, 0), "b": (0, 0, HEIGHT), "c": (L, 0, HEIGHT), "d": (L, 0, 0)}
    column = fx.RectangleSection(depth=500, width=500, material="column")
    members = [{"nodes": tuple(ends), "section": "column"} for ends in columns]
    members += [{"nodes": tuple(ends), "section": "beam"} for ends in beams]
    usual = {
        "materials": {"column": fx.Elastic(modulus=30_000)},
        "sections": {"column": column, "beam": BEAM},
        "nodes": nodes | (inner or {}),
        "members": members,
        "supports": dict.fromkeys(feet, "pinned"),
        "stages": [fx.DisplacementStage(node="b", direction="ux", path=[60])],
        "plane": "xz",
    }
    return fx.Model(**usual | keys)


def said(result, words):
    return any(words in each for each in result.warnings)


CUT = {"m": (2000, 0, HEIGHT), "n": (4500, 0, HEIGHT)}
MIDDLE = {"diaphragms": [{"nodes": ("m", "n")}]}
PINS_IN_SPACE = {"plane": None, "supports": dict.fromkeys("ad", ("ux", "uy", "uz", "rx", "rz"))}


@pytest.mark.parametrize(
    ("shape", "ties"),
    [
        ({}, FLOOR),
        ({}, along_x("bc")),
        ({"p_delta": True}, along_x("cb")),
        ({"geometry": "corotational"}, FLOOR),
        (PINS_IN_SPACE, FLOOR),
        ({"beams": ("bm", "nm", "nc"), "inner": CUT}, FLOOR),
        ({"beams": ("bm", "nm", "nc"), "inner": CUT}, {"diaphragms": [{"nodes": tuple("bmnc")}]}),
        ({"beams": ("bm", "nm", "nc"), "inner": CUT}, along_x("bc") | MIDDLE),
        ({"beams": ("bm", "nm", "nc"), "inner": CUT}, along_x("bm", "cm")),
    ],
)
def test_a_tied_beam_is_as_strong_as_a_free_one(shape, ties):
    free, tied = fx.run(portal(**shape)), fx.run(portal(**shape, **ties))
    assert tied.status == "completed"
    # The free beam passes half of the push on to the far column, which adds a little strength.
    assert 0.88 * free.force.max() < tied.force.max() < free.force.max()
    on_beam = tied["elements/member"][tied["points/element"]] >= 2
    assert np.abs(tied["points/force"][:, on_beam, 0]).max() < 0.01 * tied.force.max()
    assert tied.node_displacement("c")[-1, 0] == pytest.approx(60)
    assert any("yield" in str(event) for event in tied.events)
    assert not said(tied, "growing longer")


def test_a_tied_beam_is_as_strong_as_one_that_is_pushed_at_both_ends():
    loads = [{"node": node, "fx": 1} for node in "bc"]
    push = fx.DisplacementStage(node="b", direction="ux", path=[60], loads=loads)
    free, tied = fx.run(portal(stages=[push])), fx.run(portal(**FLOOR))
    assert tied.force.max() == pytest.approx(free.force.max(), rel=0.02)


@pytest.mark.parametrize("ties", [FLOOR, along_x("bc")])
def test_the_restraint_can_be_restored_and_is_warned_of(ties):
    free, held = (fx.run(portal(restrain_beams=each, **ties)) for each in (False, True))
    assert held.force.max() > 1.5 * free.force.max()
    assert said(held, "keeps beams such as 'b-c' from growing longer")


def test_supports_still_restrain_a_beam():
    def thrust(**keys):
        supports = dict.fromkeys("abcd", "pinned")
        stage = fx.LoadStage(member_loads=[{"member": "b-c", "qz": -40}])
        return fx.run(portal(supports=supports, stages=[stage], **keys))["points/force"][-1, -1, 0]

    assert thrust(**FLOOR) == pytest.approx(thrust())
    assert thrust() < -50e3


def test_a_tie_through_arms_keeps_its_restraint_and_is_warned_of():
    deck = {"e": (0, 0, HEIGHT + 400), "f": (L, 0, HEIGHT + 400)}
    links = [{"nodes": ("b", "e")}, {"nodes": ("c", "f")}]
    result = fx.run(portal(inner=deck, links=links, diaphragms=[{"nodes": ("e", "f")}]))
    assert said(result, "tie nodes on its own axis")


def test_a_column_at_an_untied_node_of_a_tied_beam_is_warned_of():
    inner = {"m": (L / 2, 0, HEIGHT), "e": (L / 2, 0, 0)}
    result = fx.run(portal(("bm", "mc"), inner, ("ab", "dc", "em"), "ade", **FLOOR))
    assert said(result, "force along it at node 'm' goes to one of them only")


ARM, THIN = L / 2, BAR.replace(depth=50)


def pier(*stages, links=("bc",), **keys):
    nodes = {"a": (0, 0, 0), "b": (0, 0, L), "c": (0, 0, L + ARM), "m": (0, 0, L + ARM / 3)}
    nodes = {name: place for name, place in nodes.items() if name in "a" + "".join(links)}
    keys = {"geometry": "p-delta", "links": [{"nodes": tuple(each)} for each in links]} | keys
    return frame(nodes, ["ab"], {"a": "fixed"}, *stages, **keys)


def sway_stiffness(P):
    """Of a beam-column with a rigid arm on its top, at the arm's end."""
    k = math.sqrt(P / EI)
    tangent = math.tan(k * L)
    return P / ((tangent / k + ARM) / (1 - k * ARM * tangent) - L - ARM)


@pytest.mark.parametrize("links", [["bc"], ["cb"], ["bm", "mc"], ["mc", "bc", "mb"]])
@pytest.mark.parametrize("keys", [{}, {"plane": None}, {"geometry": "corotational"}])
@pytest.mark.parametrize("driven", [None, "b", "c"])
def test_a_link_carries_the_p_delta_of_its_axial_force(links, keys, driven):
    P, push = 0.15 * EI / L**2, on_node("c", fx=100)
    if driven:
        push = fx.DisplacementStage(node=driven, direction="ux", path=[10], loads=push.loads)
    result = finished(pier(on_node("c", fz=-P), push, links=links, **keys))
    H, sway = -result.reaction("a")[-1, 0], result.node_displacement("c")[-1, 0]
    assert H / sway == pytest.approx(sway_stiffness(P), rel=1e-3)
    assert -result.reaction("a")[-1, 4] == pytest.approx(H * (L + ARM) + P * sway, rel=1e-3)
    assert result["steps/iterations"].max() <= 4


def test_a_link_takes_part_in_buckling():
    """With an arm of half the cantilever, x tan x = 2 for x = L √(P / EI)."""
    load = on_node("c", fz=-2 * (1.076874 / L) ** 2 * EI / 64)
    assert failure_factor(pier(load, section=THIN)) == pytest.approx(0.5, rel=0.005)
    linear = pier(load.replace(path=[0.6]), section=THIN, geometry="linear")
    assert said(fx.run(linear), "passed the frame's elastic buckling load")


def test_a_link_in_one_direction_leans_like_a_pin_ended_column():
    nodes = {"a": (0, 0, 0), "b": (0, 0, L), "c": (L, 0, L), "d": (L, 0, 0)}
    links = [{"nodes": ("d", "c"), "directions": ["uz"]}, *along_x("bc")["links"]]
    P, push = EI / L**2, fx.DisplacementStage(node="b", direction="ux", path=[10])
    supports = {"a": "fixed", "d": "fixed"}
    model = frame(nodes, ["ab"], supports, on_node("c", fz=-P), push, links=links, p_delta=True)
    assert finished(model).force[-1] == pytest.approx(10 * (3 * EI / L**3 - P / L), rel=1e-4)


def test_a_link_s_p_delta_lengthens_the_period():
    P = 0.3 * EI / L**2
    model = pier(on_node("c", fz=-P), masses={"c": {"ux": 10}})
    period = 2 * math.pi * math.sqrt(10 / sway_stiffness(P))
    assert fx.analyse_modes(model).periods[0] == pytest.approx(period, rel=1e-3)


def test_a_link_is_shaken_like_a_very_stiff_member():
    P, record = 0.3 * EI / L**2, 0.05 * np.sin(np.arange(200) / 30)
    shaking = fx.EarthquakeStage(
        records=[fx.GroundMotion(accelerations=record, unit="g", time_step=0.02)]
    )
    linked = pier(on_node("c", fz=-P), shaking, masses={"c": {"ux": 10}})
    stiff = linked.replace(
        links=(),
        members=[*linked.members, fx.Member(nodes=("b", "c"), section="stiff")],
        sections=linked.sections | {"stiff": BAR.replace(depth=2000)},
    )
    own, other = (fx.run(each).node_displacement("c")[:, 0] for each in (linked, stiff))
    assert np.abs(own - other).max() < 0.01 * np.abs(other).max()
