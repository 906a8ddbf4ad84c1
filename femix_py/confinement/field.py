"""How a wrap confines a section of any corner radius and side ratio (after Yeh & Chang)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree
from threadpoolctl import threadpool_limits

from femix_py.confinement.properties import SectionProperties
from femix_py.confinement.shapes import distances_along
from femix_py.confinement.shortening import Ending, shorten
from femix_py.confinement.triaxial_concrete import TriaxialConcrete
from femix_py.confinement.wrapped_section import JacketedSection
from femix_py.core.arrays import Bools, Floats, Ints
from femix_py.core.errors import InputError
from femix_py.materials.concrete.detailing import Detailing

DEFAULT_ZONE_COUNT = 8
_ELEMENTS_ACROSS = 8  # the short side, by default
_ELEMENTS_ACROSS_RANGE = (2, 64)
_UNIFORM_SPREAD = 0.005


@dataclass(frozen=True, eq=False)
class ConfinementZone:
    """Concrete of like behaviour. Its envelope runs from (0, 0) to the ultimate strain."""

    area: float
    """Its area, in mm²."""
    strains: Floats
    """The strains of its envelope, as ratios."""
    stresses: Floats
    """The stress at each of them, in MPa."""


@dataclass(frozen=True, eq=False)
class FieldData:
    """In N, mm and MPa. Axial values and pressures are positive in compression.

    Fields cover the quarter with y, z > 0 and, but for `point_stresses`, hold at the ultimate
    point. The origin is the centroid, with the depth along y.
    """

    detailing: Detailing
    """The section, its ties and its wrap, as they were analysed."""
    strains: Floats
    """The axial strain at every step, as a ratio."""
    stresses: Floats
    """The axial force over the gross area at every step, bars included, in MPa."""
    concrete_stresses: Floats
    """The same without the bars, in MPa."""
    ended_by: Ending
    """What ended the curve: "jacket rupture" or "concrete crushing"."""
    rupture_strain: float
    """The strain at which the jacket ruptures, as a ratio."""
    lateral_strain: float
    """Half the growth in area, as a ratio. It ruptures the jacket, as the jacket's own strain does.
    """
    points: Floats
    """The y and z of the integration points, in mm."""
    point_areas: Floats
    """Each point's area with its three mirror images, in mm². They add up to the gross area."""
    point_stresses: Floats
    """The concrete's axial stress in MPa, with a row for each step and a column for each point."""
    smaller_pressures: Floats
    """The smaller principal pressure at each point, in MPa."""
    larger_pressures: Floats
    """The larger principal pressure at each point, in MPa."""
    cracked: Bools
    """Whether each point has an open crack."""
    crushed: Bools
    """Whether each point is past the peak of its curve. It still carries load."""
    outline: Floats
    """The y and z round the quarter in mm, from the y axis to the z axis."""
    jacket_positions: Floats
    """Distances along that outline, in mm."""
    jacket_strains: Floats
    """The jacket's strain at each of them, as a ratio."""

    @property
    def strength(self) -> float:
        """The peak of `stresses`, in MPa."""
        return float(self.stresses.max())

    @property
    def concrete_strength(self) -> float:
        """The peak of `concrete_stresses`, in MPa."""
        return float(self.concrete_stresses.max())

    @property
    def ultimate_strain(self) -> float:
        """The last of `strains`, as a ratio."""
        return float(self.strains[-1])

    def zones(self, count: int = DEFAULT_ZONE_COUNT) -> tuple[ConfinementZone, ...]:
        """Divide the section into zones of near equal area, weakest first. A circle has only one.

        Parameters
        ----------
        count
            The most zones to make.
        """
        labels = self._labels(count)
        zones = []
        for label in range(labels.max() + 1):
            areas = self.point_areas * (labels == label)
            stresses = self.point_stresses @ areas / areas.sum()
            zones.append(ConfinementZone(float(areas.sum()), self.strains, stresses))
        return tuple(zones)

    def zone_at(self, y: ArrayLike, z: ArrayLike, count: int = DEFAULT_ZONE_COUNT) -> Ints:
        """Give each place's index in `zones(count)`. A place outside takes the nearest zone.

        Parameters
        ----------
        y
            The places along the depth, in mm.
        z
            The places along the width, in mm.
        count
            The most zones to make.
        """
        return np.asarray(self._labels(count)[nearest_points(self, y, z)])

    def _labels(self, count: int) -> Ints:
        if count < 1:
            raise InputError(f"the number of zones must be at least 1, not {count}")
        work = np.trapezoid(self.point_stresses, self.strains, axis=0)
        if np.ptp(work) < _UNIFORM_SPREAD * work.mean():
            return np.zeros(len(self.points), dtype=np.int64)
        # Rounded, so that the mirror images in a square share a zone.
        _, rank = np.unique(np.round(work / work.mean(), 6), return_inverse=True)
        areas = np.bincount(rank, self.point_areas)
        bins = np.floor(count * (np.cumsum(areas) - areas / 2) / areas.sum())
        return np.asarray(np.unique(bins, return_inverse=True)[1][rank], dtype=np.int64)

    def _mean(self, values: Floats | Bools) -> float:
        return float(np.average(values, weights=self.point_areas))

    def summary(self) -> str:
        """Give the strength, the ultimate strain, the pressures and the jacket's strain as text."""
        gain = self.concrete_strength / self.detailing.strength
        lines = {"Concrete strength": f"{self.concrete_strength:.1f} MPa, {gain:.2f} × unconfined"}
        if self.detailing.bar_area:
            lines["With the bars"] = f"{self.strength:.1f} MPa"
        lines["Axial capacity"] = f"{self.strength * self.detailing.gross_area / 1e3:,.0f} kN"
        lines["Ultimate strain"] = f"{self.ultimate_strain:.4f}, ended by {self.ended_by}"
        for name, values in ("Smaller", self.smaller_pressures), ("Larger", self.larger_pressures):
            lines[f"{name} pressure"] = (
                f"{self._mean(values):.1f} MPa on average, {values.min():.1f} to {values.max():.1f}"
            )
        lines["Jacket strain"] = (
            f"{self.jacket_strains.min():.4f} to {self.jacket_strains.max():.4f}"
        )
        lines["Lateral strain"] = (
            f"{self.lateral_strain:.4f}; the jacket ruptures at {self.rupture_strain:.4f}"
        )
        lines["Cracked"] = f"{100 * self._mean(self.cracked):.0f} % of the area"
        return "\n".join(f"{name:<19}{text}" for name, text in lines.items())


def _checked_mesh_size(mesh_size: float | None, short_side: float) -> float:
    if mesh_size is None:
        return short_side / _ELEMENTS_ACROSS
    largest, smallest = (short_side / count for count in _ELEMENTS_ACROSS_RANGE)
    if not smallest <= mesh_size <= largest:
        raise InputError(
            f"mesh_size {mesh_size:g} is outside {smallest:g} to {largest:g} mm for this section; "
            f"leave it out for {short_side / _ELEMENTS_ACROSS:g} mm"
        )
    return mesh_size


def compute_field(detailing: Detailing, mesh_size: float | None = None) -> FieldData:
    """Shorten a fully wrapped circle or rectangle until it fails.

    `mesh_size` is in mm, by default an eighth of the short side; tight corners are meshed finer.
    """
    properties = SectionProperties.of(detailing)
    stress_unit, strain_unit = properties.strength, properties.peak_strain
    short_side = min(properties.depth, properties.width)
    section = JacketedSection(properties, _checked_mesh_size(mesh_size, short_side))
    concrete = TriaxialConcrete(properties.modulus * strain_unit / stress_unit)
    # The matrices are small. On a busy computer BLAS's threads made this twenty times slower.
    with threadpool_limits(1, "blas"):
        steps, ended_by = shorten(section, concrete)

    last = steps[-1]
    strains = strain_unit * np.array([0, *(step.shortening for step in steps)])
    unloaded = np.zeros_like(last.axial_stresses)
    point_stresses = stress_unit * np.array([unloaded, *(step.axial_stresses for step in steps)])
    concrete_stresses = point_stresses @ section.area_shares
    edges = section.mesh.edges
    return FieldData(
        detailing=detailing,
        strains=strains,
        stresses=properties.with_bars(strains, concrete_stresses),
        concrete_stresses=concrete_stresses,
        ended_by=ended_by,
        rupture_strain=properties.rupture_strain,
        lateral_strain=strain_unit * section.lateral_strain(last.state),
        points=section.length_unit * section.plane.places.reshape(-1, 2),
        point_areas=4 * section.length_unit**2 * section.plane.weights.ravel(),
        point_stresses=point_stresses,
        smaller_pressures=stress_unit * last.state.concrete.pressures[0],
        larger_pressures=stress_unit * last.state.concrete.pressures[1],
        cracked=last.state.concrete.cracked,
        crushed=last.crushed,
        outline=section.length_unit * section.mesh.nodes[np.append(edges[:, :2], edges[-1, 2])],
        jacket_positions=section.length_unit * distances_along(section.jacket),
        jacket_strains=strain_unit * last.state.jacket_strains,
    )


def nearest_points(field: FieldData, y: ArrayLike, z: ArrayLike) -> Ints:
    places = np.abs(np.stack(np.broadcast_arrays(y, z), axis=-1))
    return np.asarray(KDTree(field.points).query(places)[1])
