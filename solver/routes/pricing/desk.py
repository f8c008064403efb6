"""The memory of one thread's labelling searches."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.engine.network import Floats, Network
from solver.routes.pricing.convoy import COMPARISONS_PER_WORK, STATES_PER_SLICE, Sides, label_each
from solver.routes.pricing.graph import Graph, with_states
from solver.routes.pricing.growing import HOLD_SIZES, Growth, grow
from solver.routes.pricing.holds import new_holds
from solver.routes.pricing.labelling import EXACT, LISTING, QUICK, Found, Labels, Prices, Side, Stairs
from solver.routes.pricing.states import new_space, states_left
from solver.routes.pricing.unstored import Unstored

CALL_WORK = 2500  # what a round of the master costs for each ship, in labels
GROWING_WORK = 3  # of a label that has to find its state
COMPARISONS = 150  # in one search, for each label that it has room for: a few seconds in all
PAUSE_WORK = 200_000  # after which a search pauses between two graphs
LEAST_ROOM = 2**11  # labels


class OutOfLabels(Exception):
    """A search needed more labels than it may hold or compare."""


class Desk:
    """Pages that are never touched cost nothing."""

    def __init__(self, network: Network, labels: int, pause: Callable[[int], None]) -> None:
        self._network, self._room, self._pause = network, labels, pause
        self._ints, self._floats = np.empty((8, labels), np.int32), np.empty((9, labels))
        self._bits = np.empty(labels * 8, np.uint64)
        self._by_state = (np.empty((3, 2**16), np.int32), np.empty((2, 2**16)))
        self._needed: dict[tuple[int, int], int] = {}  # the labels that a ship last grew, by its lanes
        self.unbounded = self._stairs(0, 0)
        self.work = 0  # labels made so far: a measure of effort that does not depend on the clock

    def search(
        self,
        sides: Sides,
        prices: Prices,
        mode: int,
        limits: Floats,
        ahead: Stairs,
        most: int = 0,
        room: int = 0,
    ) -> tuple[Stairs, Found]:
        """Each graph under its own limit. The stairs hold until the next search from the same end."""
        side, done = sides.joined, (0, 0)
        labels = self._labels(side, prices, mode, room or self._room)
        mine, found = self._stairs(side.origin, len(side.stop)), self._found(side, len(limits), most)
        self.work += CALL_WORK * len(limits)
        while True:
            done, work = label_each(sides, prices, labels, ahead, mine, found, mode, limits, done, PAUSE_WORK)
            self.work += work
            if done[1] < 0:
                raise OutOfLabels
            if done[0] == len(limits):
                return mine, found
            self._pause(self.work)

    def grow(
        self, ship: Unstored, prices: Prices, limit: float, margin: float, lanes: int, most: int
    ) -> tuple[Graph, Found]:
        """A graph that holds every route within `margin` of the best, and the best routes under `limit`.

        With lanes, only about that many holds of each size go on from a stop, and routes may be missed.
        """
        network, k = self._network, ship.ship
        a, free = network.arrays, np.flatnonzero(ship.may_load).astype(np.int32)
        room = max(LEAST_ROOM, 2 * self._needed.get((k, lanes), 0))
        while True:
            room = min(room, self._room)
            space = new_space(network, k, ship.shortest, free, 2 * room)
            states, arcs = len(space.stop), len(space.tail)
            side = ship.core.forward._replace(
                stop=space.stop,
                opens=space.time,
                closes=np.empty(states),
                first_arc=np.empty(states, np.int32),
                target=space.head,
                hours=np.empty(arcs),
                cost=np.empty(arcs),
                loads=np.empty(arcs, np.int32),
            )
            mode, found = QUICK if lanes else EXACT, self._found(side, 1, most)
            labels = self._labels(side, prices, mode, 4 * room)
            holds = new_holds(ship.allowance, len(a.quays), room, len(labels.state))
            beam = np.full((len(a.place), HOLD_SIZES, lanes), np.inf)
            growth = Growth(ship.opens, ship.closes, ship.bars, beam, float(margin))
            fitted, made, states, arcs = grow(
                a, k, space, side, prices, labels, holds, growth, self.unbounded, found, mode, float(limit)
            )
            compared = COMPARISONS * self._room - int(labels.comparisons[0])
            self.work += GROWING_WORK * made + compared // COMPARISONS_PER_WORK + CALL_WORK
            if fitted:
                self._needed[k, lanes] = made
                graph = with_states(ship.core, network, k, states_left(space, states, arcs))
                return replace(graph, closes=ship.closes[graph.stop]), found
            if room == self._room or labels.comparisons[0] < 0:
                raise OutOfLabels
            room *= 4

    def _labels(self, side: Side, prices: Prices, mode: int, room: int) -> Labels:
        states = len(side.stop)
        if states > self._by_state[0].shape[1]:
            self._by_state = (np.empty((3, 2 * states), np.int32), np.empty((2, 2 * states)))
        marks = len(prices.prize) if mode >= LISTING else side.last_chance.shape[1]
        words = prices.initial.shape[1] + (marks + 63) // 64
        room = min(room, self._room, len(self._bits) // max(1, words))
        i, f = self._ints[:, :room], self._floats[:, :room]
        return Labels(
            rivals=self._by_state[0][2, : min(room, 65521) if mode == LISTING else states],
            next=i[0],
            state=i[1],
            parent=i[2],
            time=f[0],
            cost=f[1],
            bits=self._bits[: room * words].reshape(room, words),
            keys=f[2],
            items=i[3],
            slices=self._ints[7, : min(states // STATES_PER_SLICE + 1, 8192)],
            queued=i[6],
            comparisons=np.array([COMPARISONS * self._room]),
        )

    def _found(self, side: Side, graphs: int, most: int) -> Found:
        table = (graphs, most, 2 * len(self._network.cargoes) + 1)
        used = np.zeros(len(side.target), np.bool_)
        return Found(used, np.full(table, -1, np.int16), np.full(table[:2], np.inf), np.empty(table))

    def _stairs(self, end: int, states: int) -> Stairs:
        top, soonest = self._by_state[0][end, :states], self._by_state[1][end, :states]
        return Stairs(top, soonest, self._floats[3 + end], self._floats[5 + end], self._ints[4 + end])
