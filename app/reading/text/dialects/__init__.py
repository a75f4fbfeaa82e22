"""What each language writes, as data."""

from app.reading.former.scripts.dialects import Dialect

__all__ = ["Dialect"]
