"""Read what Octave's `save` writes by default: for each variable, lines such as "# name: A" and then its numbers."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from app.problem.entries import Entries, sparse_entries
from app.reading.blocks import Block
from app.reading.files.variables import Shape, choose_variables
from app.reading.source import Misread, Source
from app.reading.values.entry import EntryReader

VARIABLE = re.compile(r"^# name: (.*)\n# type: (?:global )?(.*)\n((?:# (?!name:).*\n)*+)", re.MULTILINE)
NUMERIC = re.compile(
    r"(?:sparse |float |u?int\d+ )?(?:complex |bool )?(?:diagonal )?(?:matrix|scalar)|bool|(?:double_)?range"
)
BOUNDS = re.compile(r" *(-?\d+(?:\.\d+)?(?:e[-+]\d\d)?)" * 3 + r"(?!\S)")
COMPLEX = re.compile(r"\(([^,]*),\+?([^,]*)\)")


@dataclass
class Variable:
    heading: re.Match[str]
    end: int

    @property
    def type(self) -> str:
        return self.heading[2].strip()

    @property
    def sizes(self) -> dict[str, int]:
        return {key: int(size) for key, size in re.findall(r"# (\w+): (\d{1,12})", self.heading[3])}

    @property
    def shape(self) -> Shape | None:
        if not NUMERIC.fullmatch(self.type):
            return None
        return (1, self.steps) if "range" in self.type else self._extents

    @property
    def members(self) -> int:
        """How many of the variables that follow are the fields or the cells of this one."""
        if self.type == "cell":
            return math.prod(self._extents)
        length = re.search(r"# length: (\d{1,9})", self.heading.string[self.heading.start() : self.end][:500])
        return int(length[1]) if length and self.type.endswith("struct") else 0

    @property
    def steps(self) -> int:
        """Count the steps of a range, which is saved as its base, its limit and its increment."""
        base, limit, step = self.bounds
        return max(0, min(math.floor((limit - base) / step + Fraction(1, 10**12)) + 1, 2**40)) if step else 0

    @property
    def bounds(self) -> list[Fraction]:
        if not (found := BOUNDS.match(self._first_line)):
            raise self.fault("is not a range of finite numbers. Save it as a matrix.")
        return list(map(Fraction, found.groups()))

    @property
    def _first_line(self) -> str:
        return self.heading.string[self.heading.end() : self.heading.end() + 100].partition("\n")[0]

    @property
    def _extents(self) -> Shape:
        if "ndims" in self.sizes:
            return tuple(map(int, re.findall(r"\d+", self._first_line)))
        return self.sizes.get("rows", 1), self.sizes.get("columns", 1)

    def fault(self, complaint: str) -> Misread:
        return Misread(*self.heading.span(1), complaint)


def is_saved(text: str) -> bool:
    return bool(VARIABLE.search(text, 0, 1000))


def read_saved(source: Source, only: str | None = None) -> list[Block]:
    """Return A and b, or [A | b]; or with `only`, that one."""
    headings = list(VARIABLE.finditer(source.text))
    ends = [*(each.start() for each in headings[1:]), len(source.text)]
    variables: dict[str, Variable] = {}
    inside = 0
    with source.placing():
        for variable in map(Variable, headings, ends):
            is_member, inside = inside > 0, max(0, inside - 1) + variable.members
            if is_member:
                continue
            if variables.setdefault(variable.heading[1].strip(), variable) is not variable:
                raise variable.fault("is saved twice. Keep one of the two.")
        names = choose_variables({name: each.shape for name, each in variables.items()}, only, source)
        return [Block(_entries(variables[name], source)) for name in names]


def _entries(variable: Variable, source: Source) -> Entries:
    shape, start = variable.shape or (), variable.heading.end()
    if len(shape) != 2 or 0 in shape:
        raise variable.fault("is empty, or has more than two dimensions. Give a matrix or a vector.")
    (m, n), is_sparse, is_diagonal = shape, "sparse" in variable.type, "diagonal" in variable.type
    count = 3 * variable.sizes.get("nnz", 0) if is_sparse else min(m, n) if is_diagonal else m * n
    if is_sparse or is_diagonal:
        source.limits.require_sparse(m, n, count // 3 if is_sparse else count)
    else:
        source.limits.require_dense(m, max(1, n - 1))
    if "range" in variable.type:
        base, _, step = variable.bounds
        return Entries(np.array([[float(base + k * step) for k in range(n)]]))
    skipped = 2 * ("ndims" in variable.sizes)
    cells = source.text[start : variable.end].split()[skipped:]
    if len(cells) != count or not count:
        raise variable.fault(f"has {len(cells):,} numbers where its sizes call for {count:,}. Save it again.")
    if "complex" in variable.type:
        cells = [COMPLEX.sub(r"\1+\2j", cell).replace("+-", "-") for cell in cells]

    def placed(index: int, fault: Misread) -> Misread:
        words = re.compile(r"\S+").finditer(source.text, start)
        return fault.at(*next(word for k, word in enumerate(words) if k == index + skipped).span())

    values = EntryReader(source.limits, ".").matrix(cells, (count,), placed)
    if is_diagonal:
        return sparse_entries(values, np.arange(count), np.arange(count), (m, n))
    if not is_sparse:
        return values.select(lambda each: each.reshape(n, m).T if skipped else each.reshape(m, n))
    rows, columns = values.dense[0::3].real, values.dense[1::3].real
    if ((rows % 1 != 0) | (columns % 1 != 0) | (rows < 1) | (rows > m) | (columns < 1) | (columns > n)).any():
        raise variable.fault("has an entry outside its rows and columns. Save it again.")
    return sparse_entries(values.select(lambda each: each[2::3]), rows.astype(int) - 1, columns.astype(int) - 1, (m, n))
