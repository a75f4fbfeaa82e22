"""Settle what the names in written equations stand for."""

from app.reading.text.names.equations import Equations, named

__all__ = ["Equations", "named"]
