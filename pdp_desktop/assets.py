"""Where the files that ship with the program are."""

from pathlib import Path


def resource(name: str) -> Path:
    return _shipped("resources") / name


def manual_folder() -> Path:
    return _shipped("docs")


def _shipped(folder: str) -> Path:
    """These folders are inside the package once it is installed, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / folder if (package / folder).is_dir() else package.parent / folder
