"""Quantities and tables as people read them."""

from collections import Counter
from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

from femix_py.core.units import scaled_numbers, shown_label, shown_text

_ROUND_OFF = 1e-9


def number_text(value: float) -> str:
    """Four significant digits, but no exponent for a force or a modulus."""
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e7 else f"{value + 0.0:.4g}"


def _measure_text(value: float, unit: str) -> str:
    return f"{number_text(0.0 if abs(value) < _ROUND_OFF else value)} {unit}"


def displacement_text(value: float, is_rotation: bool = False) -> str:
    return _measure_text(value, "rad" if is_rotation else "mm")


def force_text(value: float, is_rotation: bool = False) -> str:
    return _measure_text(value / 1e6, "kN m") if is_rotation else _measure_text(value / 1e3, "kN")


def drift_text(drift: float) -> str:
    return f"{100 * drift:z.2f} %"


def count_text(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed_text(noun: str, names: Sequence[str], most: int = 3) -> str:
    """Give the first few names, as in "members 'a', 'b', 'c' and 2 more"."""
    listed = ", ".join(f"'{name}'" for name in names[:most])
    return f"{noun}{'s' * (len(names) > 1)} {listed}" + f" and {len(names) - most} more" * (
        len(names) > most
    )


def distinct_labels(names: Sequence[str], pairs: Sequence[str]) -> list[str]:
    """Tell members apart by their own names, or by those of their nodes where they share one."""
    uses = Counter(names)
    return [name if uses[name] == 1 else pair for name, pair in zip(names, pairs, strict=True)]


class TextTable(NamedTuple):
    title: str
    header: Sequence[str]
    """Empty for a list of labelled values."""
    rows: Sequence[Sequence[str]]

    def shown(self) -> "TextTable":
        """In the chosen units. A column of bare numbers names its unit in the header."""
        labels = [shown_label(name) for name in self.header]
        divisors = [divisor for _, divisor in labels] or repeat(1.0)
        rows = [
            [
                scaled_numbers(shown_text(cell), each)
                for cell, each in zip(row, divisors, strict=False)
            ]
            for row in self.rows
        ]
        return TextTable(self.title, [label for label, _ in labels], rows)

    def as_text(self) -> str:
        _, header, rows = self.shown()
        rows = [header, *rows] if header else rows
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        return "\n  ".join([self.title, *lines])
