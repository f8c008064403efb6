"""What a ship's states say of its arcs: the figures that the model and the cuts are written with."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solver.arcs.legs import ROUNDING, ship_legs
from solver.arcs.states import MOST_STATES, Indices, States, ship_states
from solver.engine.network import Flags, Floats, Network

Path = tuple[int, ...]
REMEMBERED_PATHS = 1000


class Reach:
    """Tables are [tail, head], and hold for every route of the ship. They mean nothing off `arcs`."""

    def __init__(self, states: States) -> None:
        self.states, self.legs = states, states.legs
        self.size = len(self.legs.opens)
        self.arcs = self._arcs_of(slice(None))
        self._before: dict[int, Flags] = {}
        self._after: dict[int, Flags] = {}
        self._bridges: dict[Path, Flags] = {}

    @cached_property
    def earliest(self) -> Floats:
        """Start of handling at the head."""
        s = self.states
        return self._least(s.arrivals(s.earliest[s.tail]))

    @cached_property
    def latest(self) -> Floats:
        """Start of handling at the tail."""
        s = self.states
        return -self._least(-s.departures(s.latest[s.head]))

    @cached_property
    def load(self) -> tuple[Floats, Floats]:
        """The least and the most on board."""
        volume = self.legs.volume
        least, most = self.carried(volume[: self.legs.cargoes])
        if not self.states.knows_hold:
            least = np.maximum(np.maximum(volume[:, None], -volume), 0.0)
            least[-2] = volume[: self.legs.cargoes] @ self.legs.on_board
        return least * self.arcs, np.minimum(most, self.legs.load_limit) * self.arcs

    @cached_property
    def holds(self) -> Flags:
        """[hold, cargo] each set of cargoes that can be on board together."""
        return np.unique(self.states.hold, axis=0)

    def carried(self, weights: Floats) -> tuple[Floats, Floats]:
        """The least and the most on board, with each cargo at this weight, none negative."""
        s = self.states
        total = (s.hold @ weights)[s.tail]
        return self._least(total), -self._least(-total) if s.knows_hold else self.arcs * weights.sum()

    @cached_property
    def aboard(self) -> tuple[Flags, Flags]:
        """[cargo, tail, head] whether the cargo must be on board, and whether it can be."""
        s = self.states
        held = [s.hold[s.tail, cargo] for cargo in range(self.legs.cargoes)]
        surely = np.array([self.arcs & ~self._arcs_of(~steps) for steps in held])
        return surely, np.array([self._arcs_of(steps | (not s.knows_hold)) for steps in held])

    def before(self, cargo: int) -> Flags:
        """The paper's A⁻: the arcs that can lead to the cargo's loading."""
        if cargo not in self._before:
            s = self.states
            usable = self._stop_cargo[s.tail] != cargo
            latest = s.backward(np.where(s.stop == cargo, s.latest, -np.inf), usable)
            timely = s.arrivals(s.earliest[s.tail]) <= latest[s.head] + ROUNDING
            self._before[cargo] = self._arcs_of(usable & timely)
        return self._before[cargo]

    def after(self, cargo: int) -> Flags:
        """The paper's A⁺: the arcs that can follow the cargo's discharge."""
        if cargo not in self._after:
            s = self.states
            usable = self._stop_cargo[s.head] != cargo
            earliest = s.forward(np.where(s.stop == cargo + self.legs.cargoes, s.earliest, np.inf), usable)
            timely = s.arrivals(earliest[s.tail]) <= s.latest[s.head] + ROUNDING
            self._after[cargo] = self._arcs_of(usable & timely & np.isfinite(earliest[s.tail]))
        return self._after[cargo]

    def in_conflict(self, one: int, other: int) -> bool:
        """Whether no route carries both cargoes."""
        can_hold = self.aboard[1]
        return not (
            can_hold[one, other].any()
            or can_hold[other, one].any()
            or self.after(one)[:, other + self.legs.cargoes].any()
            or self.after(other)[:, one + self.legs.cargoes].any()
            or (self.legs.on_board[one] and self.legs.on_board[other])
        )

    def bridges(self, path: Path) -> Flags:
        """[stop before, stop after] whether a route can sail from the one through the path to the other."""
        if path not in self._bridges:
            if len(self._bridges) >= REMEMBERED_PATHS:
                self._bridges.clear()
            s = self.states
            steps = self._steps_into[path[0]]
            origin, state = s.stop[s.tail[steps]], s.head[steps]
            times = s.arrivals(s.earliest[s.tail[steps]], steps)
            for stop in path[1:]:
                steps = self._step_to[state, stop]
                times = s.arrivals(times, steps)
                timely = (steps >= 0) & (times <= s.latest[s.head[steps]] + ROUNDING)
                origin, state, times = origin[timely], s.head[steps[timely]], times[timely]
            table = np.zeros((self.size, self.size), np.bool_)
            walk, onward = np.nonzero(times[:, None] <= self._leave_by[state])
            table[origin[walk], onward] = True
            self._bridges[path] = table & self._keeps_order(path)
        return self._bridges[path]

    def admits(self, route: Sequence[int]) -> bool:
        """Whether these stops are a walk from the start to the end."""
        return bool(self.arcs.any() and (self.bridges(tuple(route)) if route else self.arcs)[-2, -1])

    def _keeps_order(self, path: Path) -> Flags:
        """What the states cannot see: no stop is made twice, and no cargo is loaded after its discharge."""
        n = self.legs.cargoes
        loads = [stop for stop in path if stop < n]
        fine = ~np.eye(self.size, dtype=np.bool_)
        fine[np.arange(n, 2 * n), np.arange(n)] = False
        fine[[*path, *(stop + n for stop in loads)]] = False
        fine[:, [*path, *(stop - n for stop in path if stop >= n)]] = False
        return fine & all(stop + n not in path[: path.index(stop)] for stop in loads)

    @cached_property
    def _stop_cargo(self) -> Indices:
        n = self.legs.cargoes
        return np.where(self.states.stop < 2 * n, self.states.stop % n, -1)

    @cached_property
    def _steps_into(self) -> list[Indices]:
        heads = self.states.stop[self.states.head]
        return [np.flatnonzero(heads == stop) for stop in range(self.size)]

    @cached_property
    def _step_to(self) -> Indices:
        """[state, next stop] the step, or -1."""
        s = self.states
        table = np.full((len(s.stop), self.size), -1)
        table[s.tail, s.stop[s.head]] = np.arange(len(s.tail))
        return table

    @cached_property
    def _leave_by(self) -> Floats:
        """[state, next stop] the latest start of handling from which the route can go on that way."""
        s = self.states
        return np.append(s.departures(s.latest[s.head]) + 2 * ROUNDING, -np.inf)[self._step_to]

    def _arcs_of(self, steps: Flags | slice) -> Flags:
        table = np.zeros(self.size**2, np.bool_)
        table[self.states.arc[steps]] = True
        return table.reshape(self.size, self.size)

    def _least(self, per_step: Floats) -> Floats:
        table = np.full(self.size**2, np.inf)
        np.minimum.at(table, self.states.arc, per_step)
        return np.where(self.arcs, table.reshape(self.size, self.size), 0.0)


def ship_reach(network: Network, ship: int, most_states: int = MOST_STATES) -> Reach:
    return Reach(ship_states(ship_legs(network, ship), most_states))
