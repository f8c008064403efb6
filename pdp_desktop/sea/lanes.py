"""A worldwide network of waypoints, off the headlands and in open water, joined by lanes clear of land."""

from functools import cache

import numpy as np

from pdp_desktop.assets import resource
from pdp_desktop.sea.coast import CHART, unpack
from pdp_desktop.sea.globe import Floats, Integers, miles_between, to_vectors

ICE_FACTOR = 8.0  # a mile in the ice counts as this many, so that only a site there is reached through it


def in_ice(degrees: Floats) -> np.ndarray:
    north, east = degrees[:, 0], degrees[:, 1]
    open_all_year = (east > -30) & (east < 60) & (north < 78)  # the Norwegian and Barents Seas
    return (north < -62) | ((north > 68) & ~open_all_year)


class Lanes:
    def __init__(self) -> None:
        with np.load(resource(CHART)) as chart:
            self.degrees = unpack(chart["waypoints"])
            self.afloat = int(chart["afloat"])  # the waypoints from this one on lie in canals
            first = np.repeat(np.arange(len(self.degrees)), chart["lane_counts"])
            second = first + chart["lane_steps"]
        self.vectors = to_vectors(self.degrees)
        factor = np.where(in_ice(self.degrees), ICE_FACTOR, 1.0)
        miles = (
            miles_between(self.vectors[first], self.vectors[second]) * (factor[first] + factor[second]) / 2
        )
        origins = np.concatenate([first, second])
        order = np.argsort(origins, kind="stable")
        self._ends = np.concatenate([second, first])[order].astype(np.int32)
        self._miles = np.concatenate([miles, miles])[order] + 1e-9
        self._rows = np.searchsorted(origins[order], np.arange(len(self.degrees) + 1)).astype(np.int32)

    def nearest(self, point: Floats, count: int) -> Integers:
        return np.argpartition(self.vectors[: self.afloat] @ -point, count)[:count]

    def neighbours(self, waypoint: int) -> list[int]:
        ends = self._ends[self._rows[waypoint] : self._rows[waypoint + 1]].tolist()
        return [end for end in ends if end < self.afloat]

    def spread(self, gates: Integers, miles: Floats, reach: float) -> tuple[Floats, Integers]:
        """The miles to each waypoint within reach, and the waypoint before it, from a point off the
        network that lies `miles` from its `gates`. That point has the number after the last waypoint."""
        # SciPy is slow to import, and a case in open water never gets here.
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        start = len(self.degrees)
        network = csr_array(
            (
                np.concatenate([self._miles, miles + 1e-9]),
                np.concatenate([self._ends, gates.astype(np.int32)]),
                np.append(self._rows, np.int32(len(self._ends) + len(gates))),
            ),
            shape=(start + 1, start + 1),
        )
        sailed, before = dijkstra(network, indices=start, return_predecessors=True, limit=reach)
        return sailed.astype(np.float32), before


@cache
def lanes() -> Lanes:
    return Lanes()
