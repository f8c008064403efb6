"""Roll a case and its plan forward to a later time."""

from dataclasses import replace
from datetime import datetime, timedelta

from solver.case import Cargo, Case, Ship
from solver.check import check
from solver.plan import Action, Plan, Route
from solver.verdict import Voyage


class RollError(ValueError):
    """The plan breaks a rule, so it does not say where the ships will be."""


def roll(case: Case, plan: Plan, to: datetime) -> tuple[Case, Plan]:
    """The case as it stands at `to` if the plan is followed, and the rest of that plan.

    Whatever began before `to`, leg or handling, is completed. A cargo that the plan leaves out stays.
    """
    verdict = check(case, plan)
    if not verdict.valid:
        broken = "\n".join(breach.message for breach in verdict.breaches)
        raise RollError(f"Only a valid plan can be rolled forward. Mend it or solve again:\n{broken}")
    to = _storable(to)
    ships, routes = [], []
    cargoes = dict(case.cargo)
    for ship, voyage in zip(case.ships, verdict.voyages, strict=True):
        done = sum(call.start < to for call in voyage.calls)
        for call in voyage.calls[:done]:
            if call.stop.action == Action.LOAD:
                cargoes[call.stop.cargo] = _loaded(cargoes[call.stop.cargo], ship)
            else:
                del cargoes[call.stop.cargo]
        ships.append(_next_free(ship, voyage, done, to))
        if rest := voyage.calls[done:]:
            routes.append(Route(ship.name, tuple(call.stop for call in rest)))
    return replace(case, ships=tuple(ships), cargoes=tuple(cargoes.values())), Plan(tuple(routes))


def _loaded(cargo: Cargo, ship: Ship) -> Cargo:
    # A change of ship that has already happened is not charged again.
    return replace(cargo, on_board_of=ship.name, agreed_ship=cargo.agreed_ship and ship.name)


def _next_free(ship: Ship, voyage: Voyage, done: int, to: datetime) -> Ship:
    place, free = ship.start, ship.available_from
    if done:
        place, free = voyage.calls[done - 1].site, _storable(voyage.calls[done - 1].end)
    finished = done == len(voyage.calls)
    leg = voyage.last_leg if finished else voyage.calls[done].leg
    if leg is not None and leg.departure < to:
        place, free = leg.destination, _storable(leg.arrival)
    free = max(free, to)
    # A ship whose time has run out keeps its row and its matrix entries, for the planner to extend.
    expired = ship.available_until is not None and ship.available_until <= free
    return replace(
        ship,
        start=place,
        available_from=free,
        available_until=free if expired else ship.available_until,
        out_of_service=ship.out_of_service or (expired and finished),
        frozen_stops=ship.frozen_stops[done:],
        frozen_until=ship.frozen_until if ship.frozen_until and ship.frozen_until > to else None,
    )


def _storable(moment: datetime) -> datetime:
    """Excel keeps milliseconds. Rounding down cannot make the rest of a tight route late."""
    moment += timedelta(microseconds=2)  # 11:59:59.999999 is floating point for noon
    return moment.replace(microsecond=moment.microsecond // 1000 * 1000)
