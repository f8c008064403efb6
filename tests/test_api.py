from dataclasses import is_dataclass
from enum import Enum
from typing import get_args, get_type_hints

from pdp_desktop import api
from pdp_desktop.assets import manual_folder


def types_in(hint):
    yield hint
    for part in get_args(hint):
        yield from types_in(part)


def test_every_type_that_a_caller_receives_is_exported_and_in_the_manual():
    waiting, received = [api.Result, api.Verdict, api.Conflict, api.Note, *get_args(api.Event)], set()
    while waiting:
        kind = waiting.pop()
        if isinstance(kind, type) and kind not in received and (is_dataclass(kind) or issubclass(kind, Enum)):
            received.add(kind)
            if is_dataclass(kind):
                waiting += [part for hint in get_type_hints(kind).values() for part in types_in(hint)]
    names = {kind.__name__ for kind in received}
    assert {"Leg", "Sample", "Phase"} <= names <= set(api.__all__)
    manual = (manual_folder() / "commands.md").read_text("utf-8")
    assert [name for name in names if f"`{name}`" not in manual] == []
