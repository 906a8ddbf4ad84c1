"""A frame on a slope, whose short column has two ends of nearly the same strength in shear."""

import numpy as np
import pytest
from support import run_quietly

import femix_py as fx


def section(depth, width, tie, spacing):
    return {
        "shape": "rectangle",
        "depth": depth,
        "width": width,
        "cover": 30,
        "concrete": {"strength": 25},
        "bars": {"count": 8, "diameter": 20, "yield_stress": 420},
        "ties": {"diameter": tie, "spacing": spacing, "yield_stress": 300},
    }


def on_a_slope(rise, path, step):
    nodes, members = {}, []
    for index, line in enumerate("abc"):
        for floor, z in enumerate((index * rise / 2, 3200, 6200)):
            nodes[f"{line}{floor}"] = (5000 * index, 0, z)
        members += [
            {"nodes": (f"{line}{k}", f"{line}{k + 1}"), "section": "column"} for k in (0, 1)
        ]
    beams = [(f"{a}{floor}", f"{b}{floor}") for floor in (1, 2) for a, b in ("ab", "bc")]
    members += [{"name": a + b, "nodes": (a, b), "section": "beam"} for a, b in beams]
    pattern = [{"node": "a1", "fx": 1}, {"node": "a2", "fx": 2}]
    return run_quietly(
        fx.Model(
            plane="xz",
            p_delta=True,
            nodes=nodes,
            members=members,
            supports={f"{line}0": "fixed" for line in "abc"},
            sections={"column": section(400, 400, 8, 250), "beam": section(550, 300, 10, 120)},
            stages=[
                fx.LoadStage(member_loads=[{"member": a + b, "qz": -35} for a, b in beams]),
                fx.DisplacementStage(
                    node="a2", direction="ux", path=path, step=step, loads=pattern
                ),
            ],
        )
    )


def test_only_the_weaker_of_two_cracks_opens_at_the_default_step():
    coarse, fine = (on_a_slope(2200, [186], step) for step in (None, 0.3))
    ends = [coarse.point_at("c0-c1", end) for end in ("start", "end")]
    later = np.abs(coarse.displacement - 55).argmin()
    closed, opened = sorted(abs(coarse.section_strain(point)[later, 1]) for point in ends)
    assert closed < 0.1 * opened
    assert np.abs(coarse.base_shear()).max() == pytest.approx(
        np.abs(fine.base_shear()).max(), rel=0.03
    )


def test_the_end_that_happens_to_fall_first_does_not_decide_a_members_capacity():
    path = [20, -20, 40, -40, 60, -60]
    verdicts = [on_a_slope(1600, path, step).member_verdicts()[0] for step in (0.3, 1, 1.25, 1.5)]
    assert {(each.member, each.failure_mode) for each in verdicts} == {("c0-c1", "shear")}
    for each in verdicts:
        assert each.capacity_drift == pytest.approx(verdicts[0].capacity_drift, rel=0.05)
        # It had its full strength at the onset, in the same excursion.
        assert each.capacity_drift > each.failure_drift
