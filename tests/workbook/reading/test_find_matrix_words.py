import math

import openpyxl
import pytest

from pdp_desktop.tables import tables_from_case, tables_from_json, tables_to_json
from pdp_desktop.tables.layout import DISTANCES
from pdp_desktop.workbook.reading import read_workbook
from pdp_desktop.workbook.saving import save_workbook, write_template
from tests.workbook.books import complaints, opened


@pytest.mark.parametrize("typed", ["no", "Não", False, "∞", 99999, 999999, 99999.99, 1e6, 2**31 - 1, "99999"])
def test_a_closed_leg_is_closed_both_ways_unless_the_other_has_a_figure(tmp_path, typed):
    read = opened(tmp_path, {"Distances D3": typed})
    assert read.case.distance("P1", "P2") == read.case.distance("P2", "P1") == math.inf
    noted = [note.place for note in read.notes if "cannot be sailed" in note.message]
    assert noted == ([] if typed in ("no", "Não", False, "∞") else ["Distances D3"])
    assert opened(tmp_path, {"Distances D3": typed, "Distances C4": 20}).case.distance("P2", "P1") == 20


def test_nines_close_a_leg_in_kilometres_too(tmp_path):
    case = opened(tmp_path, {"Distances A1": "From (km)", "Distances D3": 99999}).case
    assert case.distance("P1", "P2") == math.inf


def test_a_slip_closes_no_leg(tmp_path):
    assert complaints(tmp_path, {"Distances D3": 123456}) == [
        "Distances D3: Distance is 123,456; expected at most 50,000, "
        "or no for a leg that cannot be sailed (P1, P2)"
    ]


def test_a_column_of_the_planners_own_noes_is_still_skipped(tmp_path):
    own = {"Distances E1": "Surveyed", "Distances E2": "no", "Distances E3": "no", "Distances E4": "no"}
    assert complaints(tmp_path, own) == []


def test_closed_legs_survive_saving_and_recovery(tmp_path):
    read = opened(tmp_path, {"Distances D3": 99999})
    tables = read.tables.with_matrix_cells(DISTANCES, {("T", "P2"): "no"})
    assert tables_from_json(tables_to_json(tables)) == tables
    save_workbook(tmp_path / "edited.xlsx", tables, source=read.source)
    sheet = openpyxl.load_workbook(tmp_path / "edited.xlsx")["Distances"]
    assert (sheet["D2"].value, sheet["D3"].value) == ("no", 99999)
    case = read_workbook(tmp_path / "edited.xlsx").case
    save_workbook(tmp_path / "new.xlsx", tables_from_case(case))
    distances = read_workbook(tmp_path / "new.xlsx").case.distances
    assert distances == {("T", "P1"): 100, ("T", "P2"): math.inf, ("P1", "P2"): math.inf}


@pytest.mark.parametrize(
    ("first", "second", "warned"),
    [("yes", "no", 1), (True, 0, 1), (1, "não", 1), ("✓", None, 1), ("x", 0, 0)],
)
def test_words_in_a_keep_their_meaning_with_one_warning(tmp_path, first, second, warned):
    read = opened(tmp_path, {"A C3": first, "A D3": second})
    assert read.case.forbidden == {("Small", "P1")}
    assert sum(note.warning and "yes or a tick bars it" in note.message for note in read.notes) == warned


def test_the_template_says_that_1_bars_and_takes_no_for_a_distance(tmp_path):
    write_template(tmp_path / "new.xlsx")
    book = openpyxl.load_workbook(tmp_path / "new.xlsx")
    assert "1 = barred" in book["A"]["A1"].number_format
    assert "1: the ship is barred" in book["A"].data_validations.dataValidation[0].prompt
    assert 'B2="no"' in book["Distances"].data_validations.dataValidation[0].formula1
