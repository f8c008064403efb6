"""A week of ordinary trouble in the real window. `tests.week` works the first plan by hand."""

import openpyxl
from PySide6.QtTest import QTest

from pdp_desktop import api
from pdp_desktop.gui.planning.time_edit import TimeEdit
from pdp_desktop.tables.layout import DEMAND
from solver.check import check
from tests.cases import at, window
from tests.gui.planner import Key, press_button
from tests.orders.test_writing import rows
from tests.week import PLAN, URGENT, demand_list, week


def test_the_week(planner, picked, tmp_path):
    document = planner.document
    api.save(tmp_path / "week.xlsx", week())
    picked.append(tmp_path / "week.xlsx")
    planner.keys("Ctrl+O")
    assert (planner.solve(), document.result.cost) == (PLAN.carriers(), 5800)

    # Tuesday noon. C1 is delivered (1,600), Small is bound for P1 (600) and Big for T (2,600).
    def roll_on(form):
        form.findChild(TimeEdit).set_moment(at(36))
        assert form.outcome.text().splitlines() == [
            "1 cargo delivered, 1 on board, 1 still to load.",
            "Spent 4,800.00, and 1,000.00 remains.",
            "1 stop frozen.",
        ]
        assert (form.hours.value(), form.saving.value()) == (24, 200)
        QTest.keyClick(form.time, Key.Key_Return)

    planner.will_answer(roll_on)
    planner.keys("Ctrl+Shift+R")
    assert not document.revision.stale

    # Big was due at 45, and C2's window closes at 50.
    def eighteen_hours_late(form):
        QTest.keyClicks(form.free, "+18 h")
        assert "C2 is 13 h late" in form.outcome.text()
        QTest.keyClick(form.free, Key.Key_Return)

    planner.will_answer(eighteen_hours_late)
    planner.menu("Report a ship")
    assert document.case.cargo["C2"].discharge_window == window(40, 63)

    planner.will_answer("Close the site")
    planner.bench.views.closure_requested.emit("P1", at(96), at(104))

    # The office sends the whole list again, with the urgent cargo. C1 and C2's old window are still on it.
    picked.append(demand_list(tmp_path / "list.csv", [*week().cargoes, URGENT]))
    planner.will_answer("Import")
    planner.menu("Import demand")
    assert document.tables.names(DEMAND) == ["C2", "C3", "U1"]
    assert any("already delivered" in line and "C1" in line for line in planner.problems())

    # Small goes by P2 (100 + 100), T (500 + 500), P1 (500 + 100) and T (500 + 500).
    assert planner.solve() == {"C2": "Big", "C3": "Small", "U1": "Small"}
    verdict = check(document.case, document.revision.plan)
    assert (document.result.status, verdict.cost.total) == ("optimal", 2800)
    assert [call.start for voyage in verdict.voyages for call in voyage.calls] == list(
        map(at, (63, 50, 65, 104, 119))
    )
    assert sum("C2 is 13 h late" in line for line in planner.problems()) == 1

    planner.menu("Compare scenarios")
    page = planner.bench.scenarios
    planner.wait(lambda: bool(page.view.changes.text()))
    told = [page.view.summary.text(), *page.view.changes.text().splitlines()]
    assert told == [
        "Current case costs 1,800 (180.0 %) more than Before 2027-01-05 12:00.",
        "Both are counted from 5 Jan 12:00, without the 4,800 that each had spent by then.",
        "In the case: Big is free 18 h later; Discharge until of C2 is 13 h later; U1 is new; "
        "the closure of P1, 8 Jan 00:00 to 8 Jan 08:00, is new.",
        "In the plan: U1 goes on Small; C2 and C3 shift by up to 18 h.",
        "In the cost: fuel +1,100, berthing +700.",
    ]
    picked.append(tmp_path / "changes.xlsx")
    press_button(page, "Export to Excel")
    assert [row[0] for row in openpyxl.load_workbook(tmp_path / "changes.xlsx").active.values][1:6] == told

    def for_small(form):
        form.ship.setCurrentText("Small")
        form.format.setCurrentIndex(1)
        QTest.keyClick(form.ship, Key.Key_Return)

    picked.append(tmp_path / "orders.xlsx")
    planner.will_answer(for_small)
    planner.menu("Voyage orders")
    orders = rows(tmp_path / "orders.xlsx")
    assert [row[1:3] for row in orders] == [("U1", "P2"), ("U1", "T"), ("C3", "P1"), ("C3", "T")]
    assert all(at(hour) in row for row, hour in zip(orders, (50, 65, 104, 119), strict=True))

    planner.keys("Ctrl+S")
    saved = api.read(tmp_path / "week.xlsx")
    assert saved.case.record == document.case.record and not saved.workbook.stale
    assert (
        sum(entry.cost for entry in saved.case.record) + api.check(saved.case, saved.plan).cost.total == 7600
    )
