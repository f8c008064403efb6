"""Berth cuts as rows of a subset-row cut, beside cargoes and ships.

A slot is a berth cut in which only handling counts, and no waiting alongside. A stop then fills it or not by
its start alone, so a label can count it as it counts a cargo.
"""

import numpy as np
from numpy.typing import NDArray

from solver.engine.network import Flags, Floats, Ints, Network, Records
from solver.routes.relaxation.columns import Columns
from solver.routes.relaxation.cuts import WHOLE
from solver.routes.relaxation.tallies import tally, watches_of

MOST_SLOTS = 8  # in one cut
# As in `master_cuts.Cuts`. One with no parts is padding.
SLOT = np.dtype(
    [
        ("parts", np.uint8),
        ("place", np.int32),
        ("moment", np.float64),
        ("until", np.float64),
        ("stop", np.int32),
    ]
)
SLOT_START = np.dtype([("since", np.float64), ("until", np.float64), ("row", np.int64)])


def filling(slots: Records, columns: Columns) -> Flags:
    """[route, slot]"""
    watches = watches_of(slots, np.arange(len(slots)), WHOLE, handling_only=True)
    return tally(watches, len(slots), columns.path, columns.berthing) > 0


def filling_starts(network: Network, slots: Records, first_row: int) -> tuple[Ints, Records]:
    """Where each stop's entries begin, and the starts at which it fills a slot."""
    a = network.arrays
    stop, slot = np.nonzero(network.berth_of[:, None] == slots["place"])
    starts = np.zeros(len(stop), SLOT_START)
    starts["until"], end_from = filling_limits(slots, slot, stop)
    starts["since"], starts["row"] = end_from - a.handling_hours[0, stop], first_row + slot
    opens = np.maximum(starts["since"], a.opens[:, stop].min(axis=0))
    possible = (opens < starts["until"]) & (opens <= a.closes[:, stop].max(axis=0))
    return np.searchsorted(stop[possible], np.arange(len(a.place) + 1)).astype(np.int32), starts[possible]


def filling_limits(
    slots: Records, which: NDArray[np.intp], stops: NDArray[np.integer]
) -> tuple[Floats, Floats]:
    """Before when each stop must start, and from when it must end, to fill its slot."""
    touches, moment, until = slots["stop"][which] == stops, slots["moment"][which], slots["until"][which]
    return np.where(touches, until, moment), np.where(touches, moment, until)
