"""Compile with numba, and cache the result on disk.

Numba's own cache has two gaps that matter here. It watches only the file that defines a function,
though kernels inline one another across files; and it will not read a folder that it cannot write,
which is how an image with a read-only root holds its kernels.
"""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache

F = TypeVar("F", bound=Callable[..., Any])

HERE = Path(__file__).parent
STAMP = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(HERE.glob("*.py")))).hexdigest()


def _cache_folder() -> Path:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen) / "givens-solver"
    beside = HERE / "__pycache__"
    if os.access(beside if beside.exists() else HERE, os.W_OK) or any(beside.glob("*.nbi")):
        return beside
    with suppress(RuntimeError):  # A user without a home.
        return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "givens-solver"
    return beside


FOLDER = _cache_folder()


class _Locator:
    @classmethod
    def from_function(cls, _function: object, _file: str) -> "_Locator":
        return cls()

    def get_cache_path(self) -> str:
        return str(FOLDER)

    def ensure_cache_path(self) -> None:
        FOLDER.mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        return STAMP

    def get_disambiguator(self) -> str:
        return "kernel"


class _CacheImpl(CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _Cache(FunctionCache):  # type: ignore[misc]
    _impl_class = _CacheImpl

    def save_overload(self, sig: object, data: object) -> None:
        with suppress(OSError):  # Read-only: the kernel is compiled again at the next start.
            super().save_overload(sig, data)


def _compile(function: F, **options: object) -> F:
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    dispatcher._cache = _Cache(function)
    return cast(F, dispatcher)


def jit(function: F) -> F:
    """Compile a kernel with IEEE arithmetic exactly as written, which compensated sums need."""
    return _compile(function, fastmath=False)


def jit_reordered(function: F) -> F:
    """Compile a kernel whose sums may be reordered and fused, so that they vectorize."""
    return _compile(function, fastmath={"reassoc", "contract", "nsz"})


def helper(function: F) -> F:
    """Compile a function that only kernels call. It is cached as a part of each of them."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "fastmath": False}
    return cast(F, numba.njit(error_model="numpy", **options)(function))
