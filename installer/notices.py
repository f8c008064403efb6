"""Gathers the licence of each thing that the bundle carries."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from installer.contents import ROOT

TEXTS = ROOT / "installer" / "licences"
# Their wheels hold no licence text; installer/licences/README.txt speaks for them.
WITHOUT_TEXT = {"pyside6_essentials", "shiboken6"}
_LICENCE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)


def write_notices(sources: Iterable[str], folder: Path) -> None:
    """`sources` are the files that went into the bundle, where the build found them."""
    carried = {Path(source) for source in sources}
    shutil.copytree(TEXTS, folder)
    for name in ("coastline-licence.txt", "ports-licence.txt"):
        shutil.copy(ROOT / "resources" / name, folder)
    homes = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    python = next(text for home in homes if (text := home / "LICENSE.txt").exists())
    shutil.copy(python, folder / "Python.txt")
    for package in metadata.distributions():
        files = {Path(str(package.locate_file(file))): file for file in package.files or ()}
        if package.name != "pdp-desktop" and not carried.isdisjoint(files):
            texts = {path: file for path, file in files.items() if _is_licence(file)}
            if not texts and package.name.lower() not in WITHOUT_TEXT:
                raise SystemExit(f"{package.name} holds no licence text. Add one to {TEXTS}.")
            for path, file in texts.items():
                target = folder / f"{package.name}-{package.version}" / "-".join(file.parts[1:][-3:])
                target.parent.mkdir(exist_ok=True)
                shutil.copy(path, target)
    if sys.platform == "linux":
        _copy_debians(sorted(path for path in carried if _is_the_systems(path)), folder / "system")


def _is_licence(file: metadata.PackagePath) -> bool:
    named = _LICENCE.search(file.name) or "licenses" in file.parts
    return bool(named) and file.suffix not in (".py", ".pyc") and "debug" not in str(file)


def _is_the_systems(path: Path) -> bool:
    return ".so" in path.name and path.parts[1:2] in (("lib",), ("usr",)) and "python" not in str(path)


def _copy_debians(libraries: list[Path], folder: Path) -> None:
    if not shutil.which("dpkg-query"):
        raise SystemExit("Build on Debian or Ubuntu: the system libraries' licences come from its packages.")
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    patterns = [f"*/{library.parent.name}/{library.name}" for library in libraries]
    owners = subprocess.run(["dpkg-query", "-S", *patterns], capture_output=True, text=True, check=True)
    for package in {line.partition(":")[0] for line in owners.stdout.splitlines()}:
        shutil.copy(f"/usr/share/doc/{package}/copyright", folder / f"{package}.txt")
