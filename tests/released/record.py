"""How the workbooks and `recorded.json` were made. It runs only on commit b30e6b2:

PYTHONPATH=THAT_CHECKOUT python tests/released/record.py
"""

import contextlib
import inspect
import io
import json
import tempfile
from dataclasses import fields, is_dataclass, replace
from enum import Enum
from pathlib import Path

import script
from pdp_desktop.workbook.build import build_case
from pdp_desktop.workbook.convert import apply_case
from pdp_desktop.workbook.scenarios import Scenario
from values import plain

from pdp_desktop import api
from pdp_desktop.cli import main
from pdp_desktop.workbook.reading import read_workbook
from pdp_desktop.workbook.saving import save_workbook

HERE = Path(__file__).resolve().parent


def make_workbooks():
    api.save("case.xlsx", script.synthetic_case())
    assert main(["solve", "case.xlsx", "--out", str(HERE / "solved.xlsx"), "--json", "solved.json"]) == 0
    assert main(["roll", str(HERE / "solved.xlsx"), "--to", "2027-01-10T01:00", "--out", "rolled.xlsx"]) == 0
    rolled = read_workbook("rolled.xlsx")
    case, carriers = rolled.case, rolled.plan.carriers()
    decisions = {
        "C3": {"pinned_ship": carriers["C3"]},
        "C5": {"agreed_ship": carriers["C5"], "barred_ships": frozenset({"Brisa", "Doca"})},
    }
    frozen = {"frozen_stops": rolled.plan.stops_of(carriers["C3"])[:1], "frozen_until": script.hour(170)}
    case = replace(
        case,
        cargoes=tuple(replace(cargo, **decisions.get(cargo.name, {})) for cargo in case.cargoes),
        ships=tuple(replace(ship, **frozen) if ship.name == carriers["C3"] else ship for ship in case.ships),
    )
    dearer = replace(case, settings=replace(case.settings, fuel_price=700.0))
    scenario = Scenario("Óleo caro", apply_case(rolled.tables, dearer), api.solve(dearer).plan)
    tables, result = apply_case(rolled.tables, case), api.solve(case)
    save_workbook(HERE / "rolled.xlsx", tables, rolled.source, result=result, scenarios=[scenario])


def contents(path):
    book = read_workbook(path)
    assert not book.stale
    return {
        "case": plain(book.case),
        "plan": plain(book.plan),
        "verdict": plain(api.check(book.case, book.plan)),
        "best": api.solve(book.case).cost,
        "scenarios": [
            plain((one.name, build_case(one.tables, one.plan).case, one.plan)) for one in book.scenarios
        ],
    }


def shape(thing):
    if is_dataclass(thing):
        return [part.name for part in fields(thing)]
    if inspect.isfunction(thing):
        return list(inspect.signature(thing).parameters)
    return {member.name: member.value for member in thing} if issubclass(thing, Enum) else None


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        make_workbooks()
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            script.main()
        record = {name: contents(HERE / name) for name in ("solved.xlsx", "rolled.xlsx")}
        record["json"] = json.loads(Path("solved.json").read_text())
    record["api"] = {name: shape(getattr(api, name)) for name in api.__all__}
    record["printed"] = printed.getvalue()
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    (HERE / "recorded.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
