"""Keeps the cargoes' duals from leaping, which they do in a master this degenerate.

Each has a cap that follows it, and rises by steps while it binds. The routes found are then of use later, and
pricing stays quick, as high prizes are what make labels many.
"""

import numpy as np

from solver.engine.network import Floats, Network
from solver.routes.relaxation.master import Master

FIRST_SHARE = 0.7  # of its worth, at which a cargo's cap starts where no dual is known
LEAST_STEP = 0.05  # likewise
GROWTH = 1.2  # of the step, each time that it is taken
SETTLED = 0.1  # caps wait while routes can gain more than this share of the master's value
STALLED = 0.002  # and they hurry while routes can gain less than this


class Caps:
    def __init__(self, master: Master, network: Network, typical_cost: float, duals: Floats | None) -> None:
        self._master, self._worth = master, typical_cost * _relative_worth(network)
        self._step = 2 * LEAST_STEP * self._worth
        self._caps = FIRST_SHARE * self._worth if duals is None else duals[: len(self._step)] + self._step
        self._haste = 1.0
        master.cap_duals(self._caps)

    @property
    def binding(self) -> bool:
        return bool((self._master.stood_in & (self._caps < self._master.stand_in_cost)).any())

    def follow(self, gain: float) -> None:
        """After a round of pricing whose routes promise this gain."""
        master = self._master
        if gain <= SETTLED * abs(master.value):
            binds, duals = master.stood_in, master.duals.rows[: len(self._caps)]
            step = np.where(binds, self._step * GROWTH, np.maximum(self._step / 2, LEAST_STEP * self._worth))
            self._step = np.minimum(step, master.stand_in_cost)
            # Where the caps alone hold the master back, all duals may have far to go.
            stalled = self.binding and gain <= STALLED * abs(master.value)
            self._haste = min(self._haste * GROWTH, 1e9) if stalled else max(1.0, self._haste / GROWTH)
            step = self._step * self._haste
            self._caps = np.where(
                binds, self._caps + step, np.minimum(self._caps, (self._caps + duals) / 2 + step)
            )
            master.cap_duals(self._caps)


def _relative_worth(network: Network) -> Floats:
    """[cargo] a guess from its round trip and its size, with a mean of one."""
    a, n = network.arrays, len(network.cargoes)
    ships, load = np.arange(len(network.ships), dtype=np.int32)[:, None], np.arange(n)
    trips = network.arc_costs(ships, load, load + n) + network.arc_costs(ships, load + n, load)
    worth = (trips * a.may_carry).sum(axis=0) / np.maximum(a.may_carry.sum(axis=0), 1) * a.volume[:n] ** 0.4
    return 0.9 * worth / worth.mean() + 0.1 if worth.mean() > 0 else np.ones(n)
