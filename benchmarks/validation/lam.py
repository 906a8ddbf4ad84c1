"""The cylinders of Li et al. and Lam et al.: Table 6 of Varma, Barros and Sena-Cruz (2009).

That table gives no results, so there is nothing to score until the user supplies a curve.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from femix_py.assessment.loops.measures import work_done
from femix_py.assessment.loops.scores import Scores, score
from femix_py.benchmarks.validation._cylinders import AxialCurve, Cylinder
from femix_py.benchmarks.validation._tables import published_rows
from femix_py.benchmarks.validation.outcome import Findings, Measurement
from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError, suggest
from femix_py.core.wording import TextTable
from femix_py.io.tables.histories import read_curve
from femix_py.materials.concrete.detailing import Detailing, WrapDetails
from femix_py.plotting.canvas import MEASURED, SIMULATED, finish

_CYCLE_STRAINS, _REPEATS, _LAST_STRAIN = (0.005, 0.01, 0.015), 3, 0.02
_LARGEST_STRAIN, _LARGEST_STRENGTH_GAIN = 0.1, 20


@dataclass(frozen=True)
class _Followed:
    """A user's curve, and the model's stress at its strains."""

    strain: Floats
    measured: Floats
    predicted: Floats
    scores: Scores


@dataclass(frozen=True)
class _CylinderRuns:
    cylinder: Cylinder
    monotonic: AxialCurve
    cyclic: AxialCurve
    followed: _Followed | None


def specimens() -> list[Cylinder]:
    found = []
    for row in published_rows("lam.csv"):
        modulus = 1e3 * float(row["frp_modulus_gpa"])
        detailing = Detailing(
            shape="circle",
            depth=float(row["diameter_mm"]),
            width=float(row["diameter_mm"]),
            strength=float(row["plain_strength_mpa"]),
            peak_strain=float(row["plain_peak_strain"]),
            wrap=WrapDetails(int(row["layers"]), float(row["ply_thickness_mm"]), modulus),
        )
        found.append(Cylinder(row["specimen"], detailing, float(row["height_mm"]), bars=None))
    return found


def _curve_files(options: Sequence[str], names: Sequence[str]) -> dict[str, str]:
    files: dict[str, str] = {}
    for option in options:
        name, _, file = option.partition("=")
        if not file:
            raise InputError(f"--curve {option}: write SPECIMEN=FILE, with {' or '.join(names)}")
        if name not in names:
            raise InputError(f"--curve: there is no specimen '{name}'; {suggest(name, names)}")
        if name in files:
            raise InputError(f"--curve: '{name}' is given twice; give one curve for each specimen")
        files[name] = file
    return files


def _as_compression(values: Floats) -> Floats:
    """A digitised curve may have either sign; these tests had no tension."""
    return np.asarray(values * np.sign(values[np.abs(values).argmax()]))


def _follow(cylinder: Cylinder, file: str) -> _Followed:
    fix = "save it as CSV with the header strain,stress, in ratios and MPa"
    try:
        curve = read_curve(file)
    except InputError as error:
        raise InputError(f"{error}\n`femix validate` has no options for tables: {fix}") from None
    strain, stress = _as_compression(curve.strain), _as_compression(curve.stress)
    highest_stress = _LARGEST_STRENGTH_GAIN * cylinder.detailing.strength
    if not (0 < strain.max() <= _LARGEST_STRAIN and 0 < stress.max() <= highest_stress):
        raise InputError(
            f"{file}: reaches a strain of {strain.max():g} and {stress.max():g} MPa, which this "
            f"cylinder cannot; {fix}"
        )
    simulated = cylinder.simulate(cylinder.published_law(), [cylinder.shorten(strain)])
    predicted = simulated.stress[simulated.path_steps]
    try:
        return _Followed(strain, stress, predicted, score(strain, predicted, stress))
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def _simulate(cylinder: Cylinder, file: str | None) -> _CylinderRuns:
    followed = _follow(cylinder, file) if file else None
    law = cylinder.published_law()
    cycles = cylinder.shorten(np.repeat(_CYCLE_STRAINS, _REPEATS), unload_to=0.0)
    monotonic = cylinder.simulate(law, [cylinder.shorten([*_CYCLE_STRAINS, _LAST_STRAIN])])
    cyclic = cylinder.simulate(law, [cycles, cylinder.shorten([_LAST_STRAIN])])
    return _CylinderRuns(cylinder, monotonic, cyclic, followed)


def _levels(case: _CylinderRuns) -> list[tuple[float, float, float, float]]:
    """For each strain: itself, the monotonic stress, and the last cycle's peak and set."""
    peaks, strain = case.cyclic.path_steps, case.cyclic.strain
    found = []
    for level, target in enumerate(_CYCLE_STRAINS):
        last, following = peaks[(level + 1) * _REPEATS - 1 :][:2]
        stresses = case.monotonic.stress_on_reaching(target), float(case.cyclic.stress[last])
        found.append((target, *stresses, float(strain[last:following].min())))
    return found


def _compare(case: _CylinderRuns) -> list[Measurement]:
    values: list[tuple[str, float | None, float]] = []
    for strain, monotonic, cyclic, plastic in _levels(case):
        values.append((f"monotonic_stress_at_{strain:g}", None, monotonic))
        values.append((f"cyclic_stress_at_{strain:g}", None, cyclic))
        values.append((f"plastic_strain_after_{strain:g}", None, plastic))
    if curve := case.followed:
        works = (work_done(curve.strain, each)[-1] for each in (curve.measured, curve.predicted))
        values.append(("curve_peak_stress", curve.measured.max(), curve.predicted.max()))
        values.append(("curve_energy", next(works), next(works)))
    return [Measurement(case.cylinder.name, *value) for value in values]


def _tables(cases: Sequence[_CylinderRuns]) -> list[TextTable]:
    rows = [
        [case.cylinder.name, f"{strain:g}", f"{monotonic:.1f}", f"{cyclic:.1f}", f"{plastic:.4f}"]
        for case in cases
        for strain, monotonic, cyclic, plastic in _levels(case)
    ]
    header = ["specimen", "strain", "monotonic, MPa", "last cycle, MPa", "strain at zero load"]
    tables = [TextTable("Model output", header, rows)]
    scored = [(case.cylinder.name, case.followed.scores) for case in cases if case.followed]
    rows = [
        [name, f"{s.peak_bias:+.1%}", f"{s.force_error:.1%}", f"{s.energy_bias:+.1%}"]
        for name, s in scored
    ]
    header = ["specimen", "peak stress", "r.m.s. stress over the peak", "energy"]
    return [*tables, TextTable("Errors against your curves", header, rows)] if rows else tables


def _draw(cases: Sequence[_CylinderRuns], figure: Figure) -> None:
    for axes, case in zip(figure.subplots(1, len(cases), sharey=True), cases, strict=True):
        axes.plot(
            case.monotonic.strain, case.monotonic.stress, "k--", lw=0.8, label="model, monotonic"
        )
        if curve := case.followed:
            axes.plot(curve.strain, curve.measured, color=MEASURED, label="your curve")
            axes.plot(curve.strain, curve.predicted, c=SIMULATED, lw=0.9, label="model, following")
        else:
            cyclic = case.cyclic
            axes.plot(cyclic.strain, cyclic.stress, color=SIMULATED, lw=0.9, label="model, cyclic")
        axes.set_title(case.cylinder.name)
        axes.locator_params(axis="x", nbins=5)
        finish(axes, "Compressive strain", "Stress, MPa")


def run(curve: list[str] | None = None) -> Findings:
    """Each `curve` is SPECIMEN=FILE: a measured curve, whose strains the model follows."""
    cylinders = specimens()
    files = _curve_files(curve or (), [each.name for each in cylinders])
    cases = [_simulate(each, files.get(each.name)) for each in cylinders]
    notes = [
        "We hold no measured curves or results for these cylinders. To score one against a "
        "digitised curve, give --curve SPECIMEN=FILE.",
        f"The protocol is ours: {_REPEATS} cycles down to zero load from each strain of "
        f"{', '.join(map(str, _CYCLE_STRAINS))}, then on to {_LAST_STRAIN}. Compression is "
        "positive, and the jacket does not rupture.",
        *(f"{c.name}: {warning}" for c in cylinders for warning in c.published_law().cautions()),
    ]
    comparisons = [comparison for case in cases for comparison in _compare(case)]
    return Findings(comparisons, _tables(cases), notes, partial(_draw, cases))
