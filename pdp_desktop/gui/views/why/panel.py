"""The Why? panel: for a cargo, each ship's extra cost or the rule that bars it, and the repairs."""

from functools import lru_cache

from PySide6.QtCore import QEvent, QRect, QSize, Qt
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.listing import Index
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.colours import Colours
from pdp_desktop.gui.views.drawing.picture import LEFT, RIGHT
from pdp_desktop.gui.views.why.advice import Advice
from pdp_desktop.gui.views.why.answers import Answer, Tone, about_cargo, about_faults, about_plan

PAD = 4
WRAP = Qt.TextFlag.TextWordWrap


class AnswerList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.answers: list[Answer] = []
        self.setAccessibleName("Answers")
        self.setItemDelegate(_AnswerPainter(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setWordWrap(True)

    @property
    def current(self) -> Answer | None:
        return self.answers[self.currentRow()] if 0 <= self.currentRow() < len(self.answers) else None

    def fill(self, answers: list[Answer], keep_place: bool) -> None:
        chosen, scrolled = self.current, self.verticalScrollBar().value()
        self.clear()
        self.answers = answers
        for answer in answers:  # the text is for screen readers and for finding a line by typing
            QListWidgetItem(" ".join(filter(None, (answer.title, answer.note, answer.detail))), self)
        same = (
            i
            for i, a in enumerate(answers)
            if chosen and (a.title, a.detail) == (chosen.title, chosen.detail)
        )
        useful = (index for index, answer in enumerate(answers) if answer.offer or answer.repair)
        row = next(same, -1) if keep_place else -1
        self.setCurrentRow(row if row >= 0 else next(useful, -1))
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled if keep_place else 0)


class _AnswerPainter(QStyledItemDelegate):
    def __init__(self, answers: AnswerList) -> None:
        super().__init__(answers)
        self._list = answers
        self._height = lru_cache(maxsize=1024)(self._measure)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        answer, width = self._list.answers[index.row()], self._list.viewport().width()
        return QSize(width, self._height(bool(answer.title), answer.detail, width))

    def _measure(self, titled: bool, detail: str, width: int) -> int:
        metrics = self._list.fontMetrics()
        wrapped = (
            metrics.boundingRect(QRect(0, 0, width - 4 * PAD, 0), WRAP, detail).height() if detail else 0
        )
        return titled * metrics.height() + wrapped + 2 * PAD

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        answer, colours = self._list.answers[index.row()], Colours.of(QApplication.palette())
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, colours.tint(colours.blue, 0.25 if self._list.hasFocus() else 0.14))
        elif answer.tone is Tone.HEADING:
            painter.fillRect(option.rect, colours.grey(0.09))
        painter.setPen(colours.grey(0.1))
        painter.drawLine(option.rect.bottomLeft(), option.rect.bottomRight())
        box, line = option.rect.adjusted(2 * PAD, PAD, -2 * PAD, 0), self._list.fontMetrics().height()
        painter.setFont(self._list.font())
        painter.setPen(colours.grey(0.8))
        painter.drawText(box.adjusted(0, line if answer.title else 0, 0, 0), WRAP, answer.detail)
        box.setHeight(line)
        note = painter.fontMetrics().elidedText(
            answer.note, Qt.TextElideMode.ElideRight, box.width() * 2 // 3
        )
        painter.setPen({Tone.SAVING: colours.green, Tone.ALARM: colours.alarm}.get(answer.tone, colours.ink))
        painter.drawText(box, RIGHT, note)
        room = box.width() - painter.fontMetrics().horizontalAdvance(note) - PAD
        bold = QFont(self._list.font())
        bold.setBold(True)
        painter.setFont(bold)
        painter.setPen(colours.alarm if answer.tone is Tone.ALARM else colours.ink)
        painter.drawText(
            box, LEFT, painter.fontMetrics().elidedText(answer.title, Qt.TextElideMode.ElideRight, room)
        )
        painter.restore()


class WhyPanel(QWidget):
    def __init__(self, selection: Selection, decisions: Decisions, advice: Advice) -> None:
        super().__init__()
        self._selection, self._decisions, self._advice = selection, decisions, advice
        self._listed: str | None = None
        self._names: list[str] = []
        self._faults = 0
        self.cargoes = QComboBox()
        self.cargoes.setMaxVisibleItems(20)
        self.cargoes.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.cargoes.addItem("The whole plan")
        self.answers = AnswerList()
        self.move_button, self.pin_button = QPushButton("Move"), QPushButton("Move and pin")
        self.apply_button = QPushButton("Apply")
        self.berths_button = QPushButton("One ship at a time\nat every platform")
        self.berths_button.setToolTip("Give each platform one berth")
        title = QLabel("<b>Why?</b>")
        title.setBuddy(self.cargoes)

        head, foot, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        head.addWidget(title)
        head.addWidget(self.cargoes, 1)
        for button in (self.move_button, self.pin_button, self.apply_button, self.berths_button):
            foot.addWidget(button)
        layout.setContentsMargins(2, 2, 2, 2)
        layout.setSpacing(4)
        layout.addLayout(head)
        layout.addWidget(self.answers, 1)
        layout.addLayout(foot)
        self.setMinimumWidth(220)

        self.cargoes.activated.connect(self._choose)
        self.answers.currentRowChanged.connect(self.enable_buttons)
        self.answers.itemActivated.connect(self._act)
        self.answers.itemClicked.connect(self._follow)
        self.move_button.clicked.connect(self._act)
        self.pin_button.clicked.connect(self._move_and_pin)
        self.apply_button.clicked.connect(self._act)
        self.berths_button.clicked.connect(decisions.one_berth_each)
        advice.changed.connect(self.refresh)

    def show_faults(self, faults: int) -> None:
        """While the case has any, the plan in view is that of an earlier case, and nothing is said of it."""
        if faults != self._faults:
            self._faults, self._listed = faults, None
            self.cargoes.setEnabled(not faults)
            self.refresh()

    def refresh(self) -> None:
        advice, cargo = self._advice, self._advice.cargo
        if (names := list(advice.checked.case.cargo)) != self._names:
            self._names = names
            self.cargoes.model().removeRows(1, self.cargoes.count() - 1)
            self.cargoes.addItems(names)
        if not self.cargoes.view().isVisible():
            self.cargoes.setCurrentIndex(0 if cargo is None else names.index(cargo) + 1)
        if self._faults:
            self.answers.fill(list(about_faults(self._faults)), keep_place=False)
        # While a new plan's offers are worked out, the old ones stay in view, with their buttons off.
        elif self.isVisible() and (cargo is None or cargo != self._listed or advice.offers is not None):
            answers = about_plan(advice.checked) if cargo is None else about_cargo(advice, cargo)
            self.answers.fill(list(answers), keep_place=cargo == self._listed)
            self._listed = cargo
        self.enable_buttons()

    def enable_buttons(self) -> None:
        repairing = any(answer.repair for answer in self.answers.answers)
        answer = self._actionable()
        for button in (self.move_button, self.pin_button):
            button.setVisible(self._listed is not None and not repairing)
            button.setEnabled(bool(answer and answer.offer))
        self.apply_button.setVisible(repairing)
        self.apply_button.setEnabled(bool(answer and answer.repair))
        overview = self.isVisible() and self._listed is None and not self._faults
        self.berths_button.setVisible(overview and self._advice.checked.platforms_clash)
        self.berths_button.setEnabled(self._decisions.enabled)

    def showEvent(self, event: QEvent) -> None:
        self.refresh()

    def _actionable(self) -> Answer | None:
        advice = self._advice
        fresh = advice.offers is not None and advice.cargo == self._listed and not advice.checked.missing
        return self.answers.current if fresh and self._decisions.enabled else None

    def _choose(self, index: int) -> None:
        cargo = self._names[index - 1] if index else None
        self._selection.set(cargo, self._advice.checked.carriers.get(cargo or ""))

    def _follow(self) -> None:
        if (answer := self.answers.current) and answer.leads_to:
            self._selection.set(*answer.leads_to)

    def _act(self) -> None:
        if (answer := self._actionable()) and answer.repair:
            self._decisions.repair.emit(answer.repair)
        elif answer and answer.offer:
            self._move(pin=False)
        else:
            self._follow()

    def _move_and_pin(self) -> None:
        self._move(pin=True)

    def _move(self, pin: bool) -> None:
        if (answer := self._actionable()) and answer.offer:
            self._decisions.move.emit(self._advice.cargo, answer.offer.ship, answer.offer.plan, pin)
