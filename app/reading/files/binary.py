"""Read the arrays of NumPy and MATLAB. Sizes are checked from the headers, and nothing is unpickled."""

import io
import math
import struct
import zipfile
import zlib
from typing import IO, Any

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array, issparse

from app.errors import BadInput, OutOfRange
from app.limits import Limits
from app.problem.entries import Entries
from app.reading.blocks import Block
from app.reading.files.packed import opening, require_unpacked
from app.reading.files.variables import Shape, choose_variables
from app.reading.source import Source

COMPRESSED = 15
"""The tag of a zlib stream in a .mat file."""
NUMERIC_KINDS = "biufc"
NUMERIC_CLASSES = ("double", "single", "sparse", "logical", "int", "uint")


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
    source.limits.require_sparse(shape[0], shape[1], 0)
    stated = archive.read("format.npy").replace(b"\0", b"")
    layout = next((name for name in ("csr", "csc", "coo") if name.encode() in stated), None)
    matrix: Any
    if layout == "coo":
        places = load("coords", 2 * most) if "coords" in names else (load("row", most), load("col", most))
        matrix = coo_array((load("data", most), (places[0], places[1])), shape=shape)
    elif layout:
        parts = tuple(load(name, most) for name in ("data", "indices", "indptr"))
        matrix = (csr_array if layout == "csr" else csc_array)(parts, shape=shape)
    else:
        raise BadInput("This sparse format is not read. Save the matrix as CSR, CSC or COO.", source.loc)
    return [_block(matrix, source)]


def read_mat(data: bytes, source: Source, only: str | None) -> list[Block]:
    from scipy.io import loadmat, whosmat  # Slow to import, and seldom needed.

    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        remedy = "Save it with save('system.mat', 'A', 'b', '-v7')."
        raise BadInput(f"This .mat file is of version 7.3. {remedy}", source.loc)
    file: Any = io.BytesIO(data)
    with opening(".mat", source.loc):
        _measure_streams(data, source.limits)
        listed = {name: (shape, kind) for name, shape, kind in whosmat(file)}
        shapes = {name: shape if kind.startswith(NUMERIC_CLASSES) else None for name, (shape, kind) in listed.items()}
        structs = [name for name, (shape, kind) in listed.items() if kind == "struct" and shape == (1, 1)]
        if len(structs) == 1 and not any(shapes.values()):  # Such as SuiteSparse's Problem.
            return _fields(loadmat(file, variable_names=structs)[structs[0]][0, 0], source, only)
        names = choose_variables(shapes, only, source)
        for shape, kind in map(listed.__getitem__, names):
            if kind == "sparse":
                source.limits.require_sparse(shape[0], shape[1], 0)
            elif kind != "logical":  # That may be sparse too. It takes a byte an entry, and is measured once loaded.
                source.limits.require_dense(math.prod(shape), 1)
        loaded = loadmat(file, variable_names=names)
        return [_block(loaded[name], source) for name in names]


def _fields(record: Any, source: Source, only: str | None) -> list[Block]:
    fields = {name: record[name] for name in record.dtype.names or ()}
    shapes = {name: value.shape if value.dtype.kind in NUMERIC_KINDS else None for name, value in fields.items()}
    return [_block(fields[name], source) for name in choose_variables(shapes, only, source)]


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
        source.limits.require_sparse(matrix.shape[0], matrix.shape[1], matrix.nnz)
        if matrix.format != "coo":
            matrix.check_format(full_check=True)
        return Block(Entries(coo_array(matrix).astype(kind)))
    array = array.reshape(-1, 1) if array.ndim < 2 else array
    source.limits.require_dense(array.shape[0], max(1, array.shape[1] - 1))
    with np.errstate(all="ignore"):
        doubles = array.astype(kind, copy=False)
    for i, j in np.argwhere(~np.isfinite(doubles))[:1]:
        message = f"Row {i + 1}, column {j + 1} is not a finite double. Replace each NaN and infinity."
        raise OutOfRange(message, source.loc)
    return Block(Entries.of_numbers(array, doubles))
