"""Timing a changed plan again, without losing the times that the planner chose."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta

from solver.case import Case, Window
from solver.check import check, check_route
from solver.plan import Action, Plan, Stop, route_of
from solver.planning.fitting.obstacles import site_of
from solver.timing import retime

ROUNDING = timedelta(minutes=1)  # of a time in the Plan sheet

Holds = Mapping[tuple[str, Stop], datetime]  # by ship and stop


def own_holds(case: Case, plan: Plan) -> Plan:
    """The plan with only those `Not before` times that neither a berth nor a downtime calls for."""
    if not any(route.held for route in plan.routes):
        return plan
    needed = _holds(retime(case, plan))
    return _holding(
        plan, {key: t for key, t in _holds(plan).items() if t - needed.get(key, datetime.min) > ROUNDING}
    )


def retimed(case: Case, plan: Plan, own: Plan | None) -> Plan:
    """Timed round the berths and downtimes. Each of the `own` holds stays unless it breaks a rule."""
    wanted: Holds = {
        key: time for key, time in _holds(own or Plan()).items() if key[1] in plan.stops_of(key[0])
    }
    if not (case.limits_berths or case.downtimes or wanted or _holds(plan)):
        return plan
    plain = retime(case, plan)
    if not wanted:
        return plain
    broken = len(check(case, plain).breaches)
    wanted = {key: time for key, time in wanted.items() if _harmless(case, plain, *key, time)}
    while wanted:
        kept = _retime_keeping(case, plan, wanted)
        breaches = check(case, kept).breaches
        if len(breaches) <= broken:
            return kept
        wanted = _without_culprits(case, wanted, {b.ship for b in breaches}, {b.site for b in breaches})
    return plain


def _holds(plan: Plan) -> Holds:
    return {(route.ship, held.stop): held.not_before for route in plan.routes for held in route.held}


def _holding(plan: Plan, holds: Holds) -> Plan:
    return Plan(
        tuple(
            route_of(
                route.ship, route.stops, {stop: t for (ship, stop), t in holds.items() if ship == route.ship}
            )
            for route in plan.routes
        )
    )


def _harmless(case: Case, plan: Plan, ship: str, stop: Stop, time: datetime) -> bool:
    """Whether the ship, on its own, breaks no more rules for being held."""
    if ship not in case.ship or stop.cargo not in case.cargo:
        return False
    held = plan.held_on(ship)
    free, kept = (
        check_route(case, case.ship[ship], plan.stops_of(ship), h) for h in (held, held | {stop: time})
    )
    return len(kept.breaches) <= len(free.breaches)


def _without_culprits(case: Case, wanted: Holds, ships: set[str], sites: set[str | None]) -> Holds:
    """Without the holds at these sites, or else on these ships, or else without any."""
    for blamed in (
        {key for key in wanted if site_of(case.cargo[key[1].cargo], key[1].action) in sites},
        {key for key in wanted if key[0] in ships},
    ):
        if blamed:
            return {key: time for key, time in wanted.items() if key not in blamed}
    return {}


def _retime_keeping(case: Case, plan: Plan, wanted: Holds) -> Plan:
    """To the timing, a hold that must stay is a window that opens later."""
    cargoes = dict(case.cargo)
    for (_, stop), time in wanted.items():
        cargo = cargoes[stop.cargo]
        window = cargo.window(stop.action)
        later = Window(max(window.opens, time), window.closes)
        loading = stop.action == Action.LOAD
        cargoes[stop.cargo] = (
            replace(cargo, load_window=later) if loading else replace(cargo, discharge_window=later)
        )
    timed = retime(replace(case, cargoes=tuple(cargoes.values())), plan)
    needed = _holds(timed)
    return _holding(timed, {**needed, **{key: max(t, needed.get(key, t)) for key, t in wanted.items()}})
