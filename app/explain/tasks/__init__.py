"""The answer and the working of each task on a matrix. A task is two functions, and one row of `TASKS`."""

from app.explain.tasks.report import TaskReport, beside_system

__all__ = ["TaskReport", "beside_system"]
