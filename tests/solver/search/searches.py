from solver.engine.compiling import compile_case
from solver.engine.incumbent import Incumbent
from solver.options import Options
from solver.plan import Plan
from solver.planning import salvage


def incumbent_of(case, compiled=True):
    """With only the stops that the case's decisions demand."""
    first = salvage(case, Plan())
    incumbent = Incumbent(case, compile_case(case, first), Options(threads=1), compiled=compiled)
    assert incumbent.offer_plan(first)
    return incumbent
