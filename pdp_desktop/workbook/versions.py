"""Which format version a workbook needs, and which of its headings are the planner's own.

Before version 2, a planner was free to head a column Berths or name a sheet Closures. Such a namesake is left
alone, and ours then goes by the same name with PDP before it.
"""

from collections.abc import Collection, Iterable, Mapping

from pdp_desktop.spreadsheet import WorkbookError, squash
from pdp_desktop.tables import NO, Tables, derives_any
from pdp_desktop.tables.layout import (
    DEFAULTS,
    DISTANCES,
    FORMAT_VERSION,
    LISTS,
    PLAN,
    PREFIX,
    SETTINGS,
    SPANS,
    Column,
    Sheet,
)
from solver.plan import Plan

VERSION_NAME = "PDP_Format_Version"
NAMESAKES_NAME = "PDP_Left_Alone"


def version_needed(cases: Iterable[tuple[Tables, Plan | None]]) -> int:
    """2 only where version 1 would ignore something, and then misplan."""

    def is_later(tables: Tables, plan: Plan | None) -> bool:
        records = [(sheet, row.cells) for sheet in LISTS for row in tables.rows(sheet)]
        return (
            any(tables.rows(sheet) for sheet in SPANS)
            or derives_any(tables)
            or NO in tables.matrix(DISTANCES).values()
            or any(route.held for route in (plan or Plan()).routes)
            or any(
                column.since > 1 and not column.inert and cells.get(column.key)
                for sheet, cells in (*records, (SETTINGS, tables.settings))
                for column in sheet.columns
            )
        )

    return 2 if any(is_later(*case) for case in cases) else 1


def known_version(stamp: str, name: str) -> float:
    """Raises `WorkbookError` for one that is too new."""
    try:
        version = float(stamp.strip('="'))
    except ValueError:
        version = float("inf")
    if version > FORMAT_VERSION:
        raise WorkbookError(
            f"{name} is in format version {stamp}, and this program reads up to version {FORMAT_VERSION}; "
            "open it with a newer PDP Desktop"
        )
    return version


def namesake(sheet: Sheet, column: Column | None = None) -> str:
    """Its key in `Tables.namesakes`."""
    return f"{sheet.name}.{column.key}" if column else sheet.name


HOLDS = namesake(PLAN, PLAN.column("not_before"))


def possible_namesakes(defined: Mapping[str, str], version: float | None) -> frozenset[str]:
    """We record them at each save. With no record, a stamp of 1 is from a program that knew none of them."""
    if NAMESAKES_NAME in defined:
        return frozenset(defined[NAMESAKES_NAME].strip('="').split())
    if version is None or version >= 2:
        return frozenset()
    later = (
        namesake(s, column)
        for s in (*LISTS, SETTINGS, DEFAULTS, PLAN)
        for column in s.columns
        if column.since > 1
    )
    return frozenset((*later, *map(namesake, SPANS)))


def record_of(namesakes: Collection[str]) -> str:
    return f'"{" ".join(sorted(namesakes)) or "none"}"'


def is_prefixed(text: str) -> bool:
    return squash(text).startswith(squash(PREFIX))


def free_name(name: str, key: str, namesakes: Collection[str]) -> str:
    return f"{PREFIX}{name}" if key in namesakes else name


def left_alone(what: str, text: str, name: str) -> str:
    advice = f'to have it read, call it "{PREFIX}{name}"'
    return f'the {what} "{text}" is taken for your own, and is skipped; {advice}'
