"""A calibration, as users get it: the fitted model, its errors, and how far to trust it."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

from femix_py.calibration.fitting import FitOutcome, fit_subject, subject_of
from femix_py.calibration.free_keys import Fit
from femix_py.calibration.measurements import Curves, MeasuredCurve
from femix_py.calibration.objectives import LEAST_SQUARES, LEE_CHOI_CHA, OBJECTIVES
from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError, suggest
from femix_py.core.inputs import spelt_as
from femix_py.core.wording import TextTable, count_text, number_text
from femix_py.materials.law import Law
from femix_py.model.column_test import ColumnTest

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Fitted = TypeVar("Fitted", bound=Law | ColumnTest)


def _percent(error: float | None) -> str:
    return "no result" if error is None else f"{100 * error:.2f} %"


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Generic[Fitted]):
    """A fitted law or column test, with its errors and how far to trust it."""

    fitted: Fitted
    """The law or the column test, with the fitted values."""
    values: dict[str, float]
    """The fitted value of each key, in N, mm and MPa or as a ratio."""
    objective: str
    """The name of what was minimised."""
    objective_before: float | None
    """Its value at the start, a ratio. It is None if the model as given has no result."""
    objective_after: float
    """Its value after the fit, a ratio."""
    undetermined: dict[str, str]
    """The keys that the measurements do not determine, each with the reason."""
    warnings: list[str]
    """Those reasons, and every other warning."""
    _outcome: FitOutcome

    def _errors(self, simulated: Sequence[Floats]) -> list[float]:
        return list(map(MeasuredCurve.error, self._outcome.records, simulated))

    @property
    def errors_before(self) -> list[float] | None:
        """The same ratios as `errors_after` for the model as given, or None if it has no result."""
        return None if self._outcome.before is None else self._errors(self._outcome.before)

    @property
    def errors_after(self) -> list[float]:
        """Each curve's root mean square error along the path, as a ratio to its measured peak."""
        return self._errors(self._outcome.after)

    def __repr__(self) -> str:
        return f"<Calibration: {self.values}, error up to {_percent(max(self.errors_after))}>"

    def summary(self) -> str:
        """Give the keys and the errors before and after, as tables."""
        keys = [
            [
                p.key,
                *map(number_text, (p.start, self.values[p.key], p.low, p.high)),
                "not determined" if p.key in self.undetermined else "",
            ]
            for p in self._outcome.parameters
        ]
        records = self._outcome.records
        before: Sequence[float | None] = self.errors_before or [None] * len(records)
        errors = [
            [record.name, _percent(first), _percent(last)]
            for record, first, last in zip(records, before, self.errors_after, strict=True)
        ]
        parts = [
            TextTable("Keys", ["key", "start", "fitted", "from", "to", ""], keys).as_text(),
            TextTable("RMS error, of the peak", ["curve", "before", "after"], errors).as_text(),
        ]
        if self.objective == LEE_CHOI_CHA:
            first = "no result" if self.objective_before is None else f"{self.objective_before:.3g}"
            parts.append(f"Lee–Choi–Cha error: {first} before, {self.objective_after:.3g} after.")
        trials, refused = self._outcome.trials
        lost = f", of which {refused} were refused or stopped early" if refused else ""
        return "\n\n".join([*parts, f"{count_text(trials, 'trial')}{lost}."])

    def to_toml(self) -> str:
        """Give a block for a model file: a material, or the column's tables that changed."""
        import tomli_w

        lines = [f"Fitted: {', '.join(self.values)}. Numbers are N, mm and MPa."]
        if self.undetermined:
            lines.append(f"Not determined by the measurements: {', '.join(self.undetermined)}.")
        if isinstance(self.fitted, ColumnTest):
            lines.append("These tables replace those of the same names.")
        return "".join(f"# {line}\n" for line in lines) + tomli_w.dumps(self._outcome.tables)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw each curve with the model's output before and after, and return the figure.

        Parameters
        ----------
        figure
            An empty Matplotlib figure to draw on. With None a new one is made.
        """
        from femix_py.plotting.fit_plots import draw_fit

        return draw_fit(self._outcome, figure)


@overload
def calibrate(
    model: Fitted,
    curves: Curves,
    fit: Fit,
    *,
    objective: str = ...,
    compression_sign: str | None = ...,
    starts: int | None = ...,
    progress: Callable[[int], None] | None = ...,
) -> Calibration[Fitted]: ...
@overload
def calibrate(
    model: str | os.PathLike[str],
    curves: Curves,
    fit: Fit,
    *,
    objective: str = ...,
    compression_sign: str | None = ...,
    starts: int | None = ...,
    progress: Callable[[int], None] | None = ...,
) -> Calibration[ColumnTest]: ...
def calibrate(
    model: Law | ColumnTest | str | os.PathLike[str],
    curves: Curves,
    fit: Fit,
    *,
    objective: str = LEAST_SQUARES,
    compression_sign: str | None = None,
    starts: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> Calibration[Any]:
    """Fit keys of a law to stress–strain curves, or keys of a column test to its loops.

    Parameters
    ----------
    model
        Any law, a `ColumnTest`, or the path of a column file. Its keys give the starting values.
    curves
        A file, what `read_curve` or `read_history` gives, or a pair of arrays: strain and stress in
        MPa, or displacement in mm and force in N. Several go in a list, or in a dict by name.
    fit
        The keys to fit, which are dotted for a column, as in "concrete.strength". A dict gives each
        its bounds as (low, high) in the key's unit, or None for a third of its value to three times
        it.
    objective
        "least-squares", or "lee-choi-cha" for monotonic stress–strain curves.
    compression_sign
        Whether the curves write compression as "positive" or "negative". With None it is judged
        from the curves.
    starts
        The number of descents. With None it is 4 for a law and 1 for a column.
    progress
        A function that is called with the number of trials so far.

    Examples
    --------
    The fit finds the yield stress of an elastic–plastic curve.

    >>> strain = np.linspace(0, 0.01, 21)
    >>> stress = np.minimum(200_000 * strain, 400)
    >>> guess = fx.Bilinear(modulus=200_000, yield_stress=300)
    >>> round(fx.calibrate(guess, (strain, stress), ["yield_stress"]).fitted.yield_stress)
    400
    """
    objective = spelt_as(objective, OBJECTIVES)
    if objective not in OBJECTIVES:
        raise InputError(f"unknown objective '{objective}'; {suggest(objective, OBJECTIVES)}")
    if starts is not None and not (isinstance(starts, int) and starts >= 1):
        raise InputError(f"starts must be a whole number from 1, not {starts!r}")
    subject = subject_of(model, curves, compression_sign)
    found = fit_subject(subject, fit, objective, starts, progress)
    costs = found.objective_before, found.objective_after
    return Calibration(
        found.fitted, found.values, objective, *costs, found.undetermined, found.warnings, found
    )
