"""Any of the program's values as plain JSON, so that two versions can be compared."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import datetime


def plain(value):
    if is_dataclass(value):
        return {part.name: plain(getattr(value, part.name)) for part in fields(value)}
    if isinstance(value, Mapping):
        return sorted((plain(item) for item in value.items()), key=lambda item: str(item[0]))
    if isinstance(value, frozenset):
        return sorted(map(plain, value))
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    return value.isoformat() if isinstance(value, datetime) else value


def differences(now, then, place=""):
    """Where `now` departs from the record. A field that was added since is no difference."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key in then:
            yield from differences(now.get(key, "(gone)"), then[key], f"{place}.{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        for index, pair in enumerate(zip(now, then, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif isinstance(then, float) and isinstance(now, int | float):
        if abs(now - then) > 1e-9 * max(1, abs(then)):
            yield f"{place}: {now}, not {then}"
    elif now != then:
        yield f"{place}: {now!r}, not {then!r}"
