# The bundle, for Linux and Windows alike. `python -m installer.build` runs this.
import sys
from pathlib import Path, PurePath

import cbcbox
from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_data_files, copy_metadata

sys.path.insert(0, str(Path(SPECPATH).parent))
from installer import contents
from installer.notices import write_notices

WINDOWS = sys.platform == "win32"

found = Analysis(
    [str(contents.ROOT / "installer" / "launch.py")],
    pathex=[str(contents.ROOT)],
    datas=[
        *copy_metadata("cbcbox"),  # the self-test prints its version
        *collect_data_files("reportlab", includes=["fonts/Vera.ttf", "fonts/VeraBd.ttf"]),  # of the orders
    ],
    hiddenimports=["_cffi_backend", "reportlab.rl_settings"],
    excludes=contents.UNUSED_MODULES,
)
binaries = contents.needed(found.binaries, lambda source: [name for name, _ in get_imports(source)])
places = {PurePath(place) for place, _, _ in binaries}
datas = [
    entry
    for entry in found.datas
    if contents.is_wanted(entry)
    and (entry[2] != "SYMLINK" or PurePath(entry[0]).parent / entry[1] in places)
]
# Added after the analysis, which would mix the libraries of CBC's two builds: they have the same names.
datas += contents.cbc_files(Path(cbcbox.__file__).parent, WINDOWS) + contents.own_files()

modules = PYZ(found.pure)
icon = str(contents.ROOT / "resources" / "icon.ico") if WINDOWS else None
programs = [
    EXE(modules, found.scripts, exclude_binaries=True, name=name, console=name == "pdp", icon=icon, upx=False)
    for name in (["pdp", "pdp-desktop"] if WINDOWS else ["pdp"])
]
COLLECT(*programs, binaries, datas, name="pdp-desktop", upx=False)
sources = [source for _, source, _ in (*found.pure, *found.scripts, *binaries, *datas) if source]
write_notices(sources, Path(DISTPATH, "pdp-desktop", "licences"))
