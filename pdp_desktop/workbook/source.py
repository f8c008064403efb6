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
    """A file that is gone has not changed: saving it again loses nothing."""
    try:
        return source.path.stat().st_size != len(source.content) or source.path.read_bytes() != source.content
    except OSError:
        return False
