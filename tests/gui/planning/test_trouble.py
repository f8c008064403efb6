import pytest
from PySide6.QtTest import QTest

from pdp_desktop.gui.planning.report_form import AT_SEA, free_from
from pdp_desktop.tables import Conventions
from solver.case import Position
from solver.planning import roll
from tests.cases import at, stops, window, with_cargo, with_ship
from tests.gui.planner import press_button
from tests.gui.planning.test_replanning import decide
from tests.solver.planning.test_plan_in_hand import twins, unlikely
from tests.week import PLAN, week


@pytest.fixture
def tuesday(planner):
    """Big reaches T at 45 with C2, and Small is frozen to load C3."""
    planner.start_with(*roll(week(), PLAN, at(36), freeze_hours=70))
    return planner


def choosing(choice, told=""):
    def work(form):
        next(b for b in form._choices if choice in b.text().replace("&", "")).click()
        assert told in form.outcome.text()
        press_button(form, "OK")

    return work


@pytest.mark.parametrize(
    ("text", "hours"),
    [("+18 h", 18), ("+1,5d", 36), ("- 90 min", -1.5), ("+6", 6), ("2027-01-05 06:00", 30), ("+h", None)],
)
def test_when_a_ship_is_free(text, hours):
    assert free_from(text, at(0), Conventions()) == (hours and at(hours))


def test_a_typed_delay_is_accepted_with_one_button_and_undone(tuesday):
    button = tuesday.window.replanning.trouble.accept_button
    assert not button.isVisible()
    tuesday.enter("Fleet", "Big", "available_from", f"{at(51):%Y-%m-%d %H:%M}")
    assert tuesday.document.case is None and "Accept the delay" in tuesday.problems()[0]
    tuesday.will_answer("Cancel", "Accept")
    tuesday.keys("F5")
    assert not tuesday.window.solver.running
    press_button(tuesday.bench.problems, "Accept the delay")
    assert "C2 is 1 h late" in tuesday.asked[1] and not button.isVisible()
    assert tuesday.document.case.cargo["C2"].discharge_window == window(40, 51)
    tuesday.keys("Ctrl+Z")
    assert button.isVisible()


def test_a_ship_is_reported_at_sea_and_gives_up_its_frozen_stops(tuesday):
    def work(form):
        QTest.keyClicks(form.free, "soon")
        assert not form.ok.isEnabled() and "+18 h" in form.outcome.text()
        form.free.setText("+80 h")
        form.place.setCurrentText(AT_SEA)
        form.latitude.setValue(-25.5)
        assert "C3 is" in form.outcome.text() and "accept the delay" in form.ok.text()
        form.release.click()
        assert form.ok.text() == "Report" and "Solve again" in form.outcome.text()
        press_button(form, "Report")

    tuesday.will_answer(work)
    decide(tuesday, "Fleet", "Small", "Report")
    small = tuesday.document.case.ship["Small"]
    assert (small.start, small.available_from, small.frozen_stops) == (Position(-25.5, -44.1), at(119), ())


def test_a_closure_that_holds_up_cargo_on_board_accepts_the_delay(tuesday):
    tuesday.will_answer("Close the site and accept the delay")
    tuesday.bench.views.closure_requested.emit("T", at(44), at(52))
    assert tuesday.document.case.cargo["C2"].discharge_window == window(40, 52)


@pytest.mark.parametrize(
    ("choice", "out", "carrier"),
    [
        ("delivered", False, "Big"),
        ("transferred", True, "Small"),
        ("not loaded", True, None),
        ("stays", True, ""),
    ],
)
def test_a_laden_ship_is_taken_out_of_service(planner, choice, out, carrier):
    planner.start_with(*roll(with_cargo(week(), "C2", volume=50_000), PLAN, at(36), freeze_hours=24))
    planner.will_answer(choosing(choice))
    decide(planner, "Fleet", "Big", "Take out")
    case = planner.document.case
    assert "Big has C2 (50,000 m³) on board" in planner.asked[0]
    assert (case.ship["Big"].out_of_service, case.ship["Big"].available_until) == (
        out,
        None if out else at(49),
    )
    assert (case.cargo["C2"].on_board_of if "C2" in case.cargo else "") == carrier


def test_a_transfer_to_a_ship_that_is_too_small_is_refused(tuesday):
    def work(form):
        next(b for b in form._choices if "transferred" in b.text()).click()
        assert not form.ok.isEnabled() and "capacity" in form.outcome.text()

    before = tuesday.document.revision
    tuesday.will_answer(work)
    decide(tuesday, "Fleet", "Big", "Take out")
    assert tuesday.document.revision == before


def test_an_empty_ship_and_a_cargo_still_to_load_give_up_their_frozen_stops_unasked(tuesday):
    decide(tuesday, "Fleet", "Small", "Take out")
    assert tuesday.document.case.ship["Small"].out_of_service
    tuesday.keys("Ctrl+Z")
    assert tuesday.document.case.ship["Small"].frozen_stops == stops("+C3")
    decide(tuesday, "Demand", "C3", "Remove")
    assert list(tuesday.document.case.cargo) == ["C2"]


@pytest.mark.parametrize(
    ("choice", "kept", "recorded"),
    [("delivered", False, True), ("not loaded", True, False), ("Remove", False, False)],
)
def test_removing_a_cargo_that_is_on_board(tuesday, choice, kept, recorded):
    tuesday.will_answer(choosing(choice))
    decide(tuesday, "Demand", "C2", "Remove")
    case = tuesday.document.case
    assert ("C2" in case.cargo, case.record[-1].cargo == "C2") == (kept, recorded)
    assert not tuesday.document.revision.plan.stops_of("Big")


def test_of_equal_plans_the_window_keeps_the_one_in_hand(planner):
    kept = unlikely()
    planner.start_with(twins(), kept)
    planner.solve()
    assert set(planner.document.revision.plan.routes) == set(kept.routes)


def test_a_ship_that_is_free_only_after_its_time_is_kept_until_it_has_delivered(planner):
    planner.start_with(*roll(with_ship(week(), "Big", available_until=at(49)), PLAN, at(36)))
    planner.will_answer(lambda form: (form.free.setText("+5 h"), press_button(form, "Report and accept")))
    planner.menu("Report a ship")
    assert planner.document.case.ship["Big"].available_until == at(54)
