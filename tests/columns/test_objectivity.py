"""The answer must not depend on the step, the mesh, or how a protocol is written."""

import numpy as np
import pytest
from columns.specimens import HEIGHT, LOAD, OBLONG, ROUND, WRAP, completed, peak

import femix_py as fx
from femix_py.benchmarks import objectivity, robustness
from femix_py.benchmarks.speed.timed_models import frame
from femix_py.studies.specimen_table import force_at_points


@pytest.mark.parametrize("name", objectivity.COLUMNS)
def test_the_step_and_the_mesh_hardly_matter(name):
    test = objectivity.COLUMNS[name]
    usual, changes = objectivity.figures(test), objectivity.changes(test)
    for change in ("half the step", "twice the elements", "twice the fibres"):
        force, capacity = changes[change]() / usual
        assert force == pytest.approx(1, abs=0.02), change
        assert capacity == pytest.approx(1, abs=0.05), change


@pytest.mark.parametrize("share", [0.05, 0.1, 0.25, 0.4])
def test_the_plastic_peak_does_not_depend_on_the_hinge_length(share):
    hinge = fx.Hinge(length=share * 2000)
    model = fx.Model(
        materials={"steel": fx.Bilinear(modulus=200_000, yield_stress=250)},
        sections={"bar": fx.RectangleSection(depth=200, width=100, material="steel")},
        nodes={"base": (0, 0, 0), "top": (0, 0, 2000)},
        members=[fx.Member(nodes=("base", "top"), section="bar", start_hinge=hinge)],
        supports={"base": "fixed"},
        stages=[fx.DisplacementStage(node="top", direction="ux", path=[400])],
    )
    assert peak(fx.run(model)) == pytest.approx(250 * 100 * 200**2 / 4 / 2000, rel=1e-3)


@pytest.mark.parametrize("test", [ROUND, OBLONG.replace(wrap=WRAP.replace(height=600))])
def test_a_mirrored_protocol_mirrors_the_force(test):
    mirrored = completed(test, protocol=fx.Protocol(drifts=[-0.01, -0.03]))
    assert mirrored.force == pytest.approx(-completed(test).force, abs=1.0)


def test_zeros_repeats_and_tiny_legs_are_harmless():
    clean = [20, -20, 40, -40]
    untidy = [0, 0, 20, 20, 20 - 1e-9, 20, 0, -20, -20, 1e-12, 40, 40 - 1e-6, 40, -40]
    first, second = (
        force_at_points(completed(ROUND, protocol=fx.Protocol(displacements=path, step=1)))
        for path in (clean, untidy)
    )
    assert second[[2, 7, 10, 13]] == pytest.approx(first, rel=1e-4)
    assert not completed(ROUND, protocol=fx.Protocol(displacements=[0, 0])).force.round(3).any()


def test_every_stored_step_is_in_equilibrium():
    result = completed(OBLONG, wrap=WRAP.replace(height=600), output=fx.Output(fibre_steps="all"))
    lateral = result["steps/stage"] == 2
    sway, force = result.displacement[lateral], result.force[lateral]
    reaction = result.reaction("base")[lateral]
    assert reaction[:, 2] == pytest.approx(LOAD, rel=1e-6)
    assert -reaction[:, 0] == pytest.approx(force, abs=1.0)
    assert -reaction[:, 4] == pytest.approx(force * HEIGHT + LOAD * sway, abs=1e3)
    for point, (_, _, level) in enumerate(result["points/coordinates"]):
        ends = result["elements/nodes"][result["points/element"][point]]
        low, high = result["nodes/coordinates"][ends, 2]
        share = (level - low) / (high - low)
        chord = result["nodes/displacement"][lateral][:, ends, 0] @ [1 - share, share]
        fibres = result.fibres(point)
        forces = fibres.stress[lateral] * fibres.area
        assert forces.sum(axis=1) == pytest.approx(-LOAD, rel=1e-5)
        moment = force * (HEIGHT - level) + LOAD * (sway - chord)
        # Between hinges the axis bows from its chord, by about κ l² / 8.
        bow = np.abs(result.section_strain(point)[:, 5]).max() * (high - low) ** 2 / 8
        is_last = point >= len(result["points/element"]) - 2
        assert -forces @ fibres.y == pytest.approx(moment, abs=2e3 + is_last * 2 * LOAD * bow)


@pytest.mark.parametrize("seed", range(24))
def test_a_random_column_completes_or_provably_collapses(seed):
    allowed = robustness.COMPLETED, robustness.TOPPLED, robustness.PROVED
    assert robustness.run_column(seed).cause in allowed


def test_the_number_of_threads_changes_no_digit(monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(3), raising=False)
    model = frame(2, 1, drifts=(0.01,))
    one, three = (fx.run(model, threads=count) for count in (1, 3))
    assert one.events
    assert one.events == three.events
    for name in ("nodes/displacement", "points/force", "fibres/stress"):
        assert np.array_equal(one[name], three[name])
