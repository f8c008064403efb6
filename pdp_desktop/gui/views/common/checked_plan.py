"""A plan against its case, with all that the views derive from the checker's verdict."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property

from pdp_desktop.tables import Tables
from pdp_desktop.tables.layout import Sheet
from solver.activities import Activity, activities
from solver.case import Case, Closure, Downtime, SiteKind
from solver.check import check
from solver.money import money_text
from solver.plan import Plan, Stop
from solver.planning import Explainer, Offer, Risk, RiskError, StopRisk, risk_of
from solver.stays import Stay, overfull, stays
from solver.verdict import Breach, Call, Cost, Rule, Verdict, Voyage

INSTANT = timedelta(seconds=1)  # times keep microseconds, and an overlap of a few is none
MOST_OWN, LONGEST_OWN = 8, 80  # lines, and characters in each
NO_CASE = Case((), (), ())
NO_VERDICT = Verdict((), Cost(), (), (), ())
# What the checker raises for a leg without a distance, or a time beyond the calendar.
UNTIMEABLE = (ValueError, KeyError, OverflowError)

Outage = Closure | Downtime


@dataclass(frozen=True)
class Visit:
    ship: str
    call: Call


@dataclass(frozen=True)
class Clash:
    """Two ships handling cargo at one site at once, in a case that gives no berths."""

    first: Visit
    second: Visit
    end: datetime

    @property
    def site(self) -> str:
        return self.first.call.site

    @property
    def start(self) -> datetime:
        return self.second.call.start

    def involves(self, visit: Visit) -> bool:
        there = visit.call.site == self.site and visit.ship in (self.first.ship, self.second.ship)
        return there and visit.call.start <= self.end and visit.call.end >= self.start


class CheckedPlan:
    def __init__(
        self,
        case: Case | None = None,
        plan: Plan | None = None,
        stale: bool = False,
        verdict: Verdict | None = None,
        tables: Tables | None = None,
    ) -> None:
        """Without a `verdict`, the plan is checked when a view first needs it."""
        self.case, self.plan = case or NO_CASE, plan or Plan()
        self.stale = stale and plan is not None
        self._given = (case, plan, verdict)
        self._tables = tables or Tables()

    @property
    def currency(self) -> str:
        return self.case.settings.currency

    def money(self, amount: float) -> str:
        return money_text(amount, self.currency, 0)

    def own_lines(self, sheet: Sheet, name: str) -> list[str]:
        """What the planner's own columns say of a ship, cargo or site, cut to fit a tooltip."""
        own = next((row.own for row in self._tables.rows(sheet) if row.name == name), {})
        lines = [" ".join(f"{heading}: {cell.text}".split()) for heading, cell in own.items() if cell.text]
        return [
            line if len(line) <= LONGEST_OWN else f"{line[: LONGEST_OWN - 1]}…" for line in lines[:MOST_OWN]
        ]

    @cached_property
    def _timetable(self) -> Verdict | str:
        case, plan, verdict = self._given
        if case is None:
            return "There is no plan to show."
        if plan is None:
            return "No plan yet. Press Solve."
        try:
            return verdict or check(case, plan)
        except UNTIMEABLE as error:
            return f"This plan cannot be timed: {error}"

    @property
    def verdict(self) -> Verdict:
        return NO_VERDICT if isinstance(self._timetable, str) else self._timetable

    @property
    def missing(self) -> str:
        """Why there is no timetable to draw."""
        return self._timetable if isinstance(self._timetable, str) else ""

    @cached_property
    def explainer(self) -> Explainer:
        return Explainer(self.case, self.plan)

    def offer(self, cargo: str, ship: str) -> Offer | None:
        try:
            return self.explainer.offer(cargo, ship)
        except UNTIMEABLE:
            return None

    @cached_property
    def risk(self) -> Risk | None:
        """None for a plan that cannot be sailed, and where the planner expects no delay."""
        if self.missing or not self.case.settings.most_delay:
            return None
        try:
            return risk_of(self.case, self.verdict)
        except RiskError:
            return None

    @cached_property
    def stop_risks(self) -> dict[Stop, StopRisk]:
        return {each.stop: each for each in self.risk.stops} if self.risk else {}

    @cached_property
    def fragile(self) -> set[Stop]:
        return {stop for stop, each in self.stop_risks.items() if each.fragile}

    @cached_property
    def voyages(self) -> dict[str, Voyage]:
        return {voyage.ship: voyage for voyage in self.verdict.voyages}

    @cached_property
    def activities(self) -> dict[str, list[Activity]]:
        return activities(self.case, self.verdict.voyages)

    def waits_before(self, visit: Visit) -> list[Activity]:
        return [a for a in self.activities[visit.ship] if a.call is visit.call and a.doing.is_waiting]

    @cached_property
    def stays(self) -> list[Stay]:
        return stays(self.case, self.verdict.voyages)

    @cached_property
    def berthless(self) -> list[tuple[Stay, Breach]]:
        """Each stay that finds no berth free, with what the checker says of it."""
        breaches = (breach for breach in self.verdict.breaches if breach.rule is Rule.BERTHS)
        return list(zip((stay for stay, _ in overfull(self.case, self.stays)), breaches, strict=True))

    @cached_property
    def visits(self) -> list[Visit]:
        return [Visit(voyage.ship, call) for voyage in self.verdict.voyages for call in voyage.calls]

    @cached_property
    def carriers(self) -> dict[str, str]:
        return {visit.call.stop.cargo: visit.ship for visit in self.visits}

    @cached_property
    def breaches_by_ship(self) -> dict[str, list[Breach]]:
        found: dict[str, list[Breach]] = {}
        for breach in self.verdict.breaches:
            found.setdefault(breach.ship, []).append(breach)
        return found

    def breaches_at(self, visit: Visit) -> list[Breach]:
        return [
            breach
            for breach in self.breaches_by_ship.get(visit.ship, ())
            if breach.cargo == visit.call.stop.cargo and breach.site in (None, visit.call.site)
        ]

    @cached_property
    def visits_by_site(self) -> dict[str, list[Visit]]:
        """The sites that are called at, in the case's order, each with its visits in order of time."""
        found: dict[str, list[Visit]] = {site.name: [] for site in self.case.sites}
        for visit in sorted(self.visits, key=lambda visit: visit.call.start):
            found[visit.call.site].append(visit)
        return {site: visits for site, visits in found.items() if visits}

    @cached_property
    def clashes(self) -> list[Clash]:
        """One for each unbroken time that two ships share a site, however many stops they make in it.

        Once any site has berths, a blank means no limit, and too many ships is a broken rule.
        """
        found: list[Clash] = []
        for visits in () if self.case.limits_berths else self.visits_by_site.values():
            berthed: list[Visit] = []
            latest: dict[frozenset[str], int] = {}
            for visit in visits:
                berthed = [other for other in berthed if other.call.end - visit.call.start >= INSTANT]
                for other in (other for other in berthed if other.ship != visit.ship):
                    ships, end = frozenset((other.ship, visit.ship)), min(other.call.end, visit.call.end)
                    if ships in latest and visit.call.start - found[latest[ships]].end < INSTANT:
                        found[latest[ships]] = replace(found[latest[ships]], end=end)
                    else:
                        latest[ships] = len(found)
                        found.append(Clash(other, visit, end))
                berthed.append(visit)
        return found

    @property
    def platforms_clash(self) -> bool:
        return any(self.case.site[clash.site].kind is SiteKind.PLATFORM for clash in self.clashes)

    @cached_property
    def period(self) -> tuple[datetime, datetime] | None:
        """From the first ship's being free to the last one's finish, or its arrival for a last downtime."""
        ships = [ship for ship in self.case.ships if not ship.out_of_service] or self.case.ships
        if not self.verdict.voyages:
            return None
        start = min(ship.available_from for ship in ships)
        busy = []
        for voyage in self.verdict.voyages:
            if after := [d for d in voyage.dockings if d.calls_before == len(voyage.calls)]:
                busy.append(after[0].leg.arrival)
            elif voyage.calls or voyage.last_leg:
                busy.append(voyage.finish)
        return start, max([start, *busy])
