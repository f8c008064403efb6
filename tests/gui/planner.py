"""A planner at the window: real clicks and keys, and an answer ready for each dialog."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel

from pdp_desktop.gui.document import Revision
from pdp_desktop.gui.shell.main_window import MainWindow
from pdp_desktop.tables.from_case import tables_from_case

Key, Modifier = Qt.Key, Qt.KeyboardModifier
LEFT = Qt.MouseButton.LeftButton
SOLVE_TIMEOUT = 180_000  # the first solve after installing compiles the kernels


def press_button(parent, text):
    buttons = [b for b in parent.findChildren(QAbstractButton) if b.isVisible()]
    found = [b for b in buttons if b.text().replace("&", "").startswith(text)]
    assert found, f"no {text} among {[b.text() for b in buttons]}"
    assert found[0].isEnabled(), f"{text} is disabled"
    QTest.mouseClick(found[0], LEFT)


class Planner:
    def __init__(self, qtbot, preferences):
        self.qtbot = qtbot
        self.window = MainWindow(preferences)
        self.document, self.bench = self.window.document, self.window.bench
        self.answers, self.asked, self.unexpected = [], [], []
        self._watch = QTimer(self.window, interval=5)
        self._watch.timeout.connect(self._answer)
        self._watch.start()
        self.window.resize(1366, 700)
        self.window.show()
        self._activate()

    def will_answer(self, *answers):
        """Each is the start of a button's text, or a function that works the dialog."""
        self.answers += answers

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog.property("answered") or not dialog.isVisible():
            return
        dialog.setProperty("answered", True)
        self.asked.append("\n".join(label.text() for label in dialog.findChildren(QLabel)))
        answer = self.answers.pop(0) if self.answers else None
        QTimer.singleShot(0, lambda: self._work(dialog, answer))

    def _work(self, dialog, answer):
        try:
            if answer is None:
                self.unexpected.append(self.asked[-1])
            else:
                answer(dialog) if callable(answer) else press_button(dialog, answer)
        finally:
            if dialog.isVisible():
                dialog.reject()

    def _activate(self):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)

    def start_with(self, case, plan=None):
        self.document.open(Revision.of(tables_from_case(case), plan, ()), "Test")

    def menu(self, name):
        assert self.window.menus.commands[name].isEnabled(), f"{name} is disabled"
        self.window.menus.commands[name].trigger()

    def keys(self, sequence):
        self._activate()
        QTest.keySequence(QApplication.focusWidget() or self.window, sequence)

    def type(self, text, modifier=Modifier.NoModifier):
        """Type into the current cell, and press Enter."""
        for character in text:
            QTest.keyClicks(QApplication.focusWidget(), character)
        QTest.keyClick(QApplication.focusWidget(), Key.Key_Return, modifier)
        QApplication.processEvents()

    def tab(self, name):
        self._activate()
        editor, bar = self.bench.editors[name], self.bench.tabs.tabBar()
        QTest.mouseClick(
            bar, LEFT, pos=bar.tabRect(self.bench.tabs.indexOf(self.bench.page_of(editor))).center()
        )
        return editor

    def click(self, sheet, row, column, modifier=Modifier.NoModifier):
        """`row` is a name or a number; `column` a column's key or a site."""
        grid = self.tab(sheet).grid
        if sheet in self.document.tables.lists and isinstance(row, str):
            row = [record.name for record in self.document.tables.lists[sheet]].index(row)
        index = grid.cells.index(*grid.cells.find((row, column)))
        grid.scrollTo(index)
        QTest.mouseClick(grid.viewport(), LEFT, modifier, grid.visualRect(index).center())
        grid.setFocus()
        return index

    def enter(self, sheet, row, column, text):
        self.click(sheet, row, column)
        self.type(text)

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.keys("Ctrl+V")

    def problems(self):
        shown = self.bench.problems.list
        return [shown.item(row).text() for row in range(shown.count())]

    def click_problem(self, text):
        shown = self.bench.problems.list
        item = shown.item(next(row for row, line in enumerate(self.problems()) if text in line))
        QApplication.processEvents()
        shown.scrollToItem(item)
        QTest.mouseClick(shown.viewport(), LEFT, pos=shown.visualItemRect(item).center())

    def begin_solving(self):
        QTest.mouseClick(self.bench.panel.solve_button, LEFT)
        assert self.window.solver.running

    def wait(self, condition):
        self.qtbot.waitUntil(condition, timeout=SOLVE_TIMEOUT)

    def solve(self):
        self.begin_solving()
        self.wait(lambda: not self.window.solver.running)
        assert self.document.result.failure is None
        return self.document.revision.plan.carriers()

    def leave(self):
        self.window.solver.close()
        self.document.saved = self.document.revision
        self.bench.finish_typing()
        assert self.window.close()
        self._watch.stop()
        self.qtbot.addWidget(self.window)
