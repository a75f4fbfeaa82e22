"""Make each name one token, and take a census of where the names are used."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from app.reading.former.around.words import CALL
from app.reading.former.runs import Run
from app.reading.former.tokens import COEFFICIENT, NAME, Token, tokenise
from app.reading.values.grammar import plain_name

SUBSCRIPT = re.compile(r"_(?:\d+|[^\W\d_]+\d*|\{[\w, ]+\})|\(\d+\)|\[\d+\]")
IN_TERMS = re.compile(rf"[-+] ?(?:{COEFFICIENT} ?\*? ?)?({NAME})")
LONGEST_SUBSCRIPT = 12


class Use(NamedTuple):
    run: Run
    k: int

    @property
    def token(self) -> Token:
        return self.run.shown[self.k]


@dataclass
class Census:
    equations: list[Run]
    uses: dict[str, list[Use]]
    """Of the uses inside long runs of terms, only the first is kept."""
    parameters: set[str] = field(default_factory=set)
    """The letters that are no unknowns. They are not in `uses`."""

    @cached_property
    def surplus(self) -> int:
        """How many more names there are than equations. A misread name usually makes it positive."""
        return len(self.uses.keys() - {"i", "j"}) - len(self.equations)

    def singles(self) -> Iterator[tuple[str, Use]]:
        """Yield each use that is a token of its own."""
        return ((name, use) for name, uses in self.uses.items() for use in uses if use.token.kind == "word")


def census_of(equations: list[Run], constants: frozenset[str] = frozenset()) -> Census:
    uses: dict[str, list[Use]] = {}
    in_terms: set[str] = set()
    for run in equations:
        for k, token in enumerate(run.shown):
            if token.kind == "word" and not _is_reserved(run, k):
                uses.setdefault(plain_name(token.text), []).append(Use(run, k))
            elif token.kind == "terms":
                new = set(IN_TERMS.findall(token.text)) - in_terms
                in_terms |= new
                for name in sorted(name for name in new if not CALL.fullmatch(name)):
                    uses.setdefault(plain_name(name), []).append(Use(run, k))
    return Census(equations, {name: each for name, each in uses.items() if name not in constants})


def _is_reserved(run: Run, k: int) -> bool:
    text = run.text(k)
    if text.lower().rstrip("s") in ("deg", "degree", "rad", "radian"):
        return run.depths[k] > 0 and run.kind(k + 1) == "close"
    return bool(CALL.fullmatch(text)) and (text not in ("cot", "sec", "csc") or run.starts_operand(k + 1))


def with_whole_names(tokens: list[Token]) -> Run:
    """Return the mathematics of an equation afresh, with x_{1} and x(1) each as one word."""
    given = [token for token in tokens if token.role == "math"]
    whole: list[Token] = []
    k = 0
    while k < len(given):
        token, k = replace(given[k]), k + 1
        while token.kind == "word" and (length := _subscript_length(token, given[k : k + LONGEST_SUBSCRIPT])):
            token.text += "".join(each.text for each in given[k : k + length]).rstrip(".")
            token.end, k = given[k + length - 1].end, k + length
        whole.append(token)
    return Run(whole)


def _subscript_length(name: Token, following: list[Token]) -> int:
    if name.text in ("Δ", "Σ") and following and following[0].kind == "word":
        return 1
    if name.text in ("m", "km", "cm", "ft") and "".join(token.text for token in following[:2]) in ("/s", "/h"):
        return 2
    if not following or following[0].text[0] not in "_([.":
        return 0
    if following[0].kind == "number":
        return int(bool(re.fullmatch(r"j\d*", name.text)))
    if following[0].text != "_" and CALL.search(name.text[-4:]) and len(name.text) > 1:
        return 0
    text = ""
    for length, token in enumerate(following, 1):
        text += token.text
        if SUBSCRIPT.fullmatch(text.rstrip(".") if length == len(following) else text):
            return length
    return 0


def respelled(equations: list[Run], spellings: dict[int, str]) -> list[Run]:
    """Return the equations with other text for some tokens, which are given by their `id`."""

    def tokens_for(token: Token) -> list[Token]:
        if id(token) not in spellings:
            return [token]
        return [replace(each, start=token.start, end=token.end) for each in tokenise(spellings[id(token)])]

    if not spellings:
        return equations
    return [with_whole_names([each for token in run.tokens for each in tokens_for(token)]) for run in equations]
