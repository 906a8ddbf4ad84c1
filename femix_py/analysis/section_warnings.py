"""What a frame's sections would do that the analysis leaves out."""

import math
from collections.abc import Iterator

import numpy as np

from femix_py.core.arrays import Floats
from femix_py.core.run_warning import RunWarning
from femix_py.core.wording import force_text
from femix_py.elements.sections.cells import is_lopsided
from femix_py.model.frame import Model, fibre_sections, normal_axis
from femix_py.model.sections import section_body, shear_constants
from femix_py.results.store import Store

# Each moment counts over its own radius of gyration. This ratio stiffens a section by about 2 %.
_COUPLED = 0.15
# Open sections have less than this share of the polar moment as J, and twist easily.
_OPEN = 0.1
_OFF_CENTRE = 0.05


def constants_warnings(model: Model) -> Iterator[RunWarning]:
    """Where a section's stiffness in shear or torsion may be wrong, or its shear would twist it."""
    indices = {name: index for index, name in enumerate(model.materials)}
    sections = fibre_sections(model)
    for name in sorted({member.section for member in model.members}):
        section = sections[name]
        if section.shape != "custom" or (model.plane and section.shear_stiffness):
            continue
        found = shear_constants(section, model.materials)
        keys = ["shear_stiffness"] + ["torsional_stiffness"] * (not model.plane)
        unstated = " and ".join(f"`{key}`" for key in keys if getattr(section, key) is None)
        for warning in found.warnings:
            yield RunWarning(
                "section-constants",
                f"Section '{name}': {warning}. Check it, or state its {unstated}.",
            )
        body = section_body(section, indices)
        moduli = np.array([law.initial_modulus for law in model.materials.values()])[body.material]
        polar = (moduli * body.area) @ (body.y**2 + body.z**2) / (2 + 2 * section.poisson_ratio)
        size = np.ptp(body.cells, axis=(0, 1)).max()
        is_open = found.torsional_stiffness < _OPEN * polar and not (model.plane or found.warnings)
        if is_open and math.hypot(*found.shear_centre) > _OFF_CENTRE * size:
            y, z = found.shear_centre
            yield RunWarning(
                "shear-centre",
                f"Section '{name}' has its shear centre at y = {y:z.0f}, z = {z:z.0f}. Shear "
                "through the member's axis would twist it, which is not simulated.",
                {"y": float(y), "z": float(z)},
            )


def _holding_moment(forces: Floats, way: Floats, places: Floats, area: Floats) -> float:
    """The largest moment about the held axis, or 0 if it is slight. `way` is the plane's normal."""
    across = np.array([-way[1], way[0]])
    width, depth = (math.sqrt(area @ (places @ each) ** 2 / area.sum()) for each in (way, across))
    own, held = (np.abs(forces[..., 4:] @ each).max() for each in (way, across))
    carried = max(own / depth if depth else 0.0, np.abs(forces[..., 0]).max())
    return float(held) if held > _COUPLED * width * carried else 0.0


def out_of_plane_warnings(plane: str | None, store: Store) -> Iterator[RunWarning]:
    """The sections that only the plane kept from bending out of it."""
    if plane is None:
        return
    normals = store.read("elements/axes")[:, 1:, normal_axis(plane)]
    uses = np.column_stack([store.read("elements/section"), normals.round(9) + 0.0])
    held: dict[str, float] = {}
    for use in np.unique(uses[np.hypot(*normals.T) > 0.99], axis=0):
        own, way = store.read("section_fibres/section") == use[0], use[1:]
        y, z, area, material = (
            store.read(f"section_fibres/{key}")[own] for key in ("y", "z", "area", "material")
        )
        if is_lopsided(z * way[0] - y * way[1], y * way[0] + z * way[1], area, material):
            forces = store.read("points/force")[
                :, (uses == use).all(axis=1)[store.read("points/element")]
            ]
            moment = _holding_moment(forces, way, np.column_stack([y, z]), area)
            name = store.read("sections/name")[int(use[0])]
            held[name] = max(held.get(name, 0.0), moment)
    for name, moment in held.items():
        if moment:
            yield RunWarning(
                "held-in-plane",
                f"Section '{name}' would bend out of the plane {plane}, which holds it with up to "
                f"{force_text(moment, True)}. That makes it too stiff and too strong, unless a "
                "floor or bracing does the same; otherwise remove `plane`.",
                {"moment": moment},
            )
