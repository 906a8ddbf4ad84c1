"""The constants of a member's recipe that are fitted on column tests.

`benchmarks/column_constants.py` varies these, and `CORE_FRICTION` of Mander's law, in place; so
read them as `fitted.NAME`. docs/validation-columns.md has the scores with each study left out.
"""

# The footing confines the concrete next to it, and lifts the critical section by this much of L.
FOOTING_RESTRAINT = 0.09
# Crushing spreads the hinge by this times n h.
HINGE_GROWTH = 0.5
# Cd. Lower than Brown and Kunnath's 0.389 for bare bars, as it also stands for lost bond.
STRENGTH_LOSS = 0.25
# The pinching of a hinge that is all slip, and has no axial load.
SLIP_PINCHING = 0.4

# What a rectangle reaches of a shear strength that was calibrated on circles.
RECTANGLE_SHEAR = 0.8
# The shear stress that crushes a rectangle's web under no axial load, over its effective strength.
WEB_CRUSHING = 0.095
# These five are explained in `ShearLaw`.
CRACKING = 0.2
PEAK_DRIFT = 0.005
SOFTENING_DRIFT = 0.1
CRACK_FRICTION = 0.22
WEAR = 0.03
