"""Push seeded random RC frames to 5 % drift, and check that their description's form is immaterial.

python -m femix_py.benchmarks.random_frames [COUNT] [COUNT WITH VARIANTS]
"""

import sys
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from femix_py.analysis.running import run_quietly
from femix_py.cli.terminal import print_table
from femix_py.core.wording import TextTable
from femix_py.model.frame import Model
from femix_py.results.schema import COMPLETED, FAILED, NOT_CONVERGED

Keys = dict[str, Any]
_DRIFT = 0.05


def _sections(random: np.random.Generator) -> Keys:
    def pick(*choices: Any) -> Any:
        return choices[random.integers(len(choices))]

    fy, depth = random.uniform(300, 550), pick(300, 400, 500, 600)
    shared = {"concrete": {"strength": random.uniform(20, 50)}, "cover": 30, "shape": "rectangle"}
    ties = {"diameter": pick(6, 8, 10), "spacing": random.uniform(75, 300), "yield_stress": fy}
    column = shared | {
        "depth": depth,
        "width": max(depth - pick(0, 100), 300),
        "bars": {"count": pick(8, 12), "diameter": pick(16, 20, 25), "yield_stress": fy},
        "ties": ties,
    }
    if random.random() < 0.25:
        sheet = {"ply_thickness": 0.167, "frp_modulus": 230e3, "frp_ultimate_strain": 0.015}
        column |= {"corner_radius": 25, "wrap": sheet | {"layers": pick(1, 3), "height": 600}}
    faces = {face: {"count": pick(2, 3, 4), "diameter": pick(16, 20)} for face in ("top", "bottom")}
    beam = {"depth": pick(400, 500, 600), "width": 300, "bars": faces | {"yield_stress": fy}}
    return {"column": column, "beam": shared | beam | {"ties": ties | {"spacing": 150}}}


def random_frame(seed: int) -> Keys:
    """One to three storeys and bays; every tenth is one bay deep as well, and is free to twist."""
    random, is_deep = np.random.default_rng(seed), seed % 10 == 9
    storeys, bays = random.integers(1, 3 if is_deep else 4, 2).tolist()
    xs = np.cumsum([0, *random.uniform(3000, 6500, bays)]).tolist()
    zs = np.cumsum([0, *random.uniform(2600, 4000, storeys)]).tolist()
    ys, sections = [0.0, 4000.0][: 1 + is_deep], _sections(random)
    column, beam = sections["column"], sections["beam"]
    grid = product(range(len(xs)), range(len(ys)), range(len(zs)))
    names = {(i, j, k): f"{i}/{j}/{k}" for i, j, k in grid}
    upper = {place: name for place, name in names.items() if place[2]}
    joints = float(random.random() < 0.5)
    members = []
    for (i, j, k), name in upper.items():
        zones = [joints * beam["depth"] / 2 * (k > 1), joints * beam["depth"] / 2]
        members.append(
            {"nodes": (names[i, j, k - 1], name), "section": "column", "rigid_ends": zones}
        )
        for start in {(i - 1, j, k), (i, j - 1, k)} & names.keys():
            keys = {
                "section": "beam",
                "name": "beams",
                "rigid_ends": [joints * column["width"] / 2] * 2,
            }
            members.append({"nodes": (names[start], name), **keys})
    squash_load = column["depth"] * column["width"] * column["concrete"]["strength"]
    weight = random.uniform(0, 0.3) * squash_load / storeys
    gravity = {
        "control": "load",
        "self_weight": True,
        "step": 0.2,
        "loads": [{"node": name, "fz": -weight} for name in upper.values()],
        "member_loads": [{"member": "beams", "qz": -random.uniform(0, 20)}],
    }
    push = {
        "control": "displacement",
        "node": names[0, 0, storeys],
        "direction": "ux",
        "path": [_DRIFT * zs[-1]],
        "loads": [{"node": name, "fx": k * (1 + j / 4)} for (_, j, k), name in upper.items()],
    }
    return {
        "plane": None if is_deep else "xz",
        "p_delta": True,
        "sections": sections,
        "nodes": {name: (xs[i], ys[j], zs[k]) for (i, j, k), name in names.items()},
        "members": members,
        "supports": {name: "fixed" for name in names.values() if name not in upper.values()},
        "stages": [gravity, push],
        "output": {"fibre_steps": "none"},
    }


def _placed(keys: Keys, place: Callable[[float, float, float], tuple[float, ...]]) -> Keys:
    return keys | {"nodes": {name: place(*xyz) for name, xyz in keys["nodes"].items()}}


def _turned(keys: Keys) -> Keys:
    """By a right angle. In space a column's default y stays along x, so there it is stated."""
    gravity, push = keys["stages"]
    loads = [{"node": load["node"], "fy": load["fx"]} for load in push["loads"]]
    stated = {} if keys["plane"] else {"y_axis": (0, 1, 0)}
    return _placed(keys, lambda x, y, z: (-y, x, z)) | {
        "plane": keys["plane"] and "yz",
        "members": [m | stated if m["section"] == "column" else m for m in keys["members"]],
        "stages": [gravity, push | {"direction": "uy", "loads": loads}],
    }


def _backwards(keys: Keys) -> Keys:
    turned = [m | {key: m[key][::-1] for key in ("nodes", "rigid_ends")} for m in keys["members"]]
    return keys | {"members": turned}


def _renumbered(keys: Keys) -> Keys:
    return keys | {"nodes": dict(reversed(keys["nodes"].items())), "members": keys["members"][::-1]}


VARIANTS: dict[str, Callable[[Keys], Keys]] = {
    "moved": lambda keys: _placed(keys, lambda x, y, z: (x + 12_345, y - 678, z + 9_000)),
    "turned": _turned,
    "renumbered": _renumbered,
    "drawn backwards": _backwards,
    "leaning 0.1 %": lambda keys: _placed(keys, lambda x, y, z: (x + 1e-3 * z, y, z)),
    "mesh doubled": lambda keys: keys | {"mesh_refinement": 2},
}


def push(keys: Keys) -> tuple[str, float, float]:
    """How the run ended, its peak base shear, and the work of that along the roof's path."""
    result = run_quietly(Model.from_keys(keys, "random frame"))
    own = result["steps/stage"] == 2
    force, path = result.force[own], result.displacement[own]
    return result.status, float(force.max(initial=0.0)), float(np.trapezoid(force, path))


def tables(count: int = 200, varied: int = 20) -> list[TextTable]:
    runs = [push(random_frame(seed)) for seed in range(count)]
    statuses = [status for status, _, _ in runs]
    tally = [count, *map(statuses.count, (COMPLETED, FAILED, NOT_CONVERGED))]
    lost = " ".join(str(seed) for seed, status in enumerate(statuses) if status == NOT_CONVERGED)
    endings = ["frames", "completed", "collapsed", "not converged", "their seeds"]
    rows, seeds = [], [seed for seed, run in enumerate(runs[:varied]) if run[1] > 0]
    for name, vary in VARIANTS.items() if seeds else ():
        ratios = [np.divide(push(vary(random_frame(s)))[1:], runs[s][1:]) for s in seeds]
        peak, work = 100 * np.abs(np.subtract(ratios, 1)).T
        figures = np.median(peak), peak.max(), np.median(work), work.max()
        rows.append([name, *(f"{value:.{1 if value >= 1 else 2}f} %" for value in figures)])
    header = ["variant", "peak, median", "peak, at most", "work, median", "work, at most"]
    return [
        TextTable("Endings", endings, [[*map(str, tally), lost]]),
        TextTable(f"Change of the result in {len(seeds)} of them", header, rows),
    ]


if __name__ == "__main__":
    for table in tables(*map(int, sys.argv[1:])):
        print_table(*table)
