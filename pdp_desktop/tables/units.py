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
_DATES = (Kind.TIME, Kind.UNTIL)
_THOUSAND = r"k|mil|thousands?(?:of)?|milhares(?:de)?|[x×]?1[.,]?000|'?000s?|10\^?3"


def _all(factor: float, spellings: str) -> dict[str, float]:
    return dict.fromkeys(spellings.split(), factor)


def _rates(amounts: dict[str, float], periods: dict[str, float]) -> dict[str, float]:
    return {f"{a}/{p}": mass * 24 / hours for a, mass in amounts.items() for p, hours in periods.items()}


_TONNES = _all(1, "t mt ton tons tonne tonnes tonelada toneladas") | {"kg": 0.001}
_PERIODS = _all(1, "h hr hrs hs hour hours hora horas") | _all(24, "d day days dia dias")
# "mbbl" and "mm3" are left out: M is a thousand to some and a million to others.
_VOLUMES = (
    _all(1, "m3 m^3 cbm cum cubicmetres cubicmeters metroscubicos kl")
    | _all(BARREL, "bbl bbls usbbl barrel barrels barril barris")
    | _all(0.001, "l litres liters litros")
)
_FACTORS: dict[Unit, dict[str, float]] = {
    Unit.VOLUME: _VOLUMES,
    Unit.FLOW: {f"{v}/{p}": size / hours for v, size in _VOLUMES.items() for p, hours in _PERIODS.items()}
    | {"bph": BARREL},
    Unit.DAYS: {name: hours / 24 for name, hours in _PERIODS.items()},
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
_UNCONVERTED = _all(0, "mm3 kb mb gal gallons galoes ft3 cuft dwt lb lbs bpd kbd miles milhas")


def _compact(unit: str) -> str:
    return re.sub(r"\b(per|por)\b", "/", re.sub(r"^(in|em) ", "", fold(unit))).replace(" ", "").rstrip(".")


@lru_cache(maxsize=1024)
def factor(column: Column, unit: str) -> float | None:
    """What turns a figure in `unit` into one in the column's own; None for a unit that is not known."""
    text = _compact(unit)
    if not text or text in ("optional", "opcional"):
        return 1.0
    if column.kind in _DATES:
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


def suits(column: Column, text: str) -> bool:
    """Whether the text surely is a unit of the column, a scale such as "x 1000" included."""
    if column.unit is Unit.NONE:
        return standard(column, text) is not None
    bare = _compact(text)
    if _is_scale(text):
        return column.unit in (Unit.VOLUME, Unit.MONEY)
    return bare not in ("", "optional", "opcional", "no", "o") and factor(column, text) is not None


def is_unit(text: str) -> bool:
    """Whether it is a unit of anything, be it one that we cannot convert."""
    bare = re.sub(rf"^({_THOUSAND}|millions?(of)?|milhoes(de)?|mm?)", "", whole := _compact(text))
    known = {*_UNCONVERTED, *_TONNES, *(name for names in _FACTORS.values() for name in names)}
    known -= {"", "no", "o", "d", "l"} if bare != whole else {"", "no", "o"}
    return whole in known or bare in known or _is_scale(text) or bool(re.fullmatch(f"k?({CURRENCY})", bare))


def joined(column: Column, stated: str, own: str) -> str | None:
    """The one unit that two statements of it give, as "thousand" and "m3" do. None if they disagree."""
    if _is_scale(stated) and column.unit in (Unit.VOLUME, Unit.MONEY):
        if (factor(column, own) or 0) > 100:
            return own
        return f"thousand {own or (column.unit if column.unit is Unit.VOLUME else '')}".strip()
    if _compact(own) in ("", "optional", "opcional") or not stated:
        return stated or own
    one, other = factor(column, stated), factor(column, own)
    if one is None or other is None:
        return None if other is not None and is_unit(stated) else own
    standards = {standard(column, stated), standard(column, own)} - {None}
    if len(standards) > 1:
        return None
    if column.unit is Unit.MONEY and one == 1:
        return own  # a currency leaves the heading's scale
    return (own if standard(column, own) or not standards else stated) if one == other else None


def _is_scale(text: str) -> bool:
    bare = _compact(text)
    return bool(re.fullmatch(_THOUSAND, bare)) and not re.fullmatch(r"1[.,]?000|103|k", bare)


def standard(column: Column, unit: str) -> tuple[str, str] | None:
    """The currency or time zone that a unit names. We convert neither, so a workbook must keep to one."""
    text = _compact(unit)
    if column.unit in (Unit.MONEY, Unit.PRICE) and (match := re.search(CURRENCY, text)):
        name = _SAME_CURRENCY.get(match[0], match[0])
        return ("currency", name) if name else None
    if column.kind in _DATES and re.fullmatch(_ZONE, text):
        return "time zone", "utc" if text in ("gmt", "z") else text
    return None


def refusal(column: Column, unit: str) -> str:
    wanted = {
        Unit.VOLUME: "m3 or bbl",
        Unit.FUEL: "t/day or t/h",
        Unit.SPEED: "kn or km/h",
        Unit.HOURS: "hours, minutes or days",
        Unit.DAYS: "days or hours",
        Unit.FLOW: "m3/h or bbl/h",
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
        if column.kind in _DATES and fold(unit) in ("time", "hora", "horario", "hh:mm"):
            return None  # the time that goes with a date
        return Heading(column, unit or ("%" if "%" in name else ""))
    if column := known.get(squash(text)):
        return Heading(column)
    # Without brackets, what follows the name is a unit only if we know it as one.
    for gap in re.finditer(r"[\s_,:/-]+", text):
        column, unit = known.get(squash(text[: gap.start()])), text[gap.end() :].replace("_", "/")
        if column and column.unit is not Unit.NONE and factor(column, unit) is not None:
            return Heading(column, unit)
    dated = re.fullmatch(r"dat[ae]\W+(?:d[ae] )?(.*)|(.*?)\W+dat[ae]", fold(text).replace("_", " "))
    if dated and (column := known.get(squash(dated[1] or dated[2] or ""))) and column.kind in _DATES:
        return Heading(column)
    return None


@lru_cache(maxsize=32)
def _spellings(columns: tuple[Column, ...]) -> dict[str, Column]:
    return {squash(name): column for column in columns for name in column.spellings}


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
    missing = [c for c in sheet.columns if not (c.optional or c.derivable) and c.key not in keys]
    starts = [column for column in sheet.columns if column.key == "start_site"]
    return missing if keys & {"start_site", "start_latitude"} else missing + starts
