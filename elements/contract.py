"""What all elements have in common. docs/adding-an-element.md walks through it.

An element joins two nodes, and is written in its *basic system*, free of rigid motions: six
deformations v, their forces q, and the stiffness k. Its transformation turns the nodes'
displacements u into v, q into the end forces p, and k into K. It samples laws at its *points*,
each of which has a section of fibres.

A *family* of elements keeps what is its own in one array of records, and gives these functions,
which `families.py` calls. Each writes only to that element, its points and its internal DOFs.

    update        `deform` sets the points' strains from v. Once the fibres have answered,
                  `basic_forces` gives q.
    tangent       `basic_stiffness` fills k. A family with internal DOFs condenses them, and also
                  gives `condense_load`.
    commit        only if it has a state besides its fibres'.
    step measure  `strain_change` gives the largest change of fibre strain in a move.
    outputs       `write_outputs` gives six strains and six forces at each point.
"""

from femix_py._jit.compiling import inlined
from femix_py._jit.records import Record, record_type
from femix_py._jit.six import SIZE

# A beam's basic deformations. Its end rotations are measured from the chord.
ELONGATION, TWIST, START_Y, END_Y, START_Z, END_Z = range(SIZE)
MOST_RELEASES = 5
# Added to the iteration matrix only, so that open cracks do not make it singular.
_STIFFNESS_FLOOR = 1e-10

ELEMENT = record_type(
    ("first_dof", "i8", 2),  # of each end node
    ("family", "i8"),
    ("index", "i8"),  # in the family's array
    ("geometry", "i8"),  # which transformation
    ("negative_pivots", "i8"),  # among its internal DOFs
    ("strain_change", "f8"),
    ("length", "f8"),
    ("axes", "f8", (3, SIZE)),  # local x, y and z, padded with zeros for the rotations
    ("q", "f8", SIZE),
    ("inverse_size", "f8", SIZE),  # makes each entry of q comparable to a force
    ("p", "f8", (2, SIZE)),  # of the latest action, for the nodes to gather
    ("a", "f8", (2, SIZE, SIZE)),  # the compatibility matrix dv/du of each end
    ("a_transposed", "f8", (2, SIZE, SIZE)),
    ("k", "f8", (SIZE, SIZE)),
    ("K", "f8", (2, 2, SIZE, SIZE)),
    ("rigid", "f8", 2),  # the length of the zone between each node and the element
    ("tilt", "f8", (2, 2, SIZE)),  # of the chord towards y and z, by each end's displacements
    # Those of basic_system.py
    ("is_plain", "i8"),  # it neither bows nor has releases
    ("H", "f8", 3),  # start, both, end
    ("bowing_slope", "f8", SIZE),  # H θ
    ("release_count", "i8"),
    ("release_dof", "i8"),  # the first
    ("released", "i8", MOST_RELEASES),
    ("release_inverse_pivot", "f8", MOST_RELEASES),
    ("release_coupling", "f8", (MOST_RELEASES, SIZE)),
    # Those of corotational.py
    ("chord_length", "f8"),
    ("triads", "f8", (7, SIZE)),  # of both ends, and then the chord's direction
    ("committed_triads", "f8", (6, SIZE)),
    ("u", "f8", (2, SIZE)),
    ("committed_u", "f8", (2, SIZE)),
    ("work", "f8", (2, SIZE)),
    # Those of viscosity.py
    ("c", "f8", (SIZE, SIZE)),
    ("latest_k", "f8", (SIZE, SIZE)),
    ("initial_diagonal", "f8", SIZE),
    ("column", "f8", SIZE),
)

# A section's strains are ε, κy and κz, and its forces N, My and Mz.
POINT = record_type(
    ("weight", "f8"),  # mm
    ("B", "f8", SIZE),  # of each of its three rows, the two entries that are not zero
    ("extreme_fibre", "f8", 3),  # its strain per section strain; zero if no strain is too large
    ("strain", "f8", 3),
    ("predicted_strain", "f8", 3),
    ("force", "f8", 3),
    ("D", "f8", (3, 3)),
    ("initial_D", "f8", (3, 3)),
    ("jacket_loss", "f8"),
    ("rupture_strain", "f8"),  # at which its jacket starts to rupture; zero if it has none
    ("largest_shortening", "f8"),  # of any fibre so far, if it has a jacket
)


@inlined
def blended(tangent: float, initial: float, blend: float) -> float:
    return initial if blend == 1.0 else (1.0 - blend) * tangent + blend * initial


@inlined
def section_stiffness(point: Record, i: int, j: int, blend: float) -> float:
    """An entry of the D to iterate with: the tangent at a blend of 0, the initial one at 1."""
    return blended(point.D[i, j], point.initial_D[i, j], max(blend, _STIFFNESS_FLOOR))


@inlined
def fibre_strain(point: Record, axial: float, about_y: float, about_z: float) -> float:
    """A bound on the strain of any fibre under these section strains."""
    extreme = point.extreme_fibre
    bound: float = extreme[0] * abs(axial) + extreme[1] * abs(about_y) + extreme[2] * abs(about_z)
    return bound


@inlined
def fibre_shortening(point: Record) -> float:
    """A bound on the compressive strain of any fibre."""
    shortening: float = fibre_strain(point, 0.0, point.strain[1], point.strain[2]) - point.strain[0]
    return shortening
