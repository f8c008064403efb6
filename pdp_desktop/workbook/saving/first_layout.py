"""The result sheets as version 1.0.0 wrote them, with no fingerprints. Later layouts do not belong here."""

import re
from collections.abc import Collection, Iterator, Mapping

from pdp_desktop.spreadsheet import At, Cell, Grid

_PLAN = (
    "Arrival", "Wait (h)", "Start", "End", "Window from", "Window until", "Volume (m3)", "On board (m3)",
    "Leg (nm)", "Cost",
)  # fmt: skip
_SHIPS = (
    "Cargoes carried", "Volume carried (m3)", "Fullest (% of capacity)", "Available from", "Finish",
    "Distance (nm)", "Sailing (h)", "Waiting (h)", "Handling (h)", "Fuel cost", "Berthing cost", "Other cost",
    "Cost",
)  # fmt: skip
# The headings over words, those over figures, and those under which every row has a value.
_LISTS = {
    "Plan": (("Site", "Rule broken"), _PLAN, ()),
    "Ships": (("Ship",), _SHIPS, ("Ship", "Available from", "Cost")),
    "Unserved": (
        ("Cargo", "Mandatory or spot", "Reason", "Platform", "Terminal"),
        ("Volume (m3)", "Load from", "Spot cost"),
        ("Cargo", "Mandatory or spot", "Load from"),
    ),
    "Convergence": ((), ("Time (s)", "Best cost", "Bound", "Gap"), ("Time (s)",)),
}
_NO_ROWS = ("Every cargo is carried.", "No solve recorded a cost or a bound for this plan.")
_COST_PARTS = ("Fuel", "Berthing", "Platform changes", "Spot cargoes", "Cargoes moved off their agreed ship")
_TITLES = ("PDP Desktop plan", "Result", "Cost by part", "Settings", "Solve", "File", "Remarks")
_LINES = (
    *_COST_PARTS, "Status", "Cost", "Lower bound", "Gap", "Cargoes carried",
    "Cargoes left to the spot market",
    "Mandatory cargoes left out", "Ships used", "Total", "Speed (kn)", "Fuel price (per t)",
    "DP ship arrival limit (%)", "Conventional ship arrival limit (%)", "Platform change penalty",
    "Ship change cost", "Method", "Time taken (s)", "Time limit (s)", "Target gap", "Seed", "Saved",
    "Program", "Format version",
)  # fmt: skip
_VALUE = re.compile(
    "optimal|feasible|incomplete|infeasible|stale|not solved|not known|none|auto|arcs|arcs-no-cuts|heuristic"
    r"|PDP Desktop \S+"
)
_GANTT = re.compile(
    r"Gantt by ship|No ship sails in this plan\.|One cell is \S+ h|Ship|Waiting|Sailing|Loading \(L\)"
    r"|Discharging \(D\)"
)


def our_cells(name: str, grid: Grid, ships: Collection[str], stops: Collection[int]) -> set[At]:
    """`stops` are the rows of the Plan sheet that are stops."""
    if name in _LISTS:
        return set(_list(name, grid, stops))
    return set(_summary(grid) if name == "Summary" else _gantt(grid, ships) if name == "Gantt" else ())


def _list(name: str, grid: Grid, stops: Collection[int]) -> Iterator[At]:
    words, figures, needed = _LISTS[name]
    columns: dict[str, int] = {}
    for row, cells in grid.rows.items():
        if not columns:
            found = {c.text: at for at, c in reversed(cells.items()) if c.text in (*words, *figures)}
            columns = found if 2 * len(found) > len(words) + len(figures) else {}
            yield from ((row, at) for at in columns.values())
            continue
        fitting = {
            heading: at
            for heading, at in columns.items()
            if at in cells
            and (heading in words or isinstance(cells[at].value, float) or cells[at].text == "out of service")
        }
        whole = row in stops if name == "Plan" else all(h in fitting for h in needed if h in columns)
        if whole and (name != "Convergence" or len(fitting) > 1):
            yield from ((row, at) for at in fitting.values())
        yield from ((row, at) for at, cell in cells.items() if cell.text in _NO_ROWS)


def _summary(grid: Grid) -> Iterator[At]:
    sentences = {top for top, left, bottom, right in grid.merges if (left, bottom, right) == (1, top, 3)}
    seen: set[str] = set()
    above = ""
    for row, cells in grid.rows.items():
        label = cells[1].text if 1 in cells else ""
        if row in sentences and (above == "Status" or "Remarks" in seen):
            yield row, 1
            above = ""
        elif label in (*_TITLES, *_LINES) and label not in seen:
            seen.add(label)
            yield from ((row, at) for at in cells if at == 1 or _is_value(label, at, cells))
            above = label


def _is_value(label: str, column: int, cells: Mapping[int, Cell]) -> bool:
    cell = cells[column]
    if label in _TITLES:
        return label == "Cost by part" and cell.text in ("Amount", "Share")
    if isinstance(cell.value, float):
        return column == 2 or (column == 3 and label in _COST_PARTS)
    return column == 2 and bool(_VALUE.fullmatch(cell.text))


def _gantt(grid: Grid, ships: Collection[str]) -> Iterator[At]:
    dates = {(top, left) for top, left, _, _ in grid.merges}
    for row, cells in grid.rows.items():
        for column, cell in cells.items():
            stop = column > 1 and cell.text.startswith(("L ", "D "))
            dated = cell.shown.date and (row, column) in dates
            if stop or dated or _GANTT.fullmatch(cell.text) or (column == 1 and cell.text in ships):
                yield row, column
