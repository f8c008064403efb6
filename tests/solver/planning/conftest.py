import pytest

from tests.brute_force import best_plan
from tests.cases import random_case


@pytest.fixture(scope="session", params=range(50))
def solved(request):
    """A small random case, every other one with decisions, and its optimal plan."""
    case = random_case(request.param, cargoes=4, decisions=request.param % 2 == 1)
    return case, best_plan(case)
