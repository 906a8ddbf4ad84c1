"""Warn where a run asks more of a section of the user's own materials than it can tell."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from femix_py.core.arrays import Floats, Ints
from femix_py.core.run_warning import RunWarning
from femix_py.core.wording import force_text
from femix_py.elements.sections.cells import gauss_areas
from femix_py.elements.sections.fibre_section import FibreSection, strain_factors
from femix_py.materials.concrete.concrete_law import ConcreteLaw
from femix_py.materials.law import Law
from femix_py.materials.pointwise import PointLaw
from femix_py.materials.strain_path import follow_strains
from femix_py.members.member_mesh import is_reinforced
from femix_py.model.frame import labels_of_members
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.solvers.stepping import StepRows

# ACI 318-19, 22.5.5.1: Vc = (0.17 √fc + N / 6 Ag) bw d, up to 0.42 √fc bw d and with √fc ≤ 8.3.
_SHEAR_PER_ROOT, _MOST_SHEAR_PER_ROOT, _LARGEST_ROOT, _SHEAR_PER_PRESSURE = 0.17, 0.42, 8.3, 1 / 6
_EFFECTIVE_DEPTH = 0.8
# Under a tension that leaves the concrete nothing, less than this share of Vc is rounding error.
_NEGLIGIBLE_SHEAR = 0.01
# The range of a law that states no ultimate strain, and of any bar in compression.
_USUAL_RANGE = 0.1
# Concrete is past its range if it keeps this share of its strength at this many ultimate strains.
_STILL_CARRIED, _FAR_PAST = 0.5, 2.0
# The web of a tee or a box is the narrowest at these shares of the depth, clear of cells' edges.
_WEB_LEVELS = 0.351, 0.501, 0.651
_DIRECTIONS = np.exp(2j * np.pi * np.arange(32) / 32)
_ROUND_A_CELL = [0, 4, 1, 5, 2, 6, 3, 7]


def _width_at(cells: Floats, axis: int, level: float) -> float:
    """The total length over which the cells cut a line across that axis."""
    start = cells[:, _ROUND_A_CELL]
    end = np.roll(start, -1, axis=1)
    sense = (end[..., axis] > level) * 1.0 - (start[..., axis] > level)
    share = (level - start[..., axis]) / np.where(sense, (end - start)[..., axis], 1.0)
    crossing = start[..., 1 - axis] + share * (end - start)[..., 1 - axis]
    return float(np.abs((sense * crossing).sum(axis=1)).sum())


class _PlainWeb:
    """What a section's concrete carries in shear with no stirrups."""

    def __init__(self, section: FibreSection) -> None:
        mesh = section.mesh
        strengths = [law.strength if isinstance(law, ConcreteLaw) else 0 for law in section.laws]
        strength = np.array(strengths)[mesh.material[mesh.cell_fibres[:, 0]]]
        cells, strength = mesh.cells[strength > 0], strength[strength > 0]
        area = np.abs(gauss_areas(cells)).sum(axis=1)
        self._area = float(area.sum())
        self._root = min(math.sqrt(strength @ area / self._area), _LARGEST_ROOT)
        self._webs = np.zeros(2)
        for axis in range(2):
            low, depth = cells[..., axis].min(), np.ptp(cells[..., axis])
            width = min(_width_at(cells, axis, low + k * depth) for k in _WEB_LEVELS)
            # Point fibres may leave a gap at such a level.
            self._webs[axis] = min(width * depth, self._area) or self._area
        self._webs *= _EFFECTIVE_DEPTH

    def usage(self, forces: Floats) -> tuple[Floats, Floats]:
        """The shear over what is carried, and that shear, from N, Vy and Vz in the last axis."""
        N, Vy, Vz = forces[..., 0], forces[..., 1], forces[..., 2]
        plain = _SHEAR_PER_ROOT * self._root
        carried = plain - _SHEAR_PER_PRESSURE * N / self._area
        carried = np.clip(carried, _NEGLIGIBLE_SHEAR * plain, _MOST_SHEAR_PER_ROOT * self._root)
        return np.hypot(Vy / self._webs[0], Vz / self._webs[1]) / carried, np.hypot(Vy, Vz)


def _ultimate_strain(law: Law) -> float | None:
    """What a user's own law derives has no meaning that we know."""
    found = None if isinstance(law, PointLaw) else law.derived().get("ultimate_strain")
    return None if found is None else float(found)


def _range_of(law: Law) -> tuple[float, float]:
    """The shortening and the elongation up to which a law holds."""
    if isinstance(law, ConcreteLaw):
        return _FAR_PAST * law.ultimate_strain, math.inf
    ultimate = _ultimate_strain(law) or _USUAL_RANGE
    return min(ultimate, _USUAL_RANGE), ultimate


def _shows_failure(law: Law, strain: float, is_complete: bool) -> bool:
    """Concrete that has lost its strength, or whose jacket will rupture, is simulated as it is.

    An idealised law has no ultimate strain, and a strain that runs away is how it shows a collapse.
    """
    if not isinstance(law, ConcreteLaw):
        return not is_complete and _ultimate_strain(law) is None
    if getattr(law, "rupture_event_strain", math.inf) < math.inf:
        return True
    stress = follow_strains(law.kernel(), np.linspace(0, strain, 50)).stress[-1]
    return bool(-stress < _STILL_CARRIED * law.strength)


class _SectionPoints:
    """The worst that each point of one section has met."""

    def __init__(self, section: FibreSection, points: list[int]) -> None:
        self.section, self.points = section, np.array(points)
        laws = {k: section.laws[k] for k in section.materials if not section.laws[k].linear}
        of_cells = set(section.mesh.material[section.mesh.cell_fibres[:, 0]].tolist())
        has_concrete = any(isinstance(section.laws[k], ConcreteLaw) for k in of_cells)
        self._concrete = _PlainWeb(section) if has_concrete else None
        self.usage, self.shear = np.zeros((2, len(points)))
        self.ranges = {material: _range_of(law) for material, law in laws.items()}
        self.strains = {material: np.zeros((2, len(points))) for material in laws}
        """The largest shortening and elongation of each material, where they may pass its range."""
        self._outermost = {material: self._outermost_of(material) for material in laws}

    def _outermost_of(self, material: int) -> Floats:
        own = self.section.fibres_by_material[material]
        y, z = self.section.mesh.y[own], self.section.mesh.z[own]
        places = y / (np.ptp(y) or 1.0) + 1j * z / (np.ptp(z) or 1.0)
        outer = np.unique(np.outer(_DIRECTIONS, places).real.argmax(axis=1))
        return strain_factors(y[outer], z[outer])

    def observe(self, rows: StepRows) -> None:
        if self._concrete:
            usage, shear = self._concrete.usage(rows.section_force[:, self.points, :3])
            worst = usage.argmax(axis=0), np.arange(len(self.points))
            self.shear = np.where(usage[worst] > self.usage, shear[worst], self.shear)
            self.usage = np.maximum(self.usage, usage[worst])
        strains = rows.section_strain[:, self.points[:, None], [0, 4, 5]]
        bound = np.abs(strains).max(axis=0) @ self.section.extreme_fibre
        for material, factors in self._outermost.items():
            near = np.flatnonzero(bound > min(self.ranges[material]))
            if len(near):
                fibres, own = strains[:, near] @ factors, self.strains[material]
                reached = -fibres.min(axis=(0, 2)), fibres.max(axis=(0, 2))
                own[:, near] = np.maximum(own[:, near], reached)


class OwnSectionChecks:
    """Follows every step of a run, for the members whose laws were not derived."""

    def __init__(self, frame: MeshedFrame) -> None:
        self._frame, points = frame, defaultdict[FibreSection, list[int]](list)
        self._members: Ints = frame.element_member[frame.structure.point_element]
        is_own = [not is_reinforced(member) for member in frame.model.members]
        for point in np.flatnonzero(np.array(is_own)[self._members]).tolist():
            section = frame.structure.beams[frame.structure.point_element[point]].section
            if not section.linear:
                points[section].append(point)
        self._sections = [_SectionPoints(section, own) for section, own in points.items()]

    def observe(self, rows: StepRows) -> None:
        """The rows are those that the recorder has seen, and given the shears of member loads."""
        for each in self._sections if len(rows.steps) else ():
            each.observe(rows)

    def _worst_of_members(self, own: _SectionPoints, excess: Floats) -> Iterator[tuple[int, int]]:
        """Each member with a point whose `excess` is over 1, and its worst point."""
        over = np.flatnonzero(excess > 1)
        over = over[np.argsort(excess[over])]
        members = self._members[own.points[over]].tolist()
        yield from dict(zip(members, over.tolist(), strict=True)).items()

    def _about_shear(self, own: _SectionPoints, labels: list[str]) -> Iterator[RunWarning]:
        for member, point in self._worst_of_members(own, own.usage):
            if self._frame.model.members[member].truss:
                continue
            shear, carried = float(own.shear[point]), float(own.shear[point] / own.usage[point])
            yield RunWarning(
                "unchecked-shear",
                f"In member '{labels[member]}' the shear reaches {force_text(shear)}, where its "
                f"concrete alone carries about {force_text(carried)}. A section of your own "
                "materials cannot fail in shear, so check its stirrups yourself, or describe "
                f"section '{self._frame.sections[own.section]}' with `concrete` and `ties`.",
                {"shear": shear, "concrete_strength": carried},
                labels[member],
            )

    def _about_strains(
        self, own: _SectionPoints, labels: list[str], is_complete: bool
    ) -> Iterator[RunWarning]:
        names, worst = [*self._frame.model.materials], defaultdict(list)
        for material, reached in own.strains.items():
            for sign, strains, limit in zip((-1, 1), reached, own.ranges[material], strict=True):
                for member, point in self._worst_of_members(own, strains / limit):
                    strain, law = sign * float(strains[point]), own.section.laws[material]
                    if not _shows_failure(law, strain, is_complete):
                        # Bars come first, since they are what then carries the section.
                        rank = not isinstance(law, ConcreteLaw), abs(strain) / limit
                        worst[member].append((rank, names[material], strain, sign * limit))
        for member, found in worst.items():
            _, name, strain, limit = max(found)
            yield RunWarning(
                "past-law-range",
                f"In member '{labels[member]}' the strain of '{name}' reaches {100 * strain:.1f} "
                f"%, and its law does not hold beyond {100 * limit:.1f} %. The real material would "
                "have crushed, buckled or broken, so disregard the results from there on.",
                {"strain": strain, "limit": limit},
                labels[member],
            )

    def warnings(self, is_complete: bool) -> Iterator[RunWarning]:
        labels = labels_of_members(self._frame.model)
        for own in self._sections:
            yield from self._about_shear(own, labels)
            yield from self._about_strains(own, labels, is_complete)
