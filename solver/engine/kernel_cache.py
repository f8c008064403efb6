"""Compiled kernels, kept in the user's own folder from one run to the next.

Numba's cache sees changes to a kernel's own file only, and a process ended between writing its index and its
data leaves the index pointing at old code. Here each file is named by all that its code depends on.

The hooks are private to Numba, so they are imported and called only where a failure means a compilation.
"""

import ast
import hashlib
import logging
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np

KEPT = 12  # files for each kernel: a home folder may serve several processors and versions
_CHECKSUM_BYTES = hashlib.sha256().digest_size

log = logging.getLogger(__name__)


def keep_compiled(dispatcher: Any, function: Callable[..., Any]) -> None:
    with _or_compile(function.__name__):
        dispatcher._cache = KernelCache(function, dispatcher._cache)


@contextmanager
def _or_compile(kernel: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        log.info("%s is not cached, with Numba %s: %r", kernel, numba.__version__, error)


class KernelCache:
    """A folder that cannot be used, a damaged file or a changed Numba costs a compilation and no more."""

    def __init__(self, function: Callable[..., Any], no_cache: Any) -> None:
        self._no_cache = no_cache
        self._module, self._name = function.__module__, f"{function.__module__}.{function.__name__}"
        with suppress(OSError):
            _sources(self._module)  # now, in case an upgrade replaces them before the kernel is first called

    def __getattr__(self, name: str) -> Any:
        """Whatever else Numba asks of a cache, its own empty one answers."""
        return getattr(self._no_cache, name)

    def load_overload(self, *arguments: Any, **named: Any) -> Any:
        with _or_compile(self._name):
            return self._load(*arguments, **named)
        return None

    def save_overload(self, *arguments: Any, **named: Any) -> None:
        with _or_compile(self._name):
            self._save(*arguments, **named)

    def _load(self, sig: Any, target_context: Any) -> Any:
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        try:
            content = self._path(sig, target_context.codegen()).read_bytes()
        except FileNotFoundError:
            return None
        checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(code).digest():
            return None
        rtsys.initialize(target_context)  # Numba's own cache loads the whole compiler, which is slow
        return CompileResult._rebuild(target_context, *pickle.loads(code))

    def _save(self, sig: Any, cres: Any) -> None:
        from numba.core.serialize import dumps

        if cres.library.has_dynamic_globals:  # it holds addresses of this process
            return
        code = dumps(cres._reduce())
        path = self._path(sig, cres.codegen)
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(f".{uuid.uuid4().hex[:8]}")
        draft.write_bytes(hashlib.sha256(code).digest() + code)
        os.replace(draft, path)
        for old in sorted(path.parent.glob(f"{self._name}-*"), key=os.path.getmtime)[:-KEPT]:
            old.unlink()

    def _path(self, signature: Any, codegen: Any) -> Path:
        tools = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
        switches = [str(getattr(numba.config, name)) for name in ("OPT", "BOUNDSCHECK")]
        processor = codegen.magic_tuple()
        key = repr((_sources(self._module), str(signature), tools, switches, processor))
        return kernel_folder() / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:32]}.kernel"


def kernel_folder() -> Path:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen)
    if sys.platform == "win32":
        local = os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local"
        return Path(local, "PDP Desktop", "kernels")
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "pdp-desktop", "kernels")


@cache
def _sources(module: str) -> str:
    """A digest of the module, and of each one in its package that it imports, directly or not."""
    package = module.partition(".")[0]
    root = Path(str(sys.modules[package].__file__)).parent.parent
    texts: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        stem = root.joinpath(*name.split("."))
        path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
        # Without its own source a kernel is not cached: the read raises.
        if name == module or path.is_file():
            texts[name] = path.read_bytes()
            found = {other for other in _imports(texts[name]) if other.partition(".")[0] == package}
            waiting += found - {*texts, *waiting}
    return hashlib.sha256(repr(sorted(texts.items())).encode()).hexdigest()


@cache
def _imports(source: bytes) -> list[str]:
    """What may be a module, in the absolute imports at the top level."""
    names = []
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Import):
            names += [alias.name for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom) and statement.module:
            names += [statement.module, *(f"{statement.module}.{alias.name}" for alias in statement.names)]
    return names
