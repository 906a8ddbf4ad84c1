"""Time the confinement field of one section, warm."""

from femix_py.benchmarks.speed.stopwatch import reporting_time
from femix_py.confinement.field import compute_field
from femix_py.materials.concrete.detailing import Detailing, WrapDetails


def _square(side: float) -> Detailing:
    wrap = WrapDetails(3, 0.165, 230_000, rupture_strain=0.009)
    return Detailing("rectangle", side, side, 30, corner_radius=30, wrap=wrap)


if __name__ == "__main__":
    compute_field(_square(200))
    with reporting_time():
        compute_field(_square(300))
