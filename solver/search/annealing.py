"""Runs the moves in rounds of simulated annealing, each longer than the last."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.engine.incumbent import Incumbent
from solver.engine.network import Arrays, Ints, Routes
from solver.engine.worker_pool import run_workers
from solver.search.fleet import Fleet, Scratch
from solver.search.moves import anneal

LEAST_ROUNDS = 10
IDLE_ROUNDS = 6


@dataclass(frozen=True)
class SearchParameters:
    first_round: int = 40  # moves per cargo
    longest_round: int = 6000
    hot: float = 0.25  # temperatures, as shares of the mean cost of a cargo
    cold: float = 0.015
    batch: int = 400  # moves between looks at the clock


class Search:
    """Its progress is counted in moves, never in time, so that a seed decides the outcome."""

    def __init__(self, incumbent: Incumbent, seed: int, parameters: SearchParameters | None = None) -> None:
        self._incumbent, self._parameters = incumbent, parameters or SearchParameters()
        a = self._arrays = incumbent.network.arrays
        ships, n = a.may_carry.shape
        table = (ships, 2 * n + 2)
        self._fleet = Fleet(
            path=np.zeros(table, np.int32),
            length=np.zeros(ships, np.int32),
            leaves=np.zeros(table),
            latest=np.zeros(table),
            load=np.zeros(table),
            cost=np.zeros(ships),
            carrier=np.zeros(n, np.int32),
        )
        self._scratch = Scratch(
            old_path=np.zeros(table, np.int32),
            old_length=np.zeros(ships, np.int32),
            old_carrier=np.zeros(n, np.int32),
            waiting=np.zeros(n, np.int32),
            rank=np.zeros(n),
            favourite=np.full(n, -1, np.int32),
            leaving=np.zeros(n, np.bool_),
            grudge=np.zeros(n),
            best_path=np.zeros(table, np.int32),
            best_length=np.zeros(ships, np.int32),
            best=np.array([np.inf]),
            random=np.random.default_rng(seed % 2**64).integers(2**63, size=1, dtype=np.uint64),
        )
        self._related = _related(a)
        self._span = float(np.median(np.maximum(a.closes[0, n : 2 * n] - a.opens[0, :n], 1.0))) / 2
        self._batches = self._rounds()
        self.moves = 0
        self.rounds = 0

    def construct(self) -> None:
        """Place whatever fits into the best plan, even if the time is up."""
        self._adopt(self._incumbent.best_routes)
        self._run(10, 0.0, 1.0, 0.0)

    def advance(self, moves: float) -> None:
        """Make about this many more moves, offering each better plan to the incumbent."""
        goal = self.moves + moves
        while self.moves < goal and not self._incumbent.over:
            next(self._batches)

    def _rounds(self) -> Iterator[None]:
        p, n = self._parameters, len(self._arrays.mandatory)
        per_cargo = p.first_round
        while True:
            result = self._incumbent.result
            scale = (result.cost or 1.0) / max(1, n - result.left_out)
            self._adopt(self._incumbent.best_routes)
            moves = per_cargo * n
            # Every other round starts cooler, to polish the best plan in place of leaving it.
            hot = p.hot / (4 if self.rounds % 2 else 1)
            cooling = (p.cold / p.hot) ** (1 / moves)
            for done in range(0, moves, p.batch):
                pressing = done < moves / 2
                if not pressing:
                    self._scratch.grudge[:] = 0.0
                self._run(p.batch, scale * hot * cooling**done, cooling, scale / 200 if pressing else 0.0)
                yield
            self.rounds += 1
            per_cargo = min(2 * per_cargo, p.longest_round)

    def _adopt(self, routes: Routes) -> None:
        start = 2 * len(self._arrays.mandatory)
        for k, route in enumerate(routes):
            self._fleet.length[k] = len(route) + 2
            self._fleet.path[k, : len(route) + 2] = [start, *route, start + 1]

    def _run(self, moves: int, temperature: float, cooling: float, grudge_step: float) -> None:
        s, result = self._scratch, self._incumbent.result
        penalty = self._incumbent.network.cost_ceiling
        best = s.best[0] = (result.cost or 0.0) + penalty * result.left_out
        anneal(
            self._arrays,
            self._fleet,
            s,
            self._related,
            moves,
            temperature,
            cooling,
            self._span,
            penalty,
            grudge_step,
        )
        self.moves += moves
        if s.best[0] < best:
            paths = zip(s.best_path, s.best_length, strict=True)
            self._incumbent.offer([path[1 : length - 1].tolist() for path, length in paths])


def solve_by_search(incumbent: Incumbent) -> None:
    """The method `heuristic`. It has no proof to end on, so it ends when long rounds stop paying."""

    def search_on(number: int) -> None:
        search = Search(incumbent, incumbent.options.seed + number)
        best, since = incumbent.best_routes, 0
        while not incumbent.over and (number or search.rounds < max(LEAST_ROUNDS, since + IDLE_ROUNDS)):
            search.advance(1)
            if incumbent.best_routes is not best:
                best, since = incumbent.best_routes, search.rounds

    run_workers(incumbent, lambda: search_on(0), search_on)


def _related(a: Arrays) -> Ints:
    """For each cargo, itself and then the others by nearness in place and time."""
    n = len(a.mandatory)
    hours = a.leg_hours.min(axis=0)
    middle = (a.opens[0] + a.closes[0]) / 2
    apart = np.zeros((n, n), np.float32)
    for stops in (slice(0, n), slice(n, 2 * n)):
        apart += hours[np.ix_(a.place[stops], a.place[stops])]
        apart += np.abs(middle[stops, None] - middle[stops]) / 2
    np.fill_diagonal(apart, -1.0)
    return np.ascontiguousarray(np.argsort(apart, axis=1, kind="stable")[:, :200], np.int32)
