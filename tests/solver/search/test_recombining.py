from dataclasses import replace

import numpy as np
import pytest

from solver.check import check
from solver.search import annealing, recombining
from solver.search.annealing import Search, SearchParameters
from solver.search.odd_pairs import overpaired
from solver.search.recombining import Recombination
from tests.brute_force import best_plan, score
from tests.cases import crowded_case, harbour_case, random_case, small_case
from tests.solver.search.searches import incumbent_of


def recombined(case, seed, size, built=False, shown=None):
    """From a poor plan, with the voyages that another search met. Returns the incumbent and the offers."""
    scouted = incumbent_of(case)
    scout = Search(scouted, seed, SearchParameters(batch=4, hot=1.0))
    scout.advance(20 * len(case.cargoes))
    if shown:
        scouted.offer_plan(shown)
        scout._take_apart(size)
        scout._voyages.note(scout._fleet)
    incumbent, offers = incumbent_of(case), []
    search = Search(incumbent, seed)
    if built:
        search.construct()
    search._voyages = scout._voyages
    puzzle, unit = search._take_apart(size), incumbent.prices.carrying
    recombination = Recombination(search._problem, puzzle, unit, np.random.default_rng(seed))
    before = incumbent.result

    def offer(routes):
        offers.append((check(case, incumbent.network.plan(routes)), recombination._lp.value * unit))
        return incumbent.offer(routes)

    promised_before = (recombination._cutoff + recombining.SLIGHT) * unit
    for _ in recombination.dive(offer):
        pass
    return incumbent, before, [(verdict, promised_before - value) for verdict, value in offers], puzzle


def test_known_voyages_are_enough_to_remake_the_best_plan():
    cases = [random_case(seed, 5, 3) for seed in range(12)] + [crowded_case(seed, 6, 4) for seed in range(12)]
    missed = []
    for seed, case in enumerate(cases):
        best = best_plan(case)
        found = recombined(case, seed, 150, shown=best)[0].result.plan
        if score(case, found) != pytest.approx(score(case, best)):
            missed.append(seed)
    assert len(missed) <= 1  # its pricing is not exact


@pytest.mark.parametrize("size", [4, 150])
def test_each_plan_offered_is_valid_and_saves_what_was_promised(size):
    checked = runs = 0
    for seed in range(30):
        case = random_case(seed, 14, 5, decisions=True)
        spot = recombining.TOP_PRICE / 10 * incumbent_of(case).prices.carrying
        case = replace(case, cargoes=tuple(replace(cargo, spot_cost=spot) for cargo in case.cargoes))
        _, before, offers, puzzle = recombined(case, seed, size, built=size == 4)
        runs += max(puzzle.sizes) > 1
        for verdict, saving in offers:
            assert verdict.breaches == ()
            assert verdict.cost.total == pytest.approx(before.cost - saving)
            checked += 1
    assert checked >= 3
    assert runs >= 3 if size == 4 else runs == 0


def test_site_rules_hold_in_what_is_kept():
    gains = 0
    for seed in range(20):
        case = harbour_case(seed, 8, 4)
        incumbent, before, _, _ = recombined(case, seed, 150)
        assert check(case, incumbent.result.plan).valid
        gains += incumbent.result.plan != before.plan
    assert gains >= 5


def test_three_halves_of_pairs_are_cut_off_and_whole_pairs_are_not():
    does = np.array([[1, 1, 0, 0], [0, 1, 1, 0], [1, 0, 1, 0], [0, 0, 1, 1]], np.float64)
    assert overpaired(does, np.array([0.5, 0.5, 0.5, 0.0])).tolist() == [[1, 1, 1, 0]]
    assert len(overpaired(does, np.array([1.0, 0.0, 0.0, 1.0]))) == 0


@pytest.mark.parametrize("cause", [None, "no such library"])
def test_the_search_recombines_only_where_cbc_loads(cause, monkeypatch):
    dives, dive = [], Recombination.dive
    monkeypatch.setattr(annealing, "why_cbc_is_missing", lambda: cause)
    monkeypatch.setattr(Recombination, "dive", lambda *given: dives.append(1) or dive(*given))
    case = small_case()
    incumbent = incumbent_of(case)
    annealing.settle(incumbent, Search(incumbent, 0))
    assert score(case, incumbent.result.plan) == pytest.approx(score(case, best_plan(case)))
    assert bool(dives) == (cause is None)


def test_a_plan_with_nothing_to_move_is_not_recombined():
    case = small_case()
    plan = best_plan(case)
    ships = tuple(replace(ship, frozen_stops=plan.stops_of(ship.name)) for ship in case.ships)
    cargoes = tuple(cargo for cargo in case.cargoes if cargo.name in plan.carriers())
    incumbent = incumbent_of(replace(case, ships=ships, cargoes=cargoes))
    annealing.settle(incumbent, Search(incumbent, 0))
    assert incumbent.result.plan.carriers() == plan.carriers()
