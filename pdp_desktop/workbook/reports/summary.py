"""The Summary sheet: where the plan stands, what it costs and how it was made."""

from datetime import datetime

from openpyxl.worksheet.worksheet import Worksheet

from pdp_desktop import __version__
from pdp_desktop.spreadsheet.writers import MONEY, SHARE, TENTHS, WHOLE, Form, formatting
from pdp_desktop.tables.layout import SETTINGS, VERSION, Unit
from pdp_desktop.workbook.reading import OPENINGS
from solver.case import Case
from solver.money import money_format
from solver.planning import SAVING_LAW, slow_steaming_saving
from solver.result import Result, Status
from solver.verdict import Verdict

STATUS, SAVED = "Status", "Saved"
STALE = "stale", "The case has changed since this plan was made. Solve it again."
_SAVINGS = ("Money saved", "Fuel saved (t)", "CO2 saved (t)")
# The lines that a setting changes without making the plan stale.
ADVICE = (
    *_SAVINGS,
    *(SETTINGS.column(key).heading for key in ("minimum_speed", "least_delay", "most_delay")),
)
_PARTS = {
    "fuel": "Fuel",
    "berthing": "Berthing",
    "platform_change": "Platform changes",
    "spot": "Spot cargoes",
    "ship_change": "Cargoes moved off their agreed ship",
}
# The labels of the lines whose figure is in the currency.
MONEY_LINES = {"Cost", "Lower bound", "Total", "Money saved", *_PARTS.values()} | {
    column.heading for column in SETTINGS.columns if column.unit in (Unit.MONEY, Unit.PRICE)
}
_MEANINGS = {
    Status.OPTIMAL: "Every mandatory cargo is carried, and no plan is cheaper.",
    Status.FEASIBLE: "Every mandatory cargo is carried. The plan is not proven to be the cheapest.",
    Status.INCOMPLETE: "Mandatory cargo is left out, and a plan that carries it all may exist. See Unserved.",
    Status.INFEASIBLE: "No plan carries every mandatory cargo. This is the best found; see Unserved.",
}


def write_summary(
    sheet: Worksheet, case: Case, verdict: Verdict, result: Result | None, stale: bool, version: int | None
) -> None:
    form = Form(sheet, OPENINGS["Summary"][0], (46, 22, 14))
    form.section("Result")
    status, meaning = _standing(verdict, result, stale)
    if not (version or result) and status != STALE[0]:  # printed from a file, whose solve is not read back
        status, meaning = "plan in hand", "The plan keeps every rule."
    form.line(STATUS, status, bold=True)
    form.sentence(meaning)
    total = verdict.cost.total
    form.line("Cost", total, form=MONEY)
    if result:
        form.line("Lower bound", "not known" if result.bound is None else result.bound, form=MONEY)
        form.line("Gap", "not known" if result.gap is None else result.gap, form=SHARE)
    form.line("Cargoes carried", len(case.cargoes) - len(verdict.left_out), form=WHOLE)
    form.line(
        "Cargoes left to the spot market", len(verdict.left_out) - len(verdict.mandatory_left_out), form=WHOLE
    )
    form.line("Mandatory cargoes left out", len(verdict.mandatory_left_out), form=WHOLE)
    form.line("Ships used", sum(bool(voyage.calls) for voyage in verdict.voyages), form=WHOLE)

    form.section("Cost by part", "Amount", "Share")
    for part, amount in verdict.cost.parts().items():
        form.line(_PARTS[part], amount, amount / total if total else None, form=(MONEY, "0.0%"))
    form.line("Total", total, form=MONEY, bold=True)

    if not case.tariffs:
        _slow_steaming(form, case, verdict)
        form.section("Settings")
        for column in SETTINGS.columns:
            if column.key in ("least_delay", "most_delay"):  # these may change while this sheet stays
                continue
            if column.key == "currency" and version:  # a sheet has it beside each figure
                continue
            if (value := getattr(case.settings, column.key)) or column.since == 1:
                form.line(column.heading, value, form=MONEY)
    form.section("Solve" if result else "File")
    if result:
        form.line("Method", str(result.options.method))
        form.line("Time taken (s)", result.seconds, form=TENTHS)
        limit = result.options.time_limit
        form.line("Time limit (s)", limit if limit < float("inf") else "none", form=TENTHS)
        form.line("Target gap", result.options.gap, form="0.00##%")
        form.line("Seed", result.options.seed)
    if version:  # a printout is no file
        form.line(SAVED, datetime.now().replace(microsecond=0))
    form.line("Program", f"PDP Desktop {__version__}")
    if version:
        form.line(VERSION.name, version)
    for label, figure in sheet.iter_rows(max_col=2) if version else ():
        if label.value in MONEY_LINES and isinstance(figure.value, float | int):
            figure.number_format = money_format(MONEY, case.settings.currency)

    remarks = [breach.message for breach in verdict.breaches]
    if case.estimates:
        remarks.append(
            f"Distances left blank are estimates, measured round the land: {len(case.estimates)} in all."
        )
    if result:
        remarks += [*result.notices, *(result.failure or "").strip().splitlines()[-1:]]
    if remarks:
        form.section("Remarks")
        for remark in remarks:
            form.sentence(remark)


def summary_sheet(case: Case, verdict: Verdict, result: Result | None, stale: bool) -> Worksheet:
    """On its own, to be printed."""
    sheet = formatting.new_sheet(formatting.empty_book(), "Summary")
    write_summary(sheet, case, verdict, result, stale, None)
    return sheet


def _slow_steaming(form: Form, case: Case, verdict: Verdict) -> None:
    saving = slow_steaming_saving(case, verdict)
    form.section("At the advised speeds (not in the cost)", "Saving", "Of the fuel")
    money, fuel, co2 = _SAVINGS
    form.line(money, saving.money, saving.share, form=(MONEY, "0.0%"))
    form.line(fuel, saving.fuel, form=TENTHS)
    form.line(co2, saving.co2, form=TENTHS)
    form.sentence(SAVING_LAW)


def _standing(verdict: Verdict, result: Result | None, stale: bool) -> tuple[str, str]:
    if not verdict.valid:
        return STALE[0], "The plan breaks rules of this case. They are listed under Remarks."
    if stale:
        return STALE
    if result is None:
        return (
            "not solved",
            "The plan keeps every rule. It was edited or carried over, so a cheaper one may exist.",
        )
    if result.status is Status.FEASIBLE and result.gap is not None:
        return str(
            result.status
        ), f"Every mandatory cargo is carried. No plan can be more than {result.gap:.2%} cheaper."
    return str(result.status), _MEANINGS[result.status]
