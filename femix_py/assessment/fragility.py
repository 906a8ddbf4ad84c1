"""A lognormal fragility, fitted to the intensities at which records brought failure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from femix_py.core.arrays import Floats


@dataclass(frozen=True)
class Fragility:
    """P(failure) = Φ(ln(intensity / median) / dispersion), from record to record alone."""

    capacities: tuple[float, ...]
    """The intensity at which each record brought failure, in g."""
    survived: tuple[float, ...]
    """The highest intensity of each record that did not, in g."""
    median: float | None
    """The median capacity, in g."""
    dispersion: float | None
    """The standard deviation of the logarithm of the capacity's ratio to the median. It is None
    without two different capacities.
    """

    def probability(self, intensity: Floats | float) -> Floats:
        """Give the probability of failure, as a ratio.

        Parameters
        ----------
        intensity
            One intensity or an array of them, in g.
        """
        from scipy.special import ndtr

        if not (self.median and self.dispersion):
            raise ValueError("a fragility curve needs two or more records that brought failure")
        return np.asarray(ndtr(np.log(np.asarray(intensity) / self.median) / self.dispersion))


def fit_fragility(capacities: Sequence[float], survived: Sequence[float] = ()) -> Fragility:
    """By maximum likelihood. A record that was survived only tells that its capacity is higher."""
    logs, median, dispersion = np.log(capacities), None, None
    if len(set(capacities)) > 1:
        mean, deviation = logs.mean(), logs.std()
        if survived:
            from scipy import stats

            mean, deviation = stats.norm.fit(stats.CensoredData(logs, right=np.log(survived)))
        median, dispersion = float(np.exp(mean)), float(deviation)
    elif capacities and not survived:
        median = capacities[0]
    return Fragility(tuple(capacities), tuple(survived), median, dispersion)
