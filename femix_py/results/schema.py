"""The names and units of everything in a result. docs/results.md explains each."""

from typing import Any

from numpy.typing import NDArray

FORMAT = "femix-py result"
FORMAT_VERSION = 3

Arrays = dict[str, NDArray[Any]]

ENERGIES = ("energy/input", "energy/kinetic", "energy/damped", "energy/absorbed")
_OF_EARTHQUAKES = ("steps/time", "ground/acceleration", "masses/acceleration", *ENERGIES)

_NODAL_FORCES = "N, N, N, N mm, N mm, N mm"
UNITS = {
    "nodes/coordinates": "mm",
    "nodes/displacement": "mm, mm, mm, rad, rad, rad",
    "supports/reaction": _NODAL_FORCES,
    "points/coordinates": "mm",
    "points/distance": "mm",
    "points/length": "mm",
    "points/force": _NODAL_FORCES,
    "points/strain": "1, 1, 1, 1/mm, 1/mm, 1/mm",
    "section_fibres/y": "mm",
    "section_fibres/z": "mm",
    "section_fibres/area": "mm^2",
    "section_cells/nodes": "mm",
    "springs/force": "N, or N mm for a rotation",
    "springs/deformation": "mm, or rad for a rotation",
    "steps/time": "s",
    "masses/mass": "t, t, t, t mm^2, t mm^2, t mm^2",
    "masses/acceleration": "mm/s^2",
    "ground/acceleration": "mm/s^2",
    **dict.fromkeys(ENERGIES, "N mm"),
    "fibres/stress": "MPa",
    "fibres/strain": "1",
    "control/displacement": "mm, or rad for a rotation",
    "control/force": "N, or N mm for a rotation",
    "events/strain_before": "1, 1, 1, 1/mm, 1/mm, 1/mm",
    "spans/rotation": "rad",
    "spans/moment": "N mm",
    "spans/axial": "1, N",
    "spans/shear": "N",
    "solver_steps/member_forces": "N, N, N, N mm, mm",
}

_OF_SPRINGS = ("springs/force", "springs/deformation")
# The small arrays of a step, and where a thinned result keeps them for every step of the solver.
AT_SOLVER_STEPS = {
    name: f"solver_steps/{name.removeprefix('steps/').replace('/', '_')}"
    for name in (
        *("steps/stage", "steps/path_point", "steps/load_factor"),
        *("control/displacement", "control/force", "nodes/displacement", "supports/reaction"),
        *_OF_SPRINGS,
        *_OF_EARTHQUAKES,
    )
}
UNITS |= {own: UNITS[name] for name, own in AT_SOLVER_STEPS.items() if name in UNITS}

# The datasets that grow as a run goes, by what a row of them is.
GROWING = {
    "steps": (
        "steps/stage",
        "steps/path_point",
        "steps/load_factor",
        "steps/iterations",
        "steps/residual",
        "control/displacement",
        "control/force",
        "nodes/displacement",
        "supports/reaction",
        "points/force",
        "points/strain",
        "steps/solver_step",
        *_OF_SPRINGS,
        *_OF_EARTHQUAKES,
    ),
    "events": (
        "events/step",
        "events/point",
        "events/material",
        "events/cause",
        "events/spring",
        "events/share",
        "events/strain_before",
    ),
    "fibre_steps": ("fibres/step", "fibres/stress", "fibres/strain"),
    "solver_steps": (
        "spans/rotation",
        "spans/moment",
        "spans/axial",
        "spans/shear",
        "solver_steps/member_forces",
        *AT_SOLVER_STEPS.values(),
    ),
}
ROW_KIND = {name: kind for kind, names in GROWING.items() for name in names}
# A run that has no use for one of these leaves it out, and so do the earlier formats.
OPTIONAL = {
    *("steps/solver_step", "events/spring", "events/share", "events/strain_before"),
    *_OF_SPRINGS,
    *_OF_EARTHQUAKES,
    *GROWING["solver_steps"],
}

COMPLETED, FAILED, NOT_CONVERGED, INTERRUPTED = (
    "completed",
    "failed",
    "not converged",
    "interrupted",
)


def planned_bytes(first: Arrays, rows: dict[str, int]) -> int:
    """Of the growing datasets, with rows like those of `first`."""
    return sum(values[:1].nbytes * rows[ROW_KIND[name]] for name, values in first.items())
