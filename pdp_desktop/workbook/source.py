"""The file behind an open workbook."""

from dataclasses import dataclass, field
from pathlib import Path

from pdp_desktop.tables import Conventions, Tables


@dataclass(frozen=True)
class Source:
    """A workbook as it was when last read or saved. The next save patches these bytes."""

    path: Path
    content: bytes = field(repr=False)
    tables: Tables = field(repr=False)
    conventions: Conventions


def changed_on_disk(source: Source) -> bool:
    """Raises `OSError` if that cannot be told just now. On a dead share it may take minutes.

    A file that is gone from its folder has not changed: saving it again loses nothing.
    """
    try:
        return source.path.stat().st_size != len(source.content) or source.path.read_bytes() != source.content
    except FileNotFoundError:
        source.path.parent.stat()  # Windows says the same of a share that is out of reach
        return False
