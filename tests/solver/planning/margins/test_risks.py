import random
from dataclasses import replace

import numpy as np
import pytest

from solver.case import Closure, Downtime
from solver.check import HOUR, check
from solver.plan import Action, Plan, Stop
from solver.planning import RiskError, risk, salvage
from solver.planning.margins.knock_on import appointments
from solver.planning.margins.simulation import sail
from solver.stays import stays
from solver.timing import timed
from solver.verdict import Call, Rule
from tests.cases import (
    at,
    harbour_case,
    held,
    plan,
    queue_case,
    random_case,
    rivals,
    small_case,
    window,
    with_cargo,
    with_ship,
    with_site,
)

BEST = plan(Big="+C1 +C2 -C1 -C2")  # arrives at 10, 17, 32 and 36, and ends at 40
ALONE = plan(Big="+C1 -C1")  # loads from 10 to 15, and discharges from 25 to 29
QUEUE = held(plan(Big="+C1 -C1", Small="+C2 -C2"), "+C2", 15)  # Small arrives at 10 and loads after Big


def with_delays(case, least, most):
    return replace(case, settings=replace(case.settings, least_delay=least, most_delay=most))


def slack(case, planned):
    return [round(stop.slack, 6) for stop in risk(case, planned).stops]


def test_slack_is_the_least_room_from_a_stop_onwards():
    assert slack(small_case(), BEST) == [10, 23, 44, 44]
    tight = with_cargo(small_case(), "C2", discharge_window=window(20, 39))
    assert slack(tight, BEST) == [3, 3, 3, 3]
    assert {stop.limit for stop in risk(tight, BEST).stops} == {"the discharge window of C2 on Big"}


def test_a_wait_absorbs_delay():
    case = with_cargo(small_case(), "C1", load_window=window(0, 90), discharge_window=window(40, 41))
    assert slack(case, ALONE) == [16, 16]


def test_a_delay_passes_to_the_next_ship_at_the_berth():
    case = with_cargo(rivals(), "C2", load_window=window(12, 17))
    assert slack(case, QUEUE) == [2, 55, 7, 50]
    assert risk(case, QUEUE).stops[0].limit == "the load window of C2 on Small"
    assert slack(with_site(case, "P1", berths=2), QUEUE) == [10, 55, 7, 50]


def test_a_closure_takes_the_end_of_a_window_unless_it_can_be_waited_out():
    assert slack(replace(small_case(), closures=(Closure("P1", at(17), at(30)),)), ALONE)[0] == 2
    assert slack(replace(small_case(), closures=(Closure("P1", at(17), at(20)),)), ALONE)[0] == 10
    both = (Closure("P1", at(16), at(19)), Closure("P1", at(23), at(30)))
    assert slack(replace(small_case(), closures=both), ALONE)[0] == 1


def test_downtime_and_available_until_limit_the_slack_and_have_chances_of_their_own():
    docked = replace(small_case(), downtimes=(Downtime("Big", "T", at(32), at(50)),))
    leaving = with_ship(small_case(), "Big", available_until=at(42), end="P1")
    for case, name in (
        (docked, "the downtime of Big at T on 5 Jan 08:00"),
        (leaving, "the Available until of Big"),
    ):
        assert slack(case, ALONE) == [3, 3]
        found = risk(with_delays(case, 20, 20), ALONE)
        assert [(deadline.name, deadline.chance) for deadline in found.deadlines] == [(name, 1)]
        assert (found.stops[0].limit, found.expected_missed, found.chance_of_none) == (name, 0, 1)


def test_chances_are_those_worked_by_hand():
    # The first leg takes 10 to 12 h, so a window that closes at 11.5 is missed one time in four.
    found = risk(with_cargo(small_case(), "C1", load_window=window(10, 11.5)), ALONE)
    assert [stop.chance for stop in found.stops] == pytest.approx([0.25, 0], abs=0.03)
    assert [stop.fragile for stop in found.stops] == [True, False]
    assert found.chance_of_none == pytest.approx(1 - found.expected_missed)

    # Big leaves the berth at 15 + U(0, 2) + U(0, 1). That is after 17 in a triangle of 1/2 out of 2.
    found = risk(with_cargo(rivals(), "C2", load_window=window(12, 17)), QUEUE)
    assert [stop.chance for stop in found.stops] == pytest.approx([0, 0, 0.25, 0], abs=0.03)


def test_the_settings_set_the_delays():
    case = with_cargo(small_case(), "C1", load_window=window(10, 11.5))
    assert risk(with_delays(case, 0, 15), ALONE).expected_missed == 0
    assert risk(with_delays(case, 16, 30), ALONE).expected_missed == 1
    assert risk(with_delays(case, 10, 30), ALONE).expected_missed == pytest.approx(0.75, abs=0.03)


def test_the_figures_depend_on_the_seed_and_not_on_the_order_of_the_rows():
    case = with_cargo(rivals(), "C2", load_window=window(12, 17))
    turned = replace(case, ships=case.ships[::-1], cargoes=case.cargoes[::-1])
    assert set(risk(turned, QUEUE).stops) == set(risk(case, QUEUE).stops)
    assert risk(case, QUEUE, seed=1) != risk(case, QUEUE)


def test_a_plan_may_break_the_buffer_and_no_other_rule():
    assert slack(with_cargo(small_case(), "C1", buffer=15), ALONE) == [10, 55]
    with pytest.raises(RiskError, match="P1 has 1 berth"):
        risk(rivals(), plan(Big="+C1 -C1", Small="+C2 -C2"))
    assert (risk(small_case(), Plan()).expected_missed, risk(small_case(), Plan()).chance_of_none) == (0, 1)


def random_plans(make, seeds):
    """Valid plans, without buffers, of as many cargoes as some random tries can place."""
    for seed in seeds:
        rng, case = random.Random(seed), make(seed)
        cargoes = tuple(replace(cargo, buffer=0) for cargo in case.cargoes)
        case = replace(case, cargoes=cargoes)
        planned = salvage(case, Plan())
        for cargo in rng.choices(cargoes, k=25):
            if cargo.name not in planned.carriers():
                ship = rng.choice(case.ships).name
                route = list(planned.stops_of(ship))
                first, second = sorted(rng.randint(0, len(route)) for _ in range(2))
                route.insert(second, Stop(cargo.name, Action.DISCHARGE))
                route.insert(first, Stop(cargo.name, Action.LOAD))
                tried = timed(case, planned.with_route(ship, route, planned.held_on(ship)))
                planned = tried if tried and check(case, tried).valid else planned
        yield case, planned


def in_berth_order(case, planned, verdict):
    """The checker's verdict once each ship is held until the one before it at its berth has left."""
    pairs = []
    for site in (site for site in case.sites if site.berths):
        there = [s for s in stays(case, verdict.voyages) if s.site == site.name and s.end > s.start]
        there.sort(key=lambda stay: (stay.start, not stay.alongside, stay.end, stay.ship))
        berths = there[: site.berths]
        for stay in there[site.berths :]:
            berths.remove(before := min(berths, key=lambda other: other.end))
            berths.append(stay)
            pairs += [(before, stay)] * bool(before.calls)
    while True:
        found = check(case, planned)
        calls = {voyage.ship: voyage.calls for voyage in found.voyages}
        for before, stay in pairs:
            free, call = calls[before.ship][before.calls[-1]].end, calls[stay.ship][stay.calls[0]]
            if (free - call.start) / HOUR > 1e-7:
                holds = planned.held_on(stay.ship) | {call.stop: free}
                planned = planned.with_route(stay.ship, planned.stops_of(stay.ship), holds)
                break
        else:
            return found


def sides(verdict):
    return [[docking.calls_before for docking in voyage.dockings] for voyage in verdict.voyages]


@pytest.mark.parametrize("make", [harbour_case, queue_case, random_case])
def test_the_checker_passes_a_delay_of_the_slack_and_refuses_a_longer_one(make):
    tried = 0
    for case, planned in random_plans(make, range(25)):
        verdict = check(case, planned)
        calls = [call for voyage in verdict.voyages for call in voyage.calls]
        for call, stop in zip(calls, risk(case, planned).stops, strict=True):
            for more in (0, 0.01):
                late = max(call.start, call.leg.arrival + (stop.slack + more) * HOUR)
                holds = planned.held_on(stop.ship) | {stop.stop: late}
                delayed = planned.with_route(stop.ship, planned.stops_of(stop.ship), holds)
                found = in_berth_order(case, delayed, verdict)
                assert (found.valid and sides(found) == sides(verdict)) == (not more), (case, planned, stop)
            tried += 1
    assert tried > 100


@pytest.mark.parametrize("make", [harbour_case, queue_case, random_case])
def test_a_run_has_the_checkers_times_for_a_copy_with_slower_ships_and_longer_handling(make):
    compared = missed = 0
    for case, planned in random_plans(make, range(25, 65)):
        rng, verdict = random.Random(compared), check(case, planned)
        slower = {ship.name: rng.uniform(1, 2) for ship in case.ships}
        longer = {Stop(c.name, action): rng.uniform(1, 2) for c in case.cargoes for action in Action}
        copy = replace(
            case,
            ships=tuple(
                replace(ship, speed=(ship.speed or case.settings.speed) / slower[ship.name])
                for ship in case.ships
            ),
            cargoes=tuple(
                replace(
                    cargo,
                    load_hours=cargo.load_hours * longer[Stop(cargo.name, Action.LOAD)],
                    discharge_hours=cargo.discharge_hours * longer[Stop(cargo.name, Action.DISCHARGE)],
                )
                for cargo in case.cargoes
            ),
        )
        found = in_berth_order(copy, planned, verdict)
        if sides(found) != sides(verdict):  # the checker puts a stop that is held so long after the downtime
            continue

        def stretches(made, slower=slower, longer=longer):
            return np.array([[slower[made.ship]], [longer[made.what.stop] if made.hours else 1]])

        starts = {call.stop: call.start for voyage in found.voyages for call in voyage.calls}
        dawn, late = min(ship.available_from for ship in case.ships), []
        for made, (start,) in sail(appointments(case, verdict.voyages), stretches):
            if isinstance(made.what, Call):
                assert start == pytest.approx((starts[made.what.stop] - dawn) / HOUR, abs=1e-6)
                compared += 1
            late += [made.ship] * bool(start > made.due + 1e-6)
        assert sorted(late) == sorted(b.ship for b in found.breaches if b.rule is not Rule.BERTHS)
        missed += len(late)
    assert compared > 150
    assert missed > 5
