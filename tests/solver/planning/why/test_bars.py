from dataclasses import replace

import pytest

from solver.check import check
from solver.plan import Plan
from solver.planning import common_bars, decisions, impossible_cargoes
from solver.planning.why.repairing import repairs
from tests.cases import small_case

CASE = small_case()
PAIRS = [(ship, site) for ship in ("Big", "Small") for site in ("P1", "P2")]


def ships(case, **changes):
    return replace(case, ships=tuple(replace(ship, **changes) for ship in case.ships))


def without_dp(case=CASE):
    return replace(ships(case, dp=False), sites=tuple(replace(site, dp=False) for site in case.sites))


@pytest.mark.parametrize(
    ("case", "cause", "mends"),
    [
        (
            without_dp(),
            "no ship has it, and P1 and P2 have none",
            ["Tick DP for every ship", "Tick DP for P1 and P2"],
        ),
        (
            decisions.change_ship(without_dp(), "Big", dp=True, capacity=1000.0),
            "no ship with DP can go",
            ["Tick DP for P1 and P2", "Tick DP for Small"],
        ),
        (
            replace(CASE, dp_limits=dict.fromkeys(PAIRS)),
            "the DP matrix says no",
            ["Clear each no at P1 and P2 in the DP matrix"],
        ),
        (
            replace(CASE, forbidden=frozenset({("Big", "T"), ("Small", "T")})),
            "every ship from T",
            ["Lift the bars at T in A"],
        ),
        (ships(CASE, out_of_service=True), "every ship is out of service", ["Return every ship to service"]),
        (
            replace(CASE, settings=replace(CASE.settings, buffer=48.0)),
            "buffer of 48 h",
            ["Clear the buffer in Settings"],
        ),
    ],
)
def test_one_cause_is_told_once_with_what_mends_it(case, cause, mends):
    (bar,) = common_bars(case)
    assert bar.cargoes == ("C1", "C2") and cause in bar.text
    assert [mend.text for mend in bar.mends] == mends
    assert not any(impossible_cargoes(mend.case) for mend in bar.mends)


def test_many_platforms_are_counted_in_the_mend_and_named_in_the_cause():
    sites = tuple(replace(CASE.site["P1"], name=f"F{n}") for n in range(4))
    cargoes = tuple(replace(CASE.cargo["C1"], name=site.name, platform=site.name) for site in sites)
    (bar,) = common_bars(without_dp(replace(CASE, sites=(*CASE.sites, *sites), cargoes=cargoes)))
    assert bar.mends[1].text == "Tick DP for the 4 platforms concerned" and "F2 and F3 have none" in bar.cause


def test_a_cargo_that_the_change_would_not_free_is_not_counted():
    vast = replace(CASE.cargoes[0], name="Vast", volume=1e6)
    (bar,) = common_bars(without_dp(replace(CASE, cargoes=(*CASE.cargoes, vast))))
    assert bar.cargoes == ("C1", "C2")
    assert common_bars(CASE) == common_bars(replace(CASE, ships=())) == []


@pytest.mark.parametrize(("count", "lines"), [(3, 0), (20, 1)])
def test_cargoes_barred_alike_are_one_line_even_with_no_mend(count, lines):
    cargoes = tuple(replace(CASE.cargoes[0], name=f"V{n}", volume=1e6) for n in range(count))
    bars = common_bars(replace(CASE, cargoes=cargoes))
    assert len(bars) == lines
    assert all(
        "V5 and 14 more" in bar.text and "Big is too small" in bar.text and not bar.mends for bar in bars
    )


def test_the_repair_is_for_all_and_not_ship_by_ship():
    found = repairs(without_dp(), Plan(), "C1")
    assert [repair.change.text for repair in found] == [
        "Tick DP for every ship, which frees 2 cargoes",
        "Tick DP for P1 and P2, which frees 2 cargoes",
    ]
    assert all(check(r.case, r.plan).valid and "C1" in r.plan.carriers() for r in found)
