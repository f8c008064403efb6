"""Runs the moves in rounds of simulated annealing, each longer than the last."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.engine.incumbent import Incumbent
from solver.engine.network import Arrays, Ints
from solver.engine.uncompiled import uncompiled
from solver.engine.worker_pool import run_workers
from solver.search.moves import anneal
from solver.search.state import new_fleet, new_problem, new_scratch

LEAST_ROUNDS = 10
IDLE_ROUNDS = 6
NO_MORE_GAIN = "The search ended because it had stopped finding better plans. It proves nothing; auto does."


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
        network = incumbent.network
        a, n = network.arrays, len(network.cargoes)
        self._penalty = 2 * network.cost_ceiling
        # A cargo whose price means "never" gets its way as a mandatory one does.
        self._problem = new_problem(network, a.mandatory | incumbent.prices.above.any(axis=0))
        self._fleet = new_fleet(network)
        self._scratch = new_scratch(network, a.leave_cost + self._penalty * a.mandatory, seed)
        self._related = _related(a)
        self._span = float(np.median(np.maximum(a.closes[0, n : 2 * n] - a.opens[0, :n], 1.0))) / 2
        self._anneal = anneal if incumbent.compiled else uncompiled(anneal)
        self._batches = self._rounds()
        self.moves = 0
        self.rounds = 0

    def construct(self) -> None:
        """Place whatever fits into the best plan, even if the time is up."""
        self._adopt()
        self._run(10, 0.0, 1.0, 0.0)

    def advance(self, moves: float) -> None:
        """Make about this many more moves, offering each better plan to the incumbent."""
        goal = self.moves + moves
        while self.moves < goal and not self._incumbent.over:
            next(self._batches)

    def _rounds(self) -> Iterator[None]:
        p, n = self._parameters, len(self._problem.cargoes)
        per_cargo = p.first_round
        batch = p.batch * (3 if self._problem.has_berths else 1)  # a better plan then takes longer to check
        while True:
            scale = self._incumbent.typical_cost
            self._adopt()
            moves = per_cargo * n
            # Every other round starts cooler, to polish the best plan in place of leaving it.
            hot = p.hot / (4 if self.rounds % 2 else 1)
            cooling = (p.cold / p.hot) ** (1 / moves)
            for done in range(0, moves, batch):
                pressing = done < moves / 2
                if not pressing:
                    self._scratch.cargoes["grudge"] = 0.0
                self._run(batch, scale * hot * cooling**done, cooling, scale / 200 if pressing else 0.0)
                yield
            self.rounds += 1
            per_cargo = min(2 * per_cargo, p.longest_round)

    def _adopt(self) -> None:
        start, best = 2 * len(self._problem.cargoes), self._incumbent.best
        for k, route in enumerate(best.routes):
            self._fleet.ships["length"][k] = len(route) + 2
            self._fleet.routes["stop"][k, : len(route) + 2] = [start, *route, start + 1]
            self._fleet.routes["start"][k, 1 : len(route) + 1] = best.starts[list(route)]

    def _run(self, moves: int, temperature: float, cooling: float, grudge_step: float) -> None:
        s, result = self._scratch, self._incumbent.result
        best = s.best[0] = (result.cost or 0.0) + self._penalty * result.left_out
        self._anneal(
            self._problem, self._fleet, s, self._related, moves, temperature, cooling, self._span, grudge_step
        )
        self.moves += moves
        if s.best[0] < best:
            routes, starts = [], np.zeros(s.saved.shape[1])
            for saved, length in zip(s.saved, s.ships["best_length"], strict=True):
                routes.append(saved["best_stop"][1 : length - 1].tolist())
                starts[routes[-1]] = saved["best_start"][1 : length - 1]
            self._incumbent.offer(routes, starts)


def settle(incumbent: Incumbent, search: Search) -> None:
    """With no proof to end on, the search ends when long rounds stop paying."""
    best, since = incumbent.best_routes, 0
    while not incumbent.over and search.rounds < max(LEAST_ROUNDS, since + IDLE_ROUNDS):
        search.advance(1)
        if incumbent.best_routes is not best:
            best, since = incumbent.best_routes, search.rounds


def solve_by_search(incumbent: Incumbent) -> None:
    """The method `heuristic`."""

    def search_on(number: int) -> None:
        Search(incumbent, incumbent.options.seed + number).advance(np.inf)

    run_workers(incumbent, lambda: settle(incumbent, Search(incumbent, incumbent.options.seed)), search_on)
    if incumbent.seconds_left > 0 and not (incumbent.result.proven or incumbent.result.notices):
        incumbent.notify(NO_MORE_GAIN)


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
