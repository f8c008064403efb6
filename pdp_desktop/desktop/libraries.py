"""The system libraries that Qt's wheel links to and does not carry, and the packages that hold them."""

import ctypes
import importlib.util
import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path

# Those that Debian does not name after the library.
_DEBIAN = {
    "libGLdispatch.so.0": "libglvnd0",
    "libbrotlicommon.so.1": "libbrotli1",
    "libbrotlidec.so.1": "libbrotli1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libz.so.1": "zlib1g",
}


def qt_files(*platforms: str) -> list[Path]:
    """What Qt loads to show a window on these platforms. Nothing, if Qt is not from a wheel."""
    spec = importlib.util.find_spec("PySide6")
    if spec is None or spec.origin is None:
        return []
    qt = Path(spec.origin).with_name("Qt")
    # One plugin serves "wayland-egl" too, and older wheels call it "wayland-generic".
    kinds = {platform.partition("-")[0] for platform in platforms}
    plugins = (qt / "plugins" / "platforms").glob("libq*.so")
    wanted = [path for path in plugins if path.stem.removeprefix("libq").partition("-")[0] in kinds]
    return [*qt.glob("lib/libQt6Widgets.so.6"), *sorted(wanted)]


def load_fault(file: Path) -> str | None:
    """Why the system cannot load it, in the system's words."""
    try:
        ctypes.CDLL(str(file))
    except OSError as error:
        return str(error)
    return None


def missing_libraries(files: Iterable[Path]) -> list[str]:
    missing: set[str] = set()
    for file in files:
        if fault := load_fault(file):
            # The loader stops at the first; ldd names them all.
            missing.update(re.findall(r"^(lib[^\s/]+): cannot open shared object file", fault))
            missing.update(re.findall(r"(\S+) => not found", _linked(file)))
    return sorted(missing)


def debian_package(library: str) -> str:
    name, _, version = library.lower().replace("_", "-").partition(".so.")
    return _DEBIAN.get(library) or name + ("-" if name[-1].isdigit() else "") + version


def install_advice(libraries: Sequence[str]) -> str:
    provided = [f"{library}()(64bit)" for library in libraries]  # how RPM knows a library
    command = install_command(sorted({debian_package(library) for library in libraries}), provided)
    if command is None:
        return "Install them with this system's package manager."
    return f"Install them with:\n\n    {command}"


def install_command(debian: Sequence[str], rpm: Sequence[str]) -> str | None:
    for manager, packages in (("apt-get", debian), ("dnf", rpm), ("zypper", rpm)):
        if shutil.which(manager) or shutil.which(manager, path=os.defpath):
            return ("sudo " if os.geteuid() else "") + shlex.join([manager, "install", *packages])
    return None


def _linked(file: Path) -> str:
    try:
        ldd = shutil.which("ldd") or "/usr/bin/ldd"
        return subprocess.run([ldd, file], capture_output=True, text=True, errors="replace").stdout
    except OSError:
        return ""
