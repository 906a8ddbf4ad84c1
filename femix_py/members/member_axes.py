"""Which way a member's section faces. docs/frames.md gives the rules."""

import math
from dataclasses import dataclass

import numpy as np

from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError
from femix_py.elements.sections.cells import SectionMesh
from femix_py.model.frame import normal_axis

_PARALLEL = 1e-6
# A member within the middle one of these angles from the vertical is oriented as a vertical one.
_SURELY_VERTICAL, _VERTICAL, _SURELY_INCLINED = np.radians([4, 12, 25])
# In plan, members count as drawn forwards along this. Few are drawn across it, where that switches.
_FORWARDS = np.array([2.0, 1.0, 0.0]) / math.sqrt(5)
_NEARLY_ACROSS = math.sin(math.radians(8))
_X, _Y, _Z = np.eye(3)


@dataclass(frozen=True)
class Orientation:
    axes: Floats
    """Rows: local x, y and z."""
    is_backwards: bool = False
    """Local z then points the other way, so the section is mirrored to stay as it was."""

    def bends_about_z_only(self, plane: str | None) -> bool:
        """Whether the plane holds local y, so that the section may be one of layers."""
        return plane is not None and bool(abs(self.axes[2, normal_axis(plane)]) > 1 - 1e-12)

    def of_section(self) -> Floats:
        """The directions of the described section's y and z."""
        return self.axes[1:] * [[1.0], [-1.0 if self.is_backwards else 1.0]]


def _cross(first: Floats, second: Floats) -> Floats:
    # numpy's own takes longer than the rest of a member's set-up.
    return np.asarray(first[[1, 2, 0]] * second[[2, 0, 1]] - first[[2, 0, 1]] * second[[1, 2, 0]])


def _axes(along: Floats, towards_y: Floats, key: str) -> Floats:
    across = _cross(along, towards_y)
    size = np.linalg.norm(across)
    if not size > _PARALLEL * np.linalg.norm(towards_y):
        raise InputError(f"{key}.y_axis: lies along the member; give a direction across it")
    return np.array([along, _cross(across / size, along), across / size])


def orient(
    along: Floats, y_axis: tuple[float, float, float] | None, plane: str | None, key: str
) -> list[Orientation]:
    """The member's orientation; and then those that a slightly different member would get."""
    if y_axis is not None:
        return [Orientation(_axes(along, np.array(y_axis), key))]
    lies_in_xy = plane == "xy" and abs(along[2]) < _PARALLEL
    up, sideways = (_Y, -_X) if lies_in_xy else (_Z, _Y if plane == "yz" else _X)
    lean, level = math.acos(min(abs(float(along @ up)), 1.0)), along - (along @ up) * up
    vertical, inclined = [], []
    if lean < _SURELY_INCLINED:
        vertical.append(Orientation(_axes(along, sideways, key), bool(along @ up < 0)))
    if lean > _SURELY_VERTICAL:
        axes, heading = _axes(along, up, key), level @ _FORWARDS / np.linalg.norm(level)
        inclined.append(Orientation(axes, bool(heading < 0)))
        if abs(heading) < _NEARLY_ACROSS:
            inclined.append(Orientation(axes, bool(heading >= 0)))
    return vertical + inclined if lean < _VERTICAL else inclined + vertical


def looks_the_same(mesh: SectionMesh, turn: Floats, tolerance: float) -> bool:
    """Whether each material keeps its moments up to the third, when y and z are so transformed."""
    places = np.array([mesh.y, mesh.z]) / (np.hypot(mesh.y, mesh.z).max() or 1.0)
    powers = [(i, order - i) for order in (1, 2, 3) for i in range(order + 1)]
    before, after = (
        np.array([np.bincount(mesh.material, mesh.area * y**i * z**j) for i, j in powers])
        for y, z in (places, turn @ places)
    )
    return bool(
        (abs(after - before) <= tolerance * np.bincount(mesh.material, abs(mesh.area))).all()
    )


def is_ambiguous(mesh: SectionMesh, orientations: list[Orientation]) -> bool:
    """Whether it matters which of them the member gets."""
    chosen, *others = (each.of_section() for each in orientations)
    return not all(looks_the_same(mesh, chosen @ other.T, 1e-3) for other in others)
