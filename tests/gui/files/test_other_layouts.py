from datetime import datetime

import pytest

from pdp_desktop.workbook.reading import read_workbook
from tests.cases import small_case
from tests.gui.planner import press_button
from tests.workbook.books import rows


def test_a_case_in_another_format_is_saved_beside_it(planner, picked, tmp_path):
    def cell(value):
        return f"<Cell><Data>{'' if value is None else value}</Data></Cell>"

    def sheet(title, lines):
        body = "".join(f"<Row>{''.join(map(cell, line))}</Row>" for line in lines)
        return f'<Worksheet Name="{title}"><Table>{body}</Table></Worksheet>'

    text = f"<Workbook>{''.join(sheet(*pair) for pair in rows().items())}</Workbook>"
    (tmp_path / "case.xls").write_text(text)
    planner.window.files.open(tmp_path / "case.xls")
    assert planner.document.case == small_case()
    planner.enter("Demand", "C1", "volume", "41000")
    picked.append(tmp_path / "case.xlsx")
    planner.will_answer("OK")
    planner.keys("Ctrl+S")
    assert (planner.document.path, planner.document.modified) == (tmp_path / "case.xlsx", False)
    assert read_workbook(tmp_path / "case.xlsx").case.cargo["C1"].volume == 41_000
    assert (tmp_path / "case.xls").read_text() == text


def test_the_preview_shows_side_columns_and_offers_those_without_a_heading(small, picked, tmp_path):
    (tmp_path / "list.csv").write_text("Cargo;Load from;Hora;\nC1;27-01-04;11:00;41000\n")
    picked.append(tmp_path / "list.csv")
    seen = {}

    def match(dialog):
        seen.update({heading: box.currentText() for heading, box in dialog.columns.items()})
        dialog.columns["[D]"].setCurrentText("Volume")
        press_button(dialog, "Import")

    small.will_answer(match, "Year first")
    small.menu("Import demand")
    assert (seen["Hora"], seen["[D]"]) == ("(time of Load from)", "(skip)")
    cargo = small.document.case.cargo["C1"]
    assert (cargo.volume, cargo.load_window.opens) == (41_000, datetime(2027, 1, 4, 11))


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("27-01-03 10:00\t27-01-04 20:00\n27-01-02 10:00\t27-01-05 20:00", []),
        ("27-01-03 10:00\t27-01-04 20:00", ["Year first"]),
    ],
)
def test_pasted_dates_with_the_year_first(small, text, answers):
    small.click("Demand", "C1", "load_from")
    small.will_answer(*answers)
    small.paste(text)
    assert small.document.case.cargo["C1"].load_window.opens == datetime(2027, 1, 3, 10)
