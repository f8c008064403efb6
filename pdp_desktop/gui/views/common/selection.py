"""The cargo and the ship that every view highlights."""

from PySide6.QtCore import QObject, Signal


class Selection(QObject):
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.cargo: str | None = None
        self.ship: str | None = None

    def set(self, cargo: str | None, ship: str | None) -> None:
        if (cargo, ship) != (self.cargo, self.ship):
            self.cargo, self.ship = cargo, ship
            self.changed.emit()
