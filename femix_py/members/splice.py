"""What a lap splice develops, by bond and by friction. docs/failure.md has the sources."""

import math

from femix_py.materials.steel.modulus import STEEL_MODULUS
from femix_py.members.jacket import confined_share, effectiveness
from femix_py.members.shear import tie_area_per_length, wrap_force_per_length
from femix_py.model.reinforcement import Layout
from femix_py.model.specimen import Bars

# ACI 318: bars up to this size bond better, and neither cover nor concrete counts without limit.
_SMALL_BAR, _SMALL_BAR_FACTOR, _LARGEST_COVER_TERM, _LARGEST_ROOT = 19.5, 0.8, 2.5, 8.3
# Priestley, Seible and Calvi (1996): friction across the splitting cracks, at this hoop strain.
_FRICTION, _DILATION = 1.4, 0.0015
# The bond is gone when the bar has slipped by about the spacing of its ribs.
_RIB_SPACING = 10.0
PLAIN_BAR_BOND = 0.5  # of a ribbed bar's, as in ASCE 41


def splice_keys(
    bars: Bars, layout: Layout, db: float, fy: float, hinge_length: float, wrapped_share: float
) -> dict[str, float]:
    """The keys of `BondedBar`. `hinge_length` is what the bar's strain acts over."""
    section, length = layout.detailing, bars.splice_length
    if not length:
        return {}
    ties = section.ties
    cover = (section.depth - section.core_depth + (ties.diameter if ties else 0.0)) / 2
    if section.shape == "rectangle":
        in_row = layout.per_end_face + 2
        spacing = (section.core_width - db) / (in_row - 1)
        crossing = tie_area_per_length(section) / in_row
    else:
        spacing = math.pi * (section.core_depth - db) / bars.count
        crossing = tie_area_per_length(section) / 2  # a hoop crosses each bar's own split

    bond = PLAIN_BAR_BOND if bars.surface == "plain" else 1.0
    cover_term = min((min(cover + db / 2, spacing / 2) + 40 * crossing) / db, _LARGEST_COVER_TERM)
    size = _SMALL_BAR_FACTOR if db < _SMALL_BAR else 1.0
    root = min(math.sqrt(section.strength), _LARGEST_ROOT)
    development_length = fy * size * db / (1.1 * root * cover_term * bond)

    perimeter = min(spacing / 2 + 2 * (db + cover), 2 * math.sqrt(2) * (db + cover))
    per_pressure = bond * _FRICTION * perimeter * length / (math.pi * db**2 / 4)
    tie_stress = min(_DILATION * STEEL_MODULUS, ties.yield_stress) if ties else 0.0
    jacket = wrap_force_per_length(section, _DILATION) * confined_share(section)
    hoops = tie_area_per_length(section) * tie_stress
    return {
        "splice_strength": 1.25 * (length / development_length) ** (2 / 3) * fy,
        "tie_clamping_stress": per_pressure * hoops / section.core_width,
        "wrap_clamping_stress": per_pressure * wrapped_share * jacket / section.width,
        # A jacket holds the split cover on, so the bond outlasts more slip.
        "splice_delay": wrapped_share * effectiveness(section),
        "splice_softening": _RIB_SPACING / hinge_length,
    }
