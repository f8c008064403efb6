"""Asking what yes and no mean in a block pasted into A: planners keep such tables both ways round."""

from collections.abc import Mapping

from PySide6.QtWidgets import QWidget

from pdp_desktop.gui.editors.grid import Cell
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.spreadsheet import trim
from pdp_desktop.tables import yes_or_no


def as_bars(parent: QWidget | None, cells: Mapping[Cell, str]) -> Mapping[Cell, str] | None:
    """The cells with 1 and 0 for their words. None if the planner cancels."""
    answers = {text: yes_or_no(text) for text in dict.fromkeys(cells.values()) if trim(text)}
    words = [text for text, answer in answers.items() if answer is not None]
    if not words:
        return cells
    word = next((text for text in words if answers[text]), words[0])
    # Where only the berths allowed are marked, the blanks are the bars.
    blanks_oppose = all(answers.values()) and not all(map(trim, cells.values()))
    question = f'A says where each ship is barred. What does "{trim(word)}" mean in what you are pasting?'
    if blanks_oppose:
        question += "\n\nThe blank cells will mean the opposite."
    bars, admits = "The ship is barred", "The ship may berth"
    choice = dialogs.ask(parent, "Barred, or allowed?", question, [bars, admits])
    if choice is None:
        return None
    barring = answers[word] == (choice == bars)
    figures = {text: "1" if answers[text] == barring else "0" for text in words}
    blank = "1" if blanks_oppose and not barring else ""
    return {cell: figures.get(text, text) if trim(text) else blank for cell, text in cells.items()}
