"""Spell any character in ASCII, for the formats that take no other: pdflatex, and the names of variables."""

import re
import unicodedata

GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER ([A-Z ]+)")
LOOKS_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
"""TeX has no command for these."""
ACCENTS = {
    unicodedata.normalize("NFD", each)[1]: mark for each, mark in zip("àáâãāăȧäåőǎạç", "`'^~=u.\"rHvdc", strict=True)
}
TEXT_COMMANDS = dict(
    zip("ßæÆœŒøØłŁı£§", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i", "pounds", "S"], strict=True)
)
MATH_SIGNS = {
    "°": r"{}^\circ",
    "−": "-",
    "–": "-",
    "′": "'",
    "·": r"\cdot",
    "×": r"\times",
    "±": r"\pm",
    "∆": r"\Delta",
}
MATH_SIGNS |= {"∂": r"\partial", "∞": r"\infty", "√": r"\surd", "≤": r"\leq", "≥": r"\geq", "→": r"\to"}
MATH_SIGNS |= {"≠": r"\neq", "≈": r"\approx", "←": r"\leftarrow", "↔": r"\leftrightarrow", "⇒": r"\Rightarrow"}
MATH_SIGNS |= {"⋅": r"\cdot", "⋯": r"\cdots", "…": r"\ldots", "⊗": r"\otimes", "∗": "*", "∠": r"\angle", "‖": r"\Vert"}
MATH_SIGNS |= {"÷": r"\div", "⋮": r"\vdots", "⋱": r"\ddots", "∈": r"\in", "✓": r"\surd"}
QUOTES = {"‘": "`", "’": "'", "“": "``", "”": "''", "—": "---", "\N{NO-BREAK SPACE}": "~"}
MATH_SIGNS |= {sign: sign for sign in "<>|"}
SCRIPTS = {"<sub>": "_", "<super>": "^"}


def _greek_word(char: str) -> str | None:
    if not re.fullmatch("[Α-Ωα-ω]", char) or not (found := GREEK.fullmatch(unicodedata.name(char, ""))):
        return None
    word = found[2].replace("LAMDA", "LAMBDA").replace("FINAL ", "VAR")
    return word.lower() if found[1] == "SMALL" else word.title()


def latex_letter(char: str) -> str | None:
    """Return a Latin or Greek letter as a formula writes it."""
    if char.isascii():
        return char if char.isalpha() else None
    word = None if char in LOOKS_LATIN else _greek_word(char)
    return word and f"\\{word} "


def in_ascii(name: str) -> str:
    """Return Sigma_1 for "Σ 1": only letters, digits and underscores, and perhaps none at all."""
    bare = (char for char in unicodedata.normalize("NFKD", name) if not unicodedata.combining(char))
    return re.sub(r"\W+", "_", "".join(_greek_word(char) or char for char in bare), flags=re.ASCII)


def for_pdflatex(latex: str) -> str:
    """Replace what LaTeX's default fonts lack or misprint, by commands that hold both in text and in formulas."""
    return re.sub(r"[^\x00-\x7f]|[<>|]", lambda found: _command(found[0]), unicodedata.normalize("NFC", latex))


def _command(char: str) -> str:
    """A character that no such font has is given by its code point, so that different names stay different."""
    if char.isascii() and char.isalnum():
        return char
    if typed := LOOKS_LATIN.get(char) or QUOTES.get(char):
        return typed
    if word := _greek_word(char):
        return f"\\ensuremath{{\\{word}}}"
    if char in MATH_SIGNS:
        return f"\\ensuremath{{{MATH_SIGNS[char]}}}"
    if char in TEXT_COMMANDS:
        return f"\\text{{\\{TEXT_COMMANDS[char]}}}"
    base, *marks = list(unicodedata.normalize("NFKD", char))
    if base != char and (base.isalnum() or base in MATH_SIGNS):
        if script := SCRIPTS.get(unicodedata.decomposition(char).partition(" ")[0]):
            return f"\\ensuremath{{{{}}{script}{{{''.join(map(_command, [base, *marks]))}}}}}"
        if not marks:
            return _command(base)
        if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in ACCENTS:
            return f"\\text{{\\{ACCENTS[marks[0]]}{{{base}}}}}"
        if _greek_word(base):
            return _command(base)
    return f"\\text{{[U+{ord(char):04X}]}}"
