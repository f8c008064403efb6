"""Tables as JSON, for crash recovery and for scenarios."""

import json
from dataclasses import asdict
from datetime import datetime
from typing import Any

from pdp_desktop.spreadsheet import Shown
from pdp_desktop.tables.case_tables import Row, Tables, UnknownName, Unreadable, Value
from pdp_desktop.tables.layout import ALL_LISTS, MATRICES, SPANS
from pdp_desktop.tables.own_cells import OwnCell
from solver.plan import Action, Stop
from solver.record import Entry, Happening


def tables_to_json(tables: Tables) -> str:
    return json.dumps(
        {
            "lists": {
                name: [
                    [row.id, row.former_name, {key: _plain(value) for key, value in row.cells.items()}]
                    for row in rows
                ]
                for name, rows in tables.lists.items()
            },
            "matrices": {
                name: [[*pair, _plain(value)] for pair, value in cells.items()]
                for name, cells in tables.matrices.items()
            },
            "settings": {key: _plain(value) for key, value in tables.settings.items()},
            "strays": [
                [unknown.matrix, unknown.name, unknown.across, unknown.cell]
                for unknown in tables.unknown_names
            ],
            "namesakes": sorted(tables.namesakes),
            "record": [{k: _plain(v) for k, v in asdict(entry).items() if v} for entry in tables.record],
            # Apart from the rows, so that version 1 still reads those.
            "own": {
                name: {row.id: _plain_own(row) for row in rows if row.own}
                for name, rows in tables.lists.items()
            },
        }
    )


def tables_from_json(text: str) -> Tables:
    """Raises ValueError when the text is damaged."""
    try:
        data = json.loads(text)
        lists = {sheet.name: [] for sheet in SPANS} | data["lists"]  # version 1 had none of these
        own = {sheet.name: {} for sheet in ALL_LISTS} | data.get("own", {})
        return Tables(
            {
                sheet.name: tuple(
                    Row(
                        {key: _typed(value) for key, value in cells.items()},
                        row_id,
                        former_name,
                        _own(own[sheet.name].get(row_id, ())),
                    )
                    for row_id, former_name, cells in lists[sheet.name]
                )
                for sheet in ALL_LISTS
            },
            {
                matrix.name: {
                    (down, site): _typed(value) for down, site, value in data["matrices"][matrix.name]
                }
                for matrix in MATRICES
            },
            {key: _typed(value) for key, value in data["settings"].items()},
            tuple(UnknownName(*unknown) for unknown in data["strays"]),
            namesakes=frozenset(data.get("namesakes", ())),
            record=tuple(map(_entry, data.get("record", ()))),
        )
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"these are not saved tables: {error!r}") from error


def _entry(plain: dict[str, Any]) -> Entry:
    cells: dict[str, Any] = {key: _typed(value) for key, value in plain.items()}
    return Entry(Happening(cells.pop("what")), **cells)


def _plain_own(row: Row) -> list[Any]:
    return [[heading, _plain(cell.value), cell.shown, cell.computed] for heading, cell in row.own.items()]


def _own(plain: list[Any]) -> dict[str, OwnCell]:
    cells = {}
    for heading, value, shown, computed in plain:
        value = datetime.fromisoformat(value["time"]) if isinstance(value, dict) else value
        cells[heading] = OwnCell(value, Shown(*shown), computed)
    return cells


def _plain(value: Value) -> Any:
    if isinstance(value, datetime):
        return {"time": value.isoformat()}
    if isinstance(value, Unreadable):
        return {"text": value.text, "problem": value.problem}
    if isinstance(value, tuple):
        return [[item.cargo, item.action] if isinstance(item, Stop) else item for item in value]
    return value


def _typed(value: Any) -> Value:
    if isinstance(value, dict):
        return datetime.fromisoformat(value["time"]) if "time" in value else Unreadable(**value)
    if isinstance(value, list):
        stops = tuple(Stop(item[0], Action(item[1])) for item in value if isinstance(item, list))
        return stops or tuple(value)
    return value
