"""A model: one equation in the columns of a table and some unknowns, in the grammar of every other equation."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from app.errors import Choice
from app.numbers.rational import ONE
from app.reading.ambiguity import fits as questions
from app.reading.fits.letters import NAME, respelled
from app.reading.fits.notation import equations_for
from app.reading.lexicon.functions import CIRCULAR, PI_NAMES
from app.reading.lexicon.letters import plain_name
from app.reading.lexicon.tables import ERROR_TERM, IN_DEGREES
from app.reading.source import Misread, Source
from app.reading.text.evaluate.affine import Affine
from app.reading.text.evaluate.evaluator import Evaluator
from app.reading.text.evaluate.notation import Notation
from app.reading.text.parser import parse_text
from app.reading.text.tree import Node, glued, rewritten
from app.reading.values import scalars
from app.reading.values.marks import evidence, with_points

COEFFICIENT = re.compile(r"[^\W\d](?:_?\d+)?")
"""What may be glued to the front of a column's name, as in mx or b1x."""
FUNCTION_OF = re.compile(rf"({NAME.pattern})\(([\w, ]+)\) *(?==)")
UNIT_WORDS = ("deg", "rad")


@dataclass
class Model:
    source: Source
    """Its text is the model's."""
    columns: list[str]
    headings: Sequence[str]

    @cached_property
    def sides(self) -> tuple[Node, Node]:
        text = self.source.text
        scalars.require_short(0, len(text), self.source.limits)
        if "~" in text or text.count("=") != 1 or not all(side.strip() for side in text.split("=")):
            complaint = "is not one equation. Write the model with its coefficients, as in y = a + b x."
            raise Misread(0, len(text), complaint, choices=equations_for(text, self.columns))
        if function := FUNCTION_OF.match(text):
            text = self._without_arguments(function) + text[function.end() :]
        at = text.index("=")
        return self.formula((0, at), text), self._without_error(self.formula((at + 1, len(text)), text))

    def formula(self, span: tuple[int, int] | None = None, text: str = "") -> Node:
        """Return the tree of a side; or of the whole text, which is then a formula in the columns."""
        text = text or self.source.text
        tree = parse_text(self.source.trial(with_points(text, self.source.decimal or evidence([text]))), span)
        for node in (each for each in tree.walk() if each.kind == "apply"):
            if node.parts[0].text in self.columns and node.parts[-1].text.isdecimal():
                raise node.fault("can be a product or one entry of a column. For a product, put * before the bracket.")
        return rewritten(rewritten(Notation(defined=self.columns)(tree), self._parted), self._in_degrees)

    def evaluator(self, values: dict[str, Any], arithmetic: Any) -> Evaluator:
        """Return one in which each name with no value is an unknown."""

        def meaning(name: Node) -> Affine | None:
            return None if name.text in PI_NAMES else Affine((), values.get(name.text, {name.text: ONE}))

        return Evaluator(self.source, arithmetic, meaning, in_model=True)

    def _in_degrees(self, node: Node) -> Node | None:
        """A column that is headed as in degrees is so in sin(2 angle). Other factors may be there to convert it."""
        if node.kind != "call" or node.text not in CIRCULAR:
            return None
        angle = node.parts[0].bare
        in_degrees = {name for name, each in zip(self.columns, self.headings, strict=False) if IN_DEGREES.search(each)}
        texts = {each.text for each in angle.walk()}
        if not texts & in_degrees or texts & {*PI_NAMES, *UNIT_WORDS, "°", "radians"}:
            return None
        numbers = (each.text for each in angle.walk() if each.kind == "number")
        if not (angle.names() <= in_degrees and all(each.isdecimal() and len(each) < 3 for each in numbers)):
            question = questions.converted_angle(min(texts & in_degrees))
            if self.source.doubt(question, node.start, node.end) == "radians":
                return None
        whole = angle if angle.kind == "name" else angle.over("group", "(", angle)
        return node._replace(parts=(angle.over("group", "(", angle.over("postfix", "°", whole)),))

    def _without_error(self, side: Node) -> Node:
        """In y = a + b x + ε the last term is the scatter. With no other constant it may be the intercept."""
        if side.kind != "sum" or len(side.parts) < 2:
            return side
        *terms, last = side.parts
        if last.kind != "name" or last.text in self.columns or not ERROR_TERM.fullmatch(last.text):
            return side
        has_constant = any(term.kind == "name" and not self.is_known(term) for term in terms)
        is_letter = last.text in ("e", "u")
        if not has_constant and (
            is_letter or self.source.doubt(questions.ERROR_OR_CONSTANT, last.start, last.end) != "scatter"
        ):
            return side
        return side._replace(text=side.text[:-1], parts=tuple(terms), end=terms[-1].end)

    def _without_arguments(self, notation: re.Match[str]) -> str:
        """In y(x) = ..., the bracket only says what y depends on."""
        arguments = {plain_name(each.strip()) for each in notation[2].split(",")}
        is_plain = arguments <= set(self.columns) and (len(notation[1]) == 1 or notation[1] in self.columns)
        return notation[1].ljust(notation.end()) if is_plain else notation[0]

    @cached_property
    def names(self) -> list[str]:
        found = (node.text for side in self.sides for node in side.walk() if node.kind == "name")
        return [name for name in dict.fromkeys(found) if name not in (*PI_NAMES, *UNIT_WORDS) or name in self.columns]

    def is_known(self, node: Node) -> bool:
        return node.names() <= {*self.columns, *PI_NAMES}

    @cached_property
    def observed(self) -> Node:
        """The side that holds the measurements: the left, unless only the right is free of unknowns."""
        left, right = self.sides
        return right if self.is_known(right) and not self.is_known(left) else left

    @property
    def fitted(self) -> Node:
        return self.sides[self.observed is self.sides[0]]

    def _parted(self, node: Node) -> Node | None:
        """Part bx^2 into b·x², and read e^x as exp(x)."""
        if node.kind == "power" and node.parts[0].text == "e" and "e" not in self.columns:
            return node.over("call", "exp", rewritten(node.parts[1], self._parted))
        return self._pieces(node) if node.kind == "name" else None

    def _pieces(self, node: Node) -> Node:
        pieces, end = list[Node](), len(node.text)
        while end and plain_name(node.text) not in self.columns:
            start = next((k for k in range(end) if self._is_column(node.text[k:end])), None)
            if start is None and not (pieces and COEFFICIENT.fullmatch(node.text[:end])):
                break
            start = start or 0
            pieces.insert(0, Node("name", plain_name(node.text[start:end]), (), node.start + start, node.start + end))
            if not (end := start):
                return glued(node, *pieces)
        return self._column_first(node) or node._replace(text=plain_name(node.text))

    def _column_first(self, node: Node) -> Node | None:
        """The IR of V = IR is I times R, unless I stands elsewhere too. The Vo of V = Vo + R I is one name."""
        text, name = self.source.text, node.text
        cuts = (k for k in range(1, len(name)) if name[:k] in self.columns and COEFFICIENT.fullmatch(name[k:]))
        k = next(cuts, 0)
        if not k or plain_name(name) in (*self.columns, *PI_NAMES) or name[:k] in NAME.findall(text.partition("=")[0]):
            return None
        question = questions.column_and_unknown(name, name[:k], "name" if name[:k] in NAME.findall(text) else "product")
        if self.source.doubt(question, node.start, node.end) == "name":
            return None
        column, unknown = node._replace(text=name[:k], end=node.start + k), node._replace(start=node.start + k)
        return glued(node, column, unknown._replace(text=plain_name(name[k:])))

    def _is_column(self, text: str) -> bool:
        return bool(NAME.fullmatch(text)) and plain_name(text) in self.columns

    def text_of(self, node: Node) -> str:
        return self.source.text[node.start : node.end].strip()

    def nonlinear(self, fault: Misread) -> Misread:
        """Add the usual remedy to a refusal: a product of powers and exponentials is linear in logarithms."""
        listed = ", ".join(self.columns[:12]) + ", …" * (len(self.columns) > 12)
        why = fault.complaint.partition(": ")[2].partition(". ")[0]
        complaint = f"is not linear in the unknowns: {why}. Every name but the columns' ({listed}) is an unknown."
        observed, factors = self.observed, _factors(self.fitted)
        terms = list(map(self._logarithm, factors))
        if not (self.is_known(observed) and all(terms) and any(each.kind in ("call", "power") for each in factors)):
            remedy = "Write the model as a sum of unknowns, each times something known."
            return replace(fault, complaint=f"{complaint} {remedy}", choices=())
        model = f"ln({self.text_of(observed)}) = {' + '.join(terms)}".replace("+ -", "- ")
        remedy = f"Fit its logarithm instead: {model}, where ln_ marks the logarithm of an unknown."
        return replace(fault, complaint=f"{complaint} {remedy}", choices=(Choice(f"Fit {model}", {"model": model}),))

    def _logarithm(self, factor: Node) -> str:
        if self.is_known(factor):
            return f"ln({self.text_of(factor)})"
        if factor.kind == "name":
            return f"ln_{factor.text}"
        if (factor.kind, factor.text) == ("call", "exp"):
            return self.written(_bare(factor.parts[0]), {})
        if factor.kind == "power":
            base, exponent = factor.parts
            if self.is_known(exponent) or self.is_known(base):
                return (logarithm := self._logarithm(base)) and f"{self.text_of(exponent)} {logarithm}"
        return ""

    def written(self, node: Node, values: dict[str, str]) -> str:
        """Write a side anew, with a sign in every product and these decimals for the unknowns."""
        parts = [self.written(part, values) for part in node.parts]
        match node.kind:
            case "name":
                return values.get(node.text, node.text)
            case "group":
                return f"({parts[0]})"
            case "call":
                name = {"root2": "sqrt", "root3": "cbrt"}.get(node.text, node.text)
                return name + (parts[0] if node.parts[0].kind == "group" else f"({parts[0]})")
            case "postfix":
                return parts[0] + node.text
            case "power":
                return "^".join(parts)
            case "product":
                rest = (
                    ("/" if sign == "/" else "*") + (f"({part})" if part[0] == "-" else part)
                    for sign, part in zip(node.text[1:], parts[1:], strict=True)
                )
                return parts[0] + "".join(rest)
            case "sum":
                signs = ["+-"[(sign == "-") != (part[0] == "-")] for sign, part in zip(node.text, parts, strict=True)]
                text = " ".join(f"{sign} {part.removeprefix('-')}" for sign, part in zip(signs, parts, strict=True))
                return text[2:] if text[0] == "+" else "-" + text[2:]
        return node.text


def model_of(text: str, headings: Sequence[str], letters: list[str], like: Source, option: str = "model") -> Model:
    source = Source(" ".join(respelled(text, headings).split()), like.limits, like.options, (option,))
    source.questions = like.questions
    return Model(source, letters, headings)


def _bare(node: Node) -> Node:
    return _bare(node.parts[0]) if node.kind == "group" or node.text == "+" else node


def _factors(node: Node) -> list[Node]:
    if node.kind == "product" and "/" not in node.text:
        return [factor for part in node.parts for factor in _factors(part)]
    return [node]
