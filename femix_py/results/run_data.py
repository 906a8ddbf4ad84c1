"""The numbers of a run, in memory or in a file. `api/result.py` adds figures and exports."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic_core import from_json

from femix_py.core.arrays import Floats, Ints
from femix_py.core.errors import InputError, suggest
from femix_py.results.reinforced import ReinforcedMember
from femix_py.results.store import Source
from femix_py.results.typed_notes import read_reinforced

_Found = TypeVar("_Found")


@dataclass(frozen=True)
class Event:
    """The first time that something happened to a material at an integration point."""

    step: int
    """The number of the step."""
    cause: str
    """What happened: yield, buckling, fracture, crushing, rupture, splice, shear, flexure-shear,
    jump, collapse, instability or divergence.
    """
    material: str | None
    """The name of the material, if the event is one of a material."""
    member: str
    """The name of the member, or of the spring."""
    point: int | None
    """The number of the integration point. A spring has none."""
    displacement: float
    """The watched point's displacement at that step, in mm."""
    force: float
    """The watched point's force at that step, in N."""
    drift: float | None
    """A lateral column test's drift at that step, as a ratio. Other runs have None."""
    position: float | None = None
    """The distance along the member from its first node, in mm."""


@dataclass(frozen=True)
class FibreHistory:
    """The stored fibres of one integration point."""

    steps: Ints
    """The numbers of the steps at which fibres were stored."""
    y: Floats
    """Each fibre's place along the depth, in mm."""
    z: Floats
    """Each fibre's place along the width, in mm."""
    area: Floats
    """Each fibre's area, in mm². It is negative for the concrete that a bar displaces."""
    material: list[str]
    """The name of each fibre's material."""
    strain: Floats
    """The strains as ratios, with a row for each of `steps` and a column for each fibre."""
    stress: Floats
    """The stresses in MPa, in the same order."""


class RunData:
    """Converged steps in N, mm and MPa, tension positive. Step 0 is the unloaded state."""

    def __init__(self, source: Source, notes: dict[str, Any], path: Path | None = None) -> None:
        self._source, self._notes = source, notes
        self._found: dict[str, Any] = {}
        self.path = path
        """The file in which it is stored, if there is one."""
        self.status: str = notes["status"]
        """How it ended: "completed", "failed" (physically), "not converged" or "interrupted"."""
        self.message: str = notes["message"]
        """Why and where it stopped, if it stopped early."""
        self.title: str = notes["title"]
        """The model's title."""
        self.derived: dict[str, Any] = notes["derived"]
        """Every default and derived value that the run used."""

    @property
    def warnings(self) -> list[str]:
        """Those that the run stored. `assessment/warning_groups.py` adds what its history shows."""
        return list(self._notes["warnings"])

    def __getitem__(self, name: str) -> NDArray[Any]:
        """Any array of the result format by its name, such as "points/force"."""
        if name not in self._source.names():
            raise KeyError(f"no array '{name}'; {suggest(str(name), self._source.names())}")
        return self._source.read(name)

    @property
    def displacement(self) -> Floats:
        """The watched point's displacement at every step, in mm, or its rotation in rad."""
        return self["control/displacement"]

    @property
    def force(self) -> Floats:
        """The force on the watched point at every step, in N, or the moment in N mm.

        With a load pattern it is the total in that direction, and in an earthquake the base shear.
        """
        return self["control/force"]

    def _node(self, name: str | int) -> int:
        names = self["nodes/name"].tolist()
        if str(name) not in names:
            raise InputError(f"there is no node '{name}'; {suggest(str(name), names)}")
        return int(names.index(str(name)))

    def node_displacement(self, node: str | int) -> Floats:
        """Give ux, uy and uz in mm, and rx, ry and rz in rad, with a row for each step.

        Parameters
        ----------
        node
            The node's name.
        """
        return self._source.read("nodes/displacement", self._node(node))

    def reaction(self, node: str | int) -> Floats:
        """Give a support's three forces in N and three moments in N mm, with a row for each step.

        Parameters
        ----------
        node
            The name of the node on which the support acts.
        """
        found = np.flatnonzero(self["supports/node"] == self._node(node))
        if not found.size:
            raise InputError(f"node '{node}' has no support, and so no reaction")
        return self._source.read("supports/reaction", int(found[0]))

    def section_force(self, point: int) -> Floats:
        """Give the local N, Vy and Vz in N, and T, My and Mz in N mm, with a row for each step.

        Parameters
        ----------
        point
            The number of an integration point, as `point_at` gives it.
        """
        check_point(self, point)
        return self._source.read("points/force", point)

    def section_strain(self, point: int) -> Floats:
        """Give the axial strain, γy and γz as ratios, and the twist rate, κy and κz in 1/mm.

        There is a row for each step.

        Parameters
        ----------
        point
            The number of an integration point, as `point_at` gives it.
        """
        check_point(self, point)
        return self._source.read("points/strain", point)

    def fibres(self, point: int) -> FibreHistory:
        """Give the stored fibres of one section.

        Parameters
        ----------
        point
            The number of an integration point, as `point_at` gives it.
        """
        check_point(self, point)
        columns = np.flatnonzero(self["fibres/point"] == point)
        if not columns.size:
            raise InputError(
                f"no fibres of point {point} were stored; rerun with `fibre_steps` and "
                "`fibre_members` in [output] set to include them"
            )
        span = slice(int(columns[0]), int(columns[-1]) + 1)
        section = self["elements/section"][self["points/element"][point]]
        own = np.flatnonzero(self["section_fibres/section"] == section)[self["fibres/index"][span]]
        return FibreHistory(
            steps=self["fibres/step"],
            y=self["section_fibres/y"][own],
            z=self["section_fibres/z"][own],
            area=self["section_fibres/area"][own],
            material=self["materials/name"][self["section_fibres/material"][own]].tolist(),
            strain=self._source.read("fibres/strain", span),
            stress=self._source.read("fibres/stress", span),
        )

    @cached_property
    def events(self) -> list[Event]:
        """The first yield, crushing and so on of each material at each place, in order of time."""
        materials = [*self["materials/name"], None]
        members = self["members/name"][self["elements/member"][self["points/element"]]]
        columns = [self[f"events/{key}"].tolist() for key in ("step", "cause", "material", "point")]
        has_springs = "events/spring" in self._source.names()
        columns.append(self["events/spring"].tolist() if has_springs else [-1] * len(columns[0]))
        displacement, force, height = self.displacement, self.force, drift_height(self)
        distances = self["points/distance"]
        return [
            Event(
                step,
                cause.decode(),
                materials[material],
                members[point] if spring < 0 else self["springs/name"][spring],
                point if spring < 0 else None,
                float(displacement[step]),
                float(force[step]),
                float(displacement[step]) / height if height else None,
                float(distances[point]) if spring < 0 else None,
            )
            for step, cause, material, point, spring in zip(*columns, strict=True)
        ]


def once_per_run(find: Callable[[RunData], _Found]) -> Callable[[RunData], _Found]:
    """Keep what a function finds with the result. Its callers must not change that."""

    @wraps(find)
    def found(result: RunData) -> _Found:
        if find.__qualname__ not in result._found:
            result._found[find.__qualname__] = find(result)
        value: _Found = result._found[find.__qualname__]
        return value

    return found


def watches_rotation(result: RunData) -> bool:
    return bool(result["control/point"][1] >= 3)


def drift_height(result: RunData) -> float | None:
    height: float | None = result.derived.get("column", {}).get("drift_height")
    return height


def is_axial_test(result: RunData) -> bool:
    return "column" in result.derived and drift_height(result) is None


def is_half_column(result: RunData) -> bool:
    """A column in double curvature, whose upper half is the lower one turned over."""
    column = result.derived.get("column", {})
    return bool(column.get("shear_span", np.inf) < column.get("height", 0))


@once_per_run
def response_across(result: RunData) -> tuple[Floats, Floats] | None:
    """A biaxial column test's displacement and force along the width."""
    height, (node, watched) = drift_height(result), result["control/point"]
    if height is None or watched:
        return None
    sway = result._source.read("nodes/displacement", int(node))[:, 1]
    if not sway.any():
        return None
    return sway * height / result.derived["column"]["shear_span"], -result.reaction("base")[:, 1]


@once_per_run
def given_input(result: RunData) -> dict[str, Any]:
    """As plain values, which need none of the user's own laws."""
    keys: dict[str, Any] = from_json(result._notes["input"])
    return keys


def has_array(result: RunData, name: str) -> bool:
    return name in result._source.names()


def has_springs(result: RunData) -> bool:
    return has_array(result, "springs/name")


def check_point(result: RunData, point: int) -> None:
    count = len(result["points/element"])
    if not 0 <= point < count:
        raise InputError(f"there is no integration point {point}; they are 0 to {count - 1}")


@once_per_run
def reinforced_members(result: RunData) -> list[ReinforcedMember]:
    """Those that the arrays of the group "spans" describe, in the same order."""
    return read_reinforced(result._notes)


def is_column_test(result: RunData) -> bool:
    return "column" in result.derived


def run_source(result: RunData) -> Source:
    return result._source


def run_notes(result: RunData) -> dict[str, Any]:
    return result._notes


def open_run(path: str | os.PathLike[str]) -> RunData:
    from femix_py.results.hdf5 import FileSource

    source = FileSource(Path(path))
    if "reinforced" not in source.notes:
        from femix_py.results.earlier_formats import Upgraded

        upgraded = Upgraded(source, source.notes)
        return RunData(upgraded, upgraded.notes, Path(path))
    return RunData(source, source.notes, Path(path))


def is_shaken(result: RunData) -> bool:
    return has_array(result, "steps/time")
