import shutil

import pytest

from installer import linking, system_packages
from tests.desktop.conftest import lacking_plugin  # noqa: F401

pytestmark = pytest.mark.skipif(not shutil.which("objdump"), reason="needs Linux's binutils")


@pytest.fixture
def plugin(request):
    return request.getfixturevalue("lacking_plugin")


def test_the_build_stops_at_once_on_a_machine_that_lacks_a_library(plugin, monkeypatch):
    monkeypatch.setattr(linking, "qt_files", lambda *_: [plugin])
    with pytest.raises(SystemExit, match=r"libxcb-nomad\.so\.4"):
        linking.require_on_this_machine()


def test_a_bundle_must_carry_all_but_the_desktops_own_libraries(plugin):
    with pytest.raises(SystemExit) as failure:
        linking.require_linked(plugin.parent)
    lacking = {line.split(",")[0].strip() for line in str(failure.value).splitlines()[1:]}
    assert {"libxcb-nomad.so.4", "libxcb-keysyms.so.1"} <= lacking
    assert not {"libc.so.6", "libGL.so.1", "libxcb.so.1"} & lacking
    for library in lacking:
        plugin.with_name(library).touch()
    linking.require_linked(plugin.parent)


def test_the_setup_installs_what_is_missing_and_a_font_if_there_is_none(plugin, tmp_path, monkeypatch):
    monkeypatch.setattr(system_packages, "qt_files", lambda *_: [plugin])
    assert {"libxcb-nomad4", "fonts-dejavu-core"} <= set(system_packages.lacking(tmp_path))
    (tmp_path / "Sans.ttf").touch()
    assert "fonts-dejavu-core" not in system_packages.lacking(tmp_path)
