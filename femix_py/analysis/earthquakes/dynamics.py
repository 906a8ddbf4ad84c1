"""The stages that need modes: earthquakes, and pushovers in the shape of a mode.

They are planned with the modes of the unloaded structure, which are the stiffest. Their damping,
their scales and their patterns are settled once gravity acts, and then hold for the whole run.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.analysis.earthquakes import choices
from femix_py.analysis.earthquakes.collapse import watch_chords
from femix_py.analysis.earthquakes.damping_matrix import modal_terms, proportional_terms
from femix_py.analysis.earthquakes.masses import gravity_stages, set_masses, takes_mass_from_loads
from femix_py.analysis.earthquakes.spectra import scale_of, unscaled
from femix_py.core.accelerations import GRAVITY
from femix_py.core.arrays import Bools, Floats
from femix_py.core.errors import InputError
from femix_py.core.run_warning import RunWarning
from femix_py.model.earthquake import EarthquakeStage
from femix_py.model.frame import Model, vertical_axis
from femix_py.model.stages import DIRECTIONS, DisplacementStage
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.solvers.constraints import collect
from femix_py.solvers.ground_loading import Shaking, damp_modes
from femix_py.solvers.modal import ModeSet, element_stiffnesses, find_modes, moving_dofs
from femix_py.solvers.schedule import Pattern, Stage

NO_RECORDS = 'needs `records`, as in records = [{ file = "record.AT2" }]'
USUAL_ALPHA = -0.1
_MODE_COUNTS, _DAMPED_MODE_COUNTS = (6, 30), (30, 100)
_LONGEST_LIKELY_PERIOD = 10.0


def needs_modes(model: Model) -> bool:
    return any(isinstance(s, EarthquakeStage) or getattr(s, "mode", None) for s in model.stages)


def _axes(stage: EarthquakeStage) -> list[int]:
    return [DIRECTIONS.index(record.direction) for record in stage.records]


def _samples(stage: EarthquakeStage) -> tuple[Floats, float]:
    """(samples, records) in g at the finest of their time steps, ending on two zeros."""
    records = [unscaled(record) for record in stage.records]
    interval = min(step for _, step in records)
    count = max(math.ceil(len(values) * step / interval - 1e-6) for values, step in records)
    places = np.append(np.arange(count + 1), count + 1)
    columns = [
        np.interp(places * (interval / step), np.arange(len(values) + 1), np.append(values, 0))
        for values, step in records
    ]
    return np.column_stack(columns), interval


class Dynamics:
    """`displacement_scale` is 2 for half a column, which the ground then moves half as far."""

    def __init__(self, frame: MeshedFrame, displacement_scale: float = 1.0) -> None:
        self._frame, self._structure, self._scale = frame, frame.structure, displacement_scale
        self._initial: ModeSet | None = None
        self._loaded: ModeSet | None = None
        self._stiffnesses: dict[str, Floats] = {}
        """φᵀ K φ of the loaded modes, for each `stiffness` of damping."""
        self._quakes = [each for each in frame.model.stages if isinstance(each, EarthquakeStage)]
        self._is_linear = all(section.linear for section in frame.sections) and all(
            spring.section.linear for spring in frame.structure.springs
        )
        self.notes: list[dict[str, Any]] = []
        """What was chosen for each earthquake that has begun."""
        self.warnings: list[RunWarning] = []
        if needs_modes(frame.model):
            set_masses(frame)
            if not self._is_linear:
                watch_chords(frame)

    def _inertia(self, axis: int, restrained: Bools, key: str) -> Floats:
        """M ι"""
        structure, model = self._structure, self._frame.model
        mass = structure.system.vectors.mass * moving_dofs(structure, restrained)
        mass[np.arange(len(mass)) % SIZE != axis] = 0.0
        if not mass.any():
            fix = "add [masses]" + ", or gravity loads" * takes_mass_from_loads(model)
            if structure.system.vectors.mass[axis::SIZE].any():
                fix = "the supports or the model's `plane` hold them all; choose another direction"
            raise InputError(f"{key}: no mass can move in {DIRECTIONS[axis]}; {fix}")
        return mass

    def _pattern(self, loads: Floats, restrained: Bools) -> Pattern:
        pattern = self._structure.new_pattern()
        pattern.loads[:] = loads
        collect(self._structure.system.constraints, pattern.loads)
        pattern.loads[restrained] = 0.0
        return pattern

    def _find_modes(self, restrained: Bools, elastic: bool) -> ModeSet:
        axes = {axis for quake in self._quakes for axis in self._level(quake)}
        least = max(getattr(stage, "mode", None) or 1 for stage in self._frame.model.stages)
        modal = [quake for quake in self._quakes if quake.damping.kind == "modal"]
        axes |= {axis for quake in modal for axis in _axes(quake)}
        records = (record for quake in self._quakes for record in quake.records)
        axes |= {DIRECTIONS.index(record.direction) for record in records if record.sa}
        for count in _DAMPED_MODE_COUNTS if modal else _MODE_COUNTS:
            modes = find_modes(self._structure, restrained, max(count, least), elastic)
            moving = (axis for axis in axes if modes.total_mass[axis])
            if modes.is_complete or all(
                choices.mass_shares(modes, axis)[-1] >= choices.MAIN_MODES_MASS for axis in moving
            ):
                break
        return modes

    def _level(self, stage: EarthquakeStage) -> list[int]:
        """The horizontal ones of its directions, if it has any."""
        up = vertical_axis(self._frame.model)
        return [axis for axis in _axes(stage) if axis != up] or _axes(stage)

    def plan_earthquake(self, stage: EarthquakeStage, number: int, restrained: Bools) -> Shaking:
        key, axes = f"stages[{number}]", _axes(stage)
        if not axes:
            raise InputError(f"{key}: {NO_RECORDS}")
        ground = GRAVITY / self._scale
        patterns = [
            self._pattern(-ground * self._inertia(a, restrained, key), restrained) for a in axes
        ]
        modes = self._initial = self._initial or self._find_modes(restrained, True)
        samples, interval = _samples(stage)
        level, ratio = self._level(stage), stage.damping.ratio
        usual = choices.largest_step(modes, level, level != axes, ratio, self._is_linear)
        parts, free = math.ceil(interval / (stage.step or usual) - 1e-6), stage.free_vibration
        step, free = (
            interval / max(parts, 1),
            choices.free_time(modes, level) if free is None else free,
        )
        return Shaking(
            patterns,
            samples[1:],
            None,
            number=number,
            start=samples[0],
            ground=ground * np.eye(3)[axes],
            time_step=step,
            steps_per_sample=max(parts, 1),
            free_steps=max(round(free / step), 1),
            alpha=0.0
            if stage.integrator == "newmark"
            else USUAL_ALPHA
            if stage.alpha is None
            else stage.alpha,
            collapse_drift=stage.collapse_drift,
            watched_dof=choices.swaying_dof(self._frame, modes, level[0]),
        )

    def plan_push(self, stage: DisplacementStage, number: int, restrained: Bools) -> Pattern:
        """It loads the DOFs that the mode will."""
        axis = DIRECTIONS.index(stage.direction)
        return self._pattern(self._inertia(axis, restrained, f"stages[{number}]"), restrained)

    def derived(self) -> dict[str, Any]:
        """What was chosen for the earthquakes that have begun."""
        return {"earthquakes": self.notes} if self.notes else {}

    def begin(self, stage: Stage) -> Stage:
        """The stage as it is run."""
        model = self._frame.model
        gravity, described = len(gravity_stages(model)), model.stages[stage.number - 1]
        if stage.number <= gravity or not needs_modes(model):
            return stage
        self._loaded = self._loaded or self._settle_modes(not gravity)
        if isinstance(described, EarthquakeStage) and isinstance(stage, Shaking):
            return self._settle_earthquake(described, stage, self._loaded)
        if isinstance(described, DisplacementStage) and described.mode:
            self._settle_push(described, described.mode, stage, self._loaded)
        return stage

    def _settle_modes(self, is_unloaded: bool) -> ModeSet:
        modes = self._find_modes(self._structure.restrained, is_unloaded)
        if modes.unstable:
            raise InputError(
                "stages: the structure is unstable after its loads, so it has no modes"
            )
        # The tangent comes last, since the next stage may start from its factorisation.
        for name, elastic in (("initial", True), ("tangent", is_unloaded)) if self._quakes else ():
            self._stiffnesses[name] = element_stiffnesses(self._structure, modes, elastic)
        return modes

    def _settle_push(
        self, push: DisplacementStage, mode: int, stage: Stage, modes: ModeSet
    ) -> None:
        """M φ, scaled to add up to 1 N in the driven direction."""
        key, axis = f"stages[{stage.number}].mode", DIRECTIONS.index(push.direction)
        if mode > len(modes.periods):
            raise InputError(f"{key}: the structure has only {len(modes.periods)}; choose one")
        share = modes.participation[mode - 1, axis]
        if share**2 < 1e-3 * modes.total_mass[axis]:
            raise InputError(
                f"{key}: mode {mode} hardly moves in {push.direction}; the main one that does is "
                f"{choices.dominant(modes, axis) + 1}"
            )
        loads = self._structure.system.vectors.mass * modes.shapes[mode - 1] / share
        stage.patterns[0].loads[:] = self._pattern(loads, self._structure.restrained).loads

    def _settle_earthquake(self, quake: EarthquakeStage, stage: Shaking, modes: ModeSet) -> Shaking:
        own = [float(modes.periods[choices.dominant(modes, axis)]) for axis in _axes(quake)]
        scales = np.array([scale_of(*pair) for pair in zip(quake.records, own, strict=True)])
        damping, main = quake.damping, choices.main_periods(modes, self._level(quake))
        stiffnesses = self._stiffnesses[damping.stiffness]
        if damping.kind == "modal":
            periods: tuple[float, ...] = tuple(modes.periods[[0, -1]].tolist())
            a0, a1, modal = modal_terms(damping.ratio, modes, stiffnesses)
        else:
            periods = damping.periods or main[: 1 + (damping.kind == "rayleigh")]
            level = self._level(quake)
            a0, a1, modal = proportional_terms(damping, periods, modes, level, stiffnesses)
        damp_modes(self._structure, modes, modal)
        records = [
            {
                "name": record.name,
                "direction": record.direction,
                "scale": scale,
                "pga": abs(scale) * float(np.abs(unscaled(record)[0]).max()),
            }
            for record, scale in zip(quake.records, scales.tolist(), strict=True)
        ]
        chosen = {"stage": stage.number, "records": records, "period": main[0]}
        chosen |= {"mass": float(modes.total_mass[self._level(quake)].max() / self._scale)}
        chosen |= {"start": float(self._structure.system.state[0].time), "alpha": stage.alpha}
        chosen |= {"duration": (len(stage.path) - 1) * stage.steps_per_sample * stage.time_step}
        chosen |= {
            "time_step": stage.time_step,
            "free_vibration": stage.free_steps * stage.time_step,
        }
        chosen["damping"] = damping.model_dump() | {"periods": list(periods), "a0": a0, "a1": a1}
        if dashpots := self._frame.model.dashpots:
            chosen["dashpots"] = len(dashpots)
        self.notes.append(chosen)
        follows = damping.stiffness == "tangent" and not self._is_linear
        path, start = stage.path * scales, stage.start * scales
        stage = replace(stage, path=path, start=start, a0=a0, a1=a1, follows_tangent=follows)
        self.warnings += self._cautions(quake, stage, main[0])
        return stage

    def _cautions(
        self, quake: EarthquakeStage, stage: Shaking, period: float
    ) -> Iterator[RunWarning]:
        if period > _LONGEST_LIKELY_PERIOD:
            yield RunWarning(
                "long-period",
                f"The period is {period:.3g} s; check that the masses are in tonnes.",
                {"period": period},
            )
        if choices.is_coarse(stage.time_step, period):
            yield RunWarning(
                "coarse-time-step",
                f"The time step of {stage.time_step:g} s is coarse for a period of {period:.3g} s; "
                "leave `step` out.",
                {"time_step": stage.time_step, "period": period},
            )
        if quake.damping.stiffness == "initial" and stage.a1 and not self._is_linear:
            yield RunWarning(
                "initial-damping",
                "Damping on the initial stiffness gives spurious forces once hinges yield, and so "
                "too little drift.",
            )
        model = self._frame.model
        if (
            not self._is_linear
            and gravity_stages(model)
            and not self._structure.system.elements.common["geometry"].any()
        ):
            yield RunWarning(
                "no-p-delta", "Without P-delta the structure cannot topple; set `p_delta = true`."
            )
