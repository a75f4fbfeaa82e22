"""The signs that make an equation no linear one, each with the reason. A reason goes on from a quotation."""

INEQUALITY = "is an inequality. Only equations can be solved."
CONGRUENCE = "belongs to a congruence. Only ordinary equations can be solved, not those with a modulus."
CONJUGATE = "takes a conjugate, which is not linear. Write the real and imaginary parts as two unknowns."
STARRED = "has a star that may take a conjugate, which is not linear. If it only marks a name, leave it out."
ABSOLUTE_VALUE = "takes an absolute value, which is not linear. Write one system for each sign."
RECURRING = "is a recurring decimal. Write it as a fraction, such as 1/3."
COLON = "has a colon that is neither a label's nor a ratio's. Write / to divide, or a ratio as x : y = 2 : 3."
_REASONS = {
    ("<", ">", "≤", "≥", "≠", "⩽", "⩾", "<=", ">=", "!=", "~="): INEQUALITY,
    ("≡",): CONGRUENCE,
    ("conj", "conjugate", "Conjugate", "\\overline", "\\bar", "\u0304", "\u0305"): CONJUGATE,
    ("'",): "has a prime, which may be a derivative. If it is part of a name, use another name, such as x2.",
    ("±", "∓", "\\pm", "\\mp"): "stands for two equations. Solve one system for each sign.",
    ("…", "⋯", "..", "..."): "leaves terms out. Write every term.",
    ("≈",): "is only approximate. Write = to solve it as it stands.",
}
BY_SIGN = {sign: reason for signs, reason in _REASONS.items() for sign in signs}
