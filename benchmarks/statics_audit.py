"""Audit seeded frames by statics: no section may carry more than it can, unless it is said to fail.

python -m femix_py.benchmarks.statics_audit [COUNT]

The moments and shears along each member follow from the stored moments and the loads. The shear
strength is coded here afresh from docs/failure.md, and must never be imported from the program.
The moment capacity is the peak of a monotonic section analysis.
"""

import math
import sys
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import Any, NamedTuple, TypeVar

import numpy as np

from femix_py.analysis.running import run_quietly
from femix_py.assessment.verdict import member_verdicts
from femix_py.cli.terminal import print_table
from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError
from femix_py.core.wording import TextTable
from femix_py.model.frame import Model
from femix_py.results.run_data import RunData
from femix_py.results.schema import NOT_CONVERGED
from femix_py.sections.moment_curvature import Bending, analyse_quietly
from femix_py.sections.sources import as_frame

Keys = dict[str, Any]
_Choice = TypeVar("_Choice")
LIMIT = 1.1
_COVER, _CORNER, _FY, _FYT, _ES = 30.0, 30.0, 450.0, 300.0, 200e3
_PLY, _LAYERS, _EF, _WRAP_STRAIN = 0.167, 2, 230e3, 0.004
_STATIONS = 80  # along a member, besides its sections, loads and the ends of its wraps
_LOAD_STEP, _ANGLE_STEP = 0.05, math.pi / 12  # between section analyses; the load is over fc Ag


class AuditedSection(NamedTuple):
    """A rectangle with two-legged ties. Frames share a few, and so their section analyses."""

    depth: float
    width: float
    fc: float
    db: float
    tie: float
    spacing: float
    rows: tuple[int, int] | None = None
    """A beam's top and bottom bars. A column has eight."""


_COLUMNS = (
    AuditedSection(350, 350, 20, 25, 6, 250),
    AuditedSection(450, 300, 30, 20, 6, 200),
    AuditedSection(400, 400, 35, 16, 10, 100),
)
_BEAMS = (
    AuditedSection(500, 300, 25, 25, 6, 250, (4, 3)),
    AuditedSection(550, 300, 30, 16, 10, 120, (4, 2)),
    AuditedSection(450, 350, 20, 20, 8, 200, (3, 3)),
)


class Span(NamedTuple):
    """A reinforced member as it is drawn."""

    name: str
    nodes: tuple[str, str]
    outline: AuditedSection
    length: float
    held: tuple[bool, bool]
    """Whether each end carries a moment."""
    wrap: float = 0.0
    """The wrap's length from each such end."""
    rigid_ends: tuple[float, float] = (0.0, 0.0)
    releases: tuple[Any, Any] = ((), ())


class Frame(NamedTuple):
    spans: list[Span]
    keys: Keys
    """The rest of the model."""


def _section(outline: AuditedSection, wrap: float | None, shear: str = "nonlinear") -> Keys:
    """A `wrap` of None covers all of the member."""
    bars: Keys = {"count": 8, "diameter": outline.db}
    if outline.rows:
        top, bottom = ({"count": count, "diameter": outline.db} for count in outline.rows)
        bars = {"top": top, "bottom": bottom}
    sheet = {"layers": _LAYERS, "ply_thickness": _PLY, "frp_modulus": _EF, "height": wrap}
    return {
        "shape": "rectangle",
        "depth": outline.depth,
        "width": outline.width,
        "cover": _COVER,
        "corner_radius": _CORNER,
        "concrete": {"strength": outline.fc},
        "bars": bars | {"yield_stress": _FY},
        "ties": {"diameter": outline.tie, "spacing": outline.spacing, "yield_stress": _FYT}
        | {"legs": 2, "cross_legs": 2},
        "wrap": None if wrap == 0 else sheet | {"frp_ultimate_strain": 0.015},
        "modelling": {"fibre_layers": 10, "shear": shear},
    }


def _pick(random: np.random.Generator, *choices: _Choice) -> _Choice:
    return choices[random.integers(len(choices))]


def _wrap(random: np.random.Generator, outline: AuditedSection) -> float:
    return round(random.uniform(1.1, 2.2) * outline.depth) * (random.random() < 0.4)


def _support(random: np.random.Generator, keys: Keys, node: str, kind: str, about: str) -> None:
    """On springs the node turns about y, and in 3-D also `about` another axis."""
    if kind != "spring":
        keys["supports"][node] = kind
        return
    ground, turns = f"under {node}", ["ry"] if keys["plane"] else ["ry", about]
    keys["nodes"][ground], keys["supports"][ground] = keys["nodes"][node], "fixed"
    keys["supports"][node] = [each for each in ("ux", "uy", "uz", "rx", "rz") if each not in turns]
    spring = {"material": "elastic", "area": 10 ** random.uniform(0.3, 2.3), "lever_arm": 1e3}
    keys["springs"] += [spring | {"nodes": (ground, node), "direction": each} for each in turns]


def _beam_loads(random: np.random.Generator, length: float, y: float, z: float) -> list[Keys]:
    """A line load, one or two point loads, or both, which add up to the forces y and z."""
    has_line, points = _pick(random, (1, 0), (0, 1), (0, 2), (1, 1))
    y, z = y / (has_line + points), z / (has_line + points)
    places = random.choice(np.arange(0.2, 0.85, 0.1), points, replace=False)
    loads: list[Keys] = [{"at": round(each * length), "fy": y, "fz": z} for each in places]
    loads += [{"qy": y / length, "qz": z / length}] * has_line
    return [each | {"member": "beam"} for each in loads]


def _portal(random: np.random.Generator, keys: Keys, angle: float) -> list[Span]:
    height, bay = round(random.uniform(1600, 3600)), round(random.uniform(2500, 5500))
    left, right, beam = (_pick(random, *each) for each in (_COLUMNS, _COLUMNS, _BEAMS))
    keys["nodes"] = {"a": (0, 0, 0), "b": (0, 0, height), "c": (bay, 0, height), "d": (bay, 0, 0)}
    foot = _pick(random, "fixed", "spring", "pinned", "released")
    _support(random, keys, "a", _pick(random, "fixed", "spring"), "rx")
    _support(random, keys, "d", "fixed" if foot == "released" else foot, "rx")
    joints, is_released = _pick(random, 0.0, 0.5), random.random() < 0.3
    head, faces = (0.0, joints * beam.depth), (joints * left.depth, joints * right.depth)
    held, ends = (foot in ("fixed", "spring"), True), ("pinned" if foot == "released" else (), ())
    spans = [Span("right", ("d", "c"), right, height, held, _wrap(random, right), head, ends)]
    held, ends = (not is_released, True), ("pinned" if is_released else (), ())
    spans += [Span("beam", ("b", "c"), beam, bay, held, _wrap(random, beam), faces, ends)]
    if random.random() < 0.35:
        sill = round(random.uniform(0.3, 0.55) * height)
        keys["nodes"] |= {"s": (0, 0, sill), "wall": (1500, 0, sill)}
        keys["supports"]["wall"] = "fixed"
        keys["sections"] = {
            "sill": {"shape": "rectangle", "depth": 300, "width": 100, "material": "elastic"}
        }
        keys["members"] = [{"nodes": ("s", "wall"), "section": "sill", "truss": True}]
        spans += [Span("below", ("a", "s"), left, sill, (True, True))]
        spans += [Span("above", ("s", "b"), left, height - sill, (True, not is_released), 0, head)]
    else:
        wrap = 0.0 if is_released else _wrap(random, left)
        spans += [Span("left", ("a", "b"), left, height, (True, not is_released), wrap, head)]
    weights = [
        {"node": node, "fz": -random.uniform(0, 0.25) * each.fc * each.depth * each.width}
        for node, each in (("b", left), ("c", right))
    ]
    carried = _beam_loads(random, bay, 0.0, -random.uniform(40e3, 220e3))
    x, y = round(math.cos(angle), 9), round(math.sin(angle), 9)
    push: Keys = {"loads": [{"node": node, "fx": 400e3 * x, "fy": 400e3 * y} for node in "bc"]}
    if random.random() < 0.25:
        push |= {"control": "load", "step": 0.02}
    else:
        path = _pick(random, [0.04], [-0.04], [0.012, -0.03])
        push |= {"control": "displacement", "node": "b", "direction": "ux" if x > y else "uy"}
        push |= {"path": [each * height for each in path], "step": height / 1000}
    gravity = {"control": "load", "loads": weights, "member_loads": carried, "step": 0.25}
    keys |= {"p_delta": random.random() < 0.7, "stages": [gravity, push]}
    return spans


def _beam(random: np.random.Generator, keys: Keys, angle: float) -> list[Span]:
    """Its loads grow until it fails."""
    outline, far = _pick(random, *_BEAMS), _pick(random, "fixed", "pinned", "released", "free")
    near = _pick(random, "fixed", "spring", "fixed" if far == "free" else "pinned")
    length = round(random.uniform(2000, 6000) / (2 if far == "free" else 1))
    keys["nodes"] = {"a": (0, 0, 0), "b": (length, 0, 0)}
    _support(random, keys, "a", near, "rz")
    if far != "free":
        keys["supports"]["b"] = ["uy", "uz", "rx", *(() if far == "pinned" else ("ry", "rz"))]
    total = (1.2e9 if far == "free" else 5e9) / length
    y, z = (round(total * each) for each in (math.sin(angle), -math.cos(angle)))
    loads = _beam_loads(random, length, y, z)
    keys["stages"] = [{"control": "load", "member_loads": loads, "step": 0.0125}]
    held, ends = (near != "pinned", far == "fixed"), ((), "pinned" if far == "released" else ())
    wrap = _wrap(random, outline) * any(held)
    return [Span("beam", ("a", "b"), outline, length, held, wrap, releases=ends)]


def seeded_frame(seed: int) -> Frame:
    """Two in three are portals. By turns they are loaded in their plane, across it, and askew."""
    random = np.random.default_rng(seed)
    angle = (0.0, math.pi / 2, random.uniform(0.3, 1.2))[seed // 3 % 3]
    keys: Keys = {
        "plane": None if angle else "xz",
        "materials": {"elastic": {"law": "elastic", "modulus": 5e3}},
        "supports": {},
        "springs": [],
        "output": {"fibre_steps": "none"},
    }
    return Frame((_beam if seed % 3 == 2 else _portal)(random, keys, angle), keys)


def model_of(frame: Frame, shear: str = "nonlinear") -> Model:
    """The spans are its first members."""
    sections = {each.name: _section(each.outline, each.wrap, shear) for each in frame.spans}
    members = [
        {"name": each.name, "section": each.name, "nodes": each.nodes}
        | {"rigid_ends": each.rigid_ends}
        | dict(zip(("start_release", "end_release"), each.releases, strict=True))
        for each in frame.spans
    ]
    keys = frame.keys | {
        "sections": sections | frame.keys.get("sections", {}),
        "members": members + frame.keys.get("members", []),
    }
    return Model.from_keys(keys, "a seeded frame")


class Forces(NamedTuple):
    """By step and station, and last by local y and z. A positive moment compresses that side."""

    places: Floats
    compression: Floats
    moment: Floats
    shear: Floats
    """Within a depth of a face, the line load up to there is left out."""
    curvature: Floats
    """By step, station, the two sections of the station's element, and axis."""
    sections: Floats
    """The places of the stored sections."""


def _faces(span: Span) -> tuple[float, float]:
    return span.rigid_ends[0], span.length - span.rigid_ends[1]


def _loads(result: RunData, frame: Frame, span: Span) -> Iterator[tuple[Floats, Keys]]:
    """Each load on the span, with its factor at each step."""
    stages, factors = result["steps/stage"], result["steps/load_factor"]
    for number, stage in enumerate(frame.keys["stages"], 1):
        factor = np.where(stages == number, factors, stages > number)
        yield from ((factor, e) for e in stage.get("member_loads", ()) if e["member"] == span.name)


def forces_along(result: RunData, frame: Frame, number: int) -> Forces:
    """In an element, the moment is that of the loads plus the line through its two sections."""
    span = frame.spans[number]
    (start, end), loads = _faces(span), [*_loads(result, frame, span)]
    elements = np.flatnonzero(result["elements/member"] == number)
    pairs = np.array([np.flatnonzero(result["points/element"] == each) for each in elements])
    sections, across = result["points/distance"][pairs], result["elements/axes"][elements[0], 1:]
    firsts = result["nodes/coordinates"][result["elements/nodes"][elements, 0]]
    borders = np.linalg.norm(firsts - frame.keys["nodes"][span.nodes[0]], axis=1)[1:]
    # Every point load and wrap's end gets a station on each side, as does every border.
    marks = np.r_[borders, start + span.wrap, end - span.wrap, [e.get("at", 0) for _, e in loads]]
    places = np.r_[np.linspace(start, end, _STATIONS), sections.ravel(), marks - 1, marks + 1]
    is_clear = abs(places[:, None] - marks).min(axis=1) > 0.5
    places = np.unique(places[(places >= start) & (places <= end) & is_clear])
    own = borders.searchsorted(places)
    sides = np.minimum(span.outline[:2], (end - start) / 2)

    def of_loads(x: Floats) -> tuple[Floats, Floats]:
        moment, shear = np.zeros((2, len(result["steps/stage"]), len(x), 2))
        for factor, load in loads:
            kind, arm = "f" if "at" in load else "q", x[:, None] - load.get("at", 0.0)
            size = factor[:, None, None] * (across @ (0.0, load[kind + "y"], load[kind + "z"]))
            moment += size * (np.maximum(arm, 0) if kind == "f" else arm**2 / 2)
            shear += size * (arm > 0 if kind == "f" else np.clip(arm, start + sides, end - sides))
        return moment, shear

    force, (near, far) = result["points/force"], sections[own].T
    stored = force[:, :, [5, 4]] * (1, -1)
    first, second = (stored[:, pairs[own, k]] - of_loads(x)[0] for k, x in enumerate((near, far)))
    slope, (moment, shear) = (second - first) / (far - near)[:, None], of_loads(places)
    return Forces(
        places,
        -force[:, pairs[own, 0], 0],
        moment + first + slope * (places - near)[:, None],
        shear + slope,
        result["points/strain"][:, :, [5, 4]][:, pairs[own]],
        sections.ravel(),
    )


def _is_wrapped(span: Span, places: Floats) -> Floats:
    start, end = _faces(span)
    within = (places - start < span.wrap) * span.held[0] | (end - places < span.wrap) * span.held[1]
    return np.asarray(within, dtype=float)


def _bent(curvature: Floats) -> tuple[Floats, Floats]:
    """The largest curvature so far over that at yield, and the largest across it, up to 1."""
    size = np.linalg.norm(curvature, axis=-1)
    largest, across = np.maximum.accumulate(size), np.zeros_like(size)
    main = np.zeros_like(curvature[0])
    for step in range(1, len(size)):
        now = curvature[step]
        across[step] = abs(now[..., 0] * main[..., 1] - now[..., 1] * main[..., 0])
        grown = size[step] > largest[step - 1]
        main[grown] = now[grown] / size[step][grown, None]
    return largest.max(axis=2), np.minimum(np.maximum.accumulate(across), 1).max(axis=2)


def _sizing(span: Span, forces: Forces, step: int) -> tuple[Floats, int]:
    """The span that sizes each station's hinge, and its axis, after docs/frames.md.

    They follow from the end moments that the first step of the last stage adds.
    """
    (start, end), added = _faces(span), forces.moment[step] - forces.moment[step - 1]
    ends = np.linalg.norm(added[[0, -1]], axis=1)
    shares = np.full(2, 1.0 if any(span.held) else 0.5)
    if all(span.held):
        shares = np.interp(ends[::-1] / np.maximum(ends, 1.0), (0.1, 0.4), (1.0, 0.5))
    along_y, along_z = abs(added).max(axis=0)
    reach = (end - start) * shares[(forces.places > (start + end) / 2).astype(int), None]
    return reach, int(along_z > 2 * along_y)


def shear_strength(span: Span, forces: Forces, first_step: int) -> Floats:
    """By step, station and axis, after the section "Shear" of docs/failure.md.

    `first_step` is that of the last stage.
    """
    own, (start, end) = span.outline, _faces(span)
    h, fc, Ag = np.array(own[:2], dtype=float), own.fc, own.depth * own.width
    Ae, P = 0.8 * Ag, np.maximum(forces.compression, 0)[..., None]
    n, M = P / (fc * Ag), forces.moment
    largest = np.where(M > 0, M.max(axis=1, keepdims=True), -M.min(axis=1, keepdims=True))
    L = np.maximum(largest / np.maximum(abs(forces.shear), 1.0), h)

    reach, main = _sizing(span, forces, first_step)
    bar = 0.022 * _FY * own.db
    Lp, Lsp = np.maximum(0.08 * reach + 0.5 * n * h[main], bar), bar * any(span.held)
    bent, across = (each[..., None] for each in _bent(forces.curvature * h / (2.1 * _FY / _ES)))
    mu = np.maximum(1 + (bent - 1) * (Lp + Lsp) / (reach / 3 + Lsp), 1)

    alpha = np.clip(3 - L / h, 1, 1.5)
    beta = min(1, 0.5 + 20 * sum(own.rows or (8,)) * math.pi * own.db**2 / 4 / Ag)
    gamma = np.clip(0.37 - 0.04 * (mu + across), 0.05, 0.29)
    uncracked = np.clip(1 + forces.compression[..., None] / (3.5 * Ag), 0, 1)
    c = np.minimum(0.2 + 0.65 * n, 0.8) * h
    Vc, Vp = alpha * beta * gamma * fc**0.5 * Ae * uncracked, P * (h - c) / (2 * L)
    Av = 2 * math.pi * own.tie**2 / 4
    Vs = Av * _FYT * (h - _COVER - own.tie / 2 - c) / math.tan(math.pi / 6) / own.spacing
    eta = min((30 / fc) ** (1 / 3), 1)
    Vweb = 0.095 * eta * fc * Ae * (1 + 1.35 * P / (fc * Ae)) * np.exp(-0.02 * (mu - 1))
    strength: Floats = np.minimum(0.8 * (Vc + Vp + Vs), Vweb)
    if span.wrap:
        # These sheets stay far below the limit of 0.66 √fcc Ae.
        Vf, crack = 0.95 * 2 * _LAYERS * _PLY * _EF * _WRAP_STRAIN * h, 1.5 * h
        bare = max(end - start - sum(span.held) * span.wrap, 0.0)
        inside = np.minimum(span.wrap / crack, 1) if bare else 1.0
        is_wrapped = _is_wrapped(span, forces.places)[:, None]
        strength += Vf * np.where(is_wrapped, inside, np.maximum(1 - bare / crack, 0))
    return strength


@cache
def _peak_moment(outline: AuditedSection, is_wrapped: bool, load: int, angle: int) -> float:
    """At a whole number of steps of compression, and of the moment's angle."""
    section = _section(outline, None if is_wrapped else 0)
    model = as_frame({"sections": {"audited": section}}, "the audit")
    P = load * _LOAD_STEP * outline.fc * outline.depth * outline.width
    try:
        bent = analyse_quietly(model, None, Bending(axial_load=P, moment_angle=angle * _ANGLE_STEP))
    except InputError:  # it cannot carry that axial force
        return 0.0
    return float(bent.limits["peak"].moment if "peak" in bent.limits else bent.moment.max())


def moment_capacity(span: Span, forces: Forces) -> Floats:
    """By step and station, in the direction of the moment there, interpolated between analyses."""
    own, (y, z) = span.outline, np.moveaxis(forces.moment, 2, 0)
    load = forces.compression / (own.fc * own.depth * own.width) / _LOAD_STEP
    angle = np.arctan2(abs(z), y if own.rows else abs(y)) / _ANGLE_STEP
    wrapped = np.broadcast_to(_is_wrapped(span, forces.places), load.shape)
    capacity = np.zeros(load.shape)
    for i, j in product((np.floor(load), np.floor(load) + 1), (angle // 1, angle // 1 + 1)):
        weight = (1 - abs(load - i)) * (1 - abs(angle - j))
        used = weight > 1e-6
        codes = (wrapped + 2 * j + 64 * i)[used].astype(int)
        distinct, where = np.unique(codes, return_inverse=True)
        peaks = [_peak_moment(own, bool(k % 2), k // 64, k % 64 // 2) for k in distinct.tolist()]
        capacity[used] += weight[used] * np.array(peaks)[where]
    return capacity


def _beyond_offsets(span: Span, forces: Forces) -> Floats:
    """A joint restrains what lies before the critical section, as far as the documents allow."""
    start, end = _faces(span)
    most = min(0.09 * (end - start), 0.5 * span.outline.depth)
    first = min(forces.sections.min(), start + most * span.held[0])
    last = max(forces.sections.max(), end - most * span.held[1])
    return np.asarray((forces.places >= first) & (forces.places <= last), dtype=float)


class Worst(NamedTuple):
    """The largest force over its capacity, before any failure was reported in that member."""

    ratio: float
    member: str
    step: int
    place: float


class Audit(NamedTuple):
    seed: int
    status: str
    has_failure: bool
    shear: Worst
    moment: Worst


def audit(seed: int, shear: str = "nonlinear") -> Audit:
    frame = seeded_frame(seed)
    result = run_quietly(model_of(frame, shear))
    failed = {each.member: each.failure_step for each in member_verdicts(result)}
    first_step = int(result["steps/stage"].argmax())
    shears: list[Worst] = []
    moments: list[Worst] = []
    for number, span in enumerate(frame.spans):
        forces = forces_along(result, frame, number)
        sheared = np.linalg.norm(forces.shear / shear_strength(span, forces, first_step), axis=2)
        bent = np.linalg.norm(forces.moment, axis=2) / np.maximum(moment_capacity(span, forces), 1)
        for found, history in ((shears, sheared), (moments, bent * _beyond_offsets(span, forces))):
            ratio = history[: failed[span.name]]
            step, station = divmod(int(ratio.argmax()), ratio.shape[1])
            found.append(Worst(float(ratio.max()), span.name, step, float(forces.places[station])))
    has_failure = any(each is not None for each in failed.values())
    return Audit(seed, result.status, has_failure, max(shears), max(moments))


def _row(name: str, audits: list[Audit]) -> list[str]:
    def beyond(ratios: list[float]) -> str:
        return f"{sum(not each <= LIMIT for each in ratios)} ({max(ratios, default=0):.2f})"

    return [
        name,
        str(len(audits)),
        str(sum(each.has_failure for each in audits)),
        beyond([each.shear.ratio for each in audits]),
        beyond([each.moment.ratio for each in audits]),
        str(sum(each.status == NOT_CONVERGED for each in audits)),
    ]


def tables(count: int = 300) -> list[TextTable]:
    audits = [audit(seed) for seed in range(count)]
    rows = [
        _row("portals", [each for each in audits if each.seed % 3 < 2]),
        _row("beams", [each for each in audits if each.seed % 3 == 2]),
        _row("control, elastic in shear", [audit(k, "elastic") for k in range(count // 10)]),
    ]
    header = ["set", "frames", "with a failure", "shear over 1.1", "moment over 1.1"]
    violations = [
        [str(each.seed), kind, own.member, f"{own.place:.0f}", str(own.step), f"{own.ratio:.2f}"]
        for each in audits
        for kind, own in (("shear", each.shear), ("moment", each.moment))
        if not own.ratio <= LIMIT
    ]
    violations += [
        [str(each.seed), NOT_CONVERGED, *[""] * 4]
        for each in audits
        if each.status == NOT_CONVERGED
    ]
    places = ["seed", "kind", "member", "place, mm", "step", "ratio"]
    return [
        TextTable("Frames that break a bound, and the worst", [*header, "not converged"], rows),
        TextTable("Violations", places, violations),
    ]


if __name__ == "__main__":
    for table in tables(*map(int, sys.argv[1:])):
        print_table(*table)
