"""Asks the labelling search, ship by ship, for cheap routes, for the arcs worth keeping, and for pools."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from solver.engine.network import Flags, Floats, Network
from solver.routes.parameters import RouteParameters
from solver.routes.pricing.convoy import Convoy
from solver.routes.pricing.desk import Desk, OutOfLabels
from solver.routes.pricing.errands import Errands, Outcome
from solver.routes.pricing.graph import Graph
from solver.routes.pricing.labelling import Found, Prices
from solver.routes.pricing.quays import marks, span_tolls
from solver.routes.pricing.quest import Priced, Quest, Quote
from solver.routes.pricing.states import SLACK, pack
from solver.routes.pricing.unstored import Graphs, Unstored, stored_parts
from solver.routes.relaxation.berth_cuts import busy_stops
from solver.routes.relaxation.columns import Columns, columns_of_paths, no_columns
from solver.routes.relaxation.dominance import undominated
from solver.routes.relaxation.master import TIE, UNITS, Duals
from solver.routes.relaxation.master_cuts import Cuts
from solver.routes.relaxation.slots import SLOT, filling_starts

CONVOY_ARCS = 40_000  # at most, unless one graph has more
KEPT_CONVOYS = 6
TIMINGS_PER_SET = 3  # at most, over a full pool

Twins = list[int]  # ships that share a graph and are in the same cuts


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
        self._desk = Desk(network, parameters.labels, pause)
        self._convoys = lru_cache(KEPT_CONVOYS)(Convoy)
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
        quote, stored = self._quote(duals), stored_parts(graphs)

        def price(group: list[Twins], quest: Quest) -> Found:
            return quest.price_quickly(self._convoy(stored, group), _greatest(quote.ships, group))

        sets, found = self._for_each_group(stored, quote, price)
        least = np.concatenate([part.values[:, 0] for part in found])[sets]
        return self._columns(found, sets), np.minimum(least - quote.ships, 0.0)

    def price(
        self, graphs: Graphs, duals: Duals, lanes: int = 0
    ) -> tuple[Columns, Floats, list[Flags | None]]:
        """The best routes, a lower bound on each ship's least reduced cost, and the arcs near it.

        An unstored ship takes those arcs into its own core. With `lanes`, its figure is only an estimate.
        """
        quote = self._quote(duals)

        def price(group: list[Twins], quest: Quest) -> Priced:
            limits = _greatest(quote.ships, group)
            if isinstance(ship := graphs[group[0][0]], Unstored):
                return quest.price_unstored(ship, limits[0], lanes, self.typical_cost)
            return quest.price_stored(self._convoy(graphs, group), limits, self._nearness)

        sets, priced = self._for_each_group(graphs, quote, price)
        near = [arcs for part in priced for arcs in part.near]
        if counts := [np.count_nonzero(arcs) for arcs in near if arcs is not None]:
            self._nearness *= np.clip(
                max(np.mean(counts) / self.parameters.core_arcs, 1e-9) ** -0.4, 0.5, 1.5
            )
            self._nearness = float(np.clip(self._nearness, self.typical_cost / 10_000, self.typical_cost))
        cheapest = np.concatenate([part.least for part in priced])[sets] - quote.ships
        return self._columns([part.found for part in priced], sets), cheapest, [near[i] for i in sets]

    def narrow(self, graphs: Graphs, duals: Duals, cheapest: Floats, width: float) -> list[Graph | Unstored]:
        """Only the arcs and times of routes within `width` of each ship's least reduced cost.

        An unstored ship is stored if that leaves few enough.
        """
        quote, p = self._quote(duals), self.parameters
        least = quote.ships + cheapest

        def narrow(group: list[Twins], quest: Quest) -> Graphs:
            limits = _greatest(least, group) + width
            with suppress(OutOfLabels):
                if isinstance(ship := graphs[group[0][0]], Graph):
                    return quest.narrowed(self._convoy(graphs, group), limits)
                if width < p.storing_width * self.typical_cost:
                    part = quest.grown_and_narrowed(ship, least[group[0]].min(), limits[0])
                    if len(part.tail) * len(graphs) <= p.graph_arcs * len(group[0]):
                        return [part]
            return [graphs[twins[0]] for twins in group]

        sets, parts = self._for_each_group(graphs, quote, narrow)
        narrowed = [graph for part in parts for graph in part]
        return [narrowed[i] for i in sets]

    def help(self) -> bool:
        """Take some ships of another thread's round. False if there are none."""
        return self._errands.run_one(self._desk)

    def _for_each_group(
        self, graphs: Graphs, quote: Quote, errand: Callable[[list[Twins], Quest], Outcome]
    ) -> tuple[list[int], list[Outcome]]:
        """The number of each ship's set of twins, and the outcome for each run of those sets."""
        twins: dict[tuple[int, bytes], Twins] = {}
        for k, graph in enumerate(graphs):
            twins.setdefault((id(graph), quote.initial[k].tobytes()), []).append(k)
        groups: list[list[Twins]] = []
        sets, room = [0] * len(graphs), 0.0
        for number, ships in enumerate(twins.values()):
            arcs = len(graph.tail) + 1 if isinstance(graph := graphs[ships[0]], Graph) else np.inf
            if arcs > room:
                groups.append([])
                room = CONVOY_ARCS
            groups[-1].append(ships)
            room -= arcs
            for k in ships:
                sets[k] = number

        def run(group: list[Twins], desk: Desk) -> Outcome:
            return errand(group, Quest(desk, quote, [ships[0] for ships in group], self.parameters))

        jobs = [partial(run, group) for group in groups]
        return sets, self._errands.run_all(jobs, self._desk, lambda: self._pause(self.work))

    def list_routes(
        self, graphs: Graphs, duals: Duals, cheapest: Floats, width: float, useful: float = 0.0
    ) -> tuple[Columns, float]:
        """The cheapest route of each ship and cargo set within `width` of the ship's least reduced cost.

        The width is narrowed until the pool is small enough, and returned with it. Once it is less than
        `useful`, the pool is left unfinished.
        """
        quote, most = self._quote(duals), self.parameters.pool_routes
        pool, margins = [], []
        for k, graph in enumerate(stored_parts(graphs)):
            self._pause(self.work)
            quest, alone = Quest(self._desk, quote, [k], self.parameters), Convoy([graph])
            least = (quote.ships + cheapest)[[k]]
            behind = quest.bounds_from_sink(alone, least + width)
            while width >= useful:
                try:
                    found = quest.listed(alone, least + width, behind)
                    break
                except OutOfLabels:
                    if width < 1e-10 * self.typical_cost:
                        raise
                    width = max(0.6 * width, useful) if width > useful else 0.6 * width
            else:
                return no_columns(self.network), width
            pool.append(found)
            margins.append(found.values[found.values < np.inf] - least)
            everything = np.concatenate(margins)
            if len(everything) > most:
                width = min(width, np.partition(everything, most)[most])
        return self._columns(pool, list(range(len(pool))))[np.concatenate(margins) < width], width

    def list_timings(
        self, graphs: Graphs, duals: Duals, cheapest: Floats, width: float, untolled: Cuts
    ) -> Columns:
        """The routes within the width, in each order and timing that may matter to the berths.

        For any such route at any times, it holds one of the same ship and cargoes that is no dearer, and that
        counts no more in the cuts that have a toll, nor in the `untolled` ones. Raises if they are too many.
        """
        watched = duals.cuts[duals.tolled] + untolled
        # A label waits only to escape a toll, so each cut gets one that rounding cannot hide.
        token = 1e-9 * (duals.penalties.sum() + self.typical_cost)
        penalties = np.append(duals.penalties + token * duals.tolled, np.full(len(untolled), token))
        quote = self._quote(replace(duals, cuts=duals.cuts + untolled, penalties=penalties))
        limits = quote.ships + cheapest + width + token * watched.limit.sum()
        pool = no_columns(self.network)
        for k, graph in enumerate(stored_parts(graphs)):
            self._pause(self.work)
            found = Quest(self._desk, quote, [k], self.parameters).timings(Convoy([graph]), limits[[k]])
            only_its_own = [*[-1] * k, 0]
            pool += undominated(self._columns([found], only_its_own), watched)
            if len(pool) > TIMINGS_PER_SET * self.parameters.pool_routes:
                raise OutOfLabels
        return pool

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
            words[:0],
            *tolls,
            first_slot,
            starts,
            TIE * self.typical_cost / UNITS,
        )
        return Quote(
            plain=forward._replace(penalty=np.zeros(0), thirds=none, slots=starts[:0]),
            forward=forward,
            backward=forward._replace(keep=pack(self._may_precede @ members > 0), slots=starts[:0]),
            initial=words[n:height],
            ships=duals.rows[n:],
            has_tolls=len(tolled[0]) + len(slots) > 0,
        )

    def _columns(self, found: list[Found], sets: list[int]) -> Columns:
        """Each ship gets the routes of its set of twins."""
        real = [part.values < np.inf for part in found]
        paths = np.concatenate([part.paths[rows] for part, rows in zip(found, real, strict=True)])
        width = np.count_nonzero((paths >= 0).any(axis=0)) + 1
        starts = np.concatenate(
            [part.starts[..., :width][rows] for part, rows in zip(found, real, strict=True)]
        )
        owner = np.nonzero(np.concatenate(real))[0]
        ship, route = np.nonzero(np.array(sets)[:, None] == owner)
        return columns_of_paths(self.network, ship.astype(np.int32), paths[route, :width], starts[route])

    def _convoy(self, graphs: Graphs, group: list[Twins]) -> Convoy:
        """A graph that sails alone may be too large to keep."""
        members = tuple(stored_parts([graphs[twins[0]] for twins in group]))
        return self._convoys(members) if len(members) > 1 else Convoy(members)


def _greatest(by_ship: Floats, group: list[Twins]) -> Floats:
    values = by_ship.tolist()
    return np.array([max(values[k] for k in twins) for twins in group])
