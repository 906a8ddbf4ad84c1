"""The 3-node Timoshenko beam in its basic system, with its middle node condensed.

Quadratic displacements and rotations give a linear axial strain and linear curvatures. Of the
middle node's six DOFs, the twist and the two deflections meet only elastic terms and are
eliminated in closed form. The other three remain as the internal DOFs w: the slope of the axial
strain, and the mean shear strains γy and γz. With d the deformations that the fibres see,

    d = v + Σ w G        (ε, κy, κz) = B d        q = ∫ Bᵀ s dx        k = ∫ Bᵀ D B dx

where s and D are a section's forces and tangent. The modes G take the shear strains out of the
end rotations. The fibres feel no twist, so in d the axial slope takes its place.
The shear forces are GA γ, or in a hinge's element those of `shear_law.py`.
"""

import math

import numpy as np

from femix_py._jit.compiling import helper, inlined
from femix_py._jit.records import Record, Records, record_type
from femix_py._jit.six import SIZE, Six, load, pack
from femix_py.core.arrays import Floats
from femix_py.elements.blocks import add_to, dot, row, set_row, transposed_times, zero
from femix_py.elements.contract import (
    START_Y,
    START_Z,
    TWIST,
    blended,
    fibre_shortening,
    fibre_strain,
    section_stiffness,
)
from femix_py.elements.shear_law import (
    commit_shear,
    follows_span,
    lags,
    present_strength,
    set_span,
    try_shear,
)

AXIAL_SLOPE, SHEAR_Y, SHEAR_Z, INTERNAL_DOFS = range(4)
G = np.array([[0, 1, 0, 0, 0, 0], [0, 0, 0, 0, 1, 1], [0, 0, -1, -1, 0, 0]], float)
_LARGEST_RUPTURE_STEP = 1e-4  # a twentieth of the strain over which a jacket is lost
_SLIGHT_MOMENT = 0.05  # of that at an element's other end
_LIKE_SHEAR = 2.0  # a factor either way
_STRAIN_PER_SHEAR = 0.5  # along a diagonal

BEAM = record_type(
    ("internal_dof", "i8"),  # the first
    ("first_point", "i8"),
    ("end_point", "i8"),
    ("length", "f8"),
    ("GJ", "f8"),
    ("GA", "f8", INTERNAL_DOFS),  # by internal DOF, and so zero for the axial slope
    ("shear_law", "i8"),  # -1 for none
    ("next_in_line", "i8"),  # round the elements of one column or beam, back to this one
    ("cracks", "i8"),  # whether that law gives its shear forces
    ("V", "f8", INTERNAL_DOFS),  # likewise
    ("shear_tangent", "f8", INTERNAL_DOFS + 1),  # its diagonal likewise, and then dVy/dγz
    ("shear_coupling", "f8"),  # L dVy/dγz, over the pivot of γy
    ("twist_rate", "f8"),
    ("coupling", "f8", (INTERNAL_DOFS, SIZE)),  # k G, over its pivot
    ("inverse_pivot", "f8", INTERNAL_DOFS),
)


@inlined
def _without_twist(basic: Six) -> Six:
    return basic * pack((1.0, 0.0, 1.0, 1.0, 1.0, 1.0))


@inlined
def _only_twist(value: float) -> Six:
    return pack((0.0, value, 0.0, 0.0, 0.0, 0.0))


@inlined
def _mode_part(mode: int, basic: Six) -> float:
    """That mode's row of G, times a vector. Written out, it spares the products with zero."""
    if mode == AXIAL_SLOPE:
        return float(basic[1])
    return float(basic[4] + basic[5] if mode == SHEAR_Y else -basic[2] - basic[3])


@inlined
def _section_strains(point: Record, d: Six) -> tuple[float, float, float]:
    """B d"""
    terms = row(point.B, 0) * d
    return terms[0] + terms[1], terms[2] + terms[3], terms[4] + terms[5]


@inlined
def _basic_share(point: Record, N: float, My: float, Mz: float) -> Six:
    """Bᵀ s dx"""
    share: Six = point.weight * row(point.B, 0) * pack((N, N, My, My, Mz, Mz))
    return share


@inlined
def deform(beam: Record, points: Records, v: Six, u: Floats) -> None:
    beam.twist_rate = v[TWIST] / beam.length
    d = _without_twist(v)
    for mode in range(INTERNAL_DOFS):
        d = d + u[beam.internal_dof + mode] * row(G, mode)
    for index in range(beam.first_point, beam.end_point):
        strain = points[index].strain
        strain[0], strain[1], strain[2] = _section_strains(points[index], d)


@inlined
def basic_forces(
    beam: Record, points: Records, shear_laws: Records, u: Floats, resisting: Floats
) -> Six:
    """q = ∫ Bᵀ s dx. Also sets the internal DOFs' entries of `resisting`."""
    q = zero()
    for index in range(beam.first_point, beam.end_point):
        s = points[index].force
        q = q + _basic_share(points[index], s[0], s[1], s[2])
    gamma_y, gamma_z = u[beam.internal_dof + SHEAR_Y], u[beam.internal_dof + SHEAR_Z]
    if not beam.cracks:
        beam.V[SHEAR_Y], beam.V[SHEAR_Z] = beam.GA[SHEAR_Y] * gamma_y, beam.GA[SHEAR_Z] * gamma_z
    else:
        law = shear_laws[beam.shear_law]
        try_shear(law, gamma_y, gamma_z, beam.V[SHEAR_Y:], beam.shear_tangent[SHEAR_Y:])
    for mode in range(INTERNAL_DOFS):
        resisting[beam.internal_dof + mode] = beam.V[mode] * beam.length + _mode_part(mode, q)
    return _without_twist(q) + _only_twist(beam.GJ * beam.twist_rate)


@inlined
def _integrate_stiffness(beam: Record, points: Records, k: Floats, blend: float) -> None:
    """k = ∫ Bᵀ D B dx"""
    for i in range(SIZE):
        set_row(k, i, zero())
    for index in range(beam.first_point, beam.end_point):
        point = points[index]
        for i in range(3):
            DB = _basic_share(
                point,
                section_stiffness(point, i, 0, blend),
                section_stiffness(point, i, 1, blend),
                section_stiffness(point, i, 2, blend),
            )
            for j in range(2 * i, 2 * i + 2):
                add_to(k, SIZE * j, point.B[j] * DB)


@inlined
def basic_stiffness(beam: Record, points: Records, k: Floats, blend: float) -> int:
    """Fill k, eliminating the internal DOFs in turn. Returns how many pivots were negative."""
    _integrate_stiffness(beam, points, k, blend)
    negative = 0
    cross = blended(beam.shear_tangent[INTERNAL_DOFS], 0.0, blend) * beam.length
    for mode in range(INTERNAL_DOFS):
        kG = transposed_times(k, 0, row(G, mode))
        own = blended(beam.shear_tangent[mode], beam.GA[mode], blend) * beam.length
        if mode == SHEAR_Z:  # cracks couple it with γy, which has been eliminated
            beam.shear_coupling = cross * beam.inverse_pivot[SHEAR_Y]
            kG = kG - cross * row(beam.coupling, SHEAR_Y)
            own -= cross * (beam.shear_coupling + _mode_part(mode, row(beam.coupling, SHEAR_Y)))
        inverse = 1.0 / (own + _mode_part(mode, kG))
        negative += inverse < 0.0
        kG = _without_twist(kG)
        for i in range(SIZE):
            reduced = _without_twist(row(k, i)) - kG[i] * (inverse * kG)
            set_row(k, i, zero() if i == TWIST else reduced)
        set_row(beam.coupling, mode, inverse * kG)
        beam.inverse_pivot[mode] = inverse
    set_row(k, TWIST, _only_twist(beam.GJ / beam.length))
    return negative


@inlined
def condense_load(beam: Record, loads: Floats) -> Six:
    """The basic forces that the loads on the internal DOFs pass on."""
    passed = zero()
    for mode in range(INTERNAL_DOFS):
        loads[beam.internal_dof + mode] += _mode_part(mode, passed)
        if mode == SHEAR_Z:
            loads[beam.internal_dof + mode] -= (
                beam.shear_coupling * loads[beam.internal_dof + SHEAR_Y]
            )
        passed = passed - loads[beam.internal_dof + mode] * row(beam.coupling, mode)
    return passed


@inlined
def strain_change(
    beam: Record, points: Records, dv: Six, loads: Floats, move: Floats, downhill: bool
) -> float:
    """Also recovers the internal DOFs' part of `move`, from their condensed `loads`."""
    d = _without_twist(dv)
    for mode in range(INTERNAL_DOFS - 1, -1, -1):
        dof, inverse = beam.internal_dof + mode, beam.inverse_pivot[mode]
        own = loads[dof] * (abs(inverse) if downhill else inverse)
        if mode == SHEAR_Y:
            own -= beam.shear_coupling * move[beam.internal_dof + SHEAR_Z]
        move[dof] = own - dot(row(beam.coupling, mode), d)
        d = d + move[dof] * row(G, mode)
    # Sliding in shear strains no fibre, but must be kept to short moves all the same.
    sliding = abs(move[beam.internal_dof + SHEAR_Y]) + abs(move[beam.internal_dof + SHEAR_Z])
    largest = sliding * _STRAIN_PER_SHEAR if beam.cracks else 0.0
    for index in range(beam.first_point, beam.end_point):
        axial, about_y, about_z = _section_strains(points[index], d)
        largest = max(largest, fibre_strain(points[index], axial, about_y, about_z))
    return largest


@inlined
def _moment_towards(element: Record, end: int, way: Floats) -> float:
    """The moment at an end that compresses the face in that direction, however it is drawn."""
    moment = element.q[START_Z + end] * dot(row(element.axes, 1), load(way, 0))
    moment -= element.q[START_Y + end] * dot(row(element.axes, 2), load(way, 0))
    return float(moment if end else -moment)


@inlined
def _shear_on_cracks(beam: Record, law: Record, u: Floats, axis: int) -> float:
    V: float = beam.V[SHEAR_Y + axis] - law.restoring * u[beam.internal_dof + SHEAR_Y + axis]
    return V


@inlined
def _moment_slope(element: Record, way: Floats, along: Floats) -> float:
    rise = _moment_towards(element, 1, way) - _moment_towards(element, 0, way)
    return float(rise / element.length * dot(row(element.axes, 0), load(along, 0)))


@helper
def follow_spans(index: int, beams: Records, common: Records, laws: Records, u: Floats) -> None:
    """Set a law's shear spans to M / V, from the moments along its column or beam.

    M is the largest moment of its element's sense. V is the mean over the elements whose shear is
    like its own, so that P-delta leaves a cantilever's span at its length.
    """
    law, along = laws[beams[index].shear_law], common[index].axes[0]
    for axis in range(2):
        way = common[index].axes[1 + axis]
        if not follows_span(law, axis, _shear_on_cracks(beams[index], law, u, axis)):
            continue
        first, last = _moment_towards(common[index], 0, way), _moment_towards(common[index], 1, way)
        # An element that holds the point of contraflexure belongs to the spans on both sides.
        has_both = first * last < -_SLIGHT_MOMENT * max(first**2, last**2)
        own = _moment_slope(common[index], way, along)
        largest, rise, length, other = 0.0, 0.0, 0.0, index
        while True:
            element = common[other]
            for end in range(2):
                moment = _moment_towards(element, end, way)
                if has_both or moment * (first + last) > 0.0:
                    largest = max(largest, abs(moment))
            slope = _moment_slope(element, way, along)
            if own * own <= _LIKE_SHEAR * own * slope <= (_LIKE_SHEAR * own) ** 2:
                rise, length = rise + slope * element.length, length + element.length
            other = beams[other].next_in_line
            if other == index:
                break
        if rise:
            set_span(law, axis, largest, rise / length)


@inlined
def _bent_section(beam: Record, points: Records, law: Record) -> Record:
    """The hinge; or, where the law has no span's cracks to stand for, the end that is bent more."""
    first, last = points[beam.first_point], points[beam.end_point - 1]
    if law.peak_drift:
        return points[law.point]
    is_first = math.hypot(first.strain[1], first.strain[2]) >= math.hypot(
        last.strain[1], last.strain[2]
    )
    return first if is_first else last


@inlined
def commit(beam: Record, points: Records, shear_laws: Records, slots: Records, u: Floats) -> bool:
    """Accept the shear law's trial, after the fibres'. Tells whether it has just failed."""
    for index in range(beam.first_point, beam.end_point):
        point = points[index]
        if point.rupture_strain:
            point.largest_shortening = max(point.largest_shortening, fibre_shortening(point))
    if beam.shear_law < 0:
        return False
    law = shear_laws[beam.shear_law]
    gamma_y, gamma_z = u[beam.internal_dof + SHEAR_Y], u[beam.internal_dof + SHEAR_Z]
    hinge, slot = _bent_section(beam, points, law), slots[law.slot]
    commit_shear(law, gamma_y, gamma_z, hinge.force[0], hinge.strain, hinge.jacket_loss)
    slot.events = law.event
    return bool(slot.events != slot.reported)


@inlined
def write_outputs(
    beam: Record, points: Records, u: Floats, strains: Floats, forces: Floats
) -> None:
    """ε, γy, γz, the twist rate, κy and κz; and N, Vy, Vz, T, My and Mz."""
    gamma_y, gamma_z = u[beam.internal_dof + SHEAR_Y], u[beam.internal_dof + SHEAR_Z]
    Vy, Vz, T = beam.V[SHEAR_Y], beam.V[SHEAR_Z], beam.GJ * beam.twist_rate
    for index in range(beam.first_point, beam.end_point):
        e, s = points[index].strain, points[index].force
        set_row(strains, index, pack((e[0], gamma_y, gamma_z, beam.twist_rate, e[1], e[2])))
        set_row(forces, index, pack((s[0], Vy, Vz, T, s[1], s[2])))


@inlined
def write_shear(beam: Record, shear_laws: Records, u: Floats, shears: Floats) -> None:
    """Fill the row of the beam's shear law with the force on its cracks, and their strength."""
    if beam.shear_law >= 0:
        law = shear_laws[beam.shear_law]
        Vy, Vz = _shear_on_cracks(beam, law, u, 0), _shear_on_cracks(beam, law, u, 1)
        shears[beam.shear_law, 0] = math.sqrt(Vy * Vy + Vz * Vz)
        shears[beam.shear_law, 1] = present_strength(law)


@inlined
def needs_shorter_step(beam: Record, points: Records, shear_laws: Records, u: Floats) -> bool:
    """A jacket's loss reaches the rest of its section one step late, as does the shear strength."""
    for index in range(beam.first_point, beam.end_point):
        point = points[index]
        if point.rupture_strain and point.jacket_loss < 1.0:
            before = max(point.largest_shortening, point.rupture_strain)
            if fibre_shortening(point) - before > _LARGEST_RUPTURE_STEP:
                return True
    if not beam.cracks:
        return False
    law = shear_laws[beam.shear_law]
    gamma_y, gamma_z = u[beam.internal_dof + SHEAR_Y], u[beam.internal_dof + SHEAR_Z]
    V, hinge = math.hypot(beam.V[SHEAR_Y], beam.V[SHEAR_Z]), _bent_section(beam, points, law)
    return lags(law, gamma_y, gamma_z, hinge.force[0], hinge.strain, V)
