"""PyInstaller only warns of a library that it cannot find. These fail the Linux build instead."""

import re
import subprocess
from pathlib import Path

from pdp_desktop.desktop import install_advice, missing_libraries, qt_files

# PyInstaller leaves these out on purpose: they must match the machine's kernel, drivers and display.
DESKTOPS_OWN = re.compile(
    r"(ld-linux.*|lib(c|m|dl|rt|util|pthread|resolv|EGL|GL|GLX|GLdispatch|drm|xcb|xcb-dri.|wayland-.*))\.so\."
)


def require_on_this_machine() -> None:
    """The bundle takes its system libraries from here."""
    absent = missing_libraries(qt_files("xcb", "wayland", "offscreen"))
    if missing := [library for library in absent if not DESKTOPS_OWN.match(library)]:
        raise SystemExit(
            f"The bundle would lack these libraries: {', '.join(missing)}.\n{install_advice(missing)}"
        )


def require_linked(bundle: Path) -> None:
    files = [path for path in bundle.rglob("*") if path.is_file()]
    carried = {path.name for path in files}
    lacking = {
        library: path.name
        for path in files
        for library in _links(path)
        if library not in carried and not DESKTOPS_OWN.match(library)
    }
    if lacking:
        lines = (f"  {library}, for {user}" for library, user in sorted(lacking.items()))
        raise SystemExit("\n".join(["The bundle lacks these libraries:", *lines]))


def _links(path: Path) -> list[str]:
    with path.open("rb") as file:
        if file.read(4) != b"\x7fELF":
            return []
    return re.findall(r"NEEDED\s+(\S+)", subprocess.check_output(["objdump", "-p", path], text=True))
