"""The cuts in the master: subset rows, and the berths of one site at one moment.

A stay covers a moment if it takes the berth before it and does not free the berth before it. No plan has
more such stays than berths, whatever the moment, so these cuts are added where routes are seen to clash.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.engine.network import Flags, Floats, Ints, Network
from solver.routes import cuts
from solver.routes.columns import FREES, PLACE, TAKES, Columns

EARLY = 1e-8  # hours: a cut's moment is this long before the end of a stay
BRIEF = 2e-7  # an overlap that is not cut off; the checker allows five times as much
LEAST_EXCESS = 0.01  # ships


@dataclass(frozen=True)
class Cuts:
    subsets: Flags  # [cut, row] empty for a berth cut
    place: Ints  # [cut] -1 for a subset row
    moment: Floats
    limit: Floats

    @classmethod
    def of_subsets(cls, subsets: Flags) -> "Cuts":
        return cls(subsets, np.full(len(subsets), -1, np.int32), np.zeros(len(subsets)), cuts.limits(subsets))

    def __len__(self) -> int:
        return len(self.limit)

    def __getitem__(self, which: Flags | slice) -> "Cuts":
        return Cuts(self.subsets[which], self.place[which], self.moment[which], self.limit[which])

    def __add__(self, other: "Cuts") -> "Cuts":
        return Cuts(
            np.concatenate([self.subsets, other.subsets]),
            np.concatenate([self.place, other.place]),
            np.concatenate([self.moment, other.moment]),
            np.concatenate([self.limit, other.limit]),
        )

    @property
    def of_berths(self) -> Flags:
        return self.place >= 0

    def coefficients(self, columns: Columns) -> NDArray[np.uint8]:
        """[cut, route]"""
        berths = np.flatnonzero(self.of_berths)
        if not len(berths):
            return cuts.coefficients(self.subsets, columns.rows)
        table = np.zeros((len(self), len(columns)), np.uint8)
        table[~self.of_berths] = cuts.coefficients(self.subsets[~self.of_berths], columns.rows)
        cut, _, route = _covering(self.place[berths], self.moment[berths], columns)
        table[berths[cut], route] = 1
        return table


def _covering(place: Ints, moment: Floats, columns: Columns) -> tuple[Ints, Floats, Ints]:
    """For each stop that covers one of these moments: which one, when it took the berth, and its route."""
    route, position = np.nonzero(columns.berthing[..., PLACE] >= 0)
    stays = columns.berthing[route, position]
    # Complex numbers sort by their real part first.
    keys = place + 1j * moment
    order = np.argsort(keys)
    first, last = (
        np.searchsorted(keys[order], stays[:, PLACE] + 1j * stays[:, end], "right") for end in (TAKES, FREES)
    )
    count = np.maximum(last - first, 0)
    stop = np.repeat(np.arange(len(stays)), count)
    nth = np.arange(len(stop)) - np.repeat(count.cumsum() - count, count)
    return order[first[stop] + nth].astype(np.int32), stays[stop, TAKES], route[stop].astype(np.int32)


def berth_cuts(network: Network, used: Columns, weights: Floats) -> Cuts:
    """Those that these routes break. Of the moments with the same stays or fewer, one is enough."""
    stays = used.berthing[used.berthing[..., PLACE] >= 0]
    moorings = network.moorings[network.arrays.quays["berths"][network.moorings["place"]] > 0]
    ends = np.unique(
        np.append(stays[:, PLACE] + 1j * stays[:, FREES], moorings["place"] + 1j * moorings["ends"])
    )
    # A moment is worth trying only if a stay has begun since the last one ended.
    begun = np.searchsorted(np.sort(stays[:, PLACE] + 1j * (stays[:, TAKES] + BRIEF)), ends)
    ends = ends[np.diff(begun, prepend=0) > 0]
    place, moment = ends.real.astype(np.int32), ends.imag - EARLY

    moored = (moorings["place"] == place[:, None]) & (moorings["ends"] >= moment[:, None])
    limit = network.arrays.quays["berths"][place] - moored.sum(axis=1)
    cut, takes, route = _covering(place, moment, used)
    there = np.bincount(cut, weights[route] * (takes < moment[cut] - BRIEF + EARLY), len(place))
    broken = there > limit + LEAST_EXCESS
    no_rows = np.zeros((broken.sum(), used.rows.shape[1]), np.bool_)
    return Cuts(no_rows, place[broken], moment[broken], limit[broken].astype(np.float64))
