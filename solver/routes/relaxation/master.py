"""The linear relaxation over the routes found so far."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.engine.cbc import LinearProgram
from solver.engine.network import Flags, Floats, Ints, Network
from solver.routes.relaxation.berth_cuts import berth_cuts
from solver.routes.relaxation.centre import Centre
from solver.routes.relaxation.columns import PLACE, Columns
from solver.routes.relaxation.cuts import FRACTION
from solver.routes.relaxation.master_cuts import Cuts

BASIC, AT_NOTHING = 1, 3
WORTH_ADDING = 1e-6  # in the master's units, above Clp's tolerance
TIE = 2e-12  # in the same units: labels this near in cost count as equal
UNITS = 100  # in the typical cost of a cargo
MOST_UNITS = 1e7  # of any cost that the LP pays
IDLE_SOLVES = 20  # after which a berth cut that has paid no toll is dropped
TRIAL_STEPS = 2000  # of the simplex
ROUTES_PER_ROW = 3


class SimplexFailed(Exception):
    """Clp could not solve the master problem."""


@dataclass(frozen=True)
class Terms:
    """What may happen to cargo that no route loads."""

    leave_cost: Floats
    may_leave: Flags
    counted: Flags  # [count, cargo] the mandatory ones, and then those above each step of price
    most: Floats  # [count] how many of them may be left out
    unit: float  # of cost inside the solvers, whose tolerances are absolute
    offset: float = 0.0  # what every plan on these terms pays besides; costs in the tree leave it out
    counting: bool = False  # see `shortfall`


@dataclass(frozen=True)
class Duals:
    """Any such values give a valid bound, whether or not an LP produced them."""

    rows: Floats
    counts: Floats  # not negative
    cuts: Cuts
    penalties: Floats  # [cut] not negative

    @property
    def tolled(self) -> Flags:
        """[cut] whether it makes a route's cost depend on its times."""
        return self.cuts.timed & (self.penalties > 0)

    def reduced_costs(self, columns: Columns) -> Floats:
        return columns.cost - columns.rows @ self.rows + self.penalties @ self.cuts.coefficients(columns)

    def scaled(self, share: float) -> "Duals":
        return Duals(share * self.rows, share * self.counts, self.cuts, share * self.penalties)

    def bound(self, terms: Terms, cheapest: Floats) -> float:
        """Lagrangian, from a lower bound on each ship's least reduced cost, less what rounding may add."""
        n = len(terms.leave_cost)
        leaving = terms.leave_cost + self.counts @ terms.counted - self.rows[:n]
        parts = np.concatenate(
            [
                self.rows,
                cheapest,
                np.minimum(leaving, 0.0)[terms.may_leave],
                -self.counts * terms.most,
                -self.penalties * self.cuts.limit,
            ]
        )
        return float(parts.sum() - 1e-14 * np.abs(parts).sum() - TIE * terms.unit * len(self.rows))


@dataclass(frozen=True)
class Snapshot:
    columns: Columns
    cuts: Cuts
    stand_in_cost: float
    basis: NDArray[np.uint8] | None = None
    idle: Ints | None = None  # [cut] solves since it last had a dual


class Master:
    """Rows: cargoes, ships, the counts, cuts. Columns: cargo left out, stand-ins, routes.

    A stand-in fills a row at a price, so that the LP always has a solution and duals.
    """

    def __init__(self, terms: Terms, snapshot: Snapshot) -> None:
        self.terms, self.columns, self.cuts = terms, snapshot.columns[np.arange(0)], snapshot.cuts
        self.stand_in_cost = snapshot.stand_in_cost
        n, self._height = len(terms.leave_cost), snapshot.columns.rows.shape[1]
        self._first_cut = self._height + len(terms.most)
        self._stand_ins = slice(n, n + self._first_cut)
        self.first_route = self._stand_ins.stop
        self._lp = lp = LinearProgram()
        self._caps: Floats | float = np.inf
        self._idle = np.zeros(len(self.cuts), np.int32) if snapshot.idle is None else snapshot.idle
        upper = np.concatenate([np.ones(self._height), terms.most, self.cuts.limit])
        lower = np.where(np.arange(len(upper)) < self._height, 1.0, -np.inf)
        lp.add_rows(lower, upper, np.zeros((len(upper), 0)))
        leaving, stand_ins = (np.eye(count, self._first_cut, dtype=np.int8) for count in (n, self._first_cut))
        leaving[:, self._height :] = terms.counted.T
        stand_ins[self._height :] *= -1
        lp.add_columns(terms.leave_cost / self._unit, leaving)
        lp.add_columns(self.stand_in_cost / self._unit, stand_ins)
        self.add(snapshot.columns)
        if snapshot.basis is not None:
            lp.basis = snapshot.basis
        self.restrict(terms, np.zeros(len(self.columns), np.bool_))

    @property
    def _unit(self) -> float:
        """Stand-ins may have to grow as dear as the dearest plan, to show that there is none."""
        return max(self.terms.unit, self.stand_in_cost / MOST_UNITS)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.columns, self.cuts, self.stand_in_cost, self._lp.basis, self._idle)

    def add(self, columns: Columns) -> None:
        gap = np.zeros((len(columns), len(self.terms.most)), np.uint8)
        entries = np.hstack([columns.rows, gap, self.cuts.coefficients(columns).T])
        self._lp.add_columns(columns.cost / self._unit, entries)
        self.columns += columns
        self._only_tightened = False

    def improving(self, columns: Columns) -> Columns:
        """Those of negative reduced cost, less any that Clp already has and found too slight to use."""
        reduced = self.duals.reduced_costs(columns)
        gains = reduced < -WORTH_ADDING * self._unit
        columns, held = columns[gains].distinct(reduced[gains] if columns.timed else None), self.columns
        new, old = np.nonzero((columns.cost[:, None] == held.cost) & (self._lp.upper[self.first_route :] > 0))
        same = (columns.rows[new] == held.rows[old]).all(axis=1)
        if columns.timed:
            width = min(columns.berthing.shape[1], held.berthing.shape[1])
            same &= (columns.berthing[new, :width] == held.berthing[old, :width]).all(axis=(1, 2))
            same &= (columns.path[new, :width] == held.path[old, :width]).all(axis=1)
        return columns[np.bincount(new[same], minlength=len(columns)) == 0]

    def add_cuts(self, cuts: Cuts) -> None:
        entries = np.hstack(
            [np.zeros((len(cuts), self.first_route), np.uint8), cuts.coefficients(self.columns)]
        )
        self._lp.add_rows(-np.inf, cuts.limit, entries)
        self.cuts += cuts
        self._idle = np.append(self._idle, np.zeros(len(cuts), np.int32))
        self._only_tightened = True

    def add_berth_cuts(self, network: Network, contended: Flags) -> int:
        """Those that the solution breaks. A stop that pays a toll is contended for too. Returns how many."""
        if not self.columns.timed:
            return 0
        used, weights = self.support
        calls, duals, contended = used.berthing[..., PLACE] >= 0, self.duals, contended.copy()
        paying = self.cuts.covered(used.path[calls], used.berthing[calls]) @ (duals.penalties > 0)
        contended[used.path[calls][paying]] = True
        if len(cuts := berth_cuts(network, used, weights, contended)):
            self.add_cuts(cuts)
        return len(cuts)

    def restrict(self, terms: Terms, barred: Flags) -> None:
        self.terms = terms
        self._lp.upper[: len(terms.may_leave)][~terms.may_leave] = 0.0
        self._lp.upper[self.first_route :][barred] = 0.0
        self._only_tightened = True

    def raise_stand_in_cost(self) -> None:
        before = self._unit
        self.stand_in_cost *= 3
        self._lp.costs[:] *= before / self._unit
        self._lp.costs[self._stand_ins] = self.stand_in_cost / self._unit
        self.cap_duals(self._caps)

    def cap_duals(self, caps: Floats | float) -> None:
        """Of the cargoes, by making their stand-ins cheaper."""
        n, self._caps = len(self.terms.leave_cost), caps
        self._lp.costs[n : 2 * n] = np.minimum(caps, self.stand_in_cost) / self._unit
        self._only_tightened = False

    def solve(self) -> None:
        if not (self._lp.solve(dual=self._only_tightened) or self._lp.solve() or self._lp.solve(dual=True)):
            raise SimplexFailed
        self._idle = (self._idle + 1) * (self._lp.duals[self._first_cut :] == 0)

    @contextmanager
    def on_trial(self, terms: Terms, barred: Flags) -> Iterator[bool]:
        """Under a restriction, and whether that was solved. The master needs solving again afterwards.

        Of the routes added meanwhile, those in use stay.
        """
        lp, routes = self._lp, len(self.columns)
        before, idle, upper, basis = self.terms, self._idle, lp.upper.copy(), lp.basis
        self.restrict(terms, barred)
        yield lp.solve(dual=True, iterations=TRIAL_STEPS)
        if len(self.columns) > routes:
            self._drop_routes((np.arange(len(self.columns)) >= routes) & (self.x < FRACTION))
        self.terms, self._idle, lp.upper[: len(upper)] = before, idle, upper
        lp.basis = np.insert(basis, len(upper), np.full(len(self.columns) - routes, AT_NOTHING))

    def drop_routes(self, most: int, dearer_than: float = np.inf, excess: float = 0.0) -> None:
        """Keep the basis and the routes of least reduced cost, once there are `excess` times too many."""
        most += ROUTES_PER_ROW * self._height
        if len(self.columns) <= excess * most:
            return
        reduced = self._lp.reduced_costs[self.first_route :] * self._unit
        reduced[self._lp.upper[self.first_route :] == 0] = np.inf
        if len(reduced) > most:
            dearer_than = min(dearer_than, np.partition(reduced, most)[most])
        gone = (reduced >= max(dearer_than, 1e-3 * self._unit)) & (
            self._lp.basis[self.first_route : self.first_route + len(reduced)] != BASIC
        )
        self._drop_routes(gone)

    def _drop_routes(self, gone: Flags) -> None:
        self._lp.delete_columns(self.first_route + np.flatnonzero(gone))
        self.columns = self.columns[~gone]

    def drop_slack_cuts(self, patience: int = IDLE_SOLVES) -> None:
        """Routes shift into the gap that a berth cut leaves, so those stay for `patience` solves."""
        slack = self._lp.basis[self.first_route + len(self.columns) + self._first_cut :] == BASIC
        self._drop_cuts(slack & (~self.cuts.of_berths | (self._idle > patience)))

    def drop_subset_rows(self) -> None:
        self._drop_cuts(~self.cuts.of_berths)

    def _drop_cuts(self, gone: Flags) -> None:
        self._lp.delete_rows(self._first_cut + np.flatnonzero(gone))
        self.cuts, self._idle = self.cuts[~gone], self._idle[~gone]

    @property
    def subset_count(self) -> int:
        return int(np.count_nonzero(~self.cuts.of_berths))

    @property
    def left_out(self) -> Floats:
        """[cargo]"""
        return self._lp.solution[: len(self.terms.leave_cost)].copy()

    @property
    def work(self) -> int:
        """A unit takes about as long as a label."""
        return self._lp.work

    @property
    def value(self) -> float:
        return self._lp.value * self._unit

    @property
    def x(self) -> Floats:
        return self._lp.solution[self.first_route :].copy()

    @property
    def solution(self) -> Floats:
        """Of all the LP's columns."""
        return np.maximum(self._lp.solution, 0.0)

    def centre(self, gap: float) -> Centre:
        """`gap` is in the master's units."""
        return Centre(self._lp, gap)

    @property
    def uses_stand_ins(self) -> bool:
        return bool(self._lp.solution[self._stand_ins].max() > FRACTION)

    @property
    def stood_in(self) -> Flags:
        """[cargo]"""
        n = len(self.terms.leave_cost)
        return self._lp.solution[n : 2 * n] > FRACTION

    @property
    def support(self) -> tuple[Columns, Floats]:
        x = self.x
        return self.columns[x > FRACTION / 100], x[x > FRACTION / 100]

    @property
    def shares(self) -> Floats:
        """[cargo, ship], with a last column for the part left out."""
        used, weights = self.support
        n = len(self.terms.leave_cost)
        return np.column_stack([(used.rows[:, :n].T * weights) @ used.rows[:, n:], self._lp.solution[:n]])

    @property
    def whole(self) -> bool:
        """Whether each cargo has one ship or none. A ship may still be split between orders of equal cost."""
        return not self.uses_stand_ins and bool(self.shares.max(axis=1).min() > 1 - 100 * FRACTION)

    @property
    def chosen(self) -> Columns:
        """The plan of a whole solution."""
        used, weights = self.support
        order = np.argsort(-weights, kind="stable")
        return used[order[np.unique(used.ship[order], return_index=True)[1]]]

    @property
    def duals(self) -> Duals:
        values = self._lp.duals * self._unit
        charges = -values[self._height :]
        charges[charges < 1e-9 * self._unit] = 0.0
        counts = len(self.terms.most)
        return Duals(values[: self._height], charges[:counts], self.cuts, charges[counts:])
