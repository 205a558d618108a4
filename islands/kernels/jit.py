"""The three ways to compile a function, and the array types that kernels share."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.cache import KernelCache
from vrptw_islands.islands.kernels.linking import LinkOnlyCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

IntArray: TypeAlias = NDArray[np.int32]
FloatArray: TypeAlias = NDArray[np.float64]
# Numba reads the fields of structured arrays as attributes, which NumPy's stubs cannot express.
Record: TypeAlias = Any
Records: TypeAlias = Any
# An index of this type needs no test for being negative.
unsigned: Any = np.uint64
# Records keep narrow and unsigned numbers, and a variable that has held two such types may become a float.
signed: Any = np.int64

# Kernels allocate nothing, so they need no reference counts (_nrt). No flag here reorders arithmetic.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "fastmath": {"nnan", "nsz"},
}


def entry(function: Function) -> Function:
    """A kernel that Python calls. It is cached on disk and releases the GIL."""
    dispatcher: Any = _compile(function, nogil=True)
    dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """A kernel that only other kernels can call: leaving out the Python wrapper halves compilation."""
    return _compile(function, no_cpython_wrapper=True, pipeline_class=LinkOnlyCompiler, forceinline=False)


def inline(function: Function) -> Function:
    """A small kernel that is always inlined, since passing a plan costs more than its body."""
    return _compile(function, no_cpython_wrapper=True, pipeline_class=LinkOnlyCompiler, forceinline=True)


def records(count: int, dtype: np.dtype[Any]) -> Records:
    return np.zeros(count, dtype)


def record(dtype: np.dtype[Any]) -> Record:
    """Scalars that a kernel can change in place."""
    return records(1, dtype)[0]


def layout(**fields: type) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


def _compile(function: Function, **options: Any) -> Function:
    dispatcher: Any = numba.njit(**_OPTIONS, **options)(function)
    resolve = dispatcher.get_call_template

    # Numba would compile a callee again for every integer width and constant that it is passed.
    def resolve_widened(args: tuple[Any, ...], kws: dict[str, Any]) -> Any:
        return resolve(tuple(_widen(arg) for arg in args), kws)

    dispatcher.get_call_template = resolve_widened
    return cast(Function, dispatcher)


def _widen(argument: Any) -> Any:
    is_narrow = isinstance(argument, numba.types.Integer) and argument != numba.uint64
    return numba.int64 if is_narrow else numba.types.unliteral(argument)
