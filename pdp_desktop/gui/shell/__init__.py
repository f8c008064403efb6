"""The main window, its menus, the start page and the manual."""

from pdp_desktop.gui.shell.crash import CrashGuard
from pdp_desktop.gui.shell.main_window import MainWindow

__all__ = [
    "CrashGuard",
    "MainWindow",
]
