"""From the arguments to a command, and from whatever it raises to an exit status."""

from argparse import Namespace
from collections.abc import Sequence

from pdp_desktop.cli.arguments import parse
from pdp_desktop.cli.console import Exit, Refusal, report_failure, warn


def dispatch(argv: Sequence[str]) -> int:
    try:
        return _run(parse(argv))
    except SystemExit as ended:  # argparse has printed the help, the version or the fault
        return int(ended.code or 0) if not isinstance(ended.code, str) else _refuse(ended.code)
    except KeyboardInterrupt:
        warn("Interrupted.")
        return Exit.INTERRUPTED
    except Exception as error:
        if _is_the_inputs_fault(error):
            return _refuse(str(error))
        report_failure(f"{type(error).__name__}: {error}", error)
        return Exit.FAILURE


def _refuse(text: str) -> Exit:
    warn(text)
    return Exit.UNUSABLE


def _is_the_inputs_fault(error: Exception) -> bool:
    from pdp_desktop.hemmati import HemmatiError
    from pdp_desktop.spreadsheet import WorkbookError
    from solver.planning import ConflictError, RollError

    return isinstance(error, Refusal | WorkbookError | HemmatiError | ConflictError | RollError)


def _run(args: Namespace) -> int:
    # Each command imports only what it needs: start-up is much of the time of a small solve.
    if args.command == "solve":
        from pdp_desktop.cli.solve import solve

        return solve(args)
    if args.command == "risk":
        from pdp_desktop.cli.risk import risk

        return risk(args)
    if args.command == "orders":
        from pdp_desktop.cli.orders import orders

        return orders(args)
    if args.command == "new":
        from pdp_desktop.cli.new import new

        return new(args)
    if args.command == "compile":
        from pdp_desktop.cli.compile import compile_kernels

        return compile_kernels(args)
    if args.command == "self-test":
        from pdp_desktop.cli.self_test import self_test

        return self_test()
    if args.command is None:
        return _open_window(args)
    from pdp_desktop.cli import workbooks

    commands = {
        "check": workbooks.check,
        "roll": workbooks.roll,
        "example": workbooks.example,
        "template": workbooks.template,
    }
    return commands[args.command](args)


def _open_window(args: Namespace) -> int:
    import logging

    from pdp_desktop.desktop import DesktopError, require_display, require_libraries, wanted_platforms
    from pdp_desktop.log import start_logging

    start_logging()
    try:
        require_display()
        require_libraries(wanted_platforms())
        from pdp_desktop.gui.app import run

        return run(args.file, args.example)
    except DesktopError as error:
        logging.getLogger(__name__).error("%s", error)  # started from a menu, it has no terminal
        return _refuse(str(error))
