"""CBC over a pool of routes: our cuts reach it, and its figures reach us."""

from itertools import combinations, product

import mip
import numpy as np
import pytest

from solver.engine import cbc
from solver.engine.compiling import compile_case
from solver.engine.incumbent import Incumbent
from solver.options import Options
from solver.routes.pool import PoolCuts, solve_pool
from solver.routes.relaxation.columns import Columns
from solver.routes.relaxation.cuts import cliques, coefficients, limits, subset_rows
from solver.routes.relaxation.master import Terms
from solver.routes.relaxation.master_cuts import Cuts
from tests.cases import small_case


@pytest.fixture
def incumbent():
    return Incumbent(small_case(), compile_case(small_case()), Options())


def triangles(count):
    """Groups of three cargoes. Any two share a route for 10, and one alone costs 8.

    Half of each pair's route covers a group for 15; a whole plan needs 18.
    """
    sets = [
        [3 * g + i for i in part]
        for g in range(count)
        for size in (1, 2)
        for part in combinations(range(3), size)
    ]
    rows = np.array([np.isin(np.arange(3 * count), members) for members in sets])
    costs = np.array([8.0 if len(members) == 1 else 10.0 for members in sets])
    return Columns(
        np.zeros(len(sets), np.int32),
        costs,
        np.full((len(sets), 1), -1, np.int16),
        rows,
        np.zeros((len(sets), 0, 5)),
    )


def run(pool, incumbent, cutoff=1e6, nodes=1000, on_bound=lambda bound: None):
    nothing = np.zeros(pool.rows.shape[1], bool)
    terms = Terms(np.zeros(len(nothing)), nothing, nothing[None], np.zeros(1), 1.0)
    return solve_pool(
        pool, terms, Cuts.of_subsets(pool.rows[:0].astype(np.uint8)), cutoff, nodes, incumbent, on_bound
    )


def test_the_callbacks_cuts_raise_cbcs_bound(incumbent, monkeypatch):
    with_cuts = run(triangles(30), incumbent, nodes=1)
    assert with_cuts.bound == pytest.approx(30 * 18)
    assert incumbent.result.cuts["subset-row"] >= 30
    assert incumbent.result.cuts["clique"] > 0

    monkeypatch.setattr(PoolCuts, "generate_constrs", lambda *arguments: None)
    assert 30 * 15 - 1e-6 <= run(triangles(30), incumbent, nodes=1).bound < 30 * 16


def test_a_pool_with_nothing_under_the_cutoff_is_bounded_by_it(incumbent):
    outcome = run(triangles(3), incumbent, cutoff=53.0)
    assert (outcome.chosen, outcome.bound) == (None, 53.0)
    assert run(triangles(3), incumbent, cutoff=54.5).chosen.cost.sum() == 54


def market_split():
    """Small, and far too hard for CBC to finish."""
    rng, model = np.random.default_rng(1), cbc.new_model()
    choices = [model.add_var(var_type=mip.BINARY) for _ in range(50)]
    for weights in rng.integers(100, size=(6, 50)).tolist():
        over, under = model.add_var(obj=1), model.add_var(obj=1)
        model += (
            mip.xsum(w * x for w, x in zip(weights, choices, strict=True)) + under - over == sum(weights) // 2
        )
    return model


def test_figures_arrive_while_cbc_runs_and_can_stop_it():
    seen = []

    def follow(progress):
        seen.append(progress)
        return progress.incumbent is not None and progress.bound is not None

    model = market_split()
    assert cbc.optimize(model, 600, follow) == mip.OptimizationStatus.FEASIBLE
    assert seen[-1].bound < model.objective_value <= seen[-1].incumbent + 1e-6


def test_an_error_in_the_progress_callback_is_not_swallowed():
    with pytest.raises(ZeroDivisionError):
        cbc.optimize(market_split(), 600, lambda progress: 1 / 0)


def test_a_ring_of_five_needs_a_cut_on_five_rows():
    ring = np.array([np.isin(np.arange(5), [i, (i + 1) % 5]) for i in range(5)])
    assert subset_rows(ring, np.full(5, 0.5), 10).tolist() == [[6] * 5]


def test_five_cargoes_that_sail_in_threes_break_a_cut_in_thirds_most():
    threes = np.array([np.isin(np.arange(5), members) for members in combinations(range(5), 3)])
    x = np.full(10, 1 / 6)
    cuts = subset_rows(threes, x, 10, (2, 3))
    assert cuts[0].tolist() == [4] * 5
    assert coefficients(cuts, threes)[0] @ x - limits(cuts)[0] == pytest.approx(2 / 3)


@pytest.mark.parametrize("seed", range(10))
def test_cuts_are_violated_and_remove_no_plan(seed):
    rng = np.random.default_rng(seed)
    rows = np.concatenate([triangles(2).rows[[3, 4, 5, 9, 10, 11]], rng.random((7, 6)) < 0.4])
    rows = rows[rows.any(axis=1)][:, rng.permutation(6)]
    x = np.append(np.full(6, 0.5), np.zeros(len(rows) - 6))
    plans = np.array([choice for choice in product((0, 1), repeat=len(rows)) if (choice @ rows).max() <= 1])

    subsets, clashes = subset_rows(rows, x, 10, (2, 3)), cliques(rows, x, 10)
    assert len(subsets) >= 2
    assert np.all(coefficients(subsets, rows) @ x > limits(subsets))
    assert np.all(plans @ coefficients(subsets, rows).T <= limits(subsets))
    assert len(clashes) == 2
    for routes in clashes:
        assert x[routes].sum() > 1
        assert plans[:, routes].sum(axis=1).max() == 1
