"""A matrix with its legend and, for the current cell, a sentence."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QHBoxLayout, QLabel, QLineEdit, QWidget

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.editors.cell_style import PAD, TICK_WIDTH, CellStyle
from pdp_desktop.gui.editors.editor import Editor
from pdp_desktop.gui.editors.grid import Block, Grid
from pdp_desktop.gui.editors.matrices import AModel, DPModel
from pdp_desktop.gui.editors.matrix_model import MatrixModel
from pdp_desktop.gui.widgets.actions import action
from pdp_desktop.gui.widgets.labels import label, menu_text
from pdp_desktop.gui.widgets.theme import Shade
from pdp_desktop.tables.layout import FLEET, SETTINGS, SITES, Sheet

MARK_WIDTH = 30  # a click beside the mark only selects, as is needed before a paste
WIDEST_NAME = 240  # pixels


class MatrixGrid(Grid):
    def __init__(self, cells: MatrixModel) -> None:
        super().__init__(cells)
        self.matrix = cells
        self._flags = isinstance(cells, AModel)
        self.setMouseTracking(True)
        self.verticalHeader().setMaximumWidth(WIDEST_NAME)
        for header in (self.verticalHeader(), self.horizontalHeader()):
            header.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        if self._flags:
            self.setEditTriggers(Grid.EditTrigger.NoEditTriggers)
        self.offer(
            action(self, "Select the row", lambda: self.selectRow(self.currentIndex().row()), "Shift+Space")
        )
        self.offer(
            action(
                self,
                "Select the column",
                lambda: self.selectColumn(self.currentIndex().column()),
                "Ctrl+Space",
            )
        )
        cells.modelReset.connect(self._fit)

    def toggle(self) -> None:
        here = self.currentIndex()
        if (
            here.isValid()
            and (text := self.matrix.toggled(self.matrix.place(here.row(), here.column()))) is not None
        ):
            self.fill(text, "Switch")

    def fills_on_typing(self, editor: QWidget) -> bool:
        return isinstance(editor, QLineEdit) and editor.isModified()

    def with_headings(self) -> Block:
        rows = sorted({row for row, _ in self.selected()})
        names = ["", *(self.heading(Qt.Orientation.Vertical, row) for row in rows)]
        return [[name, *row] for name, row in zip(names, super().with_headings(), strict=True)]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self.toggle()
        elif self._flags and event.text().lower() in ("0", "1", "x"):
            self.fill(event.text())
        else:
            super().keyPressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        hand = self._on_mark(event) and not event.buttons()
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if hand else Qt.CursorShape.ArrowCursor)
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if (
            plain
            and self._on_mark(event)
            and self.selectedIndexes() == [self.indexAt(event.position().toPoint())]
        ):
            self.toggle()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self._on_mark(event):  # there it is two clicks, and opens no editor
            super().mouseDoubleClickEvent(event)

    def _on_mark(self, event: QMouseEvent) -> bool:
        """In A that is the symbol. In CF and DP it is the tick box, so a click on a figure only selects."""
        point = event.position().toPoint()
        if not (index := self.indexAt(point)).isValid():
            return False
        box = self.visualRect(index)
        if self._flags:
            return abs(box.center().x() - point.x()) < MARK_WIDTH / 2
        ticked = self.matrix.switch(index.row(), index.column())
        return ticked is not None and PAD - 1 <= point.x() - box.left() < TICK_WIDTH

    def _fit(self) -> None:
        least = self.fontMetrics().horizontalAdvance("(100 %)") + TICK_WIDTH
        for column in range(self.matrix.columnCount()):
            self.setColumnWidth(
                column, max(least, min(self.horizontalHeader().sectionSizeHint(column), WIDEST_NAME))
            )


class _Swatch(QLabel):
    def __init__(self, style: CellStyle) -> None:
        super().__init__(style.text)
        self._style = style
        self.setContentsMargins(9, 1, 9, 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), Shade.SHEET.colour)
            self._style.draw(painter, self.rect())
            painter.setPen(Shade.LINE.colour)
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))


class MatrixEditor(Editor):
    def __init__(self, cells: MatrixModel) -> None:
        super().__init__(cells, MatrixGrid(cells))
        self.cells = cells
        self.tools.addWidget(label(cells.hint, "muted", wrap=True), 1)
        for style, meaning in cells.legend:
            self.tools.addSpacing(6)
            self.tools.addWidget(_Swatch(style), alignment=Qt.AlignmentFlag.AlignVCenter)
            self.tools.addWidget(label(meaning))
        self.sentence = label(role="strong", wrap=True)
        self.body.addWidget(self.sentence)
        self.grid.selectionModel().currentChanged.connect(self.describe)
        cells.document.edited.connect(self.describe)

    def pair(self) -> tuple[str, str] | None:
        here = self.grid.currentIndex()
        return self.cells.place(here.row(), here.column()) if here.isValid() else None

    def describe(self) -> None:
        pair = self.pair()
        self.sentence.setText(self.cells.sentence(pair) if pair else "Select a cell to read what it means.")


class DPEditor(MatrixEditor):
    """With the flags and the two limits from which the rule follows."""

    def __init__(self, document: Document) -> None:
        self._dp = DPModel(document)
        super().__init__(self._dp)
        self.document = document
        self.flags = {FLEET: QCheckBox(), SITES: QCheckBox()}
        self.limits: dict[str, QDoubleSpinBox] = {}
        rule = QHBoxLayout()
        for key, text in (
            ("dp_ship_limit", "A DP ship arrives with at most"),
            ("conventional_ship_limit", "a conventional ship with"),
        ):
            box = self.limits[key] = QDoubleSpinBox(maximum=100, decimals=1, singleStep=5, suffix=" %")
            box.setKeyboardTracking(False)
            box.setAccessibleName(SETTINGS.column(key).name)
            box.valueChanged.connect(lambda value, key=key: self._set_limit(key, value))
            rule.addWidget(label(text))
            rule.addWidget(box)
        rule.addStretch()
        for sheet, flag in self.flags.items():
            flag.clicked.connect(lambda _=False, sheet=sheet: self._switch_current(sheet))
            rule.addWidget(flag)
        self.body.insertLayout(1, rule)
        self.grid.verticalHeader().sectionDoubleClicked.connect(
            lambda row: self._switch(FLEET, self._dp.down[row])
        )
        self.grid.horizontalHeader().sectionDoubleClicked.connect(
            lambda column: self._switch(SITES, self._dp.across[column])
        )

    def describe(self) -> None:
        super().describe()
        case, pair = self._dp.case, self.pair()
        for key, box in self.limits.items():
            with QSignalBlocker(box):
                box.setValue(getattr(case.settings, key))
        for flag, name in zip(self.flags.values(), pair or ("The ship", "The platform"), strict=True):
            short = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, WIDEST_NAME)
            flag.setText(f"{menu_text(short)} has DP")
            flag.setEnabled(pair is not None)
        self.flags[FLEET].setChecked(pair is not None and case.ship[pair[0]].dp)
        self.flags[SITES].setChecked(pair is not None and case.site[pair[1]].dp)

    def _set_limit(self, key: str, value: float) -> None:
        self.document.edit(f"Set {SETTINGS.column(key).name}", self.document.tables.with_setting(key, value))

    def _switch_current(self, sheet: Sheet) -> None:
        if pair := self.pair():
            self._switch(sheet, pair[sheet is SITES])

    def _switch(self, sheet: Sheet, name: str) -> None:
        tables = self.document.tables
        index, row = next((i, row) for i, row in enumerate(tables.rows(sheet)) if row.name == name)
        self.document.edit(
            f"Switch DP of {name}", tables.with_cell(sheet, index, "dp", row.get("dp") is not True)
        )
