"""`pdp orders`: voyage orders from a solved workbook."""

from argparse import Namespace

from pdp_desktop import api
from pdp_desktop.cli.console import Exit, Refusal, counted, say, warn
from pdp_desktop.cli.destinations import require_writable
from pdp_desktop.cli.workbooks import read_noting
from pdp_desktop.orders import SUFFIXES, Standing, ships_under_orders, write_orders
from pdp_desktop.spreadsheet import Names, SaveError, same_file


def orders(args: Namespace) -> Exit:
    if args.out.suffix.lower() not in SUFFIXES:
        raise Refusal(f"Cannot write {args.out}: the name must end in .pdf or .xlsx.")
    if same_file(args.out, args.file):
        raise Refusal(f"--out names the workbook itself, {args.file}. Give the orders a file of their own.")
    require_writable(args.out, replaced=True)
    opened = read_noting(args)
    case = opened.case
    if opened.plan is None:
        raise Refusal(f"{args.file} has no Plan sheet to give orders from. Solve it first, with --out.")
    verdict = api.check(case, opened.plan)
    ships = ships_under_orders(verdict)
    if args.ship is not None:
        names = Names(case.ship)
        if (ship := names.find(args.ship)) is None:
            raise Refusal(f'--ship: {args.file} has no ship "{args.ship}"{names.hint(args.ship) or "."}')
        ships = [ship]
    if not ships:
        raise Refusal(f"{args.file} has no ships.")

    standing = Standing.STALE if opened.workbook and opened.workbook.stale else Standing.FIRM
    if faults := [str(fault) for fault in opened.plan_faults] or [b.message for b in verdict.breaches]:
        found = "\n".join([f"The plan has {counted(len(faults), 'fault')}:", *faults])
        if not args.draft:
            raise Refusal(f"{found}\nNo orders are written. Mend it or solve again; --draft writes a draft.")
        warn(found)
        standing = Standing.BROKEN
    try:
        warnings = write_orders(args.out, case, verdict, ships, standing)
    except SaveError as error:
        raise Refusal(str(error)) from None
    if standing is not Standing.FIRM:
        warnings.append(f'The orders are marked "{standing.value}"')
    if verdict.mandatory_left_out:
        warnings.append(f"No ship has orders for {', '.join(verdict.mandatory_left_out)}.")
    for warning in warnings:
        warn(f"Warning: {warning}")
    say(f"Wrote {args.out}: orders for {ships[0] if len(ships) == 1 else counted(len(ships), 'ship')}.")
    return Exit.LEFT_OUT if faults or verdict.mandatory_left_out else Exit.DONE
