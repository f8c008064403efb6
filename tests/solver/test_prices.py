"""The answer must not depend on the scale of the prices, on how "never" is written, or on the seed."""

import os
import random
from dataclasses import replace

import pytest

from pdp_desktop.example import example_case
from solver.events import BoundRaised
from solver.options import OPTIMAL_GAP, ArcOptions, Method, Options
from solver.result import Status
from solver.routes import method
from solver.routes.relaxation import master
from solver.search.annealing import NO_MORE_GAIN
from solver.solve import solve
from tests.brute_force import best_plan, score
from tests.cases import crowded_case, harbour_case, random_case, small_case
from tests.solver.test_solve import as_tariffs

SEEDS = range(int(os.environ.get("PDP_TEST_SEEDS", "20")))
WAYS = [Options(threads=1), Options(Method.ARCS, 60, arcs=ArcOptions(heuristic_start=False))]


def scaled(case, factor):
    settings = case.settings
    return replace(
        case,
        cargoes=tuple(replace(c, spot_cost=c.spot_cost and c.spot_cost * factor) for c in case.cargoes),
        sites=tuple(replace(site, berthing_cost=site.berthing_cost * factor) for site in case.sites),
        settings=replace(
            settings,
            fuel_price=settings.fuel_price * factor,
            platform_change_penalty=settings.platform_change_penalty * factor,
            change_cost=settings.change_cost * factor,
        ),
    )


def priced(case, price):
    """Each mandatory cargo gets a spot cost."""
    cargoes = (replace(c, spot_cost=price(c)) if c.spot_cost is None else c for c in case.cargoes)
    return replace(case, cargoes=tuple(cargoes))


def drawn(seed):
    return [crowded_case, harbour_case, lambda seed: random_case(seed, 6, 2, decisions=True)][seed % 3](seed)


@pytest.mark.parametrize("seed", SEEDS)
def test_scaling_all_costs_scales_the_optimum(seed):
    case = drawn(seed)
    plain = solve(case, Options(threads=1))
    for factor in (1e-9, 1e-4, 1e7):
        result = solve(scaled(case, factor), Options(threads=1 + seed % 2))
        assert (result.proven, result.left_out, result.notices) == (True, plain.left_out, ())
        assert result.cost == pytest.approx(plain.cost * factor, rel=1e-8, abs=0)


@pytest.mark.parametrize("never", [1e8, 1e12])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_price_that_means_never_equals_a_mandatory_cargo(seed, never):
    case = drawn(seed)
    mandatory = solve(case, Options(threads=1))
    result = solve(priced(case, lambda cargo: never), Options(threads=1 + seed % 2))
    assert result.status is Status.OPTIMAL
    assert score(case, result.plan) == (mandatory.left_out, pytest.approx(mandatory.cost, abs=0.02))


def test_that_holds_beyond_brute_force_with_a_fleet_too_small():
    case = example_case(24, 8, 2, berths=False)
    case = replace(case, ships=case.ships[:4])
    mandatory, result = (solve(one, Options(threads=1)) for one in (case, priced(case, lambda cargo: 1e12)))
    assert mandatory.left_out > 0 and mandatory.proven and result.proven
    assert score(case, result.plan) == (mandatory.left_out, pytest.approx(mandatory.cost, abs=0.05))


@pytest.mark.parametrize("options", WAYS, ids=["auto", "arcs"])
@pytest.mark.parametrize("seed", SEEDS)
def test_prices_of_every_size_in_one_case(seed, options):
    rng = random.Random(seed)
    sizes = [1e-6, 1.0, 1e4, 1e6, 1e9, 1e12, 1.5e12]
    case = scaled(
        random_case(seed, 4 if options.method is Method.ARCS else 6, 2, seed % 2 == 1),
        10 ** rng.randint(-8, 1),
    )
    case = priced(case, lambda cargo: rng.choice([None, *sizes]))
    dear = rng.choice(["fuel_price", "platform_change_penalty", "change_cost", "speed"])
    settings = replace(case.settings, **{dear: case.settings.speed if dear == "speed" else rng.choice(sizes)})
    sites = (
        replace(site, berthing_cost=rng.choice(sizes)) if rng.random() < 0.2 else site for site in case.sites
    )
    case = replace(case, settings=settings, sites=tuple(sites))
    left_out, cost = score(case, best_plan(case))

    events = []
    result = solve(case, options, on_event=events.append)
    assert result.proven
    # The arc model stops at the gap that counts as optimal. The route model goes on.
    gap = OPTIMAL_GAP if options.method is Method.ARCS else 1e-8
    assert score(case, result.plan) == (left_out, pytest.approx(cost, rel=gap, abs=0))
    assert all(event.bound <= cost * (1 + 1e-7) for event in events if isinstance(event, BoundRaised))


@pytest.mark.parametrize("seed", SEEDS[:8])
def test_near_ties_agree_across_seeds(seed):
    """Ships that differ in the sixth digit of their fuel, which is where CBC rounds its cutoff."""
    case, rng = crowded_case(3 * seed + 1, 7, 4), random.Random(seed)
    model = replace(case.ships[0], dp=True, end=None, available_until=None)
    ships = (replace(model, name=s.name, fuel_sailing=50 * (1 + 2e-5 * rng.random())) for s in case.ships)
    case = replace(case, ships=tuple(ships), forbidden=frozenset(), dp_limits={})
    _, cost = score(case, best_plan(case))
    for other in range(4):
        result = solve(case, Options(threads=1, seed=other))
        assert result.proven and result.cost == pytest.approx(cost, rel=1e-8)


@pytest.mark.parametrize(
    "make",
    [small_case, lambda: as_tariffs(small_case()), lambda: harbour_case(2)],
    ids=["plain", "tariffs", "berths"],
)
def test_a_simplex_that_fails_leaves_a_plan_and_a_reason(make, monkeypatch):
    monkeypatch.setattr(master.LinearProgram, "solve", lambda *arguments, **keywords: False)
    case = make()
    result = solve(case)
    assert result.notices == (method.TOO_FINE,)
    assert not result.proven and score(case, result.plan) == pytest.approx(score(case, best_plan(case)))


def test_a_bound_that_stays_short_of_the_plan_is_said_so(monkeypatch):
    bound = master.Duals.bound
    monkeypatch.setattr(master.Duals, "bound", lambda *arguments: bound(*arguments) - 1.0)
    result = solve(small_case(), Options(threads=1))
    assert (result.status, result.cost, result.notices) == (Status.FEASIBLE, 2950, (method.TOO_FINE,))
    assert result.bound == pytest.approx(2949)


def test_the_heuristic_says_why_it_ends_before_its_time():
    assert solve(small_case(), Options(Method.HEURISTIC, threads=1)).notices == (NO_MORE_GAIN,)
