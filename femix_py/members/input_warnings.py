"""Input that can be run, but is more likely a slip of the unit or the sign."""

from collections.abc import Iterator

from femix_py.core.run_warning import RunWarning
from femix_py.core.wording import drift_text
from femix_py.materials.concrete.detailing import Detailing
from femix_py.members.jacket import wrap_warnings
from femix_py.model.column_test import ColumnTest, Reinforced
from femix_py.model.protocol import Protocol, is_axial, lateral_path
from femix_py.model.reinforcement import hollow_warnings

# Any load that a column can carry falls below this, if kN are read as N.
SUSPECT_AXIAL_RATIO = 1e-3
_SUSPECT_COVER = 2.5
_SUSPECT_DRIFT = 1e-4
# A test's log of this many points stays under this drift if its inches are read as mm.
_LOGGED_POINTS, _DRIFT_OF_INCHES = 20, 0.004


def _about_load(key: str, load: float, squash_load: float) -> Iterator[RunWarning]:
    if 0 < load < 1:
        meant = load * squash_load / 1e3
        yield RunWarning(
            "load-unit",
            f'{key} is {load:g} N; for that share of fc Ag write "{meant:.0f} kN".',
            {"load": load},
        )
    elif 0 < load < SUSPECT_AXIAL_RATIO * squash_load:
        yield RunWarning(
            "load-unit", f'{key} is only {load:g} N; for kN write "{load:g} kN".', {"load": load}
        )


def section_warnings(test: Reinforced, detailing: Detailing) -> Iterator[RunWarning]:
    if 0 < test.section.cover < _SUSPECT_COVER:
        yield RunWarning(
            "cover-unit",
            f"section.cover is only {test.section.cover:g} mm; for m or inches, give the unit.",
            {"cover": test.section.cover},
        )
    if test.bars and not test.section.cover:
        yield RunWarning(
            "no-cover",
            "The bars have no cover, which overstates their lever arm; give section.cover.",
        )
    yield from (RunWarning("hollow-section", text) for text in hollow_warnings(detailing))
    yield from wrap_warnings(test.wrap, detailing)


def input_warnings(
    test: ColumnTest, protocol: Protocol, detailing: Detailing
) -> Iterator[RunWarning]:
    load, squash_load = test.column.axial_load, detailing.gross_area * detailing.strength
    if load < 0:
        yield RunWarning(
            "axial-tension",
            "column.axial_load is negative, which means tension; compression is positive.",
            {"load": load},
        )
    if load > squash_load:
        yield RunWarning(
            "above-squash-load",
            f"column.axial_load is {load / squash_load:.3g} times fc Ag; check it and its unit.",
            {"load": load, "squash_load": squash_load},
        )
    yield from _about_load("column.axial_load", load, squash_load)
    for key in ("axial_loads", "load_levels"):
        largest = max(map(abs, getattr(protocol, key) or (0,)))
        yield from _about_load(f"the largest of protocol.{key}", largest, squash_load)
    if is_axial(protocol):
        yield from section_warnings(test, detailing)
        return
    along, across = abs(lateral_path(protocol, test.column.height)).max(axis=0)
    if along < _SUSPECT_DRIFT * test.column.height < across:
        yield RunWarning(
            "moves-across-only",
            "The top moves along the width only, but loops, ductility and shear are taken along "
            "the depth. Describe the section with its depth along the load.",
        )
    reach = max(along, across)
    if protocol.displacements and 0 < reach < _SUSPECT_DRIFT * test.column.height:
        yield RunWarning(
            "displacement-unit",
            f"protocol.displacements reach only {reach:g} mm; they are in mm, not m or drifts.",
            {"reach": float(reach)},
        )
    elif len(protocol.displacements or ()) >= _LOGGED_POINTS and (
        0 < reach < _DRIFT_OF_INCHES * test.column.height
    ):
        yield RunWarning(
            "displacement-unit",
            f"The history reaches only {reach:.3g} mm, a drift of "
            f"{drift_text(reach / test.column.height)}; if it is in inches, give its unit.",
            {"reach": float(reach)},
        )
