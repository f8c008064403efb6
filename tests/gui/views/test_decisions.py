from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QApplication

from pdp_desktop.gui.views.drawing.axes import to_hours
from pdp_desktop.gui.views.why.answers import Tone
from solver.check import check
from tests.cases import at, plan, small_case, window, with_cargo, with_ship
from tests.gui.views.planner import LEFT

SPLIT = {"C1": "Small", "C2": "Big"}


def test_a_drag_shows_the_change_in_cost_and_a_drop_asks_for_the_move(planner):
    planner.drag("C1", "Small")
    # Big then costs 2,600 and Small 1,600, against 2,950.
    assert planner.views.ships.badges() == {"Big": "Carries it now", "Small": "+1,250"}
    planner.drop("Small")
    [(name, cargo, ship, moved, pin)] = planner.asked
    assert (name, cargo, ship, pin, moved.carriers()) == ("move", "C1", "Small", False, SPLIT)
    assert check(small_case(), moved).cost.total == 4200
    assert planner.views.ships.badges() == {}


def test_a_drop_with_shift_pins(planner):
    planner.drag("C1", "Small")
    planner.drop("Small", Qt.KeyboardModifier.ShiftModifier)
    assert planner.asked[0][4] is True


def test_a_barred_ship_names_the_rule_and_refuses_the_drop(planner):
    planner.drag("C2", "Small")
    assert planner.views.ships.badges()["Small"] == "✕ DP"
    planner.drop("Small")
    assert planner.asked == []


def test_escape_and_the_cargos_own_ship_cancel_a_drag(planner):
    planner.drag("C1", "Small")
    planner.key(Qt.Key.Key_Escape)
    planner.drop("Small")
    planner.drag("C1", "Big")
    planner.drop("Big")
    assert planner.asked == []


def test_a_plan_that_arrives_during_a_drag_is_the_one_changed(planner):
    planner.drag("C1", "Small")
    planner.show(small_case(), plan(Big="+C1 -C1"))
    planner.drop("Small")
    assert planner.asked[0][3].carriers() == {"C1": "Small"}


def test_a_left_out_cargo_is_dragged_in(planner):
    planner.show(small_case(), plan(Big="+C2 -C2"))
    planner.drag("C1", "Small")
    planner.drop("Small")
    assert planner.asked[0][3].carriers() == SPLIT


def test_nothing_is_asked_while_decisions_are_off(planner):
    planner.views.set_decisions_enabled(False)
    planner.drag("C1", "Small")
    planner.drop("Small")
    planner.right_click(planner.bar("C1"))
    planner.choose("Pin C1")
    planner.settle()
    planner.qtbot.mouseClick(planner.views.why.move_button, LEFT)
    assert planner.asked == []


def test_the_menu_decides_for_the_cargo_ship_and_hour_under_the_pointer(planner):
    point = planner.bar("C1")
    point.setX(round(planner.views.ships.plot.vb.mapViewToScene(QPointF(to_hours(at(12)), 0)).x()))
    for entry in ("Pin C1 to Big", "Bar C1", "Freeze Big", "Freeze every", "Take Big out", "Roll forward"):
        planner.right_click(point)
        planner.choose(entry)
    assert planner.asked == [
        ("pin", "C1", "Big"),
        ("bar", "C1", "Big", True),
        ("freeze", "Big", at(12)),
        ("freeze", None, at(12)),
        ("out_of_service", "Big", True),
        ("roll", at(12)),
    ]


def test_the_menu_takes_decisions_back(planner):
    case = with_cargo(small_case(), "C1", pinned_ship="Big", barred_ships=frozenset({"Small"}))
    planner.show(with_ship(case, "Big", frozen_until=at(2), out_of_service=True), plan(Big="+C1 -C1"))
    for entry in ("Unpin C1", "Unfreeze Big", "Put Big back"):
        planner.right_click(planner.bar("C1"))
        planner.choose(entry)
    planner.right_click(planner.bar("C1"))
    menu = QApplication.activePopupWidget()
    next(action.menu() for action in menu.actions() if action.menu()).actions()[1].trigger()
    menu.close()
    assert planner.asked == [
        ("pin", "C1", None),
        ("freeze", "Big", None),
        ("out_of_service", "Big", False),
        ("bar", "C1", "Small", False),
    ]


def test_the_keyboard_alone_freezes_and_moves(planner):
    planner.key(Qt.Key.Key_Down)
    planner.key(Qt.Key.Key_Right)
    assert planner.views.selection.cargo == "C2"
    planner.key(Qt.Key.Key_Menu)
    planner.key(Qt.Key.Key_F, QApplication.activePopupWidget())
    assert planner.asked.pop() == ("freeze", "Big", at(22))  # the end of C2's loading
    planner.key(Qt.Key.Key_Left)
    planner.key(Qt.Key.Key_Return, planner.views.why.answers)
    assert planner.asked[0][3].carriers() == SPLIT


def test_why_has_a_line_for_each_ship(planner):
    planner.click(planner.bar("C2"))
    assert planner.answers()[-1] == "Small DP Small may not load at P2 (DP): neither has DP"
    assert not planner.views.why.move_button.isEnabled()
    planner.click(planner.bar("C1"))
    assert planner.answers()[-1] == "Small +1,250"
    planner.qtbot.mouseClick(planner.views.why.pin_button, LEFT)
    assert planner.asked[0][1:3] == ("C1", "Small") and planner.asked[0][4] is True


def test_a_left_out_cargo_has_its_reason_and_a_repair_to_apply(planner):
    planner.show(with_cargo(small_case(), "C2", load_window=window(0, 3)), plan(Small="+C1 -C1"))
    answers = planner.views.why.answers
    row = next(row for row, text in enumerate(planner.answers()) if text.startswith("C2 mandatory"))
    planner.qtbot.mouseClick(answers.viewport(), LEFT, pos=answers.visualItemRect(answers.item(row)).center())
    planner.settle()
    assert "No ship can carry it" in planner.answers()[1]
    assert "Keep the load window of C2 open 7 h longer" in answers.currentItem().text()
    planner.qtbot.mouseClick(planner.views.why.apply_button, LEFT)
    [(_, repair)] = planner.asked
    verdict = check(repair.case, repair.plan)
    assert verdict.valid and not verdict.left_out


def test_offers_for_an_earlier_plan_cannot_be_taken(planner):
    planner.click(planner.bar("C1"))
    planner.views.show_plan(small_case(), plan(Big="+C1 -C1"))
    assert not planner.views.why.move_button.isEnabled()
    planner.settle()
    planner.qtbot.mouseClick(planner.views.why.move_button, LEFT)
    assert planner.asked[0][3].carriers() == {"C1": "Small"}


def test_only_a_saving_is_coloured_as_one(planner):
    def tones():
        planner.views.select_cargo("C1")
        planner.settle()
        return [(a.offer.extra_cost > 0, a.tone) for a in planner.views.why.answers.answers if a.offer]

    assert tones() == [(True, Tone.PLAIN)]
    planner.show(small_case(), plan(Big="+C2 -C2", Small="+C1 -C1"))
    assert tones() == [(False, Tone.SAVING)]
