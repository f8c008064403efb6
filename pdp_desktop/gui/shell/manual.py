"""The manual's pages, shown without a network or a browser."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QDialog, QHBoxLayout, QTextBrowser, QWidget

from pdp_desktop.assets import manual_folder
from pdp_desktop.gui.widgets.labels import text_list
from pdp_desktop.gui.widgets.theme import Shade

INDEX = "index.md"
PICTURE_WIDTH = 740


def manual_pages() -> dict[str, Path]:
    """By title: the index, then the pages in the order in which it names them."""
    index = manual_folder() / INDEX
    order = f"{INDEX} " + (index.read_text(encoding="utf-8") if index.exists() else "")
    paths = sorted(manual_folder().glob("*.md"), key=lambda path: (len(order.split(path.name)[0]), path))
    return {path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# "): path for path in paths}


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource:
            return super().loadResource(kind, name)
        picture = QImage(str(manual_folder() / QUrl(name).path()))
        if picture.width() > PICTURE_WIDTH:
            ratio = self.devicePixelRatioF()
            picture = picture.scaledToWidth(
                round(PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation
            )
            picture.setDevicePixelRatio(ratio)
        return picture

    def show_markdown(self, text: str, anchor: str) -> None:
        self.setMarkdown(text)
        document = self.document()
        document.setDocumentMargin(20)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                frame = table.format()
                frame.setBorderBrush(Shade.LINE.colour)
                frame.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                frame.setBorder(1)
                frame.setBorderCollapse(True)
                frame.setCellPadding(5)
                table.setFormat(frame)
        target, block = QTextCursor(document), document.begin()
        while block.isValid():
            spacing = block.blockFormat()
            if spacing.headingLevel():
                spacing.setTopMargin(16)
                spacing.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(spacing)
                if re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-") == anchor:
                    target = QTextCursor(block)
            block = block.next()
        self.moveCursor(QTextCursor.MoveOperation.End)  # from the end, the target comes to the top
        self.setTextCursor(target)


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("PDP Desktop manual")
        self.resize(1060, 660)
        pages = manual_pages()
        self._paths = list(pages.values())
        self.contents = text_list("Pages")
        self.contents.setFixedWidth(220)
        self.contents.addItems(list(pages))
        self.page = _Page(openLinks=False)
        self.page.anchorClicked.connect(self._follow)
        self.contents.currentRowChanged.connect(self._show)
        row = QHBoxLayout(self)
        row.addWidget(self.contents)
        row.addWidget(self.page)

    def turn_to(self, name: str, anchor: str = "") -> None:
        names = [path.name for path in self._paths]
        if name in names:
            self.contents.setCurrentRow(names.index(name))
            self._show(names.index(name), anchor)

    def _show(self, row: int, anchor: str = "") -> None:
        self.page.show_markdown(self._paths[row].read_text(encoding="utf-8"), anchor)

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        else:
            self.turn_to(link.fileName() or self._paths[self.contents.currentRow()].name, link.fragment())
