"""Asks the labelling search, ship by ship, for cheap routes, for the arcs worth keeping, and for pools."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from solver.engine.network import Flags, Floats, Network
from solver.routes.parameters import RouteParameters
from solver.routes.pricing.desk import Desk, OutOfLabels
from solver.routes.pricing.errands import Errands, Outcome
from solver.routes.pricing.graph import Graph
from solver.routes.pricing.labelling import LISTING, QUICK, Prices
from solver.routes.pricing.quays import marks, span_tolls
from solver.routes.pricing.quest import Priced, Quest, Quote, first_routes
from solver.routes.pricing.states import SLACK, pack
from solver.routes.pricing.unstored import Graphs, Unstored, all_stored, count_arcs, stored_parts
from solver.routes.relaxation.berth_cuts import busy_stops
from solver.routes.relaxation.columns import Columns, Paths, columns_of_paths, stacked
from solver.routes.relaxation.master import TIE, UNITS, Duals
from solver.routes.relaxation.slots import SLOT, filling_starts

SHARED_ARCS = 150_000  # from this many in all, idle threads help with a round


class Pricer:
    """One thread's own. It calls `pause` often, with the work done so far."""

    def __init__(
        self,
        network: Network,
        parameters: RouteParameters,
        typical_cost: float,
        pause: Callable[[int], None],
        contended: Flags | None = None,
        errands: Errands | None = None,
    ) -> None:
        """`contended`, by stop, is shared by the threads and grows as plans fail to be timed."""
        self.contended = busy_stops(network) if contended is None else contended
        self.parameters, self.typical_cost = parameters, typical_cost
        self.network, self._pause, self._errands = network, pause, errands or Errands()
        self._nearness = typical_cost / 10  # how far from a ship's best route the core reaches
        a, n = network.arrays, len(network.cargoes)
        self._desk = Desk(network, parameters.labels)
        opens, closes = a.opens.min(axis=0), a.closes.max(axis=0) + SLACK
        self._opens, self._no_slots = opens, filling_starts(network, np.zeros(0, SLOT), 0)
        done = opens + a.handling_hours.min(axis=0)
        self._may_follow = (done[:, None] <= closes[:n]).astype(np.float32)  # [stop, cargo]
        self._may_precede = (done[:n] <= closes[:, None]).astype(np.float32)
        np.fill_diagonal(self._may_precede, 1)

    @property
    def work(self) -> int:
        return self._desk.work

    def tolerance(self, precision: float, value: float) -> float:
        """That share of a value of the master, which may be nothing where it counts cargoes."""
        return precision * max(value, 20 * self.typical_cost)

    def price_quickly(self, graphs: Graphs, duals: Duals) -> tuple[Columns, Floats]:
        """Routes of negative reduced cost, and each ship's least. It may miss some, so it bounds nothing."""
        quote, desk = self._quote(duals), self._desk
        self._pause(self.work)
        stored, most = stored_parts(graphs), self.parameters.routes_per_ship
        paths, cheapest = {}, np.zeros(len(graphs))
        for twins in _twins(stored, quote):
            side, dual = stored[twins[0]].forward, max(quote.ships[k] for k in twins)
            _, found, routes = desk.search(side, quote.for_ship(twins[0]), QUICK, dual, desk.unbounded, most)
            for k in twins:
                paths[k] = first_routes(found, routes)
                cheapest[k] = min(0.0, found.values[0] - quote.ships[k]) if routes else 0.0
        return self._columns([paths[k] for k in range(len(graphs))]), cheapest

    def price(
        self, graphs: Graphs, duals: Duals, lanes: int = 0
    ) -> tuple[Columns, Floats, list[Flags | None]]:
        """The best routes, a lower bound on each ship's least reduced cost, and the arcs near it.

        An unstored ship takes those arcs into its own core. With `lanes`, its figure is only an estimate.
        """
        quote = self._quote(duals)

        def price(graph: Graph | Unstored, twins: list[int], desk: Desk) -> Priced:
            quest = Quest(desk, quote, twins[0], self.parameters)
            dual = quote.ships[twins].max()
            if isinstance(graph, Graph):
                return quest.price_stored(graph, dual, self._nearness)
            return quest.price_unstored(graph, dual, lanes, self.typical_cost)

        priced = self._for_each_ship(graphs, quote, price)
        if counts := [np.count_nonzero(ship.near) for ship in priced if ship.near is not None]:
            self._nearness *= np.clip(
                max(np.mean(counts) / self.parameters.core_arcs, 1e-9) ** -0.4, 0.5, 1.5
            )
            self._nearness = float(np.clip(self._nearness, self.typical_cost / 10_000, self.typical_cost))
        cheapest = np.array([ship.least for ship in priced]) - quote.ships
        return self._columns([ship.routes for ship in priced]), cheapest, [ship.near for ship in priced]

    def narrow(self, graphs: Graphs, duals: Duals, cheapest: Floats, width: float) -> list[Graph | Unstored]:
        """Only the arcs and times of routes within `width` of each ship's least reduced cost.

        An unstored ship is stored if that leaves few enough.
        """
        quote, p = self._quote(duals), self.parameters

        def narrow(graph: Graph | Unstored, twins: list[int], desk: Desk) -> Graph | Unstored:
            quest, least = Quest(desk, quote, twins[0], p), (quote.ships + cheapest)[twins]
            with suppress(OutOfLabels):
                if isinstance(graph, Graph):
                    return quest.narrowed(graph, least.max() + width)
                if width < p.storing_width * self.typical_cost:
                    part = quest.grown_and_narrowed(graph, least.min(), least.max() + width)
                    if len(part.tail) * len(graphs) <= p.graph_arcs * len(twins):
                        return part
            return graph

        return self._for_each_ship(graphs, quote, narrow)

    def help(self) -> bool:
        """Take one ship of another thread's round. False if there is none."""
        return self._errands.run_one(self._desk)

    def _for_each_ship(
        self, graphs: Graphs, quote: Quote, errand: Callable[[Graph | Unstored, list[int], Desk], Outcome]
    ) -> list[Outcome]:
        """Once for each set of twins."""
        twins = _twins(graphs, quote)
        errands = [partial(errand, graphs[ships[0]], ships) for ships in twins]
        if all_stored(graphs) and count_arcs(graphs) < SHARED_ARCS:
            outcomes = []
            for one in errands:
                self._pause(self.work)
                outcomes.append(one(self._desk))
        else:
            outcomes = self._errands.run_all(errands, self._desk, lambda: self._pause(self.work))
        by_ship = {k: outcome for ships, outcome in zip(twins, outcomes, strict=True) for k in ships}
        return [by_ship[k] for k in range(len(graphs))]

    def list_routes(
        self, graphs: Graphs, duals: Duals, cheapest: Floats, width: float, useful: float = 0.0
    ) -> tuple[Columns, float]:
        """The cheapest route of each ship and cargo set within `width` of the ship's least reduced cost.

        The width is narrowed until the pool is small enough, and returned with it. Once it is less than
        `useful`, the pool is left unfinished.
        """
        quote, desk, most = self._quote(duals), self._desk, self.parameters.pool_routes
        paths, margins = [], []
        for k, graph in enumerate(stored_parts(graphs)):
            self._pause(self.work)
            least = quote.ships[k] + cheapest[k]
            behind = Quest(desk, quote, k, self.parameters).bounds_from_sink(graph, least + width)
            while width >= useful:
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
                    width = max(0.6 * width, useful) if width > useful else 0.6 * width
            else:
                return self._columns([(np.zeros((0, 1), np.int16), np.zeros((0, 1)))]), width
            paths.append(first_routes(found, routes))
            margins.append(found.values[:routes] - least)
            everything = np.concatenate(margins)
            if len(everything) > most:
                width = min(width, np.partition(everything, most)[most])
        return self._columns(paths)[np.concatenate(margins) < width], width

    def _quote(self, duals: Duals) -> Quote:
        n, paid, berths = len(self.network.cargoes), duals.penalties > 0, duals.cuts.of_berths
        tolled = duals.cuts[paid & berths], duals.penalties[paid & berths]
        tolls = (*marks(self.network, *tolled), span_tolls(*tolled))

        (subsets, slots), penalties = (
            duals.cuts[paid & ~berths].parts_and_slots,
            duals.penalties[paid & ~berths],
        )
        height = len(duals.rows)
        first_slot, starts = self._no_slots
        if len(slots):
            first_slot, starts = filling_starts(self.network, slots, height)
        thirds = np.asarray((subsets % 3).any(axis=1))
        parts = (subsets // np.where(thirds, 4, 3).astype(np.uint8)[:, None]).T
        words = np.stack([pack(parts & 1 > 0), pack(parts > 1)], axis=2).reshape(len(parts), -1)
        members, none = (parts[:n] > 0).astype(np.float32), np.zeros(0, np.uint64)
        ahead = self._may_follow @ members
        if len(slots):
            ahead += (self._opens[:, None] < slots["until"]) @ parts[height:].astype(np.float32)
        forward = Prices(
            duals.rows[:n].copy(),
            penalties,
            words,
            pack(thirds),
            pack(ahead > 0),
            np.zeros_like(words[0]),
            *tolls,
            first_slot,
            starts,
            TIE * self.typical_cost / UNITS,
        )
        return Quote(
            plain=forward._replace(penalty=np.zeros(0), thirds=none, initial=none, slots=starts[:0]),
            forward=forward,
            backward=forward._replace(keep=pack(self._may_precede @ members > 0), slots=starts[:0]),
            initial=words[n:height],
            ships=duals.rows[n:],
            has_tolls=len(tolled[0]) + len(slots) > 0,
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


def _twins(graphs: Graphs, quote: Quote) -> list[list[int]]:
    """The sets of ships that share a graph and are in the same cuts."""
    twins: dict[tuple[int, bytes], list[int]] = {}
    for k, graph in enumerate(graphs):
        twins.setdefault((id(graph), quote.initial[k].tobytes()), []).append(k)
    return list(twins.values())
