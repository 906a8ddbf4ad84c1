"""All elements of a structure, as the solver sees them. Only this file tells the families apart.

Elements are worked on in batches. No two batches share any data, so threads may share them out.
"""

import math
from typing import NamedTuple

from femix_py._jit.compiling import helper, inlined
from femix_py._jit.instructions import prefetch
from femix_py._jit.records import Record, Records
from femix_py._jit.six import store
from femix_py.core.arrays import Floats
from femix_py.elements import basic_system, fibre_beam, spring
from femix_py.elements.blocks import zero
from femix_py.elements.contract import fibre_strain
from femix_py.elements.fibre_beam import SHEAR_Y, SHEAR_Z
from femix_py.elements.sections.fibre_groups import Fibres, commit_batch, try_batch
from femix_py.elements.shear_law import failure_of, passes_peak, present_strength
from femix_py.elements.transformations import (
    basic_deformations,
    commit_geometry,
    linearised_deformations,
    set_end_forces,
    set_global_stiffness,
)
from femix_py.elements.viscosity import add_to_tangent
from femix_py.materials.vector_math import largest_product

FIBRE_BEAM, SPRING = range(2)


class Elements(NamedTuple):
    common: Records
    beams: Records
    springs: Records
    points: Records
    """The beams' come first."""
    fibres: Fibres
    shear_laws: Records
    blend: Floats
    """One number: the share of the initial stiffness in the tangent."""


@inlined
def _places(elements: Elements, batch: int) -> range:
    return range(elements.fibres.batch_starts[batch, 1], elements.fibres.batch_starts[batch + 1, 1])


@inlined
def _next(elements: Elements, place: int) -> Record:
    members = elements.fibres.batch_elements
    return elements.common[members[min(place + 1, len(members) - 1)]]


@helper
def update(elements: Elements, batch: int, u: Floats, resisting: Floats) -> None:
    """Find the end forces at the trial displacement, and the internal DOFs' resisting forces."""
    members, points = elements.fibres.batch_elements, elements.points
    for place in _places(elements, batch):
        element = elements.common[members[place]]
        prefetch(_next(elements, place).a_transposed)
        prefetch(_next(elements, place).tilt)
        prefetch(element.a)
        v = basic_deformations(element, u)
        if not element.is_plain:
            v = basic_system.family_deformations(element, v, u)
        if element.family == FIBRE_BEAM:
            fibre_beam.deform(elements.beams[element.index], points, v, u)
        else:
            spring.deform(elements.springs[element.index], points, v)
    try_batch(elements.fibres, batch, points)
    for place in _places(elements, batch):
        element = elements.common[members[place]]
        if element.family == FIBRE_BEAM:
            beam = elements.beams[element.index]
            q = fibre_beam.basic_forces(beam, points, elements.shear_laws, u, resisting)
        else:
            q = spring.basic_forces(elements.springs[element.index], points)
        if not element.is_plain:
            q = basic_system.chord_forces(element, q, resisting)
        store(element.q, 0, q)
        set_end_forces(element, q)


@helper
def form_tangents(elements: Elements, batch: int, elastic: bool, c_C: float) -> None:
    """Fill each K with the tangent of the latest trial, or with the initial stiffness."""
    blend = 1.0 if elastic else elements.blend[0]
    members, points = elements.fibres.batch_elements, elements.points
    for place in _places(elements, batch):
        element = elements.common[members[place]]
        prefetch(element.a)
        prefetch(element.a_transposed)
        prefetch(element.tilt)
        prefetch(element.K)
        prefetch(_next(elements, place).k)
        if element.family == FIBRE_BEAM:
            beam = elements.beams[element.index]
            element.negative_pivots = fibre_beam.basic_stiffness(beam, points, element.k, blend)
        else:
            spring.basic_stiffness(elements.springs[element.index], points, element.k, blend)
        if not element.is_plain:
            element.negative_pivots += basic_system.condense_stiffness(element)
        if c_C:
            add_to_tangent(element, c_C)
        set_global_stiffness(element)


@helper
def condense_loads(elements: Elements, batch: int, loads: Floats) -> None:
    """Pass the loads on internal DOFs to the end forces."""
    members = elements.fibres.batch_elements
    for place in _places(elements, batch):
        element, passed = elements.common[members[place]], zero()
        prefetch(_next(elements, place).a)
        if element.family == FIBRE_BEAM:
            passed = fibre_beam.condense_load(elements.beams[element.index], loads)
        if not element.is_plain:
            passed = basic_system.condense_releases(element, passed, loads)
        set_end_forces(element, passed)


@helper
def recover(elements: Elements, batch: int, loads: Floats, move: Floats, downhill: bool) -> None:
    """Complete the nodes' `move` with that of the internal DOFs, and measure it."""
    members, points = elements.fibres.batch_elements, elements.points
    for place in _places(elements, batch):
        element = elements.common[members[place]]
        prefetch(_next(elements, place).a_transposed)
        dv = linearised_deformations(element, move)
        if not element.is_plain:
            dv = basic_system.recover_releases(element, dv, loads, move, downhill)
        if element.family == FIBRE_BEAM:
            beam = elements.beams[element.index]
            change = fibre_beam.strain_change(beam, points, dv, loads, move, downhill)
        else:
            change = spring.strain_change(elements.springs[element.index], points, dv)
        element.strain_change = change


@helper
def commit(elements: Elements, batch: int, u: Floats) -> bool:
    """Accept the latest trial. Tells whether it raised an event."""
    points, fibres = elements.points, elements.fibres
    raised = commit_batch(fibres, batch, points)
    for place in _places(elements, batch):
        element = elements.common[fibres.batch_elements[place]]
        commit_geometry(element)
        if element.family == FIBRE_BEAM:
            beam = elements.beams[element.index]
            if beam.shear_law >= 0:
                fibre_beam.follow_spans(
                    element.index, elements.beams, elements.common, elements.shear_laws, u
                )
            raised |= fibre_beam.commit(beam, points, elements.shear_laws, fibres.slots, u)
    return raised


@helper
def write_outputs(
    elements: Elements, u: Floats, strains: Floats, forces: Floats, shears: Floats
) -> None:
    """Fill a row of six strains and six forces for each point, and a row for each shear law."""
    for index in range(len(elements.beams)):
        fibre_beam.write_outputs(elements.beams[index], elements.points, u, strains, forces)
        fibre_beam.write_shear(elements.beams[index], elements.shear_laws, u, shears)
    for index in range(len(elements.springs)):
        spring.write_outputs(elements.springs[index], elements.points, strains, forces)


@helper
def largest_force(elements: Elements) -> float:
    """In any element, with moments divided by the size of its section."""
    largest = 0.0
    for index in range(len(elements.common)):
        element = elements.common[index]
        largest = max(largest, largest_product(element.q, element.inverse_size))
    return largest


@helper
def mark_prediction(elements: Elements) -> None:
    """Strain corrections count from the present trial on."""
    for index in range(len(elements.points)):
        for i in range(3):
            elements.points[index].predicted_strain[i] = elements.points[index].strain[i]


@helper
def strain_correction(elements: Elements) -> tuple[float, int]:
    """The largest change of fibre strain since the prediction, and its point."""
    largest, place = -1.0, 0
    for index in range(len(elements.points)):
        now, then = elements.points[index].strain, elements.points[index].predicted_strain
        change = fibre_strain(
            elements.points[index], now[0] - then[0], now[1] - then[1], now[2] - then[2]
        )
        if change > largest:
            largest, place = change, index
    return largest, place


@helper
def crushed_point(elements: Elements, at_once: float, in_all: float) -> int:
    """The first section that has shortened more since the prediction, or in all, or that has
    toppled after failing in shear; or else -1."""
    for index in range(len(elements.shear_laws)):
        if elements.shear_laws[index].has_toppled:
            return int(elements.shear_laws[index].point)
    for index in range(elements.beams[-1].end_point):
        point = elements.points[index]
        now, then = point.strain[0], point.predicted_strain[0]
        if point.extreme_fibre[0] and (then - now > at_once or -now > in_all):
            return index
    return -1


@helper
def needs_shorter_step(elements: Elements, u: Floats) -> bool:
    """Tell whether a failure would depend on the length of the step to this trial."""
    points, laws = elements.points, elements.shear_laws
    for index in range(len(elements.beams) if len(laws) else 0):
        if fibre_beam.needs_shorter_step(elements.beams[index], points, laws, u):
            return True
    return False


@helper
def fail_together(elements: Elements, u: Floats) -> bool:
    """Tell whether more than one shear law passes its peak in the step to this trial."""
    count = 0
    for index in range(len(elements.beams) if len(elements.shear_laws) > 1 else 0):
        beam = elements.beams[index]
        if beam.cracks:
            law, first = elements.shear_laws[beam.shear_law], beam.internal_dof
            count += passes_peak(law, math.hypot(u[first + SHEAR_Y], u[first + SHEAR_Z]))
    return count > 1


@helper
def fail_in_shear(elements: Elements, least_used: float) -> int:
    """Let the law that is at its strength fail, when no more load can be put on the structure.

    Returns its point, or -1 if none has failed or uses that share of its strength.
    """
    closest, found = least_used, -1
    for index in range(len(elements.beams)):
        beam = elements.beams[index]
        if beam.cracks:
            law = elements.shear_laws[beam.shear_law]
            used = math.hypot(beam.V[SHEAR_Y], beam.V[SHEAR_Z]) / present_strength(law)
            used += law.event != 0
            if used > closest:
                closest, found = used, beam.shear_law
    if found < 0:
        return -1
    law = elements.shear_laws[found]
    law.event, law.has_toppled = law.event or failure_of(law), True
    elements.fibres.slots[law.slot].events = law.event
    return int(law.point)
