"""The frame of a column under an earthquake: that of its lateral test, with a mass on top."""

from dataclasses import replace

from femix_py.analysis.columns.preparing import prepare_column
from femix_py.analysis.earthquakes.dynamics import NO_RECORDS
from femix_py.analysis.earthquakes.masses import gravity_stages
from femix_py.analysis.prepared import Prepared
from femix_py.core.accelerations import GRAVITY
from femix_py.core.errors import InputError
from femix_py.model.column_test import ColumnTest
from femix_py.model.earthquake import Earthquake, Mass, stage_of
from femix_py.model.protocol import Protocol


def with_mass(prepared: Prepared, test: ColumnTest) -> Prepared:
    """The middle of a column in double curvature moves half as far, so it gets twice the mass."""
    earthquake, frame = test.earthquake or Earthquake(), prepared.frame
    tonnes = earthquake.mass or test.column.axial_load / GRAVITY
    if tonnes <= 0:
        raise InputError("earthquake.mass: is required, as there is no axial load to take it from")
    own, rotary = prepared.displacement_scale * tonnes, earthquake.rotary_inertia
    mass = Mass(ux=own, uy=own, uz=own, rx=rotary, ry=rotary)
    return replace(prepared, frame=frame.replace(masses={list(frame.nodes)[-1]: mass}))


def prepare_shaken(test: ColumnTest, earthquake: Earthquake) -> Prepared:
    """Without any motion it still has modes."""
    motions = [
        stage_of(each) for each in (earthquake, *earthquake.then) if each.records or earthquake.then
    ]
    if not all(each.records for each in motions):
        raise InputError(f"earthquake.then: each {NO_RECORDS}")
    directions = {record.direction for each in motions for record in each.records}
    is_biaxial = "uy" in directions
    sway = (0.01 * test.column.height,)
    watched = "uy" if is_biaxial and "ux" not in directions else "ux"
    along = sway if watched == "ux" else (0.0,)
    push = Protocol(displacements=along, displacements_z=sway if is_biaxial else None)
    prepared = with_mass(prepare_column(test.replace(earthquake=None, protocol=push)), test)
    frame = prepared.frame
    output = frame.output.replace(node=list(frame.nodes)[-1], direction=watched)
    del prepared.derived["column"]["step"]
    frame = frame.replace(stages=(*gravity_stages(frame), *motions), output=output)
    refusal = "" if earthquake.records else f"earthquake: {NO_RECORDS}"
    warnings = [each for each in prepared.warnings if each.code != "moves-across-only"]
    return replace(prepared, described=test, frame=frame, warnings=warnings, refusal=refusal)
