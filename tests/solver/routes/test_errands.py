"""One round's ships, shared between threads."""

import pytest

from solver.routes.pricing.errands import Errands


def test_outcomes_keep_their_order_whoever_runs_them():
    errands = Errands()
    outcomes = errands.run_all(
        [lambda desk, k=k: (k, desk) for k in range(4)], "mine", lambda: errands.run_one("other")
    )
    assert outcomes == [(0, "mine"), (1, "mine"), (2, "other"), (3, "other")]


def test_a_failure_reaches_the_owner_and_calls_off_the_rest():
    errands, ran = Errands(), []
    with pytest.raises(ZeroDivisionError):
        errands.run_all([lambda desk: 1 / 0, ran.append], "mine", lambda: None)
    while errands.run_one("other"):
        pass
    assert ran == []


def test_a_failure_on_another_thread_reaches_the_owner_alone():
    errands, helped = Errands(), []
    with pytest.raises(ZeroDivisionError):
        errands.run_all([lambda desk: 1 / 0], "mine", lambda: helped.append(errands.run_one("other")))
    assert helped == [True]
