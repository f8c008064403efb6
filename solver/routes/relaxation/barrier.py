"""The kernels of a primal-dual interior point method (Mehrotra 1992), for the least cost with Ax = b."""

from typing import NamedTuple

from solver.engine.jit import kernel, step, unsigned
from solver.engine.network import Floats, Ints

TO_THE_WALL = 0.9  # the share of the way to a bound that a step may go


class Program(NamedTuple):
    first: Ints  # [column + 1]
    row: Ints  # [entry] ascending within a column
    entry: Floats
    cost: Floats  # [column]
    limit: Floats  # [row]


class Point(NamedTuple):
    """Or a direction from one."""

    x: Floats  # [column]
    reduced: Floats
    duals: Floats  # [row]


@kernel
def fill_normal(a: Program, at: Point, normal: Floats) -> None:
    """Add the lower triangle of A D A', where D is x over the reduced costs."""
    for column in range(len(a.cost)):
        give = at.x[column] / at.reduced[column]
        for i in range(a.first[column], a.first[column + 1]):
            line, weight = unsigned(a.row[i]), give * a.entry[i]
            for j in range(unsigned(a.first[column]), unsigned(i + 1)):
                normal[line, unsigned(a.row[unsigned(j)])] += weight * a.entry[unsigned(j)]


@kernel
def newton_step(a: Program, at: Point, way: Point, lower: Floats, upper: Floats, aim: float) -> float:
    """Towards the point where each x times its reduced cost is `aim`, from the normal matrix's factors.

    Returns the share of a full step that was taken.
    """
    primal = dual = 0.0
    for _ in range(2):  # the second corrects the first
        _find_way(a, at, way, lower, upper, aim, primal * dual)
        primal, dual = _room(at.x, way.x), _room(at.reduced, way.reduced)
    for column in range(len(a.cost)):
        at.x[column] += primal * way.x[column]
        at.reduced[column] += dual * way.reduced[column]
    for row in range(len(a.limit)):
        at.duals[row] += dual * way.duals[row]
    return min(primal, dual)


@kernel
def fill_spreads(
    a: Program, at: Point, upper: Floats, first: Ints, members: Ints, sums: Floats, spreads: Floats
) -> None:
    """For each set of columns, how far their sum gives way to a unit of price on it. `sums` is scratch."""
    for which in range(len(spreads)):
        spread = 0.0
        for row in range(len(sums)):
            sums[row] = 0.0
        for column in members[first[which] : first[which + 1]]:
            give = at.x[column] / at.reduced[column]
            spread += give
            _add_column(a, column, give, sums)
        _solve_down(upper, sums)
        for row in range(len(sums)):
            spread -= sums[row] ** 2
        spreads[which] = spread


@step
def _find_way(
    a: Program, at: Point, way: Point, lower: Floats, upper: Floats, aim: float, bend: float
) -> None:
    for row in range(len(a.limit)):
        way.duals[row] = a.limit[row]
    for column in range(len(a.cost)):
        x, reduced = at.x[column], at.reduced[column]
        wanted = aim - bend * way.x[column] * way.reduced[column]
        way.reduced[column] = a.cost[column] - _priced(a, column, at.duals) - reduced
        way.x[column] = wanted / reduced - x
        _add_column(a, column, (x * way.reduced[column] - wanted) / reduced, way.duals)
    _solve_down(upper, way.duals)
    _solve_up(lower, way.duals)
    for column in range(len(a.cost)):
        way.reduced[column] -= _priced(a, column, way.duals)
        way.x[column] -= at.x[column] / at.reduced[column] * way.reduced[column]


@step
def _room(values: Floats, changes: Floats) -> float:
    fastest = TO_THE_WALL
    for i in range(len(values)):
        fastest = max(fastest, -changes[i] / values[i])
    return TO_THE_WALL / fastest


@step
def _priced(a: Program, column: int, duals: Floats) -> float:
    total = 0.0
    for i in range(a.first[column], a.first[column + 1]):
        total += a.entry[unsigned(i)] * duals[unsigned(a.row[unsigned(i)])]
    return total


@step
def _add_column(a: Program, column: int, times: float, sums: Floats) -> None:
    for i in range(a.first[column], a.first[column + 1]):
        sums[unsigned(a.row[unsigned(i)])] += times * a.entry[unsigned(i)]


# Each takes the transpose of its factor, whose rows lie along memory.
@step
def _solve_down(upper: Floats, values: Floats) -> None:
    for i in range(len(values)):
        values[i] /= upper[i, i]
        if values[i]:
            _take_off(values[i + 1 :], values[i], upper[i, i + 1 :])


@step
def _solve_up(lower: Floats, values: Floats) -> None:
    for i in range(len(values) - 1, -1, -1):
        values[i] /= lower[i, i]
        _take_off(values[:i], values[i], lower[i, :i])


@step
def _take_off(values: Floats, times: float, line: Floats) -> None:
    for j in range(len(values)):
        values[j] -= times * line[j]
