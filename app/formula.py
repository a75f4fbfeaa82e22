"""The library's name for writing an exact value as the API does."""

from app.numbers.formula import formula_text

__all__ = ["formula_text"]
