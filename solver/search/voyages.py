"""The voyages that the search has met, and the pieces of work that a plan may be remade from."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.engine.network import Flags, Floats, Records
from solver.search.state import Fleet, Problem

Piece = tuple[int, ...]  # stops, from an empty ship to an empty ship
KEPT_PER_CARGO = 100


@dataclass(frozen=True, eq=False)
class Puzzle:
    """A plan, taken apart. A job is a cargo that is free to move alone, or a run of voyages kept whole."""

    heads: list[list[int]]  # [ship] its stops until it is first empty and past the frozen ones
    origins: Records  # [ship] the last of those, as in `Fleet.routes`
    pieces: list[Piece]  # in order of time
    does: Flags  # [piece, job]
    prices: Floats  # [job] of leaving it out
    sizes: list[int]  # [job] its cargoes
    paths: list[list[int]]  # [ship] its pieces in the plan
    costs: Floats  # [ship] of its route in the plan, after its head


class Voyages:
    def __init__(self, problem: Problem, prices: Floats) -> None:
        self._problem, self._prices = problem, prices
        self._met = Counter[Piece]()
        self._marks = np.zeros(len(problem.ships), np.uint64)

    def note(self, fleet: Fleet) -> None:
        for k in np.flatnonzero(fleet.ships["mark"] != self._marks).tolist():
            self._met.update(_split(fleet, k)[1:])
        self._marks[:] = fleet.ships["mark"]
        if len(self._met) > 2 * (most := KEPT_PER_CARGO * len(self._prices)):
            self._met = Counter(dict(self._met.most_common(most)))

    def puzzle(self, fleet: Fleet, size: int, per_cargo: int, rng: np.random.Generator) -> Puzzle:
        """About `size` cargoes of one period are free, with up to so many voyages each."""
        n, stops = len(self._prices), self._problem.stops[0]
        middle = ((stops["opens"] + stops["closes"]) / 2).tolist()
        first = int(np.clip(rng.integers(-size // 3, max(1, n - size * 2 // 3)), 0, max(0, n - size)))
        period = set(np.argsort(middle[:n], kind="stable")[first : first + size].tolist())
        free = {cargo for cargo in period if fleet.carrier[cargo] < 0}
        heads, routes, runs = [], [], []
        for k in range(len(fleet.ships)):
            head, *voyages = _split(fleet, k)
            route: list[Piece] = []
            for voyage in voyages:
                if not period.isdisjoint(voyage):
                    free.update(stop for stop in voyage if stop < n)
                elif route and route[-1][0] not in free:
                    voyage = route.pop() + voyage
                route.append(voyage)
            heads.append(list(head))
            routes.append(route)
            runs += [piece for piece in route if piece[0] not in free]

        free_stops = free | {cargo + n for cargo in free}
        known = [voyage for voyage, _ in self._met.most_common() if free_stops.issuperset(voyage)]
        alone = [(cargo, cargo + n) for cargo in free]
        every = {*known[: per_cargo * len(free)], *alone, *(piece for route in routes for piece in route)}
        pieces = sorted(every, key=lambda piece: (middle[piece[0]], piece))
        number = {piece: index for index, piece in enumerate(pieces)}

        job_of, jobs = np.zeros(n, np.int64), [[cargo] for cargo in sorted(free)]
        jobs += [[stop for stop in run if stop < n] for run in runs]
        for job, cargoes in enumerate(jobs):
            job_of[cargoes] = job
        does = np.zeros((len(pieces), len(jobs)), np.bool_)
        loads = np.array(
            [(i, stop) for i, piece in enumerate(pieces) for stop in piece if stop < n], np.int64
        )
        loads = loads.reshape(-1, 2)
        does[loads[:, 0], job_of[loads[:, 1]]] = True
        origins = fleet.routes[np.arange(len(heads)), list(map(len, heads))]
        return Puzzle(
            heads,
            origins,
            pieces,
            does,
            np.array([self._prices[cargoes].sum() for cargoes in jobs]),
            list(map(len, jobs)),
            [[number[piece] for piece in route] for route in routes],
            fleet.ships["cost"] - origins["spent"],
        )


def _split(fleet: Fleet, k: int) -> list[Piece]:
    """The ship's head, and then its voyages."""
    route = fleet.routes[k, : fleet.ships["length"][k]]
    stops, ends = route["stop"].tolist(), np.flatnonzero(route["empty"]).tolist()
    return [tuple(stops[begin + 1 : end + 1]) for begin, end in pairwise([0, *ends])]
