"""Say why a run stopped early, and where."""

from typing import Any

from femix_py._jit.six import SIZE
from femix_py.analysis.earthquakes.collapse import describe_fall
from femix_py.core.wording import displacement_text, force_text
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.results.recorder import Recorder
from femix_py.results.schema import FAILED, NOT_CONVERGED
from femix_py.results.stage_loads import has_spread_loads, stage_load
from femix_py.solvers.ground_loading import Shaking
from femix_py.solvers.schedule import Stage
from femix_py.solvers.stage_run import Stop

_OPENINGS = {
    "collapse": "The structure cannot carry its load",
    "instability": "The structure buckles under its load",
    "divergence": "No equilibrium was found",
}


def describe_stop(
    frame: MeshedFrame, stage: Stage, stop: Stop, recorder: Recorder
) -> dict[str, Any]:
    """The `status` and `message` of the result."""
    material = list(frame.model.materials)[stop.material]
    is_rotation = recorder.watched_dof % SIZE >= 3
    displacement, force = recorder.latest
    where = f"after step {recorder.steps_taken}, in stage {stage.number}"
    state = f"{displacement_text(displacement, is_rotation)} and {force_text(force, is_rotation)}"
    keys = frame.model.stages[stage.number - 1].model_dump()
    # The watched node may have nothing to do with this stage's loads.
    is_idle = stage.control_dof < 0 and (abs(displacement) < 1e-9 or abs(force) < 1.0)
    if has_spread_loads(keys) or is_idle:
        state = stage_load(keys).text(recorder.latest_factor)
    message = f"{_OPENINGS[stop.cause]} {where}, at {state}."
    largest = abs(stage.path[:, 0]).max()
    if stage.control_dof < 0 and not stage.resumes and largest:
        share = 100 * abs(recorder.latest_factor) / largest
        message += f" It carried {share:.3g} % of that stage's largest load."
    laws = frame.structure.system.elements.shear_laws
    if stop.point in laws["point"][laws["has_toppled"]]:
        message += f" After failing in shear, {frame.describe_point(stop.point)} gave way."
    elif stop.cause != "instability":
        message += (
            f" Strain ran away in {frame.describe_point(stop.point)}, "
            f"where '{material}' is softest."
        )
    if isinstance(stage, Shaking):
        message = describe_fall(frame, stage, stop)
    if recorder.latest_failure:
        message += f" The last event before it: {recorder.latest_failure}."
    return {"status": NOT_CONVERGED if stop.cause == "divergence" else FAILED, "message": message}
