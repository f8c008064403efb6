"""Replacing a file in one step, and saying plainly why that failed."""

import ctypes
import errno
import os
import stat
import sys
import time
import uuid
from contextlib import suppress
from itertools import count
from pathlib import Path

from pdp_desktop.spreadsheet.faults import DiskFull, FileLocked, ReadOnly, SaveError

_SHARING_VIOLATIONS = (32, 33)  # Windows error codes
_WINDOWS = sys.platform == "win32"
_IGNORE_MERGE_AND_ACL_ERRORS = 0x2 | 0x4  # ReplaceFileW then keeps what it may, and does not fail
_ACCESS_LIST = "system.posix_acl_access"


def same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return one.resolve() == other.resolve()


def another_name(path: Path, folder: Path | None = None, suffix: str | None = None) -> Path:
    names = (f"{path.stem} ({number}){suffix or path.suffix}" for number in count(2))
    return next(free for name in names if not os.path.exists(free := (folder or path.parent) / name))


def write_atomically(path: Path, content: bytes) -> None:
    """The old file stays whole until the new one is complete on disk."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        _check_free(target)
        with temporary.open("xb") as stream:
            if not _WINDOWS:
                _copy_access(target, temporary)  # first, so that a private case is never open to others
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        _replace(temporary, target)
    except OSError as error:
        raise _explained(error, path, temporary) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _copy_access(old: Path, new: Path) -> None:
    """The owner, group, access list and mode, each as far as the system allows."""
    try:
        status = old.stat()
    except FileNotFoundError:
        return
    with suppress(OSError):
        os.chown(new, -1, status.st_gid)  # any member of the group may do this
    if hasattr(os, "listxattr"):
        with suppress(OSError):
            os.removexattr(new, _ACCESS_LIST)  # inherited from the folder
        with suppress(OSError):
            for name in os.listxattr(old):
                with suppress(OSError):
                    os.setxattr(new, name, os.getxattr(old, name))
    with suppress(OSError):
        new.chmod(stat.S_IMODE(status.st_mode))
    with suppress(OSError):
        os.chown(new, status.st_uid, -1)


def _replace(temporary: Path, target: Path) -> None:
    swap = _swap_on_windows if _WINDOWS and target.exists() else os.replace
    # On Windows a virus scanner or an indexer holds a new file for a moment.
    for pause in (0.05, 0.15, 0.4):
        with suppress(PermissionError):
            return swap(temporary, target)
        time.sleep(pause)
    return swap(temporary, target)


def _swap_on_windows(temporary: Path, target: Path) -> None:
    """A plain rename would give the file its folder's access list."""
    # Without a backup's name, a failure halfway deletes the old file.
    backup = temporary.with_suffix(".old")
    error = _replace_file(target, temporary, backup)
    if not error:
        with suppress(OSError):
            backup.unlink()
        return
    if backup.exists() and not target.exists():
        backup.rename(target)
    if error in _SHARING_VIOLATIONS:
        raise PermissionError(errno.EACCES, "the file is in use")
    os.replace(temporary, target)  # some network drives can do no more


def _replace_file(target: Path, temporary: Path, backup: Path) -> int:
    """The Windows error code, or 0."""
    if sys.platform != "win32":
        raise NotImplementedError
    replace = ctypes.WinDLL("kernel32", use_last_error=True).ReplaceFileW
    replace.argtypes = [*[ctypes.c_wchar_p] * 3, ctypes.c_uint32, ctypes.c_void_p, ctypes.c_void_p]
    done = replace(str(target), str(temporary), str(backup), _IGNORE_MERGE_AND_ACL_ERRORS, None, None)
    return 0 if done else ctypes.get_last_error()


def _check_free(path: Path) -> None:
    if path.is_dir():
        raise SaveError(f"{path} is a folder; give a file name.", path, another_name(path, suffix=".xlsx"))
    if not path.exists():
        return
    if not path.is_file():
        raise SaveError(f"{path} is not an ordinary file.", path, another_name(path, Path.home(), ".xlsx"))
    # Only Windows enforces a lock. Elsewhere, Excel and LibreOffice leave an owner file beside the workbook.
    for owner in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.name != "nt" and path.with_name(owner).exists():
            raise _locked(path, f" If it is not open, delete {owner}.")
    if not os.access(path, os.W_OK) or not path.stat().st_mode & 0o222:
        raise ReadOnly(f"{path.name} is read-only. Save under another name.", path, another_name(path))


def _locked(path: Path, advice: str = "") -> FileLocked:
    message = f"{path.name} is open in Excel or another program. Close it there, or save under another name."
    return FileLocked(message + advice, path, another_name(path))


def _explained(error: OSError, path: Path, temporary: Path) -> SaveError:
    elsewhere = another_name(path, Path.home())
    denied = error.errno in (errno.EACCES, errno.EPERM, errno.EROFS)
    if error.errno in (errno.ENOSPC, getattr(errno, "EDQUOT", errno.ENOSPC)):
        return DiskFull(
            f"The disk is full, so {path.name} was not saved. Free space, or save elsewhere.", path, elsewhere
        )
    # With the temporary file written the folder is writable, so it is the file itself that was refused.
    if getattr(error, "winerror", None) in _SHARING_VIOLATIONS or (denied and os.path.exists(temporary)):
        return _locked(path)
    if denied:
        return ReadOnly(f"The folder {path.parent} is read-only. Save in another folder.", path, elsewhere)
    if error.errno == errno.ENOENT:
        return SaveError(f"The folder {path.parent} does not exist. Save in another folder.", path, elsewhere)
    return SaveError(f"{path} was not saved: {error.strerror}. Try another name or folder.", path, elsewhere)
