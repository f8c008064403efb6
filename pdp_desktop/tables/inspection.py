"""Checking one cell or row of the tables, and naming the place of what is wrong."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pdp_desktop.spreadsheet import Fault, Names, Note, Unknown, address, fold
from pdp_desktop.tables.case_tables import Pair, Tables, Unreadable, Value
from pdp_desktop.tables.cell_values import DASHES, UNFILLED, expectation
from pdp_desktop.tables.derived import Derived, Deriver, way_to_fill
from pdp_desktop.tables.layout import (
    DEMAND,
    EVERY_SETTING,
    FLEET,
    LISTS,
    SETTINGS,
    SITE_KINDS,
    SITES,
    Column,
    Kind,
    Matrix,
    Sheet,
    Unit,
)
from solver.plan import Stop

_NOT_IN_A_LABEL = '"<>;\\'  # these would be markup in a number format or a tooltip


class Inspector:
    """Collects the faults and notes of one set of tables."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.faults: list[Fault] = []
        self.notes: list[Note] = []
        self.names = {sheet: Names(tables.names(sheet)) for sheet in LISTS}
        self.site_kinds = {row.name: row.get("kind") for row in reversed(tables.rows(SITES))}
        self._used = {key for row in tables.rows(DEMAND) for key in row.cells}
        deriver = Deriver(tables)
        self.derived: list[dict[str, Derived]] = [deriver.blanks(row.cells) for row in tables.rows(DEMAND)]

    def cell(self, sheet: Sheet, index: int, key: str) -> str:
        """A row or column that is not in the file yet has no address."""
        if placement := self.tables.placements.get(sheet.name):
            return placement.cell(self.tables.rows(sheet)[index].id, key)
        return address(index + 2, sheet.columns.index(sheet.column(key)) + 1)

    def mention(self, sheet: Sheet, index: int, key: str) -> str:
        name, cell = sheet.column(key).name, self.cell(sheet, index, key)
        if sheet is DEMAND and (derived := self.derived[index].get(key)):
            return f"{name} (worked out as {derived.working})"
        return f"{name} ({self.title(sheet) or sheet.name} {cell})" if cell else name

    def title(self, sheet: Sheet | Matrix) -> str:
        placement = self.tables.placements.get(sheet.name)
        return placement.title if placement and placement.title != sheet.name else ""

    def fault(self, sheet: Sheet, index: int, key: str, message: str, unknown: Unknown | None = None) -> None:
        cell = self.cell(sheet, index, key)
        if not cell and (name := self.tables.rows(sheet)[index].name):
            message = f"{name}: {message}"
        self.faults.append(Fault(message, sheet.name, cell, index, key, self.title(sheet), unknown=unknown))

    def matrix_fault(self, matrix: Matrix, pair: Pair, message: str) -> None:
        placement = self.tables.placements.get(matrix.name)
        cell = placement.cell(*pair) if placement else ""
        message = f"{message} ({pair[0]}, {pair[1]})"
        self.faults.append(Fault(message, matrix.name, cell, *pair, self.title(matrix)))

    def lacks(self, sheet: Sheet) -> bool:
        return sheet.name in self.tables.missing and not self.tables.rows(sheet)

    def records(self, sheet: Sheet) -> list[dict[str, Any]]:
        """Each row's sound cells, by key. A faulty cell is reported and left out."""
        rows = self.tables.rows(sheet)
        if self.lacks(sheet):
            message = f"the workbook has no sheet named {' or '.join((sheet.name, *sheet.aliases))}"
            self.faults.append(Fault(message, sheet.name))
        if len(rows) > sheet.max_rows:
            self.faults.append(Fault(f"has {len(rows):,} rows; the limit is {sheet.max_rows:,}", sheet.name))
        records, first = [], dict[str, int]()
        for index, row in enumerate(rows):
            record = {}
            for column in sheet.columns:
                value, problem = self.judge(column, row.cells.get(column.key))
                if column.derivable and column.key not in row.cells:
                    value, problem = self._filled(index, column, problem)
                if problem:
                    self.fault(sheet, index, column.key, problem, self._unlisted(column, value))
                elif value is not None:
                    record[column.key] = value
            if fold(row.name) in (*DASHES, UNFILLED):
                self.fault(sheet, index, "name", f'"{row.name}" stands for a blank; expected a name')
            if row.name and (earlier := first.setdefault(fold(row.name), index)) != index:
                other = self.mention(sheet, earlier, "name")
                self.fault(sheet, index, "name", f'"{row.name}" repeats {other}; each name must differ')
            records.append(record)
        return records

    def _filled(self, index: int, column: Column, blank: str) -> tuple[Value, str]:
        if derived := self.derived[index].get(column.key):
            problem = _out_of_range(column, derived.value) if isinstance(derived.value, float) else ""
            return derived.value, problem and f"{problem}. It is worked out as {derived.working}"
        remedy = way_to_fill(column.key)
        placement = self.tables.placements.get(DEMAND.name)
        if placement and column.key not in placement.columns and column.key not in self._used:
            message = f'row {placement.heading_row} has no heading "{column.heading}"; add it, or {remedy}'
            self.faults.append(Fault(message, DEMAND.name, "", index, column.key, self.title(DEMAND)))
            return None, ""
        return None, f"{blank}, or {remedy}"

    def settings(self) -> dict[str, Any]:
        """Those that the case holds. The others are checked too."""
        placement = self.tables.placements.get(SETTINGS.name)

        def cell(key: str) -> str:
            return placement.cell(key, "value") if placement else ""

        values, problems = {}, {}
        for column in EVERY_SETTING:
            values[column.key], problems[column.key] = self.judge(
                column, self.tables.settings.get(column.key)
            )
        least, most = values["least_delay"], values["most_delay"]
        if (
            isinstance(least, float)
            and isinstance(most, float)
            and least > most
            and not problems["most_delay"]
        ):
            other = f" ({self.title(SETTINGS) or SETTINGS.name} {at})" if (at := cell("most_delay")) else ""
            problems["least_delay"] = f"Least delay, {least:g}%, is above Most delay{other}, {most:g}%"
        for key, problem in problems.items():
            if problem:
                self.faults.append(
                    Fault(problem, SETTINGS.name, cell(key), key, "value", self.title(SETTINGS))
                )
        return {c.key: values[c.key] for c in SETTINGS.columns if values[c.key] is not None}

    def judge(self, column: Column, value: Value) -> tuple[Value, str]:
        """The value with names spelt as their lists spell them, and what is wrong with it."""
        if value is None:
            blank = f"{column.name} is blank; expected {expectation(column)}" if column.needs_value else ""
            return column.default, blank
        if isinstance(value, float):
            return value, _out_of_range(column, value)
        if isinstance(value, Unreadable):
            return None, value.problem
        if isinstance(value, tuple):
            ships = [item for item in value if isinstance(item, str)]
            stops = [item for item in value if isinstance(item, Stop)]
            problem = self._unknown(FLEET, ships) or self._unknown(DEMAND, [stop.cargo for stop in stops])
            spelt = tuple(replace(stop, cargo=self._spelt(DEMAND, stop.cargo)) for stop in stops)
            return spelt or tuple(sorted({self._spelt(FLEET, ship) for ship in ships})), problem
        if isinstance(value, str) and column.kind is Kind.TEXT and column in SETTINGS.columns:
            plain = (
                len(value) <= column.maximum and value.isprintable() and not set(value) & set(_NOT_IN_A_LABEL)
            )
            wanted = f"a short name or sign, as USD or R$, of at most {column.maximum:g} characters"
            return value, "" if plain else f'{column.name} is "{value[:40]}"; expected {wanted}'
        if isinstance(value, str) and column.kind is Kind.SHIP:
            return self._spelt(FLEET, value), self._unknown(FLEET, [value])
        if isinstance(value, str) and column.kind in SITE_KINDS:
            name = self._spelt(SITES, value)
            kind = self.site_kinds.get(name)
            if column.kind is not Kind.SITE and kind in ("platform", "terminal") and kind != column.kind:
                return name, f'"{value}" is a {kind}; expected a {column.kind}'
            return name, self._unknown(SITES, [value])
        return value, ""

    def _unlisted(self, column: Column, value: Value) -> Unknown | None:
        sheet = SITES if column.kind in SITE_KINDS else FLEET if column.kind is Kind.SHIP else None
        if not (sheet and isinstance(value, str)) or self.names[sheet].find(value):
            return None
        return Unknown(value, sheet.name, sheet.noun, self._hint(sheet, value))

    def _hint(self, sheet: Sheet, name: str) -> str:
        # Looking for the nearest name is slow, and after this many faults nobody reads it.
        return self.names[sheet].hint(name) if len(self.faults) < 200 else ""

    def _spelt(self, sheet: Sheet, name: str) -> str:
        return self.names[sheet].find(name) or name

    def _unknown(self, sheet: Sheet, typed: Iterable[str]) -> str:
        names = self.names[sheet]
        return "; ".join(
            f'"{name}" is not a {sheet.noun} in {sheet.name}{self._hint(sheet, name)}'
            for name in typed
            if names.find(name) is None and not self.lacks(sheet)
        )


def _out_of_range(column: Column, value: float) -> str:
    if column.whole and (value % 1 or value < (column.minimum or 0)):
        wanted = f"a whole number of at least {column.minimum:g}, or a blank for no limit"
    elif column.positive and value <= 0:
        wanted = "more than 0"
    elif column.minimum is not None and value < column.minimum:
        wanted = f"{column.minimum:g} or more"
    elif not value <= column.maximum:
        wanted = f"at most {column.maximum:,.0f}"
        if column.kind is Kind.DISTANCE:
            wanted += ", or no for a leg that cannot be sailed"
    else:
        return ""
    return f"{column.name} is {value:,.10g}{'%' if column.unit is Unit.PERCENT else ''}; expected {wanted}"
