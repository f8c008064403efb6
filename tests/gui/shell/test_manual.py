import re

from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument

from pdp_desktop.assets import manual_folder


def test_the_manual_opens_with_its_pictures_and_follows_its_links(planner):
    planner.menu("A first plan")
    manual = planner.window.menus.manual
    pictures = re.findall(
        r"!\[.*?\]\((.*?)\)", (manual_folder() / "first-plan.md").read_text(encoding="utf-8")
    )
    widths = [
        manual.page.document().resource(QTextDocument.ResourceType.ImageResource, QUrl(p)).width()
        for p in pictures
    ]
    assert widths
    assert all(0 < width <= manual.page.viewport().width() for width in widths)

    manual.page.anchorClicked.emit(QUrl("window.md#files"))
    assert manual.contents.currentItem().text() == "The window"
    assert manual.page.textCursor().block().text() == "Files"
    manual.close()
