"""Roll a case and its plan forward to a later time."""

import math
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

from solver.case import Cargo, Case, Ship, SiteKind
from solver.check import HOUR, check
from solver.money import money_text
from solver.plan import Action, Plan
from solver.planning.decisions import agree, change_ship
from solver.planning.replanning.spending import deliveries, done_between, spent
from solver.planning.retiming import own_holds, retimed
from solver.record import Entry, Happening
from solver.verdict import Leg, Rule, Voyage

USUAL_FREEZE = 24.0  # hours
USUAL_SHARE = 0.1  # of what a cargo costs to carry, which a change of ship must save


class RollError(ValueError):
    """The plan breaks a rule, so it does not say where the ships will be."""


def roll(
    case: Case, plan: Plan, to: datetime, *, freeze_hours: float = 0.0, keep_ships: float = 0.0
) -> tuple[Case, Plan]:
    """The case as it stands at `to` if the plan is followed, and the rest of that plan.

    Whatever began before `to`, leg, handling or downtime, is completed. A cargo that is left out stays.
    What was done and spent is added to the case's record. The stops of the next `freeze_hours` are
    frozen. With `keep_ships`, each cargo's ship is agreed, and a move must save more than that amount.
    """
    if not (0 <= freeze_hours < math.inf and 0 <= keep_ships < math.inf):
        raise ValueError("freeze_hours and keep_ships must each be a number, 0 or more")
    verdict = check(case, plan)
    if not verdict.valid:
        broken = "\n".join(breach.message for breach in verdict.breaches)
        raise RollError(f"Only a valid plan can be rolled forward. Mend it or solve again:\n{broken}")
    to = _storable(to)
    ships, rest = [], Plan()
    cargoes = dict(case.cargo)
    for ship, voyage in zip(case.ships, verdict.voyages, strict=True):
        done = sum(call.start < to for call in voyage.calls)
        for call in voyage.calls[:done]:
            if call.stop.action == Action.LOAD:
                cargoes[call.stop.cargo] = _loaded(cargoes[call.stop.cargo], ship)
            else:
                del cargoes[call.stop.cargo]
        ships.append(_next_free(case, ship, voyage, done, to))
        rest = rest.with_route(
            ship.name, [call.stop for call in voyage.calls[done:]], plan.held_on(ship.name)
        )
    rolled = replace(
        case,
        ships=tuple(ships),
        cargoes=tuple(cargoes.values()),
        closures=tuple(closure for closure in case.closures if closure.ends > to),
        downtimes=tuple(downtime for downtime in case.downtimes if downtime.begins >= to),
    )
    rolled = _with_waiting_stops_frozen(rolled, rest)
    own = own_holds(case, plan)
    rolled = _with_next_stops_frozen(rolled, retimed(rolled, rest, own), to, freeze_hours)
    rest = retimed(rolled, rest, own)
    if keep_ships:
        rolled = agree(replace(rolled, settings=replace(case.settings, change_cost=keep_ships)), rest)
    done_since = sorted(done_between(case, plan, rolled, rest, to), key=lambda entry: entry.when)
    mark = Entry(Happening.ROLL, to, hours=freeze_hours, keep_ships=keep_ships)
    return replace(rolled, record=(*case.record, *done_since, mark)), rest


def roll_text(before: Case, rolled: Case, rest: Plan) -> list[str]:
    """Where the cargoes and the money stand after a roll."""
    done = rolled.record[len(before.record) :]
    aboard = sum(cargo.on_board_of is not None for cargo in rolled.cargoes)
    delivered, cost, in_all = len(deliveries(done)), spent(done).total, spent(rolled.record).total
    money = partial(money_text, currency=rolled.settings.currency)
    so_far = f" ({money(in_all)} in all)" if in_all - cost > 0.005 else ""
    return [
        f"{delivered:,} cargo{'es' * (delivered != 1)} delivered, {aboard:,} on board, "
        f"{len(rolled.cargoes) - aboard:,} still to load.",
        f"Spent {money(cost)}{so_far}, and {money(check(rolled, rest).cost.total)} remains.",
    ]


def usual_saving(case: Case, plan: Plan) -> float:
    """For `keep_ships`: the case's own ship change cost, or else a round figure that suits its costs."""
    sailed = sum(voyage.cost.total for voyage in check(case, plan).voyages)
    share = USUAL_SHARE * sailed / max(1, len(plan.carriers()))
    return case.settings.change_cost or float(f"{share:.1g}")


def _with_next_stops_frozen(case: Case, plan: Plan, to: datetime, hours: float) -> Case:
    """Frozen until stays as it is, so that a ship with time to spare can still take an urgent cargo."""
    for voyage in check(case, plan).voyages if hours else ():
        soon = tuple(call.stop for call in voyage.calls if (call.start - to) / HOUR < hours)
        if len(soon) > len(case.ship[voyage.ship].frozen_stops):
            case = change_ship(case, voyage.ship, frozen_stops=soon)
    return case


def _loaded(cargo: Cargo, ship: Ship) -> Cargo:
    # A change of ship that has already happened is not charged again.
    return replace(cargo, on_board_of=ship.name, agreed_ship=cargo.agreed_ship and ship.name)


def _whereabouts(ship: Ship, voyage: Voyage, done: int, to: datetime) -> Ship:
    """After the stops that have begun, any downtime that has, and the leg that the ship is on."""
    if done:
        call = voyage.calls[done - 1]
        loaded, free = call.stop.action == Action.LOAD, _storable(call.end)
        ship = replace(
            ship, start=call.site, available_from=free, just_loaded=loaded, arriving=False, alongside=True
        )
    for docking in voyage.dockings:
        if docking.calls_before == done:
            ship = _after_leg(ship, docking.leg, to)
            if docking.downtime.begins >= to:
                return replace(ship, alongside=ship.alongside and ship.available_from > to)
            free = docking.downtime.ends
            ship = replace(ship, available_from=free, just_loaded=False, arriving=False, alongside=False)
    following = voyage.calls[done] if done < len(voyage.calls) else None
    stays_on = following is not None and following.site == ship.start
    ship = replace(ship, alongside=ship.alongside and (stays_on or ship.available_from > to))
    if following:
        return _after_leg(ship, following.leg, to)
    if (leg := voyage.last_leg) and leg.departure < to:
        # Reaching an end position pays no berthing, so a stop made there after all still owes it.
        return replace(_after_leg(ship, leg, to), arriving=ship.arriving or leg.is_move)
    return ship


def _after_leg(ship: Ship, leg: Leg, to: datetime) -> Ship:
    if leg.departure >= to:
        return ship
    alongside = ship.alongside and leg.destination == ship.start
    return replace(
        ship,
        start=leg.destination,
        available_from=_storable(leg.arrival),
        arriving=False,
        alongside=alongside,
    )


def _next_free(case: Case, ship: Ship, voyage: Voyage, done: int, to: datetime) -> Ship:
    ship = _whereabouts(ship, voyage, done, to)
    site = case.site[ship.start] if isinstance(ship.start, str) else None
    free, finished = max(ship.available_from, to), done == len(voyage.calls)
    # A ship whose time has run out keeps its row and its matrix entries, for the planner to extend.
    expired = ship.available_until is not None and ship.available_until <= free
    return replace(
        ship,
        available_from=free,
        available_until=free if expired else ship.available_until,
        out_of_service=ship.out_of_service or (expired and finished),
        frozen_stops=ship.frozen_stops[done:],
        frozen_until=ship.frozen_until if ship.frozen_until and ship.frozen_until > to else None,
        # Only where it can matter, so that most cases need none of these columns.
        just_loaded=ship.just_loaded and case.settings.platform_change_penalty > 0,
        arriving=bool(ship.arriving and site and site.kind is not SiteKind.TERMINAL and site.berthing_cost),
        alongside=bool(ship.alongside and site and site.berths),
    )


def _with_waiting_stops_frozen(case: Case, plan: Plan) -> Case:
    """A ship that came in good time and has waited since is committed to that stop, and needs no buffer."""
    for breach in check(case, plan).breaches:
        if breach.rule is Rule.BUFFER and breach.stop_index == 0:
            case = change_ship(case, breach.ship, frozen_stops=plan.stops_of(breach.ship)[:1])
    return case


def _storable(moment: datetime) -> datetime:
    """Excel keeps milliseconds. Rounding down cannot make the rest of a tight route late."""
    moment += timedelta(microseconds=2)  # 11:59:59.999999 is floating point for noon
    return moment.replace(microsecond=moment.microsecond // 1000 * 1000)
