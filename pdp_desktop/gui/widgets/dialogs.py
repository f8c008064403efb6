"""The shapes of dialog: a message with a choice of buttons, a file to pick, and a form."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QMessageBox,
    QVBoxLayout,
    QWidget,
)

from pdp_desktop.gui.widgets.labels import label, menu_text

SHOWN_LINES = 14


def ask(parent: QWidget | None, title: str, text: str, choices: Sequence[str]) -> str | None:
    """The choice made, or None for Cancel. The first choice is the default."""
    box = _box(parent, QMessageBox.Icon.Question, title, text)
    buttons = [box.addButton(menu_text(choice), QMessageBox.ButtonRole.AcceptRole) for choice in choices]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return next(
        (c for c, button in zip(choices, buttons, strict=True) if button is box.clickedButton()), None
    )


def tell(parent: QWidget | None, title: str, text: str, details: str = "") -> None:
    box = _box(parent, QMessageBox.Icon.Warning, title, text, details)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Ok))  # or Enter would show the details
    box.exec()
    box.deleteLater()


def inform(parent: QWidget | None, title: str, text: str) -> None:
    box = _box(parent, QMessageBox.Icon.Information, title, text)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Ok))
    box.exec()
    box.deleteLater()


def _box(
    parent: QWidget | None, icon: QMessageBox.Icon, title: str, text: str, details: str = ""
) -> QMessageBox:
    box = QMessageBox(icon, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    lines = text.splitlines()
    if len(lines) > SHOWN_LINES:
        details = f"{text}\n\n{details}"
        text = "\n".join([*lines[:SHOWN_LINES], "… and more: see the details."])
    box.setText(text)
    box.setDetailedText(details)
    return box


def file_to_open(parent: QWidget, title: str, folder: Path, kinds: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), f"{kinds};;All files (*)")
    return Path(name) if name else None


def file_to_save(parent: QWidget, title: str, suggestion: Path) -> Path | None:
    """A workbook's name, with the suggestion's ending unless another workbook ending is typed."""
    return file_to_write(parent, title, suggestion, "Excel workbook", (".xlsx", ".xlsm"))


def file_to_write(
    parent: QWidget, title: str, suggestion: Path, kind: str, endings: Sequence[str] = ()
) -> Path | None:
    """A name with the suggestion's ending, or with one of `endings` if that is typed."""
    name, _ = QFileDialog.getSaveFileName(parent, title, str(suggestion), f"{kind} (*{suggestion.suffix})")
    if not name or Path(name).suffix.lower() in (suggestion.suffix, *endings):
        return Path(name) if name else None
    path = Path(name + suggestion.suffix)
    if path.exists() and not ask(parent, title, f"{path.name} already exists.", ["Replace it"]):
        return None
    return path


@contextmanager
def waiting() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


class Form(QDialog):
    """A sentence, the `fields`, and two buttons."""

    def __init__(self, parent: QWidget, title: str, sentence: str, verb: str = "OK") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(420)
        self.fields = QFormLayout()
        self._buttons = buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.ok = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.body = QVBoxLayout(self)
        self.body.setSpacing(10)
        self.body.addWidget(label(sentence, wrap=True))
        self.body.addLayout(self.fields)
        self.body.addWidget(buttons)
        self.ok.setDefault(True)  # only once it is in the dialog, or Enter would cancel

    def showEvent(self, event: QShowEvent) -> None:
        """The keyboard starts in the first field. From Cancel, where Qt may put it, Enter would cancel."""
        super().showEvent(event)
        focused = self.focusWidget()
        if not event.spontaneous() and (focused is None or self._buttons.isAncestorOf(focused)):
            fields = (
                widget
                for widget in self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
                if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.isEnabled()
                if widget.isVisibleTo(self) and widget is not self._buttons
            )
            next(fields, self.ok).setFocus(Qt.FocusReason.TabFocusReason)
            self.ok.setDefault(True)

    def confirmed(self) -> bool:
        """Show the form once. Its fields can be read until control returns to the event loop."""
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted
