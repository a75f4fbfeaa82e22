"""Cut the tokens into lines, pass over what only dresses them, and join those that go on."""

from bisect import bisect_left
from collections import Counter
from itertools import groupby, pairwise

from app.reading.ambiguity.sentences import CONTINUED
from app.reading.lexicon import words
from app.reading.source import Misread
from app.reading.text.lexer import unpacked
from app.reading.text.statements.brackets import BLOCK_CLOSES, BLOCK_OPENS, LATEX, Brackets
from app.reading.text.statements.line import ASSIGNS, INEQUALITIES, OPERATORS, RELATIONS, Context, Line
from app.reading.text.tokens import Token

CONGRUENCE = "belongs to a congruence. Only ordinary equations can be solved, not those with a modulus."
UNFINISHED = (*OPERATORS, "\\", "@", "&&")
PICTURES = "■"
"""From here on, Unicode has the shapes and emoji that puzzles use as unknowns."""


def lines_of(tokens: list[Token], context: Context, joins_brackets: bool = False) -> list[Line]:
    """Return the lines that show anything. In a script, a line goes on to the end of its brackets."""
    inside, depth = Counter[int](), 0
    if joins_brackets:
        text = Brackets(tokens)
        inside.update(text.places[k] for k in text.closers)
        inside.subtract(text.places[k] for k in text.closers.values())
    lines: list[list[Token]] = [[]]
    for k, token in enumerate(tokens):
        depth += inside.get(k, 0)
        if token.text in (BLOCK_OPENS, BLOCK_CLOSES):
            lines += [[token], []]
        elif token.kind == "newline" and not depth:
            lines.append([])
        else:
            lines[-1].append(token)
    return [line for each in lines if (line := Line(each, context))]


def has_equations(lines: list[Line]) -> bool:
    """Tell whether more lines relate names than are rows of numbers."""
    votes = 0
    for line in lines:
        kinds = Counter(token.kind for token in line.shown)
        if kinds["terms"] or any(token.text in (*RELATIONS, *INEQUALITIES, "≈") for token in line.shown[1:]):
            votes += bool(kinds["terms"] or kinds["word"] or any(token.text >= PICTURES for token in line.shown))
        elif kinds["numbers"] or (kinds["number"] > 1 + kinds["word"] and line.kind(0) != "open"):
            votes -= 1 + kinds["numbers"]
    return votes > 0


def mark_addresses(tokens: list[Token], context: Context) -> list[tuple[int, int]]:
    """Make a note of each web or mail address, and return their places."""
    text = context.source.text
    spans = (
        [found.span() for found in words.ADDRESS.finditer(text)] if "//" in text or "@" in text or "www" in text else []
    )
    for span in spans:
        first, stop = (bisect_left(tokens, at, key=lambda token: token.start) for at in span)
        for token in tokens[first:stop]:
            token.role = "note" if token.role == "math" else token.role
    return spans


def record_surroundings(tokens: list[Token], context: Context) -> None:
    """Tell the ledger of the markup and the comments, and the user of a comment that may matter."""
    for role, group in groupby(tokens, lambda token: "markup" if token.kind == "prompt" else token.role):
        if role in ("markup", "comment"):
            run = list(group)
            context.source.ledger.pass_over(run[0].start, run[-1].end, "markup" if role == "markup" else "comment")
            if role == "comment":
                _weigh_comment(run[0].start, run[-1].end, context)


def _weigh_comment(start: int, end: int, context: Context) -> None:
    source = context.source
    text = source.text[start:end]
    said = text.lower().replace("(", " ").replace(")", " ").strip("#%/ .").split()
    if context.is_script:
        is_weighty = not words.SCALING.isdisjoint(said) or (text[0] == "%" and "".join(said).isdigit())
    else:
        if any(words.MODULUS.fullmatch(word) and (word + after)[-1].isdigit() for word, after in pairwise([*said, ""])):
            raise Misread(start, end, CONGRUENCE)
        is_weighty = "=" in text and not source.text[source.text.rfind("\n", 0, start) + 1 : start].strip()
    if is_weighty:
        source.skip(start, end)


def undressed(line: Line) -> Line:
    """Pass over a ruled line, and the bars of a frame or of a Markdown table around an equation."""
    if len(line) > 1 and len(spelled := line.spelled()) > 2 and set(spelled) <= set("-=_*~+─━"):
        return line.without(0, len(line), "markup")
    if not line.context.is_script and any(token.kind == "numbers" for token in line.shown):
        line = line.like(unpacked(line.tokens, "numbers"))
    bars = line.find("|") if line.text(0) == "|" and not line.context.is_script else []
    if not bars or bars[-1] != len(line) - 1:
        return line
    cells = [(left + 1, right) for left, right in pairwise(bars) if "=" in line.spelled(left + 2, right - 1)]
    if len(cells) != 1 or not line.ends_operand(cells[0][1] - 1):
        return line
    first, stop = cells[0]
    if len(bars) > 2 and not (line.starts_term(first) and all(line.gap(k) for k in bars[1:])):
        return line
    if stop < len(line) - 1:
        line.skip(stop + 1, len(line) - 1)
    return line.without(stop, len(line), "label").without(0, first, "label")


def continued(lines: list[Line]) -> list[Line]:
    """Join a line to the one before if an operator or an equals sign is left hanging between them."""
    groups: list[list[Line]] = []
    has_relation = False
    for line in lines:
        goes_on = bool(groups) and not line.is_prompted and _goes_on(groups[-1][-1], line, has_relation)
        if goes_on and has_relation and line.relations[:1] > [0] and (above := groups[-1][-1]).last in UNFINISHED:
            goes_on = above.doubt(CONTINUED) == "chain"
            if not goes_on:
                above.without(len(above) - 1, len(above), "asked")
                groups[-1].append(line.like([]))
        if not goes_on:
            groups.append([])
        groups[-1].append(line)
        has_relation = bool(line.relations) or (goes_on and has_relation)
    return [group[0] if len(group) == 1 else _joined(group) for group in groups]


def _joined(lines: list[Line]) -> Line:
    tokens = list(lines[0].tokens)
    for line in filter(None, lines[1:]):
        tokens += [Token("space", " ", line.tokens[0].start, line.tokens[0].start), *line.tokens]
    return lines[0].like(tokens)


def _goes_on(above: Line, line: Line, has_relation: bool) -> bool:
    end = len(above) - 1
    if line.text(0) == "=":
        return True
    if above.last in UNFINISHED:
        return above.text(end - 1) not in (":", "import") and not above.is_known(end - 1)
    if above.last in (*ASSIGNS, "=="):
        return not line.relations
    if above.last == ":":
        return len(above) == 2 and line.is_matrix(0)
    return above.last[0] == LATEX and _formula_goes_on(line, has_relation)


def _formula_goes_on(line: Line, has_relation: bool) -> bool:
    """In LaTeX, a line that ends with a matrix may have another term below it, or another factor of a left side."""
    matrices = [k for k, token in enumerate(line.shown) if token.text[0] == LATEX]
    if matrices[:1] == [0]:
        after = next((token.text for token in line.shown if token.text[0] not in (LATEX, "*")), "")
        return after == "=" and not has_relation
    return bool(matrices) and line.text(0) in ("+", "-", "*") and all(k > matrices[0] for k in line.relations)


def refuse_congruence(line: Line) -> None:
    """Refuse ≡ and "mod 7". In code, mod(k, 2) is a call like any other."""
    for k, token in enumerate(line.shown):
        is_modulus = token.kind == "word" and token.text[0] in "mM" and words.MODULUS.fullmatch(token.text)
        if is_modulus and line.context.is_script and line.is_called(k):
            continue
        has_number = is_modulus and (token.text[-1].isdigit() or line.starts_operand(k + 1)) and not line.is_word(k + 1)
        if token.text == "≡" or has_number:
            raise line.fault(CONGRUENCE, k, min(len(line), k + 2))
