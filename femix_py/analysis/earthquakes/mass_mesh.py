"""Mesh a frame for the mass along its members, which is lumped at the nodes.

The modes of the usual mesh tell where that is too coarse, for either of two reasons. A member whose
ends move differently in a main mode gets a wrong kinetic energy from its lumped masses, by an error
that falls with the square of its elements' length. And a member whose own period is not far below
the main ones needs nodes at which it can vibrate between its ends.
"""

from collections.abc import Iterator

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.analysis.earthquakes.choices import dominant
from femix_py.analysis.earthquakes.masses import gravity_stages, set_masses, takes_mass_from_loads
from femix_py.analysis.member_loads import distributed_weights
from femix_py.analysis.meshing import mesh_frame
from femix_py.core.accelerations import GRAVITY
from femix_py.core.arrays import Floats
from femix_py.core.run_warning import RunWarning
from femix_py.members.member_mesh import is_automatic
from femix_py.model.frame import Model, labels_of_members, vertical_axis
from femix_py.model.stages import DIRECTIONS
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.solvers.dofs import find_free_motion
from femix_py.solvers.modal import find_modes, moving_dofs

COARSE_MESH = "coarse-mass-mesh"
_MODES, _LEAST_MASS_SHARE = 6, 0.05
# Errors of a main period: what a finer mesh aims at, what calls for one, and what draws a warning.
_AIMED_ERROR, _TOLERATED_ERROR, _WARNED_ERROR = 0.0003, 0.002, 0.02
_MOST_ELEMENTS = 32
# A member vibrates too fast to matter if its pinned period is below this share of the main one.
_RIGID_PERIOD = 0.15
# At the main period a member gets this many elements for each half wave of its bending.
_ELEMENTS_PER_HALF_WAVE = 9
_PINNED_OVER_FIXED_PERIOD = 2.27
# Vertical shaking is strong at short periods, so the main period then counts as no longer, in s.
_VERTICAL_PERIOD = 0.3
# Shorter elements would let a section soften over too short a length.
_SHORTEST_NONLINEAR = 0.5  # of the depth


class _Lumping:
    """How well a mesh stands for the members' distributed masses. Arrays have one for each."""

    def __init__(self, frame: MeshedFrame, masses: Floats) -> None:
        self._frame, self._masses = frame, masses
        structure = frame.structure
        self._ends = structure.links[: len(structure.beams)]
        self._spans = np.diff(structure.coordinates[self._ends], axis=1)[:, 0]
        lengths = np.linalg.norm(self._spans, axis=1)
        self._lengths = np.bincount(frame.element_member, lengths)
        self._shares = lengths / self._lengths[frame.element_member]
        main = [*self._main_modes()]
        self._period = min((period for period, _ in main), default=0.0)
        self._errors = np.array([self._period_errors(shape) for _, shape in main])
        """With a row for each main mode."""

    def _main_modes(self) -> Iterator[tuple[float, Floats]]:
        """The longest mode and each horizontal direction's main one, of the unloaded structure."""
        structure = self._frame.structure
        set_masses(self._frame)
        held = structure.restrained
        can_move = (structure.system.vectors.mass * moving_dofs(structure, held)).any()
        if not can_move or find_free_motion(structure, held) is not None:
            return
        modes = find_modes(structure, held, _MODES, elastic=True)
        moved = modes.effective_masses.max(axis=0) > _LEAST_MASS_SHARE * modes.total_mass
        moved[vertical_axis(self._frame.model)] = False
        for mode in sorted({0, *(dominant(modes, axis) for axis in range(3) if moved[axis])}):
            yield modes.periods[mode], modes.shapes[mode, : structure.nodal_dofs].reshape(-1, SIZE)

    def _period_errors(self, shape: Floats) -> Floats:
        """Half of what the lumped masses add to φᵀ M φ = 1, over that of cubic elements."""
        frame, moves, turns = self._frame, shape[self._ends, :3], shape[self._ends, 3:]
        chord, spans = moves[:, 1] - moves[:, 0], self._spans
        across = chord - spans * ((chord * spans).sum(axis=1) / (spans**2).sum(axis=1))[:, None]
        # A released end does not turn with its node, so that element is taken as straight.
        bends = np.array([not beam.released for beam in frame.structure.beams])[:, None]
        first, last = (bends * (np.cross(turns[:, end], spans) - across) for end in range(2))
        places, weights = np.polynomial.legendre.leggauss(4)
        x = (places[:, None, None] + 1) / 2
        inside = moves[:, 0] + x * chord + x * (1 - x) * ((1 - x) * first - x * last)
        excess = ((moves**2).sum(axis=(1, 2)) - weights @ (inside**2).sum(axis=2)) / 2
        return self._masses * np.bincount(frame.element_member, self._shares * excess) / 2

    def _for_sway(self) -> Floats:
        """The fewest elements n in all that keep the sum of the errors e / n² to its aim."""
        coarseness = np.bincount(self._frame.element_member, self._shares**3)
        counts = np.zeros(len(self._masses))
        for errors in self._errors:
            if abs(errors.sum()) > _TOLERATED_ERROR:
                roots = np.cbrt(np.abs(errors) / coarseness)
                counts = np.maximum(counts, roots * np.sqrt(roots.sum() / _AIMED_ERROR))
        return counts

    def _for_own_vibration(self, bending: Floats) -> Floats:
        model, period = self._frame.model, self._period
        records = (record for stage in model.stages for record in getattr(stage, "records", ()))
        if any(record.direction == DIRECTIONS[vertical_axis(model)] for record in records):
            period = min(period, _VERTICAL_PERIOD)
        pinned = 2 / np.pi * np.sqrt(self._masses * self._lengths**3 / bending)
        # Where this mesh hides a member's own mode, that mode is the main one.
        ratios = np.minimum(pinned / (period or 1e-9), _PINNED_OVER_FIXED_PERIOD)
        return np.asarray((ratios > _RIGID_PERIOD) * _ELEMENTS_PER_HALF_WAVE * np.sqrt(ratios))

    def needed_elements(self) -> dict[int, int]:
        """Give the counts of the members that mesh themselves and have too few, by index."""
        frame = self._frame
        firsts = frame.element_member.searchsorted(np.arange(len(self._masses)))
        sections = [frame.structure.beams[first].section for first in firsts.tolist()]
        # A section that is merged for a plane has no stiffness about its other axis.
        both = np.array([np.diag(each.initial_stiffness)[1:] for each in sections])
        bending = np.where(both > 0, both, np.inf).min(axis=1)
        counts = np.maximum(self._for_sway(), self._for_own_vibration(bending))
        found, present = {}, np.bincount(frame.element_member)
        for index, (member, section) in enumerate(zip(frame.model.members, sections, strict=True)):
            most = self._lengths[index] / (_SHORTEST_NONLINEAR * section.extent[0])
            count = round(min(counts[index], _MOST_ELEMENTS, np.inf if section.linear else most))
            if count > present[index] and is_automatic(member):
                found[index] = count
        return found

    def warnings(self) -> Iterator[RunWarning]:
        errors = max(self._errors, key=lambda each: abs(each.sum()), default=np.zeros(1))
        if (error := abs(float(errors.sum()))) > _WARNED_ERROR:
            index, model = int(np.abs(errors).argmax()), self._frame.model
            label = labels_of_members(model)[index]
            fix = "Raise its `elements`, or leave that key out."
            if is_automatic(model.members[index]):
                fix = "Its hinges are too long to divide; check with a stated `elements`."
            yield RunWarning(
                COARSE_MESH,
                f"Member '{label}' has too few elements for the mass along it, so a main period is "
                f"off by {100 * error:.0f} % or more. {fix}",
                {"error": error},
                label,
            )


def mesh_for_mass(model: Model) -> MeshedFrame:
    """Mesh a model for its modes: as usual, but finer where its members' masses need it."""
    frame = mesh_frame(model)
    stages = gravity_stages(model) if takes_mass_from_loads(model) else []
    # A bar's weight goes to its nodes.
    masses = distributed_weights(model, stages) / GRAVITY * [not m.truss for m in model.members]
    if not masses.any():
        return frame
    lumping = _Lumping(frame, masses)
    if counts := lumping.needed_elements():
        frame = mesh_frame(model, counts)
        lumping = _Lumping(frame, masses)
    frame.warnings.extend(lumping.warnings())
    return frame
