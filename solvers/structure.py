"""Turn nodes, elements and supports into the solver's arrays."""

from collections.abc import Collection, Sequence

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.core.arrays import Bools, Floats, Ints
from femix_py.elements.building import BeamElement, SpringElement, build_elements
from femix_py.elements.contract import ELONGATION
from femix_py.elements.equivalent_loads import STATIONS
from femix_py.elements.fibre_beam import INTERNAL_DOFS
from femix_py.elements.transformations import COROTATIONAL, LINEAR
from femix_py.materials.kernel import CAUSES
from femix_py.solvers.applied_moments import plan_moments
from femix_py.solvers.assembly import connect_elements
from femix_py.solvers.constraints import Slaves, coupled_nodes, plan_constraints
from femix_py.solvers.ldl import plan_matrix
from femix_py.solvers.leaning_links import LeaningLink, plan_links
from femix_py.solvers.newton import ITERATION, RESIDUAL_TOLERANCE
from femix_py.solvers.schedule import Pattern
from femix_py.solvers.stepping import EVENT, STEP, StepRows
from femix_py.solvers.system import CHORD, DASHPOT, MOTION, STATE, Motion, System, Vectors
from femix_py.solvers.task_flags import new_flags
from femix_py.solvers.threads import Crew, useful_threads

# The force scale never falls below the force at this strain, or rigid motions could not converge.
_SMALLEST_STRAIN = 1e-6
# No residual can be had below this, which only counts in elements far shorter than they are deep.
_ROUNDING = 1e-15


class Structure:
    """A frame and its state, which an analysis advances. Elements count the beams first."""

    def __init__(
        self,
        coordinates: Floats,
        beams: Sequence[BeamElement],
        springs: Sequence[SpringElement],
        supported: Bools,
        geometry: int,
        slaves: Slaves,
        leaning: Sequence[LeaningLink] = (),
        dashpots: Sequence[tuple[int, int, float]] = (),
    ) -> None:
        """Each dashpot is given by its two DOFs and its coefficient."""
        self.coordinates, self.beams, self.springs = coordinates, beams, springs
        elements, self.store, owner = build_elements(coordinates, beams, springs, geometry)
        self.point_element: Ints = owner[: len(owner) - len(springs)]
        """Of the beams' points."""
        self.links: Ints = elements.common["first_dof"] // SIZE
        self.slaves, count = slaves, len(coordinates)
        dampers = np.array([((first, second), 0, c) for first, second, c in dashpots], DASHPOT)
        damped = np.vstack([self.links, dampers["dof"] // SIZE])
        pairs = np.vstack([damped, *(link.nodes for link in leaning)])
        matrix, link_blocks = plan_matrix(count, coupled_nodes(slaves, pairs, count))
        dampers["block"] = link_blocks[len(self.links) : len(damped)]

        self.nodal_dofs, spans = SIZE * len(coordinates), elements.beams["length"]
        sizes = 1 / elements.common["inverse_size"][:, -1]
        lengths = np.ones((len(coordinates), SIZE))
        np.maximum.at(lengths[:, 3:], self.links, sizes[:, None, None])
        of_releases = np.repeat(sizes, elements.common["release_count"])
        of_releases[[each == ELONGATION for beam in beams for each in beam.released]] = 1.0
        length = np.concatenate([lengths.ravel(), np.repeat(spans, INTERNAL_DOFS), of_releases])
        stretching = {dof: link.stretching for dof, link in enumerate(leaning, len(length))}
        constraints = plan_constraints(slaves, pairs, matrix, stretching)
        blocks = link_blocks[len(damped) : len(pairs)]
        leaning_links = plan_links(leaning, coordinates, len(length), blocks, geometry != LINEAR)
        length = np.append(length, np.ones(len(leaning)))
        vectors = Vectors(*np.zeros((len(Vectors._fields), len(length))))
        vectors.length[:] = length
        self.is_slave: Bools = np.isin(range(len(length)), [*slaves])
        self.restrained: Bools = self.is_slave.copy()
        """The DOFs that are no unknowns: supported, prescribed, or slaves."""
        self.restrained[: self.nodal_dofs] |= supported.ravel()

        self.latest_factor = 0.0
        """Of the first pattern of the latest stage."""
        state, D = np.zeros(1, STATE), elements.points["initial_D"][: len(self.point_element)]
        state["tolerance"] = RESIDUAL_TOLERANCE
        state["force_scale"] = _SMALLEST_STRAIN * D[:, 0, 0].min()
        bending = D[:, [1, 2], [1, 2]].max(axis=1)
        state["rounding"] = _ROUNDING * (12 * bending / spans[self.point_element] ** 3).max()
        moved, log = np.zeros(len(self.links), np.int64), np.zeros(0, ITERATION)
        moments = plan_moments([], self.nodal_dofs)
        self.system = System(
            elements,
            matrix,
            constraints,
            leaning_links,
            moments,
            link_blocks,
            moved,
            vectors,
            Motion(np.zeros(len(length), MOTION), np.zeros(0, CHORD), dampers, np.zeros((0, 0))),
            state,
            new_flags(1),
            log,
        )
        connect_elements(self.system)
        self.crew = Crew()

    def join_in_line(self, elements: Ints) -> None:
        """Let these elements of one column or beam take their shear spans from each other."""
        self.system.elements.beams["next_in_line"][elements] = np.roll(elements, -1)

    def use_threads(self, wanted: int | None) -> None:
        """None chooses by the model's size."""
        fibres = self.system.elements.fibres
        count = useful_threads(wanted, len(fibres.committed_stress), len(fibres.batch_starts) - 1)
        self.system = self.system._replace(task_flags=new_flags(count))

    def allow_for_moments(self, dofs: Collection[int]) -> None:
        """A moment about a fixed axis has no potential if its node can turn far about the others.
        The tangent is then unsymmetric, and its pivots say nothing about stability."""
        if self.system.elements.common[0].geometry == COROTATIONAL:
            free = ~self.restrained[: self.nodal_dofs].reshape(-1, SIZE)[:, 3:]
            turning = np.roll(free, 1, axis=1) & np.roll(free, 2, axis=1)
            nodes = sorted({dof // SIZE for dof in dofs if turning[dof // SIZE, dof % 3]})
            self.system = self.system._replace(moments=plan_moments(nodes, self.nodal_dofs))

    def new_rows(self, count: int, patterns: int) -> StepRows:
        elements = self.system.elements
        return StepRows(
            np.zeros(count, STEP),
            np.zeros((count, patterns)),
            *np.zeros((3, count, self.nodal_dofs)),  # type: ignore[call-arg]
            *np.zeros((2, count, len(elements.points), SIZE)),
            np.zeros((count, len(elements.shear_laws), 2)),
            np.zeros((count, self.nodal_dofs * self.system.vectors.mass.any())),
            np.zeros(len(CAUSES) * len(elements.fibres.slots) + count, EVENT),
        )

    def new_pattern(self) -> Pattern:
        size, shears = len(self.restrained), np.zeros((len(self.point_element), 2))
        moments = np.zeros((len(self.beams), len(STATIONS), 2))
        return Pattern(np.zeros(size), np.zeros(size), np.zeros(size, bool), shears, moments)
