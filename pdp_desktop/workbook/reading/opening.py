"""Opening a case workbook."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from pdp_desktop.spreadsheet import Fault, Grid, Names, Note, WorkbookError, address
from pdp_desktop.spreadsheet.readers import Sheets, damage_reported, open_workbook, read_file
from pdp_desktop.tables import Ambiguity, Conventions, Tables, build_case
from pdp_desktop.tables.layout import DEMAND, FLEET, PLAN
from pdp_desktop.workbook import record_sheet
from pdp_desktop.workbook import scenario_sheet as stored
from pdp_desktop.workbook.reading.find_tables import Found, read_tables
from pdp_desktop.workbook.reading.plan_sheet import NOT_BEFORE, PlanSheet, hold_cells, read_plan, with_holds
from pdp_desktop.workbook.reading.stamps import CASE_NAME, case_stamp, result_tabs
from pdp_desktop.workbook.scenario_sheet import Scenario
from pdp_desktop.workbook.source import Source
from pdp_desktop.workbook.versions import HOLDS, is_prefixed, left_alone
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
    plan: Plan | None = None  # the Plan sheet, timed again if that helps, valid or not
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
        plan_tab = result_tabs(sheets, (PLAN.name,)).get(PLAN.name)
        packed = [sheets.grid(tab) for tab in sheets.tabs if tab.title == stored.TITLE]
        past = [sheets.grid(tab) for tab in sheets.tabs if tab.title == record_sheet.TITLE]
    if found.faults:
        raise WorkbookError(_all_faults(found))
    record, skipped = record_sheet.read_record(past[0]) if past else ((), [])
    tables = replace(found.tables, record=record)
    ships, cargoes = Names(tables.names(FLEET)), Names(tables.names(DEMAND))
    planned = read_plan(sheets.grid(plan_tab), ships, cargoes) if plan_tab else None
    if plan_tab and planned:
        planned, theirs = _with_its_holds(sheets.grid(plan_tab), planned, found)
        tables = replace(tables, namesakes=tables.namesakes | {HOLDS}) if theirs else tables
    scenarios, damaged = stored.read_scenarios(packed[0]) if packed else ([], [])
    built = build_case(tables, planned.plan if planned else None)
    notes = [*sheets.notes, *found.notes, *built.notes, *damaged, *skipped]
    if not isinstance(sheets, Sheets):
        notes.append(Note("the file is never changed; the case is saved as a new .xlsx", title=path.name))
    source = Source(path.absolute(), content, tables, found.conventions)
    if planned is None:
        if any(tab.title.strip().casefold() == "plan" for tab in sheets.tabs):
            message = "the sheet lacks the headings Ship, Cargo and Action, so it is not read as a plan"
            notes.append(Note(message, PLAN.name, warning=True))
        return Workbook(tables, built.case, built.faults, tuple(notes), source, tuple(scenarios))

    planned = planned.retimed(built.case)
    notes += planned.notes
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


def _with_its_holds(grid: Grid, planned: PlanSheet, found: Found) -> tuple[PlanSheet, bool]:
    """And whether Not before is the planner's own: it may be older than ours, and would spoil the plan."""
    at, heading = next(iter(hold_cells(grid, planned).items()), (None, None))
    if not (at and heading) or is_prefixed(heading.text) or HOLDS not in found.possible_namesakes:
        return with_holds(grid, planned, found.conventions), False
    with suppress(Ambiguity):
        held, case = with_holds(grid, planned, found.conventions), build_case(found.tables, planned.plan).case
        if set(held.faults_in(case)) <= set(planned.faults_in(case)):
            return held, False
    message = left_alone("column", heading.text, NOT_BEFORE.name)
    return replace(
        planned, notes=(Note(message, PLAN.name, address(*at), title=grid.title, warning=True),)
    ), True


def _all_faults(found: Found) -> list[Fault]:
    """With the faults of shape go those of single cells, but not the echoes of a missing column."""
    derivable = {column.key for column in DEMAND.columns if column.derivable}  # these are no echo
    return found.faults + [f for f in build_case(found.tables).faults if f.cell or f.column in derivable]
