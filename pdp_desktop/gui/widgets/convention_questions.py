"""Asking the planner for a date order or a decimal mark that nothing else settles."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.spreadsheet import Cell
from pdp_desktop.tables import (
    TIME_KINDS,
    Ambiguity,
    Conventions,
    DateOrder,
    DecimalMark,
    Unreadable,
    cell_text,
    parse_text,
    read_cell,
    typed_dates,
)
from pdp_desktop.tables.layout import Column

T = TypeVar("T")
TITLE = "Which is meant?"
READINGS: dict[str, dict[str, str]] = {
    "date_order": {DateOrder.DMY: "Day first", DateOrder.MDY: "Month first"},
    "decimal": {DecimalMark.COMMA: "Decimal comma", DecimalMark.POINT: "Decimal point"},
}
_ORDERS = {**READINGS["date_order"], DateOrder.YMD: "Year first"}


def read_asking(parent: QWidget, read: Callable[[Conventions], T]) -> T | None:
    """Read a file, with the planner's answers where it is ambiguous. None if they cancel."""
    conventions = Conventions()
    while True:
        try:
            with dialogs.waiting():
                return read(conventions)
        except Ambiguity as ambiguity:
            for question in ambiguity.questions:
                choices = {choice.label[0].upper() + choice.label[1:]: choice for choice in question.choices}
                answer = dialogs.ask(parent, TITLE, f"{question.prompt}.", list(choices))
                if answer is None:
                    return None
                conventions = question.answered(conventions, choices[answer])


def settle(
    parent: QWidget | None, typed: Sequence[tuple[Column, str]], known: Conventions
) -> Conventions | None:
    """For typed or pasted cells: their own evidence, else what is `known`, else the planner's answer."""
    cells = [cell for cell in dict.fromkeys(typed) if cell[1].strip()]
    dates = [(column, text) for column, text in cells if column.kind in TIME_KINDS]
    short = [cell for cell in dates if typed_dates.year_first(cell[1])]
    # One date is no evidence, and whoever typed it sees at once how it was read.
    if len({text.split()[0] for _, text in short}) > 1:
        lead = typed_dates.year_first_lead(text for _, text in dates)
        year_first = replace(known, date_order=DateOrder.YMD)
        if lead is typed_dates.Lead.CLEAR or (lead is typed_dates.Lead.SLIGHT and known == year_first):
            known = year_first
        elif lead is typed_dates.Lead.SLIGHT:
            found = {DateOrder.YMD: typed_dates.year_first(short[0][1]), **typed_dates.readings(short[0][1])}
            orders = {f"{_ORDERS[order]}: {at[0]:%d %B %Y}": order for order, at in found.items() if at}
            answer = dialogs.ask(parent, TITLE, f'"{short[0][1]}" can be read in several ways.', list(orders))
            if answer is None:
                return None
            known = replace(known, date_order=orders[answer])
        elif known == year_first:
            known = replace(known, date_order=None)
        cells = [cell for cell in cells if cell not in short or lead is typed_dates.Lead.NONE]
    unclear = [cell for cell in cells if isinstance(parse_text(*cell), Unreadable)]
    for setting, names in READINGS.items():
        options = {name: Conventions(**{setting: value}) for value, name in names.items()}
        first = next(iter(options.values()))
        example = next(
            (cell for cell in unclear if not isinstance(parse_text(*cell, first), Unreadable)), None
        )
        if example is None:
            continue
        refused = {
            name: sum(
                isinstance(read_cell(column, Cell(text), option)[0], Unreadable) for column, text in cells
            )
            for name, option in options.items()
        }
        # Evidence for one reading only: under it, every cell that can be read at all is read.
        hopeless = sum(
            all(isinstance(read_cell(column, Cell(text), o)[0], Unreadable) for o in options.values())
            for column, text in cells
        )
        fitting = [options[name] for name in options if refused[name] == hopeless]
        if len(fitting) != 1:
            if fitting and getattr(known, setting):
                continue
            choices = {f"{name}: {_reading(*example, option)}": option for name, option in options.items()}
            answer = dialogs.ask(parent, TITLE, f'"{example[1]}" can be read in two ways.', list(choices))
            if answer is None:
                return None
            fitting = [choices[answer]]
        known = replace(known, **{setting: getattr(fitting[0], setting)})
    return known


def _reading(column: Column, text: str, conventions: Conventions) -> str:
    value = parse_text(column, text, conventions)
    return cell_text(column, value) if isinstance(value, float) else f"{value:%d %B %Y}"
