"""Units as planners write them, and headings that carry one."""

import re
from dataclasses import dataclass
from functools import lru_cache

from pdp_desktop.spreadsheet import fold, squash, trim
from pdp_desktop.tables.layout import Column, Kind, Sheet, Unit

BARREL = 0.158987294928
KILOMETRE = 1 / 1.852
CURRENCY = r"us\$|r\$|u\$s|usd|brl|eur|gbp|reais|dollars|dolares|[$€£]"
_SAME_CURRENCY = {"us$": "usd", "u$s": "usd", "dollars": "usd", "dolares": "usd", "r$": "brl", "reais": "brl"}
_SAME_CURRENCY |= {"€": "eur", "£": "gbp", "$": ""}
_ZONE = r"(utc|gmt|brt|z)([+-][\d:]+)?|local(time)?|lt|horalocal"
_THOUSAND = r"k|mil|thousands?(?:of)?|milhares(?:de)?|x?1[.,]?000|'?000s?|10\^?3"


def _all(factor: float, spellings: str) -> dict[str, float]:
    return dict.fromkeys(spellings.split(), factor)


def _rates(amounts: dict[str, float], periods: dict[str, float]) -> dict[str, float]:
    return {f"{a}/{p}": mass * 24 / hours for a, mass in amounts.items() for p, hours in periods.items()}


_TONNES = _all(1, "t mt ton tons tonne tonnes tonelada toneladas") | {"kg": 0.001}
_PERIODS = _all(1, "h hr hrs hs hour hours hora horas") | _all(24, "d day days dia dias")
# "mbbl" and "mm3" are left out: M is a thousand to some and a million to others.
_FACTORS: dict[Unit, dict[str, float]] = {
    Unit.VOLUME: _all(1, "m3 m^3 cbm cum cubicmetres cubicmeters metroscubicos kl")
    | _all(BARREL, "bbl bbls usbbl barrel barrels barril barris")
    | _all(0.001, "l litres liters litros"),
    Unit.FUEL: _rates(_TONNES, _PERIODS) | _all(1, "tpd mtpd"),
    Unit.SPEED: _all(1, "kn kt kts knot knots no nos nm/h")
    | _all(KILOMETRE, "km/h kmh kph")
    | {"m/s": 3.6 * KILOMETRE, "mph": 1.609344 * KILOMETRE},
    Unit.HOURS: _PERIODS | _all(1 / 60, "min mins minute minutes minuto minutos") | _all(1, "h:mm hh:mm"),
    Unit.MILES: _all(1, "nm nmi mn nauticalmiles milhasnauticas milhasmaritimas")
    | _all(KILOMETRE, "km kms kilometres kilometers quilometros"),
    Unit.PERCENT: _all(1, "% percent pct /cento %ofcapacity %dacapacidade"),
    Unit.PRICE: {f"/{name}": 1 / mass for name, mass in _TONNES.items()} | {"": 1},
    Unit.MONEY: _all(1, "/call /berthing /cargo /move /atracacao /carga /troca") | {"": 1},
    Unit.DEGREES: _all(1, "° o deg degrees graus decimal decimaldegrees grausdecimais dd wgs84 °n °e"),
}


def _compact(unit: str) -> str:
    return re.sub(r"\b(per|por)\b", "/", re.sub(r"^(in|em) ", "", fold(unit))).replace(" ", "").rstrip(".")


@lru_cache(maxsize=1024)
def factor(column: Column, unit: str) -> float | None:
    """What turns a figure in `unit` into one in the column's own; None for a unit that is not known."""
    text = _compact(unit)
    if not text or text in ("optional", "opcional"):
        return 1.0
    if column.kind in (Kind.TIME, Kind.UNTIL):
        hint = re.fullmatch(rf"{_ZONE}|[dmyahs/:.,-]+|dat[ea]([/e-]?(time|hora))?", text)
        return 1.0 if hint else None
    if column.unit is Unit.NONE:
        return 1.0  # on a name or a flag, brackets hold a remark
    if column.unit in (Unit.MONEY, Unit.PRICE):
        text = re.sub(CURRENCY, "", text)
    known = _FACTORS[column.unit]
    if text in known:
        return known[text]
    scaled = re.fullmatch(rf"(?:{_THOUSAND})(.*)", text)
    if scaled and scaled[1] in known and column.unit in (Unit.VOLUME, Unit.MONEY):
        return 1000 * known[scaled[1]]
    return None


def standard(column: Column, unit: str) -> tuple[str, str] | None:
    """The currency or time zone that a unit names. We convert neither, so a workbook must keep to one."""
    text = _compact(unit)
    if column.unit in (Unit.MONEY, Unit.PRICE) and (match := re.search(CURRENCY, text)):
        name = _SAME_CURRENCY.get(match[0], match[0])
        return ("currency", name) if name else None
    if column.kind in (Kind.TIME, Kind.UNTIL) and re.fullmatch(_ZONE, text):
        return "time zone", "utc" if text in ("gmt", "z") else text
    return None


def refusal(column: Column, unit: str) -> str:
    wanted = {
        Unit.VOLUME: "m3 or bbl",
        Unit.FUEL: "t/day or t/h",
        Unit.SPEED: "kn or km/h",
        Unit.HOURS: "hours, minutes or days",
        Unit.MILES: "nm or km",
        Unit.MONEY: "a currency, or none",
        Unit.NONE: "none",
    }.get(column.unit, column.unit.value)
    return f'the unit "{unit}" of {column.name} is not one that can be converted; expected {wanted}'


@dataclass(frozen=True)
class Heading:
    column: Column
    unit: str = ""


def split_unit(text: str) -> tuple[str, str]:
    """ "Volume (bbl)" is ("Volume", "bbl")."""
    match = re.fullmatch(r"(.*?)[(\[（](.*)[)\]）][\s*:]*", trim(text), re.DOTALL)
    return (match[1].strip(), re.sub(r"[()\[\]]", " ", match[2]).strip()) if match else (text, "")


def match_heading(columns: tuple[Column, ...], text: str) -> Heading | None:
    if len(text) > 100:
        return None
    known = _spellings(columns)
    name, unit = split_unit(text)
    if column := known.get(squash(name)):
        return Heading(column, unit or ("%" if "%" in name else ""))
    if column := known.get(squash(text)):
        return Heading(column)
    # Without brackets, what follows the name is a unit only if we know it as one.
    for gap in re.finditer(r"[\s_,:/-]+", text):
        column, unit = known.get(squash(text[: gap.start()])), text[gap.end() :].replace("_", "/")
        if column and column.unit is not Unit.NONE and factor(column, unit) is not None:
            return Heading(column, unit)
    return None


@lru_cache(maxsize=32)
def _spellings(columns: tuple[Column, ...]) -> dict[str, Column]:
    return {squash(name): column for column in columns for name in (column.name, *column.aliases)}


def unit_in(column: Column, text: str) -> str:
    """The unit that a free heading gives for a column: in brackets, or as its last word."""
    if unit := split_unit(text)[1]:
        return unit
    words = re.split(r"[\s_]+", text)
    for unit in (" ".join(words[-2:]), words[-1]):
        if column.unit is not Unit.NONE and factor(column, unit) is not None:
            return unit
    return ""


def missing_columns(sheet: Sheet, keys: set[str]) -> list[Column]:
    missing = [column for column in sheet.columns if not column.optional and column.key not in keys]
    starts = [column for column in sheet.columns if column.key == "start_site"]
    return missing if keys & {"start_site", "start_latitude"} else missing + starts
