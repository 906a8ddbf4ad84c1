"""Warn where a frame's mesh or geometry may have hidden a failure."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise, starmap

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.analysis.own_sections import OwnSectionChecks
from femix_py.analysis.torsion import TorsionCheck
from femix_py.core.arrays import Floats, Ints
from femix_py.core.run_warning import RunWarning
from femix_py.core.wording import force_text
from femix_py.elements.equivalent_loads import STATIONS
from femix_py.elements.sections.fibre_section import FibreSection
from femix_py.materials.strain_path import follow_strains
from femix_py.members.member_mesh import is_automatic
from femix_py.model.frame import geometry_of, labels_of_members, normal_axis
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.solvers.schedule import Stage
from femix_py.solvers.stage_run import is_past_buckling
from femix_py.solvers.stepping import StepRows

_TOLERANCE = 1.03
# A cantilever buckles at this share of the Euler load of a pin-ended member.
_LOWEST_BUCKLING = 0.25
# Chords alone overrate a buckling load by π²/12 of N over one element's Euler load.
_CHORD_ERROR = math.pi**2 / 12
_LARGEST_P_DELTA_ROTATION, _LARGEST_LINK_ROTATION, _LARGEST_ELEMENT_ROTATION = 0.2, 0.1, 1.0
_NEGLIGIBLE_STRAIN = 1e-5
_PULL = np.geomspace(1e-5, 0.2, 200)
_STRAINS = np.concatenate([-_PULL[::-1], _PULL])
# Of the strain over the depth, the likeliest to give the largest moment first.
_SPANS = sorted(np.geomspace(1.5e-3, 0.15, 16), key=lambda span: abs(math.log(span / 0.04)))
_STEPS_CHECKED = 64  # of a block, besides its turning points
_PAST_BUCKLING = (
    "The axial force has passed the elastic buckling load, so the last steps are in equilibrium "
    "but unstable. Add a small lateral load to follow the buckling."
)
_HIDDEN_BUCKLING = (
    "The axial forces have passed the frame's elastic buckling load, which linear geometry cannot "
    "show; set `p_delta = true`."
)
_UNKNOWN_STABILITY = (
    "The last steps are in equilibrium, but their stability cannot be judged under a moment about "
    "a fixed axis. Give the frame a `plane`, or apply the moment as a pair of forces."
)


@lru_cache(maxsize=1)
def _monotonic_curves(section: FibreSection) -> dict[int, Floats]:
    curves = {}
    for material in section.materials:
        kernel = section.laws[material].kernel()
        push, pull = (follow_strains(kernel, sign * _PULL).stress for sign in (-1, 1))
        curves[material] = np.concatenate([push[::-1], pull])
    return curves


@lru_cache(maxsize=8)
def _bending_stiffness(section: FibreSection) -> tuple[Floats, float]:
    """The matrix about the centroid, and the stiffness about the weak axis."""
    D = section.initial_stiffness
    bending = D[1:, 1:] - np.outer(D[0, 1:], D[0, 1:]) / D[0, 0]
    return bending, float(np.linalg.eigvalsh(bending)[0])


def moment_capacity(
    section: FibreSection, N: float, direction: Floats, enough: float = math.inf
) -> float:
    """The largest moment (My, Mz) along a unit direction, from the laws' monotonic curves.

    The search ends as soon as it has found `enough`.
    """
    mesh = section.mesh
    level = direction[0] * mesh.z - direction[1] * mesh.y
    curves = _monotonic_curves(section)
    best, depth = 0.0, np.ptp(level)
    for span in _SPANS:
        if best >= enough:
            break
        # From all in tension, the neutral axis moves in until the section carries N.
        at_bottom = np.linspace(0.003, -span - 0.003, 48)
        strain = at_bottom[:, None] + span * (level - level.min()) / depth
        stress = np.empty_like(strain)
        for material, own in section.fibres_by_material.items():
            stress[:, own] = np.interp(strain[:, own], _STRAINS, curves[material])
        excess, moment = stress @ mesh.area - N, stress @ (mesh.area * level)
        for k in np.flatnonzero((excess[:-1] > 0) & (excess[1:] <= 0))[:1]:
            best = max(best, np.interp(0, -excess[k : k + 2], moment[k : k + 2]))
    return float(best)


def _largest_in_each_sense(moments: Floats) -> Floats:
    """Of each element: My, −My, Mz and −Mz, from moments by step, component, place and element."""
    both = [moments.max(axis=0).max(axis=1), -moments.min(axis=0).min(axis=1)]
    return np.transpose(both).reshape(-1, 4)


class MemberChecks:
    """Follows a run, and keeps each element's worst forces."""

    def __init__(self, frame: MeshedFrame, is_column: bool) -> None:
        self._is_column = is_column
        self._own_sections = None if is_column else OwnSectionChecks(frame)
        self._torsion = TorsionCheck(frame)
        self._frame, beams = frame, frame.structure.beams
        arrays = frame.structure.system.elements.beams
        outer_points = np.array([arrays["first_point"], arrays["end_point"] - 1])
        # Where N, My and Mz of each element's first and last section are in a step's forces. Here
        # and below the elements are the last axis, which numpy runs through fastest.
        self._columns = SIZE * outer_points + np.reshape([0, 4, 5], (3, 1, 1))
        first, last = np.array([(b.rule.positions[0], b.rule.positions[-1]) for b in beams]).T
        # A hinge's offset is there to leave the moment beyond its section out.
        from_start, from_end = first < 1 - last - 1e-9, first > 1 - last + 1e-9
        stations = STATIONS[:, None]
        self._is_checked = ~(from_start & (first > stations)) & ~(from_end & (last < stations))
        self._towards_last = (stations - first) / (last - first)
        self._held = self._latest = np.zeros((2, len(STATIONS), len(beams)))
        self._compression, self._bend = np.zeros((2, len(beams)))
        self._rotation = 0.0
        # For each sense of each moment: the largest in a section, and the largest anywhere with
        # its station, N, My and Mz.
        self._sampled, self._worst = np.zeros((len(beams), 4)), np.zeros((len(beams), 4, 5))

    def begin(self, stage: Stage) -> None:
        if not stage.resumes:
            self._held = self._latest

    def observe(self, stage: Stage, rows: StepRows) -> None:
        if not (count := len(rows.steps)):
            return
        if self._own_sections:
            self._own_sections.observe(rows)
        self._torsion.observe(rows)
        steps = rows.steps["path_point"] >= 0
        steps[:: count // _STEPS_CHECKED + 1] = steps[-1] = True
        steps[np.abs(rows.factors).argmax(axis=0)] = True
        picked = np.flatnonzero(steps)

        def at_ends(values: Floats, columns: Ints) -> Floats:
            return np.asarray(values.take(np.add.outer(picked * values[0].size, columns)))

        N = at_ends(rows.section_force, self._columns[0])
        self._compression = np.maximum(self._compression, -(N[:, 0] + N[:, 1]).min(axis=0) / 2)
        moves = np.abs(rows.displacement[picked]).max(axis=0).reshape(-1, SIZE)
        self._rotation = max(self._rotation, moves[:, 3:].max())
        if self._is_column:  # it has a section where its moment is largest
            return
        if geometry_of(self._frame.model) == "corotational":
            bend = np.abs(at_ends(rows.section_strain, self._columns[1:, 1])).max(axis=(0, 1))
            self._bend = np.maximum(self._bend, bend)
        sampled = at_ends(rows.section_force, self._columns[1:])
        self._sampled = np.maximum(self._sampled, _largest_in_each_sense(sampled))
        self._keep_worst(N[:, 0], *self._along_elements(stage, rows.factors[picked], sampled))

    def _along_elements(self, stage: Stage, factors: Floats, ends: Floats) -> tuple[Floats, Floats]:
        """Stations, and the moments there by step, component, station and element."""
        of_loads = np.array([pattern.span_moments.T for pattern in stage.patterns])
        is_loaded = of_loads.any() or self._held.any()
        # With no load in the span, a moment is largest at an end.
        own = slice(None, None, 1 if is_loaded else len(STATIONS) - 1)
        first, last = ends[:, :, :1], ends[:, :, 1:]
        moments = first + (last - first) * self._towards_last[own]
        if is_loaded:
            added = self._held + np.tensordot(factors, of_loads, 1)
            moments += added
            self._latest = added[-1]
        moments *= self._is_checked[own]
        return STATIONS[own], moments

    def _keep_worst(self, N: Floats, stations: Floats, moments: Floats) -> None:
        largest = _largest_in_each_sense(moments)
        elements, senses = np.nonzero(largest > self._worst[..., 0])
        if len(elements):
            components, is_negative = np.divmod(senses, 2)
            sizes = moments[:, components, :, elements].reshape(len(elements), -1)
            sizes[is_negative == 1] *= -1
            step, station = np.divmod(sizes.argmax(axis=1), len(stations))
            found = largest[elements, senses], stations[station], N[step, elements]
            state = moments[step, :, station, elements]
            self._worst[elements, senses] = np.column_stack([*found, state])

    def _suspects(self, members: list[range]) -> Iterator[tuple[int, Floats]]:
        """Elements whose member has a moment well above those of its sections, with that state.

        A capacity takes long to find. So each kind of section gives two in each sense: the largest
        moment, and the largest under less compression than most.
        """
        beams, found = (
            self._frame.structure.beams,
            defaultdict[tuple[FibreSection, int], list[int]](list),
        )
        size, moment = self._worst[..., 0], np.hypot(self._worst[..., 3], self._worst[..., 4])
        starts = [each.start for each in members]
        sampled = np.maximum.reduceat(self._sampled, starts)[self._frame.element_member]
        for element, sense in np.argwhere(size > np.maximum(_TOLERANCE * sampled, 0.7 * moment)):
            section = beams[element].section
            D = section.initial_stiffness
            slight = _NEGLIGIBLE_STRAIN * math.sqrt(D[0, 0] * max(D[1, 1], D[2, 2]))
            if not section.linear and moment[element, sense] > slight:
                found[section, sense].append(element)
        for (_, sense), elements in found.items():
            states = self._worst[elements, sense]
            is_light = states[:, 2] >= np.quantile(states[:, 2], 0.75)
            for index in {states[:, 0].argmax(), (states[:, 0] * is_light).argmax()}:
                yield elements[index], states[index]

    def _hidden_moments(
        self, members: list[range]
    ) -> Iterator[tuple[float, int, str, dict[str, float]]]:
        """Yield the share of each moment that cannot be carried, its member, and its account."""
        structure = self._frame.structure
        lengths = structure.system.elements.common["length"]
        for element, (_, station, N, *moments) in self._suspects(members):
            moment, member = math.hypot(*moments), self._frame.element_member[element]
            section, direction = structure.beams[element].section, np.divide(moments, moment)
            capacity = moment_capacity(section, N, direction, moment / _TOLERANCE)
            if moment > _TOLERANCE * capacity:
                first = members[member].start
                place = lengths[first:element].sum() + station * lengths[element]
                place += structure.beams[first].rigid[0]
                text = (
                    f"the moment reaches {force_text(moment, True)} at {place:.0f} mm, between its "
                    f"sections, where it can carry about {force_text(capacity, True)}. The mesh "
                    "hid that failure, so the result is too strong"
                )
                yield 1 - capacity / moment, member, text, {"moment": moment, "capacity": capacity}

    def _hidden_buckling(self, elements: range) -> tuple[str, dict[str, float]] | None:
        frame, beam = self._frame, self._frame.structure.beams[elements[0]]
        member, geometry = (
            frame.model.members[frame.element_member[elements[0]]],
            geometry_of(frame.model),
        )
        own = slice(elements.start, elements.stop)
        compression = self._compression[own].max()
        bows = any(frame.structure.beams[k].bows for k in elements)
        if compression <= 0 or (bows and geometry != "linear"):
            return None
        lengths = frame.structure.system.elements.common["length"][own]
        bending, EI = _bending_stiffness(beam.section)
        if frame.model.plane:
            normal = beam.axes[1:, normal_axis(frame.model.plane)]
            EI = float(normal @ bending @ normal)
        euler = math.pi**2 * EI / lengths.sum() ** 2
        ratio = compression / euler if euler else 0.0
        error = _CHORD_ERROR * ratio * (lengths.max() / lengths.sum()) ** 2
        is_hidden = geometry == "linear" or error > _TOLERANCE - 1
        if not is_hidden or ratio < (1.0 if member.truss else _LOWEST_BUCKLING):
            return None
        cause = "Linear geometry" if geometry == "linear" else "Its mesh"
        return (
            f"the compression of {force_text(compression)} is {ratio:.2f} times its Euler load "
            f"between pins. {cause} cannot show its buckling"
        ), {"compression": float(compression), "euler_load": float(euler)}

    def _worded(self, index: int, text: str, *steps: str) -> str:
        member, advice = self._frame.model.members[index], [*steps]
        if member.truss:
            advice.append("pin its ends with `start_release` and `end_release`, not `truss`")
        elif not is_automatic(member):
            advice.append("use more `elements`" if self._is_column else "leave `elements` out")
        fix = " and ".join(advice) or "give it a node there"
        return f"In member '{'-'.join(member.nodes)}' {text}; {fix}."

    def _about_members(self) -> Iterator[RunWarning]:
        frame, labels = self._frame, labels_of_members(self._frame.model)
        ends = frame.element_member.searchsorted(np.arange(len(frame.member_names) + 1)).tolist()
        members = list(starmap(range, pairwise(ends)))
        hidden = [] if self._is_column else self._hidden_moments(members)
        # The worst stands for all, since only some are looked at.
        for _, index, text, values in sorted(hidden, key=lambda each: each[0], reverse=True)[:1]:
            text = self._worded(index, text) + " Other members may be alike." * (len(members) > 1)
            yield RunWarning("hidden-moment", text, values, labels[index])
        steps = ["set `p_delta = true`"] * (geometry_of(frame.model) == "linear")
        for index, elements in enumerate(members):
            if found := self._hidden_buckling(elements):
                text = self._worded(index, found[0], *steps)
                yield RunWarning("hidden-buckling", text, found[1], labels[index])

    def _about_geometry(self, is_complete: bool) -> Iterator[RunWarning]:
        model, structure = self._frame.model, self._frame.structure
        geometry = geometry_of(model)
        if is_complete and is_past_buckling(structure):
            if len(structure.system.moments.dofs):
                yield RunWarning("unknown-stability", _UNKNOWN_STABILITY)
            else:
                yield RunWarning(
                    "past-buckling", _HIDDEN_BUCKLING if geometry == "linear" else _PAST_BUCKLING
                )
        # A structure that has fallen has turned far whatever the geometry.
        if geometry == "p-delta" and is_complete and self._rotation > _LARGEST_P_DELTA_ROTATION:
            fix = 'set `geometry = "corotational"`' + " in a frame's file" * self._is_column
            text = f"Rotations reach {self._rotation:.2f} rad, too much for P-delta; {fix}."
            yield RunWarning("large-rotation", text, {"rotation": float(self._rotation)})
        if geometry == "corotational":
            if (model.links or model.diaphragms) and self._rotation > _LARGEST_LINK_ROTATION:
                yield RunWarning(
                    "large-link-rotation",
                    f"Rotations reach {self._rotation:.2f} rad, but links and diaphragms hold for "
                    "small ones only; use stiff members where they turn that far.",
                    {"rotation": float(self._rotation)},
                )
            bend = (self._bend * structure.system.elements.beams["length"]).max()
            if bend > _LARGEST_ELEMENT_ROTATION:
                yield RunWarning(
                    "bent-element",
                    f"One element bends through {bend:.1f} rad; use more, or `mesh_refinement`.",
                    {"rotation": float(bend)},
                )

    def warnings(self, is_complete: bool) -> list[RunWarning]:
        of_sections = self._own_sections.warnings(is_complete) if self._own_sections else ()
        return [
            *self._about_members(),
            *self._torsion.warnings(),
            *of_sections,
            *self._about_geometry(is_complete),
        ]
