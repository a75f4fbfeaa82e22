"""Compile with numba, and cache the result on disk.

Numba's own cache has two gaps that matter here. It watches only the file that defines a function,
though kernels inline one another across files; and it will not read a folder that it cannot write,
which is how an image with a read-only root holds its kernels.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import CompileResultCacheImpl, FunctionCache, NullCache

F = TypeVar("F", bound=Callable[..., Any])

as_index = cast(Callable[[Any], int], np.int64)
"""Inside a kernel, gives a number the one integer type, so that what it is passed to is compiled once."""

HERE = Path(__file__).parent
IMPORT = re.compile(r"^from app\.solver\.kernels([\w.]*) import (\([^)]*|.*)", re.MULTILINE)


@cache
def _stamp(file: Path) -> str:
    """Return a digest of a file, and of all the kernels' files that it imports."""
    text = file.read_text("utf-8")
    names = [f"{module}.{name}" for module, names in IMPORT.findall(text) for name in re.findall(r"\w+", names)]
    paths = {HERE.joinpath(*name.split(".")[:stop]).with_suffix(".py") for name in names for stop in (-1, None)}
    return hashlib.sha256("".join([text, *map(_stamp, sorted(filter(Path.is_file, paths)))]).encode()).hexdigest()


@cache
def _folders() -> list[Path]:
    """Return where kernels are looked for. If the first is read-only, new ones go to a private temporary folder."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    folders = [Path(chosen) / "givens-solver" if chosen else HERE / "__pycache__"]
    with suppress(OSError):
        folders[0].mkdir(parents=True, exist_ok=True)
    if not os.access(folders[0], os.W_OK) and hasattr(os, "getuid"):
        with suppress(OSError):
            spare = Path(tempfile.gettempdir()) / f"givens-kernels-{os.getuid()}"
            spare.mkdir(0o700, exist_ok=True)
            if spare.lstat().st_uid == os.getuid() and not spare.lstat().st_mode & 0o077:  # Loading runs its code.
                folders.append(spare)
    return folders


def seal() -> Path:
    """Return the file that says that the cache holds every kernel."""
    digest = hashlib.sha256("".join(map(_stamp, sorted(HERE.rglob("*.py")))).encode()).hexdigest()
    return _folders()[-1] / f"all-kernels-{digest[:12]}"


@cache
def _cache_type(folder: Path, variant: str) -> Any:
    class Locator:
        def __init__(self, file: str) -> None:
            self._file = Path(file)

        @classmethod
        def from_function(cls, _function: object, file: str) -> "Locator":
            return cls(file)

        def get_cache_path(self) -> str:
            return str(folder)

        def ensure_cache_path(self) -> None:
            folder.mkdir(parents=True, exist_ok=True)

        def get_source_stamp(self) -> str:
            return _stamp(self._file)

        def get_disambiguator(self) -> str:
            return variant

    implementation = type("Implementation", (CompileResultCacheImpl,), {"_locator_classes": (Locator,)})
    return type("FolderCache", (FunctionCache,), {"_impl_class": implementation})


class _Cache(NullCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def _caches(self, sig: object) -> list[Any]:
        """Each signature has files of its own, so that two processes can fill the cache at once."""
        variant = hashlib.sha256(str(getattr(sig, "args", sig)).encode()).hexdigest()[:12]
        return [_cache_type(folder, variant)(self._function) for folder in _folders()]

    def load_overload(self, sig: object, context: object) -> object:
        return next(filter(None, (each.load_overload(sig, context) for each in self._caches(sig))), None)

    def save_overload(self, sig: object, data: object) -> None:
        with suppress(OSError):  # Nowhere to write: the kernel is compiled again by the next process.
            self._caches(sig)[-1].save_overload(sig, data)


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
