"""Ships that differ in name only. They share a graph, and are priced once."""

import numpy as np

from solver.engine.network import Ints, Network

BY_SHIP = (
    "leg_hours leg_cost is_move opens closes handling_hours handling_cost peak_limit arrival_limit may_carry "
    "after_loading due moored_at"
)


def first_twins(network: Network) -> Ints:
    """[ship] the first ship that can sail the same routes at the same costs, which may be itself."""
    a, first = network.arrays, dict[bytes, int]()
    twins = np.arange(len(network.ships), dtype=np.int32)
    for k in np.setdiff1d(twins, a.bound_to).tolist():
        twins[k] = first.setdefault(b"".join(getattr(a, name)[k].tobytes() for name in BY_SHIP.split()), k)
    return twins
