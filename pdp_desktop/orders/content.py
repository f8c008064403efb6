"""What a ship's orders say, whatever they are written on.

They leave the company, so they hold no cost and no other ship. That rules out the checker's messages, and the
planner's own Reason for a closure or a downtime, which may speak of either.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum
from typing import NamedTuple

from solver.case import Case, Place, Ship
from solver.check import HOUR
from solver.plan import Action
from solver.planning import CO2_PER_TONNE, SAVING_LAW, Pace, steaming
from solver.verdict import Call, Leg, Verdict, Voyage
from solver.wording import duration_text, moment_text

TITLE = "Voyage orders"


class Standing(Enum):
    """How far the plan can be trusted, with what every page then says."""

    FIRM = ""
    STALE = "PROVISIONAL: the schedule has changed since this voyage was planned."
    BROKEN = "DRAFT, NOT TO BE SAILED: the plan breaks a rule."


class Line(NamedTuple):
    """A stop, a downtime or the end position, with the leg that leads to it."""

    action: str
    cargo: str | None
    place: str
    miles: float | None
    arrival: datetime | None
    speed: float | None
    slow_arrival: datetime | None
    start: datetime | None = None
    end: datetime | None = None
    opens: datetime | None = None
    closes: datetime | None = None
    volume: float | None = None
    on_board: float = 0.0
    limits: str = ""


HEADINGS = (
    "Action", "Cargo", "Site", "Leg (nm)", "Arrival", "Advised speed (kn)", "Arrival at that speed",
    "Berthing", "End", "Window from", "Window until", "Volume (m³)", "On board after (m³)", "Limits",
)  # fmt: skip


@dataclass(frozen=True)
class Orders:
    ship: str
    warning: str
    particulars: tuple[tuple[str, str], ...]
    lines: tuple[Line, ...]
    remarks: tuple[str, ...]


def ships_under_orders(verdict: Verdict) -> list[str]:
    """Those that have somewhere to go; or all, if none has."""
    busy = [v.ship for v in verdict.voyages if v.calls or v.dockings or (v.last_leg and v.last_leg.is_move)]
    return busy or [voyage.ship for voyage in verdict.voyages]


def orders_for(case: Case, voyage: Voyage, standing: Standing, issued: datetime) -> Orders:
    ship, paces = case.ship[voyage.ship], steaming(case, voyage)
    lines = [_stop(case, call, pace) for call, pace in zip(voyage.calls, paces.calls, strict=True)]
    for docking, pace in reversed(list(zip(voyage.dockings, paces.dockings, strict=True))):
        begins, ends = docking.downtime.begins, docking.downtime.ends
        line = _passage("Downtime", None, docking.leg, pace)._replace(
            start=_minute(begins), end=_minute(ends)
        )
        lines.insert(
            docking.calls_before, line._replace(limits=f"Be there, empty, by {moment_text(begins)}.")
        )
    if voyage.last_leg and (lines or voyage.last_leg.is_move):
        until = ship.available_until
        line = _passage("End position", None, voyage.last_leg, paces.last_leg)
        lines.append(line._replace(limits=f"Be there by {moment_text(until)}." if until else ""))

    remarks = [
        "Arrival is at the service speed. Berthing is when handling starts, which must be inside the window."
        if lines
        else "The ship is out of service."
        if ship.out_of_service
        else "No voyage is planned for this ship."
    ]
    if fuel := paces.fuel_saved:
        remarks.append(
            "The advised speeds shorten the waits and move no handling. If delayed, make up the time at up "
            f"to the service speed. They save about {fuel:,.1f} t of fuel and {fuel * CO2_PER_TONNE:,.1f} t "
            f"of CO2. {SAVING_LAW}"
        )
    return Orders(
        ship.name, standing.value, tuple(_particulars(case, ship, issued)), tuple(lines), (*remarks,)
    )


def figure_text(figure: float) -> str:
    return f"{figure:,.2f}".rstrip("0").removesuffix(".")


def dated(moment: datetime) -> str:
    """As in 7 Jan 2027 13:00."""
    day, _, time = moment_text(moment).rpartition(" ")
    return f"{day} {_minute(moment).year} {time}"


def _minute(moment: datetime) -> datetime:
    """To the nearest: a spreadsheet would show 11:59:59.9 as 11:59."""
    moment = min(moment, datetime.max - timedelta(minutes=1)) + timedelta(seconds=30)
    return moment.replace(second=0, microsecond=0)


def _place_text(place: Place) -> str:
    if isinstance(place, str):
        return place
    north, east = place.latitude, place.longitude
    return f"{abs(north):.3f}° {'SN'[north >= 0]}, {abs(east):.3f}° {'WE'[east >= 0]}"


def _particulars(case: Case, ship: Ship, issued: datetime) -> Iterator[tuple[str, str]]:
    yield "Starts", f"{_place_text(ship.start)}, {dated(ship.available_from)}"
    held = [f"{c.name} ({figure_text(c.volume)} m³)" for c in case.cargoes if c.on_board_of == ship.name]
    yield "On board", ", ".join(held) or "nothing"
    if ship.available_until:
        yield "Finish by", dated(ship.available_until)
    yield "Capacity", f"{figure_text(ship.capacity)} m³"
    yield "Service speed", f"{figure_text(ship.speed or case.settings.speed)} kn"
    yield "Issued", dated(issued)


def _passage(action: str, cargo: str | None, leg: Leg, pace: Pace | None) -> Line:
    speed, slow_arrival = (pace.speed, _minute(pace.arrival)) if pace else (None, None)
    miles = round(leg.miles, 1) if leg.miles else None
    return Line(action, cargo, _place_text(leg.destination), miles, _minute(leg.arrival), speed, slow_arrival)


def _stop(case: Case, call: Call, pace: Pace | None) -> Line:
    action = "Load" if call.stop.action is Action.LOAD else "Discharge"
    return _passage(action, call.stop.cargo, call.leg, pace)._replace(
        start=_minute(call.start),
        end=_minute(call.end),
        opens=_minute(call.window.opens),
        closes=_minute(call.window.closes),
        volume=call.volume,
        on_board=call.on_board,
        limits="\n".join(_limits(case, call)),
    )


def _limits(case: Case, call: Call) -> Iterator[str]:
    if call.draft_limit is not None:
        yield f"Draft: at most {figure_text(call.draft_limit)} m³ on board."
    if call.arrival_limit is not None:
        most = f"with at most {figure_text(call.arrival_limit)} m³" if call.arrival_limit else "empty"
        yield f"DP: arrive {most}."
    if call.buffer:
        ready = moment_text(call.window.closes - call.buffer * HOUR)
        yield f"Buffer of {duration_text(call.buffer)}: be ready by {ready}."
    if call.held_from is not None:
        yield f"Do not {'berth' if call.leg.is_move else 'start'} before {moment_text(call.start)}."
    # Any that a late ship could still run into, too.
    handling = call.end - call.start
    for closure in case.closures_at(call.site):
        if (
            closure.ends > call.leg.arrival
            and closure.begins - max(call.window.closes, call.start) < handling
        ):
            when = moment_text if closure.begins.year == closure.ends.year else dated
            yield f"Site closed {when(closure.begins)} to {when(closure.ends)}."
