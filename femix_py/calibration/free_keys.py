"""The keys that a fit may change: where each starts, and between which bounds it moves."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from femix_py.core.errors import InputError, suggest
from femix_py.core.inputs import Spec
from femix_py.io.key_paths import in_base_units

Bound = float | str | None
Bounds = tuple[Bound, Bound] | None
Fit = str | Sequence[str] | Mapping[str, Bounds]

_DEFAULT_FACTOR = 3.0


@dataclass(frozen=True)
class Parameter:
    key: str
    start: float
    low: float
    high: float

    @property
    def scale(self) -> float:
        """A typical size, by which keys of different units are compared."""
        return abs(self.start) or self.high - self.low


def value_in(spec: Spec, key: str, place: str) -> Any:
    """The value of one of an input's own keys. `place` is the whole key, for messages."""
    fields = type(spec).model_fields
    if key not in fields:
        raise InputError(f"{place}: unknown key '{key}'; {suggest(key, fields)}")
    return getattr(spec, key)


def _as_number(key: str, bound: Any) -> float | None:
    if bound is None:
        return None
    if isinstance(bound, str) and (quantity := in_base_units(bound)):
        bound = quantity[0]
    if isinstance(bound, bool) or not isinstance(bound, Real) or not math.isfinite(bound):
        raise InputError(f"{key}: the bound {bound!r} is no finite number; use a decimal point")
    return float(bound)


def read_bounds(key: str, bounds: Any) -> tuple[float | None, float | None]:
    if bounds is None:
        return None, None
    if isinstance(bounds, str) or not hasattr(bounds, "__len__") or len(bounds) != 2:
        raise InputError(f"{key}: give its bounds as (low, high), or None for the default")
    low, high = (_as_number(key, bound) for bound in bounds)
    if low is not None and high is not None and low >= high:
        raise InputError(f"{key}: the lower bound {low:g} must be below the upper, {high:g}")
    return low, high


def _parameter(key: str, bounds: Bounds, value: Any) -> Parameter:
    low, high = read_bounds(key, bounds)
    if not isinstance(value, float | None):
        raise InputError(
            f"{key}: only a key that varies smoothly can be fitted, not a count, a switch, a name "
            "or a table; fit once for each of its values instead"
        )
    if value:
        near, far = sorted((value / _DEFAULT_FACTOR, value * _DEFAULT_FACTOR))
        low, high = near if low is None else low, far if high is None else high
    if low is None or high is None or low >= high:
        state = "has no value to start from" if value is None else f"starts at {value:g}"
        raise InputError(
            f"{key}: {state}, so it needs both bounds, as in --fit {key}=LOW:HIGH "
            f'(in a script: fit={{"{key}": (low, high)}})'
        )
    inside = value is not None and low <= value <= high
    return Parameter(key, value if value is not None and inside else (low + high) / 2, low, high)


def choose_parameters(fit: Fit, value_of: Callable[[str], Any]) -> list[Parameter]:
    """A key with no value, or with one outside its bounds, starts midway between them."""
    keys = [fit] if isinstance(fit, str) else list(fit)
    if not keys:
        raise InputError("nothing to fit; name at least one key with --fit (in a script: fit=)")
    for key in keys:
        if keys.count(key) > 1:
            raise InputError(f"{key}: is to be fitted twice; remove one")
    bounds = fit if isinstance(fit, Mapping) else {}
    return [_parameter(key, bounds.get(key), value_of(key)) for key in keys]
