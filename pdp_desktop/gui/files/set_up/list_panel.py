"""One list's headings, each with its first cells and what it is read as."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from pdp_desktop.gui.files.list_fields import MeaningBox
from pdp_desktop.gui.widgets.actions import button
from pdp_desktop.gui.widgets.labels import label, tooltip
from pdp_desktop.gui.widgets.theme import Shade
from pdp_desktop.new_case import OwnList
from pdp_desktop.tables.layout import Sheet

SAMPLES = 3
_UNITS = ("m3", "bbl", "t")


class ListPanel(QWidget):
    answered = Signal(str, str)  # a heading and its meaning, which is blank to keep the column as it is
    page_chosen = Signal(str)

    def __init__(self, sheet: Sheet, choose: Callable[[], object]) -> None:
        super().__init__()
        self.sheet, self.boxes = sheet, dict[str, MeaningBox]()
        self._shown: object = None
        self.title = label(role="strong")
        self.title.setMinimumWidth(80)
        self.pages = QComboBox()
        self.pages.setAccessibleName(f"Sheet with the {sheet.name.lower()}")
        self.pages.textActivated.connect(self.page_chosen)
        self.choose = button("", choose)
        top = QHBoxLayout()
        top.addWidget(self.title, 1)
        top.addWidget(self.pages)
        top.addWidget(self.choose)
        self.table = QTableWidget(0, 3)
        self.table.setAccessibleName(f"Columns of the {sheet.name.lower()} list")
        self.table.setHorizontalHeaderLabels(["Your heading", "First cells", "Read as"])
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.pages.sizeHint().height() + 1)
        self.table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        body = QVBoxLayout(self)
        body.setContentsMargins(0, 0, 0, 0)
        body.addLayout(top)
        body.addWidget(self.table)

    def show_list(self, own: OwnList | None, asked: Mapping[str, Sequence[str]]) -> None:
        name = self.sheet.name
        self.title.setText(f"{name}: {own.path.name if own else 'no list yet'}")
        self.choose.setText("Another file…" if own else f"Choose the {name.lower()} list…")
        self.pages.setVisible(bool(own and len(own.preview.pages) > 1))
        if own is None:
            return
        if own.preview is not self._shown:
            self._fill(own, asked)
        mapping = own.mapping
        beside = own.preview.side_columns(mapping)
        for row, (heading, box) in enumerate(self.boxes.items()):
            box.show_beside(beside.get(heading))
            meaning, guess = mapping[heading], own.preview.guesses[heading]
            if meaning and heading not in own.answers and (guess.unitless or guess.weighed):
                meaning = f"{meaning} ({guess.unit or 'm3'})"  # the unit may be a guess too
            if heading in asked:
                box.setCurrentIndex(-1)
            else:
                box.show_meaning(meaning)
            for item in filter(None, (self.table.item(row, 0), self.table.item(row, 1))):
                item.setBackground((Shade.LIMITED if heading in asked else Shade.SHEET).colour)

    def _fill(self, own: OwnList, asked: Mapping[str, Sequence[str]]) -> None:
        preview = self._shown = own.preview
        self.pages.clear()
        self.pages.addItems(preview.pages)
        self.pages.setCurrentText(preview.page)
        self.table.setRowCount(0)
        self.table.setRowCount(len(preview.headings))
        self.boxes = {}
        before: QWidget = self.choose
        for row, heading in enumerate(preview.headings):
            cells = [texts[row] for texts in preview.rows if texts[row]][:SAMPLES]
            for column, text in enumerate((heading, " · ".join(cells))):
                item = QTableWidgetItem(" ".join(text.split()))
                item.setToolTip(tooltip(text))
                self.table.setItem(row, column, item)
            guess = preview.guesses[heading]
            units = [f"{guess.meaning} ({unit})" for unit in _UNITS] if guess.unitless else []
            box = self.boxes[heading] = MeaningBox(self.sheet, heading, asked.get(heading) or units)
            box.setPlaceholderText("Choose…")
            box.activated.connect(lambda _, b=box, text=heading: self.answered.emit(text, b.meaning or ""))
            self.table.setCellWidget(row, 2, box)
            QWidget.setTabOrder(before, box)
            before = box
        for column in (0, 2):
            self.table.resizeColumnToContents(column)
        widest = self.fontMetrics().averageCharWidth() * 32
        self.table.setColumnWidth(0, min(self.table.columnWidth(0), widest))
