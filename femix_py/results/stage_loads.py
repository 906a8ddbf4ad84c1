"""The loads of a stage in words."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from femix_py.core.wording import listed_text, number_text

# Of each kind of load, in the order in which they stand for a stage: its keys, unit and scale.
_KINDS = (
    ("qx qy qz", "kN/m", 1.0),
    ("fx fy fz", "kN", 1e-3),
    ("mx my mz", "kN m", 1e-6),
    ("ux uy uz", "mm", 1.0),
    ("rx ry rz", "rad", 1.0),
)


@dataclass(frozen=True)
class StageLoad:
    """The load that stands for a stage's, at a factor of 1."""

    size: float
    unit: str
    place: str
    has_others: bool = False

    def amount(self, factor: float) -> str:
        # An unloaded state is zero only to the solver's tolerance.
        return f"{number_text(float(f'{round(factor * self.size, 6):.3g}'))} {self.unit}"

    def text(self, factor: float) -> str:
        others = ", with the stage's other loads" * self.has_others
        return f"{self.amount(factor)} {self.place}".strip() + others


def _loads_by_kind(stage: Mapping[str, Any]) -> Iterator[tuple[str, float, list[Any]]]:
    items = [
        item for key in ("member_loads", "loads", "displacements") for item in stage.get(key, ())
    ]
    for keys, unit, scale in _KINDS:
        vectors = (np.array([item.get(key) or 0.0 for key in keys.split()]) for item in items)
        if found := [pair for pair in zip(vectors, items, strict=True) if pair[0].any()]:
            yield unit, scale, found


def stage_load(stage: Mapping[str, Any]) -> StageLoad:
    """From a stage's keys: its largest line load; else the sum of its forces, or the largest."""
    kinds, weighs = list(_loads_by_kind(stage)), bool(stage.get("self_weight"))
    if not kinds and weighs:
        return StageLoad(float(stage["self_weight"]), "times the self-weight", "")
    if not kinds and "node" not in stage:
        return StageLoad(0.0, "kN", "")
    if not kinds:
        _, unit, scale = _KINDS[2 if stage["direction"].startswith("r") else 1]
        return StageLoad(scale, unit, f"at node '{stage['node']}'")
    unit, scale, found = kinds[0]
    sizes = [math.hypot(*vector) for vector, _ in found]
    has_others = len(kinds) > 1 or weighs
    total = math.hypot(*np.sum([vector for vector, _ in found], axis=0))
    if unit == "kN" and len(found) > 1 and total > (1 - 1e-9) * sum(sizes):
        return StageLoad(scale * total, unit, f"in all, from {len(found)} forces", has_others)
    if unit == "kN/m" and len(found) > 1 and min(sizes) == max(sizes):
        names = [item["member"] for _, item in found]
        if len(set(names)) == len(found):
            return StageLoad(sizes[0], unit, f"on {listed_text('member', names)}", has_others)
    item = found[int(np.argmax(sizes))][1]
    place = f"on member '{item['member']}'" if "member" in item else f"at node '{item['node']}'"
    return StageLoad(scale * max(sizes), unit, place, has_others or len(found) > 1)


def has_spread_loads(stage: Mapping[str, Any]) -> bool:
    return bool(stage.get("member_loads") or stage.get("self_weight"))
