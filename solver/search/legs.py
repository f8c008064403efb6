"""The smallest compiled steps of the search: one leg, and one random number."""

import numpy as np

from solver.engine.jit import inlined
from solver.search.state import Problem, Scratch


@inlined
def uniform(s: Scratch) -> float:
    """SplitMix64: the state is ours, so a seed gives the same plan on any thread."""
    s.now[0].random += np.uint64(0x9E3779B97F4A7C15)
    z = s.now[0].random
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (z >> np.uint64(11)) / 9007199254740992.0


@inlined
def arc_cost(a: Problem, k: int, tail: int, head: int) -> float:
    n, here, there = len(a.cargoes), a.stops[k, tail].place, a.stops[k, head].place
    if head < n and a.stops[k, tail].after_loading and a.legs[k, here, there].is_move:
        return a.legs[k, here, there].cost + a.platform_change
    return a.legs[k, here, there].cost


@inlined
def start_at(a: Problem, k: int, tail: int, head: int, leaves: float, load: float) -> float:
    """When `head` starts after leaving `tail` with this load; infinite if a rule forbids it."""
    here, there = a.stops[k, tail].place, a.stops[k, head].place
    start = max(leaves + a.legs[k, here, there].hours, a.stops[k, head].opens)
    if (
        start > a.stops[k, head].closes
        or max(load, load + a.stops[k, head].volume) > a.stops[k, head].peak_limit
        or (load > a.stops[k, head].arrival_limit and a.legs[k, here, there].is_move)
    ):
        return np.inf
    return start
