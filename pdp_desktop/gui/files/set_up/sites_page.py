"""The second step: the sites that the lists name, their spellings and their positions."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from pdp_desktop import new_case
from pdp_desktop.ashore import miles_inland
from pdp_desktop.gui.files.set_up.placing_map import Pin, PlacingMap
from pdp_desktop.gui.widgets.actions import action
from pdp_desktop.gui.widgets.labels import count, label
from pdp_desktop.gui.widgets.theme import Shade
from pdp_desktop.tables import Row, Tables
from pdp_desktop.tables.layout import SITES
from pdp_desktop.workbook.reading import position_in
from solver.case import Position

NAME, TYPE, POSITION, REMARK = range(4)
INLAND = 5.0  # miles; a terminal may lie a little way behind the chart's coast
EXAMPLE = "-22.5, -40.1 or 22°30'S 40°06'W"
Check = Qt.CheckState


class SitesPage(QWidget):
    changed = Signal()
    all_placed = Signal()
    title = "Sites"
    sentence = (
        f"For the selected site, click on the map, or type or paste its position, such as {EXAMPLE}. "
        "The wheel zooms the map, and dragging moves it."
    )
    ready = True

    def __init__(self) -> None:
        super().__init__()
        self._given = self._merged = self.tables = Tables()
        self._typed: dict[str, Position | None] = {}
        self._proposals: dict[str, new_case.Proposal] = {}
        self._likenesses: list[new_case.Likeness] = []
        self.merges = QListWidget()
        self.merges.setAccessibleName("Spellings to merge")
        self.merges.itemChanged.connect(self._merge)
        self.table = QTableWidget(0, 4)
        self.table.setAccessibleName("Sites")
        self.merges.itemClicked.connect(lambda: self.table.setFocus())  # typing is for the positions
        self.table.setHorizontalHeaderLabels(["Site", "Type", "Position", ""])
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.itemChanged.connect(self._edited)
        self.table.currentCellChanged.connect(self._selected)
        paste = action(self.table, "", self._paste, QKeySequence.StandardKey.Paste)
        clear = action(self.table, "", partial(self._place, None), "Del")
        clear.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.table.addActions([paste, clear])
        self.map = PlacingMap()
        self.map.clicked.connect(self._place)
        self.status = label(wrap=True)
        left, halves, body = QVBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        left.addWidget(self.merges)
        left.addWidget(self.table, 1)
        halves.addLayout(left, 1)
        halves.addWidget(self.map, 1)
        body.setContentsMargins(0, 0, 0, 0)
        body.addLayout(halves, 1)
        body.addWidget(self.status)

    @property
    def verb(self) -> str:
        return "Confirm the positions" if any(map(self._is_proposed, self.tables.names(SITES))) else "Next"

    @property
    def has_work(self) -> bool:
        return bool(self._typed)

    def begin(self, tables: Tables, new: list[str] | None = None) -> None:
        """Only the `new` sites may be merged into others. What was said of a site before Back still holds."""
        ticked = {like: self._is_ticked(index) for index, like in enumerate(self._likenesses)}
        self._given, self._likenesses = tables, new_case.likenesses(tables, new)
        self.merges.clear()
        for like in self._likenesses:
            item = QListWidgetItem(f'"{like.stray}" is the same site as "{like.usual}"')
            item.setCheckState(Check.Checked if ticked.get(like, like.plain) else Check.Unchecked)
            self.merges.addItem(item)
        self.merges.setVisible(bool(self._likenesses))
        self.merges.setFixedHeight(min(len(self._likenesses), 4) * max(self.merges.sizeHintForRow(0), 0) + 6)
        self._merge()
        self.map.fit()

    def first_field(self) -> QWidget | None:
        return self.table if new_case.unplaced(self.tables) else None

    def _is_ticked(self, index: int) -> bool:
        return self.merges.item(index).checkState() == Check.Checked

    def _merge(self) -> None:
        self._merged = self._given
        for index, like in enumerate(self._likenesses):
            if self._is_ticked(index):
                self._merged = new_case.with_sites_merged(self._merged, like.stray, like.usual)
        self._proposals = new_case.proposals(self._merged)
        self.table.setRowCount(0)
        self._refresh()
        self._advance(-1)

    def _is_proposed(self, name: str) -> bool:
        return name not in self._typed and name in self._proposals and bool(self._proposals[name].port)

    def _refresh(self, said: str = "") -> None:
        tables, names = self._merged, self._merged.names(SITES)
        proposed = {name: found.port.position for name, found in self._proposals.items() if found.port}
        for name, position in (proposed | self._typed).items():
            tables = new_case.with_position(tables, name, position) if name in names else tables
        self.tables, sites, lacking = tables, tables.rows(SITES), new_case.unplaced(tables)
        self.table.blockSignals(True)
        self.table.setRowCount(len(sites))
        for row, site in enumerate(sites):
            self._show(row, site, site.name in lacking)
        self.table.blockSignals(False)
        for column in (NAME, TYPE):
            self.table.resizeColumnToContents(column)
        self.table.setColumnWidth(POSITION, self.fontMetrics().horizontalAdvance("-88.8888, -188.8888") + 12)
        lines = [f"{count(len(lacking), 'site')} still to place." if lacking else "No site is left to place."]
        if proposals := sum(map(self._is_proposed, names)):
            lines.append(f"{count(proposals, 'position')} proposed from a list of ports, for you to check.")
        self.status.setText(said or " ".join(lines))
        self._selected()
        self.changed.emit()

    def _show(self, row: int, site: Row, lacking: bool) -> None:
        at, kind, proposed = new_case.position_of(site), site.get("kind"), self._is_proposed(site.name)
        proposal = self._proposals.get(site.name)
        remark = f"Proposed: {proposal.port}" if proposal and proposed else "To be placed" if lacking else ""
        astray = at and not proposed and miles_inland(at) > (0 if kind == "platform" else INLAND)
        position = f"{at.latitude:.7g}, {at.longitude:.7g}" if at else ""
        texts = site.name, kind if isinstance(kind, str) else "?", position, "⚠ On land" if astray else remark
        for column, text in enumerate(texts):
            if not (item := self.table.item(row, column)):
                self.table.setItem(row, column, item := QTableWidgetItem())
                if column != POSITION:
                    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
            item.setText(text)
            shade = Shade.BARRED if lacking else Shade.LIMITED if proposed else Shade.SHEET
            item.setBackground((shade if column == POSITION else Shade.SHEET).colour)
        unsure = proposal and (not proposal.port or len(proposal.namesakes) > 1)
        if proposal and unsure and not self.table.cellWidget(row, REMARK):
            self.table.setCellWidget(row, REMARK, self._namesakes(row, proposal))

    def _namesakes(self, row: int, proposal: new_case.Proposal) -> QComboBox:
        box = QComboBox()
        box.setPlaceholderText("Is it one of these ports?")
        box.setAccessibleName("Ports of that name")
        for port in proposal.namesakes:
            where = f"{port.position.latitude:.0f}, {port.position.longitude:.0f}"
            box.addItem(f"{'Proposed: ' * (port is proposal.port)}{port} ({where})")
        box.setCurrentIndex(proposal.namesakes.index(proposal.port) if proposal.port else -1)
        box.activated.connect(lambda index: self._place(proposal.namesakes[index].position, row))
        return box

    def _selected(self) -> None:
        sites, row = self.tables.rows(SITES), self.table.currentRow()
        pins = [
            Pin(site.name, at, site.get("kind") == "platform", self._is_proposed(site.name))
            for site in sites
            if (at := new_case.position_of(site))
        ]
        self.map.show_pins(pins, sites[row].name if 0 <= row < len(sites) else "")
        if row >= 0 and self.table.currentColumn() in (NAME, TYPE):  # so that typing starts at once
            QTimer.singleShot(0, self, lambda: self.table.setCurrentCell(self.table.currentRow(), POSITION))

    def _place(self, position: Position | None, row: int | None = None) -> None:
        row = self.table.currentRow() if row is None else row
        if row < 0 or not (name := self.tables.rows(SITES)[row].name):
            self.status.setText("Select the site to place, in the table.")
            return
        was_blank = new_case.position_of(self.tables.rows(SITES)[row]) is None
        self._typed[name] = position
        self._refresh()
        if position:
            self.map.reveal(position)
        if position and was_blank:
            QTimer.singleShot(0, self, lambda: self._advance(row) if self.table.currentRow() == row else None)

    def _advance(self, after: int) -> None:
        """With none left, none is selected, and a stray click moves nothing."""
        lacking = set(new_case.unplaced(self.tables))
        rows = [row for row, site in enumerate(self.tables.rows(SITES)) if site.name in lacking]
        if rows:
            self.table.setCurrentCell(next((row for row in rows if row > after), rows[0]), POSITION)
        else:
            self.table.setCurrentCell(-1, -1)
        if after >= 0:
            (self.table.setFocus if rows else self.all_placed.emit)()

    def _edited(self, item: QTableWidgetItem) -> None:
        position = position_in(item.text())
        if position or not item.text().strip():
            self._place(position, item.row())
        else:
            self._refresh(_refusal(item.text()))

    def _paste(self) -> None:
        names, first = [site.name for site in self.tables.rows(SITES)], self.table.currentRow()
        found, refused = new_case.pasted_positions(QGuiApplication.clipboard().text(), names, first)
        self._typed |= found
        self._refresh(f"{count(len(found), 'site')} placed. {_refusal(refused[0])}" if refused else "")
        if found:
            self.map.fit()
            self._advance(max(first, 0))


def _refusal(text: str) -> str:
    shown = " ".join(text.split())[:60]
    return f'✖ "{shown}" is not the position of a site here; expected one such as {EXAMPLE}.'
