"""The currency is shown with costs, and changes nothing else."""

from dataclasses import replace

import openpyxl
import pytest

from pdp_desktop import api
from pdp_desktop.cli.dispatch import dispatch
from pdp_desktop.cli.report import result_json, summary
from solver.check import check
from solver.money import money_format, money_text
from tests.cases import small_case
from tests.solver.planning.why.test_bars import without_dp
from tests.workbook.books import BEST, complaints, opened, rows, solved


def priced_in(currency):
    case = small_case()
    return replace(case, settings=replace(case.settings, currency=currency))


@pytest.mark.parametrize(
    ("currency", "text", "form"),
    [
        ("", "-1,234.50", "+0;-0"),
        ("$", "-$1,234.50", '+"$"0;-"$"0'),
        ("R$", "-R$ 1,234.50", '+"R$ "0;-"R$ "0'),
    ],
)
def test_the_sign_comes_before_the_currency(currency, text, form):
    assert (money_text(-1234.5, currency), money_format("+0;-0", currency)) == (text, form)


@pytest.mark.parametrize("typed", ["dollars of the day", 'U"S', "<b>"])
def test_a_currency_that_is_no_short_label_is_a_fault(tmp_path, typed):
    (fault,) = complaints(tmp_path, Settings=[*rows()["Settings"], ["Moeda", typed]])
    assert fault.startswith("Settings B5: Currency is")


def test_a_column_of_settings_headed_currency_is_no_setting(tmp_path):
    assert not complaints(tmp_path, Settings=[["Setting", "Value", "Currency"], ["Fuel price", 100, "USD"]])


@pytest.mark.parametrize(("currency", "doubted"), [("R$", True), ("US$", False)])
def test_a_heading_in_another_currency_gets_a_warning(tmp_path, currency, doubted):
    settings = [*rows()["Settings"], ["Currency", currency]]
    notes = opened(tmp_path, {"Demand K1": "Spot cost (USD)"}, Settings=settings).notes
    assert any(note.warning and "Demand K1 says USD" in note.message for note in notes) == doubted


def test_the_sheets_and_the_commands_show_it(tmp_path, capsys):
    case, path = priced_in("USD"), tmp_path / "case.xlsx"
    api.save(path, case, result=solved(case))
    book, verdict = openpyxl.load_workbook(path), check(case, BEST)
    costs = next(column for column in book["Plan"].columns if column[0].value == "Cost")
    assert costs[1].number_format == '"USD "#,##0.00' and isinstance(costs[1].value, int | float)
    assert book.defined_names["PDP_Format_Version"].attr_text == "1"
    assert dispatch(["check", str(path)]) == 0
    assert f"costs USD {verdict.cost.total:,.2f}." in capsys.readouterr().out
    assert f"Cost USD {verdict.cost.total:,.2f}, bound USD" in "".join(
        summary(case, solved(case), verdict, {})
    )
    assert result_json(case, solved(case), verdict, {}, [])["currency"] == "USD"


@pytest.mark.parametrize(("old", "new", "form"), [("", "R$", '"R$ "#,##0.00'), ("USD", "", "#,##0.00")])
def test_a_new_currency_reaches_the_saved_sheets_and_the_plan_stays_optimal(tmp_path, old, new, form):
    api.save(path := tmp_path / "case.xlsx", priced_in(old), result=solved(priced_in(old)))
    source = api.read(path)
    api.save(path, priced_in(new), plan=source.plan, original=source)
    book, again = openpyxl.load_workbook(path), api.read(path)
    lines = {label.value: figure for label, figure in book["Summary"].iter_rows(max_col=2)}
    assert (lines["Status"].value, lines["Cost"].number_format, book["Ships"][2][-1].number_format) == (
        "optimal",
        form,
        form,
    )
    assert lines["Speed (kn)"].number_format == "#,##0.00"
    assert (again.case.settings.currency, again.workbook.stale) == (new, False)
    api.save(path, again.case, result=solved(again.case), original=again)  # nothing is taken for an addition


def test_the_commands_tell_one_cause_once(tmp_path, capsys):
    api.save(tmp_path / "case.xlsx", without_dp())
    dispatch(["check", str(tmp_path / "case.xlsx")])
    (line,) = (line for line in capsys.readouterr().err.splitlines() if "No ship" in line)
    assert line.startswith("Warning: No ship can carry 2 cargoes (C1 and C2)")
