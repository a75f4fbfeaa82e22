"""What letters look like, and what they stand for by custom."""

import re

DECIMAL = r"(?:\d+\.?\d*|\.\d+)"
VULGAR = "¼-¾⅐-⅞"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
LETTER = rf"[^\W\d_{VULGAR}{SUPERSCRIPTS}₀-₉πᵀᴴ①-⓿❶-➓]"
NAME = rf"{LETTER}+[\d₀-₉]*(?:_\d+|_{LETTER}+\d*|_\{{[\w, ]+\}})*"
LATIN = str.maketrans("аеорсухіјѕАВЕКМНОРСТХУΑΒΕΖΗΙΚΜΝΟΡΤΥΧοχνµ", "aeopcyxijsABEKMHOPCTXYABEZHIKMNOPTYXoxvμ")
"""The Cyrillic and Greek letters that look like Latin ones."""
DIGITS = str.maketrans("OolI", "0011")
"""The letters that look like digits."""
GREEK = "[α-ξρ-ωϕϵ]|alpha|beta|gamma|delta|epsilon|theta|kappa|lam(?:b?da)?|mu|rho|sigma|tau|phi|omega"
ONE_LETTER = re.compile(rf"(?![ijoO]\d*$)(?:[a-zA-Z]|{GREEK})(?:\d*|_\w)")
USUAL_UNKNOWN = re.compile(r"[w-z]\d*")
USUAL_PARAMETER = re.compile(rf"(?:[a-hkmnpq]|{GREEK})\d*")
SURE_PARAMETER = re.compile(rf"(?:k|{GREEK})\d*")
NAME_PREFIXES = frozenset("dvδ")
"""A difference or a speed: dx and vx are more often names than products."""
SUMS = ("Σ", "∑")
UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\ud7a3]")
"""Scripts in which a word may be one character."""
IMAGINARY_NUMBER = re.compile(rf"j({DECIMAL}(?:[eE][-+]?\d{{1,3}})?)")
"""An engineer's j2 or j0.5."""
PLURALS = ("s", "es", "ren")
IDENTITY = re.compile(r"I(\d{0,4}|_n)")
_AS_INDEX = str.maketrans("₀₁₂₃₄₅₆₇₈₉,", "0123456789_", "{} ")


def plain_name(text: str) -> str:
    """Return one spelling for x1, x_1, x_{1} and x₁."""
    return text if text.isalpha() else re.sub(r"(?<=\D)_(?=\d)", "", text.translate(_AS_INDEX))


def names_of(text: str) -> set[str]:
    """Return the names in a text without parsing it. The e of 2e3 is none."""
    found = re.findall(rf"{DECIMAL}(?:[eE][-+]?\d+|[dD][-+]\d\d+)?|({NAME})", text)
    return {plain_name(name) for name in found if name}


def natural_order(name: str) -> tuple[list[tuple[int, str]], str]:
    """Sort x2 before x10."""
    pieces = re.split(r"(\d+)", name.casefold())
    return [(len(p.lstrip("0")), p.lstrip("0")) if k % 2 else (0, p) for k, p in enumerate(pieces)], name
