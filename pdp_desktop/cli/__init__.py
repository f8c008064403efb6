"""The `pdp` command. The solver's process imports this file again, so it imports next to nothing."""

import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    import multiprocessing

    multiprocessing.freeze_support()

    from pdp_desktop.cli.dispatch import dispatch

    return int(dispatch(sys.argv[1:] if argv is None else argv))
