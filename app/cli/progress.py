"""A progress bar on standard error, only if that is a terminal."""

import shutil
import sys
from dataclasses import dataclass
from typing import Self

WIDTH = 24


@dataclass
class Progress:
    """It is wiped at the end, so that the answer or a refusal starts a clean line."""

    size: int
    """In bytes; 0 if that is not known, as for a pipe."""
    _shown: int = 0

    def show(self, done: int, rows: int) -> None:
        if not sys.stderr.isatty():
            return
        part = min(1.0, done / self.size) if self.size else None
        bar = f"{done / 1e6:,.0f} MB" if part is None else f"[{'#' * int(part * WIDTH):{WIDTH}}] {part:4.0%}"
        line = f"Fitting {bar}  {rows:,} rows"[: shutil.get_terminal_size().columns - 1]
        print("\r" + line.ljust(self._shown), end="", file=sys.stderr, flush=True)
        self._shown = max(self._shown, len(line))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            print("\r" + " " * self._shown, end="\r", file=sys.stderr, flush=True)
