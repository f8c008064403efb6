from solver.check import check
from solver.planning import decisions
from tests.cases import plan, small_case, window, with_cargo
from tests.gui.views.planner import LEFT

MEETING = with_cargo(small_case(), "C2", platform="P1", load_window=window(10, 12), pinned_ship="Small")


def test_a_clash_at_a_platform_offers_one_berth_each(planner):
    button, asked = planner.views.why.berths_button, []
    planner.views.why._decisions.one_berth_each.connect(lambda: asked.append(True))
    planner.show(MEETING, plan(Big="+C1 -C1"))
    assert not button.isVisible()
    planner.show(MEETING, plan(Big="+C1 -C1", Small="+C2 -C2"))
    assert button.isVisible()
    planner.qtbot.mouseClick(button, LEFT)
    assert asked == [True]


def test_a_taken_berth_is_named_and_another_can_be_given(planner):
    case = decisions.one_ship_at_each_platform(with_cargo(MEETING, "C1", load_window=window(10, 10)))
    planner.show(case, plan(Big="+C1 -C1"))
    planner.views.selection.set("C2", None)
    planner.settle()
    assert "P1 is overbooked" in planner.answers()[1]
    assert any(text.startswith("Small No free berth P1 is taken by Big until") for text in planner.answers())
    planner.qtbot.mouseClick(planner.views.why.apply_button, LEFT)
    [(_, repair)] = planner.asked
    assert repair.case.site["P1"].berths == 2 and check(repair.case, repair.plan).valid
