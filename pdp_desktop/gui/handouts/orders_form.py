"""Voyage orders from the window: for which ship, in which format, and to which file."""

from pathlib import Path

from PySide6.QtWidgets import QComboBox

from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.labels import count, label
from pdp_desktop.gui.workbench import Workbench
from pdp_desktop.orders import Standing, file_for_each, ships_under_orders, write_orders
from pdp_desktop.spreadsheet import SaveError, same_file
from solver.check import check
from solver.verdict import Verdict

TITLE = "Voyage orders"
FORMATS = {"PDF": ".pdf", "Excel workbook": ".xlsx"}
TOGETHER, APART = "Every ship, in one file", "Every ship, in a file of its own"


class OrdersForm(dialogs.Form):
    def __init__(self, bench: Workbench, verdict: Verdict, stale: bool) -> None:
        sentence = (
            "A ship's stops, times, limits and advised speeds. Its orders show no cost and no other ship."
        )
        super().__init__(bench, TITLE, sentence, "Save…" if verdict.valid else "Save a draft…")
        names = [voyage.ship for voyage in verdict.voyages]
        self.ship, self.format = QComboBox(), QComboBox()
        self.ship.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.ship.setMinimumContentsLength(28)
        self.ship.addItems([TOGETHER, APART])
        for name in names:
            self.ship.addItem(name, name)
        if (selected := bench.views.selection.ship) in names:
            self.ship.setCurrentIndex(self.ship.findData(selected))
        self.format.addItems(list(FORMATS))
        self.fields.addRow("&Ship", self.ship)
        self.fields.addRow("&Format", self.format)
        for caution in _cautions(verdict, stale, bench.solver.running):
            self.fields.addRow(label(f"⚠ {caution}", "strong", wrap=True))
        self.ship.setFocus()


def _cautions(verdict: Verdict, stale: bool, solving: bool) -> list[str]:
    cautions = ["The solve is still running, and may find another plan."] if solving else []
    if not verdict.valid:
        broken = count(len(verdict.breaches), "rule")
        cautions.append(f"The plan breaks {broken}. Every page will be marked as a draft, not to be sailed.")
    elif stale:
        cautions.append("The plan is stale: the case has changed. Every page will be marked as provisional.")
    if verdict.mandatory_left_out:
        cautions.append(f"The plan leaves out {count(len(verdict.mandatory_left_out), 'cargo', 'cargoes')}.")
    return cautions


def issue_orders(bench: Workbench, folder: Path) -> None:
    """`folder` is offered for a case that has no file."""
    bench.finish_typing()
    document = bench.document
    case, plan, stale = document.case, document.revision.plan, document.revision.stale
    if case is None or plan is None or not case.ships:
        document.said.emit("Orders need a plan, and a case without faults.")
        return
    verdict = check(case, plan)
    form = OrdersForm(bench, verdict, stale)
    if not form.confirmed():
        return
    one, apart, kind = form.ship.currentData(), form.ship.currentIndex() == 1, form.format.currentText()
    ships = [one] if one else ships_under_orders(verdict)
    suggestion = (document.path.parent if document.path else folder) / f"Orders{FORMATS[kind]}"
    if one:
        suggestion = file_for_each(suggestion, ships)[one]

    while path := dialogs.file_to_write(bench, TITLE, suggestion, kind):
        files = {p: [ship] for ship, p in file_for_each(path, ships).items()} if apart else {path: ships}
        if document.path and any(same_file(file, document.path) for file in files):
            dialogs.tell(bench, TITLE, f"{document.path.name} is the open case. Choose another name.")
            continue
        there = "\n".join(file.name for file in files if apart and file.exists())
        if there and not dialogs.ask(bench, TITLE, f"These already exist:\n{there}", ["Replace them"]):
            continue
        warnings: list[str] = []
        try:
            with dialogs.waiting():
                for file, named in files.items():
                    warnings += write_orders(
                        file, case, verdict, named, Standing.STALE if stale else Standing.FIRM
                    )
        except SaveError as error:
            dialogs.tell(bench, "Not saved", str(error))
            continue
        document.said.emit(
            f"Wrote {count(len(files), 'file')} in {path.parent}" if apart else f"Wrote {path}"
        )
        if warnings:
            dialogs.tell(bench, TITLE, "\n".join(dict.fromkeys(warnings)))
        return
