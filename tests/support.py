"""What tests in several folders need."""

import numpy as np
import pytest

import femix_py as fx
from femix_py.analysis import running
from femix_py.api import extended


def above(values, floor):
    """The values over a floor. A plain mask would drop NaN without a word."""
    assert np.isfinite([*values, floor]).all()
    return np.compress(np.greater(values, floor), values)


def forget_laws(namespace):
    """Unregister the laws that a script defined, or other tests would find them."""
    for value in namespace.values():
        if isinstance(value, type) and issubclass(value, fx.PointLaw) and "name" in vars(value):
            del value.name


def loopback_cluster(**sizes):
    """A Dask scheduler and workers of one thread each, on free ports of this computer."""
    return pytest.importorskip("distributed").LocalCluster(
        threads_per_worker=1,
        protocol="tcp://",
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address=None,
        scheduler_kwargs={"dashboard": False},
        **sizes,
    )


def run_quietly(*arguments):
    """`fx.run`, without its Python warnings."""
    return extended(fx.Result, running.run_quietly(*arguments))


def first_warnings(model):
    """The sentences that are known before a run."""
    return " ".join(each.text for each in running.prepare(model).warnings)
