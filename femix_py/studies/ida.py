"""Incremental dynamic analysis: a suite of records on one or more models, and their fragility."""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from femix_py.analysis.earthquakes.choices import main_mode
from femix_py.analysis.earthquakes.modes import modes_of
from femix_py.analysis.earthquakes.spectra import spectral_acceleration, unscaled
from femix_py.analysis.running import Progress
from femix_py.assessment.fragility import Fragility, fit_fragility
from femix_py.core.errors import InputError
from femix_py.core.inputs import Spec
from femix_py.core.outputs import write_output
from femix_py.core.quantities import Ratio, between
from femix_py.io.csv_writer import write_csv
from femix_py.io.key_paths import words_in
from femix_py.io.model_file import read_model
from femix_py.io.text import FilePath
from femix_py.model.column_test import ColumnTest
from femix_py.model.frame import Model
from femix_py.model.ground_motion import GroundMotion, Period
from femix_py.model.stages import DIRECTIONS
from femix_py.studies.cases import WITH_RESULT, Case, CaseFile, fingerprint
from femix_py.studies.ida_search import SURVIVED, Level, run_record, shaken_by
from femix_py.studies.own_laws import describe_laws, own_laws, pack_laws
from femix_py.studies.runner import Resources, protect_inputs, run_cases
from femix_py.studies.summary_table import Summary

CURVES, FRAGILITY, IDA_FIGURE = "curves.csv", "fragility.csv", "ida.png"
Described = Model | ColumnTest


class _IdaKeys(Spec):
    measure: Literal["sa", "pga"]
    period: Period | None
    drift_limit: Annotated[Ratio, between(1e-4, 0.5, "", "it is a ratio, not per cent")] | None
    direction: Literal["ux", "uy", "uz"] = Field(description="Of records that are given as files")


@dataclass(frozen=True)
class Ida:
    """The curves and the fragilities of an incremental dynamic analysis."""

    intensity: str
    """What the intensities measure, such as "PGA"."""
    fragilities: dict[str, Fragility]
    """The fitted fragility of each model, by its name."""
    curves: dict[tuple[str, str], list[Level]]
    """The runs of each curve, by the names of its model and its record."""
    summary: Summary
    """The table with a row for each model under each record."""
    tables: tuple[Path, ...] = ()
    """Where the tables of the curves and of the fragilities are."""
    figure: Path | None = None
    """Where their figure is."""


def _is_file(given: object) -> bool:
    return isinstance(given, str | os.PathLike)


def _listed(given: Any) -> list[Any]:
    return [given] if _is_file(given) or isinstance(given, Spec) else list(given)


def _named(pairs: Sequence[tuple[str, Any]], kind: str) -> dict[str, Any]:
    names = [name for name, _ in pairs]
    if not names:
        raise InputError(f"{kind}s: give at least one")
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{kind}s: two are named '{name}'; rename or remove one")
    return dict(pairs)


def _models(given: Any, bare: bool) -> dict[str, Described]:
    if isinstance(given, Mapping):
        pairs = [*given.items()]
    else:
        pairs = [
            (Path(each).stem if _is_file(each) else each.title or f"model {number}", each)
            for number, each in enumerate(_listed(given), 1)
        ]
    pairs = [(name, read_model(each) if _is_file(each) else each) for name, each in pairs]
    if bare:
        wrapped = [(name, each) for name, each in pairs if getattr(each, "wrap", None)]
        if not wrapped:
            raise InputError("bare: needs a column with a [wrap]; or give the bare model as well")
        pairs = [(f"{name}, bare", each.replace(wrap=None)) for name, each in wrapped] + pairs
    return _named(pairs, "model")


def record_files(given: Any) -> Iterator[Any]:
    """A folder stands for its AT2 files."""
    for each in _listed(given):
        if _is_file(each) and Path(each).is_dir():
            found = sorted(file for file in Path(each).iterdir() if file.suffix.lower() == ".at2")
            if not found:
                raise InputError(f"{each}: holds no AT2 files; name the records themselves")
            yield from found
        else:
            yield each


def _main_period(name: str, model: Described, record: GroundMotion) -> float:
    try:
        modes = modes_of(shaken_by(model, record), 30, None)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    masses = modes.effective_masses[:, DIRECTIONS.index(record.direction)]
    if not masses.any():
        raise InputError(
            f"{name}: no mass can move in {record.direction}; choose another direction"
        )
    return float(f"{modes.periods[main_mode(modes.periods, masses)]:.3g}")


def _write_curve(files: dict[Any, Path], key: object, path: Path, levels: list[Any]) -> Path:
    path.parent.mkdir(exist_ok=True)
    files[key] = write_output(path, lambda draft: draft.write_text(json.dumps(levels)))
    return files[key]


def _gather(summary: Summary, files: dict[tuple[str, str], Path], intensity: str) -> Ida:
    curves, found = {}, {name: (list[float](), list[float]()) for name, _ in files}
    for (key, file), row in zip(files.items(), summary, strict=True):
        if row["status"] in WITH_RESULT:
            curves[key] = [Level(*level) for level in json.loads(file.read_text())]
            if value := row["capacity_g"] or row["survived_g"]:
                found[key[0]][not row["capacity_g"]].append(float(value))
    fragilities = {name: fit_fragility(*values) for name, values in found.items()}
    return Ida(intensity, fragilities, curves, summary)


def _write(ida: Ida, out: Path, drift_limit: float | None) -> Ida:
    from femix_py.plotting.canvas import new_figure, save_figure
    from femix_py.plotting.ida_plots import draw_ida

    points = ((*key, *level) for key, levels in ida.curves.items() for level in levels)
    curves = write_csv(out / CURVES, ("model", "record", *Level._fields), points)
    rows = (
        (
            name,
            each.median,
            each.dispersion,
            len(each.capacities),
            len(each.survived),
            ida.intensity,
        )
        for name, each in ida.fragilities.items()
    )
    header = ("model", "median_g", "dispersion", "failures", "without_failure", "intensity")
    tables = curves, write_csv(out / FRAGILITY, header, rows)
    lines: dict[str, list[Any]] = {name: [] for name in ida.fragilities}
    for (name, _), levels in ida.curves.items():
        safe = [(each.peak_drift, each.intensity_g) for each in levels if each.ending == SURVIVED]
        lines[name].append(np.array([(0.0, 0.0), *safe]))
    failure = f"a drift over {100 * drift_limit:g} %" if drift_limit else "collapse"
    figure = draw_ida(lines, ida.fragilities, f"{ida.intensity} (g)", failure, new_figure(10, 4.4))
    return replace(ida, tables=tables, figure=save_figure(figure, out / IDA_FIGURE))


def run_ida(
    models: Described | FilePath | Sequence[Described | FilePath] | Mapping[str, Any],
    records: FilePath | Sequence[GroundMotion | FilePath],
    out: FilePath,
    *,
    measure: str = "sa",
    period: float | None = None,
    drift_limit: float | None = None,
    direction: str = "ux",
    bare: bool = False,
    workers: int | None = None,
    scheduler: Any = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Ida:
    """Scale each record up until each model collapses or passes a drift, and fit fragilities.

    A model keeps its gravity stages and the settings of its first earthquake. Its protocol, its own
    records and its other stages are left out. Each record acts alone. Cases that an earlier call
    finished in `out` are kept.

    Parameters
    ----------
    models
        A `Model`, a `ColumnTest` or the path of a model file. Several go in a list, or in a dict by
        name.
    records
        A list of `GroundMotion` objects that are not scaled, record files, or folders of AT2 files.
        One path may stand alone.
    out
        The folder for `curves.csv`, `summary.csv`, `fragility.csv` and `ida.png`.
    measure
        The intensity: "sa" for the spectral acceleration at 5 % damping, or "pga".
    period
        The period of Sa in s, which all models share. With None it is the first model's, after
        gravity.
    drift_limit
        The drift ratio that counts as failure, in a frame that of the worst column of any storey.
        With None only collapse counts.
    direction
        The direction of the records that are given as files: "ux", "uy" or "uz".
    bare
        Whether each wrapped column is also run without its wrap.
    workers
        The number of worker processes. With None there is one for each core.
    scheduler
        The address or the `Client` of a Dask scheduler, on which to run instead.
    time_limit
        The longest that a case may take in s, compiling aside. With None there is no limit.
    progress
        A function that is called with the cases done and the cases in all.

    Examples
    --------
    An elastic post of period 1.33 s sways by 2 % of 3 m at Sa = (2π / T)² × 60 mm = 0.14 g.

    >>> model = fx.Model(
    ...     materials={"steel": fx.Elastic(modulus=200_000)},
    ...     sections={"plate": fx.RectangleSection(depth=100, width=12, material="steel")},
    ...     nodes={"foot": (0, 0, 0), "top": (0, 0, 3000)},
    ...     members=[fx.Member(nodes=("foot", "top"), section="plate")],
    ...     supports={"foot": "fixed"},
    ...     masses={"top": "1 t"},
    ...     plane="xz",
    ... )
    >>> model = model.replace(stages=[fx.EarthquakeStage(damping=fx.Damping(ratio=0.05))])
    >>> pulse = fx.GroundMotion(accelerations=[0, 0.3, 0], unit="g", time_step=0.2)
    >>> ida = fx.run_ida({"post": model}, [pulse], "ida", drift_limit=0.02, workers=1)
    >>> round(ida.fragilities["post"].capacities[0], 2)
    0.14
    """
    keys = {
        "measure": measure,
        "period": period,
        "drift_limit": drift_limit,
        "direction": direction,
    }
    settings, out = _IdaKeys.from_keys(keys, "ida"), Path(out)
    measure = settings.measure  # as it is spelt here
    resources = Resources(workers=workers, scheduler=scheduler, time_limit=time_limit)
    if settings.period and measure == "pga":
        raise InputError("period: is that of Sa; leave it out, or use the measure sa")
    described, given = _models(models, bare), [*record_files(records)]
    protect_inputs(map(Path, filter(_is_file, given)), out, [CURVES, FRAGILITY, IDA_FIGURE])
    motions = [
        GroundMotion.from_keys({"file": each, "direction": direction}, "record")
        if _is_file(each)
        else each
        for each in given
    ]
    if any(each.pga or each.sa or each.scale != 1 for each in motions):
        raise InputError("records: the analysis scales them itself; remove `scale`, `pga` and `sa`")
    suite = _named([(m.name or f"record {n}", m) for n, m in enumerate(motions, 1)], "record")
    # Also a check of each model, before any case is sent out.
    periods = [_main_period(name, model, motions[0]) for name, model in described.items()]
    period = settings.period or periods[0]
    own = {}
    for name, motion in suite.items():
        pga = float(np.abs(unscaled(motion)[0]).max())
        if not pga:
            raise InputError(f"{name}: its accelerations are all zero; remove it")
        own[name] = pga if measure == "pga" else spectral_acceleration(motion, period)
    laws = own_laws(set(words_in([model.model_dump() for model in described.values()])))
    files: dict[tuple[str, str], Path] = {}

    def cases() -> Iterator[Case]:
        for name, model in described.items():
            for record, motion in suite.items():
                text = shaken_by(model, motion).model_dump_json(exclude_none=True)
                inputs = text, f"{name} {record} {own[record]:.9g} {settings.drift_limit}"
                key = hashlib.sha256("".join(inputs).encode()).hexdigest()[:16]
                files[name, record] = file = out / "cases" / f"{key}.json"
                job = partial(run_record, text, own[record], settings.drift_limit)
                labels: Any = {"case": len(files), "model": name, "record": record}
                digest = fingerprint(*inputs, describe_laws(laws))
                write = partial(_write_curve, files, (name, record))
                yield Case(labels, job, key, digest, CaseFile(file, write))

    where = resources.executor(pack_laws(laws), may_stay_here=True)
    columns = ("case", "model", "record", "status", "ending", "capacity_g", "survived_g")
    summary = run_cases(cases(), len(described) * len(suite), out, where, columns, progress)
    ida = _gather(summary, files, "PGA" if measure == "pga" else f"Sa({period:g} s, 5 %)")
    return _write(ida, out, settings.drift_limit)
