"""Read uploaded files. What a file holds decides its reader; its name matters only where that cannot tell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from app.errors import BadInput, GivensError, quote
from app.limits import Limits
from app.options import Options
from app.problem import Problem
from app.problem.fit import Regression
from app.reading.blocks import Block, paired
from app.reading.files import binary, json_arrays, market, octave
from app.reading.files.encoding import decode_text
from app.reading.files.packed import gunzip, open_zip, opening
from app.reading.files.sheets import Sheet, open_sheets
from app.reading.fits.offers import offering_a_line
from app.reading.parameters import letters_in
from app.reading.request import Request, as_matrix, require_no_model, validated
from app.reading.source import Source, tidy
from app.reading.tasks import finished, posed
from app.reading.text.reader import read_block, read_text

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
MAT_VERSIONS = (b"\0\1IM", b"\1\0MI", b"\0\2IM")


@dataclass(frozen=True)
class File:
    name: str
    data: bytes


def read_files(a: File, b: File | None, options: Options, limits: Limits) -> tuple[Problem, Options]:
    """Return the problem and its options: those of a problem file, under any that were given with it."""
    source = Source("", limits, options, ("a",), letters=letters_in(options, limits), is_half=b is not None)
    found = _halves(a, b, source) if b else _whole(a, source)
    if isinstance(found, Request):
        return found.problem(limits), found
    return finished(found, source.letters, options), options


def _halves(a: File, b: File, source: Source) -> Problem:
    require_no_model(source.options)
    matrix = _half(a, source)
    second = replace(source.trial(""), loc=("b",))
    side = _half(b, second)
    source.limits.require_dense(side.entries.shape[0], side.entries.shape[1], "b")
    return paired(matrix, side, ("b",), second.questions)


def _whole(file: File, source: Source) -> Problem | Request:
    parts = _contents(file, source, None)
    if isinstance(parts, Regression):
        return replace(parts, warnings=source.notices)
    if isinstance(parts, dict):
        return validated(Request, parts | source.options.chosen())
    if len(parts) == 1 and isinstance(parts[0], Source):
        return read_text(parts[0])
    require_no_model(source.options)
    blocks = [part if isinstance(part, Block) else _text_block(part, k > 0) for k, part in enumerate(parts)]
    source.limits.require_dense(len(blocks) > 1 and blocks[1].entries.shape[0], blocks[-1].entries.shape[1], "b")
    problem = offering_a_line(posed(blocks, source), source)
    problem.warnings[:0] = source.notices
    return problem


def _text_block(source: Source, is_side: bool) -> Block:
    """Read a text that holds one matrix, and leave its warnings with the source."""
    block = read_block(source, is_side)
    return replace(block, warnings=[each for each in block.warnings if each not in source.notices])


def _half(file: File, source: Source) -> Block:
    """Read a file that holds A alone or b alone."""
    name = str(source.loc[0])
    try:
        parts = _contents(file, source, name)
        assert not isinstance(parts, Regression)
        if isinstance(parts, dict):
            part: Block | Source = _json_block(name, parts.get(name, parts.get(name.upper())), source)
        else:
            part = parts[-1 if name == "b" else 0]
        block = part if isinstance(part, Block) else _text_block(part, name == "b")
    except GivensError as error:
        raise type(error)(_in_file(name, error.message), error.loc, error.code, error.choices) from None
    block.warnings += [replace(each, message=_in_file(name, each.message)) for each in source.notices]
    return block


def _in_file(name: str, message: str) -> str:
    return f"In the file for {name.replace('a', 'A')}: {message}"


def _json_block(name: str, value: Any, source: Source) -> Block:
    return Block(as_matrix(json_arrays.ArrayReader(name, source.loc, source).read(value)))


def _contents(file: File, source: Source, only: str | None) -> Sequence[Block | Source] | Regression | dict[str, Any]:
    """Return the matrices, texts or fit in a file, or the fields of a request. A text becomes that of `source`."""
    data, name, limits, loc = file.data, file.name.lower().removesuffix(".gz"), source.limits, source.loc
    if not data.strip():
        raise BadInput("The file is empty. Choose one that holds the system.", loc)
    if data.startswith(b"\x1f\x8b"):
        data = gunzip(data, limits, loc)
    if data.startswith(b"\x93NUMPY"):
        return binary.read_npy(data, source)
    if data[124:128] in MAT_VERSIONS or (name.endswith(".mat") and b"\0" in data[:20]):
        return binary.read_mat(data, source, only)
    if data.startswith(OLD_EXCEL):
        return _sheet_parts(open_sheets(data, None, source), source, only)
    if data.startswith(b"PK\x03\x04"):
        with opening(".xlsx, .ods or .npz", loc), open_zip(data, limits) as archive:
            if all(member.endswith(".npy") for member in archive.namelist()):
                return binary.read_npz(archive, source, only)
            sheets = open_sheets(data, archive, source)
        return _sheet_parts(sheets, source, only)
    text = decode_text(data, loc)
    if re.match(r'\s*\{\s*"', text) or (name.endswith(".json") and re.match(r"\s*[\[{]", text)):
        value = json_arrays.decode(text.encode(errors="replace"), limits)
        if isinstance(value, dict) and "shape" not in value:
            return {"a" if key == "A" else key: field for key, field in value.items()}
        return [_json_block("the file", value, source)]
    source.text = tidy(text)
    if name.endswith((".mtx", ".mm")) or market.BANNER.match(source.text):
        return [Block(market.read_market(source))]
    return octave.read_saved(source, only) if octave.is_saved(source.text) else [source]


def _sheet_parts(sheets: list[Sheet], source: Source, only: str | None) -> list[Block | Source] | Regression:
    if source.options.model:
        return sheets[0].fitted(source.options.model, source)
    parts: list[Block | Source] = []
    for sheet in [sheets[-1 if only == "b" else 0]] if only else sheets:
        found = sheet.read(source, is_part=len(sheets) > 1)
        if isinstance(found, list) and len(found) > 1 and (only or len(sheets) > 1):
            raise BadInput(f"The sheet {quote(sheet.name)} holds both A and b. Keep one matrix on it.", source.loc)
        parts += found if isinstance(found, list) else [found]
    return parts
