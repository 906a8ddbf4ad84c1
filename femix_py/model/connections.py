"""What joins a frame's nodes besides its members."""

from typing import Self

from pydantic import Field, model_validator

from femix_py.core.fields import Name
from femix_py.core.inputs import Spec
from femix_py.core.quantities import Area, Distance
from femix_py.model.stages import DIRECTIONS, Direction


class Spring(Spec):
    """Joins two nodes at one place, in one direction, as a short bar of any material would.

    Its force is `area` times the stress at a strain of its deformation over `length`. The
    deformation is the second node's move less the first's. The other five directions stay free, so
    hold them, link them, or give them springs of their own.

    Examples
    --------
    With a modulus E, this spring's stiffness is E A r² / L, in N mm for each radian.

    >>> bar = dict(material="steel", area="12 cm^2", length=300, lever_arm=250)
    >>> spring = fx.Spring(nodes=("ground", "base"), direction="ry", **bar)
    >>> round(200_000 * spring.area * spring.lever_arm**2 / spring.length)
    50000000000
    """

    nodes: tuple[Name, Name] = Field(description="The names of its two nodes.")
    direction: Direction = Field(description="The global direction in which it acts.")
    material: Name = Field(description="The name of its material, which may have any law.")
    name: Name | None = Field(
        default=None,
        description="A name for events and results. By default it is made of its nodes and "
        "direction.",
    )
    area: Area = Field(
        default=1.0,
        gt=0,
        description="The area of that bar. With 1, the law's stress is the force in N.",
    )
    length: Distance = Field(
        default=1.0,
        gt=0,
        description="The length of that bar. With 1, the law's strain is the deformation in mm.",
    )
    lever_arm: Distance = Field(
        default=1.0,
        gt=0,
        description="The lever arm of that bar in a rotational spring, whose moment is stress × "
        "area × lever arm.",
    )

    @model_validator(mode="after")
    def _check_keys_together(self) -> Self:
        if self.nodes[0] == self.nodes[1]:
            raise ValueError("its nodes are the same; add a second node at that place")
        if self.lever_arm != 1 and self.direction in DIRECTIONS[:3]:
            raise ValueError("`lever_arm` is for rx, ry and rz only; remove it")
        return self


class Link(Spec):
    """Makes the second node follow the first, as if on a rigid arm.

    It is exact for small rotations. Unless the geometry is linear, its axial force has the same
    P-delta effect as a member's. A beam whose ends it ties can still grow longer as it cracks.

    Examples
    --------
    >>> fx.Link(nodes=("pier", "deck")).directions
    ('ux', 'uy', 'uz', 'rx', 'ry', 'rz')
    """

    nodes: tuple[Name, Name] = Field(
        description="The names of the leading node and of the following one."
    )
    directions: tuple[Direction, ...] = Field(
        default=DIRECTIONS, min_length=1, description="The global directions in which it follows."
    )

    @model_validator(mode="after")
    def _check_nodes(self) -> Self:
        if self.nodes[0] == self.nodes[1]:
            raise ValueError("its nodes are the same; name two")
        return self


class Diaphragm(Spec):
    """A floor that is rigid in its plane, so that its nodes keep their distances in plan.

    The floor carries the forces in its plane. Its beams bend, yield and fail, and are free to grow
    longer as they crack unless the model sets `restrain_beams`.

    Examples
    --------
    >>> fx.Diaphragm(nodes=[11, 12, 13, 14]).nodes
    ('11', '12', '13', '14')
    """

    nodes: tuple[Name, ...] = Field(
        min_length=2, description="The names of its nodes, which all lie at one level."
    )
