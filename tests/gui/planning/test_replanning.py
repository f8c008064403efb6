from datetime import timedelta

import openpyxl
import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit

from pdp_desktop.example import example_case
from pdp_desktop.gui.planning.replanning import TimeEdit
from pdp_desktop.tables.from_case import tables_from_case
from pdp_desktop.tables.layout import DEMAND
from pdp_desktop.workbook.saving.save import save_workbook
from solver.check import check
from tests.cases import at, plan, small_case, stops, window, with_cargo
from tests.gui.planner import Modifier, press_button
from tests.gui.views.planner import Planner as Pictures

BEST = plan(Big="+C1 +C2 -C1 -C2")


@pytest.fixture
def planned(planner):
    planner.start_with(small_case(), BEST)
    return planner


def decide(planner, sheet, name, text):
    planner.click(sheet, name, "name")
    commands = planner.bench.editors[sheet].findChildren(QAction)
    next(command for command in commands if command.text().startswith(text)).trigger()


def at_time(moment, verb):
    def work(dialog):
        dialog.findChild(TimeEdit).set_moment(moment)
        press_button(dialog, verb)

    return work


def named(name):
    def work(dialog):
        dialog.findChild(QLineEdit).setText(name)
        press_button(dialog, "OK")

    return work


def test_decisions_from_the_tables_are_each_one_step(planned):
    decide(planned, "Demand", "C1", "Pin to")
    decide(planned, "Fleet", "Small", "Take out")
    planned.will_answer(at_time(at(12), "Freeze"))
    decide(planned, "Fleet", "Big", "Freeze")
    case = planned.document.case
    assert (case.cargo["C1"].pinned_ship, case.ship["Small"].out_of_service) == ("Big", True)
    assert (case.ship["Big"].frozen_stops, case.ship["Big"].frozen_until) == (stops("+C1"), at(12))
    for _ in range(3):
        planned.keys("Ctrl+Z")
    assert planned.document.case == small_case()


def test_decisions_from_the_pictures_reach_the_case_and_a_conflict_is_named(planned):
    views = planned.bench.views
    views.freeze_requested.emit(None, at(5))
    assert {ship.frozen_until for ship in planned.document.case.ships} == {at(5)}
    views.freeze_requested.emit(None, None)
    views.out_of_service_requested.emit("Small", True)
    views.out_of_service_requested.emit("Small", False)
    assert planned.document.case == small_case()
    views.pin_requested.emit("C1", "Small")
    views.bar_requested.emit("C1", "Small", True)
    assert "both pinned to Small and barred from it" in planned.problems()[0]


def test_a_dragged_cargo_is_pinned_and_undone_with_its_plan(planned):
    pictures = Pictures(planned.qtbot, planned.bench.views)
    pictures.settle()
    pictures.drag("C1", "Small")
    pictures.drop("Small", Modifier.ShiftModifier)
    assert planned.document.revision.plan.carriers() == {"C1": "Small", "C2": "Big"}
    assert planned.document.case.cargo["C1"].pinned_ship == "Small"
    assert planned.bench.status_panel.headline.text() == "Plan in hand"
    planned.keys("Ctrl+Z")
    assert (planned.document.revision.plan, planned.document.case) == (BEST, small_case())


def test_a_repair_changes_its_cell_and_takes_the_cargo_in(planner):
    case = with_cargo(small_case(), "C2", load_window=window(0, 5))
    planner.start_with(case, plan(Small="+C1 -C1"))
    planner.click_problem("C2 is not in the plan")
    Pictures(planner.qtbot, planner.bench.views).settle()
    press_button(planner.bench.views.why, "Apply")
    assert planner.document.case.cargo["C2"].load_window == window(0, 10)
    assert not planner.problems()
    planner.keys("Ctrl+Z")
    assert planner.document.case == case


def test_agreeing_a_plan_sets_the_ships_and_the_cost_of_change(planned):
    def at_a_cost(dialog):
        dialog.findChild(QDoubleSpinBox).setValue(250)
        press_button(dialog, "Agree")

    planned.will_answer(at_a_cost)
    planned.menu("Agree the plan")
    assert check(planned.document.case, plan(Big="+C2 -C2", Small="+C1 -C1")).cost.ship_change == 250


def test_a_plan_that_breaks_a_rule_cannot_be_rolled(planned):
    planned.click("A", "Big", "P1")
    offered = []
    planned.will_answer(lambda dialog: offered.append(dialog.ok.isEnabled()))
    planned.menu("Roll forward")
    assert offered == [False]
    assert "Big may not berth at P1" in planned.asked[0]


def test_opening_a_scenario_offers_to_keep_the_case_that_it_replaces(planned):
    planned.will_answer(named("Base"), "Keep it")
    planned.keys("Ctrl+K")
    planned.enter("Demand", "C1", "volume", "1000")
    planned.menu("Compare scenarios")
    press_button(planned.bench.scenarios, "Open")
    assert (planned.document.case, planned.document.revision.plan) == (small_case(), BEST)
    assert [kept.name for kept in planned.document.revision.scenarios] == ["Base", "Before opening Base"]


def test_a_planners_day(planner, picked, tmp_path):
    morning = example_case(12, 10, berths=False)
    save_workbook(tmp_path / "monday.xlsx", tables_from_case(morning))
    picked.append(tmp_path / "monday.xlsx")
    planner.keys("Ctrl+O")
    assert len(planner.solve()) == 12

    thursday = min(cargo.load_window.opens for cargo in morning.cargoes) + timedelta(days=3)
    planner.will_answer(at_time(thursday, "Roll forward"))
    planner.keys("Ctrl+Shift+R")
    rolled = planner.document.case
    assert any(cargo.on_board_of for cargo in rolled.cargoes)
    assert min(ship.available_from for ship in rolled.ships) >= thursday
    assert check(rolled, planner.document.revision.plan).valid

    laden = {cargo.on_board_of for cargo in rolled.cargoes}
    late = next(ship for ship in rolled.ships if ship.name not in laden)
    planner.enter(
        "Fleet", late.name, "available_from", f"{late.available_from + timedelta(days=1):%Y-%m-%d %H:%M}"
    )

    lines = [";".join(column.name for column in DEMAND.columns[:10])]
    for number, like in enumerate(morning.cargoes[:5], 1):
        days = [f"{thursday + timedelta(days=10 * number + day):%Y-%m-%d %H:%M}" for day in (0, 3, 9)]
        lines.append(
            f"N{number};{like.platform};{like.terminal};{like.volume:.0f};"
            f"{days[0]};{days[1]};10;{days[0]};{days[2]};10"
        )
    (tmp_path / "new.csv").write_text("\n".join(lines), encoding="utf-8")
    picked.append(tmp_path / "new.csv")
    planner.will_answer("Import")
    planner.menu("Import demand")
    assert len(planner.document.case.cargoes) == len(rolled.cargoes) + 5

    able = planner.document.revision.scenarios[0].plan.carriers()[morning.cargoes[0].name]
    planner.enter("Demand", "N1", "pinned_ship", able)
    assert planner.solve()["N1"] == able
    evening = (planner.document.case, planner.document.revision.plan.carriers())
    assert check(planner.document.case, planner.document.revision.plan).valid

    planner.menu("Compare scenarios")
    picked.append(tmp_path / "comparison.xlsx")
    planner.wait(planner.bench.scenarios.export_button.isEnabled)
    press_button(planner.bench.scenarios, "Export to Excel")
    cells = {
        cell
        for sheet in openpyxl.load_workbook(tmp_path / "comparison.xlsx")
        for row in sheet.values
        for cell in row
    }
    assert {"N5", late.name} <= cells

    picked += [tmp_path / "thursday.xlsx"] * 2
    planner.keys("Ctrl+E")
    planner.will_answer("Discard")
    planner.keys("Ctrl+O")
    assert (planner.document.case, planner.document.revision.plan.carriers()) == evening
    assert not planner.document.revision.stale
    assert len(planner.document.revision.scenarios) == 1
