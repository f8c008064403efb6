"""The `pdp` command. The solver's process imports this file again, so it imports next to nothing."""

import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    import multiprocessing

    multiprocessing.freeze_support()

    from pdp_desktop.cli.console import Exit, prepare_streams, warn
    from pdp_desktop.hidden_solver import require_our_solver

    prepare_streams()
    try:
        require_our_solver()
    except ImportError as error:
        warn(str(error))
        return int(Exit.UNUSABLE)

    from pdp_desktop.cli.dispatch import dispatch

    return int(dispatch(sys.argv[1:] if argv is None else argv))


def windowed() -> int:
    """The same for `pdp-desktop`, which on Windows has no console to say why it did not start."""
    status = main()

    from pdp_desktop.cli.console import Exit

    if status != Exit.FAILURE:
        return status

    from pdp_desktop.cli.arguments import COMMANDS

    # A command may be part of a script, with nobody there to close a dialog.
    if sys.platform == "win32" and not set(sys.argv[1:2]) & set(COMMANDS):
        import ctypes

        from pdp_desktop.log import log_path

        text = f"PDP Desktop could not run.\n\nThe details are in {log_path()}"
        ctypes.windll.user32.MessageBoxW(None, text, "PDP Desktop", 0x10)  # MB_ICONERROR
    return status
