"""Putting result sheets and scenarios into a workbook, in place of the old ones."""

import math
from collections.abc import Sequence
from itertools import count, dropwhile

from openpyxl.worksheet.worksheet import Worksheet

from pdp_desktop.spreadsheet import Cell, Grid, Names
from pdp_desktop.spreadsheet.readers import Sheets, Tab
from pdp_desktop.spreadsheet.writers import (
    MOMENT,
    MONEY,
    Field,
    PackageEditor,
    SheetXml,
    Styles,
    formatting,
    graft,
)
from pdp_desktop.tables import Ambiguity, Conventions
from pdp_desktop.tables.layout import PLAN
from pdp_desktop.workbook import record_sheet, scenario_sheet
from pdp_desktop.workbook.reading import (
    CASE_NAME,
    OPENINGS,
    PLAN_NAME,
    case_stamp,
    hold_cells,
    plan_stamp,
    read_plan,
    result_tabs,
    with_holds,
)
from pdp_desktop.workbook.reports import ADVICE, MONEY_LINES, STALE, STATUS, result_book
from pdp_desktop.workbook.saving import fingerprints
from pdp_desktop.workbook.saving.additions import Additions, additions, is_ours, written
from pdp_desktop.workbook.saving.loose_ends import LooseEnds
from solver.case import Case
from solver.check import check
from solver.money import money_format
from solver.plan import Plan
from solver.record import Entry
from solver.result import Result

ADVICE_NAME = "PDP_Plan_Advice"  # the settings that the chances and the advised speeds are for
CURRENCY_NAME = "PDP_Plan_Currency"  # that which the result sheets show


def put_results(
    editor: PackageEditor,
    sheets: Sheets,
    case: Case | None,
    plan: Plan | None,
    result: Result | None,
    version: int,
    holds: bool,
    carried_over: bool = False,
) -> list[str] | None:
    """Returns what the planner had added to the old result sheets, which goes with them; None if they stay.

    Without `holds`, a column Not before on the old Plan sheet is the planner's own. A plan that is
    `carried_over`, as by a roll, belongs to the changed case even if it has all the same stops.
    """
    tabs = result_tabs(sheets)
    solved = editor.defined.get(CASE_NAME)
    changed = case is None or solved not in (None, case_stamp(case))
    if case is None or plan is None:
        if changed and "Summary" in tabs:
            _mark_stale(editor, tabs["Summary"], additions(sheets, tabs, ())["Summary"])
        return None
    verdict = check(case, plan)
    # A result for another plan or an earlier case must not lend this one its "optimal".
    outdated = result is not None and not (
        result.plan in (plan, None)
        and verdict.valid
        and len(verdict.mandatory_left_out) == result.left_out
        and math.isclose(verdict.cost.total, result.cost or 0.0, rel_tol=1e-7, abs_tol=1e-6)
    )
    stale = result is not None and outdated and result.plan == plan
    result = None if outdated else result
    settings, kept = case.settings, set()
    advice = f'"{settings.least_delay:g} to {settings.most_delay:g} %, {settings.minimum_speed:g} kn"'
    currency = f'"{settings.currency}"' if settings.currency else None
    if result is None and editor.defined.get(PLAN_NAME) == plan_stamp(plan) and PLAN.name in tabs:
        if not changed and _shows(sheets.grid(tabs[PLAN.name]), case, plan, holds):
            repriced = editor.defined.get(CURRENCY_NAME) != currency
            current = editor.defined.get(ADVICE_NAME, advice) == advice and not repriced
            if current or not is_ours(sheets, tabs):
                return None
            kept = OPENINGS.keys() - {PLAN.name}  # only the advice is out of date, and not the solve
            if repriced and "Summary" in tabs:
                kept -= {"Ships", "Unserved"}
                _reprice(editor, sheets, tabs["Summary"], settings.currency)
        stale = not kept and (stale or (changed and not carried_over))
    titles = {name: tabs[name].title if name in tabs else _free_title(editor, name) for name in OPENINGS}
    book = result_book(case, plan, result, titles, stale, version)
    added, prints = additions(sheets, tabs, case.ship, holds), fingerprints.stored(editor) if kept else set()
    if kept and "Summary" in tabs:
        prints |= _renew_advice(editor, tabs["Summary"], added["Summary"], book[titles["Summary"]])
    added = {name: own for name, own in added.items() if name not in kept}
    tabs = {name: tabs[name] for name in added}
    losses = [
        f"the result sheet {titles[name]} is written afresh, without your additions: {', '.join(named)}"
        for name in tabs
        if (named := added[name].named())
    ]
    loose_ends = LooseEnds(editor, tabs, added)
    for name in kept:
        del book[titles[name]]
    new = Sheets(graft(editor, book))
    new_tabs = {name: tab for name in titles for tab in new.tabs if tab.title == titles[name]}
    losses += loose_ends.tie({name: new.grid(tab) for name, tab in new_tabs.items()})
    fingerprints.store(editor, written(new, new_tabs) | prints)
    editor.define(ADVICE_NAME, advice)
    editor.define(CURRENCY_NAME, currency)
    editor.define(CASE_NAME, '"stale"' if stale else case_stamp(case))
    editor.define(PLAN_NAME, plan_stamp(plan))
    return losses


def _shows(grid: Grid, case: Case, plan: Plan, holds: bool) -> bool:
    planned = read_plan(grid, Names(case.ship), Names(case.cargo))
    try:
        planned = with_holds(grid, planned, Conventions()) if holds else planned
    except Ambiguity:
        return False
    return plan_stamp(planned.plan) == plan_stamp(plan)


def holds_a_stop(sheets: Sheets) -> bool:
    """Whether the Plan sheet has anything under Not before."""
    grids = [sheets.grid(tab) for tab in result_tabs(sheets, (PLAN.name,)).values()]
    return any(len(hold_cells(grid, read_plan(grid, Names(()), Names(())))) > 1 for grid in grids)


def put_scenarios(editor: PackageEditor, kept: Sequence[scenario_sheet.Scenario]) -> None:
    if not kept and all(tab.title != scenario_sheet.TITLE for tab in editor.tabs):
        return
    book = formatting.empty_book()
    sheet = formatting.new_sheet(book, scenario_sheet.TITLE)
    for row, texts in enumerate(scenario_sheet.scenario_rows(kept), 1):
        for column, text in enumerate(texts, 1):
            formatting.put(sheet, row, column, text)
    graft(editor, book, hidden=True)


def put_record(editor: PackageEditor, sheets: Sheets, record: Sequence[Entry]) -> list[str]:
    """Returns what is lost of the old sheet."""
    title, book = record_sheet.TITLE, formatting.empty_book()
    forms = dict.fromkeys(record_sheet.TIMES, MOMENT) | dict.fromkeys(record_sheet.TEXTS, formatting.TEXT)
    fields = [Field(heading, forms.get(key, MONEY)) for key, heading in record_sheet.HEADINGS.items()]
    formatting.put_table(formatting.new_sheet(book, title), fields, record_sheet.record_rows(record))
    lost = [at for tab in sheets.tabs if tab.title == title for at in record_sheet.strays(sheets.grid(tab))]
    graft(editor, book)
    cells = ", ".join(lost[:8]) + " and more" * (len(lost) > 8)
    return [f"the sheet {title} is written afresh, without your additions: {cells}"] if lost else []


def _free_title(editor: PackageEditor, name: str) -> str:
    taken = {title.casefold() for title in editor.titles()}
    titles = (name if n == 0 else f"{name} (PDP)" if n == 1 else f"{name} (PDP {n})" for n in count())
    return next(title for title in titles if title.casefold() not in taken)


def _renew_advice(editor: PackageEditor, tab: Tab, added: Additions, fresh: Worksheet) -> set[str]:
    """In place, so that Summary keeps its record of the solve. Returns the new lines' fingerprints."""
    sheet, prints = SheetXml(editor.text(tab.link.part)), set()
    lines = {label: figures for label, *figures in fresh.values if label in ADVICE}
    for row, cells in added.grid.rows.items():
        if 1 in cells and (row, 1) not in added.cells and (label := cells[1].text) in lines:
            figures = [float(figure) for figure in lines[label] if figure is not None]
            for column, figure in enumerate(figures, 2):
                if (row, column) not in added.cells:
                    sheet.put(row, column, figure, sheet.style(row, column))
            texts = map(fingerprints.spelt, (Cell(label), *map(Cell, figures)))
            prints.add(fingerprints.fingerprint("Summary", texts))
    editor.put(tab.link.part, sheet.text())
    return prints


def _reprice(editor: PackageEditor, sheets: Sheets, tab: Tab, currency: str) -> None:
    """In place, since only the old Summary knows how the solve ended."""
    sheet, styles = SheetXml(editor.text(tab.link.part)), Styles(editor)
    for row, cells in sheets.grid(tab).rows.items():
        if 1 in cells and cells[1].text in MONEY_LINES and 2 in cells and isinstance(cells[2].value, float):
            style = styles.with_format(sheet.style(row, 2), money_format(MONEY, currency))
            sheet.put(row, 2, cells[2].value, style)
    editor.put(tab.link.part, sheet.text())
    styles.store()


def _mark_stale(editor: PackageEditor, tab: Tab, added: Additions) -> None:
    sheet, grid = SheetXml(editor.text(tab.link.part)), added.grid
    labels = (row for row, cells in grid.rows.items() if 1 in cells and (row, 1) not in added.cells)
    rows = list(dropwhile(lambda row: grid.rows[row][1].text != STATUS, labels))
    sentences = {top for top, _, _, _ in grid.merges}
    for row, column, text in zip(rows, (2, 1), STALE, strict=False):
        if (row, column) not in added.cells and (column == 2 or row in sentences):
            sheet.put(row, column, text, sheet.style(row, column))
    editor.put(tab.link.part, sheet.text())
    editor.define(CASE_NAME, '"stale"')
