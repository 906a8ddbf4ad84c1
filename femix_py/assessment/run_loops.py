"""The backbone and the cycles of a run's watched point."""

from femix_py.assessment.loops.measures import Measures, measure_loops
from femix_py.results.run_data import RunData, drift_height


def measures_of(result: RunData) -> Measures:
    return measure_loops(result.displacement, result.force, drift_height(result))
