"""Read the arrays of NumPy and MATLAB. Sizes are checked from the headers, and nothing is unpickled."""

import io
import math
import warnings
import zipfile
from typing import IO, Any

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array, issparse

from app.errors import BadInput, OutOfRange
from app.problem.entries import SINGLE, Entries
from app.reading.blocks import Block
from app.reading.files import matlab
from app.reading.files.packed import opening
from app.reading.files.variables import Shape, choose_variables
from app.reading.source import Source

NUMERIC_KINDS = "biufc"


def read_npy(data: bytes, source: Source) -> list[Block]:
    with opening(".npy", source.loc):
        return [_block(_array(io.BytesIO(data), source), source)]


def read_npz(archive: zipfile.ZipFile, source: Source, only: str | None) -> list[Block]:
    """Return A and b, or the one array in the file, or a matrix from `scipy.sparse.save_npz`."""

    def shape_of(name: str) -> Shape | None:
        with archive.open(name + ".npy") as file:
            shape, dtype = _header(file)
        return shape if dtype.kind in NUMERIC_KINDS else None

    def load(name: str, most: int = 0) -> Any:
        with archive.open(name + ".npy") as file:
            return _array(file, source, most)

    names = [name.removesuffix(".npy") for name in archive.namelist()]
    if not {"format", "shape", "data"} <= set(names):
        chosen = choose_variables({name: shape_of(name) for name in names}, only, source)
        return [_block(load(name), source) for name in chosen]
    most, shape = source.limits.max_sparse_nonzeros + source.limits.max_sparse_dimension, load("shape").tolist()
    source.limits.require_sparse(shape[0], math.prod(shape[1:]), 0)
    stated = archive.read("format.npy").replace(b"\0", b"")
    layout = next((name for name in ("csr", "csc", "coo") if name.encode() in stated), None)
    matrix: Any
    if layout == "coo":
        places = load("coords", 2 * most) if "coords" in names else (load("row", most), load("col", most))
        matrix = coo_array((load("data", most), tuple(places)), shape=shape)
    elif layout:
        parts = tuple(load(name, most) for name in ("data", "indices", "indptr"))
        matrix = (csr_array if layout == "csr" else csc_array)(parts, shape=shape)
    else:
        raise BadInput("This sparse format is not read. Save the matrix as CSR, CSC or COO.", source.loc)
    return [_block(matrix, source)]


def read_mat(data: bytes, source: Source, only: str | None) -> list[Block]:
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        remedy = "Save it with save('system.mat', 'A', 'b', '-v7')."
        raise BadInput(f"This .mat file is of version 7.3. {remedy}", source.loc)
    with opening(".mat", source.loc):
        if b"\0" in data[:4]:
            return _read_mat_4(data, source, only)
        found = matlab.variables(data, source.limits)
        structs = [fields for each in found.values() if (fields := each.fields())]
        has_matrix = any(math.prod(each.shape) > 1 or name in "Aa" for name, each in found.items() if each.shape)
        if len(structs) == 1 and not has_matrix:  # Such as SuiteSparse's Problem.
            found = structs[0]
        names = choose_variables({name: each.shape for name, each in found.items()}, only, source)
        return [_block(found[name].array(), source) for name in names]


def _read_mat_4(data: bytes, source: Source, only: str | None) -> list[Block]:
    """Version 4 has no compression, and SciPy reads it in plain Python."""
    from scipy.io import loadmat  # Slow to import, and seldom needed.

    file: Any = io.BytesIO(data)
    with warnings.catch_warnings(action="error", category=UserWarning), np.errstate(all="raise"):
        found: dict[str, Any] = loadmat(file)
    shapes = {name: each.shape if each.dtype.kind in NUMERIC_KINDS else None for name, each in found.items()}
    return [_block(found[name], source) for name in choose_variables(shapes, only, source)]


def _header(file: IO[bytes]) -> tuple[Shape, Any]:
    version = np.lib.format.read_magic(file)
    read_header = np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(file)
    return shape, dtype


def _array(file: IO[bytes], source: Source, most: int = 0) -> Any:
    shape, dtype = _header(file)
    if dtype.kind not in NUMERIC_KINDS:
        raise BadInput("The array holds objects or text, which are not read. Save it with a numeric dtype.", source.loc)
    if math.prod(shape) > most > 0:
        source.limits.require("max_sparse_nonzeros", math.prod(shape), "The sparse matrix has {} nonzeros")
    elif not most:  # One more column is allowed, for a b that stands beside A.
        source.limits.require_dense(math.prod(shape) - (shape[0] if len(shape) == 2 and shape[1] > 1 else 0), 1)
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)


def _block(array: Any, source: Source) -> Block:
    if array.ndim > 2 or 0 in array.shape or array.dtype.kind not in NUMERIC_KINDS:
        raise BadInput(f"The array has the shape {array.shape}. Give a matrix or a vector of numbers.", source.loc)
    kind = complex if array.dtype.kind == "c" else float
    if issparse(array):
        matrix: Any = array
        source.limits.require_sparse(matrix.shape[0], math.prod(matrix.shape[1:]), matrix.nnz)
        if matrix.format != "coo":
            matrix.check_format(full_check=True)
            if (np.diff(matrix.indptr) < 0).any():  # SciPy does not look where the last of them is 0.
                raise ValueError("The starts of the rows or columns are out of order.")
        if matrix.ndim == 1:
            matrix = coo_array(matrix).reshape((-1, 1))
        return Block(Entries(coo_array(matrix).astype(kind), is_single=matrix.dtype in SINGLE))
    array = array.reshape(-1, 1) if array.ndim < 2 else array
    source.limits.require_dense(array.shape[0], max(1, array.shape[1] - 1))
    with np.errstate(all="ignore"):
        doubles = array.astype(kind, copy=False)
    for i, j in np.argwhere(~np.isfinite(doubles))[:1]:
        message = f"Row {i + 1}, column {j + 1} is not a finite double. Replace each NaN and infinity."
        raise OutOfRange(message, source.loc)
    return Block(Entries.of_numbers(array, doubles))
