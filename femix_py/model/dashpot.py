"""A viscous damper between two nodes of a frame."""

from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from femix_py.core.fields import Name
from femix_py.core.inputs import Spec
from femix_py.core.quantities import in_unit, unit_schema
from femix_py.model.stages import DIRECTIONS, Direction


class Dashpot(Spec):
    """A linear viscous damper between two nodes, in one global direction: one of `[[dashpots]]`.

    Its force is `coefficient` times the second node's velocity less the first's. It acts only in
    earthquakes, on top of their `damping`, and its force is part of the reactions and the base
    shear. Its nodes may lie apart, but the couple of its two forces then loads nothing.

    Examples
    --------
    >>> damper = fx.Dashpot(nodes=("ground", "slab"), direction="ux", coefficient="0.4 MN*s/m")
    >>> round(damper.coefficient)
    400
    """

    nodes: tuple[Name, Name] = Field(description="The names of its two nodes.")
    direction: Direction = Field(description="The global direction in which it acts.")
    coefficient: Annotated[float, unit_schema("N s/mm"), Field(gt=0)] = Field(
        description="The force for each unit of velocity; 1 N s/mm is 1 kN s/m. In rx, ry and rz "
        "it is the moment for each radian a second, in N mm s."
    )

    @field_validator("coefficient", mode="before")
    @classmethod
    def _convert_coefficient(cls, value: Any, info: ValidationInfo) -> Any:
        turns = info.data.get("direction") in DIRECTIONS[3:]
        return in_unit("N*mm*s" if turns else "N*s/mm").func(value)

    @model_validator(mode="after")
    def _check_nodes(self) -> Self:
        if self.nodes[0] == self.nodes[1]:
            raise ValueError("its nodes are the same; name two")
        return self
