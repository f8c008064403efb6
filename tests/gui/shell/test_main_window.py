from PySide6.QtCore import QSize

from pdp_desktop.gui.shell.main_window import MainWindow


def test_the_window_opens_with_room_for_its_title_bar_whatever_is_remembered(qtbot, preferences):
    for _ in range(2):
        window = MainWindow(preferences)
        qtbot.addWidget(window)
        window.show()
        screen = window.screen().availableGeometry()
        assert screen.contains(window.frameGeometry()) and window.height() <= screen.height() - 40
        assert window.rect().contains(window.statusBar().geometry())
        window.resize(QSize(1900, screen.height()))
        window.close()
