"""One cell for one column: from what was stored or typed to a value, and back to text."""

import re
from datetime import datetime, time
from typing import TypeVar

from pdp_desktop.spreadsheet import EPOCH_1900, ERRORS, Cell, Shown, fold, from_serial, trim
from pdp_desktop.tables import typed_dates, typed_numbers, units
from pdp_desktop.tables.case_tables import NO, Unreadable, Value
from pdp_desktop.tables.conventions import Conventions, DateOrder, DecimalMark
from pdp_desktop.tables.layout import A, Column, Kind, Unit
from solver.plan import Action, Stop

NUMBER_KINDS = (Kind.NUMBER, Kind.PERCENT, Kind.DP_LIMIT, Kind.DISTANCE)
TIME_KINDS = (Kind.TIME, Kind.UNTIL)
LAST_SERIAL = 2_958_465.99999  # the end of the year 9999
END_OF_DAY = "shows a date and no time, so it is read as the end of that day"
HIDDEN_TIME = "shows a date alone but holds a time of day, which is used"
SERIAL_DATE = "is a plain number, read as an Excel date"
WORDS_IN_A = (
    "says where a ship is barred, so yes or a tick bars it and no lets it berth. "
    "If that is meant, write 1 and 0; if not, write 0 for yes and 1 for no"
)
WARNINGS = (END_OF_DAY, HIDDEN_TIME, SERIAL_DATE, WORDS_IN_A)
_LOADS = "load loading l coleta carregar carregamento carga"
_DISCHARGES = "discharge discharging unload unloading d entrega descarregar descarregamento descarga"
ACTIONS = dict.fromkeys(_LOADS.split(), Action.LOAD) | dict.fromkeys(_DISCHARGES.split(), Action.DISCHARGE)

UNFILLED = "?"  # in a column that needs a value: a blank, in a row that is surely a record
DASHES = ("-", "--")
_AGREED = {"true", "verdadeiro", "yes", "y", "sim", "s", "✓", "✔"}
_SET = _AGREED | {"1", "1.0", "1,0", "1.00", "1,00", "x"}
_REFUSED = {"false", "falso", "no", "n", "nao"}
_NOT_SET = _REFUSED | {"0", "0.0", "0,0", "0.00", "0,00"}
_CLOSED = _REFUSED | {"closed", "fechado", "fechada", "inf", "infinity", "∞"}
_SITE_TYPES = {"platform": "platform", "plataforma": "platform", "terminal": "terminal"}
_ITEM = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*|([^;,\n]*))(?:[;,\n]|\Z)')

Reading = TypeVar("Reading")
_UNSETTLED = Conventions()


class _Refused(Exception):
    """Its text continues a sentence that starts with the cell's."""


def parse_text(column: Column, text: str, conventions: Conventions = _UNSETTLED) -> Value:
    """Typed or pasted text; `Unreadable` if it is no such value. The conventions only break ties."""
    return read_cell(column, Cell(text), conventions, strict=False)[0] if trim(text) else None


def read_cell(
    column: Column,
    cell: Cell,
    conventions: Conventions,
    factor: float = 1.0,
    epoch: datetime = EPOCH_1900,
    strict: bool = True,
) -> tuple[Value, str]:
    """The value, and a remark on how it was converted. `factor` is that of the heading's unit."""
    try:
        if cell.flaw:
            raise _Refused(cell.flaw)
        if _dash_for_blank(column, cell):
            return None, "is a dash, read as a blank"
        if column.kind in NUMBER_KINDS:
            return _number(column, cell, conventions, factor, strict)
        if column.kind in TIME_KINDS:
            return _moment(column, cell, conventions, epoch, strict)
        dated = isinstance(cell.value, datetime) or (isinstance(cell.value, float) and cell.shown.date)
        if dated and column.kind is not Kind.TEXT:
            raise _Refused(f"is stored as a date; expected {expectation(column)}")
        worded = column is A.cell and yes_or_no(cell.text) is not None
        return _words(column, _shown_text(cell, epoch)), WORDS_IN_A if worded else ""
    except _Refused as refusal:
        text = _shown_text(cell, epoch)
        return Unreadable(text, f'"{text[:80]}" {refusal}'), ""


def _shown_text(cell: Cell, epoch: datetime) -> str:
    if isinstance(cell.value, float) and cell.shown.date and 0 <= cell.value < LAST_SERIAL:
        return Cell(from_serial(cell.value, epoch)).text
    return cell.text


def cell_text(column: Column, value: Value, conventions: Conventions = _UNSETTLED) -> str:
    """Text that `parse_text` reads back as the same value."""
    if isinstance(value, Unreadable):
        return value.text
    if column.kind is Kind.FLAG:
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) and column.unit is not Unit.DEGREES:
            text += "0"  # or it could be thousands
        text = text.replace(".", ",") if conventions.decimal == DecimalMark.COMMA else text
        return text + "%" if column.unit is Unit.PERCENT and 0 < value <= 1 else text
    if isinstance(value, tuple):
        items = (f"{item.action} {item.cargo}" if isinstance(item, Stop) else item for item in value)
        return "; ".join('"' + i.replace('"', '""') + '"' if re.search(r'[;,"\n]', i) else i for i in items)
    return "" if value is None else str(value)


def yes_or_no(text: str) -> bool | None:
    """What a word or a tick answers. None for all else, such as 1, 0 and x, which need no question."""
    word = fold(text)
    return True if word in _AGREED else False if word in _REFUSED else None


def expectation(column: Column) -> str:
    if column is A.cell:
        return "1 where the ship is barred, and 0 or a blank where it may berth"
    if column.unit is Unit.HOURS:
        return "hours, as 14, 14.5 or 14:30"
    return {
        Kind.NUMBER: "a whole number" if column.whole else "a number",
        Kind.TEXT: "text",
        Kind.PERCENT: "a percentage, as 60 or 60%",
        Kind.DP_LIMIT: "a percentage, as 60 or 60%, or no",
        Kind.DISTANCE: "a number, or no for a leg that cannot be sailed",
        Kind.FLAG: "yes or no (or 1 or 0, x, sim or não)",
        Kind.TIME: "a date and time, as 2027-01-06 12:00",
        Kind.UNTIL: "a date and time, as 2027-01-06 12:00",
        Kind.SITE_TYPE: "platform or terminal",
        Kind.STOPS: "stops, as load C1; discharge C1",
        Kind.SHIPS: "names of ships",
        Kind.NAME: "a name",
    }.get(column.kind, f"the name of a {column.kind}")


def _dash_for_blank(column: Column, cell: Cell) -> bool:
    """Not for money, where a dash may mean zero, nor in the DP matrix, where it may mean no."""
    if not (
        (column.optional or column.derivable) and isinstance(cell.value, str) and fold(cell.value) in DASHES
    ):
        return False
    return (
        column.default is None
        and column.unit is not Unit.MONEY
        and column.kind not in (Kind.FLAG, Kind.DP_LIMIT)
    )


def _wrong(column: Column, text: str) -> _Refused:
    what = "is an Excel error" if ERRORS.fullmatch(text) else f"is not valid for {column.name}"
    return _Refused(f"{what}; expected {expectation(column)}")


def _words(column: Column, text: str) -> Value:
    word = fold(text)
    if column.kind is Kind.FLAG:
        if word not in _SET and word not in _NOT_SET:
            raise _wrong(column, text)
        return word in _SET or None
    if column.kind is Kind.SITE_TYPE:
        if word not in _SITE_TYPES:
            raise _wrong(column, text)
        return _SITE_TYPES[word]
    if column.kind not in (Kind.SHIPS, Kind.STOPS):
        return text
    items = [item for a, b in _ITEM.findall(text) if (item := trim(a.replace('""', '"') or b))]
    if column.kind is Kind.SHIPS:
        return tuple(sorted(set(items))) or None
    stops = []
    for item in items:
        action, *cargo = item.split(None, 1)
        if fold(action) not in ACTIONS or not cargo:
            raise _wrong(column, text)
        stops.append(Stop(cargo[0], ACTIONS[fold(action)]))
    return tuple(stops) or None


def _chosen(
    found: dict[str, Reading], settled: str | None, strict: bool, topic: str, way_out: str
) -> Reading:
    if settled in found:
        return found[str(settled)]
    first, *others = found.values()
    if settled and strict:
        raise _Refused(f"does not fit the {topic} of the other cells ({settled})")
    if others and others[0] != first:
        raise _Refused(f"can be read with either {topic}; {way_out}")
    return first


def _number(
    column: Column, cell: Cell, conventions: Conventions, factor: float, strict: bool
) -> tuple[Value, str]:
    value, shown, remark = cell.value, cell.shown, ""
    if column.kind is Kind.DP_LIMIT and fold(cell.text) in _REFUSED:
        return NO, ""
    if column.kind is Kind.DISTANCE and not isinstance(value, float) and fold(cell.text) in _CLOSED:
        return NO, ""
    if isinstance(value, str):
        if not (found := typed_numbers.readings(column, cell.text)):
            raise _wrong(column, cell.text)
        way_out = "leave out the thousands separator, or add a decimal place"
        number, final = _chosen(found, conventions.decimal, strict, "decimal mark", way_out)
        remark = "is text, read as a number"
        if conventions.decimal:
            remark += f" with a decimal {conventions.decimal}"
    elif not isinstance(value, float):
        raise _wrong(column, cell.text)
    elif shown.date or shown.time:
        # Excel shows a duration of a day or more as a date in January 1900.
        if column.unit is not Unit.HOURS or not shown.time or (shown.date and value > 31):
            raise _Refused(f"is stored as a date or time; expected {expectation(column)}")
        number, final, remark = round(value * 86_400, 3) / 3600, True, "is a duration, read as hours"
    elif shown.percent:
        if column.unit is not Unit.PERCENT:
            raise _wrong(column, cell.text)
        number, final = float(f"{value * 100:.15g}"), True
    elif (own := unit_shown(column, shown)) is not None:
        number, final = value * own, True
        remark = f"is shown in {shown.literal}, and converted" if own != 1 else ""
    elif shows_another_unit(column, shown):
        raise _Refused(f'is formatted with "{shown.literal}", which is not a unit of {column.name}')
    else:
        number, final = value, False
    if column.unit is Unit.PERCENT and not final and 0 < number <= 1:
        raise _Refused(f"is ambiguous; write {number * 100:g}% or {number:g}%")
    converted = number if final else number * factor
    if column.kind is Kind.DISTANCE and converted > column.maximum and _stands_for_never(number):
        return NO, f"{number:.12g} is read as no: that leg cannot be sailed"
    return converted, remark


def _stands_for_never(number: float) -> bool:
    """As 99999 and 1000000 do. 123456 is more likely a slip, or metres."""
    return number >= 1e8 or len(set(f"{number:.12g}".replace(".", "").rstrip("0"))) == 1


def unit_shown(column: Column, shown: Shown) -> float | None:
    """A format such as `0 "bbl"` names the cell's unit. A currency alone leaves the heading's scale."""
    if column.unit is Unit.NONE or not _unit_words(shown):
        return None
    own = units.factor(column, shown.literal)
    return own and own / shown.scale


def _unit_words(shown: Shown) -> bool:
    return bool(shown.literal and re.search("[a-z%]", re.sub(units.CURRENCY, "", fold(shown.literal))))


def shows_another_unit(column: Column, shown: Shown) -> bool:
    """The "k" of `0,"k"` only undoes the format's own division."""
    worded = column.unit is not Unit.NONE and shown.scale == 1 and _unit_words(shown)
    return worded and unit_shown(column, shown) is None


def _typed_moment(
    column: Column, text: str, order: str | None, strict: bool
) -> tuple[typed_dates.Moment, str]:
    if order == DateOrder.YMD:
        if moment := typed_dates.year_first(text):
            return moment, "is text, read as a date, year first"
        if typed_dates.has_short_year(text):
            raise _Refused("does not fit the date order of the other cells (ymd)")
        order = None  # a year of four digits shows where it stands
    if not (found := typed_dates.readings(text)):
        raise _wrong(column, text)
    moment = _chosen(found, order, strict, "day/month order", "write it as 2027-01-06")
    return moment, "is text, read as a date" + {"dmy": ", day first", "mdy": ", month first"}.get(
        order or "", ""
    )


def _moment(
    column: Column, cell: Cell, conventions: Conventions, epoch: datetime, strict: bool
) -> tuple[Value, str]:
    value, timed, remark = cell.value, cell.shown.time, ""
    if isinstance(value, str) and re.fullmatch(r"\d{5}([.,]\d+)?", cell.text):
        value = float(cell.text.replace(",", "."))
    if isinstance(value, str):
        if typed_dates.has_zone(value):
            raise _Refused("has a time zone; give every time without one, all in the same zone")
        (moment, timed), remark = _typed_moment(column, cell.text, conventions.date_order, strict)
    elif isinstance(value, datetime):
        moment = value
    elif isinstance(value, float) and 0 <= value < LAST_SERIAL:
        moment = from_serial(value, epoch)
        if not (cell.shown.date or cell.shown.time):
            timed, remark = True, SERIAL_DATE
    else:
        raise _wrong(column, cell.text)
    open_ended = column.kind is Kind.UNTIL and remark != SERIAL_DATE
    if moment.year < 1990 or (moment.year > 2100 and not open_ended):
        raise _Refused(f"is not a likely date; expected {expectation(column)}")
    if not timed and moment.time() != time():
        return moment, HIDDEN_TIME
    if not timed and column.kind is Kind.UNTIL:
        return moment.replace(hour=23, minute=59, second=59), END_OF_DAY
    return moment, remark
