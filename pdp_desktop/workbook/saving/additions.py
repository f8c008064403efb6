"""What the planner has added to the result sheets, which writing them afresh would erase."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from pdp_desktop.spreadsheet import At, Cell, Grid, Names, address
from pdp_desktop.spreadsheet.readers import Package, Sheets, Tab
from pdp_desktop.tables.layout import PLAN
from pdp_desktop.workbook.reading import find_headings, hold_cells, read_plan
from pdp_desktop.workbook.reports import SAVED, STALE, STATUS
from pdp_desktop.workbook.saving import fingerprints, first_layout
from pdp_desktop.workbook.saving.fingerprints import added_columns, fingerprint, spelt

_DRAWINGS = "charts, pictures or shapes"
_LINKED = {"comments": "comments", "threadedComment": "comments", "pivotTable": "pivot tables"}
_INLINE = {
    "dataValidation": "validations",
    "cfRule": "conditional formats",
    "hyperlink": "links",
    "sparkline": "sparklines",
    "control": "buttons",
    "oleObject": "embedded files",
}
_MOST_NAMED = 6


@dataclass(frozen=True)
class Additions:
    grid: Grid
    cells: frozenset[At]
    objects: tuple[str, ...]
    heading_row: int = 0

    def named(self) -> list[str]:
        heads = {column for row, column in self.cells if row == self.heading_row}
        names = [f'the column "{self._shown((self.heading_row, column))}"' for column in sorted(heads)]
        loose = sorted(at for at in self.cells if at[1] not in heads or at[0] < self.heading_row)
        names += [f'{address(*at)} "{self._shown(at)}"' for at in loose[:_MOST_NAMED]]
        if len(loose) > _MOST_NAMED:
            names.append(f"{len(loose) - _MOST_NAMED} more up to {address(*loose[-1])}")
        return [*names, *self.objects]

    def _shown(self, at: At) -> str:
        cell = self.grid.get(*at)
        text = f"={self.grid.formulas[at]}" if at in self.grid.formulas or not cell else cell.text
        return text if len(text) <= 30 else f"{text[:29]}…"


def written(sheets: Sheets, tabs: Mapping[str, Tab]) -> set[str]:
    """The fingerprints of result sheets that we have just made, and of the stale mark they may get."""
    prints = {_saving(sheets, tabs)}
    for texts in ((STATUS, STALE[0]), (STALE[1],)):
        prints.add(fingerprint("Summary", (spelt(Cell(text)) for text in texts)))
    for name, tab in tabs.items():
        rows = _results(name, sheets.grid(tab)).values()
        prints |= {fingerprint(name, map(spelt, cells.values())) for cells in rows}
        prints |= {fingerprint(name, map(str, pair)) for pair in _objects(sheets.package, tab).items()}
    return prints


def is_ours(sheets: Sheets, tabs: Mapping[str, Tab]) -> bool:
    """False where version 1.0.0 wrote the sheets last."""
    return _saving(sheets, tabs) in fingerprints.stored(sheets.package)


def additions(
    sheets: Sheets, tabs: Mapping[str, Tab], ships: Collection[str], holds: bool = True
) -> dict[str, Additions]:
    """Without `holds`, a column Not before is the planner's own."""
    known = fingerprints.stored(sheets.package)
    if not is_ours(sheets, tabs) and _saved_at(sheets, tabs):
        known = set()  # version 1.0.0 has written the sheets since, and left the record as it was
    lists = (sheets.grid(tabs[name]) for name in ("Ships", PLAN.name) if name in tabs)
    ships = {*ships, *(cells[min(cells)].text for grid in lists for cells in grid.rows.values())}
    found = {}
    for name, tab in tabs.items():
        grid, objects = sheets.grid(tab), _objects(sheets.package, tab)
        rows = _results(name, grid, holds)
        if known:
            cells = {(row, at) for row, line in rows.items() for at in added_columns(known, name, line)}
            kinds = [pair[0] for pair in objects.items() if fingerprint(name, map(str, pair)) not in known]
        else:
            ours = first_layout.our_cells(name, grid, ships, _stops(grid) if name == PLAN.name else ())
            cells = {(row, at) for row, line in rows.items() for at in line} - ours
            charted = name == "Convergence" and any(at[0] > 1 and at[1] > 1 for at in ours)
            kinds = list(objects - Counter({_DRAWINGS: int(charted)}))
        listed = any(len(line) > 3 for row, line in grid.rows.items() if row == 1) and name != "Summary"
        found[name] = Additions(grid, frozenset({*cells, *grid.formulas}), tuple(kinds), int(listed))
    return found


def _stops(grid: Grid) -> set[int]:
    return set(read_plan(grid, Names(()), Names(())).rows.values())


def _results(name: str, grid: Grid, holds: bool = True) -> dict[int, dict[int, Cell]]:
    """The values by row, without the cells that define the plan, which the planner is meant to edit."""
    defining: set[At] = set()
    if name == PLAN.name and (found := find_headings(grid, PLAN)):
        columns = {heading.column.key: at for at, heading in reversed(list(found.known.items()))}
        columns.pop("not_before", None)
        planned = read_plan(grid, Names(()), Names(()))
        defining = {(row, at) for row in (found.row, *planned.rows.values()) for at in columns.values()}
        defining.update(hold_cells(grid, planned) if holds else ())
    skipped = defining | grid.formulas.keys()
    rows = {
        row: {at: cell for at, cell in sorted(cells.items()) if (row, at) not in skipped}
        for row, cells in grid.rows.items()
    }
    return {row: cells for row, cells in rows.items() if cells}


def _saved_at(sheets: Sheets, tabs: Mapping[str, Tab]) -> str:
    rows = sheets.grid(tabs["Summary"]).rows.values() if "Summary" in tabs else ()
    for cells in rows:
        if 1 in cells and cells[1].text == SAVED and 2 in cells and isinstance(cells[2].value, float):
            return str(round(cells[2].value * 86_400))
    return ""


def _saving(sheets: Sheets, tabs: Mapping[str, Tab]) -> str:
    """Ties the record to one saving of the sheets."""
    return fingerprint(SAVED, [_saved_at(sheets, tabs)])


def _objects(package: Package, tab: Tab) -> Counter[str]:
    def kinds() -> Iterator[str]:
        for link in package.links(tab.link.part):
            if link.kind in _LINKED:
                yield _LINKED[link.kind]
            elif link.kind == "drawing" and package.has(link.part):
                yield from (_DRAWINGS for _ in package.xml(link.part))
        tail = package.read(tab.link.part).rpartition(b"sheetData")[2].decode(errors="replace")
        yield from (_INLINE[tag] for tag in re.findall(r"<(?:\w+:)?(\w+)[\s>]", tail) if tag in _INLINE)

    return Counter(kinds())
