"""The DOFs that a frame's dashpots join."""

from collections.abc import Mapping, Sequence

from femix_py._jit.six import SIZE
from femix_py.core.errors import InputError
from femix_py.model.frame import Model, out_of_plane
from femix_py.model.stages import DIRECTIONS
from femix_py.solvers.constraints import Sum


def dashpot_dofs(
    model: Model, node_index: Mapping[str, int], idle: Sequence[Sum]
) -> list[tuple[int, int, float]]:
    """Give each one's two DOFs and its coefficient. `idle` are the motions that nothing resists."""
    found = []
    for number, dashpot in enumerate(model.dashpots, 1):
        key, direction = f"dashpots[{number}]", dashpot.direction
        way = DIRECTIONS.index(direction)
        is_held = all(direction in model.supports.get(node, ()) for node in dashpot.nodes)
        if is_held or way in out_of_plane(model.plane):
            raise InputError(
                f"{key}.direction: the supports or the model's `plane` hold both its nodes in "
                f"{direction}, so it would do nothing; choose another direction, or free a node"
            )
        first, second = (SIZE * node_index[node] + way for node in dashpot.nodes)
        for node, dof in zip(dashpot.nodes, (first, second), strict=True):
            if any(dof in motion for motion in idle):
                raise InputError(
                    f"{key}.nodes: nothing else holds node '{node}' in {direction}, and a dashpot "
                    "has no stiffness; add a support or a spring there"
                )
        found.append((first, second, dashpot.coefficient))
    return found
