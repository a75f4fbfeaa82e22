"""Givens Solver: linear systems solved by Givens rotations, with an error bound.

`solve`, `solve_many` and `LeastSquares` are loaded when they are first used, so `import app` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from app.library import solve
    from app.solver import solve_many
    from app.solver.running import LeastSquares

__all__ = ["LeastSquares", "solve", "solve_many"]
__version__ = "1.2.0"

_HOMES = {"solve": "app.library", "solve_many": "app.solver", "LeastSquares": "app.solver.running"}

if not TYPE_CHECKING:  # A type checker would take every misspelt name for one of these.

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = found = getattr(import_module(_HOMES[name]), name)
        return found


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
