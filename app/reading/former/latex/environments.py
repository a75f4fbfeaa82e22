"""Read \\begin and \\end.

A matrix comes out between ⟦ and ⟧, with & between its cells, | at its bar and ; between its rows.
"""

import re
from itertools import pairwise

from app.reading.former.latex.document import LONE_BACKSLASH, SIZES, Document
from app.reading.former.tokens import CLOSE, GAP, OPEN, Token, fault, parted

MOST_NESTED = 8


class Environments(Document):
    def __init__(self, tokens: list[Token]) -> None:
        super().__init__(tokens)
        self.opened: list[tuple[str, int, int, str]] = []
        """For each environment: its name, where it begins, where its body begins, and its columns."""

    def begin(self, k: int) -> None:
        name = self.argument(k)
        if len(self.opened) == MOST_NESTED:
            raise fault(self.tokens[k : name.stop], "is nested too deeply. Write one environment for each matrix.")
        title, spec = self.inside(name), self.argument(name.stop - 1, "[")
        if not re.fullmatch(r"[lcrtb| ]+", self.inside(spec)):
            spec = range(name.stop, name.stop)
        if title.rstrip("*") in ("array", "tabular", "alignat", "alignedat"):
            spec = self.argument(spec.stop - 1)
        columns = re.sub(r"\*\{?(\d\d?)\}?\{?([lcr])\}?", lambda many: many[2] * int(many[1]), self.inside(spec))
        self.drop(k, spec.stop)
        self.opened.append((title, k, spec.stop, re.sub(r"[^lcr|]", "", columns).strip("|")))

    def end(self, k: int) -> None:
        name = self.argument(k)
        if not self.opened or self.opened[-1][0] != self.inside(name):
            complaint = "closes an environment that is not open. Match each \\end with a \\begin."
            raise fault(self.tokens[k : name.stop], complaint)
        title, first, start, columns = self.opened.pop()
        self.drop(k, name.stop)
        body = [token for token in self.tokens[start:k] if token.role == "math"]
        if title.rstrip("*").endswith(("matrix", "array", "tabular")) and not any(t.text in "=≡" for t in body):
            if title.startswith("vmatrix"):
                complaint = "is a determinant, not a system. For a matrix, write pmatrix or bmatrix."
                raise fault(self.tokens[first : name.stop], complaint)
            _lay_out(body, columns.index("|") if columns.count("|") == 1 else 0)
            self.tokens[first].role = self.tokens[k].role = "math"
            self.tokens[first].become("open", OPEN)
            self.tokens[k].become("close", CLOSE)
            self.tokens[k].end = self.tokens[name.stop - 1].end
            self._drop_brackets(first, k)
        elif not self.opened:
            _join_lines(body)
            if self.text(sign := self.near(first, -1)) == "=" and any(token.text == "=" for token in body):
                self.tokens[sign].text = ":"  # The S of S = \begin{cases} only names the system.
            self.tokens[k].role = "math"
            self.tokens[k].become("newline", "\n")

    def _drop_brackets(self, first: int, last: int) -> None:
        """Drop those drawn around a matrix. The closing one is still to be rewritten."""
        while self.text(first := self.near(first, -1)) in ("(", "[", "{", "|"):
            last = self.near(last)
            while self.text(last)[1:] in SIZES.split():
                last = self.near(last)
            if self.partner.get(first) != last and self.text(first) + self.text(last) != "||":
                return
            self.drop(first)
            self.drop(last)

    def finish(self) -> None:
        if self.opened:
            raise fault(self.tokens[slice(*self.opened[0][1:3])], "is never closed. Add its \\end.")
        edges = [k for k, token in enumerate(self.tokens) if token.role == "markup" and self._is_edge(k)]
        for first, stop in zip(edges[::2], edges[1::2], strict=False):
            _join_lines([token for token in self.tokens[first:stop] if token.role == "math"])
        _part_cells(self.tokens)

    def _is_edge(self, k: int) -> bool:
        """Tell whether a displayed formula begins or ends here."""
        if self.text(k) in ("[", "]"):
            return self.is_alone(k)
        return self.text(k) + self.text(k + 1) in ("$$", "\\[", "\\]") and self.text(k - 1) != "$"


def _is_written(token: Token) -> bool:
    """Tell the end of a row that a command makes from a mere end of a line."""
    return token.kind == "newline" and token.end - token.start > 1


def _join_lines(formula: list[Token]) -> None:
    """In a formula with a matrix, the end of a line is a space, unless it parts two equals signs."""
    if not any(token.text == OPEN for token in formula):
        return
    ends = [token for token in formula if token.text == "\n"]
    has_sign = False
    for end, lines in zip(ends, pairwise(parted(formula, "\n")), strict=True):
        above, below = (any(token.text == "=" for token in line) for line in lines)
        has_sign |= above
        if _is_written(end) or (has_sign and below):
            has_sign = False
        else:
            end.become("space", " ")


def _part_cells(tokens: list[Token]) -> None:
    """Outside a matrix, & only aligns. After one, a gap ends the statement."""
    depth, last, gap = 0, "", None
    for token in (token for token in tokens if token.role == "math"):
        depth += (token.text == OPEN) - (token.text == CLOSE)
        if token.text == "&" and not depth:
            token.become("space", " " * 2)
        if token.kind == "space":
            gap = token if token.text == GAP else gap
            continue
        if gap and last == CLOSE and token.kind == "word" and not depth:
            gap.become("sign", ";")
        last, gap = token.text, None


def _lay_out(body: list[Token], bar: int) -> None:
    """Mark the rows and the bar. Where a copy has lost every \\\\, a lone backslash or a line's end ends a row."""
    has_ends = any(map(_is_written, body))
    column, last, pending = 0, "&", None
    for token in body:
        if _is_written(token) or (not has_ends and last != "&" and token.text in ("\n", LONE_BACKSLASH)):
            column, pending = 0, pending or token
        if token.kind in ("space", "newline"):
            token.become("space", " ")
            continue
        if pending:
            pending.become("sign", ";")
        last, pending = token.text, None
        if token.text == "&":
            column += 1
            token.text = "|" if column == bar else "&"
