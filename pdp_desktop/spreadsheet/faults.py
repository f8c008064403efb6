"""Why a workbook cannot be used, or cannot be saved."""

from collections.abc import Sequence
from pathlib import Path

from pdp_desktop.spreadsheet.causes import fault_lines
from pdp_desktop.spreadsheet.findings import Fault


class WorkbookError(Exception):
    """The file cannot be used at all."""

    def __init__(self, faults: str | Sequence[Fault]) -> None:
        self.faults = (Fault(faults),) if isinstance(faults, str) else tuple(faults)
        super().__init__("\n".join(fault_lines(self.faults)))


class SaveError(WorkbookError):
    """Nothing was written, and the old file is whole. `suggestion` is another name to offer."""

    def __init__(self, message: str, path: Path, suggestion: Path) -> None:
        super().__init__(message)
        self.path, self.suggestion = path, suggestion


class FileLocked(SaveError):
    """Another program has the file open."""


class DiskFull(SaveError):
    pass


class ReadOnly(SaveError):
    """The file or its folder may not be written."""


class ChangedOnDisk(SaveError):
    """Offer to reload it, or save again with `overwrite=True`."""


class WouldLose(SaveError):
    """Show `losses`; if the planner agrees, save to `suggestion` with `accept_losses=True`."""

    def __init__(self, losses: Sequence[str], path: Path, suggestion: Path) -> None:
        super().__init__(f"{path.name} cannot keep everything: {'; '.join(losses)}.", path, suggestion)
        self.losses = tuple(losses)
