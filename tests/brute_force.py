"""Every route and every plan of a small case, by the checker alone."""

from collections import defaultdict
from datetime import timedelta

from solver.check import check, check_route
from solver.plan import Action, Plan, Route, Stop


def all_routes(case, ship, every_order=True):
    """Each valid sequence of stops for the ship, with its cost.

    Without `every_order`, a sequence is dropped when another with the same stops and the same last stop
    is no later and no dearer.
    """
    met = defaultdict(list)

    def extend(stops, hold, waiting):
        voyage = check_route(case, ship, stops)
        # A rule broken at a stop stays broken whatever follows.
        if any(breach.site is not None for breach in voyage.breaches):
            return
        if stops[: len(ship.frozen_stops)] != ship.frozen_stops[: len(stops)]:
            return
        if stops:
            end, cost = voyage.calls[-1].end, sum(call.cost.total for call in voyage.calls)
            rivals = met[frozenset(stops), stops[-1]]
            if not every_order and any(time <= end and paid <= cost for time, paid in rivals):
                return
            rivals.append((end, cost))
            past = end - timedelta(seconds=1)
            if any(case.cargo[name].discharge_window.closes < past for name in hold):
                return
            waiting = {name for name in waiting if case.cargo[name].load_window.closes >= past}
        if not voyage.breaches:
            yield stops, voyage.cost.total
        for name in sorted(waiting):
            yield from extend((*stops, Stop(name, Action.LOAD)), hold | {name}, waiting - {name})
        for name in sorted(hold):
            yield from extend((*stops, Stop(name, Action.DISCHARGE)), hold - {name}, waiting)

    on_board = {cargo.name for cargo in case.cargoes if cargo.on_board_of == ship.name}
    return extend((), on_board, {cargo.name for cargo in case.cargoes if cargo.on_board_of is None})


def best_plan(case):
    """The plan that leaves out the fewest mandatory cargoes and then costs least."""
    partial = {frozenset(): (0.0, ())}
    for ship in case.ships:
        cheapest = {}
        for stops, cost in all_routes(case, ship, every_order=False):
            carried = frozenset(stop.cargo for stop in stops)
            if carried not in cheapest or cost < cheapest[carried][0]:
                cheapest[carried] = (cost, stops)
        grown = {}
        for covered, (so_far, routes) in partial.items():
            for carried, (cost, stops) in cheapest.items():
                union = covered | carried
                if not covered & carried and (union not in grown or so_far + cost < grown[union][0]):
                    grown[union] = (so_far + cost, (*routes, Route(ship.name, stops)))
        partial = grown
    return min((Plan(routes) for _, routes in partial.values()), key=lambda plan: score(case, plan))


def score(case, plan):
    verdict = check(case, plan)
    assert verdict.valid, verdict.breaches
    return len(verdict.mandatory_left_out), verdict.cost.total
