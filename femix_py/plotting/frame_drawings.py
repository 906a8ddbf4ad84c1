"""Drawings of a frame: its members, its deformed shape with its hinges, and its moments."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from femix_py.assessment.frames.applied import key_step, moment_step
from femix_py.assessment.frames.storeys import vertical_axis
from femix_py.core.arrays import Floats
from femix_py.core.units import shown_unit
from femix_py.core.wording import number_text
from femix_py.plotting.canvas import INK, SIMULATED, NothingToDraw, as_drawing, as_text, finish
from femix_py.plotting.hysteresis import event_style
from femix_py.results.between_sections import ElementLines, deflections_along, moments_along
from femix_py.results.places import member_ends, member_labels
from femix_py.results.run_data import Event, RunData, given_input, has_springs

_OBLIQUE = np.array([(1, 0), (0.45, 0.3), (0, 1)])
_MOST_NAMED_NODES, _MOST_LABELLED_MEMBERS = 30, 24
# As shares of the frame's size: the largest displacement and moment, and a hinge from its joint.
_DEFLECTION, _MOMENT, _CLEAR_OF_JOINT = 0.07, 0.09, 0.025
_MOMENT_COLOURS = ("#c2410c", SIMULATED)
# A section shows the last of these that it has reached. Any other event is graver still.
_GRAVITY = ("jump", "yield", "crushing", "buckling", "rupture", "fracture")


def _view(result: RunData) -> Floats:
    """(3, 2): from global axes to the page. Flat if the frame stands and stays in a plane."""
    if vertical_axis(result) == 1:
        return np.eye(3)[:, :2]
    places, moves = result["nodes/coordinates"], np.abs(result["nodes/displacement"]).max((0, 1))
    for normal in (1, 0):
        stays = moves[normal] <= 1e-3 * moves[:3].max()
        if stays and np.ptp(places[:, normal]) < 1e-3 * _size(result):
            return np.delete(np.eye(3), normal, axis=1)
    return _OBLIQUE


def _size(result: RunData) -> float:
    return float(np.ptp(result["nodes/coordinates"], axis=0).max())


def _lines(axes: Axes, lines: Floats, **style: Any) -> None:
    axes.add_collection(LineCollection(list(lines), **style))


def _draw_members(result: RunData, axes: Axes, view: Floats, **style: Any) -> None:
    places, names = result["nodes/coordinates"] @ view, result["nodes/name"].tolist()
    _lines(axes, places[member_ends(result)], **style)
    for name, held in given_input(result).get("supports", {"base": ("rx",)}).items():
        is_clamped = any(direction.startswith("r") for direction in held)
        symbol: dict[str, Any] = (
            {"marker": "_", "mew": 4, "ms": 14} if is_clamped else {"marker": 6, "ms": 10}
        )
        axes.plot(*places[names.index(name)], color="0.55", zorder=0, **symbol)
    if view is _OBLIQUE:
        corner = places.min(axis=0) - 0.1 * _size(result)
        for name, way in zip("xyz", 0.07 * _size(result) * view, strict=True):
            axes.plot(*np.column_stack([corner, corner + way]), color="0.5", lw=0.7)
            x, y = corner + 1.3 * way
            axes.text(x, y, name, size="x-small", color="0.4", ha="center", va="center")


def draw_frame(result: RunData, axes: Axes) -> Axes:
    view = _view(result)
    _draw_members(result, axes, view, color=INK, lw=1.6)
    places, named = result["nodes/coordinates"] @ view, given_input(result)["nodes"]
    if has_springs(result):
        middles = places[result["springs/nodes"]].mean(axis=1)
        axes.plot(*middles.T, "o", mfc="w", color=INK, ms=6, label="spring")
    names_at: dict[tuple[float, float], list[str]] = {}
    for name, (x, y) in zip(named, places.round(3).tolist(), strict=False):
        names_at.setdefault((x, y), []).append(name)
    for place, names in names_at.items() if len(named) <= _MOST_NAMED_NODES else ():
        text = as_text(", ".join(names))
        axes.annotate(text, place, (5, 5), textcoords="offset points", size="small")
    return as_drawing(axes)


def _gravest_events(result: RunData, last_step: int) -> list[Event]:
    def gravity(event: Event) -> int:
        return _GRAVITY.index(event.cause) if event.cause in _GRAVITY else len(_GRAVITY)

    reached = sorted((e for e in result.events if e.step <= last_step and gravity(e)), key=gravity)
    return list({e.member if e.point is None else e.point: e for e in reached}.values())


def _event_place(
    result: RunData, event: Event, spans: ElementLines, shape: Floats, nodes: Floats
) -> Any:
    if event.point is None:
        spring = result["springs/name"].tolist().index(event.member)
        return nodes[result["springs/nodes"][spring]].mean(axis=0)
    element = spans.owner[event.point]
    # Off the joint, so that it is plain which member has the hinge.
    clear = min(_CLEAR_OF_JOINT * _size(result) / spans.lengths[element], 0.45)
    share = np.clip(spans.position[event.point], clear, 1 - clear)
    return [np.interp(share, spans.stations[element], along) for along in shape[element].T]


def draw_deformed(result: RunData, axes: Axes, step: int | None = None) -> Axes:
    """With each section's gravest event up to `step`, or by default in the whole run."""
    shown, view, spans = (
        key_step(result) if step is None else step,
        _view(result),
        ElementLines.of(result),
    )
    moves = deflections_along(result, shown)
    largest = np.abs(moves).max()
    scale = max(float(f"{_DEFLECTION * _size(result) / largest:.1g}"), 1) if largest > 1e-9 else 1
    shape = (spans.places + scale * moves) @ view
    nodes = (
        result["nodes/coordinates"] + scale * result["nodes/displacement"][shown, :, :3]
    ) @ view
    _draw_members(result, axes, view, color="0.75", lw=0.8)
    _lines(axes, shape, color=SIMULATED, lw=1.5, label=f"step {shown}, × {scale:g}")
    events = _gravest_events(result, len(result.force) if step is None else step)
    for cause in dict.fromkeys(event.cause for event in events):
        places = [_event_place(result, e, spans, shape, nodes) for e in events if e.cause == cause]
        axes.plot(*np.transpose(places), ms=7, zorder=3, **event_style(cause))
    return as_drawing(axes)


def _label_moments(axes: Axes, moments: Floats, tips: Floats, feet: Floats, least: float) -> None:
    """At one member's ends, and at its extremes if they lie between."""
    last, divisor = len(moments) - 1, 1e6 * shown_unit("kN m")[1]
    chosen = {0, last}
    for extreme in (int(moments.argmin()), int(moments.argmax())):
        if np.abs(moments[extreme] - moments[[0, last]]).min() > least:
            chosen.add(extreme)
    along = (feet[-1] - feet[0]) / (np.linalg.norm(feet[-1] - feet[0]) or 1.0)
    for at in (at for at in chosen if abs(moments[at]) > least):
        out = (tips[at] - feet[at]) / (np.linalg.norm(tips[at] - feet[at]) or 1.0)
        shift = (11, 6) * (out + along * ((at == 0) - (at == last)))
        text = number_text(float(f"{abs(moments[at]) / divisor:.3g}"))
        style: dict[str, Any] = {"size": "x-small", "ha": "center", "va": "center"}
        axes.annotate(text, tips[at], shift, textcoords="offset points", **style)


def draw_moments(
    result: RunData, axes: Axes, step: int | None = None, member: int | None = None
) -> Axes:
    """On the tension side of the whole frame, or with their signs along one member."""
    step = moment_step(result) if step is None else step
    view, spans = _view(result), ElementLines.of(result)
    moments, owner = moments_along(result, spans, step), result["elements/member"]
    largest = np.abs(moments).max()
    if not largest > 1:
        raise NothingToDraw(f"nothing is bent at step {step}, so there are no moments")
    if member is not None:
        return _draw_member_moments(result, axes, step, member, spans, moments)
    _draw_members(result, axes, view, color=INK, lw=1.2)
    lengths = np.bincount(owner, spans.lengths)
    reach = min(_MOMENT * _size(result), 0.25 * float(np.median(lengths))) / largest
    for axis, tension_side in enumerate((spans.axes[:, 2], -spans.axes[:, 1])):
        own, feet = moments[..., axis], spans.places @ view
        tips = feet + reach * own[..., None] * (tension_side @ view)[:, None]
        outlines = []
        for mine in (
            owner == each for each in np.unique(owner[np.abs(own).max(1) > 0.01 * largest])
        ):
            curve, base = np.vstack(tips[mine]), np.vstack(feet[mine])
            outlines.append(np.vstack([base[:1], curve, base[-1:]]))
            if len(lengths) <= _MOST_LABELLED_MEMBERS:
                least = (0.3 if view is _OBLIQUE else 0.05) * largest
                _label_moments(axes, own[mine].ravel(), curve, base, least)
        if outlines:
            colour, most = _MOMENT_COLOURS[axis], number_text(np.abs(own).max() / 1e6)
            label = f"M{'yz'[axis]} at step {step}, up to {most} kN m"
            axes.add_collection(
                PolyCollection(outlines, fc=(colour, 0.22), ec=colour, lw=0.8, label=label)
            )
    return as_drawing(axes, columns=1)


def _draw_member_moments(
    result: RunData, axes: Axes, step: int, member: int, spans: ElementLines, moments: Floats
) -> Axes:
    own = result["elements/member"] == member
    start = result["nodes/coordinates"][member_ends(result)[member, 0]]
    along = np.linalg.norm(spans.places[own] - start, axis=-1).ravel()
    for axis, values in enumerate(moments[own].reshape(-1, 2).T / 1e6):
        if np.abs(values).max() >= 1e-9 * np.abs(moments[own]).max():
            label = ("My, positive with +z in tension", "Mz, positive with −y in tension")[axis]
            axes.plot(along, values, color=_MOMENT_COLOURS[axis], label=label)
    axes.axhline(0, color=INK, lw=0.8)
    name = as_text(member_labels(result)[member])
    return finish(axes, f"Distance along '{name}' (mm)", f"Moment at step {step} (kN m)")
