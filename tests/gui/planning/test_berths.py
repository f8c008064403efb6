from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QLineEdit

from pdp_desktop.gui.files.recovery import _unpacked
from pdp_desktop.gui.planning.time_edit import TimeEdit
from pdp_desktop.gui.workbench import with_scenario
from solver.case import Closure, Downtime, Settings
from solver.check import check
from tests.cases import at, plan, stops, window, with_cargo
from tests.gui.harbour import APART, harbour, small_held
from tests.gui.planner import Key, press_button


def valid(planner):
    return check(planner.document.case, planner.document.revision.plan).valid


def test_an_edit_times_the_plan_again_in_the_same_step(planner):
    planner.start_with(harbour(2), APART)
    planner.enter("Sites", "P1", "berths", "1")
    assert planner.document.revision.plan == small_held(15)
    planner.enter("Demand", "C1", "load_hours", "8")
    assert planner.document.revision.plan == small_held(18)
    assert valid(planner)
    for keys, expected in (("Ctrl+Z", small_held(15)), ("Ctrl+Z", APART), ("Ctrl+Y", small_held(15))):
        planner.keys(keys)
        assert planner.document.revision.plan == expected


def test_a_move_is_timed_round_the_berths(planner):
    planner.start_with(harbour(), plan(Big="+C1 +C2 -C1 -C2"))
    planner.bench.views.move_requested.emit("C2", "Small", APART, False)
    assert planner.document.revision.plan == small_held(15)


def test_a_clash_that_cannot_be_timed_away_is_named_and_a_click_goes_there(planner):
    planner.start_with(with_cargo(harbour(), "C1", load_window=window(10, 11)), small_held())
    planner.enter("Demand", "C2", "load_until", "2027-01-04 13:00")
    planner.click_problem("P1 has 1 berth, and Big and Small are there together for 3 h, from 4 Jan 12:00")
    views = planner.bench.views
    assert planner.bench.tabs.currentWidget() is views
    assert (views.picture, views.selection.cargo) == (views.sites, "C2")
    planner.click_problem("too few for the windows of C1 and C2")
    grid = planner.bench.current_editor.grid
    assert grid.cells.place(grid.currentIndex().row(), grid.currentIndex().column()) == (1, "berths")


def test_a_click_on_a_broken_closure_downtime_or_buffer_goes_to_its_cell(planner):
    closures = (Closure("P2", at(0), at(9)), Closure("P1", at(9), at(25)))
    downtimes = (Downtime("Big", "T", at(500), at(600)), Downtime("Small", "T", at(30), at(31)))
    case = harbour(None, closures=closures, downtimes=downtimes, settings=Settings(speed=10, buffer=31))
    planner.start_with(case, APART)
    for text, sheet, place in (
        ("waits out a closure", "Closures", (1, "ends")),
        ("late for its downtime", "Downtime", (1, "begins")),
        ("to keep a buffer", "Settings", ("buffer", None)),
    ):
        planner.click_problem(text)
        grid = planner.bench.editors[sheet].grid
        assert grid.hasFocus()
        assert grid.cells.place(grid.currentIndex().row(), grid.currentIndex().column()) == place


def test_a_held_stop_outlasts_renaming_freezing_scenarios_and_a_crash(planner):
    planner.start_with(harbour(), small_held(30))
    document, held = planner.document, {stops("+D2")[0]: at(30)}
    planner.enter("Fleet", "Small", "name", "Tiny")
    planner.enter("Demand", "C2", "name", "D2")
    planner.bench.views.freeze_requested.emit(None, at(32))
    assert document.case.ship["Tiny"].frozen_stops == stops("+D2")
    assert document.revision.plan.held_on("Tiny") == held
    document.keep_scenarios("Keep", with_scenario(document.revision, "Base"))
    planner.bench.scenarios.restore()
    assert document.revision.plan.held_on("Tiny") == held
    assert planner.window.recovery.write()
    recovered = _unpacked(next(planner.window.preferences.recovery_folder.glob("*.zip")))[-1]
    assert recovered.plan == recovered.scenarios[0].plan == document.revision.plan


def test_a_marked_closure_is_confirmed_and_removed_in_one_step_each(planner):
    def confirm(form):
        form.findChildren(TimeEdit)[1].set_moment(at(16))
        assert not form.ok.isEnabled()
        form.findChildren(TimeEdit)[1].set_moment(at(22))
        form.focusWidget().setText("Swell")
        QTest.keyClick(form.focusWidget(), Key.Key_Return)

    planner.start_with(harbour(), small_held())
    planner.will_answer(confirm)
    planner.bench.views.closure_requested.emit("P1", at(16), at(30))
    closure = Closure("P1", at(16), at(22), "Swell")
    assert planner.document.case.closures == (closure,)
    assert valid(planner)
    planner.bench.views.outage_removal_requested.emit(closure)
    assert (planner.document.case.closures, planner.document.undo_stack.count()) == ((), 2)


def test_a_downtime_that_the_ship_cannot_keep_is_refused_in_the_dialog(planner):
    def confirm(form):
        site, (begins, ends) = form.findChild(QComboBox), form.findChildren(TimeEdit)
        assert (site.currentText(), form.ok.isEnabled()) == ("T", True)
        assert isinstance(form.focusWidget(), QLineEdit)
        for where, start, end in (("P1", 2, 8), ("T", -9, -2), ("T", 90, 105), ("T", 2, 8)):
            site.setCurrentText(where)
            begins.set_moment(at(start))
            ends.set_moment(at(end))
            assert form.ok.isEnabled() == ((where, start) == ("T", 2))
        press_button(form, "Add downtime")

    planner.start_with(harbour(downtimes=(Downtime("Small", "T", at(100), at(110)),)), small_held())
    planner.will_answer(confirm)
    planner.bench.views.downtime_requested.emit("Small", at(2), at(8))
    assert planner.document.case.downtimes[-1] == Downtime("Small", "T", at(2), at(8))
    assert planner.document.revision.plan == APART  # it now comes after Big has left
    assert valid(planner)


def test_one_ship_at_a_time_untangles_the_plan(planner):
    planner.start_with(harbour(None), APART)
    planner.bench.views.one_berth_each_requested.emit()
    assert [site.berths for site in planner.document.case.sites] == [None, 1, 1]
    assert planner.document.revision.plan == small_held(15)


def test_the_arc_model_says_that_it_cannot_berth_its_plan(planner):
    case = with_cargo(harbour(), "C1", load_window=window(10, 11), pinned_ship="Big")
    planner.start_with(with_cargo(case, "C2", load_window=window(12, 13), pinned_ship="Small"))
    QTest.keyClick(planner.bench.panel.method, Key.Key_End)
    planner.solve()
    notices = planner.bench.status_panel.notices
    assert notices.isVisible()
    assert "The arc model does not know berths" in notices.text()


def test_a_held_stop_outlasts_rolling_and_saving(planner, picked, tmp_path):
    planner.start_with(harbour(), small_held(30))
    planner.will_answer("Roll forward")
    planner.bench.views.roll_requested.emit(at(5))
    picked.append(tmp_path / "held.xlsx")
    planner.menu("Save")
    planner.window.files.open(tmp_path / "held.xlsx")
    revision = planner.document.revision
    assert revision.plan == revision.scenarios[0].plan == small_held(30)
