from PySide6.QtWidgets import QApplication

from solver.case import Closure, Downtime
from tests.cases import at, small_case, with_ship
from tests.gui.planner import press_button


def test_closures_and_downtime_are_typed_and_pasted_in_one_tab(small):
    press_button(small.tab("Closures"), "Add closure")
    small.type("p1")
    assert any("From" in problem for problem in small.problems())
    small.enter("Closures", 0, "begins", "2027-01-04 06:00")
    small.enter("Closures", 0, "ends", "2027-01-05 06:00")
    small.keys("Ctrl+Shift+D")
    small.keys("F6")
    assert small.bench.current_editor is small.bench.editors["Downtime"]
    small.bench.current_editor.setFocus()
    small.paste("Big\tT\t2027-01-06 00:00\t2027-01-07 00:00\tDry dock\n")
    assert small.document.case.closures == (Closure("P1", at(6), at(30)),) * 2
    assert small.document.case.downtimes == (Downtime("Big", "T", at(48), at(72), "Dry dock"),)
    small.keys("Ctrl+F")
    assert QApplication.focusWidget() is small.bench.editors["Downtime"].filter


def test_only_a_new_platform_gets_one_berth(small):
    for kind in ("platform", "terminal"):
        press_button(small.tab("Sites"), "Add site")
        small.type(f"New {kind}")
        small.enter("Sites", f"New {kind}", "kind", kind)
    small.click("Sites", "P1", "name")
    small.paste("P1\tplatform\n")
    small.tab("Sites").grid.clearSelection()
    small.paste("Site\tType\tBerths\nP3\tplatform\t\nP4\tplatform\t2\n")
    berths = [row.get("berths") for row in small.document.tables.lists["Sites"]]
    assert berths == [None, None, None, 1, None, None, 2]


def test_the_columns_that_rolling_fills_show_only_when_used_or_asked_for(small):
    editor = small.tab("Fleet")
    usual = editor.cells.columnCount()
    assert editor.sheet.columns[usual - 1].key == "frozen_until"
    small.start_with(with_ship(small_case(), "Big", alongside=True))
    assert editor.cells.columnCount() == usual + 3
    small.start_with(small_case())
    assert editor.cells.columnCount() == usual
    next(action for action in editor.grid.actions() if "rolling" in action.text()).trigger()
    assert editor.cells.columnCount() == usual + 3
