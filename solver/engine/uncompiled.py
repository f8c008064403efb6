"""Runs a kernel's own source as plain Python: far slower, but with no wait for the compiler."""

from collections.abc import Callable
from dataclasses import make_dataclass
from functools import cache
from itertools import starmap
from types import FunctionType
from typing import Any, cast

import numpy as np
from numba.extending import is_jitted

from solver.engine.jit import Function

_Copies = list[tuple[np.ndarray, np.ndarray]]  # each array of records, and the objects that stand for it


def uncompiled(kernel: Function) -> Function:
    """It takes, changes and returns what the kernel does."""
    function = _plain(kernel, {})

    def run(*arguments: Any) -> Any:
        copies: _Copies = []
        with np.errstate(all="ignore"):  # random numbers overflow on purpose
            answer = function(*(_readable(argument, copies) for argument in arguments))
        for records, objects in copies:
            for name in records.dtype.names or ():
                records[name].flat[:] = [getattr(one, name) for one in objects.flat]
        return answer

    return cast(Function, run)


def _plain(compiled: Any, modules: dict[str, dict[str, Any]]) -> Callable[..., Any]:
    """The function, in a copy of its module where every other compiled function is plain too."""
    source = compiled.py_func
    if source.__module__ not in modules:
        names = modules[source.__module__] = dict(source.__globals__)
        for name, value in source.__globals__.items():
            if is_jitted(value):
                names[name] = _plain(value, modules)
            elif value is np.int64 or value is np.uint32:  # `index` and `unsigned`
                names[name] = int
    return FunctionType(
        source.__code__, modules[source.__module__], None, source.__defaults__, source.__closure__
    )


def _readable(value: Any, copies: _Copies) -> Any:
    """Kernels read a record's fields as attributes, which NumPy's own `recarray` does very slowly."""
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return type(value)(*(_readable(part, copies) for part in value))
    if not isinstance(value, np.ndarray) or not value.dtype.names:
        return value
    records = starmap(_record_type(value.dtype.names), value.ravel().tolist())
    copies.append((value, np.fromiter(records, object, value.size).reshape(value.shape)))
    return copies[-1][1]


@cache
def _record_type(fields: tuple[str, ...]) -> type:
    return make_dataclass("Record", fields, slots=True, eq=False, repr=False)
