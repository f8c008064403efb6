import sys
from datetime import datetime

import openpyxl
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pdp_desktop.gui.app import try_window
from pdp_desktop.gui.shell.crash import CrashGuard
from pdp_desktop.gui.shell.main_window import MainWindow
from pdp_desktop.log import log_path
from pdp_desktop.spreadsheet.faults import WouldLose
from pdp_desktop.tables.from_case import tables_from_case
from pdp_desktop.workbook.reading.opening import read_workbook
from pdp_desktop.workbook.saving.save import save_workbook
from tests.cases import plan, small_case
from tests.gui.planner import LEFT, Modifier, Planner, press_button


def in_excel(path, sheet, **cells):
    book = openpyxl.load_workbook(path)
    for cell, value in cells.items():
        book[sheet][cell] = value
    book.save(path)


def volumes(path):
    return [cargo.volume for cargo in read_workbook(path).case.cargoes]


def opened_and_edited(planner, workbook):
    planner.window.files.open(workbook)
    planner.enter("Demand", "C1", "volume", "41000")


def test_a_dropped_workbook_opens(planner, workbook):
    dragged = QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(workbook)])
    for kind in (QDragEnterEvent, QDropEvent):
        event = kind(QPointF(99, 99), Qt.DropAction.CopyAction, dragged, LEFT, Modifier.NoModifier)
        QApplication.sendEvent(planner.window, event)
    planner.wait(lambda: planner.document.case == small_case())


def test_a_file_that_is_no_workbook_is_refused_and_the_case_stays(small, tmp_path):
    (tmp_path / "notes.xlsx").write_text("Dear Ana")
    small.will_answer("OK")
    small.window.files.open(tmp_path / "notes.xlsx")
    assert "notes.xlsx cannot be opened" in small.asked[0]
    assert small.document.case == small_case()


def test_a_workbook_with_faults_opens_to_be_mended(planner, workbook):
    in_excel(workbook, "Demand", D3="#N/A")
    in_excel(workbook, "A", A2="Bigg", B2=1)
    planner.window.files.open(workbook)
    planner.click_problem("Demand D3")
    planner.type("50000")
    planner.will_answer("Mend")
    planner.click_problem("Bigg")
    planner.keys("Ctrl+S")
    assert read_workbook(workbook).case.forbidden == {("Big", "T")}
    assert volumes(workbook) == [40_000, 50_000]


def test_an_ambiguous_date_is_asked_about_and_noted(planner, workbook):
    in_excel(workbook, "Fleet", G2="01/02/2027 00:00")
    planner.will_answer("Month first")
    planner.window.files.open(workbook)
    assert planner.document.case.ship["Big"].available_from == datetime(2027, 1, 2)
    assert any("read as a date" in problem for problem in planner.problems())


def test_unsaved_changes_are_asked_about_even_while_being_typed(planner, workbook):
    planner.window.files.open(workbook)
    planner.click("Demand", "C1", "volume")
    for digit in "41000":
        QTest.keyClicks(QApplication.focusWidget(), digit)
    planner.will_answer("Cancel", "Save")
    assert not planner.window.close()
    planner.menu("New case")
    assert volumes(workbook) == [41_000, 50_000]
    assert planner.document.name == "New case"


def test_a_file_that_cannot_be_written_offers_another_name(planner, picked, workbook):
    opened_and_edited(planner, workbook)
    workbook.chmod(0o444)
    picked.append(workbook.with_name("other.xlsx"))
    planner.will_answer("Try again", "Choose another name")
    planner.keys("Ctrl+S")
    assert (volumes(workbook)[0], volumes(planner.document.path)[0]) == (40_000, 41_000)


def test_a_file_changed_on_disk_is_overwritten_or_reloaded_only_by_choice(planner, workbook, qtbot):
    opened_and_edited(planner, workbook)
    in_excel(workbook, "Demand", D3=49_000)
    planner.window.notice_changes_on_disk()
    qtbot.waitUntil(planner.window.reload_button.isVisible)
    planner.will_answer("Cancel", "Reload it", "Overwrite it")
    planner.keys("Ctrl+S")
    assert planner.window.isWindowModified()
    planner.keys("Ctrl+S")
    assert [cargo.volume for cargo in planner.document.case.cargoes] == volumes(workbook) == [40_000, 49_000]
    in_excel(workbook, "Demand", D3=48_000)
    planner.keys("Ctrl+S")
    assert volumes(workbook) == [40_000, 49_000]


def test_what_cannot_be_kept_is_said_beforehand_and_goes_to_a_copy(planner, picked, workbook, monkeypatch):
    def signed(path, *case, accept_losses, **rest):
        if not accept_losses:
            raise WouldLose(["the digital signature"], path, path.with_stem("copy"))
        return save_workbook(path, *case, **rest)

    opened_and_edited(planner, workbook)
    monkeypatch.setattr("pdp_desktop.workbook.saving.save_workbook", signed)
    picked.append(workbook.with_stem("copy"))
    planner.will_answer("Save a copy")
    planner.keys("Ctrl+S")
    assert "the digital signature" in planner.asked[0]
    assert (volumes(workbook)[0], volumes(workbook.with_stem("copy"))[0]) == (40_000, 41_000)


def test_a_plan_edited_in_excel_is_stale_and_its_broken_rules_are_named_by_row(planner, workbook):
    save_workbook(workbook, tables_from_case(small_case()), plan=plan(Big="+C1 -C1 +C2 -C2"), overwrite=True)
    in_excel(workbook, "Plan", A4="Small", A5="Small")
    planner.window.files.open(workbook)
    assert planner.bench.status_panel.headline.text() == "Stale plan"
    assert any(p.startswith("Plan ") and "4: Small may not load at P2" in p for p in planner.problems())
    starts = []
    planner.window.solver.start = lambda case, options, start: starts.append(start)
    planner.keys("F5")
    assert starts == [plan(Big="+C1 -C1", Small="+C2 -C2")]


def test_edits_are_recovered_after_a_crash_and_save_into_the_same_workbook(qtbot, preferences, workbook):
    in_excel(workbook, "Demand", Z1="Remarks", Z2="urgent")
    crashed = Planner(qtbot, preferences)
    opened_and_edited(crashed, workbook)
    crashed.wait(lambda: any(preferences.recovery_folder.glob("*.zip")))
    other = MainWindow(preferences)
    qtbot.addWidget(other)
    assert not other.recovery.offer()  # the first window is still alive
    left = next(preferences.recovery_folder.glob("*.zip")).read_bytes()
    crashed.leave()
    assert not list(preferences.recovery_folder.iterdir())
    (preferences.recovery_folder / "crashed.zip").write_bytes(left)

    planner = Planner(qtbot, preferences)
    planner.will_answer("Recover them")
    assert planner.window.recovery.offer()
    assert planner.window.isWindowModified()
    planner.keys("Ctrl+S")
    planner.leave()
    assert volumes(workbook) == [41_000, 50_000]
    assert openpyxl.load_workbook(workbook)["Demand"]["Z2"].value == "urgent"
    assert not list(preferences.recovery_folder.iterdir())


def test_an_unexpected_error_saves_the_work_and_names_the_log_once(small, preferences):
    small.enter("Demand", "C1", "volume", "41000")
    guard = CrashGuard(small.window, small.window.recovery)
    small.will_answer("OK")
    for _ in range(2):
        try:
            raise KeyError("surprise")
        except KeyError:
            guard(*sys.exc_info())
    small.wait(lambda: bool(small.asked))
    assert str(log_path()) in small.asked[0]
    assert len(list(preferences.recovery_folder.glob("*.zip"))) == 1


def test_the_next_window_remembers_the_files_and_the_choices(qtbot, preferences, workbook):
    first = Planner(qtbot, preferences)
    first.window.files.open(workbook)
    first.bench.panel.time_limit.setValue(77)

    def with_few_cuts(dialog):
        dialog.cut_nodes.setValue(3)
        dialog.families["fork"].click()
        press_button(dialog, "OK")

    first.bench.panel.method.setCurrentText("Arcs with cuts")
    first.will_answer(with_few_cuts)
    press_button(first.bench.panel, "…")
    options = first.bench.panel.options()
    assert options.arcs.cut_nodes == 3
    first.bench.setSizes([300, 350])
    sizes = first.bench.sizes()
    first.leave()
    second = Planner(qtbot, preferences)
    recent = second.window.start_page.recent
    QTest.mouseClick(recent.viewport(), LEFT, pos=recent.visualItemRect(recent.item(0)).center())
    QApplication.processEvents()
    assert (second.document.path, second.bench.panel.options()) == (workbook, options)
    assert abs(second.bench.sizes()[1] - sizes[1]) < 30
    second.leave()


def test_the_self_test_opens_a_workbook(qapp, workbook):
    before = qapp.styleSheet()
    try_window(workbook)
    assert not [widget for widget in qapp.topLevelWidgets() if widget.isVisible()]
    assert qapp.styleSheet() == before
