"""How hot loops are compiled: two numba decorators and the array types they take.

First-run time is compile time, so kernels keep to scalars and explicit loops. Slice assignment, array
expressions and sorting each add about a second; do those in numpy, outside.

numba has no public way to tie cached code to other files, or to compile less. So this uses its private parts, but only
in the versions that it was tested with. Any other gets plain `njit`, which gives the same results more slowly.
"""

import functools
import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import types
from numba.extending import intrinsic
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Floats = NDArray[np.float64]
Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]
Words = NDArray[np.uint64]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_TESTED_NUMBA = ((0, 61), (0, 68))
"""The first and last version. pyproject.toml asks for the same."""
_IS_TESTED = _TESTED_NUMBA[0] <= numba.version_info.short <= _TESTED_NUMBA[1]
_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(r"^from lhrs\.([\w.]+) import", re.MULTILINE)


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    try:
        dispatcher = _dispatcher(function, cache=True, nogil=True)
    except RuntimeError:  # No folder that numba knows of is writable.
        dispatcher = _dispatcher(function, nogil=True)
    # numba looks only at the function's own file, but the cached code holds its callees and constants too.
    if _IS_TESTED and (index := getattr(getattr(dispatcher, "_cache", None), "_cache_file", None)):
        index._source_stamp = _source_stamps(Path(function.__code__.co_filename))
        index.save = functools.partial(_save, index)
        dispatcher._cache.load_overload = functools.partial(_load, dispatcher._cache)
    return cast(_Function, dispatcher)


def _load(cache: Any, signature: Any, context: Any) -> Any:
    """numba would first import all that it needs to compile, which is a quarter of a short run."""
    from numba.core.runtime import rtsys

    rtsys.initialize(context)
    with cache._guard_against_spurious_io_errors():
        return cache._load_overload(signature, context)


def _save(index: Any, key: Any, code: Any) -> None:
    """numba lists an entry before writing it, so a run that stops in between leaves the list naming stale code.

    It also numbers the entries in turn, on which two runs can disagree. A full disk only costs the next run time.
    """
    name = index._data_name(int(hashlib.sha256(repr(key).encode()).hexdigest()[:12], 16))
    with suppress(OSError):
        index._save_data(name, code)
        index._save_index({**index._load_index(), key: name})


def inner(function: _Function) -> _Function:
    """Compile a function that only kernels call. It cannot allocate arrays, so it pays for no reference counts."""
    private = {"no_cpython_wrapper": True, "_nrt": False} if _IS_TESTED else {}
    return cast(_Function, _dispatcher(function, **private))


def _dispatcher(function: Callable[..., Any], **options: bool) -> Any:
    if not _IS_TESTED:
        return numba.njit(error_model="numpy", **options)(function)
    dispatcher = numba.njit(error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if hasattr(dispatcher, "get_call_template"):
        # Otherwise numba compiles the function again for every literal and integer width it is called with.
        resolve = dispatcher.get_call_template
        dispatcher.get_call_template = lambda args, keywords: resolve(tuple(map(_widened, args)), keywords)
    return dispatcher


def _widened(argument: Any) -> Any:
    argument = types.unliteral(argument)
    return types.int64 if isinstance(argument, types.Integer) and argument.bitwidth < 64 else argument


@functools.cache
def _source_stamps(source: Path) -> tuple[tuple[int, int], ...]:
    """Time and size of a source file and of all it imports from this package."""
    files = [source]
    for file in files:
        files += [imported for imported in _imports(file) if imported not in files]
    return tuple((status.st_mtime_ns, status.st_size) for status in map(Path.stat, files))


@functools.cache
def _imports(source: Path) -> list[Path]:
    names = dict.fromkeys(_IMPORT.findall(source.read_text(encoding="utf-8")))
    return [path for name in names if (path := _PACKAGE / f"{name.replace('.', '/')}.py").is_file()]


def _popcount(_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(context.cast(builder, arguments[0], signature.args[0], types.int64))

    return types.int64(word), generate


def _trailing_zeros(_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = context.cast(builder, arguments[0], signature.args[0], types.int64)
        return builder.cttz(value, context.get_constant(types.boolean, False))

    return types.int64(word), generate


# Single instructions, for use inside kernels only.
popcount: Callable[[Any], int] = intrinsic(_popcount)
trailing_zeros: Callable[[Any], int] = intrinsic(_trailing_zeros)
