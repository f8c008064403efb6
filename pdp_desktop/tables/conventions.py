"""The date order and the decimal mark of a workbook's text, and the question when they are unclear."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from pdp_desktop.spreadsheet import Fault, WorkbookError


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"
    YMD = "ymd"  # as in 27-01-06; a year of four digits needs no telling


class DecimalMark(StrEnum):
    COMMA = "comma"
    POINT = "point"


@dataclass(frozen=True)
class Conventions:
    """None leaves it to the evidence. Plain strings such as "dmy" will do."""

    date_order: DateOrder | str | None = None
    decimal: DecimalMark | str | None = None


@dataclass(frozen=True)
class Choice:
    value: str  # the flag's argument
    label: str  # such as "day first: 6 January 2027 12:00"


@dataclass(frozen=True)
class Question:
    setting: str  # the field of Conventions that answers it
    place: str  # of a cell that reads both ways
    text: str  # that cell
    choices: tuple[Choice, ...]

    @property
    def flag(self) -> str:
        return "--" + self.setting.replace("_", "-")

    @property
    def prompt(self) -> str:
        topic = "day/month order" if self.setting == "date_order" else "decimal mark"
        if any(choice.value == DateOrder.YMD for choice in self.choices):
            topic = "place of the year"
        return (
            f'{self.place}: "{self.text}" is ambiguous, and the rest of the file does not settle the {topic}'
        )

    def answered(self, conventions: Conventions, choice: Choice) -> Conventions:
        return replace(conventions, **{self.setting: choice.value})

    def __str__(self) -> str:
        options = " or ".join(f"{self.flag} {choice.value} ({choice.label})" for choice in self.choices)
        return f"{self.prompt}. Give {options}"


class Ambiguity(WorkbookError):
    """Ask the questions, then read again with the answers. Its text names the command line's flags."""

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__([Fault(str(question)) for question in questions])
        self.questions = tuple(questions)
