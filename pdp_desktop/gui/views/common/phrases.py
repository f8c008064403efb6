"""How the views word times, amounts and stops."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from html import escape

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan, Clash, Outage, Visit
from pdp_desktop.tables.layout import DEMAND
from solver.activities import Activity, Doing
from solver.case import TOLERANCE, Cargo, Closure, Place, Window
from solver.check import HOUR
from solver.money import priced
from solver.plan import Action
from solver.planning import Offer, chance_text
from solver.verdict import Leg, Rule
from solver.wording import duration_text

WARNING = "⚠"
DIAMOND = "◆"  # a fragile stop
_OBSTACLES = {
    Rule.CAPACITY: "Too small",
    Rule.A: "Barred at the site (A)",
    Rule.CF: "Draft (CF)",
    Rule.DP: "DP",
    Rule.WINDOW: "Too late",
    Rule.AVAILABILITY: "Not available",
    Rule.PIN: "Pinned elsewhere",
    Rule.BAR: "Barred",
    Rule.ON_BOARD: "Already on board",
    Rule.FROZEN: "Frozen",
    Rule.OUT_OF_SERVICE: "Out of service",
    Rule.CLOSED_LEG: "No way there",
    Rule.BERTHS: "No free berth",
    Rule.CLOSURE: "Site closed",
    Rule.DOWNTIME: "Downtime",
    Rule.BUFFER: "Too little buffer",
}


def moment(time: datetime) -> str:
    return f"{time.day} {time:%b %H:%M}"


def span(start: datetime, end: datetime) -> str:
    return f"{moment(start)} to {moment(end)}"


def window_span(window: Window) -> str:
    return span(window.opens, window.closes)


def signed(amount: float, currency: str) -> str:
    return priced(f"{amount:+,.0f}".replace("-", "−"), currency) if abs(amount) >= 0.5 else "0"


def saves(extra_cost: float | None) -> bool:
    return extra_cost is not None and extra_cost <= -0.5


def abbreviations(names: Iterable[str]) -> dict[str, str]:
    """For narrow bars: "12" for C012 if most names begin as it does, and "U1" for URG1 among them.

    None is given that could be taken for another's, or for another's whole name.
    """
    names = list(names)
    parts = {name: found.groups() for name in names if (found := re.fullmatch(r"(.*?)0*(\d+)", name))}
    stems = Counter(stem for stem, _ in parts.values())
    usual = next((stem for stem, times in stems.items() if 2 * times > len(names)), None)
    short = {
        name: number if stem == usual else stem[0] + number
        for name, (stem, number) in parts.items()
        if stem == usual or stem[:1].isalpha()
    }
    uses = Counter(label for name in names for label in {name, short.get(name, name)})
    return {name: label for name, label in short.items() if uses[label] == 1}


def place_name(place: Place) -> str:
    return place if isinstance(place, str) else f"{place.latitude:.2f}°, {place.longitude:.2f}°"


def tooltip(lines: Iterable[str]) -> str:
    """Rich text in which the planner's names stay text. The first line is bold."""
    first, *rest = (escape(line) for line in lines)
    return "<p style='white-space:pre'>" + "<br>".join([f"<b>{first}</b>", *rest]) + "</p>"


def offer_headline(offer: Offer, currency: str) -> str:
    if offer.carries_it:
        return "Carries it now"
    if offer.breach is None:
        return signed(offer.extra_cost or 0.0, currency)
    if offer.breach.rule is Rule.CAPACITY and not offer.never:
        return "No room"
    return _OBSTACLES.get(offer.breach.rule, offer.breach.rule.capitalize())


def cargo_lines(cargo: Cargo) -> list[str]:
    lines = [
        f"{cargo.volume:,.0f} m³, {cargo.platform} → {cargo.terminal}",
        f"On board {cargo.on_board_of}" if cargo.on_board_of else f"Load {window_span(cargo.load_window)}",
        f"Discharge {window_span(cargo.discharge_window)}",
    ]
    if cargo.pinned_ship:
        lines.append(f"Pinned to {cargo.pinned_ship}")
    if cargo.barred_ships:
        lines.append(f"Barred from {', '.join(sorted(cargo.barred_ships))}")
    return lines


def visit_lines(checked: CheckedPlan, visit: Visit) -> list[str]:
    call = visit.call
    verb = "loads" if call.stop.action == Action.LOAD else "discharges"
    lines = [
        f"{visit.ship} {verb} {call.stop.cargo} at {call.site}",
        span(call.start, call.end),
        f"Window: {window_span(call.window)}",
        f"{call.volume:,.0f} m³; on board {call.on_arrival:,.0f} → {call.on_board:,.0f} m³",
    ]
    if call.buffer:
        lines.append(f"Buffer: ready {duration_text(call.buffer)} before the window closes")
    for wait in checked.waits_before(visit):
        if wait.doing is not Doing.AWAITING_WINDOW:
            lines += (f"{wait.doing}: {duration_text((wait.end - wait.start) / HOUR)}", *_taken(wait))
    if call.draft_limit is not None:
        lines.append(f"Draft (CF): at most {call.draft_limit:,.0f} m³ on board")
    if call.arrival_limit is not None:
        lines.append(f"DP: at most {call.arrival_limit:,.0f} m³ on arrival")
    if pinned := checked.case.cargo[call.stop.cargo].pinned_ship:
        lines.append(f"Pinned to {pinned}")
    lines += checked.own_lines(DEMAND, call.stop.cargo)
    if risk := checked.stop_risks.get(call.stop):
        slack = duration_text(risk.slack) if risk.slack > TOLERANCE else "none"
        lines.append(f"Slack: {slack}, set by {risk.limit}")
        if risk.chance:
            title = f"{DIAMOND} Fragile. " * risk.fragile
            lines.append(f"{title}Chance of missing the window: {chance_text(risk.chance)}")
    return lines + [f"{WARNING} {breach.message}" for breach in checked.breaches_at(visit)]


def wait_lines(ship: str, wait: Activity) -> list[str]:
    length = duration_text((wait.end - wait.start) / HOUR)
    title = f"{ship} waits {length} at {place_name(wait.leg.destination)}"
    return [title, span(wait.start, wait.end), wait.doing, *_taken(wait)]


def _taken(wait: Activity) -> list[str]:
    return [f"{stay.ship} is at the berth until {moment(stay.end)}" for stay in wait.behind]


def outage_lines(outage: Outage) -> list[str]:
    title = (
        f"{outage.site} is closed"
        if isinstance(outage, Closure)
        else f"{outage.ship} has downtime at {outage.site}"
    )
    return [title, span(outage.begins, outage.ends), *filter(None, [outage.reason])]


def outage_text(outage: Outage) -> str:
    what = "Closed" if isinstance(outage, Closure) else f"Downtime at {outage.site},"
    return f"{what} {span(outage.begins, outage.ends)}" + (f": {outage.reason}" if outage.reason else "")


def leg_lines(checked: CheckedPlan, ship: str, leg: Leg) -> list[str]:
    length = duration_text((leg.arrival - leg.departure) / HOUR)
    if leg.miles == 0 and checked.case.distance(leg.origin, leg.destination) == math.inf:
        length = f"{WARNING} This leg cannot be sailed"
    elif leg.miles is not None:
        ways = ((leg.origin, leg.destination), (leg.destination, leg.origin))
        given = any(way in checked.case.distances for way in ways)
        length = f"{leg.miles:,.0f} nm{'' if given else ' (estimate)'}, {length}"
    return [
        f"{ship} sails from {place_name(leg.origin)} to {place_name(leg.destination)}",
        span(leg.departure, leg.arrival),
        length,
    ]


def clash_text(clash: Clash) -> str:
    return (
        f"{clash.first.ship} and {clash.second.ship} are both at {clash.site}, {span(clash.start, clash.end)}"
    )
