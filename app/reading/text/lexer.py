"""Cut a text into tokens, once. Every character is a space, is in a token, or is passed over in the ledger."""

import html
import re
from functools import cache
from typing import cast

from app.reading.lexicon import signs, words
from app.reading.lexicon.letters import LETTER, SUPERSCRIPTS, VULGAR
from app.reading.source import Misread, Source, tidy
from app.reading.text.dialects import ENTRY, Dialect
from app.reading.text.tokens import EDGE, WIDE, Kind, Span, Token
from app.reading.values.bulk import TERM, read_brackets

GLUED_FUNCTION = r"(?:sin|cos|tan|sqrt)(?:\d| ?\(| \d)"
WORD = (
    r"j(?:\d*\.\d+|\d+(?=[eE][-+]?\d))(?:[eE][-+]?\d+)?|π[\d₀-₉]*(?:_\d+)?|(?:sin|cos|tan|cot|ln|sqrt)(?=\d)"
    rf"|(?![aA](?:rc)?(?:sin|cos|tan) ?\([^°)]*\))[A-Za-z]{{1,2}}?\d*(?={GLUED_FUNCTION})"
    rf"|{LETTER}(?:{LETTER}|[\d₀-₉]|_(?=[^\W_])|[.](?=[a-zA-Z]))*+(?:_\{{[\w, ]+\}})?"
)
"""An engineer's j2.5 is a name, as j2 is. Tcos30 is three tokens. [.] stands for what a dialect allows in a name."""
MANTISSA = r"(?:\d+(?:\.(?!\.|[*/^](?!\*))\d*)?|(?<![.\w)\]}])\.\d+)"
BASE = {
    "newline": r"\n",
    "space": r"[^\S\n]+",
    "number": rf"{MANTISSA}(?:[eE][-+]?\d+|[dD][-+]\d\d+(?!\w))?|[{VULGAR}]",
    "word": WORD,
    "open": r"[(\[{]",
    "close": r"[)\]}]",
    "command": r"\\(?:[a-zA-Z]+|\\)",
    "sign": rf"[⁻⁺]?[{SUPERSCRIPTS}]+|[-=]{{2,}}>|\.{{2,}}|\.[*/^'](?!\*)|\*\*|\+/-|= ?=|=>|->|&&|[-+*/:<>!~]=|.",
}
STRING = r"""(?:(?<=[(\[{,=:])|(?<=[(\[{,=:] ))(?:"[^"\n]*"|'[^'\n]*')|"\w*"(?= *:)"""
FIELD = re.compile(r"\{([^{}:=!]+)[^{}]*\}")
TAG = r"</?(?P<element>[a-z]+\d?)(?: +[\w-]+=[^<>\n]{0,80}| ?/)?>|&(?:[a-z]{2,6}|#\d+);"
TAGS = {"br": "\n", "p": "\n", "div": "\n", "li": "\n", "<sub>": "_{", "</sub>": "}", "<sup>": "^{", "</sup>": "}"}
EDGES = r"^ *```+\w* *$|(?::\w+:)?`+|\[/?(?:la)?tex\]|^[ |:]*[-=_*~+─━]{3}[-=_*~+─━|: ]*$|[\uf8eb-\uf8fe⎫⎬⎭⎰⎱┤]"
"""Markdown's code and rules, the tags of forums, and the pieces of tall brackets in a PDF."""
ADDRESS = r"\b(?:https?://|www\.)[^\s<>\"$]+"
IN_PAGES = {"address": ADDRESS, "tag": TAG, "edge": EDGES, "heading": r"^ *# (?=Columns? \d)"}
SHORTEST_BULK = 1000
IN_BULK = {
    "long": rf"[\[{{](?=[-+\d.,;\s\[\]{{}}eEij]{{{SHORTEST_BULK}}})",
    "rows": rf"^(?=[-+\d.,;\seEij]{{{SHORTEST_BULK}}})(?:[ \t]*[-+.\d][-+\d.,; \teEij]*+(?:\n|\Z))+",
    "terms": rf"(?=[-+])(?:{TERM.pattern}(?= ?[-+=])){{24,}}+",
}
NOT_IN_BULK = re.compile(r"[eE](?![-+]?\d|[a-zA-Z])(?<![a-zA-Z].)")
"""Beside an unknown e, each 2e+3 must be looked at."""
LONGEST_TYPED = 5000
"""In a text so short that a person may have typed it, every term is looked at."""


@cache
def _scanner(dialect: Dialect, is_latex: bool, bulk: tuple[str, ...]) -> tuple[re.Pattern[str], dict[str, str]]:
    """Return one pattern with a named group for each rule, and the text that goes with some. The first rule counts."""
    spellings = {f"spelling{k}": each for k, each in enumerate(dialect.spellings.items())}
    refused = {f"refused{k}": each for k, each in enumerate(dialect.refused.items())}
    rules = {
        "prompt": dialect.prompts and rf"^[ \t]*(?:{'|'.join(dialect.prompts)})",
        **{name: IN_BULK[name] for name in bulk},
        **{name: pattern for name, (pattern, _) in spellings.items()},
        "noise": "|".join(dialect.noise),
        **(IN_PAGES if dialect.prompts else {}),
        "comment": "|".join(dialect.comments),
        "template": dialect.joins_lists and r"""\bf(?:"[^"\n]*"|'[^'\n]*')""",
        "string": not is_latex and STRING,
        **{name: pattern for name, (pattern, _) in refused.items()},
        **BASE,
        "word": (r"_+[a-zA-Z]\w*|" if dialect.is_code else "") + WORD.replace("[.]", f"[{dialect.in_names}_]"),
        "command": is_latex and BASE["command"],
    }
    pattern = "|".join(f"(?P<{name}>{rule})" for name, rule in rules.items() if rule)
    return re.compile(pattern, re.MULTILINE), {name: text for name, (_, text) in (spellings | refused).items()}


def tokens_in(source: Source, dialect: Dialect, is_latex: bool = False, span: Span | None = None) -> list[Token]:
    text, (at, end) = source.text, span or (0, len(source.text))
    is_long = end - at > SHORTEST_BULK and source.decimal != "," and bool(dialect.prompts)
    has_terms = is_long and end - at > LONGEST_TYPED and not (source.letters.declared or NOT_IN_BULK.search(text))
    scanner, texts = _scanner(dialect, is_latex, ("long", "rows") * is_long + ("terms",) * has_terms)
    tokens: list[Token] = []
    gap = depth = singly_until = 0
    while found := (scanner if at >= singly_until else _scanner(dialect, is_latex, ())[0]).match(text, at, end):
        rule, piece, (start, at) = cast(str, found.lastgroup), found[0], found.span()
        count = len(tokens)
        if rule == "space":
            gap += WIDE if "\t" in piece else len(piece)
        elif rule in BASE or rule in ("prompt", "string", "terms"):
            depth = max(0, depth + (rule == "open") - (rule == "close"))
            tokens.append(Token(cast(Kind, rule), _usual(piece) if rule == "sign" else piece, start, at))
        elif rule == "rows" and not depth:
            tokens.append(Token("table", "0 0", start, at := at - piece.endswith("\n")))
        elif rule in IN_BULK:
            block, stop = read_brackets(text, start, source.limits) if rule == "long" else (None, at)
            tokens += [Token("table", "[", start, stop, value=lambda read=block: read)] if block else []
            at, singly_until = (stop, 0) if block else (start, stop)
        elif rule == "template":  # Of f"det = {det(A):.2f}", the fields stand as further arguments.
            tokens.append(Token("string", "", start, start + 1))
            source.ledger.pass_over(start, at, "idle")
            for each in FIELD.finditer(text, start, at):
                tokens += [Token("sign", ",", *[each.start()] * 2), *tokens_in(source, dialect, False, each.span(1))]
        elif rule.startswith("refused"):
            tokens.append(Token("refused", piece, start, at, value=texts[rule]))
        elif meaning := texts.get(rule) or (rule == "tag" and _meaning_of(found)):
            tokens += standing_for(meaning, start, at)
            if meaning in ("\n", ";"):
                source.ledger.pass_over(start, at, "markup")
        else:
            _pass_over(rule, start, at, source)
            gap += EDGE if rule == "edge" else int("\n" in piece or rule == "comment")
        if len(tokens) > count:
            tokens[count].gap, gap = gap, 0
    return tokens


def _usual(sign: str) -> str:
    if len(sign) > 1 and sign[0] in ".-=" and sign[0] == sign[1]:
        return "…" if sign[0] == "." else "→" if sign[-1] == ">" else sign
    return signs.SPELLINGS.get(sign, sign.replace(" ", ""))


def _meaning_of(tag: re.Match[str]) -> str:
    if tag[0][0] == "&":
        return "" if (char := html.unescape(tag[0])) == tag[0] else tidy(char).strip()
    return TAGS.get(tag[0]) or TAGS.get(tag["element"], "")


def standing_for(meaning: str, start: int, end: int, gap: int = 0) -> list[Token]:
    """Return the tokens of `meaning`, each in the place of the piece that it stands for."""
    pieces = (found for found in _scanner(ENTRY, False, ())[0].finditer(meaning) if found.lastgroup != "space")
    return [Token(cast(Kind, found.lastgroup), _usual(found[0]), start, end, gap) for found in pieces]


def _pass_over(rule: str, start: int, end: int, source: Source) -> None:
    source.ledger.pass_over(start, end, rule if rule in ("comment", "address") else "markup")  # type: ignore[arg-type]
    if rule == "comment" and end - start < 500:
        if modulus := words.CONGRUENCE.search(source.text, start, end):
            raise Misread(*modulus.span(), signs.CONGRUENCE)
        if words.WEIGHTY.search(source.text[start:end]):
            source.skip(start, end)
