"""What a wrap does for a member's concrete and bars. docs/wraps.md has the reasons.

Each effect is a share from 0 to 1 of the way from the bare section to the fully jacketed one.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from femix_py.core.run_warning import RunWarning
from femix_py.materials.concrete.detailing import Detailing
from femix_py.materials.concrete.jacketed_law import WrappedLaw
from femix_py.materials.concrete.tie_confinement import arching, usual_peak_strain
from femix_py.materials.law import Law
from femix_py.model.frame import Hinge
from femix_py.model.specimen import Wrap, coupon_strain

# Of the laws not fitted on them, the closest in ultimate strain on the wrapped circles and on the
# rectangles of `femix validate laws`. It covers every section, and never weakens a tied core.
DEFAULT_LAW = "lam-teng"
# Teng et al. (2009): under a jacket of this stiffness ratio ρK, concrete no longer softens.
_SUFFICIENT_STIFFNESS = 0.01
# In bending, rupture is judged at the middle of the compression zone, which has half the strain.
GRADIENT_FACTOR = 2.0
# CNR-DT 200: a jacket of Ef t = 10 MPa × bars × depth keeps the bars from buckling.
_HOLDING_MODULUS = 10.0
# ACI 440.2R: the strain that a wrap is counted on for.
WRAP_STRAIN = 0.004
# ACI 318: the least Av fyt / (b s) that takes over from cracking concrete, per √fc and in MPa.
_LEAST_HOOPS_PER_ROOT, _LEAST_HOOPS = 0.062, 0.35
_AS_GOOD_AS_WHOLE = 0.9
_LEAST_CORNER_RADIUS = 13.0  # ACI 440.2R
_CRACK_LENGTH = 1.5  # depths along the member
WIDEST_GAP = 0.2  # of the depth; ACI 440.2R allows d/4 between strips
# No carbon sheet is both this soft and this extensible.
_GLASSY_MODULUS, _GLASSY_STRAIN = 110_000.0, 0.018


def confined_share(section: Detailing) -> float:
    """αf of EN 1998-3: a flat side presses only through the arch between its corners."""
    if section.shape != "rectangle":
        return 1.0
    flats = sum((side - 2 * section.corner_radius) ** 2 for side in (section.depth, section.width))
    return max(1 - flats / (3 * section.depth * section.width), 0.0)


def confined_diameter(section: Detailing) -> float:
    """A rectangle's is its diagonal (Lam and Teng 2003)."""
    is_round = section.shape != "rectangle"
    return section.depth if is_round else math.hypot(section.depth, section.width)


def _nominal_stiffness(section: Detailing) -> float:
    wrap = section.wrap
    return wrap.frp_modulus * wrap.thickness * wrap.coverage if wrap else 0.0


def counted_share(section: Detailing) -> float:
    """A sheet weaker than the least ties that a member needs may tear at the first crack."""
    least = max(_LEAST_HOOPS_PER_ROOT * math.sqrt(section.strength), _LEAST_HOOPS)
    held = 2 * _nominal_stiffness(section) * WRAP_STRAIN / math.sqrt(section.depth * section.width)
    return min(held / least, 1.0) ** 2


def hoop_stiffness(section: Detailing) -> float:
    """Ef t, smeared over the strips' gaps, as far as it is counted on."""
    return counted_share(section) * _nominal_stiffness(section)


def effectiveness(section: Detailing) -> float:
    """The laws were fitted on jackets that stop the softening. A lighter one has part of that."""
    sides, gap = (section.depth, section.width), section.wrap.strip_gap if section.wrap else 0.0
    secant = section.strength / (section.peak_strain or usual_peak_strain(section.strength))
    ratio = 2 * hoop_stiffness(section) / (confined_diameter(section) * secant)
    ratio *= confined_share(section) * math.prod(arching(gap, side) for side in sides)
    return min(ratio / _SUFFICIENT_STIFFNESS, 1.0)


def bar_restraint(section: Detailing, buckling_length: float) -> float:
    """A jacket holds the cover on, and the cover holds the bars; but not between wide strips."""
    if section.wrap is None:
        return 0.0
    needed = _HOLDING_MODULUS * section.bar_count * section.depth
    stiff = min(confined_share(section) * hoop_stiffness(section) / needed, 1.0)
    return stiff * max(1 - section.wrap.strip_gap / buckling_length, 0.0)


def hinge_zone(hinge: Hinge, depth: float, span: float) -> float:
    """The length from the fixed end that a wrap must cover to have its whole effect."""
    return min(max(hinge.length, depth, 3 * hinge.offset), span)


def covered_share(wrap_height: float, zone: float) -> float:
    """Squared, since the concrete crushes where the wrap is not."""
    return min(wrap_height / zone, 1.0) ** 2


def crack_length(side: float, span: float) -> float:
    """Along the member, of an inclined crack that crosses this side."""
    return min(_CRACK_LENGTH * side, span)


def crossed_strips(section: Detailing, length: float) -> float:
    """The least of the strips that a crack or a splice this long meets, over the smeared amount."""
    wrap = section.wrap
    if not (wrap and wrap.strip_width):
        return 1.0
    whole, rest = divmod(length, wrap.strip_width + wrap.strip_gap)
    return (whole * wrap.strip_width + max(rest - wrap.strip_gap, 0.0)) / (length * wrap.coverage)


def within_range(section: Detailing, kind: type[Law]) -> Detailing:
    """A jacket too thin for a law's formulas takes the thinnest that they hold for."""
    wrap = section.wrap
    if wrap is None or not issubclass(kind, WrappedLaw):
        return section
    ratio = 4 * wrap.thickness * wrap.coverage / section.depth
    thicker = max(kind.least_frp_ratio * (1 + 1e-9) / ratio, 1.0)
    return replace(section, wrap=replace(wrap, ply_thickness=thicker * wrap.ply_thickness))


def jacket_keys(
    wrap: Wrap, section: Detailing, bare: Law, is_bent: bool, covered: float
) -> dict[str, Any]:
    """Those of `JacketedLaw` that lay it over the member's own bare concrete."""
    return {
        "bare": wrap.law_keys.get("unwrapped", bare),
        "effectiveness": covered * effectiveness(section),
        "gradient_factor": GRADIENT_FACTOR if is_bent else 1.0,
    }


def _other_fibre(wrap: Wrap, section: Detailing) -> str | None:
    if wrap.fibre:
        return None if wrap.fibre == "carbon" else wrap.fibre
    strain = section.wrap and (section.wrap.frp_ultimate_strain or section.wrap.rupture_strain)
    is_glassy = wrap.frp_modulus < _GLASSY_MODULUS and (strain or 0.0) > _GLASSY_STRAIN
    return "glass or basalt, by its modulus and strain" if is_glassy else None


def wrap_warnings(wrap: Wrap | None, section: Detailing) -> Iterator[RunWarning]:
    if not (wrap and wrap.layers):
        return
    if section.shape == "rectangle" and section.corner_radius < _LEAST_CORNER_RADIUS:
        yield RunWarning(
            "sharp-corners",
            f"The wrap goes round sharp corners (section.corner_radius is "
            f"{section.corner_radius:g} mm), which cut it sooner than is simulated. Round them to "
            f"{_LEAST_CORNER_RADIUS:g} mm at the least, and better to 25 mm.",
            {"corner_radius": section.corner_radius},
        )
    if (counted := counted_share(section)) < _AS_GOOD_AS_WHOLE:
        yield RunWarning(
            "light-wrap",
            "The wrap is weaker than the least ties that such a section needs, and may tear at the "
            f"first crack. So only {100 * counted:.2g} % of it is counted.",
            {"counted_share": counted},
        )
    if (wrap.rupture_strain or 0.0) > (coupon_strain(wrap) or math.inf):
        yield RunWarning(
            "rupture-strain",
            f"wrap.rupture_strain is {wrap.rupture_strain:g}, more than the sheet reaches in a "
            "coupon. A jacket usually ruptures at 0.5 to 0.7 of that.",
            {"rupture_strain": wrap.rupture_strain or 0.0},
        )
    if fibre := _other_fibre(wrap, section):
        law = "the confinement field" if wrap.confinement == "field" else wrap.law or DEFAULT_LAW
        part = "the hoop strain at rupture in " if law == DEFAULT_LAW else ""
        yield RunWarning(
            "other-fibre",
            f"The sheet is {fibre}, but {part}{law} was fitted on carbon, and no test of another "
            "fibre has been compared.",
        )


def height_warnings(wrap_height: float, zone: float, splice_length: float) -> Iterator[RunWarning]:
    if 0 < wrap_height < zone:
        yield RunWarning(
            "short-wrap",
            f"The wrap's {wrap_height:.0f} mm is shorter than the hinge zone of {zone:.0f} mm, so "
            f"only {100 * covered_share(wrap_height, zone):.0f} % of its confinement is counted. "
            "The drift at failure of so short a wrap may be twice too high, so do not rely on it.",
            {"wrap_height": wrap_height, "hinge_zone": zone},
        )
    if 0 < wrap_height < splice_length:
        yield RunWarning(
            "splice-not-covered",
            f"The wrap's {wrap_height:.0f} mm does not cover the lap splice.",
            {"wrap_height": wrap_height, "splice_length": splice_length},
        )
