"""US customary units, for what people read. Text is written in SI, and converted on its way out."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

from femix_py.core.errors import InputError

_INCH, _KIP = 25.4, 4.4482216152605  # mm and kN
_FOOT = 12 * _INCH / 1e3  # m
# Each SI unit's counterpart, and how many of the SI unit that is. Longer names come first.
_US = {
    "kN m/rad": ("kip ft/rad", _KIP * _FOOT),
    "kN m²": ("kip ft²", _KIP * _FOOT**2),
    "kN m": ("kip ft", _KIP * _FOOT),
    "kN/mm": ("kip/in", _KIP / _INCH),
    "kN/m": ("kip/ft", _KIP / _FOOT),
    "kN": ("kip", _KIP),
    "kJ": ("kip in", _KIP * _INCH / 1e3),
    "N mm²": ("kip in²", 1e3 * _KIP * _INCH**2),
    "GPa": ("ksi", _KIP / _INCH**2),
    "MPa": ("ksi", 1e3 * _KIP / _INCH**2),
    "mm²": ("in²", _INCH**2),
    "mm/s": ("in/s", _INCH),
    "mm": ("in", _INCH),
    "1/m": ("1/in", 1e3 / _INCH),
}
_UNIT = "|".join(map(re.escape, _US))
_NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
# A range or a size states its unit once. Quoted text is input to be typed, and stays.
_QUANTITY = re.compile(
    rf'"[^"\n]*"|(?<![\w.])((?:{_NUMBER} (?:to|×) -?)*{_NUMBER}) ({_UNIT})(?![\w/^])'
)
_LABEL = re.compile(rf"(?:(?<=\()|(?<=, )|(?<=\bin ))({_UNIT})(?=\)$|$|[.;])")

_is_us: ContextVar[bool] = ContextVar("is_us", default=False)


@contextmanager
def display_units(system: Literal["si", "us"]) -> Iterator[None]:
    """Choose the units of summaries, figures and reports, within a `with` block.

    Arrays, result files and CSV tables stay in SI.

    Parameters
    ----------
    system
        "us" for inches, kips and ksi, or "si".

    Examples
    --------
    The cylinder's 530 kN are 119 kips.

    >>> test = fx.ColumnTest(
    ...     column=fx.Column(height=300),
    ...     section=fx.Section(shape="circle", diameter=150),
    ...     concrete=fx.Concrete(strength=30),
    ...     protocol=fx.Protocol(axial_strains=[0.003], cycles=0),
    ... )
    >>> with fx.display_units("us"):
    ...     "119 kip" in fx.run(test).summary()
    True
    """
    if system not in ("si", "us"):
        raise InputError(f"unknown units {system!r}; use si or us")
    token = _is_us.set(system == "us")
    try:
        yield
    finally:
        _is_us.reset(token)


def shown_unit(unit: str) -> tuple[str, float]:
    """The unit to show for an SI one, and what to divide its values by."""
    return _US.get(unit, (unit, 1.0)) if _is_us.get() else (unit, 1.0)


def scaled_numbers(text: str, divisor: float) -> str:
    """Three significant digits, which is all that the SI text is sure to have."""

    def scaled(number: re.Match[str]) -> str:
        value = float(number[0].replace(",", "")) / divisor
        return f"{float(f'{value:.3g}'):.0f}" if 100 <= value < 1e7 else f"{value:.3g}"

    return text if divisor == 1 else re.sub(_NUMBER, scaled, text)


def shown_text(text: str) -> str:
    """With each "number unit" in the chosen units."""

    def converted(match: re.Match[str]) -> str:
        if not match[1]:
            return match[0]
        unit, divisor = _US[match[2]]
        return f"{scaled_numbers(match[1], divisor)} {unit}"

    return _QUANTITY.sub(converted, text) if _is_us.get() else text


def shown_label(label: str) -> tuple[str, float]:
    """For "Force (kN)", "force, kN" or "Elevation, in mm.", and what to divide its values by."""
    match = _LABEL.search(label)
    if not (match and _is_us.get()):
        return shown_text(label), 1.0
    unit, divisor = _US[match[1]]
    before = label[: match.start()]
    unit = "inches" if unit == "in" and before.endswith("in ") else unit
    return shown_text(before) + unit + label[match.end() :], divisor
