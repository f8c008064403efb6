"""Decisions that contradict each other, told at the cell that a planner would change."""

from dataclasses import replace
from itertools import combinations

from pdp_desktop.spreadsheet import Note
from pdp_desktop.tables.inspection import Inspector
from pdp_desktop.tables.layout import DEMAND, DOWNTIME, FLEET, SITES, Sheet
from solver.case import Case, Ship
from solver.check import check_route
from solver.plan import Plan
from solver.planning import Conflict, ConflictError, accept_delays, accepted_delays, conflicts, delay_text
from solver.verdict import Rule
from solver.wording import moment_text


def check_downtimes(inspector: Inspector, case: Case) -> None:
    kept: dict[str, list[int]] = {}
    for index, downtime in enumerate(case.downtimes):
        if downtime.concerns(case.ship[downtime.ship]):
            kept.setdefault(downtime.ship, []).append(index)
        else:
            message = f"this downtime is outside the time when {downtime.ship} is available, and is skipped"
            cell, title = inspector.cell(DOWNTIME, index, "begins"), inspector.title(DOWNTIME)
            inspector.notes.append(Note(message, DOWNTIME.name, cell, index, "begins", title))
    for ship, rows in kept.items():
        rows.sort(key=lambda index: case.downtimes[index].begins)
        told = set()
        for first, second in combinations(rows, 2):
            one, other = case.downtimes[first], case.downtimes[second]
            if other.begins < one.ends and one.begins < other.ends and second not in told:
                told.add(second)
                message = (
                    f"two downtimes of {ship} overlap: From, {other.begins:%Y-%m-%d %H:%M}, is before the "
                    f"other's {inspector.mention(DOWNTIME, first, 'ends')}, {one.ends:%Y-%m-%d %H:%M}"
                )
                inspector.fault(DOWNTIME, second, "begins", message)


def check_commitments(inspector: Inspector, case: Case, start: Plan | None) -> bool:
    """Whether there are faults, and accepting a delay would mend them all."""
    found = conflicts(case, start)
    late = bool(found) and _only_late(case, start)
    for conflict in found:
        message = conflict.message
        if conflict.rule is Rule.BERTHS and conflict.site:
            message += f"; see {inspector.mention(SITES, list(case.site).index(conflict.site), 'berths')}"
        if conflict.rule is Rule.OUT_OF_SERVICE and conflict.cargo:
            message += ". In the window, Decide > Take out of service offers what can become of it"
        if late:
            message += ". To plan on, use Accept the delay in the window, or pdp solve --accept-delays"
        inspector.fault(*_cell_of(case, conflict), message)
    return late


def note_delays(inspector: Inspector, case: Case) -> None:
    for entry in accepted_delays(case):
        sheet, names = (DEMAND, case.cargo) if entry.cargo else (FLEET, case.ship)
        row, message = list(names).index(entry.cargo or entry.ship), f"delay accepted: {delay_text(entry)}"
        inspector.notes.append(Note(message, sheet.name, "", row, "name", inspector.title(sheet), True))


def _only_late(case: Case, start: Plan | None) -> bool:
    try:
        accept_delays(case, start)
    except ConflictError:
        return False
    return True


def _cell_of(case: Case, conflict: Conflict) -> tuple[Sheet, int, str]:
    ship, cargo = case.ship[conflict.ship], case.cargo.get(conflict.cargo or "")
    if cargo and conflict.rule in (Rule.BAR, Rule.PIN):
        return (
            DEMAND,
            case.cargoes.index(cargo),
            "barred_ships" if conflict.rule is Rule.BAR else "pinned_ship",
        )
    if downtime := _downtime_cell(case, ship, conflict):
        return downtime
    frozen = {stop.cargo for stop in ship.frozen_stops}
    aboard = [other for other in case.cargoes if other.on_board_of == ship.name]
    if conflict.rule is Rule.OUT_OF_SERVICE:
        key = "out_of_service"
    elif conflict.rule is Rule.AVAILABILITY:
        key = "available_until"
    elif conflict.rule is Rule.BERTHS and ship.alongside and conflict.site == ship.start:
        key = "alongside"
    elif conflict.rule is Rule.CLOSED_LEG and not (frozen or aboard):
        key = "end_site"
    elif conflict.rule is Rule.FROZEN or conflict.cargo in frozen or not aboard:
        key = "frozen_stops"
    else:
        return DEMAND, case.cargoes.index(cargo if cargo in aboard else aboard[-1]), "on_board_of"
    return FLEET, case.ships.index(ship), key


def _downtime_cell(case: Case, ship: Ship, conflict: Conflict) -> tuple[Sheet, int, str] | None:
    if not (downtimes := case.downtimes_of(ship)):
        return None
    if conflict.rule is Rule.DOWNTIME:
        named = (d for d in downtimes if f"{d.site} on {moment_text(d.begins)}" in conflict.message)
        return DOWNTIME, case.downtimes.index(next(named, downtimes[0])), "begins"

    def fails_idle(count: int) -> bool:
        voyage = check_route(replace(case, downtimes=tuple(downtimes[:count])), ship, ())
        return any(breach.rule is conflict.rule for breach in voyage.breaches)

    if conflict.rule not in (Rule.AVAILABILITY, Rule.CLOSED_LEG) or fails_idle(0):
        return None
    key = "ends" if conflict.rule is Rule.AVAILABILITY else "site"
    guilty = (downtime for count, downtime in enumerate(downtimes, 1) if fails_idle(count))
    return next(((DOWNTIME, case.downtimes.index(downtime), key) for downtime in guilty), None)
