"""The commands of LaTeX that stand for one letter, word or sign, and those that only set a style."""

import unicodedata

GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
LETTERS = {
    name: unicodedata.lookup(f"GREEK {case} LETTER {small.upper().replace('LAMBDA', 'LAMDA')}")
    for small in GREEK.split()
    for name, case in ((small, "SMALL"), ("var" + small, "SMALL"), (small.title(), "CAPITAL"))
}
FUNCTIONS = "sin cos tan sinh cosh tanh arcsin arccos arctan exp ln log cot sec csc det ker"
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
    "|": "mid vert lvert rvert vline vrule",
    "°": "degree",
    "≡": "equiv",
    "≈": "approx",
    "≤": "le leq leqslant",
    "≥": "ge geq geqslant",
    "≠": "ne neq",
    "∧": "land wedge",
    "…": "dots ldots cdots dotsc",
    "⋮": "vdots ddots",
    "±": "pm mp",
    "<": "lt",
    ">": "gt",
    "→": "to rightarrow longrightarrow sim",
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
SIZES = "left right middle big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr"
SILENT = "hline nonumber notag systeme limits rm bf it centering noindent textstyle scriptstyle small large maketitle"
HIDDEN = "label tag phantom hphantom vphantom hspace vspace documentclass usepackage title author date"
STYLES = (
    "mathbf mathrm mathit mathsf mathbb mathcal mathtt text textbf textrm textit emph mbox boldsymbol bm vec"
    " operatorname boxed underline section subsection"
)
ALSO_CODE = frozenset(["to", "it", "rm", "bf", "le", "ge", "ne", "lt", "gt", "mp", "sum", "item", "in", "hat"])
"""Code may mean these otherwise, as in A\\sum(B)."""
