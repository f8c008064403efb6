"""Remakes a plan from the voyages met: a linear program over routes, and a dive from it to a whole plan."""

import heapq
from collections.abc import Callable, Generator, Iterator

import numpy as np

from solver.engine.cbc import LinearProgram
from solver.engine.network import Flags, Floats, Ints, Routes
from solver.search.chaining import chain, new_pieces
from solver.search.odd_pairs import overpaired
from solver.search.state import Problem, records
from solver.search.voyages import Puzzle

ROUTES_PER_SHIP = 3  # added in a round
MOST_ROUNDS = 400  # at one node
MOST_CUTS = 150
MOST_NODES = 70
NODES_AFTER_A_PLAN = 10
MOST_ROUTES = 1200  # beyond it, the dearest are dropped
# Costs are in units of a typical cargo's.
FIRST_PRICE = 2.5  # for leaving a cargo out. It rises only where it is paid, which keeps the duals calm.
TOP_PRICE = 100.0
SLIGHT = 1e-4
WORTH_ADDING = 0.005
SETTLED = 0.002  # for each job: once new routes could gain no more, the program counts as solved
DEEPER = 0.15  # what a node may cost more than one a step higher up, and still be explored first


class Recombination:
    def __init__(self, problem: Problem, puzzle: Puzzle, unit: float, rng: np.random.Generator) -> None:
        self._problem, self._puzzle, self._unit, self._rng = problem, puzzle, unit, rng
        does, ships = puzzle.does, len(puzzle.heads)
        self._jobs = jobs = does.shape[1]
        self._shares = does.astype(np.float64)
        self._clash = np.zeros((len(does), len(does)), np.bool_)
        for job in does.T:
            self._clash[job] |= job
        self._pieces = new_pieces(problem, puzzle.pieces, self._clash, puzzle.origins)
        # A path is padded with -1, so tables by piece get a last entry for that.
        self._does = np.vstack([does, np.zeros(jobs, np.bool_)])
        self._counts = np.zeros((len(self._does), 0))  # [piece, cut]
        self._kind = np.unique(np.packbits(does, axis=1), axis=0, return_inverse=True)[
            1
        ].ravel()  # by its jobs
        width = 2 * max(map(len, puzzle.paths)) + 4
        self._ships, self._paths = np.zeros(0, np.int32), np.zeros((0, width), np.int32)

        self._lp = LinearProgram()
        self._lp.add_rows(1.0, 1.0, np.zeros((jobs + ships, 0)))
        # The first columns leave out a job, or a ship that the dive has left with no route.
        by_job, by_ship = np.array(puzzle.sizes), puzzle.costs / unit + TOP_PRICE
        self._prices = np.append(np.minimum(puzzle.prices / unit, TOP_PRICE * by_job), by_ship)
        first = np.minimum(self._prices, np.append(FIRST_PRICE * by_job, by_ship))
        self._lp.add_columns(first, np.eye(jobs + ships))
        paths = np.array([path[::-1] + [-1] * (width - len(path)) for path in puzzle.paths], np.int32)
        self._add(np.arange(ships, dtype=np.int32), paths, puzzle.costs)
        undone = ~self._does[paths].any(axis=(0, 1))
        self._cutoff = puzzle.costs.sum() / unit + self._prices[:jobs][undone].sum() - SLIGHT

    def dive(self, offer: Callable[[Routes], bool]) -> Iterator[None]:
        """Offer better plans, if it finds any. It pauses before each round of pricing."""
        waiting = [(0.0, 0, 0, np.isfinite(self._pieces.fits["cost"]))]
        explored, most = 0, MOST_NODES
        while waiting and explored < most:
            _, _, depth, allowed = heapq.heappop(waiting)
            explored += 1
            if not (yield from self._relax(allowed)):
                continue
            halves = self._split(allowed)
            for rank, half in enumerate(halves):
                promise = self._lp.value - depth * DEEPER
                heapq.heappush(waiting, (promise, 2 * explored + rank, depth + 1, half))
            if not halves and offer(self._routes()):
                self._cutoff, most = self._lp.value - SLIGHT, min(most, explored + NODES_AFTER_A_PLAN)

    def _relax(self, allowed: Flags) -> Generator[None, None, bool]:
        """Whether a better plan seems possible while each ship sails only the pieces that it is allowed."""
        lp, rows = self._lp, len(self._prices)
        padded = np.column_stack([allowed, np.ones(len(allowed), np.bool_)])
        lp.upper[rows:] = np.where(padded[self._ships[:, None], self._paths].all(axis=1), 1e30, 0.0)
        solved = lp.solve(dual=True)
        for _ in range(MOST_ROUNDS):
            if not solved:
                break
            yield
            ships, paths, costs, gain = self._price(allowed)
            if lp.value - gain >= self._cutoff:
                return False
            if gain > SETTLED * self._jobs or (len(ships) and lp.value >= self._cutoff):
                self._drop_dearest()
                self._add(ships, paths, costs)
            elif (cheap := (lp.solution[:rows] > SLIGHT) & (lp.costs[:rows] < self._prices)).any():
                lp.costs[:rows][cheap] = np.minimum(2 * lp.costs[:rows], self._prices)[cheap]
            elif lp.value >= self._cutoff or not self._cut():
                return lp.value < self._cutoff
            else:
                solved = lp.solve(dual=True)
                continue
            solved = lp.solve()
        return False

    def _price(self, allowed: Flags) -> tuple[Ints, Ints, Floats, float]:
        """Routes that would lower the program's value, and the most that they could lower it by."""
        duals = self._lp.duals * self._unit
        by_ship, shape = duals[self._jobs : len(self._prices), None], (len(allowed), ROUTES_PER_SHIP)
        found = records(shape, value=by_ship - WORTH_ADDING * self._unit, cost=np.inf)
        paths = np.zeros((*shape, self._paths.shape[1]), np.int32)
        worth = self._shares @ duals[: self._jobs] + self._counts[:-1] @ duals[len(self._prices) :]
        chain(self._problem, self._pieces, allowed, worth, found, paths)
        new = np.isfinite(found["cost"])
        gain = ((by_ship - found["value"]) * new).max(axis=1).sum() / self._unit
        return np.nonzero(new)[0].astype(np.int32), paths[new], found["cost"][new], gain

    def _add(self, ships: Ints, paths: Ints, costs: Floats) -> None:
        own = ships[:, None] == np.arange(len(self._puzzle.heads))
        self._lp.add_columns(
            costs / self._unit,
            np.hstack([self._does[paths].any(axis=1), own, self._counts[paths].sum(axis=1)]),
        )
        self._ships, self._paths = np.append(self._ships, ships), np.vstack([self._paths, paths])

    def _drop_dearest(self) -> None:
        lp, rows, count = self._lp, len(self._prices), len(self._ships)
        if count > MOST_ROUTES + rows:
            dearness = np.where(lp.upper[rows:] > 0, lp.reduced_costs[rows:], np.inf)
            dearness[lp.basis[rows : rows + count] == 1] = -np.inf
            dropped = np.sort(np.argsort(dearness, kind="stable")[MOST_ROUTES // 2 + rows :])
            lp.delete_columns(rows + dropped)
            self._ships, self._paths = np.delete(self._ships, dropped), np.delete(self._paths, dropped, 0)

    def _flows(self) -> Floats:
        """[ship, piece] how much of it the ship sails."""
        flows = np.zeros((len(self._puzzle.heads), len(self._does)))
        shares = self._lp.solution[len(self._prices) :]
        used = shares > SLIGHT
        np.add.at(flows, (self._ships[used, None], self._paths[used]), shares[used, None])
        return flows[:, :-1]

    def _cut(self) -> bool:
        """Whether any cut was added. Pairs are counted piece by piece, so a cut only changes their worth."""
        if self._counts.shape[1] > MOST_CUTS:
            return False
        sets = overpaired(self._shares, self._flows().sum(axis=0))
        if len(sets):
            counts = np.vstack([self._shares @ sets.T // 2, np.zeros(len(sets))])
            entries = np.vstack([np.zeros((len(self._prices), len(sets))), counts[self._paths].sum(axis=1)])
            self._lp.add_rows(-np.inf, sets.sum(axis=1) // 2, entries.T)
            self._counts = np.hstack([self._counts, counts])
        return len(sets) > 0

    def _split(self, allowed: Flags) -> list[Flags]:
        """Within and without the likeliest set of cargoes or, once those are settled, the likeliest ship."""
        flows, within, without = self._flows(), allowed.copy(), allowed.copy()
        sailed = np.bincount(self._kind, flows.sum(axis=0))[self._kind]
        if (doubtful := (sailed > SLIGHT) & (sailed < 1 - SLIGHT) & (self._shares.sum(axis=1) > 1)).any():
            piece = np.argmax(doubtful * (sailed + 0.1 * self._rng.random(len(sailed))))
            alike = self._kind == self._kind[piece]
            without[:, alike] = within[:, self._clash[piece] & ~alike] = False
        elif (doubtful := (flows > SLIGHT) & (flows < 1 - SLIGHT)).any():
            ship, piece = np.unravel_index(np.argmax(doubtful * flows), flows.shape)
            without[ship, piece] = within[:, self._clash[piece]] = False
            within[ship, piece] = True
        else:
            return []
        return [without] if (within == allowed).all() else [within, without]

    def _routes(self) -> Routes:
        routes = [list(head) for head in self._puzzle.heads]
        for column in np.flatnonzero(self._lp.solution[len(self._prices) :] > 0.5):
            path = self._paths[column]
            for piece in path[path >= 0][::-1]:
                routes[self._ships[column]] += self._puzzle.pieces[piece]
        return routes
