"""What is asked: a system, a matrix equation, a fit or a task on a matrix, and their entries."""

from typing import TypeAlias

from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.problem.task import MatrixProblem

Problem: TypeAlias = System | MatrixEquation | MatrixProblem
