"""A model's modes of vibration, after its gravity loads or after any stage."""

from dataclasses import dataclass

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.analysis.earthquakes.dynamics import Dynamics
from femix_py.analysis.earthquakes.mass_mesh import COARSE_MESH, mesh_for_mass
from femix_py.analysis.earthquakes.masses import gravity_stages, set_masses
from femix_py.analysis.earthquakes.shaken_column import with_mass
from femix_py.analysis.loading import build_stages
from femix_py.analysis.prepared import Prepared
from femix_py.analysis.running import prepare
from femix_py.core.arrays import Floats, Ints
from femix_py.core.errors import InputError
from femix_py.core.wording import TextTable, number_text
from femix_py.model.column_test import ColumnTest
from femix_py.model.earthquake import Earthquake
from femix_py.model.frame import Model, vertical_axis
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.solvers.dofs import find_free_motion
from femix_py.solvers.modal import find_modes, moving_dofs
from femix_py.solvers.stage_run import StageRun

_MOST_MODES = 1000


@dataclass(frozen=True, eq=False)
class ModeData:
    """Longest first. Masses are in tonnes, along x, y and z."""

    title: str
    """The model's title."""
    after: int
    """The stage after which the modes hold. 0 is the unloaded structure."""
    periods: Floats
    """The periods, in s."""
    effective_masses: Floats
    """The effective masses in t, with a row for each mode and columns for x, y and z."""
    total_mass: Floats
    """The mass that can move along x, y and z, in t."""
    nodes: list[str]
    """The names of the nodes, in the order of `shapes`."""
    shapes: Floats
    """The six components of each mode at each node, as ratios to the mode's largest translation."""
    warnings: list[str]
    """What to beware of, a sentence each."""
    coordinates: Floats
    """The x, y and z of each node, in mm."""
    elements: Ints
    """The indices of each element's two end nodes."""
    up: int
    """The vertical axis, which is 1 for y and 2 for z."""
    is_half_column: bool
    """Whether the nodes are the lower half of a column in double curvature."""

    @property
    def mass_ratios(self) -> Floats:
        """The effective masses, as ratios to `total_mass`."""
        return self.effective_masses / np.where(self.total_mass > 0, self.total_mass, 1.0)

    def summary(self) -> str:
        """Give the periods, frequencies and effective masses, as a table."""
        moving = np.flatnonzero(self.total_mass)
        header = ["mode", "period (s)", "frequency (Hz)", *(f"mass in {'xyz'[a]}" for a in moving)]
        ratios = self.mass_ratios[:, moving]
        rows = [
            [str(number), f"{period:.4g}", f"{1 / period:.4g}", *(f"{100 * r:.1f} %" for r in own)]
            for number, (period, own) in enumerate(zip(self.periods, ratios, strict=True), 1)
        ]
        rows.append(["sum", "", "", *(f"{100 * r:.1f} %" for r in ratios.sum(axis=0))])
        rows.append(["of", "", "", *(f"{number_text(m)} t" for m in self.total_mass[moving])])
        state = f"after stage {self.after}" if self.after else "of the unloaded structure"
        lines = [self.title] * bool(self.title) + [
            TextTable(f"Modes {state}", header, rows).as_text()
        ]
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])


def _prepared(model: Model | ColumnTest) -> Prepared:
    if not isinstance(model, ColumnTest) or model.earthquake:
        return prepare(model)
    if model.protocol and not (model.protocol.load_levels or model.protocol.axial_strains):
        return with_mass(prepare(model), model)
    return prepare(model.replace(protocol=None, earthquake=Earthquake()))


def _take_stages(frame: MeshedFrame, displacement_scale: float, after: int) -> None:
    dynamics, no_fibres = Dynamics(frame, displacement_scale), np.empty(0, np.int64)
    for stage in build_stages(frame, dynamics, after):
        for block in StageRun(frame.structure, dynamics.begin(stage)).blocks(no_fibres, no_fibres):
            if block.stop:
                raise InputError(
                    f"stages[{stage.number}]: ends in {block.stop.cause}, so there are no modes "
                    "after it; run the model to see why, or choose an earlier stage"
                )


def modes_of(model: Model | ColumnTest, count: int, after: int | None) -> ModeData:
    if not (isinstance(count, int) and 0 < count <= _MOST_MODES):
        raise InputError(f"count: must be a whole number from 1 to {_MOST_MODES}, not {count!r}")
    prepared = _prepared(model)
    described, scale = prepared.frame, prepared.displacement_scale
    after = len(gravity_stages(described)) if after is None else after
    if after not in range(len(described.stages) + 1):
        raise InputError(f"after: must be a stage from 0 to {len(described.stages)}, not {after!r}")
    frame = mesh_for_mass(described)
    structure = frame.structure
    set_masses(frame)
    _take_stages(frame, scale, after)
    if (loose := find_free_motion(structure, structure.restrained)) is not None:
        raise InputError(f"supports: nothing holds {frame.describe_dof(loose)}; add a support")
    if not (structure.system.vectors.mass * moving_dofs(structure, structure.restrained)).any():
        raise InputError("masses: none can move; add [masses], or a first stage of gravity loads")
    modes = find_modes(structure, structure.restrained, count, elastic=not after)
    warnings = [each.text for each in frame.warnings if each.code == COARSE_MESH]
    if modes.unstable:
        warnings.append(
            f"The tangent stiffness is negative in {modes.unstable} of the structure's motions, "
            "which have no period and are left out. Unload the structure first."
        )
    shapes = modes.shapes[:, : structure.nodal_dofs].reshape(-1, len(frame.node_index), SIZE)
    lengths = structure.system.vectors.length[: structure.nodal_dofs].reshape(-1, SIZE)
    moved, turned = np.abs(shapes[..., :3]), np.abs(shapes * lengths)
    sizes = np.maximum(moved.max(axis=(1, 2)), 1e-3 * turned.max(axis=(1, 2)))
    return ModeData(
        described.title,
        after,
        modes.periods,
        (modes.effective_masses / scale).round(12),
        modes.total_mass / scale,
        list(frame.node_index),
        shapes / sizes[:, None, None],
        warnings,
        structure.coordinates,
        structure.links[: len(structure.beams)],
        vertical_axis(described),
        scale != 1,
    )
