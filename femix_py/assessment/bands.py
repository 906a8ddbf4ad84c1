"""How far the capacities of tested columns lie from the predicted ones.

`benchmarks/column_constants.py` finds these, with each study left out of the fit in turn.
docs/validation-columns.md gives the counts, and the share of each set that the bands hold.
"""

# By the predicted failure mode: the 16th and 84th percentiles of measured over predicted, each over
# the median. Too few splices were tested to have a band of their own.
BANDS = {"flexure": (0.76, 1.48), "flexure-shear": (0.79, 1.34), "shear": (0.78, 1.45)}
WIDEST = min(low for low, _ in BANDS.values()), max(high for _, high in BANDS.values())


def band_of(mode: str | None, is_plain: bool) -> tuple[float, float]:
    """Give the two factors on a capacity. A wrap or a splice gets the widest of any mode."""
    return BANDS.get(mode or "flexure", WIDEST) if is_plain else WIDEST
