"""Print the Debian packages that the window lacks on this machine, for `./run`."""

from pathlib import Path

from pdp_desktop.desktop import FONT_PACKAGE, debian_package, missing_libraries, qt_files, wanted_platforms


def lacking(fonts: Path = Path("/usr/share/fonts")) -> list[str]:
    libraries = missing_libraries(qt_files("xcb", "offscreen", *wanted_platforms()))
    packages = {debian_package(library) for library in libraries}
    if not any(fonts.rglob("*.[ot]t[fc]")):
        packages.add(FONT_PACKAGE)
    return sorted(packages)


if __name__ == "__main__":
    print(*lacking())
