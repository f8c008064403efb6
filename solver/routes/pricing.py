"""Asks the labelling search, ship by ship, for cheap routes, for the arcs worth keeping, and for pools."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.engine.network import Flags, Floats, Network
from solver.routes.berth_cuts import busy_stops
from solver.routes.columns import Columns, Paths, columns_of_paths, stacked
from solver.routes.graph import Graph
from solver.routes.labelling import EXACT, LISTING, QUICK, Found, Labels, Prices, Side, Stairs, Words, label
from solver.routes.master import TIE, UNITS, Duals
from solver.routes.parameters import RouteParameters
from solver.routes.quays import marks, span_tolls
from solver.routes.states import SLACK, pack

Graphs = Sequence[Graph]

CALL_WORK = 2500  # what a round of the master costs for each ship, in labels
BOUNDS_ONLY = -1e300  # a limit that no route meets, but that cuts no unbounded search short


class OutOfLabels(Exception):
    """A search needed more labels than it may have."""


@dataclass(frozen=True)
class _Quote:
    """Duals in the kernel's form."""

    plain: Prices  # without the subset rows: a relaxation, as they only add to the cost
    forward: Prices
    backward: Prices  # without the ships' rows, which the forward half counts
    initial: Words  # [ship, word]
    ships: Floats

    @property
    def has_cuts(self) -> bool:
        return len(self.forward.penalty) > 0

    def for_ship(self, k: int) -> Prices:
        return self.forward._replace(initial=self.initial[k])


class _Desk:
    """The memory of one search. Pages that are never touched cost nothing."""

    def __init__(self, labels: int, stops: int) -> None:
        self.room, self.stops = labels, stops
        self._ints, self._floats = np.empty((8, labels), np.int32), np.empty((9, labels))
        self._bits = np.empty(labels * 8, np.uint64)
        self._by_state = (np.empty((3, 2**16), np.int32), np.empty((2, 2**16)))
        self.unbounded = self._stairs(0, 0)
        self.work = 0  # labels made so far: a measure of effort that does not depend on the clock

    def search(
        self, side: Side, prices: Prices, mode: int, limit: float, ahead: Stairs, most: int = 0, room: int = 0
    ) -> tuple[Stairs, Found, int]:
        """The stairs hold until the next search from the same end."""
        states = len(side.stop)
        if states > self._by_state[0].shape[1]:
            self._by_state = (np.empty((3, 2 * states), np.int32), np.empty((2, 2 * states)))
        marks = len(prices.prize) if mode == LISTING else side.last_chance.shape[1]
        words = len(prices.initial) + (marks + 63) // 64
        room = min(room or self.room, self.room, len(self._bits) // max(1, words))
        i, f = self._ints[:, :room], self._floats[:, :room]
        rivals = self._by_state[0][2, : min(room, 65521) if mode == LISTING else states]
        bits = self._bits[: room * words].reshape(room, words)
        labels = Labels(
            rivals=rivals,
            next=i[0],
            state=i[1],
            parent=i[2],
            time=f[0],
            cost=f[1],
            bits=bits,
            keys=f[2],
            items=i[3],
            slices=self._ints[7, : min(states // 4 + 1, 8192)],
            queued=i[6],
        )
        mine = self._stairs(side.origin, states)
        table = (most, self.stops + 1)
        found = Found(
            np.zeros(len(side.target), np.bool_), np.empty(table, np.int16), np.empty(most), np.empty(table)
        )
        routes, made = label(side, prices, labels, ahead, mine, found, mode, float(limit))
        self.work += made + CALL_WORK
        if routes < 0:
            raise OutOfLabels
        return mine, found, routes

    def _stairs(self, end: int, states: int) -> Stairs:
        top, soonest = self._by_state[0][end, :states], self._by_state[1][end, :states]
        return Stairs(top, soonest, self._floats[3 + end], self._floats[5 + end], self._ints[4 + end])


class Pricer:
    """One thread's own. It calls `pause` often, with the work done so far."""

    def __init__(
        self,
        network: Network,
        parameters: RouteParameters,
        typical_cost: float,
        pause: Callable[[int], None],
        contended: Flags | None = None,
    ) -> None:
        """`contended`, by stop, is shared by the threads and grows as plans fail to be timed."""
        self.contended = busy_stops(network) if contended is None else contended
        self.parameters, self.typical_cost = parameters, typical_cost
        self.network, self._pause = network, pause
        self._nearness = typical_cost / 10  # how far from a ship's best route the core reaches
        a, n = network.arrays, len(network.cargoes)
        self._desk = _Desk(parameters.labels, 2 * n)
        opens, closes = a.opens.min(axis=0), a.closes.max(axis=0) + SLACK
        done = opens + a.handling_hours.min(axis=0)
        self._may_follow = (done[:, None] <= closes[:n]).astype(np.float32)  # [stop, cargo]
        self._may_precede = (done[:n] <= closes[:, None]).astype(np.float32)
        np.fill_diagonal(self._may_precede, 1)

    @property
    def work(self) -> int:
        return self._desk.work

    def price_quickly(self, graphs: Graphs, duals: Duals) -> tuple[Columns, Floats]:
        """Routes of negative reduced cost, and each ship's least. It may miss some, so it bounds nothing."""
        quote, desk = self._quote(duals), self._desk
        self._pause(self.work)
        paths, cheapest = [], np.zeros(len(graphs))
        for k, graph in enumerate(graphs):
            _, found, routes = desk.search(
                graph.forward,
                quote.for_ship(k),
                QUICK,
                quote.ships[k],
                desk.unbounded,
                self.parameters.routes_per_ship,
            )
            paths.append(_first(found, routes))
            if routes:
                cheapest[k] = found.values[0] - quote.ships[k]
        return self._columns(paths), cheapest

    def price(self, graphs: Graphs, duals: Duals) -> tuple[Columns, Floats, list[Flags]]:
        """The best routes, a lower bound on each ship's least reduced cost, and the arcs near it."""
        quote, desk = self._quote(duals), self._desk
        paths, cheapest, near = [], np.zeros(len(graphs)), []
        for k, graph in enumerate(graphs):
            self._pause(self.work)
            behind, found, routes = desk.search(
                graph.backward, quote.plain, EXACT, quote.ships[k], desk.unbounded, 1
            )
            # With cuts the backward search only bounds the best route, which may cost up to the ship's dual.
            least = found.values[0] if routes and not (quote.has_cuts or graph.has_rules) else quote.ships[k]
            limit = least + self._nearness + 1e-9 * abs(least)  # rounding must not hide the best route
            _, found, routes = desk.search(
                graph.forward, quote.for_ship(k), EXACT, limit, behind, self.parameters.routes_per_ship
            )
            paths.append(_first(found, routes))
            cheapest[k] = (found.values[0] if routes else limit) - quote.ships[k]
            near.append(found.used)
        share = sum(map(np.count_nonzero, near)) / (self.parameters.core_arcs * len(graphs))
        self._nearness *= np.clip(max(share, 1e-9) ** -0.4, 0.5, 1.5)
        self._nearness = float(np.clip(self._nearness, self.typical_cost / 10_000, self.typical_cost))
        return self._columns(paths), cheapest, near

    def narrow(self, graphs: Graphs, duals: Duals, limits: Floats) -> list[Graph]:
        """Only the arcs and times of routes whose reduced cost is under each ship's limit."""
        quote, narrowed = self._quote(duals), []
        for k, graph in enumerate(graphs):
            self._pause(self.work)
            limit = quote.ships[k] + limits[k]
            try:
                behind = self._bounds_from_sink(graph, quote, limit)
                before, found, _ = self._desk.search(graph.forward, quote.for_ship(k), EXACT, limit, behind)
            except OutOfLabels:
                narrowed.append(graph)
                continue
            inner = (before.top >= 0) & (behind.top >= 0)
            opens = np.where(inner, before.soonest, graph.opens)
            closes = np.where(inner, np.minimum(graph.closes, SLACK - behind.soonest), graph.closes)
            narrowed.append(replace(graph, opens=opens, closes=closes).keeping(found.used))
        return narrowed

    def list_routes(
        self, graphs: Graphs, duals: Duals, cheapest: Floats, width: float
    ) -> tuple[Columns, float]:
        """The cheapest route of each ship and cargo set within `width` of the ship's least reduced cost.

        The width is narrowed until the pool is small enough, and returned with it.
        """
        quote, desk, most = self._quote(duals), self._desk, self.parameters.pool_routes
        paths, margins = [], []
        for k, graph in enumerate(graphs):
            self._pause(self.work)
            least = quote.ships[k] + cheapest[k]
            behind = self._bounds_from_sink(graph, quote, least + width)
            while True:
                try:
                    _, found, routes = desk.search(
                        graph.forward,
                        quote.for_ship(k),
                        LISTING,
                        least + width,
                        behind,
                        most + 1,
                        40 * most + 2000,
                    )
                    break
                except OutOfLabels:
                    if width < 1e-10 * self.typical_cost:
                        raise
                    width *= 0.6
            paths.append(_first(found, routes))
            margins.append(found.values[:routes] - least)
            everything = np.concatenate(margins)
            if len(everything) > most:
                width = min(width, np.partition(everything, most)[most])
        return self._columns(paths)[np.concatenate(margins) < width], width

    def _bounds_from_sink(self, graph: Graph, quote: _Quote, limit: float) -> Stairs:
        desk, ahead = self._desk, self._desk.unbounded
        if quote.has_cuts:
            ahead, _, _ = desk.search(graph.forward, quote.plain, EXACT, BOUNDS_ONLY, ahead)
        return desk.search(graph.backward, quote.backward, EXACT, limit, ahead)[0]

    def _quote(self, duals: Duals) -> _Quote:
        n, paid, berths = len(self.network.cargoes), duals.penalties > 0, duals.cuts.of_berths
        tolled = duals.cuts[paid & berths], duals.penalties[paid & berths]
        tolls = (*marks(self.network, *tolled), span_tolls(*tolled))

        def prices(cuts: Flags, penalties: Floats, reach: Floats) -> Prices:
            members = cuts[:, :n].T
            keep = pack(reach @ members.astype(np.float32) > 0)
            return Prices(
                duals.rows[:n].copy(), penalties, pack(members), keep, np.zeros_like(keep[0]), *tolls, tie
            )

        cuts, penalties = duals.cuts.subsets[paid & ~berths], duals.penalties[paid & ~berths]
        tie = TIE * self.typical_cost / UNITS
        return _Quote(
            plain=prices(cuts[:0], np.zeros(0), self._may_follow),
            forward=prices(cuts, penalties, self._may_follow),
            backward=prices(cuts, penalties, self._may_precede),
            initial=pack(cuts[:, n:].T),
            ships=duals.rows[n:],
        )

    def _columns(self, found: list[tuple[Paths, Floats]]) -> Columns:
        paths = [part for part, _ in found]
        ship = np.repeat(np.arange(len(paths), dtype=np.int32), [len(part) for part in paths])
        table = stacked(paths)
        ended = np.logical_or.accumulate(table == -1, axis=1)
        table[ended] = -1
        width = int((~ended).sum(axis=1).max(initial=0)) + 1
        starts = None
        if self.network.arrays.has_berths:
            starts = np.where(ended[:, :width], -1.0, stacked([part[:, :width] for _, part in found]))
        return columns_of_paths(self.network, ship, table[:, :width].copy(), starts)


def _first(found: Found, routes: int) -> tuple[Paths, Floats]:
    return found.paths[:routes], found.starts[:routes]
