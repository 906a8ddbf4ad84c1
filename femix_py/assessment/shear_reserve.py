"""A column test's shear strength as its run went on."""

import numpy as np

from femix_py.core.arrays import Floats
from femix_py.results.run_data import RunData


def shear_strength_history(result: RunData) -> Floats | None:
    """At each step, the lateral force at which the weakest part would fail in shear."""
    laws = result.derived.get("failure", {}).get("shear_laws")
    if not laws:
        return None
    # It brings numba, which reading and drawing a result can mostly do without.
    from femix_py.elements.shear_law import ShearLaw, follow_shear, virgin_shear

    members = result["members/name"][result["elements/member"]].tolist()
    reserves = []
    for member, keys in laws.items():
        element = members.index(member)
        point = int(np.argmax(result["points/element"] == element))
        ends = result["nodes/coordinates"][result["elements/nodes"][element]]
        section = result["sections/name"][result["elements/section"][element]]
        GA = result.derived["sections"][section]["shear_stiffness"]
        law = virgin_shear(ShearLaw(**keys), (GA, GA), float(np.linalg.norm(ends[1] - ends[0])))
        strains, forces = result.section_strain(point), result.section_force(point)
        losses, found = np.zeros(len(strains)), np.empty((len(strains), 6))
        for event in result.events:
            if event.cause == "rupture" and event.point == point:
                losses[event.step :] = 1.0
        history = np.ascontiguousarray(strains[:, [0, 4, 5, 1, 2]])
        follow_shear(law, history, forces[:, 0].copy(), losses, found)
        reserves.append(found[:, 5] - np.hypot(found[:, 0], found[:, 1]))
    # The axial load on the leaning column takes its share of the shear too.
    return np.asarray(np.abs(result.force) + np.min(reserves, axis=0))
