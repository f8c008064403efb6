"""One thing that is wrong with a workbook, or worth telling about it, and where."""

from dataclasses import dataclass, field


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
