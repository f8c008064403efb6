"""The views' colours: the application's palette, with Okabe and Ito's colour-blind-safe hues."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QPalette


def blend(ground: QColor, colour: QColor, share: float) -> QColor:
    pairs = (
        (ground.red(), colour.red()),
        (ground.green(), colour.green()),
        (ground.blue(), colour.blue()),
    )
    red, green, blue = (round(under + (over - under) * share) for under, over in pairs)
    return QColor(red, green, blue)


def ink_on(fill: QColor) -> QColor:
    """Black or white, whichever reads better."""
    brightness = 0.299 * fill.red() + 0.587 * fill.green() + 0.114 * fill.blue()
    return QColor("black" if brightness > 125 else "white")


@dataclass(frozen=True)
class Colours:
    paper: QColor
    ink: QColor
    blue: QColor
    orange: QColor
    green: QColor
    purple: QColor
    alarm: QColor

    @classmethod
    def of(cls, palette: QPalette) -> "Colours":
        paper = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Base)
        dark = paper.lightness() < 128
        return cls(
            paper=paper,
            ink=palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Text),
            blue=QColor("#56b4e9" if dark else "#0072b2"),
            orange=QColor("#e69f00"),
            green=QColor("#9ff0cf" if dark else "#00583a"),  # apart from blue in lightness too
            purple=QColor("#cc79a7"),
            alarm=QColor("#ff7a5c" if dark else "#b83200"),
        )

    def grey(self, share: float) -> QColor:
        """From the paper, at 0, to the ink, at 1."""
        return blend(self.paper, self.ink, share)

    def tint(self, colour: QColor, share: float) -> QColor:
        return blend(self.paper, colour, share)
