"""The Plan sheet read back. Ship, Cargo, Action and Not before alone define the plan."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime

from pdp_desktop.spreadsheet import At, Cell, Fault, Grid, Names, Note, address, fold
from pdp_desktop.tables import ACTIONS, Conventions, Unreadable
from pdp_desktop.tables.layout import PLAN
from pdp_desktop.workbook.reading.find_list import TOTAL
from pdp_desktop.workbook.reading.heading_rows import find_headings, spread
from pdp_desktop.workbook.reading.survey import Page, Survey
from pdp_desktop.workbook.versions import is_prefixed
from solver.case import Case
from solver.check import check
from solver.plan import Plan, Route, Stop, route_of
from solver.planning import own_holds, retimed
from solver.verdict import Rule

NOT_BEFORE = PLAN.column("not_before")
_NEEDED = [column for column in PLAN.columns if not column.optional]


@dataclass(frozen=True)
class PlanSheet:
    title: str
    plan: Plan
    rows: Mapping[tuple[str, int], int]  # by ship and stop index
    ship_column: int
    faults: tuple[Fault, ...]  # rows that are not stops, and times that cannot be read
    notes: tuple[Note, ...] = ()

    def retimed(self, case: Case | None) -> "PlanSheet":
        """A plan that breaks a rule is timed again, if it then breaks fewer."""
        if case is None or self.faults or not (breaches := check(case, self.plan).breaches):
            return self
        plan = retimed(case, self.plan, own_holds(case, self.plan))
        if plan == self.plan or len(check(case, plan).breaches) >= len(breaches):
            return self
        changed = sum(
            plan.held_on(route.ship).get(stop) != self.plan.held_on(route.ship).get(stop)
            for route in plan.routes
            for stop in route.stops
        )
        message = (
            f"the plan is timed again, which changes Not before for {changed} stop{'s' * (changed != 1)}. "
            f"As it stood, {breaches[0].message}"
        )
        note = Note(message, PLAN.name, title=self.title, warning=True)
        return replace(self, plan=plan, notes=(*self.notes, note))

    def faults_in(self, case: Case | None) -> tuple[Fault, ...]:
        """Those rows, and each rule of the case that the plan breaks."""
        if case is None:
            return self.faults
        faults, ships, cargoes = list(self.faults), Names(case.ship), Names(case.cargo)
        for breach in check(case, self.plan).breaches:
            row = self.rows.get((breach.ship, -1 if breach.stop_index is None else breach.stop_index))
            message = f"row {row}: {breach.message}" if row else breach.message
            if breach.rule is Rule.UNKNOWN_NAME:
                message += cargoes.hint(breach.cargo) if breach.cargo else ships.hint(breach.ship)
            faults.append(
                Fault(message, PLAN.name, address(row, self.ship_column) if row else "", title=self.title)
            )
        return tuple(faults)


def is_plan(grid: Grid) -> bool:
    found = find_headings(grid, PLAN)
    return found is not None and {heading.column for heading in found.known.values()} >= set(_NEEDED)


def read_plan(grid: Grid, ships: Names, cargoes: Names) -> PlanSheet:
    """The stops alone; `with_holds` adds their times."""
    found = find_headings(grid, PLAN)
    assert found is not None, "is_plan comes first"
    columns = {heading.column.key: column for column, heading in reversed(list(found.known.items()))}
    columns.pop(NOT_BEFORE.key, None)
    routes: dict[str, list[Stop]] = {}
    rows, faults = {}, []
    for row in grid.rows:
        cells = spread(grid, row)
        texts = {key: cells[column].text for key, column in columns.items() if column in cells}
        action = ACTIONS.get(fold(texts.get("action", "")))
        if row <= found.row or texts.get("action") == found.texts[columns["action"]]:
            continue
        if not action and not cargoes.find(texts.get("cargo", "")):
            beside_a_ship = "cargo" in texts and ships.find(texts.get("ship", ""))
            if (len(texts) < 3 and not beside_a_ship) or TOTAL.search(fold(" ".join(texts.values()))):
                continue  # a note or a total
        if blank := next((column for column in _NEEDED if column.key not in texts), None):
            key, message = blank.key, f"{blank.name} is blank"
        elif action is None:
            key, message = "action", f'"{texts["action"]}" is not an action; expected load or discharge'
        else:
            ship = ships.find(texts["ship"]) or texts["ship"]
            stops = routes.setdefault(ship, [])
            rows[ship, len(stops)] = row
            stops.append(Stop(cargoes.find(texts["cargo"]) or texts["cargo"], action))
            continue
        faults.append(Fault(message, PLAN.name, address(row, columns[key]), title=grid.title))
    plan = Plan(tuple(Route(ship, tuple(stops)) for ship, stops in routes.items()))
    return PlanSheet(grid.title, plan, rows, columns["ship"], tuple(faults))


def hold_cells(grid: Grid, planned: PlanSheet) -> dict[At, Cell]:
    """The heading Not before, and then the stops' cells under it. Empty without that column."""
    found = find_headings(grid, PLAN)
    assert found is not None
    columns = [at for at, heading in found.known.items() if heading.column is NOT_BEFORE]
    if not columns:
        return {}
    column = max(columns, key=lambda at: is_prefixed(found.texts[at]))
    rows = (found.row, *sorted(planned.rows.values()))
    return {(row, column): cell for row in rows if (cell := spread(grid, row).get(column))}


def with_holds(grid: Grid, planned: PlanSheet, conventions: Conventions) -> PlanSheet:
    """`conventions` are the case's. Raises `Ambiguity` where they leave a date open."""
    survey, page = Survey(), Page(PLAN.name, grid)
    cells = list(hold_cells(grid, planned).items())[1:]
    entries = {at[0]: survey.entry(page, at, NOT_BEFORE, cell) for at, cell in cells}
    survey.settle(conventions)
    held: dict[str, dict[Stop, datetime]] = {route.ship: {} for route in planned.plan.routes}
    for (ship, index), row in planned.rows.items():
        value = survey.value(entries[row]) if row in entries else None
        if isinstance(value, datetime):
            held[ship][planned.plan.stops_of(ship)[index]] = value
        elif isinstance(value, Unreadable):
            survey.fault(page, entries[row].at, value.problem)
    plan = Plan(tuple(route_of(route.ship, route.stops, held[route.ship]) for route in planned.plan.routes))
    return replace(planned, plan=plan, faults=(*planned.faults, *survey.faults), notes=tuple(survey.notes))
