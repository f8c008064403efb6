"""The flags of `pdp new`."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

_FIGURES = {
    "--fuel-price": ("PRICE", "of a tonne"),
    "--currency": ("NAME", "shown with costs, such as USD"),
    "--speed": ("KN", "of ships that have none in the list; default: 12.5"),
    "--load-rate": ("M3/H", "fills blank load hours"),
    "--load-fixed-hours": ("H", "added to each such loading"),
    "--discharge-rate": ("M3/H", "fills blank discharge hours"),
    "--discharge-fixed-hours": ("H", "added to each such discharge"),
    "--discharge-opens": ("DAYS", "a blank discharge window opens this long after the load window does"),
    "--discharge-closes": ("DAYS", "and closes this long after the load window does"),
    "--dp-ships": ("NAMES", "those with DP: all, none, or names parted by commas"),
    "--dp-platforms": ("NAMES", "likewise"),
}


def density(text: str) -> float:
    from pdp_desktop.workbook.reading import density_in

    if (found := density_in(text)) is None:
        raise ArgumentTypeError(f"expected t/m3 from 0.5 to 1.2, such as 0.87, not {text!r}")
    return found


def add_new(parser: ArgumentParser) -> None:
    parser.add_argument("out", type=Path, metavar="OUT.xlsx")
    add = parser.add_argument_group("the lists").add_argument
    add("--fleet", type=Path, required=True, metavar="FILE", help="the ships, in a spreadsheet or CSV file")
    add("--demand", type=Path, required=True, metavar="FILE", help="the cargoes")
    add("--sites", type=Path, metavar="FILE", help="positions; the sites that it lacks are created")
    add("--map", action="append", default=[], metavar="THEIRS=OURS", help="read a heading as this column")
    add("--same", action="append", default=[], metavar="STRAY=USUAL", help="two spellings of one site")
    add("--density", type=density, metavar="T/M3", help="turns tonnes into m3, such as 0.87")
    add("--year", type=int, choices=range(1990, 2101), metavar="YEAR", help="where no date has one")
    add("--date-order", choices=["dmy", "mdy", "ymd"], help="how to read a date such as 06/01/27")
    add("--decimal", choices=["comma", "point"], help="the decimal mark of numbers typed as text")
    add = parser.add_argument_group("what the lists do not say").add_argument
    for flag, (metavar, purpose) in _FIGURES.items():
        add(flag, metavar=metavar, help=purpose)
