"""How the hot loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from solver.engine.kernel_cache import keep_compiled

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can do without reference counts, which dominate both the compile time
# and the run time of functions that pass many arrays around.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_njit: Any = numba.njit  # its annotations leave out these options

# Numba compiles a step again for each width of integer and each literal that it is given, unless so wrapped.
index = cast(Callable[[Any], int], np.int64)
# An index that cannot be negative needs no test for counting from the end.
unsigned = cast(Callable[[Any], int], np.uint32)


def kernel(function: Function) -> Function:
    """A compiled function that Python calls."""
    compiled = _njit(**_OPTIONS)(function)
    keep_compiled(compiled, function)
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """A compiled function that only kernels call."""
    return cast(Function, _njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A step of a hot loop that is named only to be read. A call would copy all its arrays' headers."""
    return cast(Function, _njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))
