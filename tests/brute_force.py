"""Every route and every plan of a small case, by the checker alone."""

from collections import defaultdict
from datetime import timedelta
from itertools import product

from solver.check import _Logbook, check, check_route
from solver.plan import Action, Plan, Route, Stop, route_of
from solver.planning.committed.commitments import salvage
from solver.stays import overfull, stays
from solver.verdict import Rule


def all_routes(case, ship, every_order=True):
    """Each valid sequence of stops for a ship that has no downtime, with its cost."""
    return ((route.stops, cost) for route, cost in all_voyages(case, ship, every_order))


def all_voyages(case, ship, every_order=True):
    """Each route that is valid for the ship alone, on each side of its downtimes, with its cost.

    Without `every_order`, a sequence is dropped when another with the same stops and the same last stop
    is no later and no dearer.
    """
    met = defaultdict(list)

    def extend(log, stops, hold, waiting, held):
        if stops:
            log = _copy(log)
            log.make(len(stops) - 1, stops[-1], held.get(stops[-1]))
        # A rule broken at a stop stays broken whatever follows.
        if any(breach.site is not None for breach in log.breaches):
            return
        if stops[: len(ship.frozen_stops)] != ship.frozen_stops[: len(stops)]:
            return
        if stops:
            end, cost = log.calls[-1].end, sum(call.cost.total for call in log.calls)
            rivals = met[frozenset(stops), stops[-1]]
            if not every_order and any(time <= end and paid <= cost for time, paid in rivals):
                return
            rivals.append((end, cost))
            past = end - timedelta(seconds=1)
            if any(case.cargo[name].discharge_window.closes < past for name in hold):
                return
            waiting = {name for name in waiting if case.cargo[name].load_window.closes >= past}
        voyage = None if hold else _copy(log).close(stops)
        if voyage and not voyage.breaches:
            yield route_of(ship.name, stops, held), voyage.cost.total
        for name in sorted(waiting):
            stop, opens = Stop(name, Action.LOAD), case.cargo[name].load_window.opens
            ahead = [d.downtime for d in voyage.dockings if d.calls_before == len(stops)] if voyage else []
            for side in [{}, *({stop: d.ends} for d in ahead if opens <= d.begins)]:
                yield from extend(log, (*stops, stop), hold | {name}, waiting - {name}, held | side)
        for name in sorted(hold):
            yield from extend(log, (*stops, Stop(name, Action.DISCHARGE)), hold - {name}, waiting, held)

    on_board = {cargo.name for cargo in case.cargoes if cargo.on_board_of == ship.name}
    waiting = {cargo.name for cargo in case.cargoes if cargo.on_board_of is None}
    return extend(_Logbook(case, ship), (), on_board, waiting, {})


def _copy(log):
    """So that the checker sails each stop once, and not again for every route that begins with it."""
    twin = object.__new__(_Logbook)
    vars(twin).update({k: v.copy() if isinstance(v, list | dict | set) else v for k, v in vars(log).items()})
    return twin


def best_plan(case):
    """The plan that leaves out the fewest mandatory cargoes and then costs least."""
    if case.limits_berths or case.downtimes:
        return _best_berthed_plan(case)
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


def _best_berthed_plan(case):
    """Every choice of a route for each ship, the cheapest first, until one can be timed."""
    first = check(case, salvage(case, Plan())).voyages
    partial = [((), frozenset(), 0.0)]
    for ship, voyage in zip(case.ships, first, strict=True):
        choices = [
            (route, frozenset(stop.cargo for stop in route.stops), cost)
            for route, cost in all_voyages(case, ship)
            if _frozen_sides(ship, _sailed(case, route)) == _frozen_sides(ship, voyage)
        ]
        partial = [
            ((*routes, route), covered | carried, so_far + cost)
            for routes, covered, so_far in partial
            for route, carried, cost in choices
            if not covered & carried
        ]

    def rank(choice):
        out = [cargo for cargo in case.cargoes if cargo.name not in choice[1]]
        paid = sum((c.spot_cost or 0) + case.settings.change_cost * bool(c.agreed_ship) for c in out)
        return sum(cargo.spot_cost is None for cargo in out), choice[2] + paid

    timings = (berthed(case, Plan(routes)) for routes, _, _ in sorted(partial, key=rank))
    return next(plan for plan in timings if plan is not None)


def _sailed(case, route):
    return check_route(case, case.ship[route.ship], route.stops, Plan((route,)).held_on(route.ship))


def _frozen_sides(ship, voyage):
    return [min(docking.calls_before, len(ship.frozen_stops)) for docking in voyage.dockings]


def berthed(case, plan):
    """The plan, held back until it is valid, or None. In a clash, some stay must wait for the end of one."""
    waiting, seen, sides = [plan], {plan}, None
    while waiting:
        plan = waiting.pop()
        verdict = check(case, plan)
        now = [[docking.calls_before for docking in voyage.dockings] for voyage in verdict.voyages]
        sides = sides or now
        if now != sides or any(breach.rule is not Rule.BERTHS for breach in verdict.breaches):
            continue
        if verdict.valid:
            return plan
        last, others = next(overfull(case, stays(case, verdict.voyages)))
        for behind, ahead in product((last, *others), repeat=2):
            if not behind.alongside:
                stops = plan.stops_of(behind.ship)
                held = plan.held_on(behind.ship) | {stops[behind.calls[0]]: ahead.end}
                if (later := plan.with_route(behind.ship, stops, held)) not in seen:
                    seen.add(later)
                    waiting.append(later)
    return None


def score(case, plan):
    verdict = check(case, plan)
    assert verdict.valid, verdict.breaches
    return len(verdict.mandatory_left_out), verdict.cost.total
