"""The splits that the master's solution is in doubt about, and the columns that their halves bar.

Each cargo is asked whether it is loaded with each other cargo on board, or with any, and whether it goes to
each fleet: one ship, or all up to some size. Leaving it out counts as the largest ship.
"""

from itertools import chain

import numpy as np

from solver.engine.network import Flags, Floats, Indices, Network
from solver.routes.branching import Split, timing_splits
from solver.routes.relaxation.columns import Columns
from solver.routes.relaxation.master import Master
from solver.routes.restrictions import Assignment, Company

SLIGHT = 1e-3  # a route's weight at the centre, under which it is overlooked
EVEN = 0.05  # the least that each half bars, unless no split is so even
MOST_QUESTIONS = 500


class Doubts:
    """Split i has the halves 2i and 2i + 1. `halves` and `barred` pair them with the LP's columns."""

    def __init__(self, master: Master, network: Network, centre: Floats) -> None:
        """`centre` is a solution amid the nearly best, and tells apart splits that look alike."""
        self._n = n = len(network.cargoes)
        self._fleets = _fleets(network)
        weights = np.stack([master.solution, centre])
        routes = np.flatnonzero((master.x > 0) | (centre[master.first_route :] > SLIGHT))
        columns, numbers = master.columns[routes], master.first_route + routes

        # A cargo's entries are its being left out, and then its loading on each route.
        cargo, route, aboard = _loadings(columns, n)
        first = np.searchsorted(cargo, np.arange(n + 1))
        column = np.insert(numbers[route], first[:-1], np.arange(n))
        answers = np.insert(
            np.column_stack([aboard, aboard.any(axis=1), self._fleets[columns.ship[route]]]),
            first[:-1],
            np.append(np.zeros(n + 1, np.bool_), self._fleets[-1]),
            axis=0,
        )
        first += np.arange(n + 1)
        self._asked = _most_even(answers, weights[:, column], first)

        cargo, question = self._asked.T
        skipped = question <= n  # leaving out answers neither yes nor no about company
        begin, count = first[cargo] + skipped, np.diff(first)[cargo] - skipped
        split = np.repeat(np.arange(len(count)), count)
        entry = np.arange(len(split)) + (begin + count - count.cumsum())[split]
        halves, barred = [2 * split + answers[entry, question[split]]], [column[entry]]

        least_toll = master.terms.unit / 10
        self._by_time = [split for tolls, split in timing_splits(master, True) if tolls > least_toll]
        for i, half in enumerate(chain(*self._by_time), 2 * len(count)):
            barred.append(numbers[half.bars_route(columns, n)])
            halves.append(np.full(len(barred[-1]), i))
        self.halves, self.barred = np.concatenate(halves), np.concatenate(barred)
        self.of_time = np.arange(len(count) + len(self._by_time)) >= len(count)

    def split(self, number: int) -> Split:
        if self.of_time[number]:
            return self._by_time[number - len(self._asked)]
        cargo, question = self._asked[number].tolist()
        if question <= self._n:
            other = None if question == self._n else question
            return Company(cargo, other, True), Company(cargo, other, False)
        fleet = self._fleets[:, question - self._n - 1]
        return Assignment(cargo, tuple(fleet.tolist())), Assignment(cargo, tuple((~fleet).tolist()))


def _fleets(network: Network) -> Flags:
    """[ship, fleet]"""
    by_size = np.argsort(np.append(network.arrays.peak_limit[:, -1], np.inf), kind="stable")
    rank = np.argsort(by_size)[:, None]
    return np.hstack([rank == np.arange(len(rank)), rank <= np.arange(1, len(rank) - 2)])


def _loadings(columns: Columns, n: int) -> tuple[Indices, Indices, Flags]:
    """Each loading's cargo and route, and the cargoes then on board."""
    route, position = np.nonzero(columns.path >= 0)
    # A path runs backwards, and a cargo that was on board at the start has no loading in it.
    at = np.full((len(columns), 2 * n), columns.path.shape[1], np.int16)
    at[route, columns.path[route, position]] = position
    cargo, route = np.nonzero(columns.rows[:, :n].T)
    now = at[route, cargo][:, None]
    return cargo, route, (at[route, :n] > now) & (at[route, n:] < now)


def _most_even(answers: Flags, weights: Floats, first: Indices) -> Indices:
    """Pairs of a cargo and a question, from the entries' weights in the solution and at the centre."""
    n, width = len(first) - 1, answers.shape[1]
    entry, question = np.divmod(np.flatnonzero(answers), width)
    pair = np.repeat(np.arange(n), np.diff(first))[entry] * width + question
    yes = np.stack([np.bincount(pair, x[entry], n * width).reshape(n, width) for x in weights])
    left_out = weights[:, first[:-1], None] * (np.arange(width) <= n)
    no = np.add.reduceat(weights, first[:-1], axis=1)[..., None] - left_out - yes
    corner, centre = np.minimum(yes, no)

    doubtful = corner > min(EVEN, corner.max() / 2)
    order = np.argsort(-centre[doubtful], kind="stable")
    asked, shares = np.argwhere(doubtful)[order], corner[doubtful][order]
    _, distinct = np.unique(2 * asked[:, 0] + (asked[:, 1] > n) + shares.round(6), return_index=True)
    return np.asarray(asked[np.sort(distinct)[:MOST_QUESTIONS]])
