"""Load what the first request would otherwise wait for."""

import gc

from app.limits import DEFAULT_LIMITS
from app.solver.warm import load_kernels
from app.web.api import endpoints
from app.web.pages import page
from app.web.service.jobs import Call

__all__ = ["endpoints", "warm_up"]


def warm_up() -> None:
    load_kernels()
    page.PAGE(Call(b"system=2x%2By%3D3,+x-3y%3D5"), DEFAULT_LIMITS)
    gc.freeze()  # The libraries' objects live as long as the process, so the collector can pass them over.
