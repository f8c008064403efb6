"""Saving a picture as PNG or SVG."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QRectF, Qt
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QFileDialog, QGraphicsView, QMessageBox, QWidget

FORMATS = {"PNG image (*.png)": ".png", "SVG drawing (*.svg)": ".svg"}
PNG_SCALE = 2  # sharp enough to print


def write_picture(view: QGraphicsView, title: str, path: Path) -> None:
    area, content = view.viewport().rect(), QBuffer()
    content.open(QIODevice.OpenModeFlag.WriteOnly)
    if path.suffix.lower() == ".svg":
        drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the default version cannot clip
        drawing.setOutputDevice(content)
        drawing.setTitle(title)
        drawing.setResolution(view.logicalDpiX())
        drawing.setSize(area.size())
        drawing.setViewBox(area)
        with QPainter(drawing) as painter:
            view.render(painter, QRectF(area), area)
    elif path.suffix.lower() == ".png":
        image = QImage(area.size() * PNG_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(PNG_SCALE)
        with QPainter(image) as painter:
            view.render(painter, QRectF(area), area)
        QImageWriter(content, b"png").write(image)
    else:
        raise ValueError(f"{path.name}: a picture is saved as .png or .svg")
    path.write_bytes(content.data().data())


def ask_and_export(parent: QWidget, title: str, export: Callable[[Path], None]) -> None:
    name, chosen = QFileDialog.getSaveFileName(parent, "Save picture", title, ";;".join(FORMATS))
    if not name:
        return
    path = Path(name)
    if path.suffix.lower() not in FORMATS.values():
        path = Path(name + FORMATS.get(chosen, ".png"))
        # The dialog asked about the name as typed, which is not this one.
        if path.exists() and not _confirmed(parent, f"{path.name} exists. Replace it?"):
            return
    try:
        export(path)
    except OSError as error:
        _message(parent, f"{path} could not be saved: {error.strerror}.").open()


def _confirmed(parent: QWidget, question: str) -> bool:
    box = _message(parent, question)
    box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No)
    return box.exec() == QMessageBox.StandardButton.Yes


def _message(parent: QWidget, text: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, "Save picture", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box
