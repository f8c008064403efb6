from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from pdp_desktop.spreadsheet.faults import WorkbookError
from pdp_desktop.tables.conventions import Ambiguity, Conventions
from pdp_desktop.tables.from_case import tables_from_case
from pdp_desktop.tables.layout import DEMAND, FLEET, SITES, A
from pdp_desktop.tables.to_case import build_case
from pdp_desktop.tables.units import BARREL
from pdp_desktop.workbook.reading import import_sheet, preview_sheet
from tests.cases import at, small_case
from tests.workbook.books import book, opened, saved, through_libreoffice

HEADINGS = "Cargo,Platform,Terminal,Volume (m3),Load from,Load until,Load hours,Discharge from,Discharge until,Discharge hours,Spot cost"  # noqa: E501
LINE = "NA,P1,São João,40000,2027-01-04 10:00,2027-01-04 20:00,5,2027-01-04 20:00,2027-01-07 08:00,4,"
TABLES = tables_from_case(small_case()).renamed(SITES, "T", "São João")
CARGO = replace(small_case().cargoes[0], name="NA", terminal="São João")


def written(folder, text, encoding="utf-8"):
    (folder / "list.csv").write_bytes(text.encode(encoding))
    return folder / "list.csv"


def cargoes(path, **options):
    return build_case(import_sheet(TABLES, preview_sheet(path, DEMAND), **options).tables).case.cargoes


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "mac_roman"]
)
@pytest.mark.parametrize("separator", ",;\t|")
def test_any_usual_csv(tmp_path, encoding, separator):
    table = f"{HEADINGS}\r\n,,,\r\n{LINE}\r\n\r\nTotal,,,40000\r\n".replace(",", separator)
    assert cargoes(written(tmp_path, f"Liftings, January; draft\r\n\r\n{table}", encoding)) == (CARGO,)


def test_an_ambiguous_csv_names_the_flag(tmp_path):
    path = written(tmp_path, f"sep=;\n{HEADINGS}\n{LINE}".replace(",", ";").replace("40000", "40.000"))
    with pytest.raises(Ambiguity, match=r"list.csv D3.*--decimal comma"):
        cargoes(path)
    assert cargoes(path, conventions=Conventions(decimal="comma")) == (CARGO,)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{HEADINGS}\n{LINE[:-1]},5,", "has 12 fields"),
        (f"{HEADINGS}\n{LINE}\n{LINE[:-1]},5,", "has 12 fields"),
        (f'{HEADINGS}\n"{LINE}\n{LINE}', "quotation marks"),
        (HEADINGS, "no cargo"),
        (LINE, 'no heading "Cargo"'),
        ("Cargo,Volume\nC1,5", 'no heading "Platform"'),
        ("<html><table>", "not a table"),
    ],
)
def test_a_csv_that_cannot_be_trusted_is_refused(tmp_path, text, cause):
    with pytest.raises(WorkbookError, match=cause):
        cargoes(written(tmp_path, text))


def test_a_faulty_cell_is_named_in_the_imported_file(tmp_path):
    path = written(tmp_path, f"{HEADINGS}\n\n{LINE.replace('P1', 'P11')}")
    (fault,) = import_sheet(TABLES, preview_sheet(path, DEMAND), merge=True).faults
    assert str(fault) == 'list.csv B3: "P11" is not a site in Sites; did you mean "P1"?'


def test_unknown_headings_are_mapped_and_remembered(tmp_path):
    path = written(tmp_path, "Tranche;Oomph bbl;Buyer\nc2;1000;any")
    preview = preview_sheet(path, DEMAND)
    assert (preview.rows, set(preview.mapping.values())) == ((("c2", "1000", "any"),), {None})
    mapping = {"Tranche": "name", "Oomph bbl": "volume", "Buyer": None}
    assert preview_sheet(path, DEMAND, mapping=mapping).mapping == mapping
    merged = import_sheet(TABLES, preview, mapping, merge=True).tables
    assert merged.plans_as(TABLES.with_cell(DEMAND, 1, "volume", 1000 * BARREL))
    assert merged.rows(DEMAND)[1].own["Buyer"].text == "any"


def test_replacing_the_fleet_keeps_the_matrix_cells_of_ships_that_stay(tmp_path):
    tables = tables_from_case(replace(small_case(), forbidden=frozenset({("Big", "T"), ("Small", "P1")})))
    preview = preview_sheet(saved(tmp_path, book({"Fleet A2": "New", "Fleet A3": "SMALL"})), FLEET)
    replaced, merged = (import_sheet(tables, preview, merge=merge).tables for merge in (False, True))
    assert (replaced.names(FLEET), set(replaced.matrix(A))) == (["New", "Small"], {("Small", "P1")})
    assert (merged.names(FLEET), merged.matrix(A)) == (["Big", "Small", "New"], tables.matrix(A))


def test_an_import_supplies_a_missing_sheet(tmp_path):
    tables = opened(tmp_path, Demand=None).tables
    assert (
        build_case(import_sheet(tables, preview_sheet(saved(tmp_path), DEMAND)).tables).case == small_case()
    )


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_older_and_open_formats_keep_what_cells_show(tmp_path, kind):
    cells = {
        "Demand I2": (at(72), "dd/mm/yyyy"),
        "Demand I3": (at(72), "dd/mm/yyyy hh:mm"),
        "Demand K3": "=NA()",
    }
    cells |= {"Demand G2": timedelta(hours=26), "Demand D2": "=2*3", "Demand K2": '=IF(D2>0,"",1)'}
    path = through_libreoffice(saved(tmp_path, book(cells)), kind)
    imported = import_sheet(tables_from_case(small_case()), preview_sheet(path, DEMAND))
    first, second = imported.tables.rows(DEMAND)
    assert (first.get("volume"), first.get("load_hours"), first.get("load_from")) == (6, 26, at(10))
    assert (first.get("discharge_until"), second.get("discharge_until")) == (
        datetime(2027, 1, 7, 23, 59, 59),
        at(72),
    )
    assert [fault.place for fault in imported.faults] == ["Demand K3"]
