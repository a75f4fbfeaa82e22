"""Write x, or the main result of a task, to a file: numbers alone, each of which reads back to the same double."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np
from scipy.io import mmwrite

from app.errors import BadInput
from app.explain.report import Report
from app.problem import Problem
from app.render.cells import as_rows
from app.solver.arrays import Array


def _csv(file: BinaryIO, x: Array) -> None:
    def cell(value: complex) -> str:
        return f"{value.real}{value.imag:+}j" if isinstance(value, complex) else repr(value)

    file.writelines(f"{','.join(map(cell, row))}\n".encode() for row in as_rows(x).tolist())


def _matrix_market(file: BinaryIO, x: Array) -> None:
    mmwrite(file, as_rows(x), symmetry="general")


WRITERS: dict[str, Callable[[BinaryIO, Array], None]] = {".csv": _csv, ".npy": np.save, ".mtx": _matrix_market}


def require_writable(path: Path, inputs: Iterable[str]) -> None:
    """Refuse before the solve what could only fail, or do harm, after it."""
    if path.suffix.lower() not in WRITERS:
        raise BadInput(f"{path} names no format that --output writes. End it in one of {', '.join(WRITERS)}.")
    try:
        if not path.parent.is_dir():
            raise BadInput(f"{path} cannot be written: there is no folder {path.parent}.")
        if path.exists() and any(Path(name).exists() and path.samefile(name) for name in inputs):
            raise BadInput(f"{path} holds the input. Give --output another name.")
    except OSError as error:
        raise _unwritable(path, error) from None


def require_numbers(problem: Problem) -> None:
    if problem.parameters:
        name = problem.parameters[0]
        raise BadInput(
            f"The answer depends on {name}, so it has no numbers to write. Add --values {name}=VALUE, or drop --output."
        )


def write_main_result(path: Path, report: Report) -> None:
    """Nothing stands in for a result that there is none of, as a pseudo-inverse might for an inverse."""
    name, x = "x", report.outcome.x
    if x is None:
        name, x = next((name, result.value) for name, result in (report.outcome.results or {}).items())
    if x is None:
        fault = f"the {name.replace('_', ' ')} does not exist, or doubles cannot hold it"
        raise BadInput(f"Nothing was written to {path}: {fault}. Drop --output to see the answer.")
    try:
        with path.open("wb") as file:
            WRITERS[path.suffix.lower()](file, x)
    except OSError as error:
        raise _unwritable(path, error) from None


def _unwritable(path: Path, error: OSError) -> BadInput:
    return BadInput(f"{path} cannot be written: {error.strerror or error}.")
