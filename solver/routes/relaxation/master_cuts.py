"""The cuts in the master: subset rows, and two kinds on the berths of one site.

A stay covers a moment if it takes the berth before it and does not free the berth before it. No plan has
more such stays than berths. Nor, for a span of time, has it more than that of one stop's handling that
covers any of the span and other stops that hold the berth through all of it. The second kind is the cut that
is known from scheduling one machine in discrete time.
"""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.engine.network import Flags, Floats, Ints, Records
from solver.routes.relaxation import cuts
from solver.routes.relaxation.columns import FREES, PLACE, START, SURELY, TAKES, Columns
from solver.routes.relaxation.remainders import Parts
from solver.routes.relaxation.slots import MOST_SLOTS, SLOT, filling

EARLY = 1e-8  # hours: a cut's moment is this long before the end of a stay, and so is no time of any plan
BRIEF = 2e-7  # an overlap that is not cut off; the checker allows five times as much

Indices = NDArray[np.intp]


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
    def at_berths(cls, height: int, found: list[tuple[float, int, float, float, int]]) -> "Cuts":
        """From each cut's limit, place, moment, end of span and stop."""
        limit, place, moment, until, stop = np.array(found, np.float64).reshape(-1, 5).T
        no_rows = np.zeros((len(found), height), np.uint8)
        no_slots = np.zeros((len(found), MOST_SLOTS), SLOT)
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

    @cached_property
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
        if not self.timed.any():
            return cuts.coefficients(self.subsets, columns.rows)
        table, subset = np.zeros((len(self), len(columns)), np.uint8), ~self.of_berths
        parts, slots = self.parts_and_slots
        rows = np.hstack([columns.rows, filling(slots, columns)]) if len(slots) else columns.rows
        table[subset] = cuts.coefficients(parts[subset], rows)
        route, position = np.nonzero(columns.berthing[..., PLACE] >= 0)
        cut, call = self.covered(columns.path[route, position], columns.berthing[route, position])
        table[cut, route[call]] = 1
        return table

    def covered(self, stops: NDArray[np.int16], berthing: Floats) -> tuple[Indices, Indices]:
        """Each pair of a berth cut and one of these calls that counts in it."""
        # Complex numbers sort by their real part first.
        place = berthing[:, PLACE]
        cut, call = _within(
            self.place + 1j * self.moment, place + 1j * berthing[:, TAKES], place + 1j * berthing[:, FREES]
        )
        if (self.stop < 0).all():
            return cut, call
        throughout = (berthing[call, SURELY] < self.moment[cut]) & (berthing[call, FREES] >= self.until[cut])
        counts = (self.stop[cut] < 0) | (throughout & (self.stop[cut] != stops[call]))
        own_cut, own = _within(self.stop + 1j * self.moment, stops - 1e30j, stops + 1j * berthing[:, FREES])
        touches = berthing[own, START] < self.until[own_cut]
        return np.append(cut[counts], own_cut[touches]), np.append(call[counts], own[touches])


_FIELDS = [field.name for field in fields(Cuts)]


def _within(
    keys: NDArray[np.complexfloating], above: NDArray[np.complexfloating], up_to: NDArray[np.complexfloating]
) -> tuple[Indices, Indices]:
    """Each pair of a key and a range that holds it."""
    order = np.argsort(keys)
    first, last = (np.searchsorted(keys[order], end, "right") for end in (above, up_to))
    count = np.maximum(last - first, 0)
    owner = np.repeat(np.arange(len(count)), count)
    return order[np.arange(len(owner)) + (first + count - count.cumsum())[owner]], owner
