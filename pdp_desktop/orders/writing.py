"""From a checked plan to a file of orders. Each writer is slow to import, so it waits until needed."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from pdp_desktop.orders.content import TITLE, Standing, orders_for
from pdp_desktop.spreadsheet import write_atomically
from solver.case import Case
from solver.verdict import Verdict

SUFFIXES = (".pdf", ".xlsx")
_LONGEST_NAME = 40  # letters of a ship's, in that of a file


def write_orders(
    path: Path, case: Case, verdict: Verdict, ships: Sequence[str], standing: Standing = Standing.FIRM
) -> list[str]:
    """As PDF or .xlsx, by the suffix. Returns warnings; raises SaveError."""
    voyages, issued = {voyage.ship: voyage for voyage in verdict.voyages}, datetime.now()
    standing = standing if verdict.valid else Standing.BROKEN
    every = [orders_for(case, voyages[ship], standing, issued) for ship in ships]
    title = f"{TITLE}: {ships[0]}" if len(ships) == 1 else TITLE
    missing: set[str] = set()
    if path.suffix.lower() == ".pdf":
        from pdp_desktop.orders.pdf import orders_pdf

        content, missing = orders_pdf(every, title)
    else:
        from pdp_desktop.orders.sheets import orders_book

        content = orders_book(every, title)
    write_atomically(path, content)
    if not missing:
        return []
    letters = " ".join(sorted(missing)[:20])
    return [f"The PDF cannot show these letters, so it gives their numbers: {letters}. An .xlsx keeps them."]


def file_for_each(path: Path, ships: Sequence[str]) -> dict[str, Path]:
    """Beside `path`, under names that any system takes, and tells apart."""
    files: dict[str, Path] = {}
    taken: set[str] = set()
    for ship in ships:
        plain = "".join(c if c.isalnum() or c in " -_" else "-" for c in ship[:_LONGEST_NAME]).strip()
        names = (plain, *(f"{plain} ({number})" for number in range(2, len(taken) + 2)))
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        files[ship] = path.with_stem(f"{path.stem} {name}")
    return files
