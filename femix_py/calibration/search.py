"""Find the best values within their bounds. Nothing here is random."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from femix_py.calibration.free_keys import Parameter
from femix_py.calibration.objectives import Residuals
from femix_py.calibration.subject import REFUSALS
from femix_py.core.arrays import Bools, Floats
from femix_py.core.errors import InputError

_SCOUTS_PER_KEY = 12
_MOST_STEPS = 60
_SIMPLEX_TRIALS_PER_KEY = 60
_SIMPLEX_SIZE = 0.05
_INSIDE = 1e-6
_DIGITS = 5
# Costs that differ by less are equal, and then the plainer answer is kept.
_SAME_COST, _NO_COST = 1e-4, 1e-8


class Landscape:
    """The residuals over points, whose coordinates are the keys' values in their order."""

    def __init__(
        self,
        residuals: Residuals,
        parameters: Sequence[Parameter],
        step: float,
        progress: Callable[[int], None] | None = None,
    ) -> None:
        self.parameters, self.step = parameters, step
        self.start, self.low, self.high, self.scale = (
            np.array([getattr(each, name) for each in parameters])
            for name in ("start", "low", "high", "scale")
        )
        self.trials = self.refusals = 0
        self.first_refusal = ""
        self._residuals, self._progress = residuals, progress
        self._latest: tuple[bytes, Floats | None] = b"", None

    def values(self, point: Floats) -> dict[str, float]:
        return {each.key: float(x) for each, x in zip(self.parameters, point, strict=True)}

    def residuals(self, point: Floats) -> Floats | None:
        """None where the values are refused."""
        if point.tobytes() != self._latest[0]:
            found = None
            try:
                found = self._residuals(self.values(point))
            except REFUSALS as error:
                self.refusals += 1
                self.first_refusal = self.first_refusal or str(error)
            self._latest = point.tobytes(), found
            self.trials += 1
            if self._progress:
                self._progress(self.trials)
        return self._latest[1]

    def cost(self, point: Floats) -> float:
        found = self.residuals(point)
        return math.inf if found is None else float(found @ found)

    def size(self, point: Floats) -> Floats:
        """What a relative change of each key is relative to, also for a value of zero."""
        return np.asarray(np.maximum(np.abs(point), 0.1 * self.scale))

    def moved(self, point: Floats, index: int, change: float) -> Floats:
        """With one key changed by a share of its size, as far as its bounds allow."""
        other = point.copy()
        other[index] += change * self.size(point)[index]
        return np.clip(other, self.low, self.high)

    def slopes(self, point: Floats) -> Floats:
        """(residuals, keys), by a step forwards, or backwards where that is barred."""
        here = self.residuals(point)
        assert here is not None
        slopes = np.zeros((here.size, point.size))
        for index in range(point.size):
            others = [self.moved(point, index, side * self.step) for side in (1, -1)]
            if others[0][index] == self.high[index]:
                others.reverse()
            for other in others:
                change = other[index] - point[index]
                if change and (there := self.residuals(other)) is not None:
                    slopes[:, index] = (there - here) / change
                    break
        return slopes


def refused_sides(land: Landscape, point: Floats) -> Bools:
    """(2, keys): whether a small step down, and one up, is refused."""
    steps = [(index, side * land.step) for side in (-1, 1) for index in range(point.size)]
    return np.reshape([land.residuals(land.moved(point, *step)) is None for step in steps], (2, -1))


def _follow_slopes(land: Landscape, start: Floats, low: Floats, high: Floats) -> Floats:
    from scipy.optimize import least_squares

    # The optimiser sees every key as a number near 1, and needs it strictly inside its bounds.
    margin = _INSIDE * (high - low)
    origin = np.clip(start, low + margin, high - margin)
    first = land.residuals(origin)
    if first is None or not margin.all():
        return start

    def point_at(scaled: Floats) -> Floats:
        return np.asarray(np.clip(origin + (scaled - 1) * land.scale, low, high))

    def residuals(scaled: Floats) -> Floats:
        found = land.residuals(point_at(scaled))
        # The trust region shrinks away from residuals that are not finite.
        return np.full(first.size, np.inf) if found is None else found

    with np.errstate(divide="ignore", invalid="ignore"):  # a key may have no effect at all
        found = least_squares(
            residuals,
            np.ones(start.size),
            lambda scaled: land.slopes(point_at(scaled)) * land.scale,
            [1 + (bound - origin) / land.scale for bound in (low, high)],
            ftol=_SAME_COST / 100,
            xtol=land.step / 50,
            gtol=1e-14,
            max_nfev=_MOST_STEPS,
        )
    return point_at(found.x)


def _slide(land: Landscape, start: Floats) -> Floats:
    """By a simplex, which needs no slopes, along an edge that several keys set together."""
    from scipy.optimize import minimize

    reach = np.minimum(_SIMPLEX_SIZE * land.size(start), (land.high - land.low) / 2)
    corners = start + np.diag(np.where(start + reach < land.high, reach, -reach))
    found = minimize(
        lambda point: min(land.cost(point), np.finfo(float).max),
        start,
        method="Nelder-Mead",
        bounds=list(zip(land.low, land.high, strict=True)),
        options={
            "initial_simplex": np.vstack([start, corners]),
            "maxfev": _SIMPLEX_TRIALS_PER_KEY * start.size,
        },
    )
    return np.asarray(found.x)


def _descend(land: Landscape, start: Floats) -> Floats:
    refusals = land.refusals
    point = _follow_slopes(land, start, land.low, land.high)
    if land.refusals == refusals or not (barred := refused_sides(land, point)).any():
        return point
    # One key's way into refused values has stalled the others, so that edge becomes its bound.
    low, high = np.where(barred, point, [land.low, land.high])
    point = _follow_slopes(land, point, low, high)
    return _slide(land, point) if barred.any(axis=0).sum() > 1 else point


def _starting_points(land: Landscape, count: int) -> list[Floats]:
    """The given start, then the best of some points that are spread evenly over the bounds."""
    points = [land.start] if land.cost(land.start) < math.inf else []
    if len(points) < count:
        from scipy.stats.qmc import Halton

        shares = Halton(land.start.size, scramble=False).random(_SCOUTS_PER_KEY * land.start.size)
        scouts = land.low + shares * (land.high - land.low)
        costs = np.array([land.cost(scout) for scout in scouts])
        points += [scouts[i] for i in np.argsort(costs, kind="stable") if costs[i] < math.inf]
    if not points:
        raise InputError(
            f"none of {land.trials} trials within the bounds could be used; start from values "
            f"that work, or change the bounds. The first: {land.first_refusal}"
        )
    return points[:count]


def _is_as_good(cost: float, other: float) -> bool:
    return cost <= other * (1 + _SAME_COST) + _NO_COST


def search(land: Landscape, starts: int) -> Floats:
    """The best point found. It is never a refused one, and never worse than the start."""
    best, least = land.start, land.cost(land.start)
    for start in _starting_points(land, starts):
        point = _descend(land, start)
        if not _is_as_good(least, cost := land.cost(point)):
            best, least = point, cost
    # A key that wandered to no purpose goes back to its start, and the rest lose idle digits.
    for index in range(best.size):
        for value in (land.start[index], float(f"{best[index]:.{_DIGITS}g}")):
            plainer = best.copy()
            plainer[index] = np.clip(value, land.low[index], land.high[index])
            cost = land.cost(plainer)
            if cost <= least or (value != land.start[index] and _is_as_good(cost, least)):
                best, least = plainer, cost
                break
    return best
