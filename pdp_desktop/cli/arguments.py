"""The commands and their flags."""

import math
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path

from pdp_desktop import __version__
from pdp_desktop.cli.new_arguments import add_new, density
from solver.options import ARC_CUT_FAMILIES, MOST_THREADS, ArcOptions, Method, Options

COMMANDS = ("solve", "check", "roll", "risk", "orders", "new", "example", "template", "compile", "self-test")
STANDARD_OUTPUT = Path("-")


def parse(argv: Sequence[str]) -> Namespace:
    """`command` is None where the window is wanted. Raises SystemExit as argparse does."""
    parser = _parser()
    if list(argv) in ([], ["--example"]):
        return Namespace(command=None, file=None, example=bool(argv))
    if len(argv) == 1 and argv[0] not in COMMANDS and not argv[0].startswith("-"):
        file = Path(argv[0])
        if file.suffix or file.is_file():  # anything else is a misspelt command
            return Namespace(command=None, file=file, example=False)
    return parser.parse_args(argv)


def options_from(args: Namespace) -> Options:
    arcs = ArcOptions(
        cut_nodes=args.cut_nodes,
        cuts_per_family=args.cuts_per_family,
        families=args.cut_families,
        heuristic_start=not args.no_heuristic_start,
        strong_branching=not args.no_strong_branching,
    )
    return Options(Method(args.method), args.time_limit, args.gap, args.threads, args.seed, arcs)


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="pdp",
        usage="pdp [FILE | --example]\n       pdp COMMAND ...",
        description="Plan crude-oil tankers. Without a command, open the window: on FILE, or on the example.",
        epilog="Exit status: 0 done, 1 mandatory cargo left out or a rule broken, "
        "2 unusable input or arguments, 3 internal failure.",
    )
    parser.add_argument("--version", action="version", version=f"PDP Desktop {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", prog="pdp", required=True)

    def command(name: str, purpose: str) -> ArgumentParser:
        return commands.add_parser(name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.")

    solve = command("solve", "find the best plan for a workbook or a Hemmati instance")
    _add_solving(solve)
    solve.add_argument(
        "--accept-delays",
        action="store_true",
        help="extend the windows that cargo on board and frozen stops cannot meet, and plan on",
    )
    _add_reading(solve)
    _add_arcs(solve)
    _add_reading(command("check", "validate a case and, if it holds a Plan sheet, that plan"))

    roll = command("roll", "move a solved workbook forward to a later time")
    roll.add_argument("--to", type=_moment, required=True, metavar="TIME", help="such as 2027-01-09T06:00")
    roll.add_argument("--out", type=Path, required=True, metavar="NEW.xlsx", help="the workbook to write")
    roll.add_argument(
        "--freeze-hours",
        type=_amount,
        nargs="?",
        default=0.0,
        const=None,
        metavar="HOURS",
        help="freeze the stops of the next HOURS; without a figure, 24",
    )
    roll.add_argument(
        "--keep-ships",
        type=_amount,
        nargs="?",
        default=0.0,
        const=None,
        metavar="AMOUNT",
        help="keep each cargo's ship unless a move saves AMOUNT; without a figure, a tenth of a cargo's cost",
    )
    _add_reading(roll, imports=False)

    risk = command("risk", "give each stop's slack, and its chance of missing the window")
    risk.add_argument("--json", type=Path, metavar="PATH", help="write it as JSON; - for standard output")
    risk.add_argument("--seed", type=_whole(0, 2**31 - 1), default=0, metavar="N", help="default: 0")
    _add_reading(risk, imports=False)

    orders = command("orders", "write voyage orders from a solved workbook")
    orders.add_argument("--out", type=Path, required=True, metavar="FILE", help="a .pdf or an .xlsx")
    orders.add_argument("--ship", metavar="NAME", help="default: each ship with a voyage, on its own pages")
    orders.add_argument(
        "--draft", action="store_true", help="if a rule is broken, write them marked as a draft"
    )
    _add_reading(orders, imports=False)

    add_new(command("new", "make a workbook from your own fleet and demand lists"))

    example = command("example", "write a synthetic case on the Brazilian coast")
    example.add_argument("out", type=Path, metavar="OUT.xlsx")
    example.add_argument("--cargoes", type=_whole(1, 5000), default=50, metavar="N", help="default: 50")
    example.add_argument("--ships", type=_whole(1, 500), default=25, metavar="N", help="default: 25")
    example.add_argument("--seed", type=int, default=1, metavar="N", help="default: 1")
    example.add_argument("--no-berths", action="store_true", help="let every site take any number of ships")

    command("template", "write an empty workbook to fill in").add_argument(
        "out", type=Path, metavar="OUT.xlsx"
    )
    command("compile", "compile the solver now, so that the first solve does not wait").add_argument(
        "--parts", nargs="+", help=SUPPRESS
    )
    command("self-test", "test this installation and print its versions")
    return parser


def _add_solving(parser: ArgumentParser) -> None:
    add, usual = parser.add_argument, Options()
    add("--out", type=Path, metavar="PLAN.xlsx", help="write the workbook with its result sheets")
    add("--json", type=Path, metavar="PATH", help="write the result as JSON; - for standard output")
    add("--events", type=Path, metavar="PATH", help="write a JSON line for each better cost or bound")
    add(
        "--time-limit",
        type=_seconds,
        default=usual.time_limit,
        metavar="SECONDS",
        help="default: %(default)g",
    )
    add("--gap", type=_fraction, default=usual.gap, metavar="FRACTION", help="stop at this gap; 0.01 is 1 %%")
    add(
        "--method", choices=[m.value for m in Method], default=usual.method.value, help="default: %(default)s"
    )
    add(
        "--threads",
        type=_whole(1, 256),
        default=usual.threads,
        metavar="N",
        help=f"default: one for each core, up to {MOST_THREADS}; here %(default)s",
    )
    add("--seed", type=_whole(0, 2**31 - 1), default=usual.seed, metavar="N", help="default: %(default)s")


def _add_reading(parser: ArgumentParser, imports: bool = True) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    add = parser.add_argument_group("reading").add_argument
    if imports:
        add("--fleet", type=Path, metavar="FILE", help="take the ships from this spreadsheet or CSV file")
        add("--demand", type=Path, metavar="FILE", help="take the cargoes from this spreadsheet or CSV file")
        add("--merge", action="store_true", help="merge those by name, in place of replacing the sheet")
        add("--density", type=density, metavar="T/M3", help="turns their tonnes into m3, such as 0.87")
    add("--date-order", choices=["dmy", "mdy", "ymd"], help="how to read a date such as 06/01/27")
    add("--decimal", choices=["comma", "point"], help="the decimal mark of numbers typed as text")


def _add_arcs(parser: ArgumentParser) -> None:
    add, usual = parser.add_argument_group("the arc model (--method arcs)").add_argument, ArcOptions()
    add(
        "--cut-nodes",
        type=_whole(0, 10**9),
        default=usual.cut_nodes,
        metavar="N",
        help="separate cuts at the first N nodes; default: %(default)s",
    )
    add(
        "--cuts-per-family",
        type=_whole(1, 10**6),
        default=usual.cuts_per_family,
        metavar="N",
        help="at most N in a round; default: %(default)s",
    )
    add(
        "--cut-families",
        type=_families,
        default=usual.families,
        metavar="A,B",
        help=f"none, or some of {', '.join(ARC_CUT_FAMILIES)}; default: all",
    )
    add("--no-heuristic-start", action="store_true", help="do not start from the search's plan")
    add("--no-strong-branching", action="store_true", help="turn strong branching off")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _seconds(text: str) -> float:
    if not 0 < _number(text) <= 1e9:
        raise ArgumentTypeError(f"expected a number of seconds above 0, such as 60 or 2.5, not {text!r}")
    return float(text)


def _amount(text: str) -> float:
    if not 0 <= _number(text) <= 1e12:
        raise ArgumentTypeError(f"expected a number, 0 or more, such as 24 or 2.5, not {text!r}")
    return float(text)


def _fraction(text: str) -> float:
    if not 0 <= _number(text) < 1:
        raise ArgumentTypeError(f"expected a fraction from 0 to below 1, such as 0.01 for 1 %, not {text!r}")
    return float(text)


def _whole(least: int, most: int) -> Callable[[str], int]:
    def whole(text: str) -> int:
        if not (least <= _number(text) <= most and _number(text).is_integer()):
            raise ArgumentTypeError(f"expected a whole number from {least:,} to {most:,}, not {text!r}")
        return int(_number(text))

    return whole


def _families(text: str) -> tuple[str, ...]:
    names = [] if text == "none" else [name.strip() for name in text.split(",")]
    for name in names:
        if name not in ARC_CUT_FAMILIES:
            raise ArgumentTypeError(f"{name!r} is not one of {', '.join(ARC_CUT_FAMILIES)}")
    return tuple(name for name in ARC_CUT_FAMILIES if name in names)


def _moment(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"expected a time such as 2027-01-09T06:00, not {text!r}") from None
    if moment.tzinfo is not None:
        raise ArgumentTypeError(f"a workbook's times have no zone, so leave it off {text!r}")
    if not 1990 <= moment.year <= 2100:
        raise ArgumentTypeError(f"the year must be from 1990 to 2100, as in a workbook, not {text!r}")
    return moment
