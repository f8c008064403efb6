"""Counts what each route holds of each cut, by its rows and by its times at the berths."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.engine.jit import index, inlined, kernel
from solver.engine.network import Flags, Floats, Records
from solver.routes.relaxation.columns import FREES, PLACE, START, SURELY, TAKES, Paths
from solver.routes.relaxation.cuts import WHOLE
from solver.routes.relaxation.remainders import Parts

# A berth cut or a slot, as in `master_cuts`, and the twelfths that a call which fills it adds to a count.
WATCH = np.dtype(
    [
        ("place", np.int32),
        ("stop", np.int32),
        ("moment", np.float64),
        ("until", np.float64),
        ("count", np.int32),
        ("parts", np.uint8),
        ("handling_only", np.bool_),
    ],
    align=True,
)


def watches_of(slots: Records, counts: ArrayLike, parts: ArrayLike, handling_only: ArrayLike) -> Records:
    """In order of place."""
    watches = np.zeros(len(slots), WATCH)
    for name in ("place", "stop", "moment", "until"):
        watches[name] = slots[name]
    watches["count"], watches["parts"], watches["handling_only"] = counts, parts, handling_only
    return watches.take(np.argsort(slots["place"], kind="stable"))


def tally(
    watches: Records, counts: int, path: Paths, berthing: Floats, rows: tuple[Flags, Parts] | None = None
) -> NDArray[np.uint8]:
    """[route, count] in wholes. `rows` are the routes' rows, and each row's twelfths of each count."""
    table = np.zeros((len(path), counts), np.uint8)
    covers, parts = rows or (np.zeros((len(path), 0), np.bool_), table[:0])
    _tally(watches, np.ascontiguousarray(path), np.ascontiguousarray(berthing), covers, parts, table)
    return table


@kernel
def _tally(watches: Records, path: Paths, berthing: Floats, rows: Flags, parts: Parts, table: Parts) -> None:
    for route in range(len(table)):
        counts = table[route]
        for row in range(rows.shape[1]):
            if rows[route, row]:
                for count in range(len(counts)):
                    counts[count] += parts[row, count]
        for position in range(berthing.shape[1]):
            if berthing[route, position, PLACE] >= 0:
                _count_call(watches, path[route, position], berthing[route, position], counts)
        for count in range(len(counts)):
            counts[count] //= WHOLE


@inlined
def _count_call(watches: Records, stop: int, call: Floats, counts: Parts) -> None:
    """No two calls of a route can fill one watch."""
    place, first, last = index(call[PLACE]), index(0), len(watches)
    while first < last:
        middle = (first + last) >> 1
        first, last = (middle + 1, last) if watches[middle].place < place else (first, middle)
    for i in range(first, len(watches)):
        watch = watches[i]
        if watch.place != place:
            return
        if watch.stop == stop:
            fills = call[START] < watch.until and call[FREES] >= watch.moment
        else:
            since = START if watch.handling_only else TAKES if watch.stop < 0 else SURELY
            fills = call[since] < watch.moment and call[FREES] >= watch.until
        if fills:
            counts[watch.count] += watch.parts
