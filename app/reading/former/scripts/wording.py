"""Set aside the words and labels around a statement, as in "a) Solve A x = b for x"."""

import re
from itertools import islice, pairwise

from app.reading.former.around.labels import LEADERS, SURE_TAIL, TAIL, head_length
from app.reading.former.around.words import CALL, KNOWN
from app.reading.former.runs import Run
from app.reading.former.scripts.evaluating.evaluation import Evaluation
from app.reading.former.scripts.parsing.literals import is_listing
from app.reading.former.scripts.parsing.pieces import Group, Held, Item, flattened, solid, text_of, trimmed
from app.reading.former.tokens import Token

PLAIN_WORDS = re.compile(
    r"an|this|following|linear|system|equations?|matri(?:x|ces)|vectors?|augmented|coefficients?|constants?|right|hand"
    r"|side|we|be|gauss(?:ian)?|jordan|elimination|problem|exercise|example|question|here|unknowns?|\w",
    re.IGNORECASE,
)
"""With the known words, those that cannot change a system. Any others are reported."""
CHANGING = re.compile(r"double|triple|twice|half|halve|negate|transposed?|replace|change|instead", re.IGNORECASE)
OTHER_TASK = re.compile(r"eigen\w+", re.IGNORECASE)
AFTER_LABEL = re.compile(r"[^\W\d]+\w* *[=:]|[^\W\d]{3}")
PRODUCT = re.compile(r"[A-Z]{2,}|[A-Z]+[xyz]")
MARKS = re.compile(r"[(\[]\d+ (?:points?|pts|marks?)[)\]]")
MOST_BESIDE_A_CALL = 3
"""With more words than this, value(s) or f(x) is part of a sentence."""
PUNCTUATION = (",", ".", ":", "-", "'", "!", "?")


def _is_word(item: Item, evaluation: Evaluation) -> bool:
    """Tell a word from a name, and from a product such as AXB or Ax."""
    text = item.text
    if item.kind != "word" or not text.isalpha() or len(text) < 2 or text.isupper() or text in evaluation.names:
        return False
    return text[1:].islower() and not (
        CALL.fullmatch(text) or (re.fullmatch(r"pi|im|.[xyz]|[A-Z].(?<!If|We|In)", text) and text != "by")
    )


def is_note(items: list[Item], evaluation: Evaluation) -> bool:
    """Tell a sentence that has no mathematics in it."""
    pieces = solid(items)
    if any(
        isinstance(each, Held) or (isinstance(each, Group) and (each.text in "[{⟦" or is_listing(each)))
        for each in pieces
    ):
        return False
    if any(
        each.text in ("=", "==", ":=", "<-", "\\", "*", "+", "<", ">", "+=", "*=", "-=", "/=", "@") for each in pieces
    ):
        return False
    called = [left.text for left, right in pairwise(items) if left.kind == "word" and right.text == "("]
    if any(map(evaluation.dialect.operation, called)):
        return False
    return sum(_is_word(each, evaluation) for each in pieces) > len(called) + (MOST_BESIDE_A_CALL if called else 0)


def without_words(items: list[Item], evaluation: Evaluation) -> list[Item]:
    """Return the mathematics of a statement, which may be nothing."""
    if is_note(items, evaluation):
        _pass_over(items, evaluation)
        return []
    items = _without_tail_label(_without_head_label(items))
    first, last = _lead(items, evaluation), _tail(items, evaluation)
    for words in (items[:first], items[max(first, last) :]):
        if not all(
            each.text.lower() in KNOWN or PLAIN_WORDS.fullmatch(each.text) for each in words if each.kind == "word"
        ):
            _pass_over(words, evaluation)
    return trimmed(items[first:last])


def _pass_over(words: list[Item], evaluation: Evaluation) -> None:
    """Report a sentence; and ask, if it speaks of changing a matrix or of something other than solving."""
    texts, span = [each.text for each in words], (words[0].start, words[-1].end)
    is_change = any(map(CHANGING.fullmatch, texts)) and any(text in evaluation.blocks for text in texts if text != "a")
    if is_change or any(map(OTHER_TASK.fullmatch, texts)):
        doubt = "was not carried out: the matrices were solved as they stand. Write any change as a formula."
        evaluation.source.ask("sentence", *span, doubt, {"note": "Solve them as they stand"}, "note")
    else:
        evaluation.source.skip(*span)


def _without_head_label(items: list[Item]) -> list[Item]:
    """What may be a label or a bullet is one before a definition or a sentence."""
    run = Run([each for each in islice(flattened(items), 24) if isinstance(each, Token)])
    length = head_length(run)
    is_minus = run.spelled(0, length) == "-" and PRODUCT.fullmatch(run.text(length))
    if length and run.gap(length) and not is_minus and AFTER_LABEL.match(f"{run.text(length)} {run.text(length + 1)}"):
        return [item for item in items if item.start >= run.shown[length].start]
    return items


def _without_tail_label(items: list[Item]) -> list[Item]:
    """An equation's number follows a matrix or a leader, where it cannot be a factor."""
    last = items[-1]
    text = text_of([last]) if last.text in ("(", "[") and last.end - last.start < 20 else ""
    if len(items) < 3 or items[-2].kind != "space":
        return items
    stop = len(items) - 1
    while stop > 1 and (items[stop - 1].kind == "space" or items[stop - 1].text in LEADERS):
        stop -= 1
    leader = text_of(solid(items[stop:-1]))
    is_apart = len(leader) > 2 or (not leader and items[stop - 1].text == "⟦")
    is_label = MARKS.fullmatch(text) or SURE_TAIL.fullmatch(text) or (is_apart and TAIL.fullmatch(text))
    return items[:stop] if is_label else items


def _lead(items: list[Item], evaluation: Evaluation) -> int:
    """Return the length of the words that lead in: they end with a word or a colon, and a blank."""
    length, has_word = 0, False
    for k, item in enumerate(items[:-2]):
        if item.kind not in ("word", "space", "number") and item.text not in PUNCTUATION:
            break
        has_word |= _is_word(item, evaluation)
        following = solid(items[k + 1 : k + 4])[:1]
        is_call = item.text in evaluation.dialect.calls and evaluation.dialect.calls[item.text] in ("reduce", "inverse")
        begins = (
            following and (following[0].kind in ("word", "group", "number", "held")) and items[k + 1].kind == "space"
        )
        is_name = item.text == ":" and k == 1 and following and following[0].kind == "group"
        if begins and has_word and not is_call and (_is_word(item, evaluation) or (item.text in ":," and not is_name)):
            length = k + 1
    return length


def _tail(items: list[Item], evaluation: Evaluation) -> int:
    """Return where the words that lead out begin."""
    start = len(items)
    for k in range(len(items) - 1, 1, -1):
        item, before = items[k], solid(items[max(0, k - 3) : k])[-1:]
        if not (item.kind in ("word", "space") or item.text in PUNCTUATION):
            break
        ends = (
            before and (before[0].kind in ("word", "group") or before[0].text == ",") and items[k - 1].kind == "space"
        )
        if ends and (item.text in ("for", "by", "using", "in") or (_is_word(item, evaluation) and k < len(items) - 2)):
            start = k
    return start
