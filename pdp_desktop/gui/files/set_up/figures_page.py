"""The last step: what no list says."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QButtonGroup,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from pdp_desktop import new_case
from pdp_desktop.gui.widgets.labels import count, label
from pdp_desktop.tables import Tables, cell_text
from pdp_desktop.tables.layout import FLEET, SITES, Column, Sheet
from solver.wording import listed

_EXAMPLES = {"fuel_price": "580", "currency": "USD", "load_rate": "4000", "discharge_rate": "5000"}
_EXAMPLES |= {"discharge_closes": "10"}


class DpQuestion(QWidget):
    """No answer is ticked to begin with, since any would be a guess."""

    changed = Signal()

    def __init__(self, sheet: Sheet, noun: str) -> None:
        super().__init__()
        self.sheet, self.noun = sheet, noun
        self.all, self.none, self.some = (
            QRadioButton(text) for text in (f"Every {noun}", f"No {noun}", f"The {noun}s that I tick")
        )
        self.names = QListWidget()
        self.names.setAccessibleName(f"The {noun}s with DP")
        self.names.setWrapping(True)
        self.names.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.names.setMaximumHeight(self.fontMetrics().height() * 6)
        self.names.itemChanged.connect(self.changed)
        self.names.hide()
        self.some.toggled.connect(self.names.setVisible)
        self.answers, choices, body = QButtonGroup(self), QHBoxLayout(), QVBoxLayout(self)
        for choice in (self.all, self.none, self.some):
            self.answers.addButton(choice)
            choices.addWidget(choice)
        choices.addStretch()
        self.answers.buttonToggled.connect(self.changed)
        body.setContentsMargins(0, 0, 0, 8)
        body.addWidget(label(f"Which {noun}s have dynamic positioning (DP)?", "strong"))
        body.addLayout(choices)
        body.addWidget(self.names, 1)

    def begin(self, names: list[str]) -> None:
        ticked = self._ticked()
        self.names.clear()
        for name in names:
            item = QListWidgetItem(name)
            item.setCheckState(Qt.CheckState.Checked if name in ticked else Qt.CheckState.Unchecked)
            self.names.addItem(item)

    def answer(self) -> list[str] | None:
        if self.all.isChecked():
            return [self.names.item(row).text() for row in range(self.names.count())]
        return self._ticked() if self.some.isChecked() else [] if self.none.isChecked() else None

    def _ticked(self) -> list[str]:
        items = (self.names.item(row) for row in range(self.names.count()))
        return [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]


class FiguresPage(QWidget):
    changed = Signal()
    title = "What the lists do not say"
    sentence = "All of it can be changed afterwards, in Fleet, Sites and Settings."
    verb = "Finish"

    def __init__(self) -> None:
        super().__init__()
        self._given = self.tables = Tables()
        self.ready, self._unstated = False, list[Sheet]()
        self._wanted: dict[Column, bool] = {}
        self.ships, self.platforms = DpQuestion(FLEET, "ship"), DpQuestion(SITES, "platform")
        self.fields: dict[str, QLineEdit] = {}
        self._form, self.status = QFormLayout(), label(wrap=True)
        self._form.setVerticalSpacing(8)
        body = QVBoxLayout(self)
        body.setContentsMargins(0, 8, 0, 0)
        for question in (self.ships, self.platforms):
            body.addWidget(question)
            question.changed.connect(self._refresh)
        body.addLayout(self._form)
        for column in new_case.FIGURES:
            field = self.fields[column.key] = QLineEdit()
            example = _EXAMPLES.get(column.key)
            field.setAccessibleName(column.heading)
            field.setPlaceholderText(f"such as {example}" if example else f"{column.default or 0:g}")
            field.setFixedWidth(130)
            field.textEdited.connect(self._refresh)
            line = QHBoxLayout()
            line.setSpacing(10)
            line.addWidget(field)
            line.addWidget(label(column.help, "muted"), 1)
            self._form.addRow(label(column.heading.replace("m3", "m³")), line)
        body.addStretch(1)
        body.addWidget(self.status)

    def begin(self, tables: Tables, unstated: list[Sheet]) -> None:
        """`unstated` are the lists that have no DP column."""
        self._given, self._unstated, self._wanted = tables, unstated, new_case.figures_wanted(tables)
        self.ships.begin(tables.names(FLEET))
        self.platforms.begin(tables.platforms())
        wanted = {column.key: column for column in self._wanted}
        for row, (key, field) in enumerate(self.fields.items()):
            self._form.setRowVisible(row, key in wanted)
            if key in wanted and key in tables.settings and not field.isModified():
                field.setText(cell_text(wanted[key], tables.settings[key]))
        self._refresh()

    def first_field(self) -> QWidget | None:
        asked = (q.all for q in (self.ships, self.platforms) if not q.isHidden() and q.answer() is None)
        return next(asked, self.fields["fuel_price"])

    def _refresh(self) -> None:
        tables, refusals, lines = self._given, [], []
        for question in (self.ships, self.platforms):
            # Where every ship has DP, the platforms' makes no difference.
            matters = question is self.ships or bool(new_case.without_dp(tables)[0])
            asked = question.sheet in self._unstated and matters and question.names.count() > 0
            question.setVisible(asked)
            if asked and (names := question.answer()) is not None:
                tables = new_case.with_dp(tables, question.sheet, names)
            elif asked:
                refusals.append(f"? Say which {question.noun}s have DP.")
        ships, platforms = new_case.without_dp(tables)
        if ships and platforms and not refusals:
            everyone = len(ships) == len(tables.rows(FLEET))
            who = "⚠ No ship may" if everyone else f"{count(len(ships), 'ship')} may not"
            where = listed(platforms) if len(platforms) < 5 else count(len(platforms), "platform")
            lines.append(f"{who} load at {where}: loading needs DP on the ship or on the platform.")
        for column in self._wanted:
            value, problem = new_case.figure_in(column, self.fields[column.key].text())
            tables = tables.with_setting(column.key, value)
            refusals += [f"✖ {problem}"] if problem else []
        if blank := [column.name for column, needed in new_case.figures_wanted(tables).items() if needed]:
            lines.append(f"⚠ Without {listed(blank)}, you will have blank cells of Demand to fill in.")
        if unplaced := new_case.unplaced(tables):
            lines.append(
                f"⚠ {count(len(unplaced), 'site')} still to place: go back, or do it later in Sites."
            )
        if "fuel_price" not in tables.settings:
            lines.append("⚠ Without a fuel price, fuel counts 1 a tonne.")
        self.tables, self.ready = tables, not refusals
        self.status.setText("\n".join([*refusals, *lines]))
        self.changed.emit()
