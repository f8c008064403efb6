"""The smallest single changes to a case that let a left-out cargo into the plan.

The other cargoes keep their ships and their order, so a solve may find a way in with a smaller change.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from solver.case import Cargo, Case, Closure, Ship
from solver.plan import Plan
from solver.planning.fitting.harbour import Blocked, Fitted
from solver.planning.fitting.itinerary import Itinerary, sail
from solver.planning.fitting.obstacles import Obstacles
from solver.planning.fitting.steps import Steps, finished
from solver.planning.why import leads
from solver.planning.why.bars import common_bars
from solver.planning.why.explain import MOST_BERTHINGS, Explainer
from solver.planning.why.remedies import Change, Dial, Remedy, apply

LATE_PLACES_TRIED = 30  # in each route, the least late first
MOST_MINUTES = 14 * 24 * 60  # added to a change to get past berths and closures
MOST_TRIALS = 400  # at the berths, for each remedy; the change in hand is still cut down to size


@dataclass(frozen=True)
class Repair:
    change: Change
    ship: str  # the one that then carries the cargo
    case: Case
    plan: Plan
    extra_cost: float  # of that ship's voyage

    @property
    def text(self) -> str:
        return f"{self.change.text}: {self.ship} then carries it"

    wholesale: bool = False  # it lifts one cause for many cargoes, in as many cells of one sheet as it takes


class _Lead(NamedTuple):
    size: float  # at least
    extra_cost: float
    change: Change | Dial
    ship: str
    itinerary: Itinerary


def repairs(case: Case, plan: Plan, cargo: str, per_remedy: int = 3) -> list[Repair]:
    """The smallest few of each remedy, each passed by the checker. Empty if the cargo needs none."""
    return finished(repair_steps(case, plan, cargo, per_remedy))


def repair_steps(case: Case, plan: Plan, cargo: str, per_remedy: int = 3) -> Steps[list[Repair]]:
    """`repairs` in short steps, for a window to run between its events."""
    explainer = Explainer(case, plan)
    if cargo in explainer.plan.carriers():
        return []
    for ship in case.ships:
        if (yield from explainer.offer_steps(cargo, ship.name)).plan is not None:
            return []
        yield
    search, found = _Search(explainer, case.cargo[cargo]), (yield from _for_many(explainer, cargo))
    mended = {repair.change.remedy for repair in found}  # so not ship by ship as well
    for ship in case.ships:
        yield from search.gather(ship)
    for remedy in Remedy:
        if remedy not in mended & {Remedy.DP, Remedy.A}:
            found += yield from search.smallest(remedy, per_remedy)
    return found


def _for_many(explainer: Explainer, cargo: str) -> Steps[list[Repair]]:
    """Where the cargo is one of many with one cause, the changes that mend it for all."""
    case, found = explainer.case, []
    obstacles = Obstacles(case)
    if not all(obstacles.between(case.cargo[cargo], ship) for ship in case.ships):
        return []
    for bar in (bar for bar in common_bars(case) if cargo in bar.cargoes):
        for mend in bar.mends:
            mended, offers = Explainer(mend.case, explainer.plan), []
            for ship in case.ships:
                offers.append((yield from mended.offer_steps(cargo, ship.name)))
                yield
            best = min((o for o in offers if o.plan), key=lambda offer: offer.extra_cost or 0.0, default=None)
            if best and best.plan:
                change = Change(mend.remedy, f"{mend.text}, which frees {len(bar.cargoes):,} cargoes")
                found.append(
                    Repair(change, best.ship, mend.case, best.plan, best.extra_cost or 0.0, wholesale=True)
                )
    return found


def _rank(repair: Repair) -> tuple[float, float]:
    return repair.change.size, repair.extra_cost


class _Search:
    def __init__(self, explainer: Explainer, cargo: Cargo) -> None:
        self._explainer, self._harbour, self._cargo = explainer, explainer.harbour, cargo
        self._case = case = explainer.case
        self._leads: dict[Remedy, list[_Lead]] = {remedy: [] for remedy in Remedy}
        self._trials = 0
        buffered = case.settings.buffer or any(other.buffer for other in case.cargoes)
        # Without these, a change that is as large as the delay either works or never will.
        self._may_need_more = bool(case.limits_berths or case.closures or case.downtimes or buffered)

    def gather(self, ship: Ship) -> Steps[None]:
        case, berthings = self._case, 0
        insertions = self._explainer.timetable(ship).insertions(self._cargo)
        before = self._harbour.sailing(ship.name).voyage.cost.total
        for _, _, itinerary in insertions[: sum(i.on_time for i in insertions) + LATE_PLACES_TRIED]:
            yield
            sailing, minutes = sail(case, ship.name, itinerary), 1
            voyage = sailing.voyage
            found: Iterable[Change | Dial] = ()
            if voyage.breaches:
                found = [*leads.more_time(case, voyage), *leads.changes(ship, self._cargo, voyage)]
                minutes = leads.least_minutes(case, voyage)
            elif (berthings := berthings + 1) <= MOST_BERTHINGS:
                outcome = yield from self._harbour.fitted(case, {ship.name: sailing})
                if isinstance(outcome, Blocked):
                    found = [
                        *leads.more_berths(case, outcome),
                        *leads.time_for_a_berth(self._harbour, outcome),
                    ]
            for change in dict.fromkeys(found):
                size = change.size if isinstance(change, Change) else minutes / 60
                lead = _Lead(size, voyage.cost.total - before, change, ship.name, itinerary)
                self._leads[change.remedy].append(lead)

    def smallest(self, remedy: Remedy, count: int) -> Steps[list[Repair]]:
        """The best repair of each cell, for as many cells."""
        best: dict[object, Repair] = {}
        self._trials = 0
        for lead in sorted(self._leads[remedy], key=lambda lead: lead[:2]):
            change = lead.change
            cell = change if isinstance(change, Dial) else (change.cargo, change.ship, change.site)
            ranks = sorted(map(_rank, best.values()))
            to_beat = ranks[count - 1] if 0 < count <= len(ranks) else (math.inf, math.inf)
            if lead[:2] >= to_beat or self._trials >= MOST_TRIALS:
                break
            if cell in best:
                to_beat = min(to_beat, _rank(best[cell]))
            if lead[:2] < to_beat:
                if isinstance(change, Dial):
                    repair = yield from self._least(lead, change, to_beat)
                else:
                    repair = yield from self._tried(lead, change)
                if repair:
                    best[cell] = repair
        return sorted(best.values(), key=_rank)[:count]

    def _least(self, lead: _Lead, dial: Dial, to_beat: tuple[float, float]) -> Steps[Repair | None]:
        """By bisection, to the minute."""
        case, low = self._case, round(lead.size * 60)
        high = int(min(low + MOST_MINUTES * self._may_need_more, dial.reach(case)))
        if to_beat[0] < math.inf:
            high = min(high, round(to_beat[0] * 60) - (lead.extra_cost >= to_beat[1]))
        if high < low or not (repair := (yield from self._tried(lead, dial.turned(case, high)))):
            return None
        minutes = low  # which is most often enough
        while low < high:
            if smaller := (yield from self._tried(lead, dial.turned(case, minutes))):
                repair, high = smaller, minutes
            else:
                low = minutes + 1
            minutes = (low + high) // 2
        return repair

    def _tried(self, lead: _Lead, change: Change) -> Steps[Repair | None]:
        yield
        case = apply(self._case, change)
        sailing = sail(case, lead.ship, lead.itinerary)
        if sailing.voyage.breaches:
            return None
        self._trials += case.limits_berths
        others = (ship for ship in self._also_changed(change) if ship != lead.ship)
        changed = {ship: sail(case, ship, self._harbour.itinerary(ship)) for ship in others}
        for ship, other in changed.items():
            if other.voyage.breaches and not self._harbour.sailing(ship).voyage.breaches:
                return None
        outcome = yield from self._harbour.fitted(case, changed | {lead.ship: sailing})
        if not isinstance(outcome, Fitted):
            return None
        return Repair(change, lead.ship, case, outcome.plan, outcome.extra_cost)

    def _also_changed(self, change: Change) -> Iterator[str]:
        """The ships whose times the change may alter."""
        for ship in self._case.ships if self._may_need_more else ():
            calls = self._harbour.sailing(ship.name).voyage.calls
            here = [call for call in calls if call.site == change.site]
            if isinstance(change.spell, Closure):
                altered = any(call.leg.arrival < change.spell.ends <= call.start for call in here)
            elif change.remedy is Remedy.BERTHS:
                altered = any(call.held_from for call in here)
            else:
                # A ship that is alongside has been so since the first ship was free.
                altered = ship.alongside and change.remedy is Remedy.AVAILABLE_FROM
            if altered or ship.name == change.ship or any(call.stop.cargo == change.cargo for call in calls):
                yield ship.name
