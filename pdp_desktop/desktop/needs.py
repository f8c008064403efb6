"""A display, Qt's libraries and a font: which one is lacking, in words that say what to do."""

import os
import sys
from collections.abc import Sequence

from pdp_desktop.desktop.libraries import (
    install_advice,
    install_command,
    load_fault,
    missing_libraries,
    qt_files,
)

FONT_PACKAGE = "fonts-dejavu-core"
_DISPLAYS = {"xcb": "DISPLAY", "wayland": "WAYLAND_DISPLAY"}


class DesktopError(Exception):
    """This machine cannot show the window."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            f"The window cannot open: {cause}\n\n"
            "To plan without the window, use: pdp solve case.xlsx --out plan.xlsx"
        )


def wanted_platforms() -> list[str]:
    """The platform plugins that Qt will try."""
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        return [entry.partition(":")[0].lower() for entry in chosen.split(";") if entry]
    platforms = [platform for platform, variable in _DISPLAYS.items() if os.environ.get(variable)]
    if "wayland" not in platforms and os.environ.get("XDG_SESSION_TYPE") == "wayland":
        platforms.append("wayland")  # its socket has a usual name
    return platforms


def require_display() -> None:
    if sys.platform == "linux" and not wanted_platforms():
        raise DesktopError("there is no display (neither DISPLAY nor WAYLAND_DISPLAY is set).")


def require_libraries(platforms: Sequence[str]) -> None:
    """One platform that loads is enough: Qt tries each."""
    if sys.platform == "linux":
        causes = [_library_fault(platform) for platform in platforms]
        if causes and all(causes):
            raise DesktopError(causes[0])


def why_qt_gave_up(said: Sequence[str]) -> DesktopError:
    """Qt's own messages blame the installation or libxcb-cursor, whatever the cause."""
    platforms = wanted_platforms()
    if cause := next(filter(None, map(_library_fault, platforms)), None):
        return DesktopError(cause)
    variables = [_DISPLAYS.get(platform.partition("-")[0]) for platform in platforms]
    causes = [
        f"there is no display at {name}={value}, or it refuses this user."
        if (value := os.environ.get(name))
        else f"there is no display ({name} is not set)."
        for name in variables
        if name
    ]
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        causes.append(f"Qt cannot start with QT_QPA_PLATFORM={chosen}. Unset it to let Qt choose.")
    return DesktopError("\n".join(causes or said))


def no_font() -> DesktopError:
    command = install_command([FONT_PACKAGE], ["font(dejavusans)"])
    advice = f"Install one with:\n\n    {command}" if command else "Install one, such as DejaVu Sans."
    return DesktopError(f"this machine has no font.\n{advice}")


def _library_fault(platform: str) -> str:
    files = qt_files(platform)
    if missing := missing_libraries(files):
        return f"these system libraries are missing: {', '.join(missing)}.\n{install_advice(missing)}"
    fault = next(filter(None, map(load_fault, files)), None)
    return f"a system library is damaged or too old: {fault}" if fault else ""
