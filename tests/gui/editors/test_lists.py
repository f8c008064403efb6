from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.cases import plan, small_case, with_cargo
from tests.gui.planner import LEFT, Modifier, press_button

NEW_CARGO = "C3\tp1\tt\t10000\t{0} 10:00\t{0} 20:00\t5\t{1} 00:00\t{1} 12:00\t4\n"


def names(editor):
    return [editor.cells.text(row, 0) for row in range(editor.cells.rowCount())]


def test_typing_edits_a_cell_and_enter_steps_down(small):
    small.enter("Demand", "C1", "volume", "45000")
    small.type("30000")
    assert [cargo.volume for cargo in small.document.case.cargoes] == [45_000, 30_000]
    assert small.window.isWindowModified()
    small.keys("Ctrl+Z")
    small.keys("Ctrl+Z")
    assert small.document.case == small_case()
    assert not small.window.isWindowModified()


def test_sites_times_flags_and_settings_have_their_editors(small):
    small.enter("Demand", "C1", "platform", "p2")
    small.enter("Demand", "C1", "load_until", "2027-01-05 06:30")
    small.click("Fleet", "Small", "dp")
    small.keys("Space")
    small.enter("Settings", "fuel_price", None, "650")
    case = small.document.case
    assert case.cargo["C1"].platform == "P2"
    assert case.cargo["C1"].load_window.closes == datetime(2027, 1, 5, 6, 30)
    assert (case.ship["Small"].dp, case.settings.fuel_price) == (True, 650)


def test_ctrl_enter_and_fill_down_fill_the_selection(small):
    small.click("Demand", "C1", "spot_cost")
    small.click("Demand", "C2", "spot_cost", Modifier.ShiftModifier)
    small.type("900", Modifier.ControlModifier)
    small.click("Demand", "C2", "volume")
    small.keys("Ctrl+D")
    assert {(cargo.volume, cargo.spot_cost) for cargo in small.document.case.cargoes} == {(40_000, 900)}


def test_a_paste_adds_rows_and_is_one_step(small):
    small.click("Demand", "C2", "name")
    small.paste("C2\tP2\tT\t20000\n" + NEW_CARGO.format("2027-01-05", "2027-01-08"))
    case = small.document.case
    assert (case.cargo["C2"].volume, case.cargo["C3"].platform) == (20_000, "P1")
    small.keys("Ctrl+Z")
    assert small.document.case == small_case()


def test_a_paste_under_headings_finds_its_columns(small):
    small.click("Demand", "C1", "name")
    small.paste("Spot cost\tVolume (m3)\n700\t1000\n")
    assert (small.document.case.cargo["C1"].spot_cost, small.document.case.cargo["C1"].volume) == (700, 1000)


def test_pasted_dates_are_settled_by_their_own_evidence_or_by_asking(small):
    small.click("Demand", "C2", "name")
    small.will_answer("Cancel", "Month first: 05 January")
    for _ in range(2):
        assert small.document.case == small_case()
        small.paste(NEW_CARGO.format("01/05/2027", "01/08/2027"))
    assert small.document.case.cargo["C3"].load_window.opens == datetime(2027, 1, 5, 10)
    small.paste(NEW_CARGO.format("06/01/2027", "13/01/2027"))
    assert small.document.case.cargo["C3"].load_window.opens == datetime(2027, 1, 6, 10)


def test_an_ambiguous_number_is_asked_about(small):
    small.will_answer("Decimal comma: 45000")
    small.enter("Demand", "C1", "volume", "45.000")
    assert small.document.case.cargo["C1"].volume == 45_000


def test_copying_and_pasting_everything_changes_nothing(planner):
    planner.start_with(with_cargo(small_case(), "C1", volume=1.234, barred_ships=frozenset({"Small"})))
    planner.enter("Demand", "C1", "name", '=1+"x"')
    for sheet in ("Fleet", "Sites", "Distances", "Demand"):
        planner.tab(sheet).grid.setFocus()
        for keys in ("Ctrl+A", "Ctrl+C", "Ctrl+V"):
            planner.keys(keys)
    assert QApplication.clipboard().text().startswith("\"'=1+")
    assert planner.document.undo_stack.count() == 1


def test_renaming_carries_through_the_case_and_the_plan(planner):
    case = replace(with_cargo(small_case(), "C1", pinned_ship="Big"), dp_limits={("Big", "P1"): 70})
    planner.start_with(case, plan(Big="+C1 +C2 -C1 -C2"))
    planner.enter("Fleet", "Big", "name", "<b>Large")
    planner.enter("Sites", "P1", "name", "Marlim")
    case = planner.document.case
    assert case.dp_limits == {("<b>Large", "Marlim"): 70}
    assert (case.cargo["C1"].pinned_ship, case.cargo["C1"].platform) == ("<b>Large", "Marlim")
    assert case.distance("T", "Marlim") == 100
    assert set(planner.document.revision.plan.carriers().values()) == {"<b>Large"}
    assert not planner.problems()


def test_a_name_pasted_into_another_row_keeps_its_own_matrix_cells(planner):
    planner.start_with(replace(small_case(), forbidden=frozenset({("Big", "P1"), ("Small", "P2")})))
    planner.click("Fleet", "Big", "name")
    planner.paste("Other\nBig\n")
    assert not planner.problems()
    assert planner.document.case.forbidden == {("Big", "P1")}


@pytest.mark.parametrize("detour", ["", "Small"])
def test_a_name_cleared_or_doubled_on_the_way_still_carries_through(planner, detour):
    planner.start_with(replace(small_case(), forbidden=frozenset({("Big", "P1"), ("Small", "P2")})))
    planner.click("Fleet", "Big", "name")
    planner.paste(f"{detour}\n")
    assert planner.document.case is None
    planner.type("Large")
    assert planner.document.case.forbidden == {("Large", "P1"), ("Small", "P2")}


def test_a_click_on_a_flags_box_switches_it(small):
    before = small.document.case.ship["Big"].dp
    cell = small.bench.editors["Fleet"].grid.visualRect(small.click("Fleet", "Small", "dp").siblingAtRow(0))
    viewport = small.bench.editors["Fleet"].grid.viewport()
    QTest.mouseClick(viewport, LEFT, pos=QPoint(cell.left() + 10, cell.center().y()))
    assert small.document.case.ship["Big"].dp is not before


def test_sorting_and_filtering_change_only_the_view(small):
    editor = small.tab("Fleet")
    header = editor.grid.horizontalHeader()
    spot = header.rect().center()
    spot.setX(header.sectionViewportPosition(1) + 20)
    QTest.mouseClick(header.viewport(), LEFT, pos=spot)
    assert names(editor) == ["Small", "Big"]
    small.keys("Ctrl+F")
    small.type("big")
    assert names(editor) == ["Big"]
    small.enter("Fleet", "Big", "capacity", "120000")
    assert [ship.capacity for ship in small.document.case.ships] == [120_000, 50_000]


def test_rows_are_duplicated_removed_and_added(small):
    small.click("Demand", "C1", "volume")
    editor = small.bench.editors["Demand"]
    press_button(editor, "Duplicate")
    assert small.document.case.cargoes[2] == replace(small_case().cargoes[0], name="C1 2")
    small.click("Demand", "C2", "volume")
    press_button(editor, "Remove")
    press_button(editor, "Add cargo")
    assert names(editor) == ["C1", "C1 2", "New cargo"]
    assert any("Volume" in problem for problem in small.problems())


def test_a_faulty_cell_is_kept_named_and_found_and_stops_a_solve(small):
    small.enter("Demand", "C2", "volume", "lots")
    assert small.problems()[0].startswith('Demand D3: "lots"')
    small.bench.editors["Demand"].filter.setText("C1")
    small.tab("Fleet")
    small.keys("F5")
    assert not small.window.solver.running
    assert small.bench.tabs.currentWidget().grid.currentIndex().data() == "✖ lots"
    small.type("50000")
    assert small.document.case == small_case()


def test_a_cargo_that_no_ship_can_carry_is_named_before_any_solve(small):
    small.enter("Demand", "C2", "volume", "500000")
    assert "C2 is 500,000 m³, and the largest ship holds 100,000 m³" in small.problems()[0]
    small.enter("Demand", "C2", "volume", "60000")
    small.enter("Demand", "C2", "barred_ships", "Big")
    assert small.problems()[0].startswith("No ship can carry C2")


def test_every_tab_of_a_new_case_shows_and_fits_a_small_screen(planner):
    press_button(planner.window, "New case")
    for tab in range(planner.bench.tabs.count()):
        planner.bench.tabs.setCurrentIndex(tab)
        assert planner.window.grab().deviceIndependentSize().toSize().toTuple() == (1366, 700)
