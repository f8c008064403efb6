from solver.check import check
from solver.planning import own_holds, retimed
from tests.cases import at, stops, window, with_cargo
from tests.gui.harbour import APART, LOAD_C2, harbour, small_held


def after(change, before):
    return retimed(change, before, own_holds(harbour(), before))


def test_a_hold_that_no_berth_needs_any_more_is_released():
    assert after(harbour(2), small_held(15)) == APART


def test_the_planners_own_hold_stays():
    assert after(harbour(2), small_held(30)) == small_held(30)


def test_an_own_hold_is_lengthened_for_a_berth():
    assert after(with_cargo(harbour(), "C1", load_hours=25), small_held(30)) == small_held(35)


def test_an_own_hold_gives_way_to_a_window():
    assert after(with_cargo(harbour(), "C2", load_window=window(12, 20)), small_held(30)) == small_held(15)


def test_an_own_hold_gives_way_to_a_berth_and_the_others_stay():
    discharge = stops("-C1")[0]
    before = small_held(38).with_route("Big", stops("+C1 -C1"), {discharge: at(70)})
    case = with_cargo(harbour(), "C1", load_window=window(37, 37))
    plan = after(case, before)
    assert check(case, plan).valid
    assert LOAD_C2 not in plan.held_on("Small")
    assert plan.held_on("Big") == {discharge: at(70)}


def test_an_own_hold_goes_with_its_cargo_or_ship():
    case = harbour()
    own = own_holds(case, small_held(30))
    moved = APART.with_route("Small", ()).with_route("Big", stops("+C1 +C2 -C1 -C2"))
    assert retimed(case, moved, own) == moved
