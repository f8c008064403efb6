import random
from dataclasses import replace
from itertools import combinations, permutations

from solver.case import Cargo, Closure
from solver.planning import decisions, overbooked_sites
from solver.planning.why import overbooking
from tests.brute_force import best_plan
from tests.cases import at, harbour_case, small_case, window, with_cargo, with_ship


def booked(*loads, berths=1, closures=()):
    """Each load at P1 is (opens, closes, hours)."""
    case = small_case()
    cargoes = tuple(
        Cargo(f"C{number}", "P1", "T", 1000, window(opens, closes), hours, window(0, 900), 1)
        for number, (opens, closes, hours) in enumerate(loads, 1)
    )
    sites = tuple(replace(s, berths=berths) if s.name == "P1" else s for s in case.sites)
    shut = tuple(Closure("P1", at(begins), at(ends), "swell") for begins, ends in closures)
    return replace(case, cargoes=cargoes, sites=sites, closures=shut)


def test_only_the_cause_is_named():
    (found,) = overbooked_sites(with_cargo(booked((0, 40, 5), (10, 12, 8), (11, 14, 8)), "C3", spot_cost=9))
    assert (found.site, found.cargoes, found.unserved, found.spot) == ("P1", ("C2", "C3"), 1, ("C3",))
    assert found.message == (
        "P1 has 1 berth, too few for the windows of C2 and C3 (4 Jan 10:00 to 4 Jan 14:00): "
        "at least 1 of them cannot be served. C3 can go spot."
    )


def test_what_just_fits_is_not_named():
    assert not overbooked_sites(booked((10, 10, 8), (10, 18, 8), (12, 12, 0)))
    assert not overbooked_sites(booked((10, 10, 8), (10, 10, 8), berths=2))
    assert not overbooked_sites(booked((10, 10, 8), (10, 10, 8), berths=10**9))
    assert not overbooked_sites(booked((10, 10, 8), (10, 10, 8), berths=None))


def test_a_closure_or_a_ship_alongside_takes_the_room():
    case = booked((10, 20, 8), (10, 20, 8))
    assert not overbooked_sites(case)
    (closed,) = overbooked_sites(decisions.close_site(case, "P1", at(9), at(13), "swell"))
    assert closed.message.endswith("P1 is closed from 4 Jan 09:00 to 4 Jan 13:00 (swell).")
    (taken,) = overbooked_sites(with_ship(case, "Big", start="P1", alongside=True, available_from=at(13)))
    assert taken.message.endswith("Big is alongside until 4 Jan 13:00.")


def test_many_cargoes_in_one_window():
    (found,) = overbooked_sites(booked(*[(0, 90, 10)] * 14))
    assert (len(found.cargoes), found.unserved) == (14, 4)


def test_a_spent_budget_names_nothing(monkeypatch):
    monkeypatch.setattr(overbooking, "BUDGET", 1)
    assert not overbooked_sites(booked((10, 12, 8), (11, 14, 8)))


def fits(loads, berths, closures):
    def in_turn(order):
        free = [0] * berths
        for opens, closes, hours in order:
            start = max(opens, min(free))
            for begins, ends in sorted(closures):
                start = ends if start < ends and start + hours > begins else start
            if start > closes:
                return False
            free[free.index(min(free))] = start + hours
        return True

    return any(map(in_turn, permutations(loads)))


def test_against_every_order():
    rng, named = random.Random(1), 0
    for _ in range(300):
        berths = rng.choice([1, 1, 2])
        closures = [(b, b + rng.randint(1, 6)) for b in rng.sample(range(30), rng.randint(0, 2))]
        loads = [(o, o + rng.randint(0, 20), rng.randint(1, 12)) for o in rng.choices(range(20), k=5)]
        loads = [load for load in loads if fits([load], berths, closures)]
        found = overbooked_sites(booked(*loads, berths=berths, closures=closures))
        assert bool(found) != fits(loads, berths, closures)
        for one in found:
            crowd = [loads[int(name[1:]) - 1] for name in one.cargoes]
            most = len(crowd) - one.unserved
            assert any(fits(some, berths, closures) for some in combinations(crowd, most))
            assert not any(fits(some, berths, closures) for some in combinations(crowd, most + 1))
            named += 1
    assert named > 50


def test_no_plan_serves_more():
    named = 0
    for seed in range(150):
        case = harbour_case(seed)
        for found in overbooked_sites(case):
            wanted = case
            for name in case.cargo:
                wanted = with_cargo(wanted, name, spot_cost=None if name in found.cargoes else 0)
            assert len(set(found.cargoes) - set(best_plan(wanted).carriers())) >= found.unserved
            named += 1
    assert named >= 5
