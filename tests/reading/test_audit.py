"""Nothing typed is lost: not to a slip of the hand, and not to a fault in the reader itself."""

import random

import pytest

from app.errors import GivensError
from app.limits import DEFAULT_LIMITS
from app.reading import read
from app.reading.source import Misread, Source
from app.reading.text import markup
from app.reading.text.dialects import COMMON, DIALECTS
from app.reading.text.parser import parse
from app.reading.text.prose import passage
from app.reading.text.tokens import Line
from app.reading.text.tree import rewritten
from tests.reading.test_text import rows_of

EQUATIONS = "2x + 7y = 3\nx - 3y = 5\n4x + z = 9"
SCRIPT = "A = [2 7; 1 -3]\nb = [3; 5] + [1; 1]\nx = A\\b"
PIECES = [
    *"0123456789  \n\t,;|=+-*/^()[]{}.'\"\\%#:&_$<>@!?xyeijAXbI½²ᵀ√π∠°…",
    *("sqrt", "sin", "inv(", "end", "for ", " and ", "Solve ", "==", "<-", ":=", ".*", "**", "1e", "<b>", "&amp;"),
    *("\\frac", "\\sqrt", "\\text{", "\\left", "\\right", "\\begin{bmatrix}", "\\end{bmatrix}", "\\\\", "^{", "_{"),
]


def jumbles(count):
    chance = random.Random(20)
    return ["".join(chance.choices(PIECES, k=chance.randint(1, 14))) for _ in range(count)]


def is_noticed(text):
    try:
        return any(warning.choices for warning in read(text).warnings)
    except GivensError:
        return True


@pytest.mark.parametrize("dialect", [COMMON, *DIALECTS], ids=lambda dialect: DIALECTS.count(dialect))
def test_the_lexer_and_the_parser_raise_only_their_own_fault(dialect):
    parsed = 0
    for text in jumbles(600):
        try:
            if tokens := markup.undressed(Source(text, DEFAULT_LIMITS), dialect):
                tree = parse(Line(tokens), DEFAULT_LIMITS, dialect)
                parsed += all(0 <= node.start <= node.end <= len(text) for node in tree.walk())
        except Misread as fault:
            assert 0 <= fault.start <= len(text), text
    assert parsed > 30


@pytest.mark.parametrize(
    "frame", ["{}", "2x + y = 3\n{}", "x + {} = 1", SCRIPT + "\n{}", "A = [1 {}; 3 4]\nA x = [1; 2]"]
)
def test_any_jumble_is_read_or_refused_in_a_sentence(frame):
    for text in jumbles(500):
        try:
            read(frame.format(text))
        except GivensError as refusal:
            assert 0 < len(refusal.message) < 1000, text


def without_a_token(tokens):
    return [token for token in tokens if token.text != "7"]


def without_a_line(statements):
    return statements[:1] + statements[2:]


def without_a_term(tree):
    return rewritten(tree, lambda node: node.parts[0] if node.kind == "sum" and len(node.parts) > 1 else None)


@pytest.mark.parametrize(
    ("part", "damage", "text"),
    [
        ("undressed", without_a_token, EQUATIONS),
        ("without_remarks", without_a_line, EQUATIONS),
        ("parse", without_a_term, EQUATIONS),
        ("parse", without_a_term, SCRIPT),
    ],
)
def test_the_audit_catches_what_a_broken_part_drops(monkeypatch, part, damage, text):
    whole, right = getattr(passage, part), rows_of(read(text))
    monkeypatch.setattr(passage, part, lambda *arguments: damage(whole(*arguments)))
    with pytest.raises(GivensError, match="could not be accounted for"):
        read(text)
    monkeypatch.setattr("app.reading.text.reader.audit", lambda *_: None)
    assert rows_of(read(text)) != right


def test_the_audit_asks_about_an_equation_that_was_taken_for_a_sentence(monkeypatch):
    def as_sentence(statements, _has_matrices, source):
        source.ledger.pass_over(*statements[0].line.span(), "sentence")
        return statements[1:]

    assert not is_noticed(EQUATIONS)
    monkeypatch.setattr(passage, "without_remarks", as_sentence)
    assert is_noticed(EQUATIONS)


@pytest.mark.parametrize(
    "text",
    [
        "2(x + 1 = 5 - y\nx - y = 0",
        "x + y = 3 +\nx - y = 0",
        "y = 4x # 3\nx + y = 1",
        "1. 9x + y = 8\nx - y = 0",
        "1.;6x + y = 2\nx - y = 0",
        "2x) + y = 3\nx - y = 0",
        "2x % y = 3\nx - y = 0",
        "A = [1 2; 3 4\nb = [1; 2]",
        "A = [2 1; 1 2]; b = [1; 2]\nx = solve(A, b",
        "1 x 2 3 | 4",
        '{"": [1]}',
    ],
)
def test_a_slip_is_never_passed_over(text):
    assert is_noticed(text)


@pytest.mark.parametrize("lines", [1, 200])
@pytest.mark.parametrize("system", [EQUATIONS, SCRIPT, "a) 2x + y = 3\nb) x - 3y = 5"])
def test_the_amount_of_prose_changes_no_reading(system, lines):
    prose = "The bridge was surveyed in the spring, and its joints were found sound.\n" * lines
    assert rows_of(read(f"{prose}{system}\n{prose}")) == rows_of(read(system))


def test_unknown_surroundings_are_refused_with_the_mathematics_as_a_choice():
    with pytest.raises(GivensError) as refusal:
        read("@@eq{2x + y = 3}@@ ~~ @@eq{x - 3y = 5}@@")
    assert [rows_of(read(**choice.request)) for choice in refusal.value.choices] == ["2 1 | 3; 1 -3 | 5"]
