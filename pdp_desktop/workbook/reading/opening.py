"""Opening a case workbook."""

from dataclasses import dataclass
from pathlib import Path

from pdp_desktop.spreadsheet import Fault, Names, Note, WorkbookError
from pdp_desktop.spreadsheet.readers import Sheets, damage_reported, open_workbook, read_file
from pdp_desktop.tables import Conventions, Tables, build_case
from pdp_desktop.tables.layout import DEMAND, FLEET, PLAN
from pdp_desktop.workbook import scenario_sheet as stored
from pdp_desktop.workbook.reading.find_tables import Found, read_tables
from pdp_desktop.workbook.reading.plan_sheet import PlanSheet, read_plan
from pdp_desktop.workbook.reading.stamps import CASE_NAME, case_stamp, result_tabs
from pdp_desktop.workbook.scenario_sheet import Scenario
from pdp_desktop.workbook.source import Source
from solver.case import Case
from solver.plan import Plan

_BY_EVIDENCE = Conventions()


@dataclass(frozen=True)
class Workbook:
    tables: Tables
    case: Case | None  # None while there are faults
    faults: tuple[Fault, ...]
    notes: tuple[Note, ...]
    source: Source
    scenarios: tuple[Scenario, ...] = ()
    plan: Plan | None = None  # the Plan sheet, valid or not
    plan_faults: tuple[Fault, ...] = ()  # its unreadable rows and broken rules, each with its row
    plan_sheet: PlanSheet | None = None  # with the row of each stop
    stale: bool = False  # the plan breaks a rule, or the case has changed since it was saved


def read_workbook(path: Path | str, conventions: Conventions = _BY_EVIDENCE) -> Workbook:
    """Faulty cells are returned, to be mended. Raises `WorkbookError` if the tables cannot be made out."""
    path = Path(path)
    content = read_file(path)
    with damage_reported(path.name):
        sheets = open_workbook(content, path.name)
        found = read_tables(sheets, conventions)
        plan_tab = result_tabs(sheets, (PLAN.name,)).get(PLAN.name)  # type: ignore[arg-type]
        packed = [sheets.grid(tab) for tab in sheets.tabs if tab.title == stored.TITLE]
    if found.faults:
        raise WorkbookError(_all_faults(found))
    tables = found.tables
    ships, cargoes = Names(tables.names(FLEET)), Names(tables.names(DEMAND))
    planned = read_plan(sheets.grid(plan_tab), ships, cargoes) if plan_tab else None
    scenarios, damaged = stored.read_scenarios(packed[0]) if packed else ([], [])
    built = build_case(tables, planned.plan if planned else None)
    notes = [*sheets.notes, *found.notes, *built.notes, *damaged]
    if not isinstance(sheets, Sheets):
        notes.append(Note("the file is never changed; the case is saved as a new .xlsx", title=path.name))
    source = Source(path.absolute(), content, tables, found.conventions)
    if planned is None:
        if any(tab.title.strip().casefold() == "plan" for tab in sheets.tabs):
            message = "the sheet lacks the headings Ship, Cargo and Action, so it is not read as a plan"
            notes.append(Note(message, PLAN.name, warning=True))
        return Workbook(tables, built.case, built.faults, tuple(notes), source, tuple(scenarios))

    plan_faults, changed = planned.faults_in(built.case), False
    if built.case:
        solved = sheets.defined.get(CASE_NAME)
        changed = solved is not None and solved != case_stamp(built.case)
    if changed:
        message = "the plan is stale: the case has changed since it was made"
        notes.append(Note(message, PLAN.name, title=planned.title, warning=True))
    return Workbook(
        tables,
        built.case,
        built.faults,
        tuple(notes),
        source,
        tuple(scenarios),
        planned.plan,
        plan_faults,
        planned,
        stale=changed or bool(plan_faults) or built.case is None,
    )


def _all_faults(found: Found) -> list[Fault]:
    """With the faults of shape go those of single cells, but not the echoes of a missing column."""
    return found.faults + [fault for fault in build_case(found.tables).faults if fault.cell]
