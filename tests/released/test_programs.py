import inspect
import json
from enum import Enum
from pathlib import Path

import pytest

from pdp_desktop import api
from tests.released import script
from tests.released.values import differences


def test_a_script_prints_what_it_did(recorded, capsys):
    script.main()
    assert capsys.readouterr().out == recorded["printed"]


def test_every_name_keeps_its_members_and_its_arguments_and_new_ones_are_optional(recorded):
    assert set(recorded["api"]) <= set(api.__all__)
    for name, then in recorded["api"].items():
        thing = getattr(api, name)
        if then is None:
            assert issubclass(thing, Exception)
        elif isinstance(then, dict):
            assert issubclass(thing, Enum) and {key: thing[key].value for key in then} == then
        else:
            now = list(inspect.signature(thing).parameters.values())
            assert [argument.name for argument in now[: len(then)]] == then, name
            assert all(argument.default is not argument.empty for argument in now[len(then) :]), name


def test_solve_writes_the_same_json_and_events(pdp, recorded):
    ran = pdp("solve", "solved.xlsx", "--json", "-", "--events", "events.jsonl", "--out", "plan.xlsx")
    assert ran.status == 0
    now, then = json.loads(ran.out), recorded["json"]
    assert set(then) <= set(now)
    free = ("seconds", "bound", "gap", "cuts", "notes")  # they depend on how the proof went
    then = {key: value for key, value in then.items() if key not in free}
    then["unserved"] = [{"cargo": "0006", "mandatory": False}]
    assert list(differences(now, then)) == []
    assert now["unserved"][0]["reason"] and now["bound"] == pytest.approx(now["cost"])
    last = json.loads(Path("events.jsonl").read_text().splitlines()[-1])
    assert last["seconds"] >= 0 and (last["cost"], last["bound"]) == (now["cost"], now["bound"])


def test_every_flag_of_solve_is_taken(pdp, recorded):
    flags = (
        "--time-limit 200 --gap 0.000001 --method arcs --threads 1 --seed 3 --json out.json --cut-nodes 5 "
        "--cuts-per-family 20 --no-heuristic-start --no-strong-branching --date-order dmy --decimal point "
        "--cut-families infeasible-path,precedence,capacity,subtour,generalized-order,reachability,fork "
        "--fleet rolled.xlsx --demand rolled.xlsx --merge"
    )
    assert pdp("solve", "rolled.xlsx", *flags.split()).status == 0
    result = json.loads(Path("out.json").read_text())
    assert (result["method"], result["cost"]) == ("arcs", pytest.approx(recorded["rolled.xlsx"]["best"]))


@pytest.mark.parametrize(
    ("command", "status", "written"),
    [
        ("check solved.xlsx --date-order mdy --decimal comma", 0, None),
        ("check rolled.xlsx --fleet rolled.xlsx --demand rolled.xlsx --merge", 0, None),
        ("check absent.xlsx", 2, None),
        (
            "roll solved.xlsx --to 2027-01-09T06:00 --out new.xlsx --date-order dmy --decimal point",
            0,
            "new.xlsx",
        ),
        ("example new.xlsx --cargoes 3 --ships 3 --seed 2", 0, "new.xlsx"),
        ("template new.xlsx", 0, "new.xlsx"),
        ("--version", 0, None),
    ],
)
def test_the_other_commands_run(pdp, command, status, written):
    assert pdp(*command.split()).status == status
    assert written is None or Path(written).is_file()
