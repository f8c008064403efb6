"""Runs the moves in rounds of simulated annealing, and recombines what they met."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from solver.engine.cbc_loading import why_cbc_is_missing
from solver.engine.incumbent import Incumbent
from solver.engine.network import Arrays, Ints
from solver.engine.uncompiled import uncompiled
from solver.engine.worker_pool import run_workers
from solver.search.moves import anneal
from solver.search.state import new_fleet, new_problem, new_scratch
from solver.search.voyages import Puzzle, Voyages

IDLE_ROUNDS = 12
NO_MORE_GAIN = "The search ended because it had stopped finding better plans. It proves nothing; auto does."


@dataclass(frozen=True)
class SearchParameters:
    first_round: int = 40  # moves per cargo
    growth: int = 4
    longest_round: int = 2000
    hot: float = 0.35  # temperatures, as shares of the mean cost of a cargo
    hottest: float = 2.5
    warm: float = 0.08
    cold: float = 0.025
    molten: float = 0.1  # a round that never raised the cost by this share was not hot enough
    lenient: float = 2.0  # what leaving out a mandatory cargo costs at first, in every other round
    batch: int = 200  # moves between looks at the clock
    between_offers: int = 50  # moves per cargo, at most
    plain_rounds: int = 2  # before the first recombination
    periods: tuple[int, ...] = (150, 80)  # cargoes that are free in one, in turn
    voyages: int = 25  # per free cargo
    moves_per_pricing: int = 400  # what a step of a recombination counts as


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
        self._voyages = Voyages(self._problem, self._scratch.cargoes["price"])
        self._rng = np.random.default_rng(seed % 2**64)
        self._related = _related(a)
        self._span = float(np.median(np.maximum(a.closes[0, n : 2 * n] - a.opens[0, :n], 1.0))) / 2
        self._anneal = anneal if incumbent.compiled else uncompiled(anneal)
        self._batches = self._rounds()
        self._unoffered = np.inf  # the worth of a better plan that the incumbent has yet to see
        self._next_offer = 0
        self.moves = 0
        self.rounds = 0

    def construct(self) -> None:
        """Place whatever fits into the best plan, even if the time is up."""
        self._adopt()
        self._run(10, 0.0, 1.0, 0.0)

    def advance(self, moves: float) -> None:
        """Make about this many more moves, offering better plans to the incumbent."""
        goal = self.moves + moves
        while self.moves < goal and not self._incumbent.over:
            next(self._batches)
        if moves > 1 or self._incumbent.over:
            self._offer()

    def polish(self, moves: int) -> None:
        """Anneal the best plan at a low heat. The round under way goes on from the outcome."""
        for _ in self._cool(moves, self._parameters.warm, self._parameters.cold / 4):
            if self._incumbent.over:
                break
        self._offer()

    def _take_apart(self, size: int) -> Puzzle:
        """The best plan, with about this many cargoes free."""
        self._adopt()
        self._run(0, 0.0, 1.0, 0.0)  # which times and costs the routes
        return self._voyages.puzzle(self._fleet, size, self._parameters.voyages, self._rng)

    def _rounds(self) -> Iterator[None]:
        """Each leaves the best plan for a new one, recombines the voyages met, and polishes the best."""
        p, n = self._parameters, len(self._problem.cargoes)
        per_cargo, hot = p.first_round, p.hot
        while True:
            if self.rounds % 2 and not self._incumbent.result.left_out:
                self._relent()
            dearest = 0.0
            for _ in self._cool(per_cargo * n, hot, p.cold):
                dearest = max(dearest, self._fleet.ships["cost"].sum())
                yield
            if dearest < (1 + p.molten) * self._fleet.ships["cost"].sum():
                hot = min(2 * hot, p.hottest)
            if self.rounds >= p.plain_rounds and self._incumbent.compiled and not why_cbc_is_missing():
                yield from self._recombine_while_it_pays()
            yield from self._cool(per_cargo * n // 4, min(p.warm, p.hot), p.cold / 4)
            self.rounds += 1
            per_cargo = min(p.growth * per_cargo, p.longest_round, p.first_round * n)

    def _relent(self) -> None:
        """A tight fleet gets from one whole plan to another only through plans that leave cargo out."""
        cargoes, price = self._scratch.cargoes, self._parameters.lenient * self._incumbent.typical_cost
        cargoes["grudge"] = (price - cargoes["price"]) * self._problem.cargoes["mandatory"]

    def _cool(self, moves: int, hot: float, cold: float) -> Iterator[None]:
        p, scale = self._parameters, self._incumbent.typical_cost
        cooling = (cold / hot) ** (1 / max(1, moves))
        self._adopt()
        for done in range(0, moves, p.batch):
            pressing = done + p.batch <= moves / 2
            if not pressing:
                self._scratch.cargoes["grudge"] = 0.0
            self._run(p.batch, scale * hot * cooling**done, cooling, scale / 200 if pressing else 0.0)
            self._voyages.note(self._fleet)
            yield
        self._offer()

    def _recombine_while_it_pays(self) -> Iterator[None]:
        from solver.search.recombining import Recombination  # it loads CBC

        p, incumbent, n = self._parameters, self._incumbent, len(self._problem.cargoes)
        patience = 1 + n // 100
        for turn in count():
            before, size = incumbent.best, p.periods[turn % len(p.periods)]
            puzzle = self._take_apart(size)
            if not puzzle.pieces:
                return
            recombination = Recombination(self._problem, puzzle, incumbent.typical_cost, self._rng)
            for _ in recombination.dive(incumbent.offer):
                self.moves += p.moves_per_pricing
                yield
            patience = patience - 1 if incumbent.best is before else 1 + n // 100
            if not patience:
                return

    def _adopt(self) -> None:
        start, best = 2 * len(self._problem.cargoes), self._incumbent.best
        for k, route in enumerate(best.routes):
            self._fleet.ships["length"][k] = len(route) + 2
            self._fleet.routes["stop"][k, : len(route) + 2] = [start, *route, start + 1]
            self._fleet.routes["start"][k, 1 : len(route) + 1] = best.starts[list(route)]

    def _run(self, moves: int, temperature: float, cooling: float, grudge_step: float) -> None:
        now = self._scratch.now
        best = now["best"] = min(self._worth(), self._unoffered)
        arrays = self._problem, self._fleet, self._scratch, self._related
        self._anneal(*arrays, moves, temperature, cooling, self._span, grudge_step)
        self.moves += moves
        if now["best"][0] < best:
            self._unoffered = float(now["best"][0])
        if self.moves >= self._next_offer:
            self._offer()

    def _worth(self) -> float:
        result = self._incumbent.result
        return (result.cost or 0.0) + self._penalty * result.left_out

    def _offer(self) -> None:
        """Checking a plan takes as long as many moves, so not each of a quick succession is shown."""
        s = self._scratch
        if self._unoffered < self._worth():
            routes, starts = [], np.zeros(s.saved.shape[1])
            for saved, length in zip(s.saved, s.ships["best_length"], strict=True):
                routes.append(saved["best_stop"][1 : length - 1].tolist())
                starts[routes[-1]] = saved["best_start"][1 : length - 1]
            self._incumbent.offer(routes, starts)
            self._next_offer = self.moves + min(self.moves, self._parameters.between_offers * len(s.cargoes))
        self._unoffered = np.inf


def settle(incumbent: Incumbent, search: Search, until: Callable[[], bool] = lambda: False) -> None:
    """With no proof to end on, the search ends when long rounds stop paying."""
    best, since = incumbent.best_routes, 0
    while not (incumbent.over or until()) and search.rounds < since + IDLE_ROUNDS:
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
