"""What is said about a frame and its members, and what must not change it."""

import re

import h5py
import numpy as np
import pytest
from assessment.structures import (
    BRITTLE,
    DUCTILE,
    PUSH,
    WRAPPED,
    H,
    beam,
    column,
    portal,
    push,
    row,
    shaking,
)
from support import run_quietly

import femix_py as fx
from femix_py.studies.ida_search import run_record
from femix_py.studies.responses import engineering_results

MIXED = portal(push("b", 100, step=0.75), right=BRITTLE, height=1400)
SAGGING = fx.DisplacementStage(node="m", direction="uz", path=[-40])


def judged(result):
    return [(each.member, each.failure_mode) for each in result.member_verdicts()]


def test_a_member_between_rigid_beams_is_the_column_in_double_curvature():
    result = run_quietly(portal(push("b", 240)))
    alone = run_quietly(column(DUCTILE, PUSH, 2 * H, column={"ends": "double-curvature"}))
    assert sorted(judged(result)) == [("left", "flexure"), ("right", "flexure")]
    for each in result.member_verdicts():
        assert each.capacity_drift == pytest.approx(alone.capacity().drift, rel=0.06)
        assert each.chord_rotation == pytest.approx(result.roof_drift().max(), rel=0.01)
        assert each.axial_failure_drift == pytest.approx(
            alone.verdict().axial_failure_drift, rel=0.01
        )
        assert each.capacity.cause == alone.capacity().cause
    shear, peak = result.base_shear(), result.base_shear().argmax()
    falling = slice(peak + np.argmax(shear[peak:] < 0.7 * shear[peak]), peak, -1)
    crossing = np.interp(0.8 * shear[peak], shear[falling], result.roof_drift()[falling])
    assert result.capacity().drift == pytest.approx(crossing)
    assert (result.capacity().limit, result.capacity().is_validated) == ("strength loss", False)


def test_a_frames_summary_opens_with_its_first_failure_and_its_own_capacity():
    result = run_quietly(MIXED)
    first, capacity = result.member_verdicts()[0], result.capacity()
    event = next(each for each in result.events if each.cause.endswith("shear"))
    assert (first.member, first.failure_mode, first.failure_step) == (
        "right",
        event.cause,
        event.step,
    )
    assert capacity.shear_drift == pytest.approx(result.roof_drift()[event.step], abs=0.75 / 1400)
    assert (capacity.limit, capacity.first_failure) == ("shear", "shear")
    assert capacity.first_failure_drift == capacity.shear_drift < capacity.drift
    opening, caveats = result.summary().splitlines()[:2]
    assert opening.startswith(
        f"First to fail: member 'right' in {event.cause} at a chord rotation of "
        f"{100 * first.failure_drift:.2f} % (roof drift {100 * capacity.shear_drift:.2f} %, "
        f"step {event.step})"
    )
    assert f"Drift capacity of the frame, at its roof: {100 * capacity.drift:.2f} %" in opening
    assert caveats.startswith("Not validated: Capacities were checked on columns")
    assert (result.verdict().member, engineering_results(result)["failed_member"]) == ("right",) * 2


def test_a_members_shear_is_set_against_its_strength():
    result = run_quietly(portal(push("b", 3), right=BRITTLE, height=1400).replace(p_delta=False))
    alone = run_quietly(column(BRITTLE, PUSH, 1400, column={"ends": "double-curvature"}))
    right = next(each for each in result.member_verdicts() if each.member == "right")
    assert right.shear_force == pytest.approx(-result.reaction("d")[-1, 0])
    strength = alone.derived["column"]["shear_strength"]["column"][0]
    assert right.shear_strength == pytest.approx(strength, rel=0.01)
    assert (right.failure_mode, right.failure_step, right.capacity_drift) == (None, None, None)
    assert result.summary().startswith("No reinforced member has failed. Drift capacity of the")
    assert row(result, "failure mode") == "none; no reinforced member failed"


def test_exhaustion_in_flexure_is_the_first_failure_of_a_frame():
    result = run_quietly(portal(push("b", 150), loads=(200e3, 1.1e6)))
    first, capacity = result.member_verdicts()[0], result.capacity()
    assert (first.member, first.failure_mode, capacity.first_failure) == (
        "right",
        "flexure",
        "strength loss",
    )
    assert capacity.first_failure_drift == pytest.approx(first.capacity_drift, rel=0.02)
    assert capacity.first_failure_drift < 0.95 * capacity.drift


def test_a_rupture_in_a_frame_is_a_failure_with_the_caveats_of_a_wrap(tmp_path):
    result = run_quietly(portal(push("b", 240), left=WRAPPED, right=WRAPPED, loads=(9e5, 9e5)))
    opening, caveats = result.summary().splitlines()[:2]
    assert re.match(r"First to fail: member '\w+' by its wrap's rupture at", opening)
    assert "No wrapped column under lateral load has been compared" in caveats
    page = result.to_html(tmp_path / "page.html").read_text("utf-8")
    assert '<div class="failed">' in page
    assert "<td>wrap rupture</td>" in page


def test_a_moment_that_falls_without_damage_is_no_failure():
    """Lifting the frame takes strength from its columns, which a larger drift then shows."""
    lift = fx.LoadStage(loads=[{"node": node, "fz": 900e3} for node in "bc"])
    result = run_quietly(portal(push("b", 18, 0), lift, push("b", 19)).replace(p_delta=False))
    assert result.force[-1] < 0.7 * result.force.max()
    assert {each.cause for each in result.events} <= {"yield"}
    assert judged(result) == [("left", None), ("right", None)]
    assert result.capacity().limit == "not reached"


def test_a_simply_supported_beam_is_judged_by_its_deflection():
    result = run_quietly(beam(BRITTLE, SAGGING))
    load, sag, peak = -result.force, -result.displacement, result.force.argmin()
    after = peak + np.argmax(load[peak:] < 0.8 * load[peak])
    crossing = np.interp(0.8 * load[peak], load[[after, after - 1]], sag[[after, after - 1]])
    assert {each.member for each in result.member_verdicts()} == {"a-m", "m-b"}
    for each in result.member_verdicts():
        assert each.failure_mode.endswith("shear")
        assert each.capacity_drift == pytest.approx(crossing / 1500, rel=0.01)
        assert each.axial_failure_drift is None
    assert "Capacity in chord rotation" in result.summary().splitlines()[0]


def test_a_bar_that_is_crushed_has_failed():
    crush = fx.DisplacementStage(node="b", direction="ux", path=[-30])
    result = run_quietly(beam(DUCTILE, crush, 1000, ("fixed", ("uz", "ry"))))
    assert {mode for _, mode in judged(result)} == {"axial"}
    assert (result.capacity(), "under axial force" in result.summary()) == (None, True)


def test_the_spans_of_a_beam_follow_statics():
    load = fx.LoadStage(member_loads=[{"member": name, "qz": -2} for name in ("a-m", "m-b")])
    result = run_quietly(beam(DUCTILE, load, supports=("fixed", "fixed")))
    start, end, middle = np.abs(result["spans/moment"][-1, 0, :, 0])
    assert middle == pytest.approx(2 * 3000**2 / 8, rel=0.1)
    assert start == pytest.approx(end) == pytest.approx(abs(result.reaction("a")[-1, 4]), rel=0.1)
    sag = -result.node_displacement("m")[-1, 2]
    assert result.member_verdicts()[0].chord_rotation == pytest.approx(sag / 1500, rel=0.02)


def told(result):
    return result.summary(), result.member_verdicts(), result.capacity(), result.earthquakes()


@pytest.mark.parametrize(
    "model", [MIXED, portal(shaking(0.3), push("b", -100))], ids=["pushed", "shaken"]
)
def test_every_changes_nothing_that_is_reported(model, tmp_path):
    whole = run_quietly(model)
    thin = fx.load(
        run_quietly(
            model.replace(output={"every": 25, "fibre_steps": "none"}), tmp_path / "thin.h5"
        ).path
    )
    assert len(thin.force) < len(whole.force) / 3
    assert told(thin) == told(whole)
    assert engineering_results(thin) == engineering_results(whole)
    assert (thin.force == whole.force[thin["steps/solver_step"]]).all()
    assert np.abs(thin.force).max() == np.abs(whole.force).max()


def test_the_order_of_nodes_and_members_changes_nothing():
    model = portal(shaking(0.35), right=BRITTLE, loads=(400e3, 650e3))
    members = [each.replace(nodes=each.nodes[::-1]) for each in model.members[::-1]]
    one = run_quietly(model)
    other = run_quietly(model.replace(nodes=dict(reversed(model.nodes.items())), members=members))
    assert judged(one) == judged(other)
    assert judged(one)[0][1], "a run that ends in an earthquake has a failure mode"
    assert one.warnings == other.warnings
    assert one.earthquakes()[0].node == other.earthquakes()[0].node
    peaks = [
        (q.peak_displacement, q.peak_drift) for each in (one, other) for q in each.earthquakes()
    ]
    assert peaks[0] == pytest.approx(peaks[1], rel=1e-3)
    assert f"of node '{one.earthquakes()[0].node}'" in row(one, "peak")


def test_a_later_stage_changes_nothing_of_an_earlier_one():
    alone = run_quietly(portal(shaking(0.3)))
    followed = run_quietly(portal(shaking(0.3), push("c", 12)))
    assert followed.earthquakes() == alone.earthquakes()
    shears = np.abs(alone.reaction("a")[:, 0] + alone.reaction("d")[:, 0])
    assert alone.earthquakes()[0].peak_base_shear == pytest.approx(shears.max())
    assert followed.force[: len(shears)] == pytest.approx(alone.force, abs=1e-3)
    pushed = np.abs(followed.force[len(shears) :]).max()
    assert pushed < 0.9 * shears.max()
    assert engineering_results(followed)["peak_force_kN"] == pytest.approx(pushed / 1e3)
    assert row(followed, "stage 3: peak").startswith(f"{pushed / 1e3:.4g} kN")
    assert row(followed, "stage 3: end") == f"{followed.force[-1] / 1e3:.4g} kN at 12 mm"


def test_a_later_and_stronger_stage_does_not_undo_a_loss():
    alone = run_quietly(portal(push("b", 150)))
    relief = fx.LoadStage(loads=[{"node": node, "fz": 540e3} for node in "bc"])
    followed = run_quietly(portal(push("b", 150), relief, push("b", 200)))
    assert followed.capacity().drift == alone.capacity().drift < 0.05


def test_the_moment_is_the_largest_of_the_stage_and_so_is_the_diagram():
    result = run_quietly(
        MIXED.replace(
            members=MIXED.members[1:2],
            nodes={k: MIXED.nodes[k] for k in "cd"},
            supports={"d": "fixed"},
            stages=[push("c", 140)],
            p_delta=False,
        )
    )
    moments = np.abs(result.reaction("d")[:, 4])
    assert moments[-1] < 0.7 * moments.max()
    told = f"{moments.max() / 1e6:.4g} kN m"
    assert (
        row(result, "moment")
        == f"up to {told} in step {moments.argmax()}, 0 mm along member 'right'"
    )
    assert told in result.plot(kind="moments").get_legend_handles_labels()[1][0]


def test_a_load_in_a_span_is_held_through_later_stages():
    load = fx.LoadStage(member_loads=[{"member": "a-b", "fz": -1000, "at": 1000}])
    model = fx.Model(
        plane="xz",
        materials={"steel": fx.Elastic(modulus=200_000)},
        sections={"plate": fx.RectangleSection(depth=100, width=50, material="steel")},
        nodes={"a": (0, 0, 0), "b": (3000, 0, 0)},
        members=[{"nodes": ("a", "b"), "section": "plate"}],
        supports={"a": ("ux", "uz"), "b": ("uz",)},
        stages=[load, push("b", 0.1, step=0.01)],
    )
    short = fx.LoadStage(member_loads=[{"member": "a-b", "fz": -1000, "at": 2995}])
    for every in (1, 3):
        result = run_quietly(model.replace(output={"every": every}))
        assert re.match(r"up to 0.6667 kN m in step 30, 1000 mm", row(result, "moment"))
        result = run_quietly(
            model.replace(stages=[short, model.stages[1]], output={"every": every})
        )
        assert re.match(r"up to 0.004992 kN m in step 30, 2995 mm", row(result, "moment"))


def test_a_brace_makes_no_floor_and_a_diaphragm_does():
    base = portal(push("b", 3))
    members = [
        *({"nodes": (*ends,), "section": "left"} for ends in ("as", "sb", "dt", "tc")),
        base.members[2],
    ]
    model = base.replace(
        nodes=base.nodes | {"s": (0, 0, 2200), "t": (2e4, 0, 2200)}, members=members
    )
    braces = [{"nodes": (*ends,), "section": "left", "truss": True} for ends in ("sd", "ta")]
    assert run_quietly(model.replace(members=[*members, *braces])).storey_drifts().shape[1] == 1
    assert (
        run_quietly(model.replace(diaphragms=[{"nodes": ("s", "t")}])).storey_drifts().shape[1] == 2
    )


def test_the_force_of_an_eccentric_column_is_its_load():
    loads = [{"node": "b", "fx": -1000, "my": 20_000}, {"node": "a", "my": -20_000}]
    stage = fx.DisplacementStage(node="m", direction="uz", path=[60], loads=loads)
    model = beam(DUCTILE, stage).replace(p_delta=True)
    result = run_quietly(model)
    assert result.force == pytest.approx(result.reaction("a")[:, 0], abs=5)
    assert result.force.max() > 5e5
    assert {mode for _, mode in judged(result)} == {"flexure"}


def test_warnings_are_grouped_by_code_and_keep_every_members_values():
    weak, strong = (DUCTILE | {"concrete": {"strength": fc}} for fc in (15, 17))
    model = portal(push("b", 1), left=weak, right=strong)
    result = run_quietly(model)
    found = [(w.member, w.values) for w in result.coded_warnings() if w.code == "outside-tests"]
    assert found == [("left", {"concrete strength": 15}), ("right", {"concrete strength": 17})]
    assert result.warnings == [
        "Some members are outside the tests behind the defaults: concrete strength 15 to 17 MPa "
        "(tested 19 to 120). This concerns members 'left', 'right'."
    ]


def test_a_frames_member_that_loses_its_axial_load_ends_an_ida():
    model = portal(shaking(1.0), right=BRITTLE, height=1400, loads=(540e3, 540e3))
    model = model.replace(p_delta=False)  # so that the run itself sees nothing fall
    outcome = run_record(model.model_dump_json(exclude_none=True), 1.0, None)
    assert outcome.message.startswith("Axial failure after shear in member 'right'")


def test_a_file_is_no_longer_than_its_data_when_the_run_ends_early(tmp_path):
    cycles = {"drifts": [0.03, 0.06], "cycles": 30}
    result = run_quietly(column(BRITTLE, cycles, 600), tmp_path / "out.h5")
    sizes = []
    with h5py.File(result.path) as file:
        file.visititems(lambda _, item: sizes.append(getattr(item, "nbytes", 0)))
    assert result.status == "failed"
    assert result.path.stat().st_size < sum(sizes) + 200_000
    assert told(fx.load(result.path)) == told(result)
    assert [path.name for path in tmp_path.iterdir()] == ["out.h5"]


@pytest.mark.parametrize("every", [1, 7])
def test_shear_under_a_growing_load_is_a_named_failure(every):
    load = fx.LoadStage(loads=[{"node": "m", "fz": -600e3}])
    result = run_quietly(beam(BRITTLE, load, 2000).replace(output={"every": every}))
    verdict = result.member_verdicts()[0]
    assert (result.status, verdict.failure_mode, verdict.capacity.limit) == (
        "failed",
        "shear",
        "shear",
    )
    assert verdict.shear_strength == pytest.approx(-result.force[-1] / 2, rel=0.02)
    assert "can no longer carry its load, in shear" in result.summary()
    assert not verdict.capacity.is_validated


def test_a_column_that_is_overloaded_after_a_push_fails_by_that_load():
    more = fx.LoadStage(loads=[{"node": "b", "fz": -4e6}])
    first = run_quietly(portal(push("b", 30, 0), more)).member_verdicts()[0]
    assert (first.member, first.failure_mode) == ("left", "axial")
    assert first.capacity_drift == pytest.approx(0.01, rel=0.03)


def wall(*stages):
    """A pier that is brittle along x, and slender along y."""
    ties = {"diameter": 6, "spacing": 200, "yield_stress": 300}
    bars = {"count": 12, "diameter": 25, "yield_stress": 450}
    keys = {
        "shape": "rectangle",
        "depth": 900,
        "width": 250,
        "cover": 25,
        "ties": ties,
        "bars": bars,
    }
    return fx.Model(
        sections={"wall": DUCTILE | keys | {"modelling": {"fibre_layers": 10}}},
        nodes={"a": (0, 0, 0), "b": (0, 0, 2000)},
        members=[{"nodes": ("a", "b"), "section": "wall"}],
        supports={"a": "fixed"},
        stages=[fx.LoadStage(loads=[{"node": "b", "fz": -300e3}], step=0.5), *stages],
    )


def test_a_stage_in_the_other_direction_neither_erases_nor_inflates_a_capacity():
    along = push("b", 36, 0, step=1)
    far, before = (push("b", *path, step=4).replace(direction="uy") for path in ([200], [50, 0]))
    alone = run_quietly(wall(along)).capacity()
    assert alone.shear_drift < alone.drift < 0.018
    followed, preceded = run_quietly(wall(along, far)), run_quietly(wall(before, along))
    assert (followed.capacity().drift, followed.capacity().shear_drift) == (
        alone.drift,
        alone.shear_drift,
    )
    assert np.max([preceded.capacity().drift, preceded.capacity().shear_drift]) < 0.018
    assert re.search(r"yield +wall bars at step \d+ of stage 2,", preceded.summary())


def test_the_shear_that_is_told_is_the_closest_to_its_strength_and_not_the_largest():
    result = run_quietly(column(DUCTILE, {"drifts": [0.06], "cycles": 0}, load=100e3))
    force, strength = result["spans/shear"][:, 0].T
    verdict = result.member_verdicts()[0]
    assert strength[-1] < 0.9 * strength[0]
    assert verdict.shear_force / verdict.shear_strength == np.max(force / strength)


def test_a_column_that_has_to_be_held_back_shows_no_strength_by_that():
    result = run_quietly(column(DUCTILE, {"drifts": [0.1], "cycles": 0}, 6000, 400e3))
    assert -result.force.min() > result.force.max()
    assert engineering_results(result)["peak_force_kN"] == pytest.approx(result.force.max() / 1e3)


def test_without_p_delta_a_member_is_judged_by_its_moment_alone():
    result = run_quietly(portal(push("b", 240)).replace(p_delta=False))
    keys = {"ends": "double-curvature", "p_delta": False}
    alone = run_quietly(column(DUCTILE, PUSH, 2 * H, column=keys)).capacity().drift
    with_p_delta = run_quietly(portal(push("b", 240))).member_verdicts()[0].capacity_drift
    assert result.member_verdicts()[0].capacity_drift == pytest.approx(alone, rel=0.15)
    assert result.member_verdicts()[0].capacity_drift > 1.15 * with_p_delta


def test_the_rows_of_an_earthquake_give_its_own_numbers():
    result = run_quietly(portal(shaking(0.3), push("b", 60)))
    (quake,), last = result.earthquakes(), np.flatnonzero(result["steps/stage"] == 2)[-1]
    put_in, damped = (result[f"energy/{name}"][last] / 1e6 for name in ("input", "damped"))
    assert row(result, "energy").startswith(f"{put_in:.4g} kJ put in, {damped:.4g} kJ damped")
    assert row(result, "stage 2: base shear") == f"{quake.peak_base_shear / 1e3:.4g} kN"
    assert row(result, "stage 2: acceleration").startswith(
        f"{quake.peak_acceleration / 9806.65:.3g} g"
    )
    assert row(result, "stage 2: peak").startswith(
        f"{quake.peak_displacement:.4g} mm, drift {100 * quake.peak_drift:.2f} %, "
        f"at {quake.peak_time:.2f} s"
    )


@pytest.mark.parametrize(("step", "floors"), [(290, 1), (330, 2)])
def test_joints_are_on_one_floor_if_they_are_within_a_tenth_of_a_column(step, floors):
    base = portal(push("b", 1))
    levels = {"a": 5000, "b": 8000, "c": 8000 + step, "d": 5000}
    nodes = {name: (*base.nodes[name][:2], level) for name, level in levels.items()}
    assert run_quietly(base.replace(nodes=nodes)).storey_drifts().shape[1] == floors


def test_of_the_members_that_draw_one_column_the_damaged_one_is_listed_first():
    base = portal(push("b", 150), loads=(200e3, 1.1e6))
    halves = [
        {"name": name, "nodes": ends, "section": "right"}
        for name, ends in (("z", ("d", "m")), ("y", ("m", "c")))
    ]
    model = base.replace(
        nodes=base.nodes | {"m": (2e4, 0, 1000)},
        members=[base.members[0], *halves, base.members[2].replace(end_release="pinned")],
    )
    assert [
        each.member for each in run_quietly(model).member_verdicts() if each.member != "left"
    ] == ["z", "y"]
