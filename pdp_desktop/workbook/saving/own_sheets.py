"""Putting result sheets and scenarios into a workbook, in place of the old ones."""

import math
from collections.abc import Iterator, Sequence
from itertools import count

from pdp_desktop.spreadsheet import Names
from pdp_desktop.spreadsheet.readers import Sheets, Tab
from pdp_desktop.spreadsheet.writers import PackageEditor, SheetXml, formatting, graft
from pdp_desktop.tables import match_heading
from pdp_desktop.tables.layout import PLAN
from pdp_desktop.workbook import scenario_sheet
from pdp_desktop.workbook.reading import (
    CASE_NAME,
    OPENINGS,
    PLAN_NAME,
    case_stamp,
    find_headings,
    plan_stamp,
    read_plan,
    result_tabs,
)
from pdp_desktop.workbook.reports import PLAN_FIELDS, STALE, STATUS, result_book
from solver.case import Case
from solver.check import check
from solver.plan import Plan
from solver.result import Result

_ATTACHMENTS = {"comments": "comments", "table": "tables", "pivotTable": "pivot tables"}


def put_results(
    editor: PackageEditor, sheets: Sheets, case: Case | None, plan: Plan | None, result: Result | None
) -> list[str]:
    """Returns what the planner had added to the old result sheets, which goes with them."""
    tabs = result_tabs(sheets)
    solved = editor.defined.get(CASE_NAME)
    changed = case is None or solved not in (None, case_stamp(case))
    if case is None or plan is None:
        if changed and "Summary" in tabs:
            _mark_stale(editor, sheets, tabs["Summary"])
        return []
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
    if result is None and editor.defined.get(PLAN_NAME) == plan_stamp(plan) and PLAN.name in tabs:
        held = read_plan(sheets.grid(tabs[PLAN.name]), Names(case.ship), Names(case.cargo)).plan
        if not changed and plan_stamp(held) == plan_stamp(plan):
            return []
        stale = stale or changed
    losses = [loss for name, tab in tabs.items() for loss in _additions(sheets, name, tab)]
    titles = {name: tabs[name].title if name in tabs else _free_title(editor, name) for name in OPENINGS}
    graft(editor, result_book(case, plan, result, titles, stale))
    editor.define(CASE_NAME, '"stale"' if stale else case_stamp(case))
    editor.define(PLAN_NAME, plan_stamp(plan))
    return losses


def put_scenarios(editor: PackageEditor, kept: Sequence[scenario_sheet.Scenario]) -> None:
    if not kept and all(tab.title != scenario_sheet.TITLE for tab in editor.tabs):
        return
    book = formatting.empty_book()
    sheet = formatting.new_sheet(book, scenario_sheet.TITLE)
    for row, texts in enumerate(scenario_sheet.scenario_rows(kept), 1):
        for column, text in enumerate(texts, 1):
            formatting.put(sheet, row, column, text)
    graft(editor, book, hidden=True)


def _free_title(editor: PackageEditor, name: str) -> str:
    taken = {title.casefold() for title in editor.titles()}
    titles = (name if n == 0 else f"{name} (PDP)" if n == 1 else f"{name} (PDP {n})" for n in count())
    return next(title for title in titles if title.casefold() not in taken)


def _additions(sheets: Sheets, name: str, tab: Tab) -> Iterator[str]:
    package = sheets.package
    links = package.links(tab.link.part)
    added = [_ATTACHMENTS[link.kind] for link in links if link.kind in _ATTACHMENTS]
    drawn = [item for link in links if link.kind == "drawing" for item in package.links(link.part)]
    if len(drawn) > (name == "Convergence"):
        added.append("charts or pictures")
    grid = sheets.grid(tab)
    if name == PLAN.name and (found := find_headings(grid, PLAN)):
        ours = {field.heading for field in PLAN_FIELDS}
        extra = [
            text
            for text in found.texts.values()
            if text not in ours and not match_heading(PLAN.columns, text)
        ]
        added += [f'the column "{text}"' for text in extra]
    elif grid.formulas:
        added.append("formulas")
    if added:
        yield f"the result sheet {tab.title} is written afresh, without your additions: {', '.join(added)}"


def _mark_stale(editor: PackageEditor, sheets: Sheets, tab: Tab) -> None:
    sheet = SheetXml(editor.text(tab.link.part))
    for row, cells in sheets.grid(tab).rows.items():
        if 1 in cells and cells[1].text == STATUS:
            sheet.put(row, 2, STALE[0], sheet.style(row, 2))
            sheet.put(row + 1, 1, STALE[1], sheet.style(row + 1, 1))
            editor.put(tab.link.part, sheet.text())
            editor.define(CASE_NAME, '"stale"')
