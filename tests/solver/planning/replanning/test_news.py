import pytest

from solver.case import Position
from solver.check import check
from solver.planning.committed.commitments import conflicts
from solver.planning.replanning import news
from solver.planning.replanning.rolling import roll
from tests.cases import at, plan, stops, window, with_cargo, with_site
from tests.week import PLAN, week

BERTHED = with_site(with_site(week(), "P2", berths=1), "T", berths=1)
LOADING = roll(BERTHED, PLAN, at(32), freeze_hours=24)[0]  # Big is at P2 until 35, and has C2 on board


@pytest.mark.parametrize(
    ("place", "alongside", "flags"),
    [
        ("P2", True, (True, False, True)),
        ("P2", False, (True, False, False)),
        ("T", False, (True, True, False)),
        ("T", True, (False, False, True)),
        ("P1", True, (True, False, False)),  # it takes any number of ships
        (Position(-24, -45), True, (True, False, False)),
    ],
)
def test_a_report_keeps_the_flags_true(place, alongside, flags):
    ship = news.report_ship(LOADING, "Big", place, at(40), alongside).ship["Big"]
    assert (ship.start, ship.available_from) == (place, at(40))
    assert (ship.just_loaded, ship.arriving, ship.alongside) == flags


def test_a_ship_that_delivers_first_takes_nothing_more():
    case = with_cargo(LOADING, "C3", load_window=window(50, 110))
    case, rest = news.deliver_then_retire(case, plan(Big="-C2 +C3 -C3"), "Big")
    assert (case.ship["Big"].available_until, rest.stops_of("Big")) == (at(49), stops("-C2"))
    assert check(case, rest).valid and not check(case, plan(Big="-C2 +C3 -C3")).valid


@pytest.mark.parametrize("fate", [news.not_loaded, news.delivered, news.removed])
def test_oil_that_leaves_a_ship_takes_its_frozen_stops_along(fate):
    case = fate(LOADING, ["C2"])
    assert not (conflicts(case) or news.on_board(case, "Big") or case.ship["Big"].just_loaded)
    assert ("C2" in case.cargo, len(case.record) - len(LOADING.record)) == (
        fate is news.not_loaded,
        fate is news.delivered,
    )
