"""What the window needs of a Linux machine, and what to tell a planner whose machine lacks it. No Qt."""

from pdp_desktop.desktop.libraries import debian_package, install_advice, missing_libraries, qt_files
from pdp_desktop.desktop.needs import (
    FONT_PACKAGE,
    DesktopError,
    no_font,
    require_display,
    require_libraries,
    wanted_platforms,
    why_qt_gave_up,
)

__all__ = [
    "FONT_PACKAGE",
    "DesktopError",
    "debian_package",
    "install_advice",
    "missing_libraries",
    "no_font",
    "qt_files",
    "require_display",
    "require_libraries",
    "wanted_platforms",
    "why_qt_gave_up",
]
