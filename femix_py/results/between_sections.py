"""Moments and deflections along the elements, between their sections."""

from dataclasses import dataclass

import numpy as np

from femix_py.core.arrays import Floats, Ints
from femix_py.results.places import member_ends
from femix_py.results.run_data import RunData
from femix_py.results.span_loads import SpanLoad, held_factors, partial_loads

_STATIONS = np.linspace(0, 1, 13)
# From Vy, Vz to the slopes of My, Mz.
_SLOPE_OF_MOMENT = np.array([(0, -1), (1, 0)])


@dataclass(frozen=True)
class ElementLines:
    """The elements, and where their sections lie in them. Arrays may have steps in front."""

    links: Ints
    axes: Floats
    starts: Floats
    lengths: Floats
    owner: Ints
    position: Floats
    """Of each section, from 0 to 1."""
    weights: Floats
    stations: Floats
    """(elements, stations), from 0 to 1: where values are given, with one under each point load."""
    loads: list[SpanLoad]
    member: Ints
    origins: Floats
    """Of each element, the place of its member's first node."""

    @classmethod
    def of(cls, result: RunData) -> "ElementLines":
        links, axes, owner = (
            result[k] for k in ("elements/nodes", "elements/axes", "points/element")
        )
        starts, ends = result["nodes/coordinates"][links.T]
        lengths = np.linalg.norm(ends - starts, axis=1)
        along = ((result["points/coordinates"] - starts[owner]) * axes[owner, 0]).sum(axis=1)
        stations, loads = (
            np.tile(_STATIONS, (len(links), 1)),
            [*partial_loads(result, starts, lengths)],
        )
        for load in (load for load in loads if load.start == load.end):
            stations[load.element, 1 + np.abs(_STATIONS[1:-1] - load.start).argmin()] = load.start
        position, weights = along / lengths[owner], result["points/length"]
        member = result["elements/member"]
        origins = result["nodes/coordinates"][member_ends(result)[member, 0]]
        return cls(
            links, axes, starts, lengths, owner, position, weights, stations, loads, member, origins
        )

    @property
    def places(self) -> Floats:
        """(elements, stations, 3)"""
        chords = self.lengths[:, None] * self.axes[:, 0]
        return np.asarray(self.starts[:, None] + self.stations[..., None] * chords[:, None])

    @property
    def distances(self) -> Floats:
        """(elements, stations), from the member's first node."""
        return np.asarray(np.linalg.norm(self.places - self.origins[:, None], axis=-1))

    def integral(self, values: Floats) -> Floats:
        """(..., elements, k) from (..., points, k), by each element's own rule."""
        first = np.flatnonzero(np.diff(self.owner, prepend=-1))
        return np.add.reduceat(self.weights[:, None] * values, first, axis=-2)

    def line(self, values: Floats) -> tuple[Floats, Floats]:
        """The start and the rise of the straight line that best fits each element's values."""
        position = self.position[:, None]
        total = self.integral(np.ones_like(position))
        centre = self.integral(position) / total
        arm = position - centre[self.owner]
        rise = self.integral(arm * values) / self.integral(arm**2)
        return self.integral(values) / total - rise * centre, rise

    def arches(self, forces: Floats) -> Floats:
        """(..., elements, 2): c in the term c ξ (ξ − 1) that a member load adds to My and Mz."""
        rise = self.line(forces[..., 1:3])[1]
        return np.asarray(rise @ _SLOPE_OF_MOMENT * self.lengths[:, None] / 2)


def _split(lines: ElementLines, forces: Floats, factors: Floats) -> tuple[Floats, Floats]:
    """The sections' forces without the loads on parts of elements, and those loads' moments."""
    forces = forces.copy()
    moments = np.zeros((*forces.shape[:-2], *lines.stations.shape, 2))
    for load in lines.loads:
        factor = factors[..., load.stage - 1, None, None]
        own, length = np.flatnonzero(lines.owner == load.element), lines.lengths[load.element]
        at_points = load.simply_supported(lines.position[own], length)
        forces[..., own[:, None], [1, 2, 4, 5]] -= factor * at_points
        at_stations = load.simply_supported(lines.stations[load.element], length)
        moments[..., load.element, :, :] += factor * at_stations[:, 2:]
    return forces, moments


def moments_along(result: RunData, lines: ElementLines, steps: int | slice) -> Floats:
    """(..., elements, stations, 2): My and Mz."""
    return moments_of(lines, result["points/force"][steps], held_factors(result)[steps])


def moments_of(lines: ElementLines, forces: Floats, factors: Floats) -> Floats:
    """The same, from the sections' forces and the factors on each stage's loads."""
    forces, moments = _split(lines, forces, factors)
    arch, at, x = lines.arches(forces), lines.position[:, None], lines.stations[..., None]
    start, rise = lines.line(forces[..., 4:] - arch[..., lines.owner, :] * at * (at - 1))
    return moments + start[..., None, :] + x * (rise[..., None, :] + (x - 1) * arch[..., None, :])


def _flexibilities(result: RunData) -> Floats:
    """(elements, 2): the uncracked 1 / E I about y and z; zero where that is not known."""
    laws = result.derived["materials"]
    moduli = np.array([laws[name].get("modulus", 0.0) for name in result["materials/name"]])
    ea = moduli[result["section_fibres/material"]] * result["section_fibres/area"]
    section = result["section_fibres/section"]
    stiffness = np.column_stack(
        [np.bincount(section, ea * result[f"section_fibres/{arm}"] ** 2) for arm in "zy"]
    )
    return np.asarray(1 / np.where(stiffness > 0, stiffness, np.inf)[result["elements/section"]])


def deflections_along(result: RunData, steps: int | slice) -> Floats:
    """(..., elements, stations, 3): the displacements of the members' axes, in global axes."""
    lines = ElementLines.of(result)
    x = lines.stations[..., None]
    moves = result["nodes/displacement"][steps][..., :3]
    first, last = (moves[..., end, :] for end in lines.links.T)
    curvature, at = result["points/strain"][steps][..., 4:], lines.position[:, None]
    forces = _split(lines, result["points/force"][steps], held_factors(result)[steps])[0]
    # The elastic sag under a member load, which two sections cannot show.
    arch = lines.arches(forces)[..., None, :] / lines.lengths[:, None, None]
    sections = [result.derived["sections"][name] for name in result["sections/name"]]
    along_z_and_y = [
        (s.get("shear_stiffness_z", s["shear_stiffness"]), s["shear_stiffness"]) for s in sections
    ]
    ga = np.array(along_z_and_y)[result["elements/section"]]
    in_bending = _flexibilities(result) * lines.lengths[:, None] ** 2 / 12
    sag = arch * x * (1 - x) * (in_bending[:, None] * x * (1 - x) + 1 / ga[:, None])
    # A hinge's turn at a node is a kink there, and bends nothing.
    curvature = curvature * (np.abs(at - 0.5) < 0.5 - 1e-9)
    start, end = (lines.integral(curvature * arm)[..., None, :] for arm in (at - 1, at))
    bow = (x * (1 - x) * (start * (1 - x) - end * x) + sag) * lines.lengths[:, None, None]
    # The local axes turn with the chord, which matters in large rotations.
    chord = lines.lengths[:, None] * lines.axes[:, 0] + last - first
    chord /= np.linalg.norm(chord, axis=-1, keepdims=True)
    mean = (chord + lines.axes[:, 0])[..., None, :]
    across = lines.axes[:, [2, 1]] * [[-1], [1]]
    size = np.maximum((mean**2).sum(axis=-1, keepdims=True), 1e-12)
    across = across - 2 * (across * mean).sum(axis=-1, keepdims=True) / size * mean
    return np.asarray((1 - x) * first[..., None, :] + x * last[..., None, :] + bow @ across)
