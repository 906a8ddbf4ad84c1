"""The curves of an incremental dynamic analysis, and the fragilities fitted to them."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from femix_py.assessment.fragility import Fragility
from femix_py.core.arrays import Floats
from femix_py.plotting.canvas import as_text, finish


def draw_ida(
    curves: Mapping[str, Sequence[Floats]],
    fragilities: Mapping[str, Fragility],
    intensity: str,
    failure: str,
    figure: Figure,
) -> Figure:
    """Each curve is (points, 2): drift and intensity, as far as its record was survived."""
    left, right = figure.subplots(1, 2)
    highest = max((c[-1, 1] for each in curves.values() for c in each), default=1.0) or 1.0
    for index, (name, fragility) in enumerate(fragilities.items()):
        colour, label = f"C{index}", as_text(name)
        for number, curve in enumerate(curves[name]):
            own = label * (not number)
            left.plot(
                *(curve * [100, 1]).T, "o-", c=colour, lw=0.9, ms=4, markevery=[-1], label=own
            )
        count = len(fragility.capacities) + len(fragility.survived)
        shares = np.arange(1, len(fragility.capacities) + 1) / max(count, 1)
        right.plot(sorted(fragility.capacities), shares, "o", c=colour, ms=4, mfc="w")
        if fragility.dispersion:
            levels = np.linspace(1e-3, 1.3, 300) * highest
            label += f": median {fragility.median:.3g} g, β {fragility.dispersion:.2f}"
            right.plot(levels, fragility.probability(levels), c=colour, label=label)
    finish(left, "Peak drift (%)", intensity).set(xlim=(0, None), ylim=(0, None))
    finish(right, intensity, f"Probability of {failure}").set(xlim=(0, None), ylim=(0, 1.03))
    figure.suptitle("Incremental dynamic analysis (model output)", size="medium")
    return figure
