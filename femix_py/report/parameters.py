"""The report's tables of what was given and what was derived, and its list of assumptions."""

from collections.abc import Iterator, Mapping
from typing import Any

from femix_py.assessment.earthquake_summary import shaking_rows
from femix_py.assessment.load_curves import has_p_delta
from femix_py.core.inputs import Spec
from femix_py.core.wording import TextTable, force_text, number_text
from femix_py.materials.law import known_laws
from femix_py.model.column_test import ColumnTest
from femix_py.model.frame import Member
from femix_py.results.run_data import (
    RunData,
    given_input,
    is_axial_test,
    is_half_column,
    response_across,
)

_LONGEST_LIST = 12
_MOST_ROWS = 60
# Derived values are no fields and so state no unit; the last word of their name tells it.
_UNIT_OF_WORD = {
    **dict.fromkeys(("strength", "stress", "modulus", "pressure", "slope"), "MPa"),
    **dict.fromkeys(("length", "height", "step", "diameter"), "mm"),
    "area": "mm²",
}


def _units(kind: type[Spec]) -> dict[str, str]:
    schema = kind.model_json_schema()
    keys = schema.get("$defs", {}).get(kind.__name__, schema)["properties"]
    units = {key: entry.get("anyOf", [entry])[0].get("unit") for key, entry in keys.items()}
    return {key: unit.replace("^2", "²") for key, unit in units.items() if unit is not None}


def _value_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, Mapping):
        given = {key: each for key, each in value.items() if each not in (0, [], {})}
        return ", ".join(f"{key} {_value_text(each)}" for key, each in given.items())
    if not isinstance(value, list | tuple):
        return str(value)
    if len(value) <= _LONGEST_LIST:
        return ("; " if value and isinstance(value[0], Mapping) else ", ").join(
            map(_value_text, value)
        )
    if isinstance(value[0], int | float):
        return f"{len(value)} values from {number_text(min(value))} to {number_text(max(value))}"
    return f"{len(value)} entries"


def _keyed(title: str, keys: Mapping[str, Any], units: Mapping[str, str]) -> TextTable:
    def row(key: str, value: Any) -> tuple[str, str]:
        unit = units.get(key, "") if isinstance(value, int | float) else ""
        return key, force_text(value) if unit == "N" else f"{_value_text(value)} {unit}".strip()

    rows = [row(key, value) for key, value in keys.items() if value not in ({}, [], "")]
    if len(rows) > _MOST_ROWS:
        rows[_MOST_ROWS:] = [("…", f"and {len(rows) - _MOST_ROWS} more")]
    return TextTable(title, (), rows)


def _guessed_units(keys: Mapping[str, Any]) -> dict[str, str]:
    return {key: _UNIT_OF_WORD.get(key.rpartition("_")[2], "") for key in keys}


def _stated_member_keys(members: list[dict[str, Any]]) -> dict[str, str]:
    """By the members' numbers: what is not a default, and not in the table of members."""
    shown = ("name", "nodes", "section")
    defaults = Member(nodes=("a", "b"), section="any").model_dump(mode="json")
    alike: dict[str, list[int]] = {}
    for number, keys in enumerate(members, 1):
        stated = (key for key in keys if keys[key] != defaults.get(key))
        text = _value_text({key: keys[key] for key in stated if key not in shown})
        alike.setdefault(text, []).append(number)
    return {
        "all" if len(numbers) == len(members) else ", ".join(map(str, numbers)): text
        for text, numbers in alike.items()
    }


def input_tables(result: RunData) -> list[TextTable]:
    given = given_input(result)
    if "column" not in result.derived:
        return [
            _keyed("nodes (mm)", given["nodes"], {}),
            _keyed("members' other keys", _stated_member_keys(given["members"]), {}),
            _keyed("supports", given["supports"], {}),
            _keyed("masses (t)", given.get("masses", {}), {}),
            *(_keyed(f"section {name}", keys, {}) for name, keys in given["sections"].items()),
            *(_keyed(f"stage {n}", keys, {}) for n, keys in enumerate(given["stages"], 1)),
        ]
    tables = []
    for name, field in ColumnTest.model_fields.items():
        if isinstance(given.get(name), dict) and name != "output":
            kind = getattr(field.annotation, "__args__", [field.annotation])[0]
            tables.append(_keyed(name, given[name], _units(kind)))
    return tables


def derived_tables(result: RunData) -> list[TextTable]:
    tables, laws = [], known_laws()
    if column := dict(result.derived.get("column", {})):
        for place, (initial, residual) in column.pop("shear_strength", {}).items():
            falling = f", falling to {force_text(residual)}" if residual < initial else ""
            column[f"shear strength, {place}"] = force_text(initial) + falling
        shown = {key: column[key] for key in column if key not in ("drift_height", "lateral_stage")}
        tables.append(_keyed("member", shown, _guessed_units(shown)))
    for name, keys in result.derived["sections"].items():
        units = {"shear_stiffness": "N", "shear_stiffness_z": "N", "torsional_stiffness": "N mm²"}
        tables.append(_keyed(f"section {name}", keys, units))
    for name, keys in result.derived["materials"].items():
        law = laws.get(keys["law"])
        built_in = law is not None and law.__module__.startswith("femix_py.")
        units = _guessed_units(keys) | _units(law) if law and built_in else {}
        tables.append(_keyed(f"material {name}", keys, units))
    return tables


def assumptions(result: RunData) -> Iterator[str]:
    yield "Tension and elongation are positive. Values with no unit are in N, mm and MPa."
    yield "Plane sections stay plane, each fibre follows a uniaxial law, and torsion is elastic."
    if result.derived.get("failure", {}).get("shear_laws"):
        yield (
            "Shear cracks, pinches and fails, at a strength that falls with the hinge's ductility. "
            "The loss of the axial load after that is estimated, and not simulated."
        )
    elif "reinforced" in result.derived:
        yield (
            "Members of reinforced sections can fail in shear, unless `modelling.shear` is "
            "elastic. Shear is elastic in all others, and joints do not fail."
        )
    else:
        yield "Shear is elastic: shear failure is not simulated."
    column = result.derived.get("column", {})
    if "hinge_length" in column:
        yield (
            f"The end section's curvature acts over a hinge of {column['hinge_length']:.0f} mm, "
            f"and over {column['slip_length']:.0f} mm more for the bars' slip in the footing. "
            f"The footing's restraint puts it {column['critical_section_offset']:.0f} mm up."
        )
    for label, text in shaking_rows(result):
        yield f"{label.capitalize()}: {text}."
    if is_half_column(result):
        yield (
            "In double curvature the lower half is analysed, and the upper half is its image. "
            "Displacements and energy are those of the whole column."
        )
    if response_across(result):
        yield "The backbone, energy, stiffness and ductility are those along the depth alone."
    if not is_axial_test(result):
        shape = "deflected" if has_p_delta(result) else "undeformed"
        yield f"Axial forces act on the {shape} shape."
    laws, used = known_laws(), result.derived["materials"]
    for name in dict.fromkeys(keys["law"] for keys in used.values()):
        if name not in laws:
            yield f"The law '{name}' was defined by the script that made this run."
        elif laws[name].source:
            yield f"The law '{name}': {laws[name].source}. {laws[name].valid_range}".strip()
