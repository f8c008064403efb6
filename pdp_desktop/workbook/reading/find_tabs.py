"""Which of a workbook's sheets stands for which sheet of the layout."""

from collections.abc import Collection
from dataclasses import dataclass, field

from pdp_desktop.spreadsheet import Fault, Names, Note, squash
from pdp_desktop.spreadsheet.readers import Book, Tab, TooLong
from pdp_desktop.tables import missing_columns, split_unit
from pdp_desktop.tables.layout import PLAN, PREFIX, SHEETS, SPANS, Matrix, Sheet
from pdp_desktop.workbook import record_sheet
from pdp_desktop.workbook.reading.heading_rows import find_headings
from pdp_desktop.workbook.reading.stamps import OPENINGS
from pdp_desktop.workbook.scenario_sheet import TITLE
from pdp_desktop.workbook.versions import is_prefixed, left_alone, namesake
from solver.wording import listed

_SPELLINGS: dict[str, Sheet | Matrix] = {
    **{squash(name): sheet for sheet in SHEETS for name in (sheet.name, *sheet.aliases)},
    **{squash(PREFIX + name): sheet for sheet in SPANS for name in (sheet.name, *sheet.aliases)},
}


@dataclass
class Claim:
    tabs: dict[Sheet | Matrix, Tab] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    namesakes: set[str] = field(default_factory=set)
    withheld: dict[Sheet, Note] = field(default_factory=dict)  # namesakes that have our headings too


def claim_tabs(sheets: Book, namesakes: Collection[str]) -> Claim:
    claim, others = Claim(), []
    tabs, faults, notes = claim.tabs, claim.faults, claim.notes
    for tab in sheets.tabs:
        if (sheet := _SPELLINGS.get(squash(tab.title))) is None:
            others.append(tab)
        elif isinstance(sheet, Sheet) and sheet in SPANS and _set_aside(claim, sheets, tab, sheet, namesakes):
            continue
        elif (first := tabs.setdefault(sheet, tab)) is not tab:
            message = f'this sheet and "{first.title}" both stand for {sheet.name}; rename one of them'
            faults.append(Fault(message, sheet.name, title=tab.title))
        elif tab.hidden:
            notes.append(Note("the sheet is hidden, and is read", sheet.name, title=tab.title, warning=True))
    claim.namesakes -= {namesake(s) for s in SPANS if s in tabs and not is_prefixed(tabs[s].title)}
    for tab in others:
        stem, remark = split_unit(tab.title)
        sheet = _SPELLINGS.get(squash(stem))
        # "Distances (km)" is the sheet itself; "Demand (2)" and "A (old)" are copies.
        if isinstance(sheet, Matrix) and sheet not in tabs and squash(remark) in ("km", "nm", "mn", ""):
            tabs[sheet] = tab
            continue
        absent = Names(n for s in SHEETS if s not in tabs for n in (s.name, *s.aliases))
        meant = absent.nearest(tab.title, 0.85)
        if meant and _SPELLINGS[squash(meant)] not in SPANS:
            faults.append(Fault(f"no sheet is named {meant}; rename this one if it is meant", tab.title))
        elif stem not in (*OPENINGS, *PLAN.aliases, TITLE, record_sheet.TITLE, "Help"):
            near = meant or absent.nearest(tab.title.split()[0] if tab.title.split() else "", 0.85)
            advice = f"; rename it if it is {near}" if near else ""
            message = f"the sheet is not part of the case, and is skipped{advice}"
            notes.append(Note(message, tab.title, warning=bool(near)))
    return claim


def _set_aside(claim: Claim, sheets: Book, tab: Tab, sheet: Sheet, namesakes: Collection[str]) -> bool:
    """Whether a sheet named as Closures or Downtime is the planner's own."""
    if is_prefixed(tab.title):
        return False
    try:
        found = find_headings(sheets.grid(tab), sheet)
    except TooLong:
        found = None
    lacking = missing_columns(sheet, {h.column.key for h in found.known.values()} if found else set())
    replaced = any(is_prefixed(t.title) and _SPELLINGS.get(squash(t.title)) is sheet for t in sheets.tabs)
    if replaced:
        note = Note(f"the sheet is skipped, since {PREFIX}{sheet.name} is read", tab.title)
    elif lacking:
        headings = f"heading{'s' * (len(lacking) > 1)} {listed([column.name for column in lacking])}"
        message = f"the sheet lacks the {headings}, so it is taken for your own, and is skipped"
        note = Note(message, tab.title, warning=True)
    elif namesake(sheet) in namesakes:
        note = claim.withheld[sheet] = Note(
            left_alone("sheet", tab.title, sheet.name), tab.title, warning=True
        )
    else:
        return False
    claim.notes.append(note)
    claim.namesakes.add(namesake(sheet))
    return True
