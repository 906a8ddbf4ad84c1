"""The 20 % loss, on curves whose answer can be read off."""

import numpy as np
import pytest

import femix_py as fx
from femix_py.assessment.loops.capacity import Reading, reading_at, strength_loss


def through(*corners, parts=20):
    """A curve from the origin through these displacements and forces."""
    moves, forces = np.array([(0, 0), *corners], float).T
    at = np.arange(parts * len(corners) + 1) / parts
    return np.interp(at, range(len(moves)), moves), np.interp(at, range(len(moves)), forces)


def cycles(*tips):
    return through(*(corner for tip in tips for corner in (tip, (0, 0))))


def lost_at(curve, *reading):
    loss = strength_loss(*curve, *reading)
    return loss and loss.displacement


@pytest.mark.parametrize("end", [70, 100, 400])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_push_is_read_on_its_curve_wherever_it_ends(end, sign):
    moves, forces = through((10, 100), (60, 90), (70, 50), (end, 40))
    assert lost_at((sign * moves, sign * forces)) == pytest.approx(62.5)


def test_a_dip_of_one_step_is_a_loss_though_the_force_recovers():
    assert lost_at(through((10, 100), (11, 60), (12, 90), (40, 90), parts=1)) == pytest.approx(10.5)


def test_reloading_in_a_push_is_no_loss():
    curve = through((10, 100), (20, 95), (15, 20), (20, 70), (24, 92), (40, 90), (50, 70))
    assert lost_at(curve) == pytest.approx(45)


def test_cycles_are_read_between_their_tips():
    assert lost_at(cycles((10, 100), (20, 90), (30, 50))) == pytest.approx(22.5)
    assert lost_at(cycles((10, 100), (20, 90), (30, 80.5))) is None


def test_a_repeated_cycle_that_falls_short_ends_the_capacity_at_that_level():
    assert lost_at(cycles((10, 100), (20, 90), (20, 70), (30, 95))) == 20


def test_a_smaller_cycle_has_no_tip():
    assert lost_at(cycles((20, 100), (17.9, 50), (30, 95))) is None
    assert lost_at(cycles((20, 100), (18.1, 50), (30, 95))) == 20


def test_a_tip_is_the_largest_force_in_the_last_twentieth():
    def loss(corner):
        return lost_at(through((10, 100), (0, 0), (corner, 90), (20, 40), (0, 0)))

    assert loss(19.1) is None
    assert loss(18) == pytest.approx(10 + 10 * 20 / 35)


def test_each_side_has_its_own_peak_and_the_smaller_loss_counts():
    curve = cycles((10, 100), (-10, -50), (20, 70), (-20, -10))
    loss = strength_loss(*curve)
    assert loss.displacement == pytest.approx(12.5)
    assert curve[0][loss.step] == 20, "the other side showed one first"
    assert lost_at(cycles((10, 100), (-10, -50), (20, 90), (-20, -45))) is None


def test_a_leg_three_times_as_long_as_any_before_it_is_a_push():
    def loss(end):
        return lost_at(through((10, 100), (0, 0), (10, 95), (12, 45), (end, 0), (0, 0)))

    assert loss(31) == pytest.approx(10.6)
    assert loss(29) > 13


def test_a_long_step_does_not_hide_a_tip():
    curve = through((10, 100), (0, 0), (16, 100), (20, 60), (0, 0), parts=1)
    assert lost_at(curve) == pytest.approx(15)
    assert lost_at(curve, reading_at(1000)) == pytest.approx(10 + 10 * 20 / 30)
    assert lost_at(curve, reading_at(8000)) == pytest.approx(15), "that step is the standard one"


def test_a_collapse_leaves_no_force_for_the_last_tip():
    curve = through((10, 100), (0, 0), (20, 95))
    assert lost_at(curve) is None
    assert lost_at(curve, Reading(has_collapsed=True)) == pytest.approx(12)
    falling = through((10, 100), (0, 0), (10, 95), (11, 45), (29, 40))
    assert lost_at(falling, Reading(has_collapsed=True)) == pytest.approx(10.3)


def test_no_loss_counts_before_the_step_that_is_given():
    curve = cycles((10, 100), (20, 70), (30, 70))
    assert lost_at(curve, Reading(since=70)) == 20
    assert lost_at(through((10, 100), (50, 20)), Reading(since=30)) == 30


def test_the_measures_of_loops_use_the_same_loss():
    side = fx.measure_loops(*cycles((10, 100), (20, 90), (30, 50))).positive
    assert (side.ultimate.displacement, side.ultimate.force) == pytest.approx((22.5, 80))


def test_a_jump_is_not_interpolated():
    moves, forces = through((10, 100), parts=10)
    assert lost_at((np.append(moves, 15), np.append(forces, 0))) == 10
    assert lost_at((np.append(moves, 13), np.append(forces, 0))) == pytest.approx(10.6)


def test_a_slight_rebound_can_be_left_out():
    curve = cycles((30, 100), (-5, -60), (30, 95), (-5, -30))
    assert (lost_at(curve), lost_at(curve, Reading(least_side=0.2))) == (5, None)


def test_a_jump_is_told_from_the_steps_just_before_it():
    moves = np.array([0, 8, 8.5, 9, 9.5, 10, 10.5, 11, 16])
    assert lost_at((moves, np.array([0, 80, 85, 90, 95, 98, 99, 100, 0.0]))) == 11
