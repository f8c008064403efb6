"""Orders as a PDF. Each ship begins a page, and each page names its ship."""

import io
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from typing import Any

from reportlab.lib import colors
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import (
    BaseDocTemplate,
    Flowable,
    Frame,
    NextPageTemplate,
    PageBreak,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from pdp_desktop.orders.content import HEADINGS, TITLE, Orders, dated, figure_text
from pdp_desktop.orders.lettering import Lettering, own_font
from pdp_desktop.spreadsheet.writers import formatting

PAGE, MARGIN = landscape(A4), 26  # points
WIDTHS = (45, 50, 66, 35, 55, 40, 55, 58, 55, 55, 55, 42, 44, 134)
FIGURES = (3, 5, 11, 12)
BERTHING = HEADINGS.index("Berthing")
LONGEST_FOOTER = 60  # letters of the ship's name
NAVY, ALARM, RULE, STRIPE = map(colors.HexColor, (f"#{formatting.NAVY}", "#B3400A", "#A6B1BF", "#F2F4F7"))


def orders_pdf(every: Sequence[Orders], title: str) -> tuple[bytes, set[str]]:
    """With the letters that no font has."""
    content, setter = io.BytesIO(), _Typesetter()
    document = BaseDocTemplate(
        content, pagesize=PAGE, title=title, author="", subject="", creator="PDP Desktop",
        initialFontName=own_font().fontName,
    )  # fmt: skip
    story: list[Flowable] = []
    for number, orders in enumerate(every):
        frame = Frame(MARGIN, MARGIN + 14, sum(WIDTHS), PAGE[1] - 2 * MARGIN - 14, 0, 0, 0, 0)
        document.addPageTemplates(PageTemplate(str(number), [frame], partial(setter.footer, orders)))
        story += [NextPageTemplate(str(number)), PageBreak()] if number else []
        story += setter.pages(orders)
    document.build(story)
    return content.getvalue(), setter.lettering.missing


class _Typesetter:
    def __init__(self) -> None:
        self.lettering = Lettering()
        self._first_pages: dict[str, int] = {}

    def text(self, text: str, size: float = 7.3, bold: bool = False, **style: object) -> Paragraph:
        font = own_font(bold).fontName
        look = ParagraphStyle("", fontName=font, fontSize=size, leading=size * 1.3, **style)
        return Paragraph(self.lettering.markup(text), look)

    def pages(self, orders: Orders) -> list[Flowable]:
        story = [self.text(f"{TITLE}: {orders.ship}", 16, True, textColor=NAVY, spaceAfter=8)]
        if orders.warning:
            story.append(self.text(orders.warning, 11, True, textColor=ALARM, spaceAfter=8))
        rows = [[self.text(name, 8.5, True), self.text(value, 8.5)] for name, value in orders.particulars]
        story += [
            _table(rows, (80, sum(WIDTHS) - 80), 1, [("LEFTPADDING", (0, 0), (-1, -1), 0)]),
            Spacer(0, 9),
        ]
        if orders.lines:
            rows = [[self._cell(n, heading, heading=True) for n, heading in enumerate(HEADINGS)]]
            rows += [[self._cell(n, value) for n, value in enumerate(line)] for line in orders.lines]
            look = [
                ("BACKGROUND", (0, 0), (-1, 0), NAVY),
                ("ROWBACKGROUNDS", (0, 1), (-1, -1), (colors.white, STRIPE)),
                ("GRID", (0, 0), (-1, -1), 0.4, RULE),
            ]
            story.append(_table(rows, WIDTHS, 4, look, repeatRows=1))
        return story + [self.text(remark, 8, spaceBefore=7) for remark in orders.remarks]

    def footer(self, orders: Orders, canvas: Any, document: BaseDocTemplate) -> None:
        """Pages count from each ship's first, which tells nothing of the others."""
        page = document.page - self._first_pages.setdefault(orders.ship, document.page) + 1
        name = " ".join(orders.ship.split())
        name = name if len(name) <= LONGEST_FOOTER else name[:LONGEST_FOOTER] + "…"
        line = self.text(
            f"{name}, page {page}. {orders.warning}", textColor=ALARM if orders.warning else NAVY
        )
        _, height = line.wrap(sum(WIDTHS), MARGIN)
        line.drawOn(canvas, MARGIN, MARGIN + 6 - height)

    def _cell(self, column: int, value: str | float | datetime | None, heading: bool = False) -> Paragraph:
        if isinstance(value, datetime):
            value = "\n".join(dated(value).rsplit(" ", 1))
        text = figure_text(value) if isinstance(value, float | int) else value or ""
        style: dict[str, Any] = {"alignment": TA_RIGHT} if column in FIGURES else {}
        if heading:
            return self.text(text, 7, True, textColor=colors.white, **style)
        return self.text(text, 7 if column == BERTHING else 7.3, column == BERTHING, **style)


def _table(
    rows: list[list[Paragraph]], widths: Sequence[float], padding: float, look: list[Any], **options: int
) -> Table:
    whole = ((0, 0), (-1, -1))
    paddings = {"LEFT": 3, "RIGHT": 3, "TOP": padding, "BOTTOM": padding}
    style: list[Any] = [(f"{side}PADDING", *whole, points) for side, points in paddings.items()]
    style += [("VALIGN", *whole, "TOP"), ("FONTNAME", *whole, own_font().fontName), *look]
    # Only a row that is taller than a page is split.
    return Table(rows, widths, style=style, hAlign="LEFT", splitByRow=1, splitInRow=PAGE[1] / 4, **options)
