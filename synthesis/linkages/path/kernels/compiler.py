"""How the path tool's inner loops are compiled.

Numba's cache notices changes to a kernel's own file alone, so each kernel's stamp takes in this
folder too. No kernel calls one in any other file.
"""

from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {
    "fastmath": {"contract", "reassoc", "nsz"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,
}
_SHARED = [sha256(p.read_bytes()).digest() for p in sorted(Path(__file__).parent.glob("*.py"))]


def kernel(function: _Function) -> _Function:
    """Compiled on first use, kept on disk, and free to run on several threads.

    A kernel works in arrays that its caller owns: without Numba's reference counts it compiles
    sooner and runs faster.
    """
    compiled: Any = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    index = compiled._cache._cache_file
    index._source_stamp = index._source_stamp, _SHARED
    return cast(_Function, compiled)


def inner(function: _Function) -> _Function:
    """A part of a kernel, which Python itself must not call."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}
    return cast(_Function, numba.njit(**options)(function))
