from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.gantt.paired_gantt import PairedGantt
from solver.case import Closure, Downtime
from solver.plan import Plan
from tests.cases import at, harbour_case, plan, small_case, stops, window, with_cargo, with_ship
from tests.gui.harbour import APART, harbour, small_held
from tests.gui.views.planner import LEFT

STORM = Closure("P2", at(5), at(20), "Storm")
DOCK = Downtime("Big", "P2", at(50), at(60), "Survey")


def labels(view):
    return [mark.label for mark in view.legend()]


def lanes(chart, site):
    row = [row.name for row in chart.rows].index(site)
    return chart.rows[row].lanes, [(bar.ship, bar.lane) for bar in chart.bars[row]]


def point(chart, name, hours):
    box = chart.row_boxes()[[row.name for row in chart.rows].index(name)]
    return QPoint(round(chart.x_of(at(hours))), round(box.center().y()))


def told(chart, name, hours):
    return chart.spot_at(point(chart, name, hours).toPointF()).lines()


@pytest.mark.parametrize(("berths", "height"), [(2, 2), (3, 3), (99, 6)])
def test_each_berth_has_a_lane(planner, berths, height):
    planner.show(harbour(berths), APART)
    chart = planner.open(planner.views.sites)
    assert lanes(chart, "P1") == (height, [("Big", 0), ("Small", 1)])
    assert not any(row.warnings for row in chart.rows)  # nor at T, which both use at once without a limit


def test_more_ships_than_berths_is_a_clash(planner):
    planner.show(harbour(), APART)
    chart = planner.open(planner.views.sites)
    assert lanes(chart, "P1") == (3, [("Big", 1), ("Small", 2)])
    assert [flag[:2] for flag in chart.flags["P1"]] == [(at(12), at(15))]
    assert "1 clash: more ships than berths" in labels(chart)
    planner.show(harbour(), small_held())
    assert lanes(chart, "P1") == (1, [("Big", 0), ("Small", 0)])


def test_a_berth_is_held_between_stops_and_by_a_ship_alongside(planner):
    case = with_cargo(harbour(), "C2", load_window=window(25, 40))
    case = with_ship(case, "Small", start="P1", available_from=at(8), alongside=True)
    planner.show(case, plan(Big="+C1 +C2 -C1 -C2"))
    assert told(planner.views.ships, "Small", 4)[-1] == "Until then it is alongside at P1"
    chart = planner.open(planner.views.sites)
    assert told(chart, "P1", 4) == ["Small is alongside at P1", "4 Jan 00:00 to 4 Jan 08:00"]
    assert told(chart, "P1", 20) == ["Big is alongside at P1", "4 Jan 10:00 to 5 Jan 06:00"]


def test_waiting_says_what_for(planner):
    chart = planner.views.ships
    assert labels(chart) == ["Loading", "Discharging", "Sailing laden", "Sailing empty", "Window"]
    planner.show(harbour(closures=(Closure("P1", at(19), at(24)),)), small_held())
    assert told(chart, "Small", 11)[2:] == ["Waiting for a window"]
    assert told(chart, "Small", 14)[2:] == ["Waiting for a berth", "Big is at the berth until 4 Jan 15:00"]
    assert told(chart, "Small", 22)[2:] == ["Waiting out a closure"]
    assert {"Waiting for a berth", "Waiting out a closure"} < set(labels(chart))
    table = planner.open(planner.views.stops).content
    assert table.headings[-1] == "Why it waits"
    assert table.rows[2][-1] == "Waiting for a window; Waiting for a berth; Waiting out a closure"


def test_every_view_counts_the_leg_to_the_yard(planner, tmp_path):
    views = planner.views
    planner.show(harbour(downtimes=(DOCK,)), small_held())
    assert told(views.ships, "Big", 33)[0] == "Big sails from T to P2"
    views.ships.pan(0.5, 0)
    planner.settle()
    assert told(views.ships, "Big", 55) == ["Big has downtime at P2", "6 Jan 02:00 to 6 Jan 12:00", "Survey"]
    views.ships.export(tmp_path / "ships.svg")
    assert {"Downtime", "Survey"} < set(ElementTree.parse(tmp_path / "ships.svg").getroot().itertext())
    assert [p.leg.destination for p in planner.open(views.map).passages if p.ship == "Big"] == [
        "P1",
        "T",
        "P2",
    ]
    assert planner.open(views.cost).captions == ["3,600", "1,600"]
    assert planner.open(views.stops).content.rows[2][:6] == ["Big", None, "downtime", "P2", at(50), at(60)]


def test_utilisation_adds_up(planner):
    planner.show(harbour(downtimes=(Downtime("Big", "T", at(30), at(99)),)), small_held())
    chart = planner.open(planner.views.utilisation)
    assert labels(chart)[4:6] == ["Waiting for a berth", "Downtime"]
    hours = [[share * 34 / 100 for share in row] for row in chart.amounts]
    assert hours == [pytest.approx([10, 9, 10, 1, 0, 4]), pytest.approx([10, 9, 10, 2, 3, 0])]


def test_a_distant_downtime_does_not_squeeze_the_plan(planner):
    planner.show(harbour(downtimes=(Downtime("Big", "T", at(5000), at(5100)),)), small_held())
    assert max(planner.views.ships.times()) == at(34)


def test_a_span_is_marked_from_the_menu_or_by_dragging_with_shift(planner):
    chart, qtbot = planner.views.ships, planner.qtbot
    planner.right_click(point(chart, "Small", 10))
    planner.choose("Downtime for Small from 4 Jan 10:00")
    planner.click(point(chart, "Big", 30))
    planner.open(chart := planner.views.sites)
    qtbot.mousePress(chart.viewport(), LEFT, Qt.KeyboardModifier.ShiftModifier, point(chart, "P2", 30))
    qtbot.mouseRelease(chart.viewport(), LEFT, pos=point(chart, "P2", 4))
    assert planner.asked == [("downtime", "Small", at(10), at(30)), ("closure", "P2", at(4), at(30))]


def test_marking_can_be_cancelled_and_is_off_during_a_solve(planner):
    chart = planner.views.ships
    planner.right_click(point(chart, "Small", 10))
    planner.choose("Downtime for")
    planner.key(Qt.Key.Key_Escape)
    planner.click(point(chart, "Small", 30))
    planner.views.set_decisions_enabled(False)
    planner.qtbot.mouseClick(
        chart.viewport(), LEFT, Qt.KeyboardModifier.ShiftModifier, point(chart, "Small", 5)
    )
    assert planner.asked == []


def test_the_keyboard_reaches_a_closed_site_that_no_ship_calls_at(planner):
    planner.show(harbour(closures=(STORM,)), small_held())
    chart = planner.open(planner.views.sites)
    assert told(chart, "P2", 10) == ["P2 is closed", "4 Jan 05:00 to 4 Jan 20:00", "Storm"]
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Menu):
        planner.key(key)
    planner.choose("Remove the closure of 4 Jan 05:00")
    planner.key(Qt.Key.Key_Menu)
    planner.choose("Close P2 from")
    planner.key(Qt.Key.Key_Left)
    planner.key(Qt.Key.Key_Return)
    assert planner.asked == [("outage_removal", STORM), ("closure", "P2", at(0), at(18))]


@pytest.mark.parametrize(
    ("case", "offered"), [(harbour(None), True), (harbour(2), False), (small_case(), False)]
)
def test_one_berth_each_is_offered_only_where_platforms_clash_unlimited(planner, case, offered):
    planner.show(case, APART)
    planner.open(planner.views.sites).open_menu(None)
    menu = QApplication.activePopupWidget()
    assert any("One ship at a time" in action.text() for action in menu.actions()) == offered
    menu.close()


@pytest.mark.parametrize("seed", range(4))
def test_every_view_draws_a_plan_that_breaks_the_rules(planner, seed):
    case, routes = harbour_case(seed), Plan()
    for number, cargo in enumerate((*case.cargo, "Gone")):
        ship = case.ships[number % 2].name
        routes = routes.with_route(ship, stops(f"+{cargo} -{cargo}") + routes.stops_of(ship))
    planner.show(case, routes)
    for index in range(planner.views.tabs.count()):
        assert planner.open(planner.views.tabs.widget(index)).checked.plan == routes
    assert all(sum(row) < 100.001 for row in planner.views.utilisation.amounts)


def test_compared_gantts_share_their_rows_and_legend(qtbot):
    gantts = PairedGantt.pair(Selection())
    for gantt in gantts:
        qtbot.addWidget(gantt)
        gantt.resize(700, 300)
        gantt.show()
    docked = harbour(downtimes=(Downtime("Big", "T", at(30), at(33)),))
    gantts[0].display_both(CheckedPlan(harbour(None), APART), CheckedPlan(docked, small_held()))
    for gantt in gantts:
        gantt.grab()
        assert {"Waiting for a berth", "Downtime"} < set(labels(gantt))
    assert [told(gantt, "Big", 32)[0] for gantt in gantts] == ["Big", "Big has downtime at T"]
