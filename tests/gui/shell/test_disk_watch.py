import threading

from pdp_desktop.gui.shell import disk_watch
from tests.workbook.books import book, saved


def test_a_dead_share_holds_up_neither_the_window_nor_the_next_file(planner, qtbot, tmp_path, monkeypatch):
    def look(source, real=disk_watch.changed_on_disk):
        if source.path.name != "dead.xlsx":
            return real(source)
        waiting.append(threading.current_thread())
        back.wait(30)
        return True

    window, waiting, back = planner.window, [], threading.Event()
    monkeypatch.setattr(disk_watch, "changed_on_disk", look)
    window.files.open(saved(tmp_path, name="dead.xlsx"))
    for _ in range(3):
        window.notice_changes_on_disk()
    qtbot.waitUntil(lambda: bool(waiting))
    assert len(waiting) == 1 and waiting[0].daemon and waiting[0].is_alive()

    window.files.open(saved(tmp_path))
    saved(tmp_path, book({"Demand D2": 1}))
    window.notice_changes_on_disk()
    qtbot.waitUntil(window.reload_button.isVisible)
    window.files.reload()
    back.set()
    waiting[0].join()
    qtbot.wait(2 * disk_watch.POLL_MILLISECONDS)
    assert not window.reload_button.isVisible()
