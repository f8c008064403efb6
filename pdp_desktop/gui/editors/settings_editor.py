"""The case's settings, a row each."""

from collections.abc import Mapping

from PySide6.QtCore import Qt

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.editors.cell_style import LEFT, CellStyle
from pdp_desktop.gui.editors.editor import Editor
from pdp_desktop.gui.editors.grid import ROOT, Cell, Grid, Index, Role
from pdp_desktop.gui.editors.sheet_model import Place, SheetModel
from pdp_desktop.gui.widgets.actions import button
from pdp_desktop.gui.widgets.labels import label
from pdp_desktop.tables import Value, has_blanks
from pdp_desktop.tables.layout import DEFAULTS, EVERY_SETTING, SETTINGS, Column

VALUE, MEANING = 0, 1


class SettingsModel(SheetModel):
    def rowCount(self, parent: Index = ROOT) -> int:
        return len(EVERY_SETTING)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 2

    def column(self, row: int, column: int) -> Column:
        return EVERY_SETTING[row]

    def value(self, row: int, column: int) -> Value:
        setting = EVERY_SETTING[row]
        return (
            setting.help
            if column == MEANING
            else self.document.tables.settings.get(setting.key, setting.default)
        )

    def place(self, row: int, column: int) -> Place:
        return EVERY_SETTING[row].key, None if column == VALUE else ""

    def find(self, place: Place) -> Cell | None:
        return next(((row, VALUE) for row, c in enumerate(EVERY_SETTING) if c.key == place[0]), None)

    def refresh(self) -> None:
        self.faults = {(key, None): message for (key, _), message in self.faults.items()}
        self.repaint()

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if role not in (Role.DisplayRole, Role.EditRole):
            return None
        return (
            EVERY_SETTING[section].heading
            if orientation == Qt.Orientation.Vertical
            else ("Value", "Meaning")[section]
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) if index.column() == VALUE else Qt.ItemFlag.NoItemFlags

    def sound_style(self, row: int, column: int) -> CellStyle:
        if column == MEANING:
            return CellStyle(EVERY_SETTING[row].help, muted=True, align=LEFT)
        return super().sound_style(row, column)

    def write(self, cells: Mapping[Cell, str], verb: str) -> None:
        typed = [(EVERY_SETTING[r], text) for (r, c), text in cells.items() if c == VALUE]
        tables = self.document.tables
        for (setting, _), value in zip(typed, self.parsed(typed) or (), strict=False):
            tables = tables.with_setting(setting.key, value)
        self.document.edit(f"{verb} in Settings", tables)


class SettingsEditor(Editor):
    def __init__(self, document: Document) -> None:
        cells = SettingsModel(document, SETTINGS.name)
        super().__init__(cells, Grid(cells))
        self.tools.addWidget(label("A cleared value returns to its default.", "muted"), 1)
        self.document = document
        self.unfold_button = button("Pump rates and default window", self._unfold)
        self.unfold_button.setToolTip("Settings that fill blank hours and discharge windows in Demand")
        self.tools.addWidget(self.unfold_button)
        self._unfolded = False
        document.opened.connect(lambda: self._unfold(False))
        document.edited.connect(self._fold)
        self.grid.horizontalHeader().setStretchLastSection(True)
        self.grid.horizontalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        )
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 16)

    def _unfold(self, unfolded: bool = True) -> None:
        self._unfolded = unfolded
        self._fold()
        if unfolded:
            self.go_to((DEFAULTS.columns[0].key, None))

    def _fold(self) -> None:
        """A planner who types every hour and window never sees the lines that fill blanks."""
        tables = self.document.tables
        self._unfolded |= any(column.key in tables.settings for column in DEFAULTS.columns)
        wanted = self._unfolded or has_blanks(tables)
        for column in DEFAULTS.columns:
            self.grid.setRowHidden(EVERY_SETTING.index(column), not wanted)
        self.unfold_button.setVisible(not wanted)
