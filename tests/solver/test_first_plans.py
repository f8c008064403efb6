import pytest

from solver import solve
from solver.check import check
from solver.events import Phase, PhaseStarted, PlanFound
from solver.options import Options
from solver.search.annealing import Search
from tests.cases import harbour_case, small_case, with_cargo


@pytest.mark.parametrize("seed", range(4))
def test_first_plans_keep_every_rule_and_come_before_the_phase(seed):
    case, events = harbour_case(seed, cargoes=8, ships=5), []
    solve.plan_while_compiling(case, Options(), None, events.append, lambda: True)
    *plans, phase = events
    assert isinstance(phase, PhaseStarted) and phase.phase is Phase.COMPILING
    assert all(isinstance(found, PlanFound) and check(case, found.plan).valid for found in plans)
    assert plans[-1].plan.carriers()


@pytest.mark.parametrize(("volume", "moves"), [(1.0, 40), (1e9, 100)])
def test_the_search_goes_on_longer_while_cargo_is_left_out_but_ends(monkeypatch, volume, moves):
    made, advance = [], Search.advance
    monkeypatch.setattr(solve, "UNCOMPILED_MOVES", (40, 100))
    monkeypatch.setattr(Search, "advance", lambda self, n: (advance(self, n), made.append(self.moves)))
    case = with_cargo(small_case(), "C1", volume=volume)
    solve.plan_while_compiling(case, Options(), None, lambda _: None, lambda: False)
    assert made[-2] < moves <= made[-1]
