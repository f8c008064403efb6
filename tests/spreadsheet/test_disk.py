import errno
import os
import struct

import pytest

from pdp_desktop.spreadsheet import disk, write_atomically
from pdp_desktop.spreadsheet.faults import FileLocked

ACCESS, INHERITED = "system.posix_acl_access", "system.posix_acl_default"
posix = pytest.mark.skipif(not hasattr(os, "setxattr"), reason="needs Linux")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "case.xlsx").write_bytes(b"old")
    return tmp_path / "case.xlsx"


def let_in(path, user, kind=ACCESS):
    entries = [(1, 6, -1), (2, 6, user), (4, 4, -1), (16, 6, -1), (32, 0, -1)]
    try:
        os.setxattr(path, kind, struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *e) for e in entries))
    except OSError:
        pytest.skip("the file system has no access lists")


@posix
@pytest.mark.parametrize("may_give_away", [True, False])
def test_the_owner_group_and_mode_stay_as_far_as_allowed(path, monkeypatch, may_give_away):
    def chown(file, user, group, real=os.chown):
        if user != -1 and not may_give_away:
            raise PermissionError(errno.EPERM, "not permitted")
        real(file, user, group)

    if os.getuid():
        pytest.skip("only root can give a file away")
    os.chown(path, 1234, 5678)
    path.chmod(0o660)
    monkeypatch.setattr(os, "chown", chown)
    write_atomically(path, b"new")
    status = path.stat()
    assert (status.st_uid, status.st_gid) == (1234 if may_give_away else 0, 5678)
    assert (status.st_mode & 0o777, path.read_bytes()) == (0o660, b"new")


@posix
def test_the_access_list_stays_and_the_folders_is_not_taken(path):
    let_in(path.parent, 99, INHERITED)
    write_atomically(path, b"new")
    assert ACCESS not in os.listxattr(path)
    let_in(path, 1234)
    before = os.getxattr(path, ACCESS)
    write_atomically(path, b"newer")
    assert os.getxattr(path, ACCESS) == before


@pytest.mark.parametrize("error", [0, 32, 50, 1177])  # none, in use, not supported, stopped halfway
def test_each_outcome_of_the_windows_call_leaves_one_whole_file(path, monkeypatch, error):
    def replace_file(target, temporary, backup):
        calls.append(target)
        if error in (0, 1177):
            target.rename(backup)
        if not error:
            temporary.rename(target)
        return error

    calls = []
    monkeypatch.setattr(disk, "_WINDOWS", True)
    monkeypatch.setattr(disk, "_replace_file", replace_file)
    if error == 32:
        with pytest.raises(FileLocked):
            write_atomically(path, b"new")
    else:
        write_atomically(path, b"new")
    assert set(calls) == {path}
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"old" if error == 32 else b"new"]
