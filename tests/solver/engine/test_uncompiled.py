"""The search must stay plain Python as well as a kernel: the first plan after installing relies on it."""

import pytest

from solver.engine.compiling import compile_case
from solver.engine.incumbent import Incumbent
from solver.options import Options
from solver.plan import Plan
from solver.planning import salvage
from solver.search.annealing import Search, SearchParameters
from tests.cases import crowded_case, harbour_case, random_case


def searched(case, compiled):
    first = salvage(case, Plan())
    incumbent = Incumbent(case, compile_case(case, first), Options(), compiled=compiled)
    incumbent.offer_plan(first)
    search = Search(incumbent, 3, SearchParameters(batch=20))
    search.construct()
    search.advance(60)
    return incumbent.result.plan


@pytest.mark.parametrize("draw", [random_case, crowded_case, harbour_case])
@pytest.mark.parametrize("seed", range(3))
def test_the_uncompiled_search_finds_what_the_compiled_one_does(draw, seed):
    case = draw(seed, cargoes=12, ships=5)
    plan = searched(case, compiled=False)
    assert plan.carriers() and plan == searched(case, compiled=True)
