"""Read the command's files: whole, or part by part for a fit to a long table."""

import gzip
import io
import os
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from app.cli.progress import Progress
from app.errors import BadInput, TooLarge
from app.explain.report import Report
from app.limits import MIB, Limits
from app.options import Options
from app.pipeline import report_of_parts
from app.problem import Problem
from app.reading import File, read_files
from app.reading.fits.long_file import LongTable

LONG = 32 * MIB
"""Bytes past which a table is fitted part by part. Packed, it is a quarter of that."""
PIECE = MIB
GZIP = b"\x1f\x8b"

Input = tuple[Problem, Options] | Callable[[], Report]
"""A problem that was read whole, or what reads and fits a long table."""


@contextmanager
def reading(a: str, b: str | None, options: Options, limits: Limits) -> Iterator[Input]:
    if b or not options.model:
        yield read_files(_whole(a), _whole(b) if b else None, options, limits)
        return
    with _refusing(a):
        opened = _opened(a)
    with opened as stream:
        with _refusing(a):
            found = _for_a_fit(a, stream, options, limits)
        yield found


def _opened(path: str) -> AbstractContextManager[BinaryIO]:
    return nullcontext(sys.stdin.buffer) if path == "-" else Path(path).open("rb")


@contextmanager
def _refusing(path: str) -> Iterator[None]:
    try:
        yield
    except (gzip.BadGzipFile, zlib.error, EOFError):
        raise BadInput(f"{path} is damaged or cut short, and cannot be unpacked. Pack it again.") from None
    except OSError as error:
        raise BadInput(f"{path} cannot be read: {error.strerror}.") from None


def _whole(path: str) -> File:
    with _refusing(path), _opened(path) as stream:
        return File(path, stream.read())


def _needing_every_row(options: Options) -> list[str]:
    names = ("constraints", "nonnegative", "exact", "prove", "include", "task")
    return [f"--{name}" for name in names if getattr(options, name)]


def _for_a_fit(path: str, stream: BinaryIO, options: Options, limits: Limits) -> Input:
    head, flags = stream.read(LONG + 1), _needing_every_row(options)
    is_packed = head.startswith(GZIP)
    table = None
    if len(head) > (LONG // 4 if is_packed else LONG):
        table = _table(head, options, limits)
    if not table or flags:
        head += stream.read(limits.max_unpacked_bytes) if table else stream.read()
        try:
            if table and len(head) > limits.max_unpacked_bytes:
                raise TooLarge(f"The file has more bytes than {limits.describe('max_unpacked_bytes')}.")
            return read_files(File(path, head), None, options, limits)
        except TooLarge as refusal:
            if not (table := table or _table(head, options, limits)):
                raise
            if flags:
                remedy = f"A table of any length is fitted part by part, but not with {' or '.join(flags)}."
                raise TooLarge(f"{refusal.message} {remedy}") from None
    return partial(_fitted, path, _Replay(head, stream), is_packed, table, options, limits)


def _table(head: bytes, options: Options, limits: Limits) -> LongTable | None:
    with suppress(zlib.error):
        start = zlib.decompressobj(31).decompress(head, PIECE) if head.startswith(GZIP) else head[:PIECE]
        return LongTable.opened(start, options, limits)
    return None


class _Replay(io.RawIOBase):
    """A stream with what was already read of it put back, since a pipe cannot be rewound."""

    def __init__(self, head: bytes, stream: BinaryIO) -> None:
        self._head, self._stream, self.done, self.size = io.BytesIO(head), stream, 0, 0
        with suppress(OSError):
            self.size = os.fstat(stream.fileno()).st_size if stream.seekable() else 0

    def readinto(self, buffer: Any) -> int:
        data = self._head.read(len(buffer)) or self._stream.read(len(buffer))
        buffer[: len(data)] = data
        self.done += len(data)
        return len(data)


def _fitted(path: str, raw: _Replay, is_packed: bool, table: LongTable, options: Options, limits: Limits) -> Report:
    stream = gzip.GzipFile(fileobj=raw, mode="rb") if is_packed else raw

    def pieces(progress: Progress) -> Iterator[bytes]:
        with _refusing(path):
            while piece := stream.read(PIECE):
                yield piece
                progress.show(raw.done, table.rows)

    with Progress(raw.size) as progress:
        return report_of_parts(table, pieces(progress), options, limits)
