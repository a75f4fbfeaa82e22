"""Least squares on more rows than are ever held at once. Only a triangle is kept."""

from app.solver.running.blocks import solve_blocks
from app.solver.running.triangle import LeastSquares

__all__ = ["LeastSquares", "solve_blocks"]
