"""The sheets that we write whole: results, the comparison and the template."""

from pdp_desktop.workbook.reports.comparison import comparison_book
from pdp_desktop.workbook.reports.result_sheets import result_book
from pdp_desktop.workbook.reports.summary import ADVICE, MONEY_LINES, SAVED, STALE, STATUS, summary_sheet
from pdp_desktop.workbook.reports.template import case_sheets, template_book

__all__ = [
    "ADVICE",
    "MONEY_LINES",
    "SAVED",
    "STALE",
    "STATUS",
    "case_sheets",
    "comparison_book",
    "result_book",
    "summary_sheet",
    "template_book",
]
