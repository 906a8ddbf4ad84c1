"""Cyclic shear at a hinge: cracking, pinching, a strength that falls with ductility, and failure.

The law takes the hinge element's shear strains γ = (γy, γz) to its shear forces. That element
stands for the inclined cracks of the whole shear span, so the law is given in drifts of the span.
With ρ = |γ|, and r the largest ρ so far, the force is the sum of two parts:

    a spring that aims at the envelope's point at r     (E(r) − F) x (1 − β + β x²), x = ρ / r
    friction in the cracks                               elastic up to F, a share of E(r)

Beyond r they add up to the envelope E(ρ). The strength in E follows the axial force, the hinge's
ductility, the jacket and the direction of loading as last committed. So within a step the forces
have a potential, and the tangent is symmetric. docs/failure.md gives the formulas' sources.
"""

import math
from dataclasses import dataclass, fields

import numpy as np

from femix_py._jit.compiling import compiled, helper, inlined
from femix_py._jit.records import Record, Records, record_type
from femix_py.core.arrays import Floats
from femix_py.materials.kernel import FLEXURE_SHEAR, SHEAR

Pair = tuple[float, float]
"""For a force along local y, and along local z."""

# Assumed, not fitted.
_PINCHING = 0.5
_RESIDUAL = 0.1
_SLACK = 0.1  # of the cracks' strain; friction takes this much to turn round
_LEAST_CONCRETE = 0.01  # of Vc, which keeps a member without ties from a strength of zero
_TIE_SHARES = (0.1, 3.0)
# The ductility at which a hinge has formed. It names a failure, and changes no force.
_YIELDED = 1.2
# From this share of the strength on, a step may change the strength by this share at most.
_NEAR, _LARGEST_LAG = 0.9, 0.002
_TELLING_SHEAR = 0.2  # of the strength; under less, M / V says little
_FAR = 0.5  # below this share no step is looked at


@dataclass(frozen=True)
class ShearLaw:
    """Forces are in N, and hold before any loss."""

    concrete: Pair
    ties: Pair
    wrap: Pair
    web: Pair
    """What crushes the web under no axial load."""
    strut: Pair
    """Per axial force, if the compression zone had no depth."""
    yield_curvature: Pair
    squash_load: float
    ductility_per_curvature: float
    """The displacement ductility that a unit of curvature ductility adds."""
    span: float
    cracking: float
    """The share of the bare strength at which inclined cracks open."""
    peak_drift: float
    """What the cracks add to the span's drift, when the strength is reached."""
    softening_drift: float
    """Beyond that, the strength falls by 1/e over this, times (Vs + Vf) / (Vc + Vp)."""
    friction: float
    wear: float
    """Sliding in the cracks costs this share of what the same drift costs beyond the peak."""
    depth: Pair = (0.0, 0.0)
    """If given, `concrete` and `strut` follow the span that the member's forces have."""
    cracking_tension: float = math.inf
    """The axial tension that leaves the concrete no share."""
    can_fail: bool = True
    """If not, the element stays elastic in shear, and the law only follows its strength."""


SHEAR_LAW = record_type(
    *((each.name, "f8", (2,) if each.type is Pair else ()) for each in fields(ShearLaw)),
    ("point", "i8"),  # the hinge's
    ("slot", "i8"),  # where its events go
    ("GA", "f8", 2),
    ("strain_per_drift", "f8"),
    ("p_delta", "?"),
    # the committed state
    ("gamma", "f8", 2),
    ("mobilised", "f8", 2),  # the friction over F, within the unit circle
    ("along_y", "f8"),  # cos² of the direction of the largest strains
    ("largest", "f8"),
    ("ductility", "f8"),
    ("bent_towards", "f8", 2),  # the largest curvatures so far, over those at yield
    ("bent_across", "f8"),  # the largest across that direction, up to 1
    ("carried_span", "f8", 2),  # M / V along y and z
    ("compression", "f8"),  # negative for tension
    ("jacket_loss", "f8"),
    ("decay", "f8"),  # the strength has fallen by e to this power
    ("event", "i8"),
    ("has_toppled", "?"),
    ("restoring", "f8"),  # a stiffness that takes back the P-delta beyond the span's
    # the envelope, which follows from it
    ("stiffness", "f8"),
    ("strength", "f8"),
    ("uncracked", "f8"),  # the share of it at which cracks open
    ("peak_strain", "f8"),
    ("softening_strain", "f8"),
    ("reached_force", "f8"),  # E(r)
    # the latest trial
    ("trial_mobilised", "f8", 2),
    ("slide", "f8"),
)


@inlined
def zone_depth(axial_ratio: float) -> float:
    """c / h, the depth of the compression zone (Priestley, Calvi and Kowalsky 2007)."""
    return min(0.2 + 0.65 * max(axial_ratio, 0.0), 0.8)


@inlined
def squat_factor(span: float, depth: float) -> float:
    """α of Kowalsky and Priestley (2000)."""
    return min(max(3.0 - span / depth, 1.0), 1.5)


@inlined
def _concrete_share(law: Record, axis: int, compression: float, ductility: float) -> float:
    """Vc + Vp of Kowalsky and Priestley (2000), whose γ falls from 0.29 to 0.05.

    It falls sooner under biaxial loading, and tension takes Vc away as in ACI 318.
    """
    gamma = min(max(0.37 - 0.04 * (ductility + law.bent_across), 0.05), 0.29)
    concrete = law.concrete[axis] * gamma / 0.29
    concrete *= min(max(1.0 + compression / law.cracking_tension, _LEAST_CONCRETE), 1.0)
    strut = law.strut[axis] * max(compression, 0.0)
    strut *= 1.0 - zone_depth(compression / law.squash_load)
    if law.depth[axis]:
        span, depth = law.carried_span[axis], law.depth[axis]
        concrete *= squat_factor(span, depth) / squat_factor(law.span, depth)
        strut *= law.span / span
    share: float = concrete + strut
    return share


@helper
def strength_along(
    law: Record, axis: int, compression: float, ductility: float, jacket_loss: float
) -> float:
    tension = _concrete_share(law, axis, compression, ductility) + law.ties[axis]
    # As in EN 1998-3, whose section is 0.8 of the gross one.
    crushing = law.web[axis] * (1.0 + 1.35 * max(compression, 0.0) / (0.8 * law.squash_load))
    crushing *= math.exp(-0.02 * (ductility - 1.0))
    strength: float = min(tension, crushing) + law.wrap[axis] * (1.0 - jacket_loss)
    return strength


@inlined
def _left(law: Record, beyond_peak: float) -> float:
    """The share of the strength that is left, besides the residual."""
    return (1.0 - _RESIDUAL) * math.exp(-law.decay - beyond_peak / law.softening_strain)


@inlined
def _envelope(law: Record, rho: float) -> tuple[float, float]:
    left = _left(law, max(rho - law.peak_strain, 0.0))
    force = law.strength * (_RESIDUAL + left)
    if rho > law.peak_strain:
        slope = -law.strength * left / law.softening_strain
    else:
        slope = force * (1.0 - law.uncracked) / law.peak_strain
        force = force * law.uncracked + slope * rho
    if law.stiffness * rho <= force:
        return law.stiffness * rho, law.stiffness
    return force, slope


@helper
def _set_envelope(law: Record, compression: float, jacket_loss: float) -> None:
    law.compression, law.jacket_loss = compression, jacket_loss
    flexibility = inverse_square = tie_share = wrap_share = 0.0
    for axis in range(2):
        weight = law.along_y if axis == 0 else 1.0 - law.along_y
        strength = strength_along(law, axis, compression, law.ductility, jacket_loss)
        inverse_square += weight / strength**2  # an ellipse between the two directions
        flexibility += weight / law.GA[axis]
        wrap = law.wrap[axis] * (1.0 - jacket_loss)
        wrap_share += weight * wrap / strength
        tie_share += weight * (law.ties[axis] + wrap) / _concrete_share(law, axis, compression, 1.0)
    # A sheet carries nothing until the concrete under it has cracked.
    law.uncracked = law.cracking * (1.0 - wrap_share)
    law.stiffness, law.strength = 1.0 / flexibility, 1.0 / math.sqrt(inverse_square)
    law.peak_strain = law.strength * flexibility + law.peak_drift * law.strain_per_drift
    tie_share = min(max(tie_share, _TIE_SHARES[0]), _TIE_SHARES[1])
    law.softening_strain = law.softening_drift * tie_share * law.strain_per_drift
    # Up to here the law is elastic.
    law.largest = max(law.largest, _RESIDUAL * law.uncracked * law.strength * flexibility)
    law.reached_force = _envelope(law, law.largest)[0]


@helper
def try_shear(law: Record, gamma_y: float, gamma_z: float, V: Floats, D: Floats) -> None:
    """Fill the forces V, and the entries yy, zz and yz of their tangent D."""
    rho, r = math.sqrt(gamma_y**2 + gamma_z**2), law.largest
    F, cracked = law.friction * law.reached_force, 1.0 - law.reached_force / (law.stiffness * r)
    if rho > r:
        force, tangent = _envelope(law, rho)
        secant = (force - F) / rho
    else:
        beta, x = _PINCHING * cracked, rho / r
        secant = (law.reached_force - F) / r * (1.0 - beta + beta * x * x)
        tangent = (law.reached_force - F) / r * (1.0 - beta + 3.0 * beta * x * x)
    radial = (tangent - secant) / rho**2 if rho > 1e-8 * r else 0.0
    secant += law.restoring

    turn = r * (1.0 - cracked + _SLACK * cracked)
    mobilised_y = law.mobilised[0] + (gamma_y - law.gamma[0]) / turn
    mobilised_z = law.mobilised[1] + (gamma_z - law.gamma[1]) / turn
    excess = max(math.sqrt(mobilised_y**2 + mobilised_z**2), 1.0)
    mobilised_y, mobilised_z, sticking = (
        mobilised_y / excess,
        mobilised_z / excess,
        F / (turn * excess),
    )
    slipping = sticking if excess > 1.0 else 0.0
    law.trial_mobilised[0], law.trial_mobilised[1], law.slide = (
        mobilised_y,
        mobilised_z,
        (excess - 1.0) * turn,
    )

    V[0], V[1] = secant * gamma_y + F * mobilised_y, secant * gamma_z + F * mobilised_z
    D[0] = secant + sticking + radial * gamma_y**2 - slipping * mobilised_y**2
    D[1] = secant + sticking + radial * gamma_z**2 - slipping * mobilised_z**2
    D[2] = radial * gamma_y * gamma_z - slipping * mobilised_y * mobilised_z


@inlined
def _ductility(law: Record, section: Floats) -> float:
    """The largest displacement ductility, once the hinge has had these ε, κy and κz."""
    curvature = math.hypot(section[2] / law.yield_curvature[0], section[1] / law.yield_curvature[1])
    ductility: float = max(law.ductility, 1.0 + (curvature - 1.0) * law.ductility_per_curvature)
    return ductility


@inlined
def _follow_direction(law: Record, section: Floats) -> None:
    """The loading counts as biaxial once the hinge has also yielded across its main direction."""
    y, z = section[2] / law.yield_curvature[0], section[1] / law.yield_curvature[1]
    largest = math.hypot(law.bent_towards[0], law.bent_towards[1])
    if largest > 0.0:
        across = abs(y * law.bent_towards[1] - z * law.bent_towards[0]) / largest
        law.bent_across = min(max(law.bent_across, across), 1.0)
    if math.hypot(y, z) > largest:
        law.bent_towards[0], law.bent_towards[1] = y, z


@inlined
def follows_span(law: Record, axis: int, V: float) -> bool:
    """Tell whether this shear along an axis is to set that axis's span."""
    return bool(law.depth[axis] and law.event == 0 and abs(V) > _TELLING_SHEAR * law.strength)


@inlined
def set_span(law: Record, axis: int, M: float, V: float) -> None:
    """The formula was tested down to a span of one depth, and gains nothing below that."""
    law.carried_span[axis] = max(abs(M / V), min(law.span, law.depth[axis]))


@inlined
def _wear(law: Record, rho: float) -> float:
    """What the latest trial's sliding adds to `decay`."""
    opened = min(max(law.largest, rho) / law.peak_strain, 1.0)
    wear: float = law.wear * opened**2 * law.slide / law.softening_strain
    return wear


@inlined
def present_strength(law: Record) -> float:
    """The force at which it would now fail, after the wear so far."""
    strength: float = law.strength * (_RESIDUAL + _left(law, 0.0))
    return strength


@inlined
def failure_of(law: Record) -> int:
    """The event by which it would now fail."""
    return FLEXURE_SHEAR if law.ductility > _YIELDED else SHEAR


@inlined
def passes_peak(law: Record, rho: float) -> bool:
    """Tell whether a trial with this strain would be the law's failure."""
    return bool(law.event == 0 and rho > law.peak_strain)


@helper
def lags(law: Record, gamma_y: float, gamma_z: float, N: float, section: Floats, V: float) -> bool:
    """Tell whether a failure would depend on the length of the step that led to this trial.

    The strength follows the committed state, so it is one step late. That matters while the
    force V is near it. The step in which the law fails is shortened too, to locate that.
    """
    rho = math.sqrt(gamma_y**2 + gamma_z**2)
    if passes_peak(law, rho):
        return True
    if law.event == 0 and _FAR * present_strength(law) > V:
        return False
    axis = 0 if law.along_y >= 0.5 else 1
    before = strength_along(law, axis, law.compression, law.ductility, law.jacket_loss)
    after = strength_along(law, axis, -N, _ductility(law, section), law.jacket_loss)
    is_near = law.event != 0 or _NEAR * present_strength(law) * min(after / before, 1.0) < V
    return bool(is_near and abs(after / before - 1.0) + _wear(law, rho) > _LARGEST_LAG)


@helper
def commit_shear(
    law: Record, gamma_y: float, gamma_z: float, N: float, section: Floats, jacket_loss: float
) -> None:
    """Accept the latest trial. `section` holds the hinge's ε, κy and κz."""
    law.gamma[0], law.gamma[1] = gamma_y, gamma_z
    law.mobilised[0], law.mobilised[1] = law.trial_mobilised[0], law.trial_mobilised[1]
    rho = math.sqrt(gamma_y**2 + gamma_z**2)
    if rho > 0.0:
        # Near the origin the direction says little, so it counts less there.
        law.along_y += min(rho / law.largest, 1.0) ** 2 * ((gamma_y / rho) ** 2 - law.along_y)
    law.largest = max(law.largest, rho)
    law.decay += _wear(law, rho)
    law.ductility = _ductility(law, section)
    _follow_direction(law, section)
    if law.can_fail and law.event == 0 and law.largest > law.peak_strain:
        law.event = failure_of(law)
    _set_envelope(law, -N, jacket_loss)
    if law.can_fail and law.p_delta and N < 0.0:
        # The span's sliding is gathered in this element, which so leans further than the span.
        law.restoring = -N * max(1.0 - 1.0 / law.strain_per_drift, 0.0)
        # What is left of the strength no longer holds even the axial load on that lean.
        law.has_toppled = law.event != 0 and law.reached_force < -N * rho / law.strain_per_drift
    else:
        law.restoring = 0.0


@compiled
def follow_shear(laws: Records, strains: Floats, N: Floats, losses: Floats, found: Floats) -> None:
    """Take a law through a hinge's history of ε, κy, κz, γy and γz.

    Each row of `found` gets Vy, Vz, their tangent, and the strength that wear has left.
    """
    law = laws[0]
    for step in range(len(strains)):
        gamma_y, gamma_z = strains[step, 3], strains[step, 4]
        try_shear(law, gamma_y, gamma_z, found[step, :2], found[step, 2:5])
        found[step, 5] = present_strength(law)
        commit_shear(law, gamma_y, gamma_z, N[step], strains[step], losses[step])


def virgin_shear(given: ShearLaw, GA: Pair, element_length: float) -> Records:
    """One record, for an unloaded element."""
    laws = np.zeros(1, SHEAR_LAW)
    for each in fields(ShearLaw):
        laws[each.name] = getattr(given, each.name)
    laws["GA"], laws["strain_per_drift"] = GA, given.span / element_length
    laws["along_y"], laws["ductility"], laws["carried_span"] = 0.5, 1.0, given.span
    _set_envelope(laws[0], 0.0, 0.0)
    return laws
