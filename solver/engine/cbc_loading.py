"""Whether CBC can be used on this machine. Python-MIP only logs a failure to load it, and goes on."""

import contextlib
import io
import logging
import os
from functools import cache


@cache
def why_cbc_is_missing() -> str | None:
    """The system's own words, or None if it loads."""
    said, logger = io.StringIO(), logging.getLogger("mip.cbc")
    listener = logging.StreamHandler(said)
    logger.addHandler(listener)
    try:
        # Python-MIP changes folder to load a library that the user names, and stays there if it fails.
        with contextlib.chdir(os.curdir) if "PMIP_CBC_LIBRARY" in os.environ else contextlib.nullcontext():
            import mip.cbc
        if not mip.cbc.has_cbc:
            return " ".join(said.getvalue().partition(":")[2].split()) or f"{mip.cbc.libfile} did not load"
        from solver.engine import cbc

        cbc.load()
    except Exception as error:
        return " ".join(said.getvalue().partition(":")[2].split()) or f"{type(error).__name__}: {error}"
    finally:
        logger.removeHandler(listener)
    return None
