"""The sections that a column test, a frame or a model file holds."""

import math
from pathlib import Path
from typing import Any, Final

from femix_py.analysis.own_wraps import laws_in_bending
from femix_py.core.errors import InputError, suggest
from femix_py.io.model_file import build_model, read_model, read_toml
from femix_py.io.text import FilePath, option_hint
from femix_py.members.cross_section import cross_section
from femix_py.model.column_test import ColumnTest, layout_of
from femix_py.model.frame import Model
from femix_py.model.reinforced_section import ReinforcedSection, tables_of
from femix_py.model.sections import materials_of
from femix_py.sections.section_driver import SectionDriver

_FRAME_TABLES = {"nodes", "members", "mesh", "supports", "stages"}


def as_frame(keys: dict[str, Any], source: str, folder: Path = Path()) -> Model | ColumnTest:
    """Materials and sections alone, completed by a member so that they are checked as a frame's."""
    sections = keys.get("sections")
    first = next(iter(sections), "none") if isinstance(sections, dict) else "none"
    member = {
        "nodes": {"start": (0, 0, 0), "end": (1, 0, 0)},
        "members": [{"nodes": ("start", "end"), "section": first}],
        "stages": [{"control": "load", "loads": [{"node": "end"}]}],
    }
    return build_model(keys | member, source, folder)


def read_sections(path: FilePath) -> Model | ColumnTest:
    keys = read_toml(path)
    if {"materials", "sections"} & keys.keys() and _FRAME_TABLES.isdisjoint(keys):
        return as_frame(keys, str(path), Path(path).parent)
    return read_model(path)


def section_names(model: Model | ColumnTest) -> list[str]:
    if isinstance(model, Model):
        return list(model.sections)
    return ["wrapped", "bare"] if model.wrap and model.wrap.layers else ["bare"]


def choose_section(
    model: Model | ColumnTest, name: str | None, angle: float, turns: bool
) -> SectionDriver:
    """By default a column's section at its footing, or a frame's only one."""
    names = section_names(model)
    if name is None and isinstance(model, Model) and len(names) > 1:
        raise InputError(
            f"there are several sections ({', '.join(names)}); choose one, as with "
            + option_hint("section", names[0]).replace("a model file or script", "a script")
        )
    name = names[0] if name is None else name
    if name not in names:
        raise InputError(f"there is no section '{name}'; {suggest(name, names)}")
    is_inclined = abs(math.sin(angle)) > 1e-9
    section = model if isinstance(model, ColumnTest) else model.sections[name]
    if isinstance(section, ColumnTest | ReinforcedSection):
        tables = section if isinstance(section, ColumnTest) else tables_of(section)
        has_wrap = bool(section.wrap and section.wrap.layers)
        is_wrapped = name == "wrapped" if isinstance(section, ColumnTest) else has_wrap
        bending: Final = "biaxial" if is_inclined else "uniaxial"
        part = cross_section(tables, layout_of(tables), is_wrapped, bending)
        return SectionDriver(name, part.section, part.laws, angle, turns and is_inclined)
    assert isinstance(model, Model)
    if is_inclined and section.fibres == "layers":
        raise InputError(
            f'sections.{name}: layers bend about local z only; for an angle, use fibres = "points"'
        )
    used = set(materials_of(section))
    laws = {key: law for key, law in model.materials.items() if key in used}
    laws |= laws_in_bending(laws)
    return SectionDriver(name, section, laws, angle, turns and section.fibres != "layers")
