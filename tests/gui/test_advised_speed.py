"""The advised speed, from its setting to the views, the result sheets and the JSON."""

import openpyxl
import pytest

from pdp_desktop import api
from pdp_desktop.cli.report import result_json
from solver.result import Result
from tests.cases import plan, small_case, window, with_cargo

CASE = with_cargo(small_case(), "C1", load_window=window(30, 40))
PLAN = plan(Big="+C1 -C1")
# At 8 kn in place of 10, Big burns 36 % less than its 10 t on the way to P1: 3.6 t, or 360 of 2,000.


@pytest.fixture
def slow(planner):
    planner.start_with(CASE, PLAN)
    planner.enter("Settings", "minimum_speed", None, "8")
    return planner


def test_the_window_shows_the_saving_and_the_plan_is_not_stale(slow):
    views = slow.bench.views
    assert not slow.document.revision.stale
    slow.bench.tabs.setCurrentWidget(views)
    answer = views.why.answers.answers[-1]
    assert (answer.title, answer.note) == ("Slow steaming", "saves 360")
    assert "4 t of fuel, 18 % of its cost, and 11 t of CO2" in answer.detail and "cube" in answer.detail
    views.tabs.setCurrentWidget(views.stops)
    column = views.stops.content.headings.index("Advised (kn)")
    assert [row[column] for row in views.stops.content.rows] == [8, 10, None]
    views.tabs.setCurrentWidget(views.cost)
    labels = [mark.label for mark in views.cost.legend()]
    assert labels[0] == "Total 2,600" and "saves about 360" in labels[-1]


def test_the_workbook_stays_version_1_and_gives_the_saving_beside_the_cost(planner, tmp_path):
    api.save(
        path := tmp_path / "case.xlsx", CASE, result=Result(plan=PLAN, cost=2600, bound=2500, left_out=1)
    )
    planner.window.files.open(path)
    for speed in "98":
        planner.enter("Settings", "minimum_speed", None, speed)
        assert planner.window.files.save()
    book, opened = openpyxl.load_workbook(path), api.read(path)
    summary = {row[0]: row[1] for row in book["Summary"].values}
    labels = ("Format version", "Cost", "Money saved", "Fuel saved (t)", "CO2 saved (t)")
    assert [summary[label] for label in labels] == pytest.approx([1, 2600, 360, 3.6, 11.2104])
    assert list(book["Plan"].values)[1][-4:] == pytest.approx((8, 3.6, 360, 11.2104))
    assert (summary["Lower bound"], summary["Minimum speed (kn)"]) == (2500, 8) and not opened.workbook.stale
    assert not api.save(path, opened.case, plan=plan(Small="+C1 -C1"), original=opened)
    found = result_json(opened.case, Result(plan=PLAN), api.check(opened.case, PLAN), {}, [])
    assert found["slow_steaming"] == pytest.approx({"fuel": 3.6, "money": 360, "co2": 11.2104, "share": 0.18})
    assert [stop["advised_speed"] for stop in found["routes"][0]["stops"]] == [8, 10]
