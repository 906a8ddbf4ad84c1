"""Masses, damping and earthquakes, for frames and for columns."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from femix_py.core.inputs import Spec
from femix_py.core.quantities import Ratio, between, in_unit, unit_schema
from femix_py.model.ground_motion import GroundMotion, Period, Seconds, TimeStep

Tonnes = Annotated[float, in_unit("t"), unit_schema("t"), between(0, 1e7, "t", "masses are in t")]
Duration = Annotated[Seconds, between(0, 1e4, "s", "it is a time in seconds")]
RotaryInertia = Annotated[float, in_unit("t*mm^2"), unit_schema("t mm^2"), Field(ge=0)]


class Mass(Spec):
    """The mass that is lumped at a node, by global direction: an entry of `[masses]`.

    Examples
    --------
    >>> mass = fx.Mass(ux="50000 kg", uy=50, rz="120 t*m^2")
    >>> round(mass.ux), round(mass.rz)
    (50, 120000000)
    """

    ux: Tonnes = Field(default=0.0, description="The mass along x.")
    uy: Tonnes = Field(default=0.0, description="The mass along y.")
    uz: Tonnes = Field(default=0.0, description="The mass along z.")
    rx: RotaryInertia = Field(default=0.0, description="The rotary inertia about x.")
    ry: RotaryInertia = Field(default=0.0, description="The rotary inertia about y.")
    rz: RotaryInertia = Field(default=0.0, description="The rotary inertia about z.")


def _in_all_translations(mass: Any) -> Any:
    if isinstance(mass, Mapping | Mass):
        return mass
    tonnes = in_unit("t").func(mass)
    if isinstance(tonnes, list | tuple) or not tonnes >= 0:
        raise ValueError('must be a mass such as "50 t", or a table such as { ux = 50, uy = 50 }')
    return dict.fromkeys(("ux", "uy", "uz"), tonnes)


NodalMass = Annotated[Mass | Tonnes, BeforeValidator(_in_all_translations)]


class Damping(Spec):
    """Viscous damping, C = a0 M + a1 K or mode by mode. The fibres' hysteresis comes on top.

    The main period is that of the mode which governs the sway in a shaken horizontal direction,
    after gravity.

    Examples
    --------
    >>> fx.Damping(ratio="5 %", kind="rayleigh", periods=[0.8, 0.2]).ratio
    0.05
    """

    ratio: Annotated[Ratio, between(0, 0.5, "", "it is a ratio, not per cent")] = Field(
        default=0.02, description="The share of critical damping."
    )
    kind: Literal["rayleigh", "mass", "stiffness", "modal"] = Field(
        default="stiffness",
        description='What the damping is proportional to: both M and K, or one of them. "rayleigh" '
        'suits floor accelerations and tall frames. "modal" gives every mode the same ratio. The '
        'forces of "mass" and "modal" stay when hinges yield, so their drifts are smallest.',
    )
    periods: tuple[Period, ...] | None = Field(
        default=None,
        description='The periods at which the ratio holds: two for "rayleigh", none for "modal", '
        "and else one. By default they are the main period, and that of the mode that brings the "
        "effective mass to 90 %.",
    )
    stiffness: Literal["tangent", "initial"] = Field(
        default="tangent",
        description='The stiffness that K stands for. "initial" gives spurious forces once hinges '
        "yield, and a warning.",
    )

    @model_validator(mode="after")
    def _check_periods(self) -> Self:
        if self.kind == "modal" and self.periods is not None:
            raise ValueError("kind 'modal' has its ratio in every mode; remove `periods`")
        needed = 2 if self.kind == "rayleigh" else 1
        if self.periods is not None and len(self.periods) != needed:
            raise ValueError(f"kind '{self.kind}' takes {needed} in `periods`; correct the list")
        return self


class GroundShaking(Spec):
    """One motion of the ground, as an entry of a column's `then` gives it."""

    records: tuple[GroundMotion, ...] = Field(
        default=(),
        description="Up to three components, which act together at all supports. Each needs a "
        "direction of its own.",
    )
    damping: Damping = Field(default=Damping(), description="The viscous damping.")
    free_vibration: Duration | None = Field(
        default=None,
        description="The time after the records, which gives the residual drift. By default it is "
        "20 periods, but from 2 to 60 s.",
    )
    step: TimeStep | None = Field(
        default=None,
        description="The largest time step. The step taken divides the records' own. By default it "
        "follows from the periods.",
    )
    integrator: Literal["hht", "newmark"] = Field(
        default="hht",
        description="The method of Hilber, Hughes and Taylor, or Newmark's average acceleration.",
    )
    alpha: Annotated[Ratio, Field(ge=-1 / 3, le=0)] | None = Field(
        default=None, description="The α of the HHT method. By default it is −0.1."
    )
    collapse_drift: Annotated[Ratio, between(0.001, 1, "", "it is a ratio, not per cent")] = Field(
        default=0.2, description="The tilt of a member's chord that counts as collapse."
    )

    @model_validator(mode="after")
    def _check_keys_together(self) -> Self:
        directions = [record.direction for record in self.records]
        if len(set(directions)) < len(directions):
            raise ValueError(
                "records: act together, so each needs a `direction` of its own; for motions in "
                "turn, add a stage, or `then` in a column file"
            )
        if self.integrator == "newmark" and self.alpha:
            raise ValueError('`alpha` is for integrator = "hht"; remove one of them')
        return self


class EarthquakeStage(GroundShaking):
    """Moves all supports of a frame with the ground. Earlier loads are held, and damage is kept.

    Examples
    --------
    >>> pulse = fx.GroundMotion(accelerations=[0, 0.3, -0.3, 0], unit="g", time_step=0.1)
    >>> stage = fx.EarthquakeStage(records=[pulse], free_vibration="0.5 min")
    >>> stage.free_vibration, stage.damping.ratio
    (30.0, 0.02)
    """

    control: Literal["earthquake"] = Field(
        default="earthquake", description="Names this kind of stage in a file."
    )


class Earthquake(GroundShaking):
    """What shakes a column, whose mass is at its top: the table `[earthquake]`.

    Examples
    --------
    The aftershock takes the damping of the main shock.

    >>> pulse = fx.GroundMotion(accelerations=[0, 0.3, -0.3, 0], unit="g", time_step=0.1)
    >>> aftershock = {"records": [pulse.replace(scale=0.5)]}
    >>> shaking = fx.Earthquake(records=[pulse], damping={"ratio": 0.03}, then=[aftershock])
    >>> shaking.then[0].damping.ratio
    0.03
    """

    mass: Annotated[Tonnes, Field(gt=0)] | None = Field(
        default=None, description="The mass at the top. By default it is the axial load over g."
    )
    rotary_inertia: RotaryInertia = Field(
        default=0.0, description="The rotary inertia of that mass, on a cantilever."
    )
    then: tuple[GroundShaking, ...] = Field(
        default=(),
        description="Later motions, in turn. Each takes from this table the keys that it lacks.",
    )

    @model_validator(mode="before")
    @classmethod
    def _hand_keys_down(cls, keys: Any) -> Any:
        if not (isinstance(keys, Mapping) and isinstance(keys.get("then"), list | tuple)):
            return keys
        shared = {key: keys[key] for key in keys.keys() & GroundShaking.model_fields.keys()}
        shared.pop("records", None)
        later = [
            shared | dict(each) if isinstance(each, Mapping) else each for each in keys["then"]
        ]
        return {**keys, "then": later}


def stage_of(shaking: GroundShaking) -> EarthquakeStage:
    return EarthquakeStage(**{key: getattr(shaking, key) for key in GroundShaking.model_fields})
