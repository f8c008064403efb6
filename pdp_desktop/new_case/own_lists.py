"""Telling a list of ships from one of cargoes or sites, and what is still to be asked about them."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

from pdp_desktop.spreadsheet import Grid, WorkbookError, fold
from pdp_desktop.spreadsheet.readers import damage_reported, open_list, read_file
from pdp_desktop.tables import split_unit, units
from pdp_desktop.tables.layout import DEMAND, FLEET, LISTS, PLAN, SHEETS, SITES, Sheet
from pdp_desktop.workbook.reading import (
    OPENINGS,
    HeadingMap,
    Preview,
    filled_by,
    is_named,
    key_of,
    list_grids,
    preview_grid,
    preview_sheet,
)

# What only a list of that kind has. A name, a date or a volume is in any.
_SIGNS = {
    FLEET: {"capacity", "fuel_sailing", "fuel_idle", "dp", "start_site", "available_from", "speed"},
    DEMAND: {"platform", "terminal", "volume", "load_from", "load_until", "load_hours"}
    | {"discharge_from", "discharge_until", "discharge_hours"},
    SITES: {"kind", "latitude", "longitude", "berths", "berthing_cost"},
}
_TITLES = {
    FLEET: {"fleet", "frota", "ships", "vessels", "tankers", "navios", "tonnage"},
    DEMAND: {"demand", "demanda", "cargoes", "cargos", "cargas", "liftings", "alivios", "lotes"},
    SITES: {"sites", "pontos", "ports", "portos", "locations", "locais"},
}


@dataclass(frozen=True)
class OwnList:
    path: Path
    preview: Preview
    answers: HeadingMap = field(default_factory=dict)  # the planner's word; None keeps a column as theirs

    @property
    def sheet(self) -> Sheet:
        return self.preview.sheet

    @property
    def mapping(self) -> HeadingMap:
        """A guess gives way to an answer that fills the same column."""
        taken = filled_by(self.answers)
        guessed = {h: None if taken & filled_by({h: m}) else m for h, m in self.preview.mapping.items()}
        return {**guessed, **self.answers}

    @property
    def weighed(self) -> list[str]:
        return self.preview.weighed(self.mapping)

    def answered(self, heading: str, meaning: str | None) -> "OwnList":
        taken = filled_by({heading: meaning})
        others = {h: m for h, m in self.answers.items() if not taken & filled_by({h: m})}
        return replace(self, answers={**others, heading: meaning})


def own_list(path: Path, sheet: Sheet, page: str | None = None) -> OwnList:
    """The list of that kind, on the planner's word that the file holds one."""
    return OwnList(path, preview_sheet(path, sheet, page))


def lists_in(path: Path) -> dict[Sheet, OwnList]:
    """Those that are plainly of one kind. Raises `WorkbookError` if the file cannot be read."""
    grids, _ = list_grids(path)
    others = [sheet for sheet in (*SHEETS, PLAN) if sheet not in LISTS]
    found: dict[Sheet, list[tuple[float, str]]] = {}
    for grid in grids:
        if grid.title in OPENINGS or any(is_named(grid.title, sheet) for sheet in others):
            continue
        titles = [grid.title, path.stem] if len(grids) == 1 else [grid.title]
        merits = {sheet: _merit(grid, sheet, titles) for sheet in LISTS}
        best, second = sorted(LISTS, key=merits.__getitem__, reverse=True)[:2]
        if merits[best] >= max(2, merits[second] + 1):
            found.setdefault(best, []).append((merits[best], grid.title))
    pages = {sheet: max(merits, key=lambda merit: merit[0])[1] for sheet, merits in found.items()}
    return {sheet: _among(path, sheet, page, found[sheet]) for sheet, page in pages.items()}


def lists_alone(path: Path) -> list[OwnList]:
    """The file's lists, unless it is a workbook with sites, or cannot be read: then it is to be opened."""
    try:
        book = open_list(read_file(path), path.name, lambda text: None)
        with damage_reported(path.name):
            sites = [book.grid(tab) for tab in book.tabs if is_named(tab.title, SITES)]
        if len(book.tabs) > 1 and any(len(grid.rows) > 1 for grid in sites):
            return []
        return list(lists_in(path).values())
    except WorkbookError:
        return []


def _among(path: Path, sheet: Sheet, page: str, rivals: list[tuple[float, str]]) -> OwnList:
    """Of a sheet for each month, the reader warns that it takes one."""
    likeliest = own_list(path, sheet) if len(rivals) > 1 else None
    return likeliest if likeliest and likeliest.preview.page == page else own_list(path, sheet, page)


def _merit(grid: Grid, sheet: Sheet, titles: list[str]) -> float:
    if not (preview := preview_grid(grid, sheet)) or not preview.rows:
        return 0
    placed = filled_by(preview.mapping)
    asked = [guess for guess in preview.guesses.values() if guess.options]
    named = any(_TITLES[sheet].intersection(re.findall("[a-z]+", fold(title))) for title in titles)
    return len(placed & _SIGNS[sheet]) + min(len(asked), 4) / 4 + 2 * named + 9 * is_named(grid.title, sheet)


def questions(lists: Collection[OwnList]) -> dict[tuple[Sheet, str], tuple[str, ...]]:
    """By list and heading, the meanings to choose from."""
    found: dict[tuple[Sheet, str], tuple[str, ...]] = {}
    # A trader who has ships in tonnes or barrels may well have a bare "Qty" in them too.
    foreign = any(_in_another_unit(own) for own in lists)
    for own in lists:
        preview = replace(own.preview, mapping=own.mapping)
        found |= {(own.sheet, h): options for h, options in preview.questions(own.answers).items()}
        for heading, meaning in own.mapping.items():
            if meaning and foreign and preview.guesses[heading].unitless and heading not in own.answers:
                found[own.sheet, heading] = tuple(f"{meaning} ({unit})" for unit in ("m3", "bbl", "t"))
    return found


def _in_another_unit(own: OwnList) -> bool:
    stated = [
        split_unit(meaning)[1] or own.preview.guesses[heading].unit
        for heading, meaning in own.mapping.items()
        if meaning and key_of(meaning) in ("capacity", "volume")
    ]
    return any(units.factor(DEMAND.column("volume"), unit) not in (1, 1000) for unit in stated)
