from dataclasses import replace

import pytest

from solver.check import check
from solver.planning import Obstacles
from solver.wording import told_apart
from tests.cases import plan, small_case, with_cargo


@pytest.mark.parametrize(
    ("one", "other", "texts"),
    [
        (50_001, 50_000, ("50,001", "50,000")),
        (50_000.3, 50_000, ("50,000.3", "50,000.0")),
        (50_000.000002, 50_000, ("50,000.000002", "50,000.000000")),
        (49_999.96, 50_000.04, ("49,999.96", "50,000.04")),
        (7, 7, ("7", "7")),
    ],
)
def test_two_figures_are_told_apart(one, other, texts):
    assert told_apart(one, other) == texts


def test_a_slight_breach_of_dp_draft_or_capacity_shows_two_figures():
    case = with_cargo(with_cargo(small_case(), "C1", volume=50_000.04), "C2", volume=50_000)
    case = replace(case, forbidden=frozenset({("Big", "P1")}), draft_limits={("Big", "P1"): 50})
    assert [breach.message for breach in check(case, plan(Big="+C1 +C2 -C1 -C2")).breaches] == [
        "Big is at P1 with 50,000.04 m³ on board, and its draft (CF 50 %) allows 50,000.00 m³",
        "Big leaves P2 with 100,000.04 m³ on board, and its capacity is 100,000.00 m³",
        "Big arrives at P2 with 50,000.04 m³ on board, and DP (50 %) allows 50,000.00 m³",
    ]
    for ship in case.ships:
        obstacle = Obstacles(case).between(case.cargo["C1"], ship)
        assert obstacle.message.endswith("50,000.00 m³, and C1 is 50,000.04 m³")
