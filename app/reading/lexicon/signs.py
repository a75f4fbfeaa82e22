"""The signs of mathematics, and those that make an equation no linear one, each with its reason."""

SIGNS = ("+", "-")
TIMES = {"*": "*", "/": "/", "@": "@", "\\": "\\", ".*": "⊙", "./": "⊘", ".": "@"}
"""With the character that stands for each in a product of the tree."""
RAISES = ("^", "**", ".^")
OPERATORS = frozenset([*SIGNS, *TIMES, *RAISES, "∠"]) - {"."}
EQUALS = ("=", "==", ":=")
UPDATES = ("+=", "-=", "*=", "/=")
INEQUALITIES = ("<", ">", "≤", "≥", "≠")
BOUNDS = INEQUALITIES[:4]
LISTING = (",", "and", "∧")
MEASURED = "= ±"
"""The signs of a measurement, as in x = 1.2 ± 0.1."""
RELATIONS = frozenset([*EQUALS, *UPDATES, *INEQUALITIES, "≡", "≈"])
ARROWS = ("⇒", "⟹", "⇔", "→", "←", "⟶")
STOPS = (",", ".", "?", "!", "。", "，", "、", "¿", ":")
BULLETS = tuple("•*‣⁃>⇒⟹⇔→∴\uf0b7\uf0a7")
TICKS = tuple("✓✔✅☑\ufe0f")
SPELLINGS = {"=>": "⇒", "->": "→", "&&": "∧", "<=": "≤", ">=": "≥", "⩽": "≤", "⩾": "≥", "!=": "≠", "~=": "≠"}
SPELLINGS |= {"+/-": "±", "≦": "≤", "≧": "≥"}

EQUALS_IN_BRACKETS = "has an equals sign in brackets. Close them before it."
INEQUALITY = (
    "is an inequality that is no bound on one unknown. Only equations can be solved, with bounds such as x ≥ 0."
)
CONGRUENCE = "belongs to a congruence. Only ordinary equations can be solved, not those with a modulus."
STARRED = "has a star that may take a conjugate, which is not linear. If it only marks a name, leave it out."
RECURRING = "is a recurring decimal. Write it as a fraction, such as 1/3."
_REASONS = {
    INEQUALITIES: INEQUALITY,
    ("≡",): CONGRUENCE,
    ("conj", "conjugate", "Conjugate", "\\overline", "\\bar", "\u0304", "\u0305"): (
        "takes a conjugate, which is not linear. Write the real and imaginary parts as two unknowns."
    ),
    ("±", "∓"): (
        "stands for two equations. Solve one system for each sign. "
        "A measurement ends with its deviation, as in x - y = 1.204 ± 0.003."
    ),
    ("…", "⋯", "⋮", "⋱"): "leaves terms out, or stands for entries that were left out. Write every one.",
    ("≈",): "is only approximate. Write = to solve it as it stands.",
    ("■",): "is Word's own form of a matrix, which is not read. Convert it to LaTeX, or type [1 2; 3 4].",
}
REASONS = {sign: reason for signs, reason in _REASONS.items() for sign in signs}
"""A reason goes on from a quotation."""
