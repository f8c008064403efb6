"""Finds the subset-row cuts that a master breaks.

Ships are so alike that the master evades most cuts at no cost. Cuts that a blend of its last few solutions
breaks too are the ones that raise the bound.
"""

from dataclasses import replace

import numpy as np

from solver.engine.network import Floats, Ints, Network, Records
from solver.routes.relaxation.columns import Columns
from solver.routes.relaxation.cuts import limits, subset_rows
from solver.routes.relaxation.master import Master
from solver.routes.relaxation.master_cuts import Cuts
from solver.routes.relaxation.slots import MOST_SLOTS, filling

BLEND = np.array([4.0, 2.0, 1.0, 0.5])  # the latest solution first
MOST_ROOM = 0.1  # berths to spare, in a slot that is offered as a row


class Separator:
    def __init__(self, master: Master, network: Network) -> None:
        self._master = master
        self._solutions: list[tuple[Columns, Floats]] = []
        # A slot is priced by a stop's start, which needs one handling time for all ships.
        self._with_slots = not np.ptp(network.arrays.handling_hours, axis=0).any()

    def broken_cuts(self, most: int, wholes: tuple[int, ...]) -> Cuts:
        """`wholes` are the denominators tried. The master must be solved."""
        self._solutions = [self._master.support, *self._solutions][: len(BLEND)]
        (used, latest), shares = self._solutions[0], BLEND[: len(self._solutions)]
        for earlier, _ in self._solutions[1:]:
            used += earlier
        blend = np.concatenate([share * x for share, (_, x) in zip(shares, self._solutions, strict=True)])
        blend /= shares.sum()

        slots, berths = self._full_slots(used, blend)
        rows, height = np.hstack([used.rows, filling(slots, used)]), used.rows.shape[1]
        keys = np.packbits(rows, axis=1)
        _, first, same = np.unique(keys.view(f"V{keys.shape[1]}").ravel(), True, True)
        mean, now = (np.bincount(same[: len(x)], x, len(first)).astype(np.float64) for x in (blend, latest))
        room = np.append(np.ones(height, np.int32), berths)
        found = subset_rows(rows[first], mean, most, wholes, room, now)
        found = found[np.count_nonzero(found[:, height:], axis=1) <= MOST_SLOTS]

        cuts = replace(Cuts.of_subsets(found[:, :height]), limit=limits(found, room))
        cut, slot = np.nonzero(found[:, height:])
        place = np.arange(len(cut)) - np.searchsorted(cut, cut)
        cuts.slots[cut, place] = slots[slot]
        cuts.slots["parts"][cut, place] = found[cut, height + slot]
        return cuts

    def _full_slots(self, used: Columns, weights: Floats) -> tuple[Records, Ints]:
        """With their berths. Of slots that the same routes fill, the one with the highest toll."""
        duals = self._master.duals
        which = np.flatnonzero(duals.cuts.of_berths & self._with_slots)
        cuts = duals.cuts[which[np.lexsort((-duals.penalties[which], duals.cuts.limit[which]))]]
        slots = cuts.as_slots()
        fills = filling(slots, used).T
        distinct: dict[tuple[float, bytes], int] = {}
        for slot in np.flatnonzero(fills @ weights > cuts.limit - MOST_ROOM).tolist():
            distinct.setdefault((cuts.limit[slot], fills[slot].tobytes()), slot)
        chosen = list(distinct.values())
        return slots[chosen], cuts.limit[chosen].astype(np.int32)
