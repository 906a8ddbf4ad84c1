"""A frame's section as a drawing gives it: the tables of a column file."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    TypeAdapter,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from femix_py.core.quantities import UnitWeight
from femix_py.model.reinforcement import lay_out
from femix_py.model.sections import AnySection
from femix_py.model.specimen import Bars, Concrete, Modelling, Section, Ties, Wrap


class ReinforcedSection(Section):
    """A frame's section as a drawing gives it, with the tables of a column file.

    It needs no `materials`. Each member gets its laws, hinges and failure models as a column test
    does.

    Examples
    --------
    >>> beam = fx.ReinforcedSection(
    ...     shape="rectangle",
    ...     depth=600,
    ...     width=300,
    ...     cover=30,
    ...     concrete=fx.Concrete(strength=30),
    ...     bars=fx.Bars(bottom=fx.BarGroup(count=3, diameter=20), yield_stress=450),
    ...     ties=fx.Ties(diameter=10, spacing=120, yield_stress=450),
    ... )
    >>> beam.bars.count
    3
    """

    concrete: Concrete = Field(description="The unconfined concrete.")
    bars: Bars = Field(
        description="The longitudinal bars. A beam's may have a `top` and a `bottom`."
    )
    ties: Ties | None = Field(default=None, description="The ties, if there are any.")
    wrap: Wrap | None = Field(
        default=None,
        description="The FRP jacket, if there is one. Its `height` counts from each end that "
        "carries a moment.",
    )
    modelling: Modelling = Field(
        default=Modelling(), description="What to use in place of the program's own choices."
    )
    unit_weight: UnitWeight | None = Field(
        default=None,
        description="The weight of a unit of volume, for `self_weight`. By default it is 25 kN/m³.",
    )

    @model_validator(mode="after")
    def _check_parts_together(self) -> Self:
        if self.modelling.elements not in (None, 1):
            raise ValueError("modelling.elements: in a frame, give `elements` to the member")
        lay_out(self, self.concrete, self.bars, self.ties, self.wrap)
        return self


@dataclass(frozen=True)
class SectionTables:
    """As the column's recipe takes them."""

    section: Section
    concrete: Concrete
    bars: Bars
    ties: Ties | None
    wrap: Wrap | None
    modelling: Modelling


def tables_of(given: ReinforcedSection) -> SectionTables:
    return SectionTables(given, given.concrete, given.bars, given.ties, given.wrap, given.modelling)


def _either(keys: Any, _: ValidatorFunctionWrapHandler) -> Any:
    """Choose before checking, so that an error concerns one kind of section only."""
    if isinstance(keys, ReinforcedSection):
        return keys
    if isinstance(keys, Mapping) and (
        {"concrete", "ties", "wrap"} & keys.keys() or isinstance(keys.get("bars"), Mapping | Bars)
    ):
        return ReinforcedSection.model_validate(keys)
    return _of_fibres().validate_python(keys)


@cache
def _of_fibres() -> TypeAdapter[AnySection]:
    return TypeAdapter(AnySection)


FrameSection = Annotated[AnySection | ReinforcedSection, WrapValidator(_either)]


def with_materials_renamed(section: AnySection, names: Mapping[str, str]) -> AnySection:
    def renamed(part: Any) -> Any:
        keys = (key for key in ("material", "cover_material") if getattr(part, key, None))
        changes: dict[str, Any] = {key: names[getattr(part, key)] for key in keys}
        lists = (key for key in ("bars", "cells") if hasattr(part, key))
        changes |= {key: tuple(map(renamed, getattr(part, key))) for key in lists}
        return part.model_copy(update=changes)

    found: AnySection = renamed(section)
    return found
