"""Opening, saving, importing and recovering, with every question that they raise."""

from pdp_desktop.gui.files.file_commands import Files
from pdp_desktop.gui.files.recovery import Recovery

__all__ = [
    "Files",
    "Recovery",
]
