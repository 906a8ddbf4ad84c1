"""What lies between a transformation and a family: bowing, and released ends.

A member that bends between its ends grows longer than its chord, by ½ θᵀ H θ for the end rotations
θ in each plane. That gives the axial force its effect within the element.

A released deformation is an internal DOF of the element, which no node drives. Its force is zero
in equilibrium, and it is condensed out of k. It is an end rotation, the twist or the elongation.
"""

from femix_py._jit.compiling import helper, inlined
from femix_py._jit.records import Record
from femix_py._jit.six import SIZE, Six, load, pack, store
from femix_py.core.arrays import Floats
from femix_py.elements.blocks import IDENTITY, add_to, dot, row, set_row, zero
from femix_py.elements.contract import ELONGATION


@inlined
def _times_H(element: Record, v: Six) -> Six:
    start, both, end = element.H[0], element.H[1], element.H[2]
    y, z = (v[2], v[3]), (v[4], v[5])
    return pack(
        (
            0.0,
            0.0,
            start * y[0] + both * y[1],
            both * y[0] + end * y[1],
            start * z[0] + both * z[1],
            both * z[0] + end * z[1],
        )
    )


@inlined
def _with_entry(vector: Six, index: int, value: float) -> Six:
    unit = row(IDENTITY, index)
    changed: Six = vector - unit * vector + value * unit
    return changed


@helper
def family_deformations(element: Record, v: Six, u: Floats) -> Six:
    """The deformations that the family sees."""
    for release in range(element.release_count):
        v = _with_entry(v, element.released[release], u[element.release_dof + release])
    slope = _times_H(element, v)
    store(element.bowing_slope, 0, slope)
    return _with_entry(v, ELONGATION, v[ELONGATION] + dot(v, slope) / 2)


@helper
def chord_forces(element: Record, q: Six, resisting: Floats) -> Six:
    """The family's forces as the transformation sees them."""
    q = q + q[ELONGATION] * load(element.bowing_slope, 0)
    for release in range(element.release_count):
        resisting[element.release_dof + release] = q[element.released[release]]
        q = _with_entry(q, element.released[release], 0.0)
    return q


@helper
def condense_stiffness(element: Record) -> int:
    """Turn the family's k into the transformation's. Returns how many pivots were negative."""
    k, slope, negative = element.k, load(element.bowing_slope, 0), 0
    for i in range(SIZE):
        add_to(k, SIZE * i, k[i, ELONGATION] * slope)
    axial = row(k, ELONGATION)
    for i in range(SIZE):
        geometric = element.q[ELONGATION] * _times_H(element, row(IDENTITY, i))
        add_to(k, SIZE * i, slope[i] * axial + geometric)
    for release in range(element.release_count):
        own = element.released[release]
        inverse, coupling = 1.0 / k[own, own], _with_entry(row(k, own), own, 0.0)
        negative += inverse < 0.0
        for i in range(SIZE):
            set_row(k, i, _with_entry(row(k, i), own, 0.0) - coupling[i] * (inverse * coupling))
        set_row(k, own, zero())
        set_row(element.release_coupling, release, inverse * coupling)
        element.release_inverse_pivot[release] = inverse
    return negative


@helper
def condense_releases(element: Record, passed: Six, loads: Floats) -> Six:
    """Add what the loads on the released DOFs pass on to the basic forces."""
    q: Six = passed + passed[ELONGATION] * load(element.bowing_slope, 0)
    for release in range(element.release_count):
        dof, own = element.release_dof + release, element.released[release]
        loads[dof] += q[own]
        q = _with_entry(q, own, 0.0) - loads[dof] * row(element.release_coupling, release)
    return q


@helper
def recover_releases(element: Record, dv: Six, loads: Floats, move: Floats, downhill: bool) -> Six:
    """Complete `move`, and return the change of the deformations that the family sees."""
    for release in range(element.release_count - 1, -1, -1):
        dof, inverse = element.release_dof + release, element.release_inverse_pivot[release]
        own = loads[dof] * (abs(inverse) if downhill else inverse)
        move[dof] = own - dot(row(element.release_coupling, release), dv)
        dv = _with_entry(dv, element.released[release], move[dof])
    return _with_entry(dv, ELONGATION, dv[ELONGATION] + dot(dv, load(element.bowing_slope, 0)))
