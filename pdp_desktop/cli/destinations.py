"""Outputs: refusing one that cannot or must not be written before time is spent on it, and writing JSON."""

import json
import os
import sys
from collections.abc import Mapping
from itertools import combinations
from pathlib import Path

from pdp_desktop.cli.arguments import STANDARD_OUTPUT
from pdp_desktop.cli.console import Refusal, warn, write

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")


def require_apart(inputs: Mapping[str, Path | None], outputs: Mapping[str, Path | None]) -> None:
    """Both map a flag to its file. Only `--out` may name FILE."""
    written = {flag: path for flag, path in outputs.items() if path and path != Path(os.devnull)}
    pairs = list(combinations(written.items(), 2))
    pairs += [(output, (flag, path)) for output in written.items() for flag, path in inputs.items() if path]
    for (flag, path), (other_flag, other) in pairs:
        if (flag, other_flag) != ("--out", "FILE") and _same(path, other):
            raise Refusal(f"{flag} and {other_flag} both name {path}. Give {flag} a file of its own.")


def require_workbook(path: Path) -> None:
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        raise Refusal(f"Cannot write {path}: a workbook's name must end in .xlsx.")
    require_writable(path, replaced=True)


def require_writable(path: Path, replaced: bool = False) -> None:
    """A file that is `replaced`, not rewritten in place, needs its folder to be writable too."""
    if path == STANDARD_OUTPUT:
        return
    try:
        if path.is_dir():
            raise Refusal(f"Cannot write {path}: it is a folder.")
        if not path.parent.is_dir():
            raise Refusal(f"Cannot write {path}: the folder {path.parent} does not exist.")
        if path.is_file():
            path.open("r+b").close()
        if replaced or not path.exists():
            _try_folder(path.resolve().parent)
    except PermissionError:
        raise Refusal(f"Cannot write {path}: it or its folder is read-only, or Excel has it open.") from None
    except OSError as error:
        raise Refusal(f"Cannot write {path}: {error.strerror}.") from None


def _try_folder(folder: Path) -> None:
    # Not tempfile, which on Windows retries at length in a folder that it may not write.
    probe = folder / f".pdp-{os.urandom(8).hex()}"
    probe.touch()
    probe.unlink()


def _same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


def write_json(path: Path, document: object) -> bool:
    text = json.dumps(document, indent=1, allow_nan=False) + "\n"  # all ASCII, so any console carries it
    if path == STANDARD_OUTPUT:
        if not (written := write(sys.stdout, text)):
            warn("Cannot write the JSON to standard output.")
        return written
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        warn(f"Cannot write {path}: {error.strerror}.")
        return False
    return True
