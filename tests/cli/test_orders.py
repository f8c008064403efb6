import os
import subprocess
import sys

import openpyxl
import pytest

from installer.contents import ROOT
from pdp_desktop import api
from tests.cases import plan, small_case
from tests.orders.test_writing import pages, rows


@pytest.fixture
def solved(folder):
    api.save("solved.xlsx", small_case(), plan=plan(Big="+C1 +C2 -C1 -C2"))
    return folder / "solved.xlsx"


def set_volume(path, volume):
    book = openpyxl.load_workbook(path)
    book["Demand"]["D2"] = volume
    book.save(path)


def test_orders_need_no_display_and_no_qt(solved, folder):
    program = (
        "import sys; sys.modules['PySide6'] = None; from pdp_desktop.cli import main; "
        "sys.exit(main(['orders', 'solved.xlsx', '--out', 'o.PDF']))"
    )
    subprocess.run([sys.executable, "-c", program], env=os.environ | {"PYTHONPATH": str(ROOT)}, check=True)
    (page,) = pages(folder / "o.PDF")
    assert "Voyage orders: Big" in page and "PROVISIONAL" not in page


def test_a_ship_is_found_as_typed_and_bad_arguments_write_nothing(pdp, solved, case_file, folder):
    assert pdp("orders", solved, "--out", "o.xlsx", "--ship", " big").status == 0
    assert [row[1] for row in rows(folder / "o.xlsx")] == ["C1", "C2", "C1", "C2"]
    before = solved.read_bytes()
    for arguments, said in (
        ((solved, "--out", "n.pdf", "--ship", "Bigg"), 'did you mean "Big"'),
        ((solved, "--out", "n.docx"), ".pdf or .xlsx"),
        ((solved, "--out", "solved.xlsx"), "a file of their own"),
        ((solved, "--out", "no/n.pdf"), "does not exist"),
        ((case_file, "--out", "n.pdf"), "Solve it first"),
    ):
        ran = pdp("orders", *arguments)
        assert ran.status == 2 and said in ran.err
    assert solved.read_bytes() == before and not list(folder.glob("n.*"))


def test_a_stale_plan_is_marked_and_a_broken_one_is_refused(pdp, solved, folder):
    set_volume(solved, 39_000)
    ran = pdp("orders", solved, "--out", "stale.pdf")
    assert ran.status == 0 and "stale" in ran.err and "PROVISIONAL" in pages(folder / "stale.pdf")[0]
    set_volume(solved, 60_000)
    ran = pdp("orders", solved, "--out", "o.pdf")
    assert ran.status == 2 and "its capacity is" in ran.err and not (folder / "o.pdf").exists()
    assert pdp("orders", solved, "--out", "o.pdf", "--draft").status == 1
    assert "NOT TO BE SAILED" in pages(folder / "o.pdf")[0]


def test_cargo_left_out_is_told(pdp):
    api.save("part.xlsx", small_case(), plan=plan(Big="+C1 -C1"))
    ran = pdp("orders", "part.xlsx", "--out", "o.pdf")
    assert ran.status == 1 and "No ship has orders for C2" in ran.err
