"""The middle of a linear program's nearly best solutions."""

import numpy as np
import pytest
from scipy.optimize import brentq

from solver.engine.cbc import LinearProgram
from solver.routes.relaxation import centre
from solver.routes.relaxation.centre import Centre


def one_of(*costs):
    lp = LinearProgram()
    lp.add_rows(1.0, 1.0, np.zeros((1, 0)))
    lp.add_columns(costs, np.ones((len(costs), 1)))
    assert lp.solve()
    return lp


@pytest.fixture
def exactly(monkeypatch):
    monkeypatch.setattr(centre, "FULL_STEP", np.inf)
    monkeypatch.setattr(centre, "MOST_STEPS", 40)


def test_a_tie_is_shared_where_the_simplex_takes_one_side():
    lp = one_of(5.0, 5.0, 500.0)
    assert sorted(lp.solution) == [0, 0, 1]
    assert Centre(lp, 1.0).solution == pytest.approx([0.5, 0.5, 0.0], abs=0.05)


def test_a_barred_column_has_no_part_in_it():
    lp = one_of(5.0, 5.0, 5.0)
    lp.upper[0] = 0.0
    assert lp.solve()
    middle = Centre(lp, 1.0)
    assert middle.solution == pytest.approx([0.0, 0.5, 0.5], abs=0.05)
    assert middle.spreads(np.array([0, 1]), np.array([0, 2]), 2).tolist() == [0, pytest.approx(0.25, abs=0.1)]


@pytest.mark.usefixtures("exactly")
def test_the_centre_of_three_choices_is_the_one_worked_out_by_hand():
    """Each x is a third of the gap over its reduced cost, and they add up to one."""
    costs = np.array([1.0, 2.0, 4.0])
    dual = brentq(lambda dual: (1 / (costs - dual)).sum() - 1, -10, 0.999)
    assert Centre(one_of(*costs), 3.0).solution == pytest.approx(1 / (costs - dual))


@pytest.mark.usefixtures("exactly")
@pytest.mark.parametrize("seed", range(5))
def test_a_spread_is_how_far_a_sum_gives_way_to_a_price_on_it(seed):
    rng = np.random.default_rng(seed)
    table = np.vstack([np.eye(6, 9), rng.random((20, 9)) < 0.3])
    lp = LinearProgram()
    lp.add_rows([1.0] * 6, 1.0, np.zeros((6, 0)))
    lp.add_columns(rng.uniform(1, 9, 26) + 20 * (np.arange(26) < 6), table[:, :6])
    lp.add_rows(-np.inf, 1.0, table[:, 6:].T)
    lp.delete_rows(np.array([7]))  # which leaves gaps in Clp's matrix
    assert lp.solve()
    before, some = Centre(lp, 10.0), np.flatnonzero(rng.random(26) < 0.3)
    assert before.solution @ table[:, :6] == pytest.approx(1.0)
    assert np.all(before.solution @ table[:, [6, 8]] < 1.0)

    whole_row = np.flatnonzero(table[:, 0])
    sets = np.repeat([0, 1], [len(some), len(whole_row)])
    spread, fixed = before.spreads(sets, np.append(some, whole_row), 2)
    lp.costs[some] += 1e-4
    assert lp.solve()
    assert (before.solution - Centre(lp, 10.0).solution)[some].sum() == pytest.approx(1e-4 * spread, rel=1e-2)
    assert fixed == pytest.approx(0.0, abs=1e-6)
