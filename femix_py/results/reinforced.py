"""What a result knows about each reinforced member, apart from its histories."""

import math
from dataclasses import dataclass

Place = tuple[float, float, float]


@dataclass(frozen=True)
class AxialLimits:
    """The chord rotations at which published formulas say that the axial load is lost."""

    after_shear: float
    """Elwood and Moehle's, which holds once a shear crack has opened."""
    otherwise: float
    """ASCE 41's."""


@dataclass(frozen=True)
class RecordedPart:
    """A length of one section within a shear span. Distances count from the member's start."""

    name: str
    near: float
    """The end with the hinge, which is the one towards the joint."""
    far: float
    is_wrapped: bool
    is_spliced: bool
    axial: AxialLimits
    axial_without_wrap: AxialLimits
    wrap_share: float = 1.0
    """The share of the shear strength that the wrap gives."""
    is_compressed: bool = True
    """Whether gravity compresses it."""
    can_fail_in_shear: bool = True

    def distance_to(self, place: float) -> float:
        """Measure from a place along the member. A border belongs to the part with its hinge."""
        far = self.far + 1e-3 * (self.near - self.far)
        return max(min(self.near, far) - place, place - max(self.near, far), 0.0)


@dataclass(frozen=True)
class ReinforcedMember:
    """One column or beam between the faces of its joints, however many members draw it."""

    members: tuple[int, ...]
    """The numbers of those members, from 0."""
    start: Place
    end: Place
    parts: tuple[RecordedPart, ...] = ()
    """Empty if the result is of a release that did not store them."""

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)
