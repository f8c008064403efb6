"""Build the offline bundle in dist/: an archive on Linux, a setup program on Windows.

python -m pip install ".[bundle]"
python -m installer.build
"""

import os
import platform
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from installer.contents import ROOT
from installer.linking import require_linked, require_on_this_machine
from pdp_desktop import __version__

HERE = ROOT / "installer"
DIST = ROOT / "dist"
MOST_MEGABYTES = 250


def freeze() -> Path:
    folders = ["--distpath", str(DIST), "--workpath", str(ROOT / "build" / "bundle")]
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *folders]
    subprocess.run([*command, str(HERE / "pdp.spec")], check=True)
    return DIST / "pdp-desktop"


def linux_archive(bundle: Path) -> Path:
    for script in (HERE / "linux").glob("*.sh"):
        Path(shutil.copy(script, bundle)).chmod(0o755)
    path = bundle.with_name(f"pdp-desktop-{__version__}-linux-{platform.machine()}.tar.gz")
    with tarfile.open(path, "w:gz", compresslevel=6) as archive:
        archive.add(bundle, bundle.name, filter=_for_any_user)
    return path


def windows_setup(bundle: Path) -> Path:
    path = bundle.with_name(f"pdp-desktop-{__version__}-windows-setup.exe")
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS", "makensis.exe")
    makensis = shutil.which("makensis") or shutil.which(str(usual))
    if not makensis:
        raise SystemExit("makensis was not found. Install NSIS 3.")
    icon = ROOT / "resources" / "icon.ico"
    values = {"VERSION": __version__, "BUNDLE": bundle, "ICON": icon, "SETUP": path}
    defines = [f"-D{name}={value}" for name, value in values.items()]
    subprocess.run([makensis, "-V2", "-WX", *defines, str(HERE / "windows" / "setup.nsi")], check=True)
    return path


def _for_any_user(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    member.mode = 0o755 if member.mode & 0o100 else 0o644
    return member


def main() -> None:
    if sys.platform == "win32":
        path = windows_setup(freeze())
    else:
        require_on_this_machine()
        bundle = freeze()
        require_linked(bundle)
        path = linux_archive(bundle)
    megabytes = path.stat().st_size / 1e6
    print(f"{path}: {megabytes:.0f} MB")
    if megabytes > MOST_MEGABYTES:
        raise SystemExit(f"That is over {MOST_MEGABYTES} MB: see what installer/contents.py lets in.")


if __name__ == "__main__":
    main()
