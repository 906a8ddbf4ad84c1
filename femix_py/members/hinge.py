"""The size and place of a member's plastic hinge. docs/columns.md gives the evidence."""

from femix_py.core.errors import InputError
from femix_py.members import fitted
from femix_py.members.splice import PLAIN_BAR_BOND
from femix_py.model.column_test import Reinforced
from femix_py.model.frame import Hinge
from femix_py.model.specimen import depth_and_width

# Paulay and Priestley (1992): 0.08 L in the member, and 0.022 fy db of slip from the footing.
# The bars yield as far into the member as into the footing, so the sum is at least 0.044 fy db.
HINGE_PER_SPAN = 0.08
_SLIP_PER_BAR = 0.022
# Cones at 45° from the footing's face meet half a depth up, and restrain nothing above.
_LARGEST_OFFSET_PER_DEPTH = 0.5
_LARGEST_STATED_OFFSET_PER_SPAN = 0.15
# Above about this axial ratio, the balanced one, the bars no longer yield in tension first.
_BALANCED_RATIO = 0.35


def size_hinge(tables: Reinforced, span: float, axial_ratio: float, axis: int = 0) -> Hinge:
    """`axis` is 0 if the member is bent along its depth, and 1 if along its width."""
    chosen, bars, depth = tables.modelling, tables.bars, depth_and_width(tables.section)[axis]
    penetration = _SLIP_PER_BAR * bars.yield_stress * bars.diameter if bars else 0.0
    usual = max(HINGE_PER_SPAN * span + fitted.HINGE_GROWTH * axial_ratio * depth, penetration)
    length = chosen.hinge_length or min(usual, span)
    if length > span:
        raise InputError(f"modelling.hinge_length: exceeds the shear span of {span:g} mm")
    slip = chosen.slip_length
    if slip is None:
        slip = penetration / (PLAIN_BAR_BOND if bars and bars.surface == "plain" else 1.0)
    if chosen.footing_restraint is None:
        offset = min(fitted.FOOTING_RESTRAINT * span, _LARGEST_OFFSET_PER_DEPTH * depth)
    else:
        offset = min(chosen.footing_restraint * depth, _LARGEST_STATED_OFFSET_PER_SPAN * span)
    return Hinge(length=length, slip_length=slip, offset=offset)


def slip_pinching(hinge: Hinge, axial_ratio: float) -> float:
    """It goes with the slip's share of the hinge, and an axial load pushes the bars back in."""
    share = hinge.slip_length / (hinge.length + hinge.slip_length)
    return fitted.SLIP_PINCHING * share * max(1 - axial_ratio / _BALANCED_RATIO, 0.0)
