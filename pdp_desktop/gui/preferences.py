"""What the window remembers between runs, in one folder."""

import json
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

from pdp_desktop.gui.widgets.theme import Theme

RECENT_FILES = 8


class Preferences(QSettings):
    def __init__(self, folder: Path | None = None) -> None:
        standard = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
        folder = folder or Path(standard) / "pdp-desktop"
        super().__init__(str(folder / "window.ini"), QSettings.Format.IniFormat)
        self.recovery_folder = folder / "recovery"

    @property
    def theme(self) -> Theme:
        return next((theme for theme in Theme if theme.value == self.value("theme")), Theme.SYSTEM)

    def recent(self) -> list[Path]:
        return [Path(name) for name in self._json("recent", "[]")]

    def opened(self, path: Path) -> None:
        paths = list(dict.fromkeys([path.resolve(), *self.recent()]))[:RECENT_FILES]
        self.setValue("recent", json.dumps([str(path) for path in paths]))

    def last_folder(self) -> Path:
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        return next((path.parent for path in self.recent()), Path(documents))

    def mapping(self, sheet: str) -> dict[str, str]:
        """The column that the planner chose for each heading when importing; blank to skip it."""
        return dict(self._json(f"mapping/{sheet}", "{}"))

    def mapped(self, sheet: str, mapping: dict[str, str]) -> None:
        self.setValue(f"mapping/{sheet}", json.dumps(self.mapping(sheet) | mapping))

    def _json(self, key: str, default: str) -> list:
        try:
            return json.loads(str(self.value(key, default)))
        except ValueError:
            return json.loads(default)
