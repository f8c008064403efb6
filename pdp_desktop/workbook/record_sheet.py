"""The case's record as a sheet: a row for each stop made, each roll and each delay accepted."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from pdp_desktop.spreadsheet import Cell, Grid, Note, address, fold, from_serial
from solver.record import Entry, Happening

TITLE = "PDP record"
COST = "cost"  # the sum of its parts, so it is written and not read
HEADINGS = {
    "when": "When",
    "what": "What",
    "cargo": "Cargo",
    "ship": "Ship",
    "site": "Site",
    "volume": "Volume (m3)",
    COST: "Cost",
    "fuel": "Fuel",
    "berthing": "Berthing",
    "platform_change": "Platform change",
    "ship_change": "Ship change",
    "hours": "Hours",
    "keep_ships": "Keep ships",
    "load_from": "Load from",
    "load_until": "Load until",
}
TIMES, TEXTS = ("when", "load_from", "load_until"), ("what", "cargo", "ship", "site")


def record_rows(record: Iterable[Entry]) -> list[list[Any]]:
    return [[getattr(entry, key) or None for key in HEADINGS] for entry in record]


def read_record(grid: Grid) -> tuple[tuple[Entry, ...], list[Note]]:
    keys, entries, notes = _keys(grid), [], []
    for row, cells in grid.rows.items():
        if row == 1:
            continue
        if entry := _entry(grid, keys, cells):
            entries.append(entry)
        else:
            message = "the row is not one of the record's, and is skipped"
            notes.append(Note(message, grid.title, address(row, 1), warning=True))
    return tuple(entries), notes


def strays(grid: Grid) -> list[str]:
    """The cells that writing the record afresh would lose."""
    keys = _keys(grid)
    return [
        address(row, column)
        for row, cells in grid.rows.items()
        for skipped in [row > 1 and _entry(grid, keys, cells) is None]
        for column in cells
        if skipped or column not in keys
    ]


def _keys(grid: Grid) -> dict[int, str]:
    known = {fold(heading): key for key, heading in HEADINGS.items()}
    return {
        at: known[fold(cell.text)] for at, cell in grid.rows.get(1, {}).items() if fold(cell.text) in known
    }


def _entry(grid: Grid, keys: dict[int, str], cells: dict[int, Cell]) -> Entry | None:
    try:
        given = {key: _value(grid, key, cells[at]) for at, key in keys.items() if at in cells and key != COST}
        return Entry(**given)
    except (ValueError, TypeError, OverflowError):
        return None


def _value(grid: Grid, key: str, cell: Cell) -> Any:
    value = cell.value
    if key in TEXTS:
        return Happening(fold(cell.text)) if key == "what" else cell.text
    if key in TIMES and isinstance(value, datetime):
        return value
    if not isinstance(value, float) or (value < 0 and key in ("hours", "keep_ships")):
        raise ValueError(cell.text)
    return from_serial(value, grid.epoch) if key in TIMES else value
