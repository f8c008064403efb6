"""One of the case's lists as a table that can be sorted and filtered."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

from PySide6.QtCore import Qt

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.editors.cell_style import LEFT, RIGHT, CellStyle
from pdp_desktop.gui.editors.grid import EDITABLE, READ_ONLY, ROOT, TICKABLE, Block, Cell, Index, Role, spread
from pdp_desktop.gui.editors.own_columns import is_own, read_as, typed_cell, usual_cell
from pdp_desktop.gui.editors.sheet_model import ALIGNMENT, Place, SheetModel, shown
from pdp_desktop.gui.editors.shown_columns import FOLDED, shown_columns
from pdp_desktop.gui.widgets.labels import tooltip
from pdp_desktop.spreadsheet import Names, fold
from pdp_desktop.tables import BLANK, Derived, Deriver, OwnCell, Row, Tables, Value, cell_text
from pdp_desktop.tables.layout import DEMAND, FLEET, SITE_KINDS, SITES, Column, Kind, Sheet


class ListModel(SheetModel):
    """As in Excel, an edit neither moves nor hides its row: sorting and filtering happen when asked for."""

    def __init__(self, document: Document, sheet: Sheet) -> None:
        super().__init__(document, sheet.name)
        self.sheet = sheet
        self.rows: tuple[Row, ...] = ()
        self.order: list[int] = []  # indexes into `rows`, as shown
        self.columns = shown_columns(Tables(), sheet, False)  # as shown
        self.derived: dict[str, dict[str, Derived]] = {}  # by row id, then by key
        self._unfolded = False
        self._by_name = False
        self._filter = ""
        self._sorting: tuple[Column | None, Qt.SortOrder] = (None, Qt.SortOrder.AscendingOrder)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def unfold(self, unfolded: bool = True) -> None:
        """Show the folded columns, even while they are blank."""
        self._unfolded = unfolded
        self._fit_columns()

    def column(self, row: int, column: int) -> Column:
        return self.columns[column]

    def value(self, row: int, column: int) -> Value:
        return _typed(self.rows[self.order[row]], self.columns[column])

    def in_view(self, row: Row, column: Column) -> Value:
        """What is typed there, or else what is worked out."""
        derived = self.derived.get(row.id, {}).get(column.key)
        return derived.value if derived else _typed(row, column)

    def sound_style(self, row: int, column: int) -> CellStyle:
        record, spec = self.rows[self.order[row]], self.columns[column]
        if derived := self.derived.get(record.id, {}).get(spec.key):
            return CellStyle(shown(spec, derived.value), muted=True, italic=True, align=ALIGNMENT[spec.kind])
        if cell := self._own(row, column):
            align = RIGHT if isinstance(cell.value, float) else LEFT
            return CellStyle(
                " ".join(cell.text.split()), muted=cell.computed, italic=cell.computed, align=align
            )
        return super().sound_style(row, column)

    def explanation(self, row: int, column: int) -> str:
        derived = self.derived.get(self.rows[self.order[row]].id, {}).get(self.columns[column].key)
        if derived and derived.working:
            return f"Worked out as {derived.working}.\nType a value to overrule it; clear that to go back."
        if cell := self._own(row, column):
            return (
                "A formula of yours, as Excel last worked it out. Change it there."
                if cell.computed
                else cell.text
            )
        return ""

    def _own(self, row: int, column: int) -> OwnCell | None:
        spec = self.columns[column]
        return self.rows[self.order[row]].own.get(spec.name) if is_own(spec) else None

    def place(self, row: int, column: int) -> Place:
        return self.order[row], self.columns[column].key

    def find(self, place: Place) -> Cell | None:
        row, key = place
        keys = [column.key for column in self.columns]
        if not isinstance(row, int) or row not in self.order:
            return None
        return self.order.index(row), keys.index(key) if key in keys else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical:
            return self._row_heading(self.order[section]) if role == Role.DisplayRole else None
        if role == Role.ToolTipRole:
            return tooltip(self.columns[section].help)
        return self.columns[section].heading if role in (Role.DisplayRole, Role.EditRole) else None

    def head_rows_by_name(self, by_name: bool) -> None:
        if by_name != self._by_name:
            self._by_name = by_name
            self.repaint()

    def _row_heading(self, index: int) -> int | str:
        """Its row in the workbook, which is how faults name it."""
        row, source = self.rows[index], self.document.source
        if self._by_name:
            return cell_text(self.sheet.columns[0], row.get(self.sheet.columns[0].key))
        placement = source.tables.placements.get(self.sheet.name) if source else None
        return placement.rows.get(row.id, "+") if placement else index + 2

    def flags(self, index: Index) -> Qt.ItemFlag:
        if (cell := self._own(index.row(), index.column())) and cell.computed:
            return READ_ONLY
        return TICKABLE if self.columns[index.column()].kind is Kind.FLAG else EDITABLE

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            value = "yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "no"
        return super().setData(index, value)

    def choices(self, row: int, column: int) -> list[str]:
        tables, kind = self.document.tables, self.columns[column].kind
        if kind in (Kind.PLATFORM, Kind.TERMINAL):
            return sorted(site.name for site in tables.rows(SITES) if site.get("kind") == kind)
        if kind in (Kind.SITE, Kind.SHIP):
            return sorted(tables.names(SITES if kind is Kind.SITE else FLEET))
        return {Kind.SITE_TYPE: ["platform", "terminal"], Kind.FLAG: ["yes", "no"]}.get(kind, [])

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (self.columns[column] if column >= 0 else None, order)
        self._arrange(self.rows)

    def filter(self, text: str) -> None:
        self._filter = text
        self._arrange(self.rows)

    def refresh(self) -> None:
        rows = self.document.tables.rows(self.sheet)
        if self.sheet is DEMAND:
            deriver = Deriver(self.document.tables)
            self.derived = {row.id: found for row in rows if (found := deriver.blanks(row.cells))}
        self._fit_columns()
        if [row.id for row in rows] == [row.id for row in self.rows]:
            self.rows = rows
            self.repaint()
        else:
            self._arrange(rows)

    def paste(self, block: Block, top: int, left: int) -> None:
        """Rows past the end are added. Under a row of headings, each column goes to its namesake."""
        heads = set(map(fold, block[0]))
        if any(
            c.key in FOLDED and heads & {fold(c.heading), *map(fold, c.spellings)} for c in self.sheet.columns
        ):
            self.unfold()
        known = {
            fold(name): index
            for index, column in sorted(enumerate(self.columns), key=lambda pair: not is_own(pair[1]))
            for name in (column.heading, column.name, *column.aliases)
        }
        columns = [known[fold(text)] for text in block[0] if fold(text) in known]
        if len(block) > 1 and len(columns) == len(block[0]):
            block = block[1:]
        else:
            columns = list(range(left, len(self.columns)))
        cells = spread(block, top, 0)
        inside = {(row, columns[at]): text for (row, at), text in cells.items() if at < len(columns)}
        self.write(inside, "Paste")
        self.say_skipped(len(cells) - len(inside), "past the last column")

    def write(self, cells: Mapping[Cell, str], verb: str) -> None:
        columns, models = self.columns, self._own_models(cells)
        read = {cell: read_as(models[cell]) if cell in models else columns[cell[1]] for cell in cells}
        values = self.parsed([(read[cell], text) for cell, text in cells.items()])
        if not values:
            return
        changes: dict[int, dict[str, Value]] = {}
        own: dict[int, dict[str, OwnCell]] = {}
        for (row, column), value in zip(cells, values, strict=True):
            index = self.order[row] if row < len(self.order) else len(self.rows) + row - len(self.order)
            changed = changes.setdefault(index, {})
            if (model := models.get((row, column))) is None:
                changed[columns[column].key] = value
            elif model.computed:
                self.document.said.emit("Your formulas are left as they are. Change them in Excel.")
            elif (cell := typed_cell(model, cells[row, column], value)) != BLANK or self._holds(row, column):
                own.setdefault(index, {})[columns[column].name] = cell
        tables = self._renamed(changes)
        ships, sites = Names(tables.names(FLEET)), Names(tables.names(SITES))
        lists = {
            c.key: ships if c.kind is Kind.SHIP else sites
            for c in columns
            if c.kind in (Kind.SHIP, *SITE_KINDS)
        }
        rows = list(tables.rows(self.sheet))
        for index, changed in sorted(changes.items()):
            for key, value in changed.items():
                if key in lists and isinstance(value, str):
                    changed[key] = lists[key].find(value) or value
            old = rows[index] if index < len(self.rows) else Row({})
            if self.sheet is SITES and changed.get("kind") == "platform" and old.get("kind") is None:
                changed.setdefault("berths", old.get("berths") or 1.0)
            new = replace(old, cells={k: v for k, v in {**old.cells, **changed}.items() if v is not None})
            new = replace(new, own={**old.own, **own[index]}) if index in own else new
            if index < len(self.rows):
                rows[index] = new
            elif new.cells or new.own:
                rows.append(new)
        self.document.edit(f"{verb} in {self.sheet.name}", tables.with_rows(self.sheet, rows))

    def _holds(self, row: int, column: int) -> bool:
        return row < len(self.order) and self._own(row, column) is not None

    def _own_models(self, cells: Mapping[Cell, str]) -> dict[Cell, OwnCell]:
        """For each cell of the planner's own, the one whose type it takes. A formula stands for itself."""
        usual = {
            column: replace(
                usual_cell(row.own.get(self.columns[column].name, BLANK) for row in self.rows), computed=False
            )
            for column in {column for _, column in cells}
            if is_own(self.columns[column])
        }
        models = {}
        for row, column in (cell for cell in cells if cell[1] in usual):
            old = self._own(row, column) if row < len(self.order) else None
            models[row, column] = (
                old if old and (old.computed or not isinstance(old.value, str)) else usual[column]
            )
        return models

    def _fit_columns(self) -> None:
        wanted = shown_columns(self.document.tables, self.sheet, self._unfolded)
        if wanted == self.columns:
            return
        staying = [column for column in wanted if column in self.columns]
        if staying != [column for column in self.columns if column in wanted]:
            staying = [column for column in staying if not is_own(column)]
        for at in reversed([at for at, column in enumerate(self.columns) if column not in staying]):
            self.beginRemoveColumns(ROOT, at, at)
            del self.columns[at]
            self.endRemoveColumns()
        for at, column in enumerate(wanted):
            if column not in staying:
                self.beginInsertColumns(ROOT, at, at)
                self.columns.insert(at, column)
                self.endInsertColumns()
        self._styles.clear()

    def _renamed(self, changes: Mapping[int, Mapping[str, Value]]) -> Tables:
        """Names pasted into other rows are the same ships or sites in another order, not renamed ones."""
        tables = self.document.tables
        typed = {index: cells["name"] for index, cells in changes.items() if "name" in cells}
        overwritten = {fold(self.rows[i].referred_to_as): i for i in typed if i < len(self.rows)}
        pasted = {fold(name): index for index, name in typed.items() if isinstance(name, str)}
        if any(overwritten.get(name, index) != index for name, index in pasted.items()):
            gone = {self.rows[i].referred_to_as for name, i in overwritten.items() if name not in pasted}
            rows = (replace(row, former_name="") if i in typed else row for i, row in enumerate(self.rows))
            return tables.with_rows(self.sheet, rows).forgetting(self.sheet, gone)
        for index in overwritten.values():
            if typed[index] != self.rows[index].name:
                tables = tables.with_cell(self.sheet, index, "name", typed[index])
        return tables

    def _arrange(self, rows: tuple[Row, ...]) -> None:
        known = {row.id for row in self.rows}
        words = [fold(word) for word in self._filter.split()]
        order = [i for i, row in enumerate(rows) if row.id not in known or self._matches(row, words)]
        by, direction = self._sorting
        if by:
            order.sort(
                key=lambda i: self._rank(by, rows[i]), reverse=direction == Qt.SortOrder.DescendingOrder
            )
            order.sort(key=lambda i: (rows[i].id not in known, self.in_view(rows[i], by) is None))
        self.beginResetModel()
        self.rows, self.order = rows, order
        self.endResetModel()

    def _matches(self, row: Row, words: list[str]) -> bool:
        if not words:
            return True
        cells = [
            (column, value) for column in self.columns if (value := self.in_view(row, column)) is not None
        ]
        text = "\t".join(fold(spelt(*cell)) for cell in cells for spelt in (shown, cell_text))
        return all(word in text for word in words)

    def _rank(self, column: Column, row: Row) -> tuple[int, object]:
        value = row.own.get(column.name, BLANK).value if is_own(column) else self.in_view(row, column)
        if isinstance(value, float | datetime):
            return isinstance(value, datetime), value
        return 2, fold(cell_text(column, value))


def _typed(row: Row, column: Column) -> Value:
    return row.own.get(column.name, BLANK).text or None if is_own(column) else row.get(column.key)
