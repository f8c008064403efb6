"""What can be wrong with a workbook, or worth telling about it, and where."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Unknown:
    """A name that its list lacks."""

    name: str
    sheet: str
    noun: str
    hint: str = ""


@dataclass(frozen=True)
class Fault:
    """`str(fault)` starts with its place, as in "Demand C3: ..."."""

    message: str
    sheet: str = ""  # its name in the layout
    cell: str = ""  # in the file
    row: int | str | None = None  # a list's row index, a matrix's row name, or a setting's key
    column: str | None = None  # a list's column key, or a matrix's site
    title: str = ""  # the sheet's name in the file, where that differs
    unknown: Unknown | None = field(default=None, kw_only=True, compare=False, repr=False)

    @property
    def place(self) -> str:
        return f"{self.title or self.sheet} {self.cell}".strip()

    def __str__(self) -> str:
        message = " ".join(self.message.splitlines())
        return f"{self.place}: {message}" if self.place else message


@dataclass(frozen=True)
class Note(Fault):
    """Something skipped, converted or estimated. It does not stop a solve."""

    warning: bool = False  # the planner should check it


class WorkbookError(Exception):
    """The file cannot be used at all."""

    def __init__(self, faults: str | Sequence[Fault]) -> None:
        self.faults = (Fault(faults),) if isinstance(faults, str) else tuple(faults)
        super().__init__("\n".join(map(str, self.faults)))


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
