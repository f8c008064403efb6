from dataclasses import replace

import pytest
from PySide6.QtTest import QTest

from pdp_desktop.gui.views import Trial
from pdp_desktop.gui.workbench.safety_dialog import typed_buffers
from solver.check import check
from solver.planning import risk
from solver.result import Result
from tests.cases import plan, small_case, window, with_cargo, with_ship
from tests.gui.planner import LEFT, Key, press_button


def tight_case():
    """Small costs 1,600 and arrives 1 h before the window closes, which it misses half the time.

    Big, which is faster, costs 2,160 and arrives with 6 h to spare. No ship can keep a buffer of 9 h.
    """
    case = with_cargo(small_case(), "C1", load_window=window(0, 11))
    return with_ship(replace(case, cargoes=case.cargoes[:1]), "Big", speed=20, fuel_sailing=47.44)


def begun(planner, buffers):
    dialog = planner.window.menus.safety
    QTest.keyClicks(dialog.buffers, buffers)
    planner.menu("Price of safety")
    return dialog


def test_a_click_takes_a_plan_with_its_buffer_as_one_step(planner):
    planner.start_with(tight_case(), plan(Small="+C1 -C1"))
    document, dialog = planner.document, begun(planner, "9 0 3")
    before = document.revision
    planner.wait(lambda: not dialog.study.waiting)
    assert document.revision is before
    assert dialog.table.content.rows == [
        [0, 1600, 0, 0, pytest.approx(0.5, abs=0.03), pytest.approx(50, abs=3), "Optimal"],
        [3, 2160, pytest.approx(560), 35, 0, 100, "Optimal"],
        [9, 0, None, None, 0, 100, "⚠ 1 cargo left out; no plan leaves out fewer"],
    ]
    assert dialog.study.in_hand.buffer == 0
    assert [round(point.y()) for point in dialog.plot.frontier()] == [1600, 2160]
    assert dialog.plot.legend()[-1].label == "The plan in hand"

    QTest.mouseClick(dialog.plot.viewport(), LEFT, pos=dialog.plot.places()[1][1].toPoint())
    assert (document.case.settings.buffer, document.revision.plan.carriers()) == (3, {"C1": "Big"})
    assert (document.result.status, document.revision.stale) == ("optimal", False)
    assert dialog.study.in_hand.buffer == 3
    document.undo_stack.undo()
    assert (document.revision, document.undo_stack.canUndo()) == (before, False)

    dialog.table.selectRow(2)
    QTest.keyClick(dialog.table, Key.Key_Return)
    assert "9 h: 1 cargo left out" in planner.window.statusBar().currentMessage()
    document.undo_stack.undo()

    document.edit("Delays", document.tables.with_setting("most_delay", 10.0))
    assert not document.revision.stale
    assert [row[4] for row in dialog.table.content.rows] == [0, 0, 0]
    assert [round(point.y()) for point in dialog.plot.frontier()] == [1600]
    document.edit("Speed", document.tables.with_setting("speed", 11.0))
    assert (dialog.study.trials, dialog.progress.text()) == ([], "The case has changed. Solve again.")


@pytest.mark.parametrize("ending", ["Stop", "Close", "an edit", "leaving"])
def test_the_solves_end_with(planner, ending):
    planner.start_with(tight_case(), plan(Big="+C1 -C1"))
    dialog, document = begun(planner, "0 3"), planner.document
    assert dialog.study.solver.running
    if ending == "leaving":
        return  # the fixture closes the window, and finds no process left
    if ending == "an edit":
        document.edit("Speed", document.tables.with_setting("speed", 11.0))
    else:
        press_button(dialog, ending)
    assert (dialog.study.solver.running, dialog.study.waiting) == (False, [])
    assert document.revision.plan.carriers() == {"C1": "Big"}


def test_a_plan_says_when_it_is_not_proven_and_a_solve_when_it_failed():
    case, planned = tight_case(), plan(Small="+C1 -C1")

    def standing(**figures):
        return Trial(0, Result(plan=planned, cost=1600, **figures), check(case, planned), risk(case, planned))

    assert standing(bound=1200).standing == "Not proven; gap 25 %"
    assert standing().caveat == "not proven"
    assert standing(left_out=2).standing == "⚠ 2 cargoes left out, not proven; a fuller plan may exist"
    assert standing(failure="It died").standing == "Not proven; the solver failed"
    spot = check(with_cargo(case, "C1", spot_cost=900), plan())
    assert Trial(0, Result(plan=plan(), cost=900, bound=900), spot).standing == "1 to spot"
    assert Trial(0, Result(failure="It died.\nat x\nWhy")).standing == "⚠ No plan. It died. Why"


def test_buffers_are_read_as_typed_or_refused():
    assert typed_buffers("12, 0; 1,5  2.25 12") == [0, 1.5, 2.25, 12]
    for text in ("", "six", "-1", "0,6,12", "9000", "1 2 3 4 5 6 7 8 9"):
        with pytest.raises(ValueError, match="as in 0 6 12"):
            typed_buffers(text)


def test_fragile_stops_are_marked_unless_no_delay_is_expected(planner):
    planner.start_with(tight_case(), plan(Small="+C1 -C1"))
    views = planner.bench.views
    load, discharge = views.ships.bars[1]
    assert (load.fragile, discharge.fragile) == (True, False)
    assert "Slack: 1 h, set by the load window of C1 on Small" in load.lines()
    assert "Fragile: 0.5 windows missed on average" in [mark.label for mark in views.ships.legend()]
    views.tabs.setCurrentWidget(views.stops)
    assert views.stops.content.headings[8:] == ["Slack (h)", "Missed (%)", "Fragile"]
    assert views.stops.content.rows[0][8:] == [1, pytest.approx(50, abs=3), "◆ fragile"]

    planner.enter("Settings", "most_delay", "value", "0")
    planner.bench.tabs.setCurrentWidget(views)
    assert (views.stops.content.headings[8:], views.checked.fragile) == ([], set())
    assert not planner.document.revision.stale
