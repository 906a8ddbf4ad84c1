"""The range of the column tests behind the defaults."""

from collections.abc import Mapping, Sequence

# Of the 172 tests, rounded outwards: the least, the most, and the unit.
TESTED = {
    "shear span over depth": (1, 10, ""),
    "axial load over fc Ag": (0, 0.9, ""),
    "concrete strength": (19, 120, " MPa"),
    "bars' yield stress": (290, 590, " MPa"),
    "bars' area ratio": (0.005, 0.061, ""),
    "depth": (150, 610, " mm"),
    "ties' area ratio": (0.0006, 0.017, ""),
    "ties' yield stress": (250, 1430, " MPa"),
    "splice length in bar diameters": (19, 36, ""),
}
OUTSIDE_TESTS, HOLLOW = "outside-tests", "depth of the void"


def outside_text(members: Sequence[Mapping[str, float]]) -> str:
    """Say which quantities of some members lie outside the tests, and from what to what."""
    clauses = []
    for name, (least, most, unit) in TESTED.items():
        if values := sorted(each[name] for each in members if name in each):
            ends = dict.fromkeys(f"{float(f'{each:.3g}'):g}" for each in (values[0], values[-1]))
            clauses.append(f"{name} {' to '.join(ends)}{unit} (tested {least:g} to {most:g})")
    if any(HOLLOW in each for each in members):
        clauses.append("a hollow section (all were solid)")
    return f"outside the tests behind the defaults: {'; '.join(clauses)}."
