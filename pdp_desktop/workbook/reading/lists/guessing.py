"""Placing a list's columns by their headings and their cells. What has two meanings is left as a question."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice

from pdp_desktop.spreadsheet import Grid
from pdp_desktop.tables import TIME_KINDS, Heading, units
from pdp_desktop.tables.layout import DEMAND, FLEET, SITES, Sheet, Unit
from pdp_desktop.workbook.reading.heading_rows import HeadingRow, covering
from pdp_desktop.workbook.reading.lists.contents import Contents, Holds, contents
from pdp_desktop.workbook.reading.lists.meanings import (
    CLOCK,
    POSITION,
    RULES,
    USUAL,
    WINDOWS,
    can_hold,
    keys_of,
)
from pdp_desktop.workbook.reading.lists.trade_words import Wording, tonnes_in, wording

JUDGED_ROWS = 60
CUBIC_METRES = (1_500, 380_000)  # what a tanker or its cargo can be; other figures are barrels or thousands
_THOUSAND_OR_MILLION = re.compile(r"m{1,2} ?(bbls?|m3|b)|kb")
_MEASURES = {
    "volume": DEMAND.column("volume"),
    "burning": FLEET.column("fuel_sailing"),
    "knots": FLEET.column("speed"),
    "hours": DEMAND.column("load_hours"),
}


@dataclass(frozen=True)
class Guess:
    """About one column. With neither a meaning nor options, it is the planner's own."""

    meaning: str | None = None
    options: tuple[str, ...] = ()  # what its heading may mean, if that is to be asked
    fits: tuple[str, ...] = ()  # the usual columns that its cells could fill
    unit: str = ""  # as its heading gives it
    exact: bool = False  # the heading is the layout's own
    unitless: bool = False  # a quantity that nothing says is in cubic metres
    weighed: bool = False


def guess_columns(grid: Grid, sheet: Sheet, found: HeadingRow) -> dict[int, Guess]:
    body = list(islice((c for row, c in grid.rows.items() if row > found.row and len(c) > 1), JUDGED_ROWS))
    held = {column: contents([cells[column] for cells in body if column in cells]) for column in found.texts}
    guesses = {column: _guess(grid, sheet, found, column, held) for column in found.texts}
    _settle_rivals(guesses, held)
    placed = {guess.meaning for guess in guesses.values()}
    for column, guess in guesses.items():
        # Large figures under "Cargo" are its number, if its size is in another column.
        if guess.options[:1] == ("name",) and "name" not in placed and placed & set(guess.options[1:]):
            guesses[column] = replace(guess, meaning="name", options=())
        if sheet is DEMAND and guess.meaning == "name" and not held[column].distinct and len(body) > 2:
            guesses[column] = replace(guess, meaning=None, exact=False)  # "Cargo" often heads the grade
    first = min(guesses)
    nameless = not any(guess.meaning == "name" or "name" in guess.options for guess in guesses.values())
    plain = not guesses[first].meaning and "name" in guesses[first].fits and found.texts[first]
    if nameless and plain and held[first].holds is Holds.WORDS and held[first].distinct and len(body) > 2:
        guesses[first] = replace(guesses[first], meaning="name")
    return guesses


def _guess(grid: Grid, sheet: Sheet, found: HeadingRow, column: int, held: Mapping[int, Contents]) -> Guess:
    cells, said = held[column], _said(found.texts[column])
    usual = (*USUAL[sheet], *(WINDOWS if sheet is DEMAND else ()))
    fits = tuple(
        m for m in usual if cells.holds is not Holds.NOTHING and can_hold(sheet, m, cells, said.unit)
    )
    fits = () if "other" in said.ideas else fits
    guess = Guess(fits=fits, unit=said.unit)
    if (heading := found.known.get(column)) and not _belied(heading, cells, said):
        weighed = heading.column.unit is Unit.VOLUME and bool(tonnes_in(heading.unit))
        return replace(guess, meaning=heading.column.key, unit=heading.unit, exact=True, weighed=weighed)
    after_a_date = column - 1 in held and held[column - 1].holds is Holds.DATES
    if cells.holds is Holds.CLOCKS and after_a_date and "time" in said.ideas and not said.strange:
        if said.ideas == {"time"}:
            return Guess()  # the reader joins it to its date
        durations = _by_words(sheet, said, cells, guess).meaning  # "Load time" may be either
        return replace(guess, options=(CLOCK, durations)) if durations else replace(guess, meaning=CLOCK)

    at = covering(grid, found.row - 1, column)
    above = grid.get(*at) if at != covering(grid, found.row, column) else None
    guess = _by_words(sheet, said, cells, guess)
    if above and len(grid.rows[at[0]]) > 1:  # "Laycan" over "from" and "to"; a title stands alone
        both = _said(f"{above.text} {found.texts[column]}")
        joined = _by_words(sheet, both, cells, Guess(fits=fits, unit=both.unit))
        guess, said = (joined, both) if joined.meaning else (guess, said)
    if cells.holds is Holds.POSITIONS and sheet is SITES:
        return replace(guess, meaning=POSITION)
    if cells.dp_classes and not guess.meaning and sheet is not DEMAND:
        return replace(guess, meaning="dp", options=())
    if guess.meaning in ("volume", "capacity"):
        beside = (grid.get(found.row + 1, column + 1), grid.get(found.row + 1, column), above)
        stated = cells.own_units or any(cell and units.is_unit(cell.text) for cell in beside)
        return _measured(guess, said, cells, stated)
    if guess.meaning in ("fuel_sailing", "fuel_idle") and tonnes_in(guess.unit) == 1:
        daily = said.ideas & {"daily", "date"}
        return replace(guess, unit="t/day") if daily else _asked(guess, f"{guess.meaning} (t/day)")
    return guess


def _said(heading: str) -> Wording:
    """With the idea that its unit brings: "Sea (t/day)" speaks of fuel."""
    said = wording(heading)
    measures = {idea for idea, column in _MEASURES.items() if said.unit and units.factor(column, said.unit)}
    if tonnes_in(said.unit) and "fuel" not in said.ideas:
        measures = {"volume"}
    return replace(said, ideas=said.ideas | measures)


def _belied(heading: Heading, cells: Contents, said: Wording) -> bool:
    """Our heading, but not as we mean it: "Load from" over ports, "Cargo (m3)" or "Speed (laden)"."""
    ours = heading.column
    if ours.key == "name":
        large = (cells.usual or 0) > CUBIC_METRES[0]
        return large or "volume" in said.ideas or cells.holds in (Holds.DATES, Holds.SPANS)
    if ours.kind in TIME_KINDS:
        return cells.holds in (Holds.WORDS, Holds.SPANS) and ours.key.startswith(("load", "discharge"))
    return not (units.factor(ours, heading.unit) or said.strange) and bool(units.factor(ours, said.unit))


def _by_words(sheet: Sheet, said: Wording, cells: Contents, guess: Guess) -> Guess:
    if "volume" in said.ideas and said.ideas & {"capacity", "deadweight"}:
        said = replace(said, ideas=said.ideas - {"volume"})
    if cells.holds in (Holds.DATES, Holds.SPANS):
        said = replace(said, ideas=said.ideas - {"hours"})
    for rule in RULES[sheet]:
        possible = tuple(m for m in rule.meanings if can_hold(sheet, m, cells, said.unit))
        if not possible or not rule.covers(said):
            continue
        if possible == ("name",) and "name" not in said.ideas and (cells.usual or 0) > CUBIC_METRES[0]:
            return _asked(guess, "name", "volume" if sheet is DEMAND else "capacity")
        if cells.holds is Holds.NOTHING and (said.strange or not rule.sure):
            return guess
        if said.strange:  # "Ship owner", "Port agent": asked about only if the column is wanted
            return replace(guess, fits=tuple(dict.fromkeys((*possible, *guess.fits))))
        return replace(guess, meaning=possible[0]) if rule.sure else _asked(guess, *possible)
    return guess


def _asked(guess: Guess, *options: str) -> Guess:
    return replace(guess, meaning=None, options=options, fits=())


def _measured(guess: Guess, said: Wording, cells: Contents, stated: bool) -> Guess:
    small = cells.usual is not None and cells.usual < CUBIC_METRES[0]
    if "deadweight" in said.ideas and not guess.unit:
        if small:
            return _asked(guess, f"{guess.meaning} (thousand t)", f"{guess.meaning} (t)")
        guess = replace(guess, unit="t")
    if guess.unit:
        weighed = bool(tonnes_in(guess.unit))
        if not _THOUSAND_OR_MILLION.fullmatch(guess.unit):
            return replace(guess, weighed=weighed)
    elif stated:
        return guess
    elif not small and (cells.usual or 0) <= CUBIC_METRES[1] and "weight" not in said.ideas:
        return replace(guess, unitless="cubic" not in said.ideas)
    scale = "thousand " if small else ""
    return _asked(guess, *(f"{guess.meaning} ({scale}{unit})" for unit in ("m3", "bbl", "t")))


def _settle_rivals(guesses: dict[int, Guess], held: Mapping[int, Contents]) -> None:
    """Of two columns for one of ours, the plainly better is taken. Otherwise both are asked about."""

    def merit(column: int) -> tuple[bool, ...]:
        guess = guesses[column]
        filled = held[column].holds is not Holds.NOTHING
        if guess.meaning == "name":
            words = held[column].holds is Holds.WORDS
            return filled, held[column].distinct, guess.exact, words
        # "Terminal" beside "Discharge port" may well be where the cargo is loaded.
        exact = guess.exact and guess.meaning != "terminal"
        return filled, not guess.weighed, exact, guess.unit == "m3", guess.meaning not in WINDOWS

    for key in dict.fromkeys(key for guess in guesses.values() for key in keys_of(guess.meaning)):
        rivals = [column for column, guess in guesses.items() if key in keys_of(guess.meaning)]
        best = [column for column in rivals if merit(column) == max(map(merit, rivals))]
        for column in rivals:
            guess = guesses[column]
            if column not in best:
                fits = guess.fits if key == "name" else ()
                guesses[column] = replace(guess, meaning=None, exact=False, fits=fits)
            elif len(best) > 1:
                others = ("platform",) if guess.exact and key == "terminal" else ()
                guesses[column] = _asked(replace(guess, exact=False), guess.meaning or key, *others)
