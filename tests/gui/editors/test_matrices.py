import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pdp_desktop.tables.layout import CF, DP, FLEET, SITES
from tests.cases import plan, small_case
from tests.gui.planner import LEFT, Modifier

BEST = plan(Big="+C1 +C2 -C1 -C2")
# The cargoes of each ship's first two stops.
TOGETHER = {"Big": ["C1", "C2"]}
APART = {"Big": ["C2", "C2"], "Small": ["C1", "C1"]}


def bar_big_from_p1(planner):
    planner.click("A", "Big", "P1")


def let_big_into_p1_half_laden(planner):
    planner.enter("CF", "Big", "P1", "50")


def let_big_reach_p2_only_empty(planner):
    planner.enter("DP", "Big", "P2", "0")


def routes(planner):
    return {
        route.ship: [stop.cargo for stop in route.stops[:2]]
        for route in planner.document.revision.plan.routes
        if route.stops
    }


@pytest.mark.parametrize(
    ("before", "edit", "old", "new"),
    [
        (None, bar_big_from_p1, TOGETHER, APART),
        (bar_big_from_p1, let_big_into_p1_half_laden, APART, TOGETHER),
        (None, let_big_reach_p2_only_empty, TOGETHER, APART),
    ],
    ids=["A", "CF", "DP"],
)
def test_edit_solve_undo_save_and_reopen(planner, picked, workbook, before, edit, old, new):
    picked.append(workbook)
    planner.keys("Ctrl+O")
    if before:
        before(planner)
    unedited = planner.document.case
    planner.solve()
    assert routes(planner) == old

    edit(planner)
    edited = planner.document.case
    assert planner.document.revision.stale
    planner.solve()
    assert routes(planner) == new

    planner.keys("Ctrl+Z")
    assert (planner.document.case, routes(planner)) == (unedited, old)
    planner.keys("Ctrl+Y")
    planner.keys("Ctrl+S")
    assert not planner.window.isWindowModified()
    planner.menu("New case")
    picked.append(workbook)
    planner.keys("Ctrl+O")
    assert (planner.document.case, routes(planner)) == (edited, new)
    assert not planner.document.revision.stale


def test_space_switches_a_selection_in_one_step(small):
    small.click("A", "Big", "P1")
    small.click("A", "Small", "P2", Modifier.ShiftModifier)
    assert small.document.case.forbidden == {("Big", "P1")}
    small.keys("Space")
    assert small.document.case.forbidden == {
        (ship, site) for ship in ("Big", "Small") for site in ("P1", "P2")
    }
    small.keys("Ctrl+Z")
    assert small.document.case.forbidden == {("Big", "P1")}


def test_a_click_beside_the_mark_only_selects(small):
    grid = small.tab("A").grid
    QTest.mouseClick(grid.viewport(), LEFT, pos=QPoint(3, 8))
    assert grid.selected() == [(0, 0)]
    assert not small.document.case.forbidden
    small.keys("1")
    assert small.document.case.forbidden == {("Big", "T")}


@pytest.mark.parametrize(
    ("sheet", "limits", "ticked"), [("CF", "draft_limits", 50), ("DP", "dp_limits", None)]
)
def test_a_click_on_the_tick_box_switches_and_one_on_the_figure_selects(small, sheet, limits, ticked):
    grid = small.tab(sheet).grid
    cell = grid.visualRect(small.click(sheet, "Big", "P1"))
    small.click(sheet, "Big", "P1")
    assert not small.document.modified
    box = QPoint(cell.left() + 9, cell.center().y())
    QTest.mouseClick(grid.viewport(), LEFT, pos=box)
    assert getattr(small.document.case, limits) == {("Big", "P1"): ticked}
    QTest.mouseClick(grid.viewport(), LEFT, pos=box)
    assert not getattr(small.document.case, limits)


def test_typing_fills_a_row_and_delete_clears_a_column(small):
    small.click("CF", "Big", "T")
    small.keys("Shift+Space")
    small.type("60")
    assert small.document.case.draft_limits == {("Big", site): 60 for site in ("T", "P1", "P2")}
    small.click("CF", "Small", "P1")
    small.keys("Ctrl+Space")
    small.keys("Del")
    assert set(small.document.case.draft_limits) == {("Big", "T"), ("Big", "P2")}


def test_a_cell_opened_and_closed_fills_nothing(small):
    small.enter("CF", "Big", "T", "60")
    small.keys("Ctrl+A")
    small.keys("F2")
    small.type("")
    assert small.document.case.draft_limits == {("Big", "T"): 60}


def test_cf_shows_where_it_has_no_effect_and_combined_says_the_outcome(small):
    small.enter("CF", "Big", "T", "60")
    assert small.click("CF", "Big", "T").data() == "(60 %)"
    assert "no effect" in small.bench.editors["CF"].sentence.text()
    small.click("A", "Big", "T")
    assert small.click("Combined", "Big", "T").data() == "≤ 60 %"
    assert (
        small.bench.editors["Combined"].sentence.text()
        == "Big may enter T with at most 60 % on board (60,000 m³)."
    )


def test_dp_tells_an_override_from_the_rule_and_changes_the_rule_in_place(small):
    assert small.click("DP", "Small", "P2").data() == "✕"
    editor = small.bench.editors["DP"]
    editor.flags[FLEET].click()
    assert small.document.case.ship["Small"].dp
    editor.limits["dp_ship_limit"].setFocus()
    small.keys("Up")
    assert small.click("DP", "Small", "P2").data() == "55 %"
    small.type("55")
    assert small.click("DP", "Small", "P2").data() == "• 55 %"
    editor.flags[SITES].click()
    assert small.document.case.site["P2"].dp
    small.click("DP", "Big", "P1")
    small.keys("Space")
    assert small.document.tables.matrix(DP) == {("Small", "P2"): 55, ("Big", "P1"): "no"}


def test_a_block_with_names_is_pasted_by_name_and_copied_back(small):
    small.click("CF", "Big", "T")
    small.paste("Ship\tp2\tT\tElsewhere\r\nsmall\t40%\t\t10\r\nBig\t\t70\t10\r\n")
    assert small.document.tables.matrix(CF) == {("Small", "P2"): 40, ("Big", "T"): 70}
    assert "2 cells under unknown names" in small.window.statusBar().currentMessage()
    small.keys("Ctrl+A")
    small.keys("Ctrl+Shift+C")
    assert QApplication.clipboard().text() == "\tT\tP1\tP2\nBig\t70\t\t\nSmall\t\t\t40\n"


def test_an_edit_shows_the_rule_that_the_plan_now_breaks(planner):
    planner.start_with(small_case(), BEST)
    planner.enter("DP", "Big", "P2", "10")
    assert planner.bench.tabs.tabText(0) == "Plan (stale)"
    planner.tab("Fleet")
    planner.click_problem("Big arrives at P2 with 40,000 m³ on board")
    assert planner.bench.tabs.currentWidget() is planner.bench.editors["DP"]
    assert planner.bench.editors["DP"].pair() == ("Big", "P2")
    planner.keys("Ctrl+Z")
    assert planner.bench.tabs.tabText(0) == "Plan"
    assert not planner.problems()


@pytest.mark.parametrize(
    ("block", "answer", "barred"),
    [
        ("yes\tno\nno\tSim\n", "The ship is barred", {("Big", "T"), ("Small", "P1")}),
        ("yes\tno\n\tSim\n", "The ship may berth", {("Big", "P1")}),
        ("✓\t\n✓\t✓\n", "The ship may berth", {("Big", "P1")}),
        ("✓\tx\n\t✓\n", "The ship may berth", {("Big", "P1")}),
        ("\tno\n\t\n", "The ship is barred", {("Big", "P1")}),
        ("Ship\tP2\tT\nSmall\tFALSE\tTRUE\n", "The ship may berth", {("Small", "P2")}),
        ("yes\tno\n", "Cancel", set()),
        ("1\t0\n\tx\n", None, {("Big", "T"), ("Small", "P1")}),
    ],
)
def test_words_pasted_into_a_are_asked_about(small, block, answer, barred):
    small.tab("A").grid.go_to(0, 0)
    if answer:
        small.will_answer(answer)
    small.paste(block)
    assert small.document.case.forbidden == barred


def test_a_shows_the_figures_of_its_sheet(small):
    assert small.click("A", "Big", "T").data() == "1"
    assert small.click("A", "Big", "T").data() == "0"


def test_a_leg_is_closed_by_typing_no(small):
    small.enter("Distances", "P2", "P1", "no")
    small.click("Distances", "P1", "P2")
    small.keys("Del")
    assert small.click("Distances", "P2", "P1").data() == "no"
    assert small.click("Distances", "P1", "P2").data() == "(no)"
    assert "No ship may sail straight from P1 to P2" in small.bench.editors["Distances"].sentence.text()
    assert small.document.case.distance("P1", "P2") == float("inf")
