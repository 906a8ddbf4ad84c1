"""What a section analysis gives back."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError
from femix_py.core.units import shown_text, shown_unit
from femix_py.core.wording import force_text
from femix_py.io.csv_writer import write_csv
from femix_py.io.text import FilePath
from femix_py.sections.interaction import Interaction, find_interaction
from femix_py.sections.section_driver import SectionDriver


@dataclass(frozen=True)
class LimitPoint:
    """A point of the moment–curvature curve at which a limit is reached."""

    curvature: float
    """Its curvature, in 1/mm."""
    moment: float
    """Its moment, in N mm."""
    cause: str
    """What sets it, such as a material and its strain."""
    other_moment: float = 0.0
    """The moment that holds the neutral axis there, in N mm."""
    neutral_angle: float = 0.0
    """The angle of the shortened side there, in rad."""


@dataclass(frozen=True)
class Idealisation:
    """Two lines: through first yield up to the nominal moment, and on to the ultimate point."""

    yield_curvature: float
    """The curvature at the corner of the two lines, in 1/mm."""
    yield_moment: float
    """The moment at that corner, in N mm."""
    stiffness: float
    """The slope of the first line, which is the cracked E I, in N mm²."""
    ductility: float | None
    """The ratio of the ultimate to the yield curvature. It is None if the curve ends before any
    ultimate point.
    """


@dataclass(frozen=True, repr=False, eq=False)
class SectionData:
    """A moment–curvature curve in N and mm. Moments are about the section's axis."""

    name: str
    """The section's name."""
    axial_load: float
    """The axial load in N, positive in compression."""
    curvature: Floats
    """The curvature at every step, in 1/mm."""
    moment: Floats
    """The moment at every step, in N mm."""
    axial_strain: Floats
    """The strain at the section's axis, as a ratio with tension positive."""
    other_moment: Floats
    """The moment that holds the neutral axis, in N mm. It is positive if it compresses the side at
    90° more than `moment` does.
    """
    neutral_angle: Floats
    """The angle of the side that the curvature shortens, from local y towards z, in rad."""
    limits: dict[str, LimitPoint]
    """The limit points that the curve reaches, in its order and by name, such as "first yield",
    "nominal", "peak" and "ultimate".
    """
    bilinear: Idealisation | None
    """The bilinear idealisation, or None without a yield point."""
    status: str
    """"completed", "failed" if the axial load is no longer carried, or "not converged"."""
    warnings: list[str]
    """What to beware of, a sentence each."""
    _driver: SectionDriver = field(repr=False)

    @cached_property
    def interaction(self) -> Interaction:
        """The N–M diagram, which is worked out on first use."""
        if not has_strength(self):
            raise InputError(
                f"section '{self.name}' has an elastic material, which never fails, so it has no "
                "N–M diagram; give every material a law with a strength"
            )
        return find_interaction(self._driver, self.axial_load)

    def summary(self) -> str:
        """Give the limit points and the idealisation, as a table."""
        return shown_text("\n".join(self._lines()))

    def _lines(self) -> Iterator[str]:
        sense = "tension" if self.axial_load < 0 else "compression"
        load = f"{force_text(abs(self.axial_load))} of {sense}"
        yield f"Section '{self.name}' under {load if self.axial_load else 'no axial load'}"
        angle = self._driver.angle
        is_held, turned = self.other_moment.any(), (self.neutral_angle != angle).any()
        state = "is held" if is_held or not self._driver.turns else "is free to turn"
        yield f"  Moments are about {_axis_text(angle)}, through y = z = 0."
        yield f"  The neutral axis {state}."
        (per_length, curvature), (unit, moment) = shown_unit("1/m"), shown_unit("kN m")
        extra = f"other moment ({unit})" if is_held else "neutral axis (°)" if turned else ""
        width = len(extra) + 2 * bool(extra)
        header = f"{'limit':<13}{f'curvature ({per_length})':>17}{f'moment ({unit})':>17}"
        yield f"  {header}{extra:>{width}}  set by"
        digits = 5 if curvature == 1 else 7
        for name, point in self.limits.items():
            values = f"{1e3 * point.curvature / curvature:>16.{digits}f}"
            values += f"{point.moment / 1e6 / moment:>17.5g}"
            if is_held:
                values += f"{point.other_moment / 1e6 / moment:>{width}.5g}"
            elif turned:
                values += f"{math.degrees(point.neutral_angle):>z{width}.1f}"
            yield f"  {name:<14}{values}  {point.cause}"
        if is_held:
            yield f"  The other moment, about {_axis_text(angle + math.pi / 2)}, holds it."
        if bilinear := self.bilinear:
            yield (
                f"  Bilinear: yields at {1e3 * bilinear.yield_curvature:.5f} 1/m and "
                f"{force_text(bilinear.yield_moment, True)}; "
                f"EI = {bilinear.stiffness / 1e9:,.0f} kN m²"
            )
            if bilinear.ductility is None:
                least = self.curvature[-1] / bilinear.yield_curvature
                yield f"  Curvature ductility: over {least:.1f}; no ultimate point was reached"
            else:
                yield f"  Curvature ductility: {bilinear.ductility:.1f}"


def _axis_text(angle: float) -> str:
    """Of a moment that compresses the side at that angle."""
    degrees = round(math.degrees(angle), 6) % 360
    if degrees % 90:
        return f"the axis at {degrees:.4g}° from local z"
    axis, side = [("z", "+y"), ("y", "+z"), ("z", "-y"), ("y", "-z")][int(degrees // 90)]
    return f"local {axis} ({side} compressed)"


def write_curves(path: FilePath, results: Sequence[SectionData]) -> Path:
    rows = []
    for result in results:
        columns = result.curvature, result.moment, result.other_moment, result.neutral_angle
        points = [(*point, "") for point in zip(*columns, strict=True)]
        points += [
            (at.curvature, at.moment, at.other_moment, at.neutral_angle, name)
            for name, at in result.limits.items()
        ]
        points.sort(key=lambda point: point[0])
        rows += [
            (1e3 * k + 0.0, m / 1e6 + 0.0, limit, result.name, other / 1e6, np.degrees(angle))
            for k, m, other, angle, limit in points
        ]
    header = ["curvature_per_m", "moment_kNm", "limit", "section"]
    return write_csv(path, [*header, "other_moment_kNm", "neutral_angle_deg"], rows)


def write_interactions(path: FilePath, results: Sequence[SectionData]) -> Path:
    rows = [
        (load / 1e3, moment / 1e6, opposite / 1e6, name, result.name)
        for result in results
        for name, each in (
            ("nominal", result.interaction.nominal),
            ("peak", result.interaction.peak),
        )
        for load, moment, opposite in zip(
            each.compression, each.moment, each.opposite_moment, strict=True
        )
    ]
    header = ["compression_kN", "moment_kNm", "opposite_moment_kNm", "envelope", "section"]
    return write_csv(path, header, rows)


def has_strength(result: SectionData) -> bool:
    return not any(result._driver.laws[name].linear for name in result._driver.edges)
