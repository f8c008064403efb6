"""The sheets of a file of any format, each read when it is first wanted."""

from collections.abc import Callable, Iterable, Mapping

from pdp_desktop.spreadsheet.faults import WorkbookError
from pdp_desktop.spreadsheet.findings import Fault, Note
from pdp_desktop.spreadsheet.grid import Grid
from pdp_desktop.spreadsheet.readers.package import MAX_PART, MEGABYTE, Link, Tab, damage_reported

MAX_FILLED_ROWS = 50_000


class TooLong(WorkbookError):
    """One sheet is above the limit. The others can still be read."""

    def __init__(self, title: str) -> None:
        limit = f"{MAX_FILLED_ROWS:,} filled rows or {MAX_PART // MEGABYTE} MB of cells"
        super().__init__([Fault(f"the sheet is above the limit of {limit}", title)])


class Book:
    def __init__(self, name: str, defined: Mapping[str, str] | None = None) -> None:
        self.name = name
        self.defined = dict(defined or {})  # as in an .xlsx file; of other formats, the constants alone
        self.tabs: list[Tab] = []
        self.notes: list[Note] = []
        self._readers: dict[str, Callable[[], Grid]] = {}
        self._grids: dict[str, Grid] = {}

    @classmethod
    def of(cls, name: str, grids: Iterable[Grid], notes: Iterable[Note] = ()) -> "Book":
        book = cls(name)
        book.notes += notes
        for grid in grids:
            book.tabs.append(Tab(grid.title, Link("", "worksheet", ""), False))
            book._grids[grid.title] = grid
        return book

    def add(self, title: str, read: Callable[[], Grid], hidden: bool = False) -> None:
        self.tabs.append(Tab(title, Link("", "worksheet", ""), hidden))
        self._readers[title] = read

    def grid(self, tab: Tab) -> Grid:
        if tab.title not in self._grids:
            self._grids[tab.title] = self._read(tab)
        return self._grids[tab.title]

    def _read(self, tab: Tab) -> Grid:
        with damage_reported(self.name):
            grid = self._readers[tab.title]()
        check_length(grid)
        grid.rows = {row: dict(sorted(cells.items())) for row, cells in sorted(grid.rows.items())}
        return grid


def check_length(grid: Grid, more: int = 0) -> None:
    if len(grid.rows) + more > MAX_FILLED_ROWS:
        raise TooLong(grid.title)
