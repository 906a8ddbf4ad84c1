"""What counts as a fall in an earthquake, and when and why one came."""

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.solvers.ground_loading import Shaking
from femix_py.solvers.stage_run import Stop
from femix_py.solvers.structure import Structure
from femix_py.solvers.system import CHORD
from femix_py.solvers.transient import TORN, chord_rotation


def watch_chords(frame: MeshedFrame) -> None:
    """Have the solver look at each member's tilt."""
    structure = frame.structure
    first = frame.element_member.searchsorted(np.arange(len(frame.member_names)))
    last, beams = (
        np.append(first[1:], len(structure.beams)) - 1,
        structure.system.elements.beams,
    )
    if _is_one_line(structure):
        first, last = first[:1], last[-1:]
    ends = np.column_stack([structure.links[first, 0], structure.links[last, 1]])
    lengths = np.linalg.norm(np.diff(structure.coordinates[ends], axis=1), axis=2)
    chords = np.zeros(len(first), CHORD)
    chords["first_dof"] = SIZE * ends
    chords["first_point"], chords["end_point"] = (
        beams["first_point"][first],
        beams["end_point"][last],
    )
    chords["tilt"] = structure.system.elements.common["axes"][first, 1:] / lengths[..., None]
    motion = structure.system.motion._replace(chords=chords)
    structure.system = structure.system._replace(motion=motion)


def _is_one_line(structure: Structure) -> bool:
    """A column in parts, with all its mass at the end, tilts as a whole."""
    links = structure.links[: len(structure.beams)]
    with_mass = np.flatnonzero(structure.system.vectors.mass) // SIZE
    is_straight = np.ptp([beam.axes[0] for beam in structure.beams], axis=0).max() < 1e-9
    is_chain = (links[1:, 0] == links[:-1, 1]).all()
    return bool(is_straight and is_chain and (with_mass == links[-1, 1]).all())


def describe_fall(frame: MeshedFrame, stage: Shaking, stop: Stop) -> str:
    system, place = frame.structure.system, frame.describe_point(stop.point)
    state, u = system.state[0], system.vectors.committed_u
    when = f"at {state.time:.3f} s, in stage {stage.number}"
    if state.start_time:
        when += f" ({state.time - state.start_time:.3f} s after its start)"
    if stop.cause != "collapse":
        return f"No equilibrium was found {when}, in {place}. This is no collapse of the structure."
    tilts = [chord_rotation(chord, u) for chord in system.motion.chords]
    if np.max(tilts, initial=0) > stage.collapse_drift:
        cause = f"sidesway: the drift passed {100 * stage.collapse_drift:g} % in {place}"
    elif system.elements.points["strain"][stop.point, 0] < 0:
        cause = f"axial failure: {place} was crushed under its load"
    elif system.elements.points["strain"][stop.point, 0] > TORN:
        cause = f"axial failure: {place} was torn apart"
    else:
        cause = f"loss of strength: strain ran away in {place}"
    return f"Collapse {when}, by {cause}."
