"""The Plan sheet read back. Ship, Cargo and Action alone define the plan."""

from collections.abc import Mapping
from dataclasses import dataclass

from pdp_desktop.spreadsheet import Fault, Grid, Names, address, fold
from pdp_desktop.tables import ACTIONS
from pdp_desktop.tables.layout import PLAN
from pdp_desktop.workbook.reading.find_list import TOTAL
from pdp_desktop.workbook.reading.heading_rows import find_headings, spread
from solver.case import Case
from solver.check import check
from solver.plan import Plan, Route, Stop
from solver.verdict import Rule


@dataclass(frozen=True)
class PlanSheet:
    title: str
    plan: Plan
    rows: Mapping[tuple[str, int], int]  # by ship and stop index
    ship_column: int
    faults: tuple[Fault, ...]  # rows that are not stops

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
    return found is not None and found.count == len(PLAN.columns)


def read_plan(grid: Grid, ships: Names, cargoes: Names) -> PlanSheet:
    found = find_headings(grid, PLAN)
    assert found is not None, "is_plan comes first"
    columns = {heading.column.key: column for column, heading in reversed(list(found.known.items()))}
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
        if blank := next((column for column in PLAN.columns if column.key not in texts), None):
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
