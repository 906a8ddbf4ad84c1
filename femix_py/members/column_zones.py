"""Give each fibre of a wrapped column the envelope that the confinement field has at its place."""

from femix_py.confinement.field import FieldData, compute_field
from femix_py.confinement.shortening import NoEquilibrium
from femix_py.core.errors import InputError
from femix_py.elements.sections.meshers import grid_cells, polar_cells
from femix_py.elements.sections.outlines import Outline
from femix_py.materials.concrete.detailing import Detailing, NotApplicable
from femix_py.materials.law import Law
from femix_py.materials.laws.tabulated import Tabulated
from femix_py.members.column_laws import ZONES, bare_concrete, tension_keys
from femix_py.members.jacket import jacket_keys
from femix_py.model.sections import Cell
from femix_py.model.specimen import Concrete, Wrap

# The field changes fast near the corners, so it needs more cells than a bent section has layers.
_CELLS_PER_LAYER = 1.5


def field_of(detailing: Detailing, mesh_size: float | None = None) -> FieldData:
    try:
        return compute_field(detailing, mesh_size)
    except (NotApplicable, NoEquilibrium) as reason:
        raise InputError(f"wrap: no confinement field for this section: {reason}") from None


def zoned_concrete(
    concrete: Concrete,
    wrap: Wrap,
    detailing: Detailing,
    layers: int,
    is_bent: bool,
    covered: float = 1.0,
) -> tuple[tuple[Cell, ...], dict[str, Law]]:
    """Cells, and a law for each zone of the field in the core and in the cover."""
    field, bare = field_of(detailing), bare_concrete(concrete, detailing)
    outline = Outline(detailing.shape, detailing.depth, detailing.width, detailing.corner_radius)
    covers = (outline.depth - detailing.core_depth) / 2, (outline.width - detailing.core_width) / 2
    count = round(_CELLS_PER_LAYER * layers)
    if detailing.shape == "rectangle":
        nodes, places = grid_cells(outline, outline.core(*covers), count, count)
    else:
        nodes, places = polar_cells(outline, outline.core(*covers), count // 3, 4 * (count // 3))
    zone_of_cell = field.zone_at(*nodes.mean(axis=1).T)

    zones, laws, cells = field.zones(), dict[str, Law](), []
    for cell, place, zone in zip(
        nodes.tolist(), places.tolist(), zone_of_cell.tolist(), strict=True
    ):
        name = f"wrapped {ZONES[place]} {zone + 1}"
        if name not in laws:
            keys = {
                "strength": concrete.strength,
                "strains": zones[zone].strains.tolist(),
                "stresses": zones[zone].stresses.tolist(),
                "rupture": True,
            }
            keys |= jacket_keys(wrap, detailing, bare[ZONES[place]], is_bent, covered)
            keys |= tension_keys(concrete) | wrap.law_keys
            laws[name] = Tabulated.from_keys(keys, "wrap.law_keys")
        cells.append(Cell(material=name, nodes=cell))
    return tuple(cells), dict(sorted(laws.items()))
