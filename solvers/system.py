"""The flat arrays of a structure that compiled code works on, and the state of its solution."""

from typing import NamedTuple

from femix_py._jit.records import Records, record_type
from femix_py.core.arrays import Floats, Ints
from femix_py.elements.families import Elements
from femix_py.solvers.applied_moments import AppliedMoments
from femix_py.solvers.constraints import Constraints
from femix_py.solvers.ldl import BlockMatrix


class Vectors(NamedTuple):
    """Each has six entries for each node, and then the elements' internal DOFs."""

    u: Floats
    """The trial displacement."""
    committed_u: Floats
    resisting: Floats
    load: Floats
    """All but the driven pattern."""
    driven_load: Floats
    """The pattern that displacement control scales."""
    residual: Floats
    correction: Floats
    held_load: Floats
    """Of earlier stages."""
    held_u: Floats
    """At the start of the stage; zero at the controlled DOF."""
    imposed_move: Floats
    free: Floats
    """1 or 0"""
    length: Floats
    """The characteristic length, which makes a rotation comparable to a translation."""
    inverse_length: Floats
    """Zero where a support takes the residual."""
    mass: Floats
    """The diagonal of M."""
    dynamic: Floats
    """The forces of inertia and damping."""
    viscous: Floats
    """The elements' and the modes' share of them, at the velocities `rate`."""
    dashpot: Floats
    """The dashpots' share, which the supports get too."""
    rate: Floats
    driven_response: Floats
    tangent_u: Floats
    """Where the tangent alone would have led in this step."""
    deviation: Floats
    """How far the latest step ended from there."""
    condensed_load: Floats
    solution: Floats


STATE = record_type(
    ("work_address", "i8"),  # of the code that works on the elements
    ("leg", "i8"),  # of the stage's path
    ("moved_count", "i8"),
    ("control_dof", "i8"),  # -1 if no pattern is driven
    ("spread_pattern", "?"),  # the driven pattern also loads other DOFs
    ("must_be_stable", "?"),  # under load control
    ("response_ready", "?"),  # `driven_response` belongs to the latest factorisation
    ("response_strain", "f8"),
    ("response_unbalanced", "f8"),
    ("raised", "?"),  # a fibre has a new event
    ("loaded", "?"),  # forces act, so the structure can collapse
    ("c_C", "f8"),  # the iteration matrix is K + c_C C + c_M M
    ("c_M", "f8"),
    ("factorised_c_M", "f8"),
    ("time_step", "f8"),  # zero in a static stage
    ("h", "f8"),  # the part of it that the present attempt takes
    ("latest_h", "f8"),
    ("start_time", "f8"),  # of the stage
    ("time", "f8"),
    ("alpha", "f8"),
    ("a0", "f8"),  # C = a0 M + a1 K
    ("a1", "f8"),
    ("is_viscous", "?"),  # C has more than a0 M
    ("is_predicting", "?"),  # the next residual is the first of its step
    ("follows_tangent", "?"),
    ("has_new_tangent", "?"),  # since the damping last took it
    ("largest_mass", "f8"),
    ("collapse_drift", "f8"),
    ("energy", "f8", 4),
    ("driven_factor", "f8"),
    ("committed_factor", "f8"),
    ("force_scale", "f8"),
    ("displacement_scale", "f8"),
    ("rounding", "f8"),  # the force that rounding a displacement of 1 mm can cause
    ("residual", "f8"),
    ("tolerance", "f8"),  # of the residual
    ("step_strain", "f8"),  # the size of this step
    ("deviation_strain", "f8"),  # and of the latest; zero if its `deviation` is no guide
    ("step_fraction", "f8"),  # where the present attempt ends
    ("negative_pivots", "i8"),
    ("evaluations", "i8"),
    ("critical_point", "i8"),  # where the iterations changed the strain most
    ("event_count", "i8"),
    ("log_count", "i8"),
)


# A DOF's committed motion and forces, and the terms of the next step that its move does not change.
MOTION = record_type(
    *((name, "f8") for name in ("v", "a", "acceleration", "move")),
    *((name, "f8") for name in ("ground", "damping", "restoring", "known_force", "known_rate")),
)
CHORD = record_type(
    ("first_dof", "i8", 2),
    ("first_point", "i8"),
    ("end_point", "i8"),
    ("tilt", "f8", (2, 6)),  # towards local y and z, by the move of one end from the other
)
DASHPOT = record_type(
    ("dof", "i8", 2),
    ("block", "i8"),  # of the matrix, between its two nodes
    ("coefficient", "f8"),
)


class Motion(NamedTuple):
    dofs: Records
    chords: Records
    """Of the members whose tilt can mean a collapse."""
    dashpots: Records
    modal: Floats
    """A row r for each damped mode, over the nodes' DOFs. It adds r rᵀ to C."""


class System(NamedTuple):
    elements: Elements
    matrix: BlockMatrix
    constraints: Constraints
    leaning_links: Records
    moments: AppliedMoments
    link_blocks: Ints
    """The block between each element's two nodes."""
    moved_elements: Ints
    """Starts with those that have an end whose displacement the stage imposes."""
    vectors: Vectors
    motion: Motion
    state: Records
    """One record."""
    task_flags: Ints
    """A row for each thread."""
    log: Records
    """Room for the iterations of a step; none unless they are logged."""
