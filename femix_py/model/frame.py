"""A 3-D frame and its analysis, as a model file describes them."""

from collections.abc import Collection, Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from femix_py.core import limits
from femix_py.core.errors import suggest
from femix_py.core.fields import Name
from femix_py.core.inputs import Spec, spelt_as
from femix_py.core.quantities import Distance, Gap, Length, PositiveCount
from femix_py.core.wording import distinct_labels
from femix_py.elements.shear_law import ShearLaw
from femix_py.materials.law import AnyLaw
from femix_py.model import reading
from femix_py.model.connections import Diaphragm, Link, Spring
from femix_py.model.dashpot import Dashpot
from femix_py.model.earthquake import NodalMass
from femix_py.model.named_files import FrameMeshFile, mesh_named
from femix_py.model.reinforced_section import FrameSection, ReinforcedSection
from femix_py.model.sections import AnySection, materials_of
from femix_py.model.stages import DIRECTIONS, AnyStage, Direction, LoadStage, parts_of

_NAMED_SUPPORTS = {"fixed": DIRECTIONS, "pinned": DIRECTIONS[:3]}


def _spell_out(support: Any) -> Any:
    if isinstance(support, str):
        if support not in _NAMED_SUPPORTS:
            raise ValueError(f'must be "fixed", "pinned" or a list such as ["ux"], not "{support}"')
        return _NAMED_SUPPORTS[support]
    if not isinstance(support, list | tuple):
        raise ValueError('must be "fixed", "pinned" or a list such as ["ux", "rz"]')
    for direction in support:
        if direction not in DIRECTIONS:
            raise ValueError(
                f"unknown direction '{direction}'; choose from: {', '.join(DIRECTIONS)}"
            )
    return support


Support = Annotated[
    tuple[Direction, ...] | Literal["fixed", "pinned"],
    WithJsonSchema(
        {"anyOf": [{"enum": [*_NAMED_SUPPORTS]}, {"type": "array", "items": {"enum": DIRECTIONS}}]}
    ),
    BeforeValidator(_spell_out),
]


class Hinge(Spec):
    """Puts a section at the end of a member, and fixes the length that it stands for.

    Examples
    --------
    >>> hinge = fx.Hinge(length="0.25 m", slip_length=150)
    >>> fx.Member(nodes=("foot", "head"), section="pier", start_hinge=hinge).start_hinge.length
    250.0
    """

    length: Length = Field(
        description="The length of the member over which the end's curvature acts."
    )
    slip_length: Gap = Field(
        default=0.0, description="The length that is added to it for the bars' slip in the joint."
    )
    offset: Gap = Field(
        default=0.0, description="The distance of the section from the member's end."
    )


class ShearHinge(Hinge):
    """A hinge whose element can fail in shear. A reinforced section derives it."""

    shear: ShearLaw


Release = Literal["pinned"] | tuple[Literal["t", "my", "mz"], ...]


class Member(Spec):
    """A straight run of 3-node Timoshenko elements between two nodes: one of `[[members]]`.

    Examples
    --------
    This beam is pinned at its far end, and does not deform within its first joint.

    >>> beam = fx.Member(nodes=(1, 2), section="beam", end_release="pinned", rigid_ends=(200, 0))
    >>> beam.nodes, beam.rigid_ends
    (('1', '2'), (200.0, 0.0))
    """

    nodes: tuple[Name, Name] = Field(
        description="The names of its two nodes. Local x runs from the first to the second."
    )
    section: Name = Field(description="The name of its section.")
    name: Name | None = Field(
        default=None,
        description="A name for loads and output. Members may share one, and so share their loads. "
        'By default it is that of its nodes, as in "a-b".',
    )
    elements: PositiveCount | None = Field(
        default=None,
        description="The number of equal elements, besides those of stated hinges. With it, the "
        "member gets no other hinges. By default the member meshes itself.",
    )
    gauss_points: PositiveCount = Field(
        default=2,
        ge=2,
        le=10,
        description="The number of integration points in each element but a hinge's.",
    )
    y_axis: tuple[float, float, float] | None = Field(
        default=None,
        description="A global direction towards local y, of any length. By default it is upwards, "
        "or global x in a member within 12° of the vertical.",
    )
    start_hinge: Hinge | None = Field(
        default=None,
        description="The hinge at the first node. By default the automatic mesh chooses it.",
    )
    end_hinge: Hinge | None = Field(
        default=None,
        description="The hinge at the second node. By default the automatic mesh chooses it.",
    )
    start_release: Release = Field(
        default=(),
        description='The local moments that the first end does not carry. "pinned" stands for my '
        "and mz.",
    )
    end_release: Release = Field(
        default=(), description="The local moments that the second end does not carry."
    )
    rigid_ends: tuple[Gap, Gap] = Field(
        default=(0.0, 0.0),
        description="The lengths within its two joints, which do not deform. Hinges and releases "
        "lie at their faces.",
    )
    truss: bool = Field(
        default=False,
        description="Whether it is a pin-ended bar of one element, which does not buckle. Its "
        "weight and member loads then go to its nodes.",
    )


def releases_of(member: Member) -> list[set[str]]:
    """At each end."""
    if member.truss:
        return [{"t", "my", "mz"}, {"my", "mz"}]
    ends = member.start_release, member.end_release
    return [{"my", "mz"} if each == "pinned" else set(each) for each in ends]


class Output(Spec):
    """What a run stores, and which point it watches: the table `[output]`.

    The watched force is the total in that direction on the nodes that the stage loads. In a
    pushover that is the base shear.

    Examples
    --------
    >>> output = fx.Output(every=10, fibre_steps="peaks", node="roof", direction="UX")
    >>> output.direction
    'ux'
    """

    every: PositiveCount = Field(
        default=1,
        description="Keep every n-th step, besides the points of the path, the events and the "
        "steps with fibres.",
    )
    fibre_steps: Literal["auto", "all", "peaks", "none"] | PositiveCount = Field(
        default="auto",
        description='The steps at which fibres are stored. A number means every n-th, and "auto" '
        "the peaks and up to 120 steps in all.",
    )
    fibre_members: tuple[Name, ...] | None = Field(
        default=None,
        description="The names of the members whose fibres are stored. By default all are.",
    )
    fibre_materials: tuple[Name, ...] | None = Field(
        default=None,
        description="The names of the materials whose fibres are stored. By default all are.",
    )
    node: Name | None = Field(
        default=None,
        description="The node whose history is plotted and exported. By default it is the last one "
        "driven.",
    )
    direction: Direction | None = Field(
        default=None, description="The direction in which that node is watched."
    )

    @model_validator(mode="before")
    @classmethod
    def _check_fibre_steps(cls, keys: Any) -> Any:
        steps = keys.get("fibre_steps", 1) if isinstance(keys, dict) else 1
        words = ("auto", "all", "peaks", "none")
        if spelt_as(steps, words) not in words and not (type(steps) is int and steps > 0):
            raise ValueError('fibre_steps must be "auto", "all", "peaks", "none" or a whole number')
        return keys

    @model_validator(mode="after")
    def _check_point(self) -> Self:
        if (self.node is None) != (self.direction is None):
            raise ValueError("give `node` and `direction` together")
        return self


def _support_groups(supports: Any, groups: Mapping[str, tuple[str, ...]]) -> Any:
    """A support on a mesh's group holds all its nodes. A node that has several gets them all."""
    if not isinstance(supports, Mapping):
        return supports
    held: dict[str, list[str]] = {}
    for name, support in supports.items():
        try:
            directions = _spell_out(support)
        except ValueError as error:
            raise ValueError(f"supports.{name}: {error}") from None
        for node in groups.get(name, (str(name),)):
            held[node] = list(dict.fromkeys([*held.get(node, ()), *directions]))
    return held


class Model(Spec):
    """A frame of fibre beams, and the stages that load it in turn: a whole frame file.

    z points up, but y does in the plane xy. Each stage starts where the last one ended and holds
    its loads, including the force that drove a displacement.

    Examples
    --------
    The tip of this cantilever deflects by P L³ / 3 E I = 45 mm.

    >>> model = fx.Model(
    ...     materials={"steel": fx.Elastic(modulus=200_000)},
    ...     sections={"plate": fx.RectangleSection(depth=100, width=12, material="steel")},
    ...     nodes={"wall": (0, 0, 0), "tip": (3000, 0, 0)},
    ...     members=[fx.Member(nodes=("wall", "tip"), section="plate")],
    ...     supports={"wall": "fixed"},
    ...     stages=[fx.LoadStage(loads=[fx.NodalLoad(node="tip", fz="-1 kN")])],
    ... )
    >>> print(fx.run(model).node_displacement("tip")[-1, 2].round(1))
    -45.0
    """

    title: str = Field(
        default="", description="A heading for the summary, the figures and the report."
    )
    materials: dict[Name, AnyLaw] = Field(
        default={},
        description="The laws by name. In a file each is a table of `law` and that law's keys. "
        "Reinforced sections need none.",
    )
    sections: dict[Name, FrameSection] = Field(
        min_length=1,
        description="The sections by name. In a file `shape` tells their kind, and one with a "
        "`concrete` table is reinforced.",
    )
    nodes: dict[Name, tuple[Distance, Distance, Distance]] = Field(
        min_length=2,
        description="The x, y and z of each node, by name. A `mesh` may stand in for them.",
    )
    members: tuple[Member, ...] = Field(
        min_length=1, description="The beams, columns and braces. A `mesh` may stand in for them."
    )
    springs: tuple[Spring, ...] = Field(
        default=(), description="The springs between nodes at one place."
    )
    links: tuple[Link, ...] = Field(default=(), description="The rigid links between nodes.")
    diaphragms: tuple[Diaphragm, ...] = Field(
        default=(), description="The floors that are rigid in their plane."
    )
    restrain_beams: bool = Field(
        default=False,
        description="Whether links and diaphragms keep the members between their nodes from "
        "growing longer as they crack. That compresses them, and can make them far too strong.",
    )
    dashpots: tuple[Dashpot, ...] = Field(
        default=(), description="The linear viscous dampers between nodes."
    )
    supports: dict[Name, Support] = Field(
        default={},
        description='For each supported node, "fixed", "pinned", or a list of the directions that '
        "are held.",
    )
    masses: dict[Name, NodalMass] = Field(
        default={},
        description="The masses by node. One number acts in all three translations. A mass has no "
        "weight.",
    )
    mass_from_loads: bool | None = Field(
        default=None,
        description="Whether the downward loads of the opening load stages count as mass. By "
        "default they do if there are no `masses`.",
    )
    stages: tuple[AnyStage, ...] = Field(
        default=(),
        description="The stages, in turn. In a file `control` tells their kind. Only a model with "
        "`masses` may have none, for its modes.",
    )
    p_delta: bool = Field(
        default=False,
        description="Whether axial forces act on the deflected shape. This holds for rotations up "
        "to about 0.2 rad.",
    )
    geometry: Literal["linear", "p-delta", "corotational"] | None = Field(
        default=None,
        description='How the deflected shape counts. "corotational" holds for rotations of any '
        "size. By default it is as `p_delta` says.",
    )
    mesh_refinement: PositiveCount = Field(
        default=1,
        le=20,
        description="Multiplies the elements of the members that mesh themselves, to check a "
        "result.",
    )
    plane: Literal["xy", "xz", "yz"] | None = Field(
        default=None,
        description="Holds every node against moving out of this plane, and merges fibres. By "
        "default the frame is in space.",
    )
    output: Output = Field(
        default=Output(), description="What the run stores, and which point it watches."
    )
    mesh: FrameMeshFile | str | None = Field(
        default=None,
        description="A Gmsh or Abaqus mesh that is read into `nodes` and `members`: its file's "
        "name, or that with options.",
    )

    @model_validator(mode="before")
    @classmethod
    def _read_mesh(cls, keys: Any) -> Any:
        # The numbers replace the file's name, so that a stored input is complete.
        if not isinstance(keys, Mapping) or keys.get("mesh") is None:
            return keys
        if keys.get("nodes") or keys.get("members"):
            raise ValueError("give `mesh`, or `nodes` and `members`, not both")
        mesh = reading.read_file(mesh_named(FrameMeshFile, keys["mesh"]))
        supports = _support_groups(keys.get("supports", {}), mesh.node_groups)
        read = {"nodes": mesh.nodes, "members": mesh.members, "supports": supports}
        return {**keys, **read, "mesh": None}

    def _references(self) -> Iterator[tuple[str, str, Collection[str], Collection[str]]]:
        """Each use of names: its key, the kind of thing, the names used and those defined."""
        members = dict.fromkeys(names_of_members(self))
        for name, section in fibre_sections(self).items():
            yield f"sections.{name}", "material", materials_of(section), self.materials
        for number, member in enumerate(self.members, 1):
            yield f"members[{number}].nodes", "node", member.nodes, self.nodes
            yield f"members[{number}].section", "section", [member.section], self.sections
        for number, spring in enumerate(self.springs, 1):
            yield f"springs[{number}].nodes", "node", spring.nodes, self.nodes
            yield f"springs[{number}].material", "material", [spring.material], self.materials
        for key in ("links", "diaphragms", "dashpots"):
            for number, each in enumerate(getattr(self, key), 1):
                yield f"{key}[{number}].nodes", "node", each.nodes, self.nodes
        yield "supports", "node", self.supports, self.nodes
        yield "masses", "node", self.masses, self.nodes
        for number, stage in enumerate(self.stages, 1):
            for part in parts_of(stage):
                moved = part.displacements if isinstance(part, LoadStage) else (part,)
                nodes = [load.node for load in part.loads] + [each.node for each in moved]
                yield f"stages[{number}]", "node", nodes, self.nodes
                yield f"stages[{number}]", "member", [q.member for q in part.member_loads], members
        output = self.output
        yield "output.node", "node", [output.node] if output.node else [], self.nodes
        yield "output.fibre_members", "member", output.fibre_members or (), members
        yield "output.fibre_materials", "material", output.fibre_materials or (), self.materials

    @model_validator(mode="after")
    def _check_plane(self) -> Self:
        coordinates = zip(*self.nodes.values(), strict=True)
        drawn_in = [
            plane
            for plane, along_normal in zip(("yz", "xz", "xy"), coordinates, strict=False)
            if len(set(along_normal)) == 1
        ]
        if self.plane and drawn_in and self.plane not in drawn_in:
            raise ValueError(
                f"plane: is '{self.plane}', but the nodes lie in '{drawn_in[-1]}'; "
                "correct it, or their coordinates"
            )
        return self

    @model_validator(mode="after")
    def _check_names_and_size(self) -> Self:
        if not (self.stages or self.masses):
            raise ValueError("stages: is required; add it")
        for key, kind, used, defined in self._references():
            for name in used:
                if name not in defined:
                    raise ValueError(
                        f"{key}: there is no {kind} '{name}'; {suggest(name, defined)}"
                    )
        if self.p_delta and self.geometry == "linear":
            raise ValueError('geometry: is "linear", but `p_delta` is true; remove one of them')
        joining = self.members + self.springs + self.links + self.diaphragms + self.dashpots
        loose = self.nodes.keys() - {node for each in joining for node in each.nodes}
        if loose:
            raise ValueError(f"nodes.{min(loose)}: no member uses this node; connect or remove it")
        count = sum(
            (m.elements or 1) + bool(m.start_hinge) + bool(m.end_hinge) for m in self.members
        )
        if count > limits.ELEMENTS:
            raise ValueError(
                f"members: {count:,} elements exceed the limit of {limits.ELEMENTS:,}; "
                "one to four per member are enough"
            )
        return self


def names_of_members(model: Model) -> list[str]:
    return [member.name or "-".join(member.nodes) for member in model.members]


def geometry_of(model: Model) -> str:
    return model.geometry or ("p-delta" if model.p_delta else "linear")


def vertical_axis(model: Model) -> int:
    """z points up, but y does in the plane xy."""
    return 1 if model.plane == "xy" else 2


def fibre_sections(model: Model) -> dict[str, AnySection]:
    """All but the reinforced ones, which a run first turns into such."""
    return {
        k: each for k, each in model.sections.items() if not isinstance(each, ReinforcedSection)
    }


def normal_axis(plane: str) -> int:
    return ("yz", "xz", "xy").index(plane)


def out_of_plane(plane: str | None) -> list[int]:
    """The directions that a plane holds: along its normal, then the two rotations."""
    if plane is None:
        return []
    normal = normal_axis(plane)
    return [normal, *(3 + axis for axis in range(3) if axis != normal)]


def labels_of_members(model: Model) -> list[str]:
    return distinct_labels(
        names_of_members(model), ["-".join(each.nodes) for each in model.members]
    )
