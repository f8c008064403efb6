"""A synthetic instance in the Hemmati format, small enough to work by hand."""

import pytest

from pdp_desktop.hemmati import HemmatiError, is_hemmati, read_hemmati
from solver.check import check
from solver.options import Method, Options
from solver.planning.why.explain import reason_left_out
from solver.result import Status
from solver.solve import solve
from tests.cases import plan


def instance():
    """Ship 1 takes cargo 1 from port 1 to 2 and cargo 2 on to 3: legs 100 + 100, handling 1 + 2 + 3 + 4.

    Cargo 3 is for ship 2 alone, which cannot sail to port 3, so it goes spot for 900.
    """
    legs = [
        f"{ship},{i},{j},-1,-1"
        if ship == 2 and 3 in (i, j)
        else f"{ship},{i},{j},{10 * abs(i - j)},{100 * abs(i - j)}"
        for i in (1, 2, 3)
        for j in (1, 2, 3)
        for ship in (1, 2)
    ]
    return [
        "# ports (costs in €)",
        *["3", "2", "1,1,5,100", "2,2,0,100", "3", "1,1,2", "2,3"],
        *["1,1,2,80,500,0,20,0,50", "2,2,3,80,500,0,40,0,90", "3,2,3,50,900,0,40,0,90"],
        *legs,
        *[
            "1,1,2,1,2,2",
            "1,2,2,3,2,4",
            "1,3,-1,-1,-1,-1",
            "2,1,-1,-1,-1,-1",
            "2,2,-1,-1,-1,-1",
            "2,3,1,1,1,1",
        ],
        "% EOF",
    ]


def written(tmp_path, lines, encoding="cp1252"):
    path = tmp_path / "instance.txt"
    path.write_bytes("\r\n".join(lines).encode(encoding))
    return path


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_costs_are_legs_handling_and_spot(tmp_path, encoding):
    path = written(tmp_path, instance(), encoding)
    assert is_hemmati(path)
    verdict = check(read_hemmati(path), plan(**{"1": "+1 -1 +2 -2"}))
    assert verdict.valid
    assert verdict.cost.total == 1110


@pytest.mark.parametrize("method", [Method.AUTO, Method.ARCS])
def test_a_leg_that_a_ship_cannot_sail_is_never_used(tmp_path, method):
    case = read_hemmati(written(tmp_path, instance()))
    result = solve(case, Options(method))
    assert (result.status, result.cost) == (Status.OPTIMAL, 1110)
    assert check(case, plan(**{"2": "+3 -3"})).breaches[0].message == "2 cannot sail from 2 to 3"
    assert "inf" not in reason_left_out(case, result.plan, "3")


@pytest.mark.parametrize(
    ("line", "text", "message"),
    [
        (4, "1,9,5,100", "line 4: port must be from 1 to 3, found 9"),
        (4, "1,1,5", "line 4: expected ship 1 in 4 numbers"),
        (7, "1,1,7", "line 7: cargo must be from 1 to 3, found 7"),
        (9, "1,1,2,eighty,500,0,20,0,50", "line 9: expected whole numbers for cargo 1"),
        (9, "1,1,2,80,500,30,20,0,50", "line 9: a window closes at hour 20, before it opens at hour 30"),
        (13, "1,1,1,0,0", "line 13: this entry repeats an earlier one"),
        (30, "1,1,-1,-1,-1,-1", "line 30: ship 1 may carry cargo 1, but has no handling figures"),
        (35, "# gone", "the file ends before a cargo's handling"),
        (36, "1,2", "line 36: expected the end of the file"),
    ],
)
def test_a_fault_names_its_line(tmp_path, line, text, message):
    lines = instance()
    lines[line - 1] = text
    with pytest.raises(HemmatiError, match=message):
        read_hemmati(written(tmp_path, lines))


def test_other_files_are_not_taken_for_instances(tmp_path):
    assert not is_hemmati(written(tmp_path, ["Cargo,Platform", "1,2"]))
    assert not is_hemmati(tmp_path / "missing.txt")
