"""The one grammar, by recursive descent. It builds a tree and evaluates nothing.

    statement = list (relation list)* (± sum)? product = signed ((* | / | \\ | @ | nothing) signed)*
    item      = range (relation range)*        signed  = (+ | -)* power (∠ signed)?
    range     = sum? (: sum?)*                 power   = postfix (^ signed)?
    sum       = product ((+ | -) product)*     postfix = atom (' | ° | % | ² | .name | brackets)*

A parser generator does not serve here: inside MATLAB's brackets, the spaces beside a sign decide where an entry ends.
"""

import re
from dataclasses import replace

from app.limits import Limits
from app.reading.lexicon.functions import ALIASES, FUNCTION, PREFIX_CALLS
from app.reading.lexicon.letters import DECIMAL, SUPERSCRIPTS, VULGAR, plain_name
from app.reading.lexicon.signs import MEASURED, RAISES, REASONS, RECURRING, RELATIONS, SIGNS, TIMES
from app.reading.source import Mark, Misread, Source
from app.reading.text.cursor import Cursor
from app.reading.text.dialects import ENTRY, Dialect
from app.reading.text.lexer import tokens_in
from app.reading.text.tokens import CLOSERS, OPEN, Line, Token
from app.reading.text.tree import Node, joined
from app.reading.values.bulk import terms_of
from app.reading.values.marks import with_points

MARKS = {"'": "'", ".'": "ᵀ", "ᵀ": "ᵀ", "ᴴ": "ᴴ", "°": "°", "%": "%"}
MEMBERS = {"T": "ᵀ", "H": "ᴴ"}
RAISED_MARK = re.compile(r"\^[°*](?![\w(])|\^\{[°*]\}")
AS_DIGITS = str.maketrans(SUPERSCRIPTS, "0123456789", "⁻⁺")
BARE_FUNCTIONS = ("sin", "cos", "tan", "cot", "ln", "sqrt")
PADDED_COMPLEX = re.compile(r"(?:-?\d+\.[\de+-]*[-+]\d+\.[\de+-]*j\n?)+")
"""NumPy prints spaces inside an entry, as in 1. +2.j."""
SEPARATORS = (",", ";", "\n", "|", "&", "∧")


def parse_text(source: Source, span: tuple[int, int] | None = None) -> Node:
    """Return the tree of a formula that has no markup, no words around it and only decimal points."""
    if not (tokens := tokens_in(source, ENTRY, "\\" in source.text, span)):
        raise Misread(*(span or (0, 0)), "is empty. Write a value.")
    return parse(Line([token for token in tokens if token.kind != "newline"]), source.limits)


def parse(line: Line, limits: Limits, dialect: Dialect = ENTRY, mark: Mark | None = None) -> Node:
    parser = _Parser(line, limits, dialect, mark)
    tree = parser.relation(is_statement=True)
    if parser.at < len(line):
        raise parser.stuck()
    return tree


class _Parser(Cursor):
    def __init__(self, line: Line, limits: Limits, dialect: Dialect, mark: Mark | None) -> None:
        super().__init__(line, limits)
        self.dialect, self.mark = dialect, mark
        self.is_spaced = False
        """A space may end an entry."""
        self.has_rows = False
        """The end of a line ends a row."""
        self.is_in_cell = False
        """A | is no absolute value, and ][ is no product."""

    def relation(self, is_statement: bool = False) -> Node:
        side = self.listing if is_statement else self.range
        parts, signs = [side()], []
        while sign := self.accept(*RELATIONS):
            signs.append(sign)
            self.skip_newlines()
            parts.append(side())
        if is_statement and signs == ["="] and self.accept("±"):
            return joined("relation", MEASURED, [*parts, self.sum()])
        return joined("relation", " ".join(signs), parts) if signs else parts[0]

    def listing(self) -> Node:
        """Read the sides of A, b = f(1), f(2)."""
        parts = [self.range()]
        while self.accept(","):
            parts.append(self.range())
        return joined("matrix", "(,", [joined("row", "", parts)]) if len(parts) > 1 else parts[0]

    def range(self) -> Node:
        parts = [self.bound(self.next.text == ":")]
        while self.accept(":"):
            parts.append(self.bound(self.next.kind == "close" or self.next.text in (":", ",")))
        return self.node("range", "", parts[0].start, *parts) if len(parts) > 1 else parts[0]

    def bound(self, is_left_out: bool) -> Node:
        return Node("empty", "", (), self.next.start, self.next.start) if is_left_out and self.depth else self.sum()

    def sum(self) -> Node:
        signs, parts = "+", [self.term()]
        while self.next.kind == "terms" or (self.next.text in SIGNS and not self.starts_cell()):
            signs += "+" if self.next.kind == "terms" else self.take().text
            parts.append(self.term())
        total = joined("sum", signs, parts) if len(parts) > 1 else parts[0]
        if self.accept("\\over"):
            return joined("product", "*/", [total.over("group", "(", total), self.nested(self.sum)])
        return total

    def term(self) -> Node:
        if self.next.kind != "terms":
            return self.product()
        token = self.take()
        return Node("terms", "", (), token.start, token.end, terms_of(token.text))

    def starts_cell(self) -> bool:
        """As in MATLAB, 1 -2 is two entries and 1 - 2 is one."""
        token = self.next
        if self.is_in_cell and token.text == "[" and self.line.text(self.at - 1) == "]" and not token.gap:
            return True
        return self.is_spaced and token.gap > 0 and not (token.text in SIGNS and self.line.gap(self.at + 1))

    def product(self) -> Node:
        operators, parts = ["*"], [self.signed()]
        while True:
            if not self.has_rows:
                self.skip_newlines()
            if self.next.text in TIMES:
                operators.append(TIMES[self.take().text])
                parts.append(self.signed())
            elif self.line.starts_operand(self.at) and not self.starts_cell():
                is_attached = parts[-1].kind in ("group", "apply", "matrix") and not self.next.gap
                if self.next.kind == "number" and self.next.text[0].isascii() and not is_attached:
                    complaint = "lacks an operator or a separator. Put one before the number."
                    raise Misread(parts[-1].start, self.next.end, complaint)
                operators.append(" ")
                parts.append(self.phasor())
            else:
                return joined("product", "".join(operators), parts) if len(parts) > 1 else parts[0]

    def signed(self, is_phasor_allowed: bool = True) -> Node:
        start, signs = self.next.start, ""
        while self.next.text in SIGNS or (self.next.kind == "newline" and self.at < len(self.line)):
            signs += self.take().text.strip()
        node = self.phasor() if is_phasor_allowed else self.power()
        return self.node("sum", "+-"[signs.count("-") % 2], start, node) if signs else node

    def phasor(self) -> Node:
        """5∠30° is one number, also as a divisor."""
        size = self.power()
        if not self.accept("∠"):
            return size
        angle = self.signed(is_phasor_allowed=False)
        if self.next.text == "/" and angle.unsigned.kind not in ("group", "postfix"):
            raise self.line.fault("can divide the angle or the whole. Use brackets, as in 5∠(pi/6).")
        return joined("group", "∠", [joined("product", "*∠", [size, angle])])

    def power(self) -> Node:
        """A sign in a tower belongs to all that follows it: 2^-3^2 is 2^(-(3^2))."""
        base = self.postfix()
        if not (sign := self.accept(*RAISES)):
            return base
        return joined("power", sign, [base, self.nested(lambda: self.signed(is_phasor_allowed=False))])

    def postfix(self) -> Node:
        node = self.atom()
        for _ in range(self.limits.max_nesting):
            token = self.next
            if token.text == "^" and (mark := RAISED_MARK.match(self.line.spelled(self.at, self.at + 4))):
                self.at += len(mark[0])
                node = self.node("postfix", "°" if "°" in mark[0] else "ᴴ", node.start, node)
            elif token.text in MARKS:
                node = self.node("postfix", MARKS[self.take().text], node.start, node)
            elif token.kind == "sign" and token.text[-1] in SUPERSCRIPTS:
                size = self.node("number", self.take().text.translate(AS_DIGITS), token.start)
                node = joined("power", "^", [node, size.over("sum", "-", size) if "⁻" in token.text else size])
            elif token.text == "." and self.is_member():
                self.take()
                mark_or_name = MEMBERS.get(name := self.take().text, name)
                node = self.node("postfix" if name in MEMBERS else "member", mark_or_name, node.start, node)
            elif node.kind in ("name", "member", "apply") and self.is_applied(node):
                inside = self.brackets(is_call=True)
                arguments = inside.cells if inside.kind == "matrix" else inside.parts
                node = self.node("apply", token.text, node.start, node, *arguments)
            else:
                return node
        raise self.too_deep(node.start, node.end)

    def is_member(self) -> bool:
        """Tell A.T and A.inv() from Mathematica's product A.x."""
        line, dialect, name = self.line, self.dialect, self.line.text(self.at + 1)
        has_members = dialect.star != "entries" or dialect.first_index is not None
        is_named = (has_members or line.text(self.at + 2) == "(") and (dialect.is_code or len(name) > 2)
        return line.kind(self.at + 1) == "word" and line.clings(self.at) and (is_named or name in MEMBERS)

    def is_applied(self, head: Node) -> bool:
        """Brackets that list numbers by spaces or semicolons are a factor, as in x[1; 2]."""
        token, line = self.next, self.line
        is_call = len(head.text) > 2 and bool(self.dialect.operation(head.text)) and token.text == "("
        if token.text not in ("(", "[") or self.at not in line.partner or (token.gap and not is_call):
            return False
        is_listed = any(line.text(k) == ";" or line.stands_apart(k) for k in line.inside(self.at))
        return is_call or not is_listed or bool(self.dialect.operation(head.text) and head.text[0].isupper())

    def atom(self) -> Node:
        token = self.next
        if token.kind == "number":
            return self.number()
        if token.kind == "word" and token.text not in REASONS:
            return self.name()
        if token.kind == "open":
            return self.brackets()
        if token.kind in ("table", "string"):
            self.take()
            return Node(token.kind, token.text.strip("'\""), (), token.start, token.end, token.value)
        if self.accept("√"):
            return self.node("call", f"root{token.value or 2}", token.start, self.nested(self.atom))
        if self.accept("\\frac"):
            inside = self.node("product", "*/", token.start, self.argument(), self.argument())
            return inside.over("group", "(", inside)
        if not self.is_in_cell and self.accept("|"):
            inside = self.nested(self.sum)
            if self.accept("|"):
                return self.node("bars", "|", token.start, inside)
        raise self.stuck()

    def argument(self) -> Node:
        """One with no braces is one character, as in \\frac12."""
        token = self.next
        if token.kind in ("number", "word") and len(token.text) > 1 and token.text.isalnum():
            self.tokens[self.at] = replace(token, text=token.text[1:], start=token.start + 1)
            return Node("number" if token.kind == "number" else "name", token.text[0], (), token.start, token.start + 1)
        is_digit = token.kind == "number" and token.text.isdecimal()
        return self.node("number", self.take().text, token.start) if is_digit else self.nested(self.atom)

    def number(self) -> Node:
        token, line = self.take(), self.line
        ahead = "".join(" " * bool(each.gap) + each.text for each in self.tokens[self.at : self.at + 7])
        if token.text == "0." and re.match(r"\(\d+\)", ahead):
            raise line.fault(RECURRING, self.at - 1, self.at + 3)
        if token.text.isdecimal() and not (self.is_spaced and self.next.gap):
            for length, pattern in ((1, r" ?[¼-¾⅐-⅞]"), (3, r" \d+/\d+(?![\d.^eE])"), (7, r" ?\\frac\{\d+\}\{\d+\}")):
                if found := re.match(pattern, ahead):
                    self.at += length
                    return self.node("mixed", token.text + found[0], token.start)
        if re.fullmatch(f"[{VULGAR}]", token.text):
            return self.node("mixed", token.text, token.start)
        try:
            is_plain = token.text.isdecimal() or (self.mark != "," and token.text.replace(".", "", 1).isdecimal())
            text = token.text if is_plain else with_points(token.text, self.mark).strip()
        except Misread as fault:
            raise fault.at(token.start, token.end) from None
        if not (is_plain or re.fullmatch(rf"{DECIMAL}(?:[eEdD][-+]?\d+)?", text)):
            raise Misread(token.start, token.end, "is not a number. Check its commas and points.")
        return self.node("number", text, token.start)

    def name(self) -> Node:
        token, line = self.take(), self.line
        if FUNCTION.fullmatch(token.text) and line.text(self.at - 2) != ".":
            function = ALIASES.get(lower := token.text.lower(), lower).replace("arc", "a")
            if self.next.kind == "open" and self.next.text != OPEN:
                return self.node("call", function, token.start, self.brackets())
            if self.next.kind == "number" and function in BARE_FUNCTIONS:
                angle = self.postfix()
                if angle.text != "°" and (line.starts_operand(self.at) or self.next.text in ("/", *RAISES)):
                    raise Misread(token.start, self.next.end, "needs brackets around its argument, as in cos(2x).")
                return self.node("call", function, token.start, angle)
        name = self.node("name", plain_name(token.text), token.start)
        is_matrix = self.next.text in (OPEN, "{") or (self.next.gap and re.fullmatch(r"[A-Z\[]+", self.next.text))
        if token.text in PREFIX_CALLS and is_matrix:
            return self.node("apply", "(", token.start, name, self.nested(self.power))
        return name

    def brackets(self, is_call: bool = False) -> Node:
        """Return a group; or a matrix, if the brackets list entries."""
        opener, line = self.next, self.line
        if self.at not in line.partner:
            raise line.fault("opens a bracket that is never closed. Add the closing one.", self.at)
        inside, stop = line.inside(self.at), line.partner[self.at]
        outer = self.is_spaced, self.is_in_cell, self.has_rows
        texts = set(map(line.text, inside))
        is_inner = self.is_in_cell and line.text(self.at - 1) in (*SEPARATORS, *CLOSERS, "]", "}")
        has_lists = "," in texts and (is_inner or self.dialect.has_vectors) and ";" not in texts
        is_plain = all(line.kind(k) == "number" or line.text(k) in ("-", "\n") for k in inside)
        is_listed = opener.text == "[" or (opener.text == "(" and (";" in texts or is_plain))
        self.is_spaced = is_listed and not (has_lists or (is_call and ";" not in texts) or texts & RELATIONS)
        self.is_in_cell = self.is_spaced or opener.text == OPEN or "," in texts
        self.has_rows = self.is_spaced or bool(texts & RELATIONS and "," not in texts)
        if "j" in texts and self.is_spaced and PADDED_COMPLEX.fullmatch(line.spelled(self.at + 1, stop)):
            for k in inside[1:]:
                self.tokens[k].gap = int(line.text(k - 1) in "j\n")
        self.take()
        node = self.nested(lambda: self.rows(opener, stop, texts))
        self.is_spaced, self.is_in_cell, self.has_rows = outer
        is_one = len(cells := node.cells) == 1 and not texts & {",", ";", "|"} and opener.text != OPEN
        if is_one and (opener.text == "(" or cells[0].kind not in ("matrix", "group") or cells[0].text == "("):
            return node.over("group", opener.text, cells[0])
        return node.over("bars", "|", node) if opener.value else node

    def rows(self, opener: Token, stop: int, texts: set[str]) -> Node:
        rows: list[Node] = []
        cells: list[Node] = []
        is_bar = "⋮" in texts and self.line.spelled(self.at, stop).count("⋮") > 1
        is_open = True
        while self.at <= stop:
            token = self.next
            if self.at == stop or token.text == ";" or (token.kind == "newline" and self.has_rows):
                rows += [joined("row", "," * is_open, cells)] if cells else []
                cells, is_open = [], True
            elif (self.is_in_cell and token.text == "|") or (is_bar and token.text == "⋮"):
                cells.append(Node("bar", "|", (), token.start, token.end))
                is_open = True
            elif token.text in (",", "&", "∧", "and"):
                if is_open and not (cells and cells[-1].kind == "bar") and self.line.text(self.at + 1) != "|":
                    cells.append(Node("empty", "", (), token.start, token.end))
                is_open = True
            elif token.kind != "newline":
                if not (is_open or self.starts_cell()):
                    raise self.stuck()
                cells.append(self.relation())
                is_open = False
                if self.at > stop:
                    raise self.line.fault("has brackets that do not match. Close each with its own kind.")
                continue
            self.at += 1
        return self.node("matrix", opener.text + ";" * (";" in texts) + "," * ("," in texts), opener.start, *rows)
