import re
import shlex

import pytest
from openpyxl import load_workbook

from pdp_desktop import api
from tests.new_case import lists
from tests.new_case.lists import headed, written
from tests.workbook.excel_rules import assert_excel_opens

FIGURES = "--load-rate 4000 --discharge-rate 5000 --discharge-closes 10 --fuel-price 580 --dp-ships all"
SAME = ("--same", "P50=P-50", "--same", "S. Sebastião=São Sebastião")


@pytest.fixture
def new(pdp, folder):
    def run(*flags, fleet=lists.FLEET, demand=lists.DEMAND):
        files = written(folder / "ships.xlsx", fleet), written(folder / "lots.xlsx", demand)
        return pdp("new", "case.xlsx", "--fleet", files[0], "--demand", files[1], *flags)

    return run


def test_every_question_of_both_files_comes_at_once_with_flags_that_answer_it(new, folder):
    fleet = headed(lists.FLEET, **{"Open at": "Port", "Open date": "Date", "Summer DWT": "Capacity (t)"})
    demand = headed(lists.DEMAND, Loadport="From", Disport="Port", **{"L/C": "Slice $(x)"})
    ran = new(fleet=fleet, demand=demand)
    assert ran.status == 2 and not (folder / "case.xlsx").exists()
    asked = re.findall(r'^(\S+ \w+): "(.*)" (?:cannot be placed|is in tonnes)', ran.err, re.MULTILINE)
    assert dict(asked) == {
        "ships.xlsx B1": "Capacity (t)", "ships.xlsx E1": "Port", "ships.xlsx F1": "Date",
        "lots.xlsx C3": "From", "lots.xlsx D3": "Port", "lots.xlsx F3": "Slice $(x)",
    }  # fmt: skip
    flags = ['--map "Port=Start site"', '--map "Date=Available from"', '--map "From=Platform"']
    flags += ['--map "Port=Terminal"', "--map 'Slice $(x)=Load window'", "--density 0.87"]
    assert all(flag in ran.err for flag in flags)
    ran = new(*shlex.split(" ".join(flags)), fleet=fleet, demand=demand)
    assert ran.status == 0 and ran.out.startswith("Wrote case.xlsx: 5 cargoes, 3 ships and 8 sites.")


def test_cells_to_fill_are_marked_and_listed_by_cause(new, pdp, folder):
    ran = new("--density", "870")
    assert ran.status == 0 and '--same "P50=P-50"' in ran.err and "no ship may load at" in ran.err
    lines = ran.out.splitlines()
    assert sum("Load hours" in line for line in lines) == 1
    assert any(line.endswith("are blank for S. Sebastião, P-50, P-58 and P50") for line in lines)
    book = load_workbook(folder / "case.xlsx")
    fills = {row[0].value: row[2].fill.fgColor.rgb for row in book["Sites"].iter_rows(min_row=2)}
    assert (fills["P-50"], fills["Suape"], book["Demand"]["G2"].fill.fgColor.rgb) == (
        "FFF8CBAD", "FFFFEB9C", "FFF8CBAD",
    )  # fmt: skip
    assert [cell.value for cell in book["Demand"][2]][-1] == "Medium"
    assert_excel_opens(folder / "case.xlsx")
    assert new("--density", "0.87", *FIGURES.split()).status == 0
    ran = pdp("check", "case.xlsx")
    assert ran.status == 2 and ran.err.count("has no coordinates") == 1


def test_with_sites_and_figures_it_is_a_case_whose_proposals_warn_until_confirmed(new, pdp, folder):
    sites = written(folder / "sites.csv", "Unit;Lat;Long\nP-50;-22,1;-39,8\nP-58;-21,2;-40\nP-62;-22;-39\n")
    assert new("--density", "0.87", "--sites", sites, *FIGURES.split(), *SAME).status == 0
    ran = pdp("check", "case.xlsx")
    assert ran.status == 0 and ran.err.count("only proposed") == 1
    case = api.read("case.xlsx").case
    assert (case.site["P-62"].kind, case.site["P-50"].position.latitude) == ("platform", -22.1)
    assert case.cargo["J-03"].platform == "P-50" and case.settings.fuel_price == 580

    book = load_workbook(folder / "case.xlsx")
    proposed = [row for row in book["Sites"].iter_rows(min_row=2) if row[-1].value]
    proposed[0][2].value += 0.1
    for row in proposed[1:]:
        row[-1].value = None
    book.save(folder / "case.xlsx")
    assert "proposed" not in pdp("check", "case.xlsx").err


def test_lists_given_the_wrong_way_round_are_told_apart(new):
    ran = new("--density", "0.87", fleet=lists.DEMAND, demand=lists.FLEET)
    assert "lots.xlsx holds the ships" in ran.err and "5 cargoes, 3 ships" in ran.out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--map", "Tanker"], "expected THEIRS=OURS"),
        (["--map", "Tankr=Ship"], 'did you mean "Tanker"'),
        (["--map", "Tanker=Boat"], 'Fleet has no "Boat"'),
        (["--map", "Tanker=Ship", "--map", "Owner=Navio"], '"Tanker" is mapped to that too'),
        (["--density", "32"], "from 0.5 to 1.2"),
        (["--fuel-price", "-5"], "--fuel-price: Fuel price is -5"),
        (["--dp-ships", "Aurora,Borel"], 'did you mean "Boreal"'),
        (["--same", "P-50=P-99"], "expected two of the sites"),
        (["--sites", "case.xlsx"], "both name"),
        (["--sites", "absent.csv"], "absent.csv"),
    ],
)
def test_a_wrong_flag_is_refused_and_nothing_is_written(new, folder, flags, cause):
    ran = new("--density", "0.87", *flags)
    assert ran.status == 2 and cause in ran.err and not (folder / "case.xlsx").exists()


def test_a_list_in_the_trades_words_replaces_a_sheet_of_a_workbook(pdp, case_file, folder):
    rows = [["Lot", "Load port", "Disport", "Qty (mt)", "Laycan", "Load hrs", "Delivery", "Disch hrs"]]
    demand = written(folder / "lots.xlsx", [*rows, ["N1", "P1", "T", 8500, "4-5 Jan", 5, "5-9 Jan", 4]])
    refused = pdp("check", case_file, "--demand", demand)
    assert refused.status == 2 and "--density" in refused.err
    ran = pdp("check", case_file, "--demand", demand, "--density", "0.85")
    assert ran.status == 0 and '"Disport" is read as Terminal' in ran.err
    assert api.read(case_file, demand=demand, density=0.85).case.cargo["N1"].volume == 10_000
    with pytest.raises(api.WorkbookError, match="the density is 0;"):
        api.read(case_file, demand=demand, density=0)
