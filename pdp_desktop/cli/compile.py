"""`pdp compile`: do now what the first solve would wait for."""

from argparse import Namespace

from pdp_desktop.cli.console import Exit, Refusal, say
from pdp_desktop.log import log_path, start_logging
from pdp_desktop.precompiling import compile_aside, compile_here
from solver.warm_up import PARTS, is_warm, kernel_folder


def compile_kernels(args: Namespace) -> Exit:
    start_logging()
    if args.parts:  # one of the processes of `compile_aside`
        if unknown := set(args.parts) - PARTS.keys():
            raise Refusal(f"The solver has no part {min(unknown)}. It has {', '.join(PARTS)}.")
        compile_here(args.parts)
        return Exit.DONE
    if not is_warm(PARTS):
        say("Compiling the solver for this processor. It takes up to a minute.")
        compile_aside(list(PARTS))
    if not is_warm(PARTS):
        raise Refusal(
            f"The compiled solver could not be kept in {kernel_folder()}, so each solve will compile it "
            f"again. Set NUMBA_CACHE_DIR to a folder that you can write to. The cause is in {log_path()}"
        )
    say(f"The solver is compiled, in {kernel_folder()}")
    return Exit.DONE
