"""The lists and headings of `pdp new`: what `--map` says of them, and what is said back."""

import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path

from pdp_desktop import new_case
from pdp_desktop.cli.console import Refusal, warn
from pdp_desktop.new_case import OwnList
from pdp_desktop.spreadsheet import Fault, Names, WorkbookError, fold, squash
from pdp_desktop.tables import split_unit
from pdp_desktop.tables.layout import DEMAND, FLEET, SITES, Sheet
from pdp_desktop.workbook.reading import (
    filled_by,
    heading_place,
    keys_of,
    meaning_name,
    meaning_named,
    meanings_of,
)

KEEP = ("", "skip", "keep", "own")


def own_lists(files: Mapping[Sheet, Path | None]) -> list[OwnList]:
    given = {sheet: path for sheet, path in files.items() if path}
    held, faults = {}, list[Fault]()
    for path in dict.fromkeys(given.values()):
        try:
            held[path] = new_case.lists_in(path)
        except WorkbookError as error:
            faults += error.faults
    if faults:
        raise WorkbookError(faults)
    fleet, demand = given[FLEET], given[DEMAND]
    if set(held[fleet]) - {SITES} == {DEMAND} and set(held[demand]) - {SITES} == {FLEET}:
        warn(f"Warning: {demand.name} holds the ships and {fleet.name} the cargoes, and they are read so.")
        given |= {FLEET: demand, DEMAND: fleet}
    lists = {sheet: held[path].get(sheet) or new_case.own_list(path, sheet) for sheet, path in given.items()}
    if SITES not in lists and (sites := held[fleet].get(SITES) or held[demand].get(SITES)):
        lists[SITES] = sites
    return list(lists.values())


def mapped(lists: list[OwnList], maps: Sequence[str]) -> list[OwnList]:
    """A map holds for each list that has both the heading and the column, or for the one before a colon."""
    lists, faults = list(lists), []
    for text in maps:
        theirs, equals, ours = text.rpartition("=")
        headed = {i: h for i, own in enumerate(lists) if (h := _heading(own, theirs))}
        meant = {i: meaning_named(lists[i].sheet, ours) for i in headed}
        if not equals:
            faults.append(f'--map "{text}": expected THEIRS=OURS, as in --map "Vessel=Ship"')
        elif not headed:
            hint = Names(heading for own in lists for heading in own.preview.headings).hint(theirs)
            faults.append(f'--map "{text}": no list has the heading "{theirs.strip()}"{hint}')
        elif fold(ours) not in KEEP and not any(meant.values()):
            sheet = lists[min(headed)].sheet
            names = [meaning_name(sheet, m) for m in meanings_of(sheet) if not split_unit(m)[1]]
            faults.append(f'--map "{text}": {sheet.name} has no "{ours.strip()}". It has {", ".join(names)}')
        for index, heading in headed.items():
            own, meaning = lists[index], meant[index]
            if twin := next((h for h, m in own.answers.items() if {*keys_of(m)} & {*keys_of(meaning)}), None):
                faults += [f'--map "{text}": "{twin}" is mapped to that too'] if twin != heading else []
            if meaning or (fold(ours) in KEEP and not own.answers.get(heading)):
                lists[index] = own.answered(heading, meaning)
    if faults:
        raise Refusal("\n".join(faults))
    return lists


def _heading(own: OwnList, typed: str) -> str | None:
    headings = own.preview.headings
    scope, _, rest = typed.partition(":")
    for text in (typed, *([rest] if fold(scope) == fold(own.sheet.name) else [])):
        bare = [heading for heading in headings if squash(split_unit(heading)[0]) == squash(text) != ""]
        if found := Names(headings).find(text) or (bare[0] if len(bare) == 1 else None):
            return found
    return None


def question_lines(lists: list[OwnList], weighed: bool) -> list[str]:
    """All that must be answered before the lists can be read. `weighed`: tonnes are such a question."""
    lines, by_sheet = [], {own.sheet: own for own in lists}
    for (sheet, heading), options in new_case.questions(lists).items():
        flags = " or ".join(_flag(lists, by_sheet[sheet], heading, meaning) for meaning in (*options, None))
        lines.append(f'{_place(by_sheet[sheet], heading)}: "{heading}" cannot be placed. Give {flags}')
    for own in lists if weighed else ():
        advice = "is in tonnes, not m3 or bbl. Give the oil's density, as in --density 0.87"
        lines += [f'{_place(own, heading)}: "{heading}" {advice}' for heading in own.weighed]
    return lines


def placing_lines(lists: list[OwnList]) -> list[str]:
    """Each guess, and each heading that is left as the planner's own."""
    lines, asked = [], new_case.questions(lists)
    for own in lists:
        preview, mapping = own.preview, own.mapping
        told = {*own.answers, *preview.side_columns(mapping), *(h for s, h in asked if s is own.sheet)}
        untold = {heading: meaning for heading, meaning in mapping.items() if heading not in told}
        guesses = [
            f'"{heading}" as {meaning_name(own.sheet, meaning)}'
            for heading, meaning in untold.items()
            if meaning and not preview.guesses[heading].exact
        ]
        lines += [f"Note: {own.path.name}: read {', '.join(guesses)}"] if guesses else []
        for heading, meaning in untold.items():
            guess, start = preview.guesses[heading], f'{_place(own, heading)}: "{heading}"'
            if meaning and guess.unitless:
                others = " or ".join(_flag(lists, own, heading, f"{meaning} ({u})") for u in ("bbl", "t"))
                lines.append(
                    f"Warning: {start} names no unit, and is read in m3. If it is not, give {others}"
                )
            elif not meaning and not heading.startswith("["):
                free = [m for m in (*guess.options, *guess.fits) if not filled_by(mapping) & {*keys_of(m)}]
                flags = " or ".join(_flag(lists, own, heading, meaning) for meaning in free)
                flags = flags or _quoted(f"{heading}=COLUMN")
                lines.append(f"Note: {start} is kept as a column of your own. To have it read, give {flags}")
    return lines


def _place(own: OwnList, heading: str) -> str:
    page = f" {own.preview.page}" if len(own.preview.pages) > 1 else ""
    return f"{own.path.name}{page} {heading_place(own.preview, heading)}"


def _flag(lists: list[OwnList], own: OwnList, heading: str, meaning: str | None) -> str:
    ours = meaning_name(own.sheet, meaning) if meaning else "keep"
    shared = any(
        other is not own and _heading(other, heading) and (not meaning or meaning_named(other.sheet, ours))
        for other in lists
    )
    return _quoted(f"{own.sheet.name + ':' if shared else ''}{heading}={ours}")


def _quoted(text: str) -> str:
    """A heading is the planner's text, and the flag is there to be pasted into a shell."""
    unsafe = any(character in text for character in '"$`\\!')
    return f"--map {shlex.quote(text)}" if unsafe else f'--map "{text}"'
