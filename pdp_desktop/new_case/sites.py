"""Creating the sites that the lists name."""

import re
from collections import Counter
from dataclasses import replace

from pdp_desktop.spreadsheet import Names, fold
from pdp_desktop.tables import DASHES, UNFILLED, Row, Tables, Value
from pdp_desktop.tables.layout import ALL_LISTS, DP, SITE_KINDS, SITES, Kind
from pdp_desktop.workbook.reading import position_in
from solver.case import Position

_NO_NAME = re.compile(r"tb[acdn]|n/?a|a (definir|confirmar)|\?+")
_OFFSHORE = re.compile(r"\b(fpso|fso|platform|plataforma)\b|^p-?\d+$")


def uses(tables: Tables) -> dict[str, Counter[Kind]]:
    """How often each site is named as a place to load, to discharge or just to be, by its first spelling."""
    spelt = {fold(name): name for name in tables.names(SITES)}
    found: dict[str, Counter[Kind]] = {}
    for sheet in sorted(ALL_LISTS, key=lambda sheet: sheet.noun != "cargo"):
        columns = [column for column in sheet.columns if column.kind in SITE_KINDS]
        for row in tables.rows(sheet):
            for column in columns:
                if isinstance(name := row.get(column.key), str) and not _stands_for_none(name):
                    found.setdefault(spelt.setdefault(fold(name), name), Counter())[column.kind] += 1
    return found


def unknown_sites(tables: Tables) -> list[str]:
    known = Names(tables.names(SITES))
    return [name for name in uses(tables) if known.find(name) is None]


def with_sites_created(tables: Tables) -> Tables:
    """A site that loads is a platform, with one berth, and one that discharges is a terminal.

    A site of Sites that has no type gets one in the same way, and one that only a matrix names is created.
    """
    used, known = uses(tables), Names(tables.names(SITES))
    headed = [unknown for unknown in tables.unknown_names if unknown.across]
    new = {fold(name): name for name in (*unknown_sites(tables), *(u.name for u in headed))}
    loading = {_shape(name) for name, kinds in used.items() if kinds[Kind.PLATFORM]}
    loading |= {_shape(unknown.name) for unknown in headed if unknown.matrix == DP.name}

    def typed(row: Row) -> Row:
        if row.get("kind") is not None or not row.name:
            return row
        kinds = used.get(row.name, Counter())
        loads = kinds[Kind.PLATFORM] > kinds[Kind.TERMINAL]
        if not (kinds[Kind.PLATFORM] or kinds[Kind.TERMINAL]):  # ships only start or end there
            loads = _shape(row.name) in loading or bool(_OFFSHORE.search(fold(row.name)))
        cells: dict[str, Value] = {"kind": "platform", "berths": 1.0} if loads else {"kind": "terminal"}
        return replace(row, cells={**cells, **row.cells})

    created = [typed(Row({"name": name})) for name in new.values() if known.find(name) is None]
    created.sort(key=lambda row: (row.get("kind") != "terminal", fold(row.name)))
    tables = tables.with_rows(SITES, [*map(typed, tables.rows(SITES)), *created])
    known = Names(tables.names(SITES))
    for unknown in tables.unknown_names:
        if (unknown.across or unknown.matrix == "Distances") and (name := known.find(unknown.name)):
            tables = tables.with_unknown_name_mended(unknown, name)
    return _spelt_as_in_sites(tables, known)


def position_of(site: Row) -> Position | None:
    north, east = site.get("latitude"), site.get("longitude")
    return Position(north, east) if isinstance(north, float) and isinstance(east, float) else None


def with_position(tables: Tables, name: str, position: Position | None) -> Tables:
    index = [row.name for row in tables.rows(SITES)].index(name)
    tables = tables.with_cell(SITES, index, "latitude", position.latitude if position else None)
    return tables.with_cell(SITES, index, "longitude", position.longitude if position else None)


def _spelt_as_in_sites(tables: Tables, known: Names) -> Tables:
    for sheet in ALL_LISTS:
        keys = {column.key for column in sheet.columns if column.kind in SITE_KINDS}
        rows = []
        for row in tables.rows(sheet):
            named = {key: name for key in keys if isinstance(name := row.get(key), str)}
            rows.append(
                replace(row, cells={**row.cells, **{k: known.find(n) or n for k, n in named.items()}})
            )
        tables = tables.with_rows(sheet, rows)
    return tables


def _stands_for_none(name: str) -> bool:
    return fold(name) in (*DASHES, UNFILLED) or bool(_NO_NAME.fullmatch(fold(name)))


def _shape(name: str) -> str:
    return re.sub(r"\d+", "0", fold(name))


def pasted_positions(text: str, names: list[str], first: int) -> tuple[dict[str, Position], list[str]]:
    """From lines of a site and its position, or of positions alone for `names[first]` and those after it.

    Also returns the lines that gave none.
    """
    known, found, refused = Names(names), {}, []
    lines = text.rstrip().splitlines()
    # Among lines with names, one without a known name is a heading or another site's.
    by_name = [_named(line.strip(), known) for line in lines]
    for index, (line, named) in enumerate(zip(lines, by_name, strict=True), first):
        in_turn = names[index] if 0 <= first <= index < len(names) and not any(by_name) else ""
        name, rest = named or (in_turn, line)
        if name and (position := position_in(rest)):
            found[name] = position
        elif line.strip():
            refused.append(line)
    return found, refused


def _named(line: str, known: Names) -> tuple[str, str] | None:
    gaps = reversed(list(re.finditer(r"[\s;,:]+", line[:200])))
    return next(
        ((name, line[gap.end() :]) for gap in gaps if (name := known.find(line[: gap.start()]))), None
    )
