"""Describe seeded frames in two ways that mean the same, and compare what is found.

python -m femix_py.benchmarks.frame_descriptions [COUNT]

Each frame is a portal of two unlike columns, half of them brittle, which is pushed to 4 % drift.
"""

import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from femix_py.analysis.running import run_quietly
from femix_py.assessment.frames.storeys import base_shear
from femix_py.assessment.verdict import failures_in_turn, label_of
from femix_py.cli.terminal import print_table
from femix_py.core.wording import TextTable
from femix_py.model.frame import Model

Keys = dict[str, Any]
_DRIFT, _AGREES = 0.04, 0.03
_COMPARED_DRIFT = 0.035  # a failure at the very end of one run may be just beyond the other's
_NEGLIGIBLE, _RIGID = 1e3, 1e15  # N mm/rad
_SLOW_SECONDS = 30.0


def seeded_portal(seed: int) -> Keys:
    random = np.random.default_rng(seed)
    draw, height, bay = random.uniform, random.uniform(1500, 3600), random.uniform(3000, 6000)
    shared = {"shape": "rectangle", "cover": 30, "concrete": {"strength": draw(20, 40)}}

    def section(depth: float, width: float) -> Keys:
        bars = {"count": 8, "diameter": int(random.choice([16, 20, 25])), "yield_stress": 450}
        spacing = draw(200, 300) if seed % 2 else draw(80, 150)
        ties = {"diameter": 6 if seed % 2 else 10, "spacing": spacing, "yield_stress": 350}
        return shared | {"depth": depth, "width": width, "bars": bars, "ties": ties}

    sizes = {"left": (draw(300, 380), 320), "right": (draw(420, 500), 350), "beam": (650, 350)}
    weights = [{"node": node, "fz": -draw(100e3, 800e3)} for node in "bc"]
    push = {"control": "displacement", "node": "b", "direction": "ux", "path": [_DRIFT * height]}
    return {
        "plane": "xz",
        "p_delta": True,
        "sections": {name: section(*size) for name, size in sizes.items()},
        "nodes": {"a": (0, 0, 0), "b": (0, 0, height), "c": (bay, 0, height), "d": (bay, 0, 0)},
        "members": [
            {"name": name, "section": name, "nodes": tuple(ends)}
            for name, ends in (("left", "ab"), ("right", "dc"), ("beam", "bc"))
        ],
        "supports": {"a": "fixed", "d": "fixed"},
        "stages": [{"control": "load", "loads": weights, "step": 0.25}, push],
        "output": {"fibre_steps": "none"},
    }


def _in_space(keys: Keys) -> Keys:
    return keys | {"plane": None, "supports": keys["supports"] | {"b": ["uy"], "c": ["uy"]}}


def _turned(keys: Keys) -> Keys:
    gravity, push = keys["stages"]
    nodes = {name: (y, x, z) for name, (x, y, z) in keys["nodes"].items()}
    return keys | {"plane": "yz", "nodes": nodes, "stages": [gravity, push | {"direction": "uy"}]}


def _cut(keys: Keys) -> Keys:
    """Give each member a node between a fifth and four fifths of its length."""
    nodes, members = dict(keys["nodes"]), []
    random = np.random.default_rng(round(nodes["b"][2]))
    for member in keys["members"]:
        (first, last), middle = member["nodes"], f"in {member['name']}"
        start, end = np.array([nodes[first], nodes[last]])
        nodes[middle] = tuple(start + random.uniform(0.2, 0.8) * (end - start))
        members += [member | {"nodes": (first, middle)}, member | {"nodes": (middle, last)}]
    return keys | {"nodes": nodes, "members": members}


def _pinned(keys: Keys) -> Keys:
    return keys | {"supports": {"a": "pinned", "d": "pinned"}}


def _released(keys: Keys) -> Keys:
    columns = [each | {"start_release": "pinned"} for each in keys["members"][:2]]
    return keys | {"members": [*columns, keys["members"][2]]}


def _on_springs(stiffness: float) -> Callable[[Keys], Keys]:
    def described(keys: Keys) -> Keys:
        ground = {f"under {node}": keys["nodes"][node] for node in "ad"}
        spring = {"direction": "ry", "material": "soil", "area": stiffness / 1e9, "lever_arm": 1e3}
        return keys | {
            "materials": {"soil": {"law": "elastic", "modulus": 1e3}},
            "nodes": keys["nodes"] | ground,
            "supports": dict.fromkeys(ground, "fixed") | dict.fromkeys("ad", ("ux", "uz")),
            "springs": [spring | {"nodes": (f"under {node}", node)} for node in "ad"],
        }

    return described


def _with_arm(is_link: bool) -> Callable[[Keys], Keys]:
    """The left column's weight stands on an arm above it."""

    def described(keys: Keys) -> Keys:
        gravity, push = keys["stages"]
        loads = [gravity["loads"][0] | {"node": "arm"}, gravity["loads"][1]]
        keys = keys | {"stages": [gravity | {"loads": loads}, push]}
        keys["nodes"] = keys["nodes"] | {"arm": (0, 0, keys["nodes"]["b"][2] + 1000)}
        if is_link:
            return keys | {"links": [{"nodes": ("b", "arm")}]}
        stiff = {"shape": "rectangle", "depth": 1000, "width": 1000, "material": "stiff"}
        return keys | {
            "materials": {"stiff": {"law": "elastic", "modulus": 2e5}},
            "sections": keys["sections"] | {"stiff": stiff},
            "members": [*keys["members"], {"nodes": ("b", "arm"), "section": "stiff"}],
        }

    return described


def _with_mass(keys: Keys) -> Keys:
    return keys | {"masses": {"b": {"ux": 100.0}}}


def _shaken_slowly(keys: Keys) -> Keys:
    """The ground's acceleration grows until the frame falls over."""
    ramp = {
        "accelerations": np.linspace(0, -2.0, 301),
        "unit": "g",
        "time_step": _SLOW_SECONDS / 300,
    }
    quake = {"control": "earthquake", "records": [ramp], "collapse_drift": 1.1 * _DRIFT}
    return _with_mass(keys) | {"stages": [keys["stages"][0], quake]}


def _as_given(keys: Keys) -> Keys:
    return keys


PAIRS: dict[str, tuple[Callable[[Keys], Keys], Callable[[Keys], Keys]]] = {
    "plane and 3-D": (_as_given, _in_space),
    "turned by 90°": (_as_given, _turned),
    "cut at extra nodes": (_as_given, _cut),
    "a pin and a release": (_pinned, _released),
    "a pin and a negligible spring": (_pinned, _on_springs(_NEGLIGIBLE)),
    "a fixed end and a very stiff spring": (_as_given, _on_springs(_RIGID)),
    "a link and a very stiff member": (_with_arm(False), _with_arm(True)),
    "a push and a slow earthquake": (_as_given, _shaken_slowly),
}


class Finding(NamedTuple):
    peak: float
    first_failure: tuple[str, str] | None
    """The name of the member, and its mode."""


def finding(keys: Keys) -> Finding:
    result = run_quietly(Model.from_keys(keys, "a seeded frame"))
    names = {"-".join(each["nodes"]): each.get("name") for each in keys["members"]}
    peak = float(base_shear(result).max())
    for first in failures_in_turn(result)[:1]:
        if (
            result.node_displacement("b")[first.step, :2].max()
            < _COMPARED_DRIFT * keys["nodes"]["b"][2]
        ):
            label = label_of(result, first)
            return Finding(peak, (names.get(label) or label, first.mode or ""))
    return Finding(peak, None)


def tables(count: int = 100) -> list[TextTable]:
    rows = []
    for name, ways in PAIRS.items():
        pairs = [[finding(way(seeded_portal(seed))) for way in ways] for seed in range(count)]
        shifts = [abs(other.peak / one.peak - 1) for one, other in pairs]
        failures = sum(one.first_failure != other.first_failure for one, other in pairs)
        beyond = f"{sum(not each <= _AGREES for each in shifts)} ({100 * max(shifts):.1f} %)"
        rows.append([name, str(count), beyond, str(failures)])
    header = ["descriptions", "frames", "peak 3 % off", "other first failure"]
    return [TextTable("Frames that differ, and the worst", header, rows)]


if __name__ == "__main__":
    print_table(*tables(*map(int, sys.argv[1:]))[0])
