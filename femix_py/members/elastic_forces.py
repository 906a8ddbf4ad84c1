"""What an elastic analysis before the run tells of each member. It sizes the hinges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from femix_py.core.arrays import Floats

# A member with less than this share of the largest moment is not bent by a loading.
_SLIGHT = 0.01
# Between these ratios of the other end's moment to an end's own, its span goes from all of the
# length to half of it. Beyond, yielding will even the two out.
_AS_PINNED, _AS_FIXED = 0.1, 0.4
_SPAN_STEPS = 20  # so that like members still share their laws
_UNBROKEN = 0.02

End = tuple[int, int]
"""A member's number, and 0 for its first node or 1 for its second."""


@dataclass(frozen=True)
class ElasticForces:
    compression: Floats
    """Of each member under gravity, in N."""
    moments: Floats
    """(loadings, members, ends, 3): vectors that point to the compressed face. An earthquake is
    a loading in each of its directions."""
    shears: Floats
    """(loadings, members, ends, 3), as vectors on the section that faces away from that end."""
    member_loads: Floats
    """(members, 3): the magnitudes of the forces along each axis, over all stages."""
    nodal_loads: Mapping[str, Floats]
    """The same at nodes. A load that a driven stage scales counts as very large."""

    @classmethod
    def unknown(cls, members: int) -> "ElasticForces":
        none = np.zeros((0, members, 2, 3))
        return cls(np.zeros(members), none, none, np.zeros((members, 3)), {})

    def bending(self, *ends: End) -> Floats:
        """(loadings, ends, 3): the moments at some ends, under the loadings that bend them."""
        own = self.moments[:, *np.transpose(ends)]
        largest = np.abs(self.moments).max(axis=(1, 2, 3), initial=0.0)
        return np.asarray(own[np.abs(own).max(axis=(1, 2), initial=0.0) > _SLIGHT * largest])

    def load_across(self, members: Sequence[int], nodes: Sequence[str], along: Floats) -> float:
        """Give the whole load across a line of members, and across the nodes within it."""
        loads = self.member_loads[members].sum(axis=0)
        loads += sum(self.nodal_loads.get(node, 0.0) for node in nodes)
        return float(loads @ np.sqrt(np.maximum(1 - along**2, 0.0)).round(3))

    def span_share(self, own: End, other: End) -> float:
        """Give the shear span of an end as a share of the length, if both ends are held."""
        sizes = np.linalg.norm(self.bending(own, other), axis=2)
        ratio = max(sizes[:, 1] / np.maximum(sizes[:, 0], 1e-9 * sizes[:, 1]), default=1.0)
        share = float(np.interp(ratio, (_AS_PINNED, _AS_FIXED), (1.0, 0.5)))
        return round(share * _SPAN_STEPS) / _SPAN_STEPS

    def passes_through(self, one: End, other: End) -> bool:
        """Tell whether the forces go from one member into the next as if nothing were attached."""
        members = [(member, end) for member, _ in (one, other) for end in range(2)]
        if not len(self.bending(*members)):
            return False
        moment = self.moments[:, *one] - self.moments[:, *other]
        shear = self.shears[:, *one] + self.shears[:, *other]
        return all(
            np.abs(jump).max() <= _UNBROKEN * np.abs(forces[:, *np.transpose(members)]).max()
            for jump, forces in ((moment, self.moments), (shear, self.shears))
        )
