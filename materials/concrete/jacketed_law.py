"""The bases of laws whose jacket can rupture, and of those wrapped in FRP sheet."""

import dataclasses
import math
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from femix_py.core.quantities import (
    FrpModulus,
    FrpStrain,
    Gap,
    Length,
    PlyThickness,
    PositiveCount,
    Ratio,
)
from femix_py.materials.concrete.concrete_law import ConcreteLaw
from femix_py.materials.concrete.detailing import Detailing, NotApplicable, WrapDetails
from femix_py.materials.concrete.envelope import Envelope, held_from, upper_of
from femix_py.materials.concrete.over_bare import over_bare
from femix_py.materials.concrete.rule_input import RuleInput
from femix_py.materials.kernel import Kernel
from femix_py.materials.law import AnyLaw, Law
from femix_py.materials.laws.mander import LEAST_STIFFNESS_RATIO, Mander


class JacketedLaw(ConcreteLaw):
    """Concrete that goes over to an unwrapped law from its `ultimate_strain` on."""

    rupture: bool = Field(
        default=True,
        description="Whether the jacket ruptures. If it does not, the envelope has no end.",
    )
    unwrapped: AnyLaw | None = Field(
        default=None,
        description="The concrete law that is left after rupture. If it is given, a formula's "
        "envelope never lies below it. By default it is Mander's, with this law's ties or else "
        "spalling.",
    )
    bare: AnyLaw | None = Field(
        default=None,
        description="A concrete law that runs underneath with its own cyclic rule, and is all that "
        "rupture leaves. A member sets it to that of the unwrapped column.",
    )
    effectiveness: Ratio = Field(
        default=1.0,
        ge=0,
        le=1,
        description="The share of the difference between this law and `bare` that is added to "
        "`bare`. A member lowers it for a light jacket.",
    )
    gradient_factor: Ratio | None = Field(
        default=None,
        ge=1,
        le=10,
        description="In a bent section the jacket ruptures at this multiple of the ultimate "
        "strain, and the stress rises no further on the way. By default it is 2 in a member that "
        "can bend, and 1 in plain compression.",
    )

    @field_validator("unwrapped", "bare")
    @classmethod
    def _check_unwrapped(cls, law: Law | None) -> Law | None:
        if law is not None and not isinstance(law, ConcreteLaw):
            raise ValueError("must be a concrete law, such as 'mander'")
        return law

    @model_validator(mode="after")
    def _check_effectiveness(self) -> Self:
        if self.effectiveness < 1 and self.bare is None:
            raise ValueError("effectiveness needs the `bare` law that it starts from; add it")
        return self

    def plain_concrete(self) -> Mander:
        """The same concrete with no confinement."""
        modulus, peak = self.modulus, self.peak_strain
        if modulus and peak and modulus * peak < LEAST_STIFFNESS_RATIO * self.strength:
            modulus = None
        return Mander(strength=self.strength, peak_strain=peak, modulus=modulus)

    def default_unwrapped(self) -> ConcreteLaw:
        return self.plain_concrete().spalling()

    def floors(self) -> list[Law | None]:
        """The laws that the envelope never lies below. An axial test follows its source."""
        return [self.unwrapped, self.bare if (self.gradient_factor or 1) > 1 else None]

    def build_envelope(self) -> Envelope:
        envelope = self.tabulate()
        if (self.gradient_factor or 1) > 1:
            envelope = held_from(envelope, self.ultimate_strain)
        for floor in dict.fromkeys(self.floors()):
            if isinstance(floor, ConcreteLaw):
                envelope = upper_of(envelope, floor.envelope())
        return envelope

    @property
    def confined_strength(self) -> float:
        if self.effectiveness == 1 or not isinstance(self.bare, ConcreteLaw):
            return super().confined_strength
        bare, strains = self.bare.envelope(), np.linspace(0, self.ultimate_strain, 400)
        gains = self.envelope().stress(strains) - bare.stress(strains)
        return float((bare.stress(strains) + self.effectiveness * gains).max())

    @property
    def rupture_event_strain(self) -> float:
        return (self.gradient_factor or 1.0) * self.ultimate_strain if self.rupture else math.inf

    @property
    def crushing_event_strain(self) -> float:
        return math.inf

    def for_rule(self) -> RuleInput:
        if not self.rupture or self.bare is not None:
            return super().for_rule()
        given = self.unwrapped
        unwrapped = given if isinstance(given, ConcreteLaw) else self.default_unwrapped()
        return dataclasses.replace(
            super().for_rule(),
            rupture_strain=self.rupture_event_strain,
            unwrapped=unwrapped.envelope(),
            unwrapped_crushing_strain=unwrapped.crushing_event_strain,
        )

    def derived(self) -> dict[str, float | str]:
        strain = self.rupture_event_strain
        return super().derived() | ({"rupture_event_strain": strain} if strain < math.inf else {})

    def kernel(self) -> Kernel:
        own = super().kernel()
        if self.bare is None:
            return own
        return over_bare(own, self.bare.kernel(), self.effectiveness, self.rupture_event_strain)


class WrappedLaw(JacketedLaw):
    """Concrete in a full wrap, or in strips, of FRP sheet."""

    least_frp_ratio: ClassVar[float] = 0.0
    """Of the sheet's volume to the concrete's, for the law's formulas to hold."""

    layers: PositiveCount = Field(le=100, description="The number of plies.")
    ply_thickness: PlyThickness = Field(description="The design thickness of one ply.")
    frp_modulus: FrpModulus = Field(description="The modulus of the sheet along its fibres.")
    frp_ultimate_strain: FrpStrain | None = Field(
        default=None, description="The ultimate strain of a flat coupon."
    )
    rupture_strain: FrpStrain | None = Field(
        default=None,
        description="The hoop strain at which the jacket ruptures. By default it is the law's own "
        "share of `frp_ultimate_strain`.",
    )
    strip_width: Length | None = Field(
        default=None, description="The width of the strips. Leave it out for a full wrap."
    )
    strip_gap: Gap = Field(default=0.0, description="The clear distance between the strips.")

    @model_validator(mode="after")
    def _check_wrap(self) -> Self:
        if self.strip_gap > 0 and self.strip_width is None:
            raise ValueError("strip_gap needs strip_width; leave both out for a full wrap")
        return self

    @property
    def wrap(self) -> WrapDetails:
        names = (field.name for field in dataclasses.fields(WrapDetails))
        return WrapDetails(**{name: getattr(self, name) for name in names})

    @classmethod
    def wrap_keys(cls, detailing: Detailing) -> dict[str, Any]:
        """For `for_section`: the keys of the section's wrap, which it must have."""
        if detailing.wrap is None:
            raise NotApplicable(f"{cls.name} is for wrapped concrete, and the section has no wrap")
        return dataclasses.asdict(detailing.wrap)
