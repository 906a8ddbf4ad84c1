"""How far the capacities of tested columns lie from the predicted ones.

`benchmarks/column_constants.py` finds these, with each study left out of the fit in turn.
docs/validation-columns.md gives the counts, and the share of each set that the bands hold.
"""

# By the predicted failure mode: the 16th and 84th percentiles of measured over predicted.
BANDS = {"flexure": (0.74, 1.35), "flexure-shear": (0.74, 1.35), "shear": (0.74, 1.35)}
WIDEST = min(low for low, _ in BANDS.values()), max(high for _, high in BANDS.values())


def band_of(mode: str | None, is_validated: bool) -> tuple[float, float]:
    """Give the two factors on a capacity. What tests do not cover gets the widest of any mode."""
    return BANDS.get(mode or "flexure", WIDEST) if is_validated else WIDEST
