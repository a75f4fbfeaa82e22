"""Load what the first request would otherwise wait for."""

import gc

from app.reading import read
from app.solver.warm import load_kernels
from app.web.api import endpoints
from app.web.pages import page

__all__ = ["endpoints", "page", "warm_up"]


def warm_up() -> None:
    load_kernels()
    read("2x + y = 3, x - 3y = 5")
    gc.freeze()  # The libraries' objects live as long as the process, so the collector can pass them over.
