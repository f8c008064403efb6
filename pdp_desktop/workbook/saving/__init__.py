"""Putting edited cells and our own sheets into a workbook, and proving that nothing else changed."""

from pdp_desktop.workbook.saving.marking import save_marked
from pdp_desktop.workbook.saving.save import export_comparison, export_plan, save_workbook, write_template

__all__ = [
    "export_comparison",
    "export_plan",
    "save_marked",
    "save_workbook",
    "write_template",
]
