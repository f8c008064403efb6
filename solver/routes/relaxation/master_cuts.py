"""The cuts in the master: subset rows, and two kinds on the berths of one site.

A stay covers a moment if it takes the berth before it and does not free the berth before it. No plan has
more such stays than berths. Nor, for a span of time, has it more than that of one stop's handling that
covers any of the span and other stops that hold the berth through all of it. The second kind is the cut that
is known from scheduling one machine in discrete time.
"""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.engine.network import Flags, Floats, Indices, Ints, Records
from solver.routes.relaxation import cuts
from solver.routes.relaxation.columns import Columns
from solver.routes.relaxation.remainders import Parts
from solver.routes.relaxation.slots import MOST_SLOTS, SLOT
from solver.routes.relaxation.tallies import tally, watches_of

EARLY = 1e-8  # hours: a cut's moment is this long before the end of a stay, and so is no time of any plan
BRIEF = 2e-7  # an overlap that is not cut off; the checker allows five times as much


@dataclass(frozen=True)
class Cuts:
    subsets: Parts  # [cut, row] twelfths; empty for a berth cut
    limit: Floats
    place: Ints  # [cut] -1 for a subset row
    moment: Floats
    until: Floats  # the end of a span that begins at the moment
    stop: Ints  # the one that need only touch the span; -1 for a cut at a moment
    slots: Records  # [cut, slot] the further rows of a subset row

    @classmethod
    def of_subsets(cls, subsets: Parts) -> "Cuts":
        none, never = np.full(len(subsets), -1, np.int32), np.zeros(len(subsets))
        return cls(
            subsets,
            cuts.limits(subsets),
            none,
            never,
            never,
            none,
            np.zeros((len(subsets), MOST_SLOTS), SLOT),
        )

    @classmethod
    def at_berths(cls, height: int, found: ArrayLike) -> "Cuts":
        """From each cut's limit, place, moment, end of span and stop."""
        limit, place, moment, until, stop = np.array(found, np.float64).reshape(-1, 5).T
        no_rows = np.zeros((len(limit), height), np.uint8)
        no_slots = np.zeros((len(limit), MOST_SLOTS), SLOT)
        return cls(no_rows, limit, place.astype(np.int32), moment, until, stop.astype(np.int32), no_slots)

    def __len__(self) -> int:
        return len(self.limit)

    def __getitem__(self, which: Flags | Indices | slice) -> "Cuts":
        return Cuts(*(getattr(self, name)[which] for name in _FIELDS))

    def __add__(self, other: "Cuts") -> "Cuts":
        return Cuts(*(np.concatenate([getattr(self, name), getattr(other, name)]) for name in _FIELDS))

    @property
    def of_berths(self) -> Flags:
        return self.place >= 0

    @property
    def timed(self) -> Flags:
        """Whether a route's times matter to it."""
        return np.asarray(self.of_berths | (self.slots["parts"][:, 0] > 0))

    def as_slots(self) -> Records:
        """Of berth cuts."""
        slots = np.zeros(len(self), SLOT)
        for name in ("place", "moment", "until", "stop"):
            slots[name] = getattr(self, name)
        return slots

    @property
    def parts_and_slots(self) -> tuple[Parts, Records]:
        """[cut, row] with one more row for each distinct slot, and those slots."""
        cut, place = np.nonzero(self.slots["parts"])
        slots = self.slots[cut, place]
        parts, slots["parts"] = slots["parts"].copy(), 0
        _, first, same = np.unique(slots.view(f"V{SLOT.itemsize}"), True, True)
        more = np.zeros((len(self), len(first)), np.uint8)
        more[cut, same] = parts
        return np.hstack([self.subsets, more]), slots[first]

    def coefficients(self, columns: Columns) -> NDArray[np.uint8]:
        """[cut, route]"""
        return tally(self._watches, len(self), columns.path, columns.berthing, (columns.rows, self._by_row)).T

    def covered(self, stops: NDArray[np.int16], berthing: Floats) -> Flags:
        """[call, cut] whether it counts in a berth cut."""
        return (tally(self._watches, len(self), stops[:, None], berthing[:, None]) > 0) & self.of_berths

    @cached_property
    def _by_row(self) -> Parts:
        return np.ascontiguousarray(self.subsets.T)

    @cached_property
    def _watches(self) -> Records:
        berths, (cut, place) = np.flatnonzero(self.of_berths), np.nonzero(self.slots["parts"])
        slots = np.concatenate([self.as_slots()[berths], self.slots[cut, place]])
        is_slot = slots["parts"] > 0
        return watches_of(
            slots, np.append(berths, cut), np.where(is_slot, slots["parts"], cuts.WHOLE), is_slot
        )


_FIELDS = [field.name for field in fields(Cuts)]
