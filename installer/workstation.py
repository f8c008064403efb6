"""A planner's Linux workstation, as near as one machine can be: no rights, no network and no Python."""

import os
import pwd
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

Found = TypeVar("Found")
TOOLS = ("cat", "chmod", "cp", "dirname", "ln", "mkdir", "mv", "readlink", "rm", "rmdir", "sed")
PATIENCE = 400.0  # seconds
# In a process of its own: Qt ends a program whose X server goes away.
_CAMERA = """
import sys
from PySide6.QtGui import QGuiApplication
QGuiApplication(["camera", "-platform", "xcb"]).primaryScreen().grabWindow(0).save(sys.argv[1])
"""


class Workstation:
    def __init__(self, folder: Path, display: str) -> None:
        self._user = pwd.getpwnam("nobody")
        self._display = {**os.environ, "DISPLAY": display, "LANG": "C.UTF-8"}
        self.home, tools = folder / "João da Silva", folder / "tools"
        self.home.mkdir(parents=True)
        os.chown(self.home, self._user.pw_uid, self._user.pw_gid)
        tools.mkdir()
        for name in TOOLS:
            (tools / name).symlink_to(str(shutil.which(name)))
        self._variables = {"HOME": self.home, "PATH": tools, "DISPLAY": display, "LANG": "C.UTF-8"}

    def start(self, *command: str | Path, **variables: str) -> "subprocess.Popen[str]":
        user = [f"--reuid={self._user.pw_uid}", f"--regid={self._user.pw_gid}", "--clear-groups"]
        settings = [f"{name}={value}" for name, value in (self._variables | variables).items()]
        return subprocess.Popen(
            ["unshare", "-n", "setpriv", *user, "env", "-i", *settings, *command],
            cwd=self.home,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )

    def run(self, *command: str | Path, **variables: str) -> str:
        process = self.start(*command, **variables)
        try:
            output = process.communicate(timeout=PATIENCE)[0]
        finally:
            process.kill()
        require(process.returncode == 0, f"{command} ended with {process.returncode}:\n{output}")
        return output

    def xdotool(self, *arguments: str) -> str:
        done = subprocess.run(["xdotool", *arguments], env=self._display, capture_output=True, text=True)
        return done.stdout.strip()

    def focus(self, title: str) -> None:
        """Wait for a window whose title matches, and give it the keyboard."""
        window = until(lambda: self.xdotool("search", "--onlyvisible", "--name", title), f"window {title}")
        self.xdotool("windowfocus", "--sync", window.split()[0])

    def press(self, *keys: str) -> None:
        time.sleep(1)  # a window is on the screen a moment before it listens
        self.xdotool("key", "--delay", "200", *keys)

    def photograph(self, path: Path) -> None:
        time.sleep(1.5)
        subprocess.run([sys.executable, "-c", _CAMERA, path], env=self._display, check=True)


@contextmanager
def virtual_screen() -> Iterator[str]:
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1440x900x24", "-nolisten", "tcp", "-noreset"]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    try:
        assert server.stdout
        yield f":{server.stdout.readline().strip()}"
    finally:
        server.terminate()


def until(look: Callable[[], Found], what: str) -> Found:
    deadline = time.monotonic() + PATIENCE
    while not (found := look()):
        require(time.monotonic() < deadline, f"Gave up waiting for: {what}")
        time.sleep(0.05)
    return found


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {complaint}")
