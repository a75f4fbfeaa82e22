"""Open compressed files without letting them unpack past the limit."""

import gzip
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from app.errors import BadInput, GivensError, Location
from app.limits import Limits


def require_unpacked(size: int, limits: Limits) -> None:
    limits.require("max_unpacked_bytes", size, "The file unpacks to {} bytes or more", "Send a smaller file")


@contextmanager
def opening(kind: str, loc: Location) -> Iterator[None]:
    """Refuse a damaged file. Libraries report one with errors of every type, and with a Rust panic."""
    try:
        yield
    except (GivensError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        raise BadInput(f"The file cannot be opened as {kind}. Save it again, or save it as .csv.", loc) from None


def gunzip(data: bytes, limits: Limits, loc: Location) -> bytes:
    with opening("gzip", loc), gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
        size = 0
        while chunk := file.read(2**20):  # Measured first, so that a refusal takes no memory.
            size += len(chunk)
            require_unpacked(size, limits)
        file.rewind()
        return file.read()


def open_zip(data: bytes, limits: Limits) -> zipfile.ZipFile:
    """Python reads no more of a member than the size that it declares."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    require_unpacked(sum(member.file_size for member in archive.infolist()), limits)
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in archive.infolist()):
        raise zipfile.BadZipFile  # Other methods are unpacked whole before that size is checked.
    return archive
