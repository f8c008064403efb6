"""Prices that mean "never": leaving costs that dwarf the cost of carrying.

They are counted apart, so that no tolerance scales with them and no LP has to hold them.
"""

from dataclasses import dataclass

import numpy as np

from solver.engine.network import Flags, Floats, Network

DWARFS = 20  # times the cost of carrying a cargo
MOST_STEPS = 6


@dataclass(frozen=True, eq=False)
class PriceSteps:
    """A cargo's leaving cost is its `rest` and each step that it is `above`."""

    steps: Floats  # the largest first
    above: Flags  # [step, cargo]
    rest: Floats  # [cargo]
    carrying: float  # roughly, the least that a cargo costs to carry

    def paid(self, left_out: Flags) -> float:
        return float(self.steps @ (self.above & left_out).sum(axis=1))


def price_steps(network: Network) -> PriceSteps:
    a, n = network.arrays, len(network.cargoes)
    price, loads = a.leave_cost * (a.bound_to < 0), np.arange(n)
    laden = a.leg_cost[:, a.place[loads], a.place[loads + n]] + a.handling_cost[:, n : 2 * n]
    carrying = (
        _middle(laden.min(axis=0, initial=np.inf)) or _middle(a.leg_cost.ravel()) or _middle(price) or 1.0
    )

    levels = np.unique(np.append(price, 0.0))
    rises = np.diff(levels)
    order = np.argsort(-rises, kind="stable")
    # Where all prices differ widely, counting a few of the steps would leave the rest as large.
    ordinary = max(carrying, rises[order[MOST_STEPS:]].max(initial=0.0))
    chosen = order[rises[order] > DWARFS * ordinary]
    small = np.where(np.isin(np.arange(len(rises)), chosen), 0.0, rises)
    rest = np.append(0.0, small.cumsum())[np.searchsorted(levels, price)] if len(chosen) else price
    return PriceSteps(rises[chosen], price >= levels[chosen + 1, None], rest, carrying)


def _middle(costs: Floats) -> float:
    costs = np.sort(costs[(costs > 0) & np.isfinite(costs)])
    return float(costs[(len(costs) - 1) // 2]) if len(costs) else 0.0
