"""Tell what each pair of brackets is: a matrix, a call's arguments, a block of code, or a frame around equations.

The first two are folded into one token, so that the rules about lines and sentences never look inside them.
"""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from app.reading.source import Misread
from app.reading.text.statements.line import ASSIGNS, OPERATORS, RELATIONS, Context, Folded, is_function, unfolded
from app.reading.text.tokens import Token

LATEX = "⟦"
CLOSERS = {"(": ")", "[": "]", "{": "}", LATEX: "⟧"}
BEFORE_A_MATRIX = (*ASSIGNS, ":", "\n", ";", "\\", "*", "@", ",", "(", "rref")
BLOCK_OPENS, BLOCK_CLOSES = "{ block", "} block"
NOTHING = Token("newline", "\n", 0, 0)


class Brackets:
    """The mathematics of a whole text without its spaces, and which of its brackets are pairs."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.places = [k for k, token in enumerate(tokens) if token.role == "math" and token.kind not in _UNSEEN]
        self.shown = [tokens[k] for k in self.places]
        self.closers: dict[int, int] = {}
        opened: dict[str, list[int]] = {}
        for k, token in enumerate(self.shown):
            if token.kind == "open":
                opened.setdefault(CLOSERS.get(token.text[0], ""), []).append(k)
            elif token.kind == "close" and opened.get(token.text[-1]):
                self.closers[opened[token.text[-1]].pop()] = k

    def __getitem__(self, k: int) -> Token:
        return self.shown[k] if 0 <= k < len(self.shown) else NOTHING

    def touches(self, k: int) -> bool:
        return self[k - 1].end == self[k].start

    def inside(self, k: int) -> Iterator[int]:
        """Yield the places directly inside a bracket; an inner pair counts as its opening one."""
        at, stop = k + 1, self.closers[k]
        while at < stop:
            yield at
            at = self.closers.get(at, at) + 1

    def folded(self, pairs: dict[int, bool]) -> list[Token]:
        """Return the tokens with these brackets folded. The value tells whether one is, or holds, a matrix."""
        found, done = [], 0
        for k, is_matrix in pairs.items():
            first, last = self.places[k], self.places[self.closers.get(k, -1)]
            start, end, inner = self[k].start, self.tokens[last].end, unfolded(self.tokens[first : last + 1])
            found += [
                *self.tokens[done:first],
                Folded("table", self[k].text[0] + "▦", start, end, "math", inner, is_matrix),
            ]
            done = last + 1
        return found + self.tokens[done:]


_UNSEEN = ("space", "prompt")


def with_matrices_folded(tokens: list[Token], context: Context) -> list[Token]:
    text, pairs = Brackets(tokens), dict[int, bool]()
    k, line_end, has_equals = 0, -1, False
    while k < len(text.shown):
        if k > line_end or text[k].kind == "newline":
            line_end, has_equals = _rest_of_line(text, k + 1)
        if text[k].kind == "open" and not _is_block(text, k, context):
            if k not in text.closers:
                if text[k].text == "[" and text[k - 1].text in ASSIGNS and _begins_a_list(text, k):
                    return text.folded(pairs | {k: True})
            elif _is_call(text, k, context):
                held = text.shown[k + 1 : text.closers[k]]
                pairs[k] = context.dialect.is_code or any(each.text[0] in "[{⟦=" for each in held if each.text)
            elif _is_matrix(text, k, has_equals or bool(context.source.options.task), context):
                pairs[k] = True
        k = text.closers[k] + 1 if k in pairs else k + 1
    return text.folded(pairs)


def _rest_of_line(text: Brackets, k: int) -> tuple[int, bool]:
    """Return where a line ends, and whether it has an equals sign."""
    has_equals = False
    while text[k].kind != "newline":
        has_equals |= text[k].text in RELATIONS
        k += 1
    return k, has_equals


def _begins_a_list(text: Brackets, k: int) -> bool:
    first, second = text[k + 1], text[k + 2]
    return first.text == "[" or first.kind == "numbers" or second.text in (",", ";") or second.kind == "number"


def _is_call(text: Brackets, k: int, context: Context) -> bool:
    """Tell a call that builds or asks. Eq(1) is a label, and solve(x + y) = 3 an equation."""
    name, after = text[k - 1].text, text[text.closers[k] + 1].text
    if text[k - 1].kind != "word" or not text.touches(k) or text[k].text not in "([":
        return False
    is_listing = any(text[j].text in (",", ";") for j in text.inside(k))
    if name in ("symbols", "Eq"):
        return is_listing or name == "symbols"
    return bool(context.dialect.operation(name)) and (is_listing or text[k].text == "[" or after in ("\n", ";", "."))


def _is_matrix(text: Brackets, k: int, is_in_formula: bool, context: Context) -> bool:
    """Tell a matrix from the brackets of an equation, of a label or of a title."""
    opener, before, close = text[k].text[0], text[k - 1].text, text.closers[k]
    if opener == LATEX:
        return True
    inside = [text[j] for j in text.inside(k)]
    texts = {token.text for token in inside}
    if texts & {*RELATIONS} or before.endswith(("_", "^")) or (inside[1:] and inside[0].kind == "string"):
        return False
    is_last = text[close + 1].text in ("\n", ";") or (text[close + 1].text, text[close + 2].text) == (".", "\n")
    is_named = before in (*ASSIGNS, ":") and text[k - 2].kind == "word" and text[k - 3].text in ("\n", ";", ",")
    has_numbers = any(token.kind in ("number", "numbers") for token in inside)
    if opener == "(":
        return is_last and _is_tuple(text, k, is_named, has_numbers)
    first = next((token for token in inside if token.kind != "newline"), NOTHING)
    is_nested = first.kind == "open" and first.text != "("
    if (opener == "[" and is_named and is_last and len(inside) < 5) or (not inside and before in ASSIGNS):
        return has_numbers or not inside or is_nested or bool(context.source.options.task)
    if is_nested or ";" in texts:
        return is_nested or has_numbers or opener == "["
    is_plain = not any(each.kind == "word" and each.text[:2].isalpha() and _is_name(each.text) for each in inside)
    is_r_index = len(inside) == 2 and "," in texts and opener == "["
    if is_r_index or not (has_numbers or context.source.options.task) or not _lists(inside):
        return False
    return before in ASSIGNS or (is_plain and (before in BEFORE_A_MATRIX or is_in_formula or "\n" in texts))


def _is_name(word: str) -> bool:
    return len(word) > 1 and word != "im" and not is_function(word)


def _lists(inside: list[Token]) -> bool:
    """Tell entries from one calculation: they have a separator, or only a space between two of them."""
    if any(token.text in (",", "|") or token.kind == "numbers" for token in inside):
        return True
    spaced = [(a, b, c) for (a, b), c in zip(pairwise(inside), [*inside[2:], NOTHING], strict=False) if a.end < b.start]
    return any(
        a.kind in ("number", "word", "open") and (b.kind in ("number", "word") or (b.text in "+-" and b.end == c.start))
        for a, b, c in spaced
    ) or any(a.kind == "number" and b.kind == "newline" for a, b in pairwise(inside[:-1]))


def _is_tuple(text: Brackets, k: int, is_named: bool, has_numbers: bool) -> bool:
    """Tell b = (1, 2), the end of x(1, 2) + y(3, 4) = (5, 6), and a line that is only a tuple."""
    commas = [j for j in text.inside(k) if text[j].text in (",", ";")]
    if not commas or not (has_numbers or text[k + 1].kind == "open"):
        return False
    is_sum = text[k - 1].text == "=" and text[k - 2].text == ")" and "," in (text[k - 4].text, text[k - 5].text)
    is_plain = len(commas) > 1 or not text.touches(commas[0] + 1) or text[k + 1].kind == "open"
    return (is_named and text[k - 1].text != ":") or is_sum or (text[k - 1].kind == "newline" and is_plain)


def _is_block(text: Brackets, k: int, context: Context) -> bool:
    before = k - 1 - (text[k - 1].kind == "newline")
    is_headed = text[before].text in (")", "else", "do", "try") or text[before - 1].text in ("class", "namespace")
    return text[k].text == "{" and is_headed and (context.dialect.is_code or text[before - 2].text == "main")


def without_frames(tokens: list[Token], context: Context) -> list[Token]:
    """Open what only gathers statements: a block, a JSON object, and a bracket around an equals sign."""
    text, kept = Brackets(tokens), dict[int, bool]()
    relations = list(accumulate((token.text in RELATIONS for token in text.shown), initial=0))
    closed, k = set(text.closers.values()), 0
    while k < len(text.shown):
        token, close = text[k], text.closers.get(k, 0)
        if close and context.is_script and _is_block(text, k, context):
            token.kind, token.text, text[close].kind, text[close].text = "sign", BLOCK_OPENS, "sign", BLOCK_CLOSES
        elif close and context.is_script and token.text == "{" and _is_object(text, k):
            _open_object(text, k, context)
        elif close and relations[close] > relations[k]:
            if _is_operand(text, k, context):
                kept[k], k = False, close
            else:
                _open_frame(text, k, context)
        elif token.text in ("{", "}") and not close and k not in closed:
            beside = text[k - 1 if token.text == "{" else k + 1]
            if beside.text in ("\n", ":", ".", ",") or beside.kind == "word":
                context.pass_over([token], "markup")
        k += 1
    return text.folded(kept)


def _is_operand(text: Brackets, k: int, context: Context) -> bool:
    """In a script, equations in brackets may be an argument, a condition, or a list that is used by its name."""
    is_argument = text[k - 1].kind in ("word", "table") and (text.touches(k) or context.is_code)
    is_used = text[k - 1].text in ASSIGNS and context.uses[text[k - 2].text] > 1
    return context.is_script and (
        is_argument or is_used or (context.is_code and text[k - 1].text not in (*ASSIGNS, "\n"))
    )


def _open_frame(text: Brackets, k: int, context: Context) -> None:
    before, close = text[k - 1], text.closers[k]
    is_factor = before.text in OPERATORS or (before.kind == "number" and text.touches(k))
    if is_factor or text[close + 1].text in (*OPERATORS, *RELATIONS):
        raise Misread(text[k].start, text[close].end, "has an equals sign in brackets. Close them before it.")
    if before.text in ASSIGNS and text[k - 2].kind == "word" and text[k - 3].kind == "newline":
        context.pass_over([text[k - 2], before], "label")
    context.pass_over([text[k]], "markup")
    context.pass_over([text[close]], "markup")


def _is_object(text: Brackets, k: int) -> bool:
    key = k + 1 + (text[k + 1].kind == "newline")
    return text[key].kind == "string" and text[key + 1].text == ":"


def _open_object(text: Brackets, k: int, context: Context) -> None:
    """Its keys are names, and its commas part statements."""
    for j in text.inside(k):
        if text[j].kind == "string" and text[j + 1].text == ":" and (name := text[j].text.strip("\"'")):
            text[j].kind, text[j].text, text[j + 1].text = "word", name, "="
        elif text[j].text == ",":
            text[j].text = ";"
    context.pass_over([text[k]], "markup")
    context.pass_over([text[text.closers[k]]], "markup")
