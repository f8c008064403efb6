"""From the arguments to a command, and from whatever it raises to an exit status."""

from argparse import Namespace
from collections.abc import Sequence

from pdp_desktop.cli.arguments import parse
from pdp_desktop.cli.console import Exit, Refusal, prepare_streams, report_failure, warn


def dispatch(argv: Sequence[str]) -> int:
    prepare_streams()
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
    if args.command == "self-test":
        from pdp_desktop.cli.self_test import self_test

        return self_test()
    if args.command is None:
        from pdp_desktop.log import start_logging

        start_logging()
        from pdp_desktop.gui.app import run

        return run(args.file)
    from pdp_desktop.cli import workbooks

    commands = {
        "check": workbooks.check,
        "roll": workbooks.roll,
        "example": workbooks.example,
        "template": workbooks.template,
    }
    return commands[args.command](args)
