"""The linear relaxation over the routes found so far."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.engine.cbc import LinearProgram
from solver.engine.network import Flags, Floats
from solver.routes.columns import Columns
from solver.routes.cuts import FRACTION, coefficients, limits

BASIC = 1
WORTH_ADDING = 1e-6  # in the master's units, above Clp's tolerance


@dataclass(frozen=True)
class Terms:
    """What may happen to cargo that no route loads."""

    leave_cost: Floats
    may_leave: Flags
    counted: Flags  # toward the shortfall
    shortfall: int  # the most counted cargoes that may be left out
    unit: float  # of cost inside the solvers, whose tolerances are absolute


@dataclass(frozen=True)
class Duals:
    """Any such values give a valid bound, whether or not an LP produced them."""

    rows: Floats
    shortfall: float  # not negative
    cuts: Flags
    penalties: Floats  # [cut] not negative

    def reduced_costs(self, columns: Columns) -> Floats:
        paid = self.penalties > 0
        return (
            columns.cost
            - columns.rows @ self.rows
            + self.penalties[paid] @ coefficients(self.cuts[paid], columns.rows)
        )

    def bound(self, terms: Terms, cheapest: Floats) -> float:
        """Lagrangian, from a lower bound on each ship's least reduced cost."""
        n = len(terms.leave_cost)
        leaving = terms.leave_cost + self.shortfall * terms.counted - self.rows[:n]
        return float(
            self.rows.sum()
            + cheapest.sum()
            + np.minimum(leaving, 0.0)[terms.may_leave].sum()
            - self.shortfall * terms.shortfall
            - self.penalties @ limits(self.cuts)
        )


@dataclass(frozen=True)
class Snapshot:
    columns: Columns
    cuts: Flags
    stand_in_cost: float
    basis: NDArray[np.uint8] | None = None


class Master:
    """Rows: cargoes, ships, the shortfall, cuts. Columns: cargo left out, stand-ins, routes.

    A stand-in fills a row at a price, so that the LP always has a solution and duals.
    """

    def __init__(self, terms: Terms, snapshot: Snapshot) -> None:
        self.terms, self.columns, self.cuts = terms, snapshot.columns[np.arange(0)], snapshot.cuts
        self.stand_in_cost = snapshot.stand_in_cost
        n, self._height = len(terms.leave_cost), snapshot.columns.rows.shape[1]
        self._stand_ins = slice(n, n + self._height + 1)
        self._first = self._stand_ins.stop
        self._lp = lp = LinearProgram()
        upper = np.concatenate([np.ones(self._height), [terms.shortfall], limits(self.cuts)])
        lower = np.where(np.arange(len(upper)) < self._height, 1.0, -np.inf)
        lp.add_rows(lower, upper, np.zeros((len(upper), 0)))
        leaving, stand_ins = (
            np.eye(count, self._height + 1, dtype=np.int8) for count in (n, self._height + 1)
        )
        leaving[:, -1], stand_ins[-1, -1] = terms.counted, -1
        lp.add_columns(terms.leave_cost / terms.unit, leaving)
        lp.add_columns(self.stand_in_cost / terms.unit, stand_ins)
        self.add(snapshot.columns)
        if snapshot.basis is not None:
            lp.basis = snapshot.basis
        self.restrict(terms, np.zeros(len(self.columns), np.bool_))

    def snapshot(self) -> Snapshot:
        return Snapshot(self.columns, self.cuts, self.stand_in_cost, self._lp.basis)

    def add(self, columns: Columns) -> None:
        gap = np.zeros((len(columns), 1), np.uint8)
        entries = np.hstack([columns.rows, gap, coefficients(self.cuts, columns.rows).T])
        self._lp.add_columns(columns.cost / self.terms.unit, entries)
        self.columns += columns
        self._only_tightened = False

    def improving(self, columns: Columns) -> Columns:
        """Those of negative reduced cost, less any that Clp already has and found too slight to use."""
        columns = columns[self.duals.reduced_costs(columns) < -WORTH_ADDING * self.terms.unit].distinct()
        held = np.flatnonzero(np.isin(self.columns.cost, columns.cost) & (self._lp.upper[self._first :] > 0))
        same_rows = (columns.rows[:, None] == self.columns.rows[held]).all(axis=2)
        return columns[~(same_rows & (columns.cost[:, None] == self.columns.cost[held])).any(axis=1)]

    def add_cuts(self, cuts: Flags) -> None:
        entries = np.hstack(
            [np.zeros((len(cuts), self._first), np.uint8), coefficients(cuts, self.columns.rows)]
        )
        self._lp.add_rows(-np.inf, limits(cuts), entries)
        self.cuts = np.concatenate([self.cuts, cuts])
        self._only_tightened = True

    def restrict(self, terms: Terms, barred: Flags) -> None:
        self.terms = terms
        self._lp.upper[: len(terms.may_leave)][~terms.may_leave] = 0.0
        self._lp.upper[self._first :][barred] = 0.0
        self._only_tightened = True

    def raise_stand_in_cost(self) -> None:
        self.stand_in_cost *= 3
        self._lp.costs[self._stand_ins] = self.stand_in_cost / self.terms.unit
        self._only_tightened = False

    def solve(self) -> None:
        if not (self._lp.solve(dual=self._only_tightened) or self._lp.solve() or self._lp.solve(dual=True)):
            raise ArithmeticError("Clp could not solve the master problem")

    def estimate(self, terms: Terms, barred: Flags) -> float:
        """Roughly the value under a restriction. The master needs solving again afterwards."""
        before, upper, basis = self.terms, self._lp.upper.copy(), self._lp.basis
        self.restrict(terms, barred)
        self._lp.solve(dual=True, iterations=2000)
        value = self.value
        self.terms, self._lp.upper[:], self._lp.basis = before, upper, basis
        return value

    def drop_routes(self, most: int, dearer_than: float = np.inf) -> None:
        """Keep the basis and the routes of least reduced cost."""
        reduced = self._lp.reduced_costs[self._first :] * self.terms.unit
        reduced[self._lp.upper[self._first :] == 0] = np.inf
        if len(reduced) > most:
            dearer_than = min(dearer_than, np.partition(reduced, most)[most])
        gone = (reduced >= max(dearer_than, 1e-3 * self.terms.unit)) & (
            self._lp.basis[self._first : self._first + len(reduced)] != BASIC
        )
        self._lp.delete_columns(self._first + np.flatnonzero(gone))
        self.columns = self.columns[~gone]

    def drop_slack_cuts(self) -> None:
        gone = self._lp.basis[self._first + len(self.columns) + self._height + 1 :] == BASIC
        self._lp.delete_rows(self._height + 1 + np.flatnonzero(gone))
        self.cuts = self.cuts[~gone]

    def drop_cuts(self) -> None:
        self._lp.delete_rows(self._height + 1 + np.arange(len(self.cuts)))
        self.cuts = self.cuts[:0]

    @property
    def value(self) -> float:
        return self._lp.value * self.terms.unit

    @property
    def x(self) -> Floats:
        return self._lp.solution[self._first :].copy()

    @property
    def uses_stand_ins(self) -> bool:
        return bool(self._lp.solution[self._stand_ins].max() > FRACTION)

    @property
    def support(self) -> tuple[Columns, Floats]:
        x = self.x
        return self.columns[x > FRACTION / 100], x[x > FRACTION / 100]

    @property
    def shares(self) -> Floats:
        """[cargo, ship], with a last column for the part left out."""
        used, weights = self.support
        n = len(self.terms.counted)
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
        values = self._lp.duals * self.terms.unit
        charges = -values[self._height :]
        charges[charges < 1e-9 * self.terms.unit] = 0.0
        return Duals(values[: self._height], charges[0], self.cuts, charges[1:])
