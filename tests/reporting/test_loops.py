"""Reversals, measures, scores and matching, against the closed forms of a plastic spring."""

import math
from itertools import pairwise

import numpy as np
import pytest

from femix_py.assessment.loops.matching import match_excursions
from femix_py.assessment.loops.measures import measure_loops
from femix_py.assessment.loops.scores import score
from femix_py.assessment.loops.turning_points import excursion_ends, turning_points
from femix_py.core.errors import InputError

STIFFNESS, STRENGTH, YIELD = 10.0, 20.0, 2.0


def path(*peaks, step=0.05):
    legs = (np.linspace(a, b, round(abs(b - a) / step) + 1)[1:] for a, b in pairwise((0, *peaks)))
    return np.concatenate([[0.0], *legs])


def spring(displacement):
    force = [0.0]
    for move in np.diff(displacement):
        force.append(min(max(force[-1] + STIFFNESS * move, -STRENGTH), STRENGTH))
    return np.array(force)


def measured(*peaks):
    return measure_loops(path(*peaks), spring(path(*peaks)), height=100)


def test_steady_cycle_of_a_plastic_spring():
    measures = measured(10, -10, 10, -10, 0)
    first, second = measures.cycles
    assert (first.first_step, first.last_step, second.last_step) == (0, 800, 1600)
    assert second.first_step == first.last_step
    assert second.amplitude == pytest.approx(10)
    assert second.energy == pytest.approx(4 * STRENGTH * (10 - YIELD))
    assert second.stiffness == pytest.approx(STRENGTH / 10)
    assert second.damping == pytest.approx(2 / math.pi * (1 - YIELD / 10))
    assert second.residual_displacements == pytest.approx((8, -8))
    assert first.energy + second.energy == pytest.approx(measures.energy)
    assert measures.residual.drift == pytest.approx(-0.08)


def test_a_cycle_ends_at_zero_between_two_samples():
    moves = np.array([0, 2, 10, 6, -10, -6, 10, 6, -10, -6, 7], float)
    assert measure_loops(moves, spring(moves)).cycles[1].energy == pytest.approx(4 * STRENGTH * 8)


@pytest.mark.parametrize("sign", [1, -1])
def test_both_sides_yield_alike_though_one_is_loaded_after_the_other_yielded(sign):
    for side in measured(10 * sign, -10 * sign, 0).sides():
        assert abs(side.yield_point.displacement) == pytest.approx(YIELD)
        assert (side.ductility, side.ultimate) == (pytest.approx(5), None)


def test_softening_backbone():
    moves = path(30)
    side = measure_loops(moves, np.interp(moves, [0, 2, 10, 30], [0, 20, 20, 10])).positive
    assert (side.ultimate.displacement, side.ductility) == pytest.approx((18, 9))


def test_backbone_runs_from_tip_to_tip_when_strength_is_lost_between_cycles():
    first, second = path(10, -10, 0), path(20, -20, 0)
    force = np.append(np.clip(10 * first, -20, 20), np.clip(10 * second, -12, 12))
    side = measure_loops(np.append(first, second), force).positive
    assert side.ultimate.displacement == pytest.approx(15)


@pytest.mark.parametrize(
    ("peaks", "count"),
    [
        ((10,), 0),
        ((10, -10), 1),
        ((10, -10, 20, 0), 1),  # half a cycle more
        ((10, -10, 8, 6, 20, -20, 0), 2),  # a partial unloading
        ((10, -10, 0, -3, 20, -20, 0, -6), 2),  # let go at zero after each cycle
        ((-0.5, 10, -10, 20, -20, 0), 2),  # a false start
        ((4, 2, 8, 6, 12, 10), 3),  # on one side
    ],
)
def test_cycle_count(peaks, count):
    assert len(measured(*peaks).cycles) == count


@pytest.mark.parametrize("noise", [0, 0.01])
@pytest.mark.parametrize(
    ("peaks", "amplitudes"),
    [
        ((0.8, -1, 1, -1, 10, -10, 30, -30, 90, -90, 0), [0.9, 1, 10, 30, 90]),
        ((-2, 2, -2, 10, -10, 10, -10, 30, -30, 0), [2, 10, 10, 30]),  # half a cycle too many
        ((20, -10, 20, -10, 40, -20, 0), [15, 15, 30]),
        ((0.6, 0, 1, 0, 20, 0, 90, 0), [0.3, 0.5, 10, 45]),
    ],
)
def test_cycles_are_those_that_were_applied(peaks, amplitudes, noise):
    moves = path(*peaks, step=0.01)
    moves += np.random.default_rng(0).normal(0, noise, len(moves))
    found = [cycle.amplitude for cycle in measure_loops(moves, spring(moves)).cycles]
    assert found == pytest.approx(amplitudes, abs=3 * noise + 1e-9)


def test_half_a_cycle_on_its_own_adds_no_energy_to_the_next():
    cycles = measured(10, -10, 10, -30, 30, -30, 30, 0).cycles
    assert [cycle.energy for cycle in cycles[1:]] == pytest.approx([4 * STRENGTH * 28] * 2)


@pytest.mark.parametrize("noise", [0, 0.05, 0.5])
def test_finer_steps_along_a_record_find_the_same_cycles(noise):
    record = path(*[0.6, -0.6] * 40, *[3, -3] * 3, 60, -60, 0, step=0.6)
    record[1:] += np.random.default_rng(1).normal(0, noise, len(record) - 1)
    run = np.interp(np.arange(7 * len(record) - 6) / 7, np.arange(len(record)), record)
    ours, theirs = ([c.amplitude for c in measure_loops(u, u).cycles] for u in (run, record))
    assert ours == pytest.approx(theirs)
    assert noise > 0.1 or len(ours) == 44


def test_one_sided_cycles_hold_only_their_own_plastic_work():
    measures = measured(-5, -3, -9, -7, -12)
    assert [cycle.energy for cycle in measures.cycles] == pytest.approx(
        [3 * STRENGTH, 4 * STRENGTH]
    )
    assert [cycle.stiffness for cycle in measures.cycles] == pytest.approx([STIFFNESS] * 2)
    assert measures.positive is None


def test_damping_stays_bounded_when_the_force_at_the_tips_vanishes():
    angle = np.linspace(0, 4 * math.pi, 4001)
    cycle = measure_loops(np.sin(angle), np.cos(angle)).cycles[1]
    assert (cycle.energy, cycle.damping) == pytest.approx((math.pi, 0.5), rel=1e-4)


@pytest.mark.parametrize("noise", [0.01, 0.1, 0.3])
def test_jitter_is_no_reversal_even_in_a_long_hold(noise):
    clean = np.append(path(5, -5, 10, -10, 20, -20, 0), np.zeros(100_000))
    noisy = clean + np.random.default_rng(0).normal(0, noise, len(clean))
    assert noisy[turning_points(noisy)[1:-1]] == pytest.approx(
        [5, -5, 10, -10, 20, -20], abs=4 * noise
    )


def test_a_coarse_wave_is_not_taken_for_noise():
    wave = np.sin(np.arange(40) * math.pi / 20)
    moves = np.concatenate([0.02 * wave, *[0.4 * wave] * 5, wave, [0]])
    assert len(turning_points(moves)) == 2 + 2 * 7


def test_round_off_has_no_loops():
    measures = measure_loops(1e-15 * path(10, -10, 0), spring(path(10, -10, 0)))
    assert (measures.cycles, measures.sides()) == ([], [])


def test_scores():
    moves = np.linspace(0, 1, 2001)
    scores = score(moves, 0.9 * moves, moves)
    assert (scores.peak_error, scores.energy_error, scores.peak_bias) == pytest.approx(
        (0.1, 0.1, -0.1)
    )
    assert scores.force_error == pytest.approx(0.1 / math.sqrt(3), rel=1e-6)
    # By the path's length, not by the count of points.
    assert score([0, 1, 1, 1, 2], [1, 1, 2, 1, 1], [1] * 5).force_error == 0


@pytest.mark.parametrize("force", [[0, 1], [0, 1, math.nan], [0, 0, 0]])
def test_scores_refuse(force):
    with pytest.raises(InputError):
        score([0, 1, 2], [0, 1, 2], force)


def test_matching_stretches_each_excursion():
    ours, theirs = path(10, -10, 20, -20, 0), 1.05 * path(10, -10, 20, -20, 0, step=0.25)
    match = match_excursions(ours, spring(ours), theirs)
    assert match.force == pytest.approx(spring(theirs / 1.05))
    assert match.largest_miss == pytest.approx(1)


@pytest.mark.parametrize(
    ("ours", "theirs", "reached"),
    [
        ((10, -10, 13), (10, -10, 20, -20, 0), (10, -10, 13)),
        ((10, -10, 20, -20, 0), (10, -10, 20, 5), (10, -10, 20, 5)),
        ((10, -10, 0), (10, -10, 20, -20, 0), (10, -10, 0)),
    ],
)
def test_matching_ends_with_the_shorter_record(ours, theirs, reached):
    match = match_excursions(path(*ours), spring(path(*ours)), path(*theirs, step=0.25))
    assert match.force == pytest.approx(spring(path(*reached, step=0.25)))


@pytest.mark.parametrize("ours", [(10, -10, 10, -10, 20, -20, 0), (40,), (-10, 10), (1, -1, 2, -2)])
def test_matching_refuses_other_cycles(ours):
    with pytest.raises(InputError, match=r"excursion \d goes to"):
        match_excursions(path(*ours), spring(path(*ours)), path(10, -10, 20, -20, 0))


def test_measures_of_real_tests_are_physical(peer_histories):
    assert len(peer_histories) == 105
    for name, (moves, force) in peer_histories.items():
        measures = measure_loops(moves, force)
        assert all(1 < side.ductility < 12 for side in measures.sides()), name
        large = [cycle for cycle in measures.cycles if cycle.amplitude > 0.2 * abs(moves).max()]
        assert all(0 < cycle.damping < 2 / math.pi for cycle in large), name


def test_every_real_test_matches_a_protocol_of_its_own_peaks(peer_histories):
    for name, (moves, _) in peer_histories.items():
        nominal = path(*1.04 * moves[excursion_ends(moves)[1:]], step=abs(moves).max() / 300)
        assert len(match_excursions(nominal, nominal, moves).force) > 0.98 * len(moves), name
