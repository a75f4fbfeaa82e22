"""The ways to an answer, step by step: by rotations, by elimination, and the two compared."""

from app.explain.working.against_gauss import comparison
from app.explain.working.systems import methods

__all__ = ["comparison", "methods"]
