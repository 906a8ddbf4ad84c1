"""The audit by statics passes sound frames, and catches those that hide a failure."""

import numpy as np
import pytest

from femix_py.benchmarks import statics_audit
from femix_py.benchmarks.statics_audit import LIMIT, audit, tables


@pytest.mark.parametrize("seed", [0, 1, 5, 8, 9, 11])
def test_members_come_close_to_their_strength_but_do_not_pass_it(seed):
    found = audit(seed)
    assert found.status != "not converged"
    assert 0.9 < np.max([found.shear.ratio, found.moment.ratio]) <= LIMIT


@pytest.mark.parametrize("seed", [5, 11])
def test_a_member_that_cannot_fail_in_shear_is_caught(seed):
    assert audit(seed, shear="elastic").shear.ratio > LIMIT


def test_a_moment_beyond_the_capacity_is_caught(monkeypatch):
    peak = statics_audit._peak_moment
    monkeypatch.setattr(statics_audit, "_peak_moment", lambda *keys: 0.85 * peak(*keys))
    assert audit(0).moment.ratio > LIMIT


def test_the_table_counts_every_frame():
    assert [row[1] for row in tables(3)[0].rows] == ["2", "1", "0"]
