"""Which columns of a list are the planner's own, to be kept with its rows."""

from collections.abc import Collection, Mapping
from itertools import count

from pdp_desktop.spreadsheet import Grid, fold

OWN_MARK = "Own: "  # before a heading that would otherwise be taken for one of ours, or for another table's


def marked_columns(texts: Mapping[int, str]) -> set[int]:
    return {column for column, text in texts.items() if text.startswith(OWN_MARK)}


def own_columns(grid: Grid, row: int, texts: Mapping[int, str], ours: Collection[int]) -> dict[str, int]:
    """By heading. Beyond a column with no heading, they are some other table's."""
    spans = [range(left, right + 1) for top, left, bottom, right in grid.tables if top <= row <= bottom]
    foreign = {column for span in spans if not any(at in span for at in ours) for column in span}
    texts = {column: text for column, text in texts.items() if column not in foreign}
    joined = {*ours, *marked_columns(texts)}
    for step in (1, -1):
        for column in sorted(texts, reverse=step < 0):
            if column - step in joined:
                joined.add(column)
    found: dict[str, int] = {}
    seen = set()
    for column in sorted(joined - set(ours)):
        text = " ".join(texts[column].removeprefix(OWN_MARK).split())
        names = (f"{text} ({number})" if number > 1 else text for number in count(1))
        heading = next(name for name in names if fold(name) not in seen)
        seen.add(fold(heading))
        found[heading] = column
    return found
