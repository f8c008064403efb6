from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from pdp_desktop.example import example_case
from pdp_desktop.gui.views import ComparisonView
from solver.planning.replanning.comparison import Scenario, compare
from tests.cases import plan, small_case, with_ship
from tests.gui.views.planner import LEFT

BASE = Scenario("Base", small_case(), plan(Big="+C1 +C2 -C1 -C2"))
SMALLER = with_ship(small_case(), "Big", capacity=60_000)


@pytest.fixture
def view(qtbot):
    view = ComparisonView()
    qtbot.addWidget(view)
    view.resize(1000, 500)
    view.show()
    return view


def texts(listing, row):
    model = listing.model()
    return [model.index(row, column).data() for column in range(model.columnCount())]


def test_shows_input_cost_and_cargoes_side_by_side(view, qtbot):
    view.show_comparison(compare(BASE, Scenario("<b>x", SMALLER, plan(Big="+C2 -C2", Small="+C1 -C1"))))
    assert view.summary.text() == "<b>x costs 1,250 (42.4 %) more than Base."
    assert view.summary.textFormat() == Qt.TextFormat.PlainText
    assert texts(view.inputs, 0) == ["Fleet", "Big", "Capacity (m³)", "100,000", "60,000"]
    assert texts(view.costs, 5) == ["Total", "2,950", "4,200", "+1,250"]
    assert texts(view.cargoes, 0)[:4] == ["C1", "other ship", "Big", "Small"]

    cell = view.cargoes.visualRect(view.cargoes.model().index(0, 0))
    qtbot.mouseClick(view.cargoes.viewport(), LEFT, pos=cell.center())
    assert view.selection.cargo == "C1"
    view.tabs.setCurrentIndex(1)
    first, second = view.gantts
    assert (first.checked.carriers["C1"], second.checked.carriers["C1"]) == ("Big", "Small")
    assert all(gantt.area.bottom() + gantt.line < gantt.height() for gantt in view.gantts)  # the dates show
    qtbot.keyClick(first, Qt.Key.Key_Plus)
    assert first.plot.viewRange()[0] == pytest.approx(second.plot.viewRange()[0], abs=1e-6)


def test_the_timetables_keep_each_ship_level_and_scroll_together(view):
    case = example_case(6, 40, berths=False)
    fewer = replace(case, ships=case.ships[1:], cargoes=())
    view.show_comparison(compare(Scenario("Few", fewer, plan()), Scenario("All left out", case, plan())))
    view.tabs.setCurrentIndex(1)
    view.grab()
    first, second = view.gantts
    assert [row.name for row in first.rows] == [row.name for row in second.rows]
    assert {row.name for row in first.rows} == {"Left out", *case.ship}
    second.scroll_bar.setValue(50)
    assert first.scroll_bar.value() == 50
    assert [box.top() for box in first.row_boxes()] == [box.top() for box in second.row_boxes()]
    assert first.plot.viewRange()[0] == pytest.approx(second.plot.viewRange()[0])


def test_the_costs_never_scroll(view, qtbot):
    view.resize(1000, 380)
    view.show_comparison(compare(BASE, Scenario("A long name " * 9, SMALLER, BASE.plan)))
    bars = (view.costs.horizontalScrollBar(), view.costs.verticalScrollBar())
    qtbot.waitUntil(lambda: [bar.maximum() for bar in bars] == [0, 0])


def test_a_cheaper_plan_that_leaves_cargo_out_says_so(view):
    view.show_comparison(compare(BASE, Scenario("Lean", SMALLER, plan(Big="+C2 -C2"))))
    assert view.summary.text().endswith("less than Base. Lean leaves out 1 mandatory cargo.")


def test_without_a_plan_only_the_input_is_compared(view):
    view.show_comparison(compare(BASE, Scenario("New", SMALLER)))
    assert "no plan for New" in view.summary.text()
    assert texts(view.costs, 5) == ["Total", "2,950", "", ""]
