"""The only file that reaches below Python-MIP's public interface, into the libraries of cbcbox.

Python-MIP builds a model one coefficient at a time and reports nothing while CBC runs. Column generation
needs whole arrays, and the planner needs live figures.
"""

import ctypes
import locale
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import POINTER, c_char_p, c_double, c_int, c_ubyte, c_void_p
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any

import mip
import mip.cbc
import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
HUGE = 1e30  # CBC's figures beyond this mean "none"
LAST_SECONDS = 0.05  # what CBC says this near its time limit may come from an unfinished LP
_ONE_AT_A_TIME = threading.Lock()  # CBC's driver keeps global state

_INTS = np.ctypeslib.ndpointer(np.int32, flags="C")
_DOUBLES = np.ctypeslib.ndpointer(np.float64, flags="C")
_BYTES = np.ctypeslib.ndpointer(np.uint8, flags="C")


class _ProgressInfo(ctypes.Structure):
    _fields_ = (
        ("struct_size", c_int),
        ("kind", c_int),
        ("seconds", c_double),
        ("primal", c_double),
        ("dual", c_double),
        ("gap", c_double),
        ("nodes", c_int),
        ("has_incumbent", c_int),
        ("has_bound", c_int),
        ("source", c_char_p),
    )


_ProgressCallback = ctypes.CFUNCTYPE(c_int, c_void_p, POINTER(_ProgressInfo), c_void_p)
_FINAL = 3  # Cbc_ProgressKind


def _bind(library: ctypes.CDLL, signatures: dict[str, tuple[Any, ...]]) -> ctypes.CDLL:
    """Each signature is the result and then the arguments after the model's handle."""
    for name, (result, *arguments) in signatures.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, [c_void_p, *arguments]
    return library


@cache
def _cbc() -> ctypes.CDLL:
    signatures = {
        "Cbc_setProgressCallback": (None, c_void_p, c_void_p),
        "Cbc_setParameter": (None, c_char_p, c_char_p),
        "Cbc_addRow": (None, c_char_p, c_int, _INTS, _DOUBLES, ctypes.c_char, c_double),
    }
    return _bind(ctypes.CDLL(mip.cbc.libfile), signatures)


@cache
def _clp() -> ctypes.CDLL:
    cbc = Path(mip.cbc.libfile)
    # Elsewhere CBC's handle also finds the symbols of the libraries it loaded.
    library = ctypes.CDLL(str(cbc.with_name("libClp-0.dll") if sys.platform == "win32" else cbc))
    library.Clp_newModel.restype = c_void_p
    figures = (POINTER(c_double),)
    return _bind(
        library,
        {
            "Clp_deleteModel": (None,),
            "Clp_setLogLevel": (None, c_int),
            "Clp_scaling": (None, c_int),
            "Clp_setPerturbation": (None, c_int),
            "Clp_setMaximumIterations": (None, c_int),
            "Clp_setMaximumSeconds": (None, c_double),
            "Clp_addColumns": (None, c_int, _DOUBLES, _DOUBLES, _DOUBLES, _INTS, _INTS, _DOUBLES),
            "Clp_addRows": (None, c_int, _DOUBLES, _DOUBLES, _INTS, _INTS, _DOUBLES),
            "Clp_deleteColumns": (None, c_int, _INTS),
            "Clp_deleteRows": (None, c_int, _INTS),
            "Clp_primal": (c_int, c_int),
            "Clp_dual": (c_int, c_int),
            "Clp_status": (c_int,),
            "Clp_numberIterations": (c_int,),
            "Clp_numberRows": (c_int,),
            "Clp_numberColumns": (c_int,),
            "Clp_objectiveValue": (c_double,),
            "Clp_statusArray": (POINTER(c_ubyte),),
            "Clp_copyinStatus": (None, _BYTES),
            "Clp_primalColumnSolution": figures,
            "Clp_dualColumnSolution": figures,
            "Clp_dualRowSolution": figures,
            "Clp_objective": figures,
            "Clp_columnUpper": figures,
            "Clp_rowLower": figures,
            "Clp_rowUpper": figures,
            "Clp_primalRowSolution": figures,
            "Clp_getElements": figures,
            "Clp_getIndices": (POINTER(c_int),),
            "Clp_getVectorStarts": (POINTER(c_int),),
            "Clp_getVectorLengths": (POINTER(c_int),),
        },
    )


def load() -> None:
    """Raises if a library lacks a function that is called here."""
    _cbc()
    _clp()
    # cffi looks a function up under a lock. The collector may drop a model while that is held, and would
    # then wait for ever to look up the function that frees it.
    _ = mip.cbc.cbclib.Cbc_deleteModel


def _sparse(vectors: NDArray[Any]) -> tuple[NDArray[np.int32], NDArray[np.int32], Floats]:
    flat = np.flatnonzero(vectors != 0)
    width = max(1, vectors.shape[1])
    starts = np.searchsorted(flat, np.arange(len(vectors) + 1) * width)
    return starts.astype(np.int32), (flat % width).astype(np.int32), vectors.ravel()[flat].astype(np.float64)


def _doubles(values: ArrayLike, count: int) -> Floats:
    return np.clip(np.broadcast_to(np.asarray(values, np.float64), count), -1e100, 1e100)


class LinearProgram:
    """A minimisation in Clp, CBC's own simplex, that keeps its basis as rows and columns come and go."""

    def __init__(self) -> None:
        self._clp = _clp()
        self._handle = self._clp.Clp_newModel()
        self._clp.Clp_setLogLevel(self._handle, 0)
        self._clp.Clp_scaling(self._handle, 0)
        self.work = 0  # steps times rows so far: a measure of effort that does not depend on the clock

    def __del__(self) -> None:
        self._clp.Clp_deleteModel(self._handle)

    def add_columns(self, costs: ArrayLike, columns: NDArray[Any]) -> None:
        count = len(columns)
        bounds = (_doubles(0.0, count), _doubles(np.inf, count))
        self._clp.Clp_addColumns(self._handle, count, *bounds, _doubles(costs, count), *_sparse(columns))

    def add_rows(self, lower: ArrayLike, upper: ArrayLike, rows: NDArray[Any]) -> None:
        count = len(rows)
        self._clp.Clp_addRows(
            self._handle, count, _doubles(lower, count), _doubles(upper, count), *_sparse(rows)
        )

    def delete_columns(self, which: NDArray[np.integer]) -> None:
        self._clp.Clp_deleteColumns(self._handle, len(which), which.astype(np.int32))

    def delete_rows(self, which: NDArray[np.integer]) -> None:
        self._clp.Clp_deleteRows(self._handle, len(which), which.astype(np.int32))

    def solve(self, dual: bool = False, iterations: int = 2**31 - 1) -> bool:
        """Whether the optimum was reached."""
        self._clp.Clp_setMaximumIterations(self._handle, iterations)
        self._clp.Clp_setPerturbation(self._handle, 50)  # from the start: our models are degenerate
        (self._clp.Clp_dual if dual else self._clp.Clp_primal)(self._handle, 0)
        self.work += self._clp.Clp_numberIterations(self._handle) * self._clp.Clp_numberRows(self._handle)
        return bool(self._clp.Clp_status(self._handle) == 0)

    def add_sparse_rows(self, lower: ArrayLike, upper: ArrayLike, rows: Any) -> None:
        """`rows` is a SciPy CSR array."""
        count = rows.shape[0]
        entries = (rows.indptr.astype(np.int32), rows.indices.astype(np.int32), rows.data)
        self._clp.Clp_addRows(self._handle, count, _doubles(lower, count), _doubles(upper, count), *entries)

    def solve_within(self, seconds: float) -> bool:
        """By the dual simplex."""
        self._clp.Clp_setMaximumSeconds(self._handle, min(max(seconds, 0.01), 1e8))
        return self.solve(dual=True)

    @property
    def value(self) -> float:
        return float(self._clp.Clp_objectiveValue(self._handle))

    # These are views of Clp's own memory: writable, and void once rows or columns change.
    @property
    def costs(self) -> Floats:
        return self._by_column(self._clp.Clp_objective)

    @property
    def upper(self) -> Floats:
        return self._by_column(self._clp.Clp_columnUpper)

    @property
    def solution(self) -> Floats:
        return self._by_column(self._clp.Clp_primalColumnSolution)

    @property
    def reduced_costs(self) -> Floats:
        return self._by_column(self._clp.Clp_dualColumnSolution)

    @property
    def duals(self) -> Floats:
        return self._by_row(self._clp.Clp_dualRowSolution)

    @property
    def row_values(self) -> Floats:
        return self._by_row(self._clp.Clp_primalRowSolution)

    @property
    def row_limits(self) -> tuple[Floats, Floats]:
        return self._by_row(self._clp.Clp_rowLower), self._by_row(self._clp.Clp_rowUpper)

    @property
    def basis(self) -> NDArray[np.uint8]:
        """The status of each column and then each row; 1 is basic."""
        count = self._clp.Clp_numberColumns(self._handle) + self._clp.Clp_numberRows(self._handle)
        return self._view(self._clp.Clp_statusArray, count) & np.uint8(7)

    @basis.setter
    def basis(self, status: NDArray[np.uint8]) -> None:
        self._clp.Clp_copyinStatus(self._handle, status)

    def entries(self, columns: NDArray[np.bool_]) -> tuple[NDArray[np.int64], NDArray[np.int32], Floats]:
        """Where each of these columns' entries begin, and the entries' rows and values."""
        clp = self._clp
        starts, lengths = (
            self._by_column(f)[columns] for f in (clp.Clp_getVectorStarts, clp.Clp_getVectorLengths)
        )
        first = np.append(0, lengths.cumsum())
        at = np.repeat(starts - first[:-1], lengths) + np.arange(first[-1])  # Clp leaves gaps
        size = int(at.max()) + 1
        return first, self._view(clp.Clp_getIndices, size)[at], self._view(clp.Clp_getElements, size)[at]

    def _by_row(self, getter: Any) -> Floats:
        return self._view(getter, self._clp.Clp_numberRows(self._handle))

    def _by_column(self, getter: Any) -> NDArray[Any]:
        return self._view(getter, self._clp.Clp_numberColumns(self._handle))

    def _view(self, getter: Any, count: int) -> NDArray[Any]:
        pointer = getter(self._handle)
        kind = np.dtype(pointer._type_)
        # One ctypes array type for all lengths: ctypes makes a new class for each length it sees.
        memory: Any = (c_ubyte * (2**31 - 1)).from_address(ctypes.addressof(pointer.contents))
        return np.frombuffer(memory, kind, count)


@dataclass(frozen=True)
class Progress:
    incumbent: float | None
    bound: float | None
    nodes: int


def new_model(seed: int = 0) -> mip.Model:
    """A silent model on CBC that stops only at a proof; `mip.Model()` prefers Gurobi and a looser gap."""
    model = mip.Model(solver_name=mip.CBC)
    model.verbose = 0
    model.threads = 0
    model.seed = seed % (2**31 - 2) + 1  # 0 would seed from the clock
    model.max_mip_gap = 1e-9
    model.max_mip_gap_abs = 1e-9
    return model


def set_parameters(model: mip.Model, **parameters: object) -> None:
    """Options by their names on CBC's command line."""
    for name, value in parameters.items():
        _cbc().Cbc_setParameter(_handle(model), name.encode(), str(value).encode())


def switch_off_strong_branching(model: mip.Model) -> None:
    """`set_parameters` cannot: a solve overwrites these two options with the C interface's own."""
    for parameter in (mip.cbc.INT_PARAM_STRONG_BRANCHING, mip.cbc.INT_PARAM_NUMBER_BEFORE):
        mip.cbc.cbclib.Cbc_setIntParam(model.solver._model, parameter, 0)


def set_cutoff(model: mip.Model, cutoff: float) -> None:
    """CBC keeps six digits of it, so it is rounded up here, and a solution may be a little over it."""
    model.cutoff = float(Context(prec=6, rounding=ROUND_CEILING).create_decimal(cutoff))


class CutGenerator(mip.ConstrsGenerator):
    """A cut callback whose errors come out of `optimize`; cffi would print them and go on."""

    def __init__(self) -> None:
        self.raised: list[BaseException] = []

    def separate(self, node: mip.Model, depth: int, npass: int) -> None:
        raise NotImplementedError

    def generate_constrs(self, model: mip.Model, depth: int = 0, npass: int = 0) -> None:
        if not self.raised:
            with _caught(self.raised):
                self.separate(model, depth, npass)


def optimize(
    model: mip.Model, seconds: float, on_progress: Callable[[Progress], bool], nodes: int = 2**31 - 1
) -> mip.OptimizationStatus:
    """Run branch-and-cut, with figures as it goes. `on_progress` returns True to stop it.

    Nothing is reported during the root LP, and the closing figures, which can be nonsense, are left out.
    A search that was stopped or ran out of time is never called optimal or infeasible.
    """
    raised: list[BaseException] = model.cuts_generator.raised if model.cuts_generator else []
    stopped, deadline = False, time.monotonic() + seconds - LAST_SECONDS

    def relay(_model: int, pointer: Any, _data: int) -> int:
        nonlocal stopped
        info = pointer.contents
        if info.kind == _FINAL:
            return 0
        incumbent = info.primal if info.has_incumbent and abs(info.primal) < HUGE else None
        bound = info.dual if info.has_bound and abs(info.dual) < HUGE else None
        with _caught(raised):
            stopped = stopped or time.monotonic() > deadline
            stopped = stopped or bool(raised) or on_progress(Progress(incumbent, bound, info.nodes))
        return int(stopped or bool(raised))

    callback = _ProgressCallback(relay)
    _cbc().Cbc_setProgressCallback(_handle(model), ctypes.cast(callback, c_void_p), None)
    set_parameters(model, progressInterval=0.2, progressMinChange=1e-6, timeMode="elapsed")
    try:
        with _ONE_AT_A_TIME, _decimal_point(), _interrupts_kept(raised):
            left = deadline + LAST_SECONDS - time.monotonic()
            status = model.optimize(max_seconds=min(max(left, 0.01), 1e8), max_nodes=nodes)
    finally:
        _cbc().Cbc_setProgressCallback(_handle(model), None, None)
    if raised:
        raise raised[0]
    if stopped or time.monotonic() > deadline:
        return mip.OptimizationStatus.FEASIBLE if model.num_solutions else mip.OptimizationStatus.OTHER
    return status


@contextmanager
def _caught(raised: list[BaseException]) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        raised.append(error)


@contextmanager
def _interrupts_kept(raised: list[BaseException]) -> Iterator[None]:
    """Ctrl-C strikes on entering a callback, before any `try` of ours, and would be lost there."""
    before = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(before):
        yield
        return

    def keep(number: int, frame: FrameType | None) -> None:
        with _caught(raised):
            before(number, frame)

    signal.signal(signal.SIGINT, keep)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def _decimal_point() -> Iterator[None]:
    """CBC passes its parameters to itself as text, which a decimal comma breaks."""
    if locale.localeconv()["decimal_point"] == ".":
        yield
        return
    before = locale.setlocale(locale.LC_NUMERIC)
    locale.setlocale(locale.LC_NUMERIC, "C")
    try:
        yield
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)


def add_row(
    model: mip.Model, columns: NDArray[np.integer], values: ArrayLike, sense: str, rhs: float
) -> None:
    """A constraint from arrays; `sense` is L, E or G. It does not appear in `model.constrs`."""
    figures = _doubles(values, len(columns))
    _cbc().Cbc_addRow(
        _handle(model), b"", len(columns), columns.astype(np.int32), figures, sense.encode(), rhs
    )


def node_solution(node: mip.Model) -> Floats:
    """In a cut callback: the LP solution at the node."""
    osi = node.solver.osi
    count = mip.cbc.cbclib.Osi_getNumCols(osi)
    return np.frombuffer(mip.cbc.ffi.buffer(mip.cbc.cbclib.Osi_getColSolution(osi), 8 * count)).copy()


def add_cut(node: mip.Model, columns: NDArray[np.integer], values: ArrayLike, sense: str, rhs: float) -> None:
    """In a cut callback: a cut that holds in the whole tree."""
    ffi = mip.cbc.ffi
    indices = ffi.from_buffer("int[]", columns.astype(np.int32))
    figures = ffi.from_buffer("double[]", _doubles(values, len(columns)))
    mip.cbc.OsiCuts_addGlobalRowCut(
        node.solver.osi_cutsp, len(columns), indices, figures, sense.encode(), rhs
    )


def _handle(model: mip.Model) -> int:
    return int(mip.cbc.ffi.cast("uintptr_t", model.solver._model))
