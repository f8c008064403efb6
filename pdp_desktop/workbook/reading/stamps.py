"""What we record in a workbook as defined names, and how we know our own result sheets."""

import hashlib
from dataclasses import fields, is_dataclass
from datetime import datetime, timedelta

from pdp_desktop.spreadsheet import WorkbookError, fold
from pdp_desktop.spreadsheet.readers import Book, Tab
from pdp_desktop.tables.layout import PLAN
from pdp_desktop.workbook.reading.plan_sheet import is_plan
from solver.case import ADVISORY, Cargo, Case, Settings, Ship, Site
from solver.plan import Plan, Route

CASE_NAME = "PDP_Solved_Case"
PLAN_NAME = "PDP_Solved_Plan"

# A later field counts only where it is used, so that a plan saved before it existed does not turn stale.
_FIELDS_OF_VERSION_1: dict[type, int] = {Ship: 13, Cargo: 13, Site: 5, Settings: 6, Route: 2}

# How each of our sheets starts. A planner's own sheet of the same name starts otherwise, and is left alone.
OPENINGS = {
    "Summary": ("PDP Desktop plan",),
    "Plan": (),
    "Ships": ("Ship", "Cargoes carried", "Volume carried (m3)"),
    "Unserved": ("Cargo", "Mandatory or spot", "Reason"),
    "Gantt": ("Gantt by ship",),
    "Convergence": ("Time (s)", "Best cost", "Bound"),
}


def result_tabs(sheets: Book, names: tuple[str, ...] = tuple(OPENINGS)) -> dict[str, Tab]:
    found: dict[str, Tab] = {}
    for name in names:
        titles = (name, *PLAN.aliases) if name == PLAN.name else (name,)
        for tab in sheets.tabs:
            if not (fold(tab.title) in map(fold, titles) or tab.title.startswith(f"{name} (PDP")):
                continue
            try:
                grid = sheets.grid(tab)
            except WorkbookError:  # too large to be ours
                continue
            first = tuple(cell.text for cell in next(iter(grid.rows.values()), {}).values())
            if is_plan(grid) if name == PLAN.name else first[: len(OPENINGS[name])] == OPENINGS[name]:
                found.setdefault(name, tab)
    return found


def case_stamp(case: Case) -> str:
    """The same for cases that differ only in row order, or in digits that a spreadsheet drops."""
    parts = (
        frozenset(case.ships), frozenset(case.cargoes), frozenset(case.sites), case.settings, case.forbidden,
        *(frozenset(table.items()) for table in (case.draft_limits, case.dp_limits, case.distances)),
    )  # fmt: skip
    later = (frozenset(case.closures), frozenset(case.downtimes))
    return _digest((*parts, *later) if any(later) else parts)


def plan_stamp(plan: Plan) -> str:
    return _digest(frozenset(route for route in plan.routes if route.stops))


def _digest(value: object) -> str:
    return f'"{hashlib.sha256(_spelt(value).encode(errors="replace")).hexdigest()[:20]}"'


def _spelt(value: object) -> str:
    if isinstance(value, str):
        return repr(str(value))
    if isinstance(value, float | int):
        return f"{value:.10g}"
    if isinstance(value, datetime):
        return str(round((value - datetime.min) / timedelta(seconds=1)))
    if isinstance(value, frozenset):
        return f"[{','.join(sorted(map(_spelt, value)))}]"
    if isinstance(value, tuple):
        return f"({','.join(map(_spelt, value))})"
    if is_dataclass(value):
        old = _FIELDS_OF_VERSION_1.get(type(value), len(fields(value)))
        values = [(part, getattr(value, part.name)) for part in fields(value) if part.metadata != ADVISORY]
        later = [(part.name, held) for part, held in values[old:] if held != part.default]
        return _spelt((*(held for _, held in values[:old]), *later))
    return ""
