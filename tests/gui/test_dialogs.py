"""Enter, pressed wherever a dialog puts the keyboard, does what the dialog is for."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QDialog, QLineEdit, QPushButton, QWidget

from pdp_desktop.gui.solving.arc_settings import ArcSettings
from pdp_desktop.gui.widgets import dialogs
from solver.options import ArcOptions
from tests.cases import plan, small_case


def enter(results, tabs=0):
    def work(dialog):
        for _ in range(tabs):
            QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Tab)
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
        results.append(None if dialog.isVisible() else dialog.result())

    return work


def test_enter_accepts_every_form_of_the_menus(planner, picked, tmp_path):
    for name in ("Roll forward", "Freeze every ship until", "Agree the plan", "Keep as a scenario"):
        planner.start_with(small_case(), plan(Big="+C1 +C2 -C1 -C2"))
        planner.will_answer(enter(results := []))
        planner.menu(name)
        assert results == [QDialog.DialogCode.Accepted], name
        assert planner.document.undo_stack.count(), name
    picked.append(tmp_path / "o.pdf")
    planner.will_answer(enter([]))
    planner.menu("Voyage orders")
    assert (tmp_path / "o.pdf").exists()


def test_enter_accepts_from_every_field(small):
    form = ArcSettings(small.window, ArcOptions())
    form.show()
    assert form.focusWidget() is form.cut_nodes
    for field in form.findChildren(QWidget):
        if field.focusPolicy() & Qt.FocusPolicy.TabFocus and not isinstance(field, QPushButton):
            form.setResult(QDialog.DialogCode.Rejected)
            form.show()
            field.setFocus()
            QTest.keyClick(field, Qt.Key.Key_Enter)
            assert form.result() == QDialog.DialogCode.Accepted


def test_enter_does_not_cancel_a_form_that_is_not_yet_complete(small):
    form = dialogs.Form(small.window, "Title", "Sentence")
    form.fields.addRow("Name", name := QLineEdit())
    form.ok.setEnabled(False)
    name.textChanged.connect(lambda: form.ok.setEnabled(True))
    results = []

    def work(dialog):
        enter(results)(dialog)
        QTest.keyClicks(dialog.focusWidget(), "x")
        enter(results)(dialog)

    small.will_answer(work)
    assert form.confirmed() and results == [None, QDialog.DialogCode.Accepted]


@pytest.mark.parametrize("text", ["One line", "Line\n" * 30])
def test_enter_closes_a_message_and_takes_a_questions_first_choice(small, text):
    results = []
    small.will_answer(*[enter(results)] * 3)
    dialogs.tell(small.window, "Title", text)
    dialogs.inform(small.window, "Title", text)
    assert dialogs.ask(small.window, "Title", text, ["First", "Second"]) == "First"
    assert None not in results


def test_a_long_name_leaves_a_form_on_the_screen(small):
    form = dialogs.Form(small.window, "Title", "N" * 400)
    form.fields.addRow("Ship", ships := QComboBox())
    ships.addItem("N" * 400)
    form.show()
    QApplication.processEvents()
    assert form.width() <= form.screen().availableSize().width()
    form.close()
