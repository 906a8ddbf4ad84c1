"""A column as its test report describes it. Depth is along the lateral load."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from femix_py.core.inputs import Spec
from femix_py.core.quantities import (
    BarDiameter,
    ConcreteModulus,
    ConcreteStrength,
    Count,
    Force,
    FrpModulus,
    FrpStrain,
    FrpStrength,
    Gap,
    Legs,
    Length,
    PeakStrain,
    PlyThickness,
    PositiveCount,
    Ratio,
    SectionSize,
    SteelModulus,
    SteelStrength,
    Strain,
    Stress,
)

LawKeys = dict[str, Any]


class Column(Spec):
    """The member and its axial load: the table `[column]`.

    Examples
    --------
    >>> column = fx.Column(height="1.35 m", axial_load="185 kN")
    >>> column.height, column.axial_load
    (1350.0, 185000.0)
    """

    height: Length = Field(
        description="The distance from the footing to the lateral load. In double curvature it is "
        "the clear height."
    )
    axial_load: Force = Field(default=0.0, description="The axial load, positive in compression.")
    axial_load_per_shear: Ratio = Field(
        default=0.0,
        description="The compression gained for each unit of lateral force, as in an outer column.",
    )
    ends: Literal["cantilever", "double-curvature"] = Field(
        default="cantilever", description="Whether the top is free to turn, or is held against it."
    )
    p_delta: bool = Field(
        default=True, description="Whether the axial load stays vertical as the top sways."
    )


class Section(Spec):
    """The concrete outline: the table `[section]`. The depth is along the lateral load.

    Examples
    --------
    >>> section = fx.Section(shape="rectangle", depth="20 in", width="10 in", cover=40)
    >>> section.depth, section.width
    (508.0, 254.0)
    """

    shape: Literal["circle", "octagon", "rectangle", "hollow-circle", "box"] = Field(
        description="The outline. Round shapes need `diameter`, the others `depth` and `width`, "
        "and hollow ones `wall` too."
    )
    diameter: SectionSize | None = Field(
        default=None, description="The outer diameter. An octagon is measured across its flats."
    )
    depth: SectionSize | None = Field(
        default=None,
        description="The side of a rectangle or a box along the load, which is local y.",
    )
    width: SectionSize | None = Field(
        default=None,
        description="The side of a rectangle or a box across the load, which is local z.",
    )
    corner_radius: Gap = Field(
        default=0.0, description="The radius of the corners of a rectangle or a box."
    )
    cover: Gap = Field(
        default=0.0,
        description="The clear cover to the ties, or to the bars if there are none. A wall has it "
        "on both faces.",
    )
    side_cover: Gap | None = Field(
        default=None,
        description="The cover on the faces along the load. By default it equals `cover`.",
    )
    wall: Length | None = Field(default=None, description="The thickness of a hollow shape's wall.")
    side_wall: Length | None = Field(
        default=None,
        description="The thickness of a box's two webs, which lie along the load. By default it "
        "equals `wall`.",
    )

    @model_validator(mode="after")
    def _check_keys_fit_shape(self) -> Self:
        needed, foreign = ["diameter"], ["depth", "width", "corner_radius", "side_cover"]
        if self.shape in ("rectangle", "box"):
            needed, foreign = ["depth", "width"], needed
        (needed if self.shape in ("hollow-circle", "box") else foreign).append("wall")
        foreign += ["side_wall"] * (self.shape != "box")
        for key in needed:
            if getattr(self, key) is None:
                raise ValueError(f"shape '{self.shape}' needs `{key}`; add it")
        for key in foreign:
            if getattr(self, key):
                raise ValueError(f"shape '{self.shape}' has no `{key}`; remove it")
        if self.corner_radius > min(depth_and_width(self)) / 2:
            raise ValueError("corner_radius can be at most half the shorter side")
        return self


class Concrete(Spec):
    """The unconfined concrete, and the law of the parts that no wrap covers: `[concrete]`.

    Examples
    --------
    This replaces the pressure that the program would derive from the ties.

    >>> concrete = fx.Concrete(strength="4 ksi", core_keys={"confining_pressure": 2.5})
    >>> round(concrete.strength, 1)
    27.6
    """

    strength: ConcreteStrength = Field(description="The compressive strength of a cylinder.")
    peak_strain: PeakStrain | None = Field(
        default=None, description="The strain at that strength. By default the law derives it."
    )
    modulus: ConcreteModulus | None = Field(
        default=None,
        description="The initial modulus. By default the law derives it from the strength.",
    )
    tensile_strength: Annotated[Stress, Field(ge=0)] = Field(
        default=0.0, description="The stress at cracking. With 0 the concrete carries no tension."
    )
    law: str = Field(
        default="mander",
        description="The name of the concrete law where there is no wrap. It must apply to the "
        "section's shape.",
    )
    core_keys: LawKeys = Field(
        default={}, description="Keys of the core's law that replace the derived ones."
    )
    cover_keys: LawKeys = Field(
        default={}, description="Keys of the cover's law that replace the derived ones."
    )


class BarGroup(Spec):
    """Equal bars, evenly spaced: a beam's top or bottom bars, or those round a void.

    Examples
    --------
    Two layers of four bars and one of three make eleven.

    >>> top = fx.BarGroup(count=4, diameter=20, layers=2)
    >>> fx.Bars(top=top, bottom=fx.BarGroup(count=3, diameter=16), yield_stress=450).count
    11
    """

    count: PositiveCount = Field(
        ge=2, le=500, description="The number of bars in each layer, corners included."
    )
    diameter: BarDiameter = Field(
        description='The diameter of each bar, or its US size such as "#6".'
    )
    layers: PositiveCount = Field(
        default=1,
        le=10,
        description="The number of rows. They lie at a clear distance of one diameter, and at "
        "least 25 mm.",
    )


class Bars(Spec):
    """The longitudinal bars, in one ring or at the corners and faces of a rectangle: `[bars]`.

    Examples
    --------
    >>> bars = fx.Bars(count=8, diameter="#8", yield_stress="60 ksi")
    >>> bars.diameter, round(bars.yield_stress)
    (25.4, 414)
    """

    # With `top` or `bottom`, these two become the number of all bars and the largest diameter.
    count: PositiveCount = Field(
        default_factory=int,
        ge=2,
        le=10_000,
        description="The number of all bars along the outer face, from 3 to 500. It is required "
        "unless `top` or `bottom` is given.",
    )
    diameter: BarDiameter = Field(
        default_factory=float,
        description='The bars’ diameter, or their US size such as "#6". In a rectangle it is that '
        "of the corner bars. It is required unless `top` or `bottom` is given.",
    )
    yield_stress: SteelStrength = Field(description="The yield stress.")
    ultimate_stress: SteelStrength | None = Field(
        default=None,
        description="The tensile strength. By default it is 1.5 times the yield stress.",
    )
    modulus: SteelModulus | None = Field(
        default=None, description="Young's modulus. By default it is 200 GPa."
    )
    per_end_face: Count | None = Field(
        default=None,
        description="The number of bars between the corners, on each face normal to the load. By "
        "default the bars are evenly spaced.",
    )
    per_side_face: Count | None = Field(
        default=None,
        description="The same number for each face along the load. Between `top` and `bottom`, "
        "these bars have the smaller of their diameters, unless `intermediate_diameter` is given.",
    )
    top: BarGroup | None = Field(
        default=None,
        description="The bars on the +y face of a rectangle or a box, in place of `count` and "
        "`diameter`. A positive displacement moves a column towards +y.",
    )
    bottom: BarGroup | None = Field(
        default=None, description="The bars on the −y face. Either this or `top` may be left out."
    )
    inner: BarGroup | None = Field(
        default=None, description="Further bars, round the void of a hollow shape."
    )
    intermediate_diameter: BarDiameter | None = Field(
        default=None,
        description="The diameter of the bars between the corners, if it is not the corner bars'.",
    )
    intermediate_yield_stress: SteelStrength | None = Field(
        default=None, description="Their yield stress, if it is not the corner bars'."
    )
    intermediate_ultimate_stress: SteelStrength | None = Field(
        default=None, description="Their tensile strength, if it is not the corner bars'."
    )
    splice_length: Length | None = Field(
        default=None,
        description="The length of a lap splice of all bars, from the footing up. In a frame it "
        "lies at a column's foot, and at both ends of a beam. By default there is none.",
    )
    surface: Literal["ribbed", "plain"] = Field(
        default="ribbed",
        description="The bars' surface. Plain round bars slip more, which is not validated.",
    )
    buckling: bool = Field(
        default=True,
        description="Whether the bars buckle, over one tie spacing or more. A wrap holds them "
        "while it lasts.",
    )
    fatigue: bool = Field(
        default=True,
        description="Whether the bars lose strength and break by low-cycle fatigue. Even a single "
        "pull then peaks some 8 % below `ultimate_stress`.",
    )
    law: str = Field(
        default="chang-mander",
        description="The name of the bars' law. Any but the default takes only its `law_keys`.",
    )
    law_keys: LawKeys = Field(
        default={}, description="Keys of that law that replace the derived ones."
    )

    @model_validator(mode="after")
    def _count_bars(self) -> Self:
        faces = [face for face in (self.top, self.bottom) if face]
        if not faces:
            for key in ("count", "diameter"):
                if not getattr(self, key):
                    raise ValueError(f"`{key}` is required; add it, or give `top` and `bottom`")
            if not 3 <= self.count <= 500:
                raise ValueError(f"`count` must be from 3 to 500, not {self.count}")
            return self
        if self.per_end_face is not None:
            raise ValueError("`top` and `bottom` give the end faces' bars; remove `per_end_face`")
        count = sum(face.count * face.layers for face in faces) + 2 * (self.per_side_face or 0)
        implied = {"count": count, "diameter": max(face.diameter for face in faces)}
        for key, value in implied.items():
            if key in self.model_fields_set and getattr(self, key) != value:
                raise ValueError(f"`{key}` follows from `top` and `bottom`; remove it")
        vars(self).update(implied)
        return self

    @model_validator(mode="after")
    def _check_splice(self) -> Self:
        if self.splice_length and self.law != "chang-mander":
            raise ValueError("a `splice_length` needs the default `law`; remove one of them")
        if self.splice_length and self.splice_length < self.diameter:
            raise ValueError("splice_length is less than the bars' diameter; lengths are in mm")
        return self


class Ties(Spec):
    """Hoops or a spiral, or a rectangle's ties and cross-ties: the table `[ties]`.

    Examples
    --------
    A perimeter tie with one cross-tie each way has three legs.

    >>> ties = fx.Ties(diameter="#4", spacing="4 in", yield_stress=420, legs=3)
    >>> ties.diameter, ties.spacing
    (12.7, 101.6)
    """

    diameter: BarDiameter = Field(
        description='The bar diameter of the ties, or their US size such as "#3".'
    )
    spacing: Length = Field(description="The spacing between centres, in the hinge.")
    yield_stress: SteelStrength = Field(description="The yield stress.")
    ultimate_strain: Strain = Field(
        default=0.1,
        description="The strain at the ties' tensile strength, which sets the core's crushing "
        "event.",
    )
    spiral: bool = Field(default=False, description="Whether the ties are a spiral, and not hoops.")
    legs: Legs = Field(
        default=2.0,
        description="The number of legs along the load. A diagonal leg counts 0.7. In a box, count "
        "the legs of both webs.",
    )
    cross_legs: Legs | None = Field(
        default=None,
        description="The number of legs across the load. By default they lie as close together as "
        "those along it.",
    )

    @model_validator(mode="after")
    def _check_spacing(self) -> Self:
        if self.spacing < self.diameter:
            raise ValueError("spacing is less than the ties' diameter; give it centre to centre")
        return self


class Wrap(Spec):
    """An FRP jacket, full or in strips, from each fixed end: the table `[wrap]`.

    Give the thickness, the modulus and the strength on one basis: all of the dry fibre, or all of
    the cured laminate. One of `frp_ultimate_strain`, `frp_tensile_strength` and `rupture_strain` is
    required.

    Examples
    --------
    >>> sheet = dict(ply_thickness=0.167, frp_modulus="230 GPa", frp_ultimate_strain="1.5 %")
    >>> wrap = fx.Wrap(layers=3, height=600, **sheet)
    >>> wrap.frp_modulus, wrap.frp_ultimate_strain
    (230000.0, 0.015)
    """

    layers: Count = Field(le=100, description="The number of plies. With 0 there is no wrap.")
    ply_thickness: PlyThickness = Field(description="The thickness of one ply.")
    frp_modulus: FrpModulus = Field(description="The modulus of the sheet along its fibres.")
    frp_ultimate_strain: FrpStrain | None = Field(
        default=None, description="The ultimate strain of a flat coupon."
    )
    frp_tensile_strength: FrpStrength | None = Field(
        default=None,
        description="The strength of a flat coupon. Divided by the modulus it stands for the "
        "coupon's strain, and if both are given the smaller strain counts.",
    )
    fibre: Literal["carbon", "glass", "basalt", "aramid"] | None = Field(
        default=None,
        description="The kind of fibre. All run through the same formulas, and only carbon has "
        "been compared with tests.",
    )
    rupture_strain: FrpStrain | None = Field(
        default=None,
        description="The hoop strain at which the jacket ruptures. By default it is the law's "
        "share of the coupon's strain.",
    )
    height: Length | None = Field(
        default=None,
        description="The wrapped length from each fixed end. By default the whole column is "
        "wrapped.",
    )
    strip_width: Length | None = Field(
        default=None, description="The width of the strips. Leave it out for a full wrap."
    )
    strip_gap: Gap | None = Field(
        default=None, description="The clear distance between the strips."
    )
    confinement: Literal["formula", "field"] = Field(
        default="formula",
        description="Whether the law's formula confines the whole section alike, or the "
        "confinement field gives each fibre the confinement of its own place.",
    )
    law: str | None = Field(
        default=None,
        description="The name of the wrapped concrete's law. By default it is `lam-teng`, which "
        "takes every shape.",
    )
    law_keys: LawKeys = Field(
        default={}, description="Keys of that law that replace the derived ones."
    )

    @model_validator(mode="after")
    def _check_keys_together(self) -> Self:
        if (self.strip_width is None) != (self.strip_gap is None):
            raise ValueError("give `strip_width` and `strip_gap` together")
        if self.confinement == "field" and self.law:
            raise ValueError('confinement = "field" computes its own envelopes; remove `law`')
        if not (self.frp_ultimate_strain or self.frp_tensile_strength or self.rupture_strain):
            raise ValueError(
                "give `frp_ultimate_strain` or `frp_tensile_strength` (of a coupon), or "
                "`rupture_strain` (hoop)"
            )
        strength = self.frp_tensile_strength
        if strength and not 0.001 <= strength / self.frp_modulus <= 0.1:
            raise ValueError(
                f"frp_tensile_strength over frp_modulus is a strain of "
                f"{strength / self.frp_modulus:.2g}, outside 0.001 to 0.1; check their units"
            )
        return self


class Modelling(Spec):
    """What to use in place of the program's own choices: the table `[modelling]`.

    L is the shear span, h the section's depth, n the axial load over fc Ag, and db the largest
    bar's diameter.

    Examples
    --------
    These keys leave flexure alone, in a hinge at the footing.

    >>> modelling = fx.Modelling(slip_length=0, footing_restraint=0, shear="elastic")
    >>> modelling.replace(hinge_length="0.3 m").hinge_length
    300.0
    """

    hinge_length: Length | None = Field(
        default=None,
        description="The length of the plastic hinge, without the bars' slip. By default it is "
        "0.08 L + 0.5 n h, and at least 0.022 fy db.",
    )
    slip_length: Gap | None = Field(
        default=None,
        description="The length that is added to the base section's for the bars' slip from the "
        "footing. By default it is 0.022 fy db, and 0 means no slip.",
    )
    footing_restraint: Annotated[Ratio, Field(ge=0, le=1)] | None = Field(
        default=None,
        description="The footing confines the concrete next to it, and lifts the critical section "
        "by this share of h. By default it is 0.09 L / h, and at most 0.5. A stated value lifts "
        "it by at most 0.15 L.",
    )
    shear: Literal["nonlinear", "elastic"] = Field(
        default="nonlinear",
        description="Whether the column cracks, pinches and fails in shear, or stays elastic in "
        "it.",
    )
    shear_stiffness: Annotated[Force, Field(gt=0)] | None = Field(
        default=None,
        description="The shear modulus times the shear area, before inclined cracks. By default it "
        "is half the uncracked value (Elwood and Eberhard 2009).",
    )
    elements: PositiveCount | None = Field(
        default=None,
        le=1_000,
        description="The number of elements in each part of a column, besides its hinge. By "
        "default it meshes itself as a frame's member does. In a frame, give it to the member.",
    )
    fibre_layers: PositiveCount = Field(
        default=20,
        ge=4,
        le=2_000,
        description="The number of fibres over the depth. By default a biaxial test gets about 200 "
        "in all.",
    )


def coupon_strain(wrap: Wrap) -> float | None:
    """The sheet is linear to failure, so the lesser of what its strain and its strength give."""
    of_strength = wrap.frp_tensile_strength and wrap.frp_tensile_strength / wrap.frp_modulus
    return min(filter(None, (wrap.frp_ultimate_strain, of_strength)), default=None)


def depth_and_width(section: Section) -> tuple[float, float]:
    return section.depth or section.diameter or 0.0, section.width or section.diameter or 0.0
