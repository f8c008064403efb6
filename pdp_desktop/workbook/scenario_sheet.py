"""Named variants of the case with their plans, packed into a hidden sheet of the workbook."""

import base64
import json
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from pdp_desktop.spreadsheet import Grid, Note, address
from pdp_desktop.spreadsheet.readers import MAX_PART
from pdp_desktop.tables import Tables, tables_from_json, tables_to_json
from solver.plan import Action, Plan, Route, Stop, route_of

TITLE = "PDP scenarios"
HEADINGS = ["Scenario", "Packed case and plan (do not edit)"]
_PIECE = 30_000  # an Excel cell holds 32,767 characters


@dataclass(frozen=True)
class Scenario:
    name: str
    tables: Tables
    plan: Plan | None = None


def scenario_rows(scenarios: Iterable[Scenario]) -> list[list[str]]:
    rows = [HEADINGS]
    for scenario in scenarios:
        plan = scenario.plan and [[route.ship, _plain_stops(route)] for route in scenario.plan.routes]
        text = json.dumps({"name": scenario.name, "tables": tables_to_json(scenario.tables), "plan": plan})
        packed = base64.b32encode(zlib.compress(text.encode())).decode()
        rows.append([scenario.name, *(f":{packed[i : i + _PIECE]}" for i in range(0, len(packed), _PIECE))])
    return rows


def _plain_stops(route: Route) -> list[list[str]]:
    """Only a held stop has a third item, so version 1 reads the others."""
    held = {entry.stop: [entry.not_before.isoformat()] for entry in route.held}
    return [[stop.cargo, stop.action, *held.get(stop, ())] for stop in route.stops]


def _route(ship: str, plain: list[list[str]]) -> Route:
    stops = [(Stop(cargo, Action(action)), rest) for cargo, action, *rest in plain]
    held = {stop: datetime.fromisoformat(rest[0]) for stop, rest in stops if rest}
    return route_of(ship, [stop for stop, _ in stops], held)


def read_scenarios(grid: Grid) -> tuple[list[Scenario], list[Note]]:
    scenarios, notes = [], []
    for row, cells in grid.rows.items():
        if row == 1:
            continue
        try:
            packed = "".join(cell.text[1:] for column, cell in sorted(cells.items()) if column > 1)
            data = json.loads(zlib.decompressobj().decompress(base64.b32decode(packed), MAX_PART))
            plan = None
            if data["plan"] is not None:
                plan = Plan(tuple(_route(ship, stops) for ship, stops in data["plan"]))
            scenarios.append(Scenario(data["name"], tables_from_json(data["tables"]), plan))
        except (ValueError, KeyError, TypeError, zlib.error):
            message = f'the scenario "{cells[min(cells)].text[:40]}" is damaged, and is skipped'
            notes.append(Note(message, grid.title, address(row, 1), warning=True))
    return scenarios, notes
