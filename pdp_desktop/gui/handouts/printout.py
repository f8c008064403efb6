"""The summary and the Gantt charts, on a printer or as a PDF."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)
from PySide6.QtWidgets import QCheckBox, QComboBox

from pdp_desktop.gui.handouts.summary_page import summary_html
from pdp_desktop.gui.views import CheckedPlan, PlanViews, gantt_pages
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.workbench import Workbench
from pdp_desktop.spreadsheet import SaveError, write_atomically
from solver.result import Result

TITLE = "Print"
SUMMARY, BY_SHIP, BY_SITE = "Summary", "Gantt by ship", "Gantt by site"
PRINTER, PDF = "A printer", "A PDF file"
WIDTH, HEADING = 1000, 26  # a page is drawn this wide, and scaled to the paper
PAPER = QPageLayout(
    QPageSize(QPageSize.PageSizeId.A4),
    QPageLayout.Orientation.Landscape,
    QMarginsF(10, 10, 10, 10),
    QPageLayout.Unit.Millimeter,
)


class PrintForm(dialogs.Form):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(
            bench, TITLE, "A Gantt chart is printed for the dates that it is zoomed to.", "Print…"
        )
        self.target = QComboBox()
        self.target.addItems([PRINTER, PDF])
        self.fields.addRow("&To", self.target)
        self.parts = {name: QCheckBox(name) for name in (SUMMARY, BY_SHIP, BY_SITE)}
        in_view = BY_SITE if bench.views.picture is bench.views.sites else BY_SHIP
        for name, box in self.parts.items():
            box.setChecked(name in (SUMMARY, in_view))
            box.toggled.connect(lambda: self.ok.setEnabled(bool(self.chosen())))
            self.fields.addRow("", box)

    def chosen(self) -> list[str]:
        return [name for name, box in self.parts.items() if box.isChecked()]


@dataclass(frozen=True)
class Printout:
    name: str  # of the case
    parts: list[str]
    checked: CheckedPlan
    result: Result | None
    views: PlanViews

    def draw_on(self, device: QPagedPaintDevice) -> bool:
        """False if the device refuses."""
        painter = QPainter()
        if not painter.begin(device):
            return False
        scale, number = device.width() / WIDTH, 0
        body = QRectF(0, HEADING, WIDTH, device.height() / scale - HEADING)
        charts = {BY_SHIP: self.views.ships, BY_SITE: self.views.sites}
        painter.scale(scale, scale)
        try:
            for part in self.parts:
                pages = partial(gantt_pages, charts[part], self.checked) if part in charts else self._summary
                for _ in pages(painter, body):
                    if number:
                        device.newPage()
                    self._heading(painter, part, number := number + 1)
        finally:
            ended = painter.end()
        return ended

    def pdf(self) -> bytes:
        content = QBuffer()
        content.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(content)
        writer.setPageLayout(PAPER)
        writer.setResolution(self.views.logicalDpiY())  # at which the charts' fonts were measured
        writer.setTitle(self.name)
        writer.setCreator("PDP Desktop")
        self.draw_on(writer)
        return bytes(content.data().data())

    def _font(self, pixels: int) -> QFont:
        font = QFont(self.views.font())
        font.setPixelSize(pixels)
        return font

    def _heading(self, painter: QPainter, part: str, number: int) -> None:
        checked = self.checked
        state = "BREAKS A RULE · " if checked.verdict.breaches else "STALE · " if checked.stale else ""
        box, font = QRectF(0, 0, WIDTH, HEADING), self._font(13)
        painter.setPen(QColor("black"))
        painter.setFont(font)
        painter.drawText(
            box, Qt.AlignmentFlag.AlignRight, f"{state}{datetime.now():%Y-%m-%d %H:%M} · {number}"
        )
        font.setBold(True)
        painter.setFont(font)
        title = painter.fontMetrics().elidedText(f"{part}: {self.name}", Qt.TextElideMode.ElideRight, 650)
        painter.drawText(box, Qt.AlignmentFlag.AlignLeft, title)

    def _summary(self, painter: QPainter, body: QRectF) -> Iterator[None]:
        text, checked = QTextDocument(), self.checked
        text.setDefaultFont(self._font(11))
        text.setDocumentMargin(0)
        text.setHtml(summary_html(checked.case, checked.verdict, self.result, checked.stale))
        height = math.floor(body.height())
        text.setPageSize(QSizeF(body.width(), height))
        context = QAbstractTextDocumentLayout.PaintContext()
        context.palette.setColor(QPalette.ColorRole.Text, QColor("black"))
        for page in range(text.pageCount()):
            yield
            context.clip = QRectF(0, page * height, body.width(), height)
            painter.save()
            painter.translate(0, body.top() - page * height)
            painter.setClipRect(context.clip)
            text.documentLayout().draw(painter, context)
            painter.restore()


def print_plan(bench: Workbench, folder: Path) -> None:
    """`folder` is offered for a case that has no file."""
    bench.finish_typing()
    document, form = bench.document, PrintForm(bench)
    if not form.confirmed():
        return
    if document.case is None or document.revision.plan is None:
        document.said.emit("Printing needs a plan, and a case without faults.")
        return
    checked = CheckedPlan(document.case, document.revision.plan, document.revision.stale)
    printout = Printout(document.name, form.chosen(), checked, document.result, bench.views)
    if form.target.currentText() == PRINTER:
        _to_printer(bench, printout)
        return
    suggestion = (document.path or folder / f"{document.name}.xlsx").with_suffix(".pdf")
    while path := dialogs.file_to_write(bench, TITLE, suggestion, "PDF"):
        try:
            with dialogs.waiting():
                write_atomically(path, printout.pdf())
        except SaveError as error:
            dialogs.tell(bench, "Not saved", str(error))
        else:
            document.said.emit(f"Wrote {path}")
            return


def _to_printer(bench: Workbench, printout: Printout) -> None:
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter  # it asks the system for its printers

    printer = QPrinter(QPrinter.PrinterMode.ScreenResolution)
    printer.setPageOrientation(PAPER.orientation())
    printer.setPageMargins(PAPER.margins(), PAPER.units())
    printer.setDocName(printout.name)
    dialog = QPrintDialog(printer, bench)
    dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return
    with dialogs.waiting():
        printed = printout.draw_on(printer)
    if printed:
        bench.document.said.emit(f"Sent to {printer.outputFileName() or printer.printerName()}")
    else:
        dialogs.tell(bench, "Not printed", "The printer refused the pages. Try another, or a PDF file.")
