"""Among plans of equal cost, a solve keeps the one that it starts from."""

from dataclasses import replace

import pytest

from solver.check import check
from solver.options import Method, Options
from solver.solve import solve
from tests.cases import held, plan, rivals, window, with_cargo


def twins():
    """Two equal ships, two equal cargoes and one berth. Either ship takes either cargo, and either waits."""
    case = with_cargo(
        with_cargo(rivals(), "C1", load_window=window(12, 18)), "C2", load_window=window(12, 18)
    )
    return replace(case, ships=tuple(replace(case.ship["Small"], name=name) for name in case.ship))


TWINS = [
    held(plan(Big=f"+{one} -{one}", Small=f"+{other} -{other}"), f"+{waiting}", 17)
    for waiting, (one, other) in zip(("C1", "C2", "C2", "C1"), [("C1", "C2"), ("C2", "C1")] * 2, strict=True)
]


@pytest.mark.parametrize("method", [Method.AUTO, Method.HEURISTIC])
@pytest.mark.parametrize("start", TWINS)
def test_the_ships_and_the_order_at_the_berth_stay(start, method):
    result = solve(twins(), Options(method, time_limit=0.1 if method is Method.HEURISTIC else 60), start)
    assert check(twins(), result.plan) == check(twins(), start)


def unlikely():
    """One that a solve from nothing does not come to."""
    found = solve(twins()).plan
    return next(twin for twin in TWINS if twin.carriers() != found.carriers())
