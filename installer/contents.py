"""What the bundle carries that PyInstaller cannot work out, and what it would carry for nothing."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path, PurePath

ROOT = Path(__file__).resolve().parent.parent
Entry = tuple[str, str, str]  # as PyInstaller lists a file: its place in the bundle, its source, its kind

UNUSED_MODULES = [
    *("IPython", "matplotlib", "mypy", "psutil", "pygments", "pytest", "setuptools", "tkinter", "xlwt"),
    *("gurobipy", "highsbox", "highspy", "readline", "numba.np.ufunc.omppool", "numba.np.ufunc.tbbpool"),
    *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "Qml", "Quick", "Test", "UiTools")),
]
# Folders of Qt's plugins, and those wanted in each.
QT_PLUGINS = {
    "iconengines": "qsvgicon",
    "imageformats": "qico|qsvg",
    "platforminputcontexts": "compose|ibus",  # dead keys, for accents
    "platforms": "qoffscreen|qwayland|qwindows|qxcb",
    "platformthemes": "qxdgdesktopportal",
    "printsupport": "cups",  # the printers of Linux; Qt knows those of Windows by itself
    "styles": ".",
    "wayland-decoration-client": "bradient",
    "wayland-shell-integration": "xdg-shell",
}
CBC_BUILDS = ("cbc_dist", "cbc_dist_avx2")  # cbcbox picks one by the processor it finds


def own_files() -> list[Entry]:
    """The manual and the resources, and the solver's sources, by which its compiled kernels are named."""
    shipped = [path for name in ("docs", "resources") for path in (ROOT / name).rglob("*") if path.is_file()]
    return [
        *(_data(Path("pdp_desktop", path.relative_to(ROOT)), path) for path in shipped),
        *(_data(path.relative_to(ROOT), path) for path in (ROOT / "solver").rglob("*.py")),
    ]


def cbc_files(cbcbox: Path, windows: bool) -> list[Entry]:
    """Each library once, under the name by which it is loaded."""
    patterns = ["bin/*.dll"] if windows else ["lib/libCbc.so", "lib/*.so.?"]
    unused = ("libCbc.so.", "libOsiCbc", "libOsiCommonTest")
    found = [path for build in CBC_BUILDS for pattern in patterns for path in (cbcbox / build).glob(pattern)]
    return [
        _data(path.relative_to(cbcbox.parent), path) for path in found if not path.name.startswith(unused)
    ]


def is_wanted(entry: Entry) -> bool:
    parts = PurePath(entry[0]).parts
    if parts[0] == "PySide6" and "plugins" in parts:
        return parts[-2] in QT_PLUGINS and bool(re.search(QT_PLUGINS[parts[-2]], parts[-1]))
    if parts[0] == "PySide6":
        return "translations" not in parts and parts[-1] != "opengl32sw.dll"
    return parts[0] != "cbcbox"


def needed(binaries: list[Entry], imports: Callable[[str], Iterable[str]]) -> list[Entry]:
    """Without the Qt and system libraries that only a plugin that was left out had asked for."""
    wanted = [entry for entry in binaries if is_wanted(entry)]
    kept = [entry for entry in wanted if not _is_only_linked(entry)]
    spare = [entry for entry in wanted if _is_only_linked(entry)]
    for _, source, _ in kept:  # it grows meanwhile
        names = {PurePath(name).name.lower() for name in imports(source)}
        asked = [entry for entry in spare if PurePath(entry[0]).name.lower() in names]
        kept += asked
        spare = [entry for entry in spare if entry not in asked]
    return kept


def _is_only_linked(entry: Entry) -> bool:
    place = PurePath(entry[0])
    of_linux = len(place.parts) == 1 and ".so" in place.name and not place.name.startswith("libpython")
    return entry[2] == "BINARY" and (of_linux or place.name.startswith(("libQt6", "Qt6")))


def _data(place: Path, source: Path) -> Entry:
    return str(place), str(source), "DATA"
