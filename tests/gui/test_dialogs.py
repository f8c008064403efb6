"""Enter, pressed wherever a dialog puts the keyboard, does what the dialog is for."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QDialog, QLineEdit, QPushButton, QWidget

from pdp_desktop.gui.editors.new_sites import create_unknown_sites
from pdp_desktop.gui.planning.oil_form import ask_out_of_service, ask_removal
from pdp_desktop.gui.planning.outage_form import ask_closure, ask_downtime
from pdp_desktop.gui.solving.arc_settings import ArcSettings
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.tables.layout import FLEET, SITES
from solver.options import ArcOptions
from tests.cases import at, plan, small_case, with_cargo


def press_enter(dialog):
    QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)


def enter(results, typed=""):
    def work(dialog):
        QTest.keyClicks(dialog.focusWidget(), typed)
        press_enter(dialog)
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


def test_enter_accepts_the_forms_of_trouble(small):
    case, best, window, results = small_case(), plan(Big="+C1 +C2 -C1 -C2"), small.window, []
    laden = with_cargo(case, "C1", on_board_of="Big"), plan(Big="+C2 -C1 -C2")
    small.will_answer(*[enter(results)] * 4, enter(results, "+2 h"))
    assert ask_closure(window, case, best, "T", at(90), at(95))
    assert ask_downtime(window, case, best, "Big", at(90), at(95))
    assert ask_out_of_service(window, *laden, "Big")
    assert ask_removal(window, *laden, ["C1"])
    window.replanning.trouble.report_ship("Small")
    assert results == [QDialog.DialogCode.Accepted] * 5


def test_enter_accepts_an_import_and_the_sites_that_it_lacks(small, picked, tmp_path):
    picked.append(path := tmp_path / "fleet.csv")
    path.write_text(
        "Ship,Capacity,Fuel sailing,Fuel idle,DP,Start site,Available from\n"
        "New,9000,9,1,no,Yard,2027-01-04 00:00\n"
    )
    small.will_answer(*[enter(results := [])] * 2)
    small.menu("Import a fleet")
    assert results == [QDialog.DialogCode.Accepted] * 2
    assert not create_unknown_sites(small.window, small.document)  # the import has made them all


def test_enter_creates_the_sites_that_a_cell_names(small):
    tables = small.document.tables
    small.document.edit("Type", tables.with_cell(FLEET, 0, "start_site", "Yard"))
    small.will_answer(enter(results := []))
    assert create_unknown_sites(small.window, small.document)
    assert results == [QDialog.DialogCode.Accepted] and "Yard" in small.document.tables.names(SITES)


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
        enter(results, "x")(dialog)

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
