"""Read the arrays of NumPy and MATLAB. Sizes are checked from the headers, and nothing is unpickled."""

import io
import math
import struct
import zipfile
import zlib
from typing import IO, Any

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array, issparse

from app.errors import BadInput, Location, OutOfRange
from app.limits import Limits
from app.problem.entries import Entries
from app.reading.files.packed import opening, require_unpacked
from app.reading.files.variables import Shape, choose_variables
from app.reading.source import Source

COMPRESSED = 15
"""The tag of a zlib stream in a .mat file."""
NUMERIC_CLASSES = ("double", "single", "sparse", "logical", "int", "uint")


def read_npy(data: bytes, limits: Limits, loc: Location) -> list[Entries]:
    with opening(".npy", loc):
        return [_entries(_array(io.BytesIO(data), limits, loc), limits, loc)]


def read_npz(archive: zipfile.ZipFile, source: Source, only: str | None) -> list[Entries]:
    """Return A and b, or the one array in the file, or a matrix from `scipy.sparse.save_npz`."""
    limits, loc = source.limits, source.loc

    def shape_of(name: str) -> Shape | None:
        with archive.open(name + ".npy") as file:
            shape, dtype = _header(file)
        return shape if dtype.kind in "biufc" else None

    def load(name: str, most: int = 0) -> Any:
        with archive.open(name + ".npy") as file:
            return _array(file, limits, loc, most)

    names = [name.removesuffix(".npy") for name in archive.namelist()]
    if not {"format", "shape", "data"} <= set(names):
        chosen = choose_variables({name: shape_of(name) for name in names}, only, source)
        return [_entries(load(name), limits, loc) for name in chosen]
    most, shape = limits.max_sparse_nonzeros + limits.max_sparse_dimension, load("shape").tolist()
    limits.require_sparse(shape[0], shape[1], 0)
    layout = next(
        (name for name in ("csr", "csc", "coo") if name.encode() in archive.read("format.npy").replace(b"\0", b"")),
        None,
    )
    matrix: Any
    if layout == "coo":
        places = load("coords", 2 * most) if "coords" in names else (load("row", most), load("col", most))
        matrix = coo_array((load("data", most), (places[0], places[1])), shape=shape)
    elif layout:
        parts = tuple(load(name, most) for name in ("data", "indices", "indptr"))
        matrix = (csr_array if layout == "csr" else csc_array)(parts, shape=shape)
    else:
        raise BadInput("This sparse format is not read. Save the matrix as CSR, CSC or COO.", loc)
    return [_entries(matrix, limits, loc)]


def read_mat(data: bytes, source: Source, only: str | None) -> list[Entries]:
    from scipy.io import loadmat, whosmat  # Slow to import, and seldom needed.

    limits, loc = source.limits, source.loc
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise BadInput("This .mat file is of version 7.3. Save it with save('system.mat', 'A', 'b', '-v7').", loc)
    file: Any = io.BytesIO(data)
    with opening(".mat", loc):
        _measure_streams(data, limits)
        listed = {name: (shape, kind) for name, shape, kind in whosmat(file)}
        shapes = {name: shape if kind.startswith(NUMERIC_CLASSES) else None for name, (shape, kind) in listed.items()}
        structs = [name for name, (shape, kind) in listed.items() if kind == "struct" and shape == (1, 1)]
        if len(structs) == 1 and not any(shapes.values()):  # Such as SuiteSparse's Problem.
            return _fields(loadmat(file, variable_names=structs)[structs[0]][0, 0], source, only)
        names = choose_variables(shapes, only, source)
        for shape, kind in map(listed.__getitem__, names):
            if kind == "sparse":
                limits.require_sparse(shape[0], shape[1], 0)
            elif kind != "logical":  # That may be sparse too. It takes a byte an entry, and is measured once loaded.
                limits.require_dense(math.prod(shape), 1)
        loaded = loadmat(file, variable_names=names)
        return [_entries(loaded[name], limits, loc) for name in names]


def _fields(record: Any, source: Source, only: str | None) -> list[Entries]:
    fields = {name: record[name] for name in record.dtype.names or ()}
    shapes = {name: value.shape if value.dtype.kind in "biufc" else None for name, value in fields.items()}
    return [_entries(fields[name], source.limits, source.loc) for name in choose_variables(shapes, only, source)]


def _measure_streams(data: bytes, limits: Limits) -> None:
    at, size, order = 128, 0, "<" if data[126:128] == b"IM" else ">"
    while data[126:128] in (b"IM", b"MI") and at + 8 <= len(data):
        tag, length = struct.unpack_from(order + "II", data, at)
        stream, end = zlib.decompressobj(), min(at + 8 + length, len(data))
        for start in range(at + 8, end, 2**14) if tag == COMPRESSED else ():
            size += len(stream.decompress(data[start : min(start + 2**14, end)]))
            require_unpacked(size, limits)
        at = end


def _header(file: IO[bytes]) -> tuple[Shape, Any]:
    version = np.lib.format.read_magic(file)
    read_header = np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(file)
    return shape, dtype


def _array(file: IO[bytes], limits: Limits, loc: Location, most: int = 0) -> Any:
    shape, dtype = _header(file)
    if dtype.kind not in "biufc":
        raise BadInput("The array holds objects or text, which are not read. Save it with a numeric dtype.", loc)
    if math.prod(shape) > most > 0:
        limits.require("max_sparse_nonzeros", math.prod(shape), "The sparse matrix has {} nonzeros")
    elif not most:  # One more column is allowed, for a b that stands beside A.
        limits.require_dense(math.prod(shape) - (shape[0] if len(shape) == 2 and shape[1] > 1 else 0), 1)
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)


def _entries(array: Any, limits: Limits, loc: Location) -> Entries:
    if array.ndim > 2 or 0 in array.shape or array.dtype.kind not in "biufc":
        raise BadInput(f"The array has the shape {array.shape}. Give a matrix or a vector of numbers.", loc)
    kind = complex if array.dtype.kind == "c" else float
    if issparse(array):
        matrix: Any = array
        limits.require_sparse(matrix.shape[0], matrix.shape[1], matrix.nnz)
        if matrix.format != "coo":
            matrix.check_format(full_check=True)
        return Entries(coo_array(matrix).astype(kind))
    array = array.reshape(-1, 1) if array.ndim < 2 else array
    limits.require_dense(array.shape[0], max(1, array.shape[1] - 1))
    with np.errstate(all="ignore"):
        doubles = array.astype(kind, copy=False)
    for i, j in np.argwhere(~np.isfinite(doubles))[:1]:
        raise OutOfRange(f"Row {i + 1}, column {j + 1} is not a finite double. Replace each NaN and infinity.", loc)
    return Entries.of_numbers(array, doubles)
