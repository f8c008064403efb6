from datetime import datetime

from tests.cases import small_case
from tests.gui.planner import press_button

DEMAND = (
    "Tranche;Platform;Terminal;Quanto;Load from;Load until;Load hours;"
    "Discharge from;Discharge until;Discharge hours\n"
    "C3;P1;T;9000;05/01/2027 10:00;06/01/2027 10:00;5;06/01/2027 10:00;09/01/2027 10:00;4\n"
)


def test_unknown_headings_are_mapped_once_and_remembered(small, picked, tmp_path):
    (tmp_path / "list.csv").write_text(DEMAND, encoding="utf-8")
    picked += [tmp_path / "list.csv"] * 2
    seen = []

    def match(dialog):
        seen.extend([dialog.ok.isEnabled(), dialog.table.item(1, 3).text()])
        dialog.columns["Tranche"].setCurrentText("Cargo")
        dialog.columns["Quanto"].setCurrentText("Volume")
        press_button(dialog, "Import")

    small.will_answer(match, "Day first")
    press_button(small.tab("Demand"), "Import")
    assert seen == [False, "9000"]
    assert list(small.document.case.cargo) == ["C1", "C2", "C3"]
    assert small.document.case.cargo["C3"].load_window.opens == datetime(2027, 1, 5, 10)
    assert any("1 added" in problem for problem in small.problems())
    small.keys("Ctrl+Z")
    assert (small.document.case, small.problems()) == (small_case(), [])

    def replace(dialog):
        dialog.replace.click()
        press_button(dialog, "Import")

    small.will_answer(replace, "Day first")
    small.menu("Import demand")
    assert [(cargo.name, cargo.volume) for cargo in small.document.case.cargoes] == [("C3", 9000)]


def test_a_file_without_a_table_is_refused(small, picked, tmp_path):
    (tmp_path / "empty.csv").write_text("\n")
    picked.append(tmp_path / "empty.csv")
    small.will_answer("OK")
    small.menu("Import a fleet")
    assert "empty.csv cannot be imported" in small.asked[0]
    assert small.document.case == small_case()


def test_the_preview_doubts_a_value_at_its_cell_in_the_file(small, picked, tmp_path):
    (tmp_path / "hours.csv").write_text("Cargo;Load hours\nC2;600\n")
    picked.append(tmp_path / "hours.csv")
    seen = []

    def look(dialog):
        seen.append(dialog.outcome.item(0).text())
        press_button(dialog, "Import")

    small.will_answer(look)
    small.menu("Import demand")
    assert "hours.csv B2: Load hours of C2 is 600 h" in seen[0]
