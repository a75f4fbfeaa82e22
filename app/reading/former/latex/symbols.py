"""The commands that stand for one letter, word or sign."""

import unicodedata

GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
LETTERS = {
    name: unicodedata.lookup(f"GREEK {case} LETTER {small.upper().replace('LAMBDA', 'LAMDA')}")
    for small in GREEK.split()
    for name, case in ((small, "SMALL"), ("var" + small, "SMALL"), (small.title(), "CAPITAL"))
}
FUNCTIONS = "sin cos tan sinh cosh tanh arcsin arccos arctan exp ln log"
WORDS = (
    LETTERS
    | {name: name for name in FUNCTIONS.split()}
    | {"imath": "i", "jmath": "j", "ell": "l", "top": "T", "intercal": "T", "dagger": "H", "sum": "Σ"}
    | dict.fromkeys(("mod", "bmod", "pmod"), "mod")
)
SPELLINGS = {
    "*": "cdot times ast",
    "/": "div",
    "∠": "angle",
    "|": "mid vert vline vrule",
    "°": "degree",
    "≡": "equiv",
    "≈": "approx",
    "≤": "le leq leqslant",
    "≥": "ge geq geqslant",
    "≠": "ne neq",
    "∧": "land wedge",
    "…": "dots ldots cdots dotsc",
    "⋮": "vdots",
    "→": "to rightarrow longrightarrow",
    "⇒": "implies Rightarrow Longrightarrow iff Leftrightarrow",
    "•": "bullet",
    "←": "leftarrow gets",
    "∴": "therefore",
    "✓": "checkmark",
    "∈": "in",
    "€": "euro",
    "£": "pounds",
}
SIGNS = {name: sign for sign, names in SPELLINGS.items() for name in names.split()}
BRACKETS = {"\\lbrace": "{", "\\rbrace": "}", "\\lbrack": "[", "\\rbrack": "]"}
