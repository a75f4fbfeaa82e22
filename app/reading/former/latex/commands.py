"""Carry out each command, by changing its token and those of its arguments."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from app.reading.former.latex.document import LONE_BACKSLASH, SIZES
from app.reading.former.latex.environments import Environments
from app.reading.former.latex.symbols import BRACKETS, LETTERS, SIGNS, WORDS
from app.reading.former.tokens import GAP, Token, give

SILENT = "hline nonumber notag systeme limits rm bf it centering noindent textstyle scriptstyle small large Large"
HIDDEN = "label tag phantom hphantom vphantom hspace vspace documentclass usepackage"
STYLES = (
    "mathbf mathrm mathit mathsf mathbb mathcal mathtt text textbf textrm textit emph mbox boldsymbol bm vec"
    " operatorname boxed underline"
)
ESCAPE = re.compile(r"\\(?:[)\]}]|[,;:]\S| +=)")
"""A backslash where no language divides."""
BETWEEN_FORMULAS = (".", ",", ";", "and", "where", "with")


def is_latex(tokens: list[Token]) -> bool:
    """Tell LaTeX from code, where A\\b divides."""
    return any(
        token.text[1:] in KNOWN or ESCAPE.match("".join(each.text for each in tokens[k : k + 3]))
        for k, token in enumerate(tokens)
        if token.text[0] == "\\"
    )


def without_latex(tokens: list[Token]) -> list[Token]:
    return _Rewriter(tokens).run()


class _Rewriter(Environments):
    """Each method takes the index of a command, and changes that token and its arguments in place."""

    def __init__(self, tokens: list[Token]) -> None:
        for token in (token for token in tokens if token.text in BRACKETS):
            token.become("open" if token.text[1] == "l" else "close", BRACKETS[token.text])
        super().__init__(tokens)
        self.displays: list[int] = []

    def run(self) -> list[Token]:
        for k, token in enumerate(self.tokens):
            if token.role != "math":
                continue
            if token.kind == "command":
                self.command(k)
            elif token.text in MARKS:
                MARKS[token.text](self, k)
        self.finish()
        for k in self.displays:
            self._drop_rendering(k)
        return self._spaced()

    def command(self, k: int) -> None:
        token, name = self.tokens[k], self.tokens[k].text[1:]
        if name in ACTIONS:
            ACTIONS[name](self, k)
        elif name in SIGNS:
            token.become("sign", SIGNS[name])
        elif name in WORDS:
            token.become("word", WORDS[name])
            if name in ("Delta", "sum", "Sigma") and self.text(k + 1) == " ":
                self.tokens[k + 1].role = "markup"

    def size(self, k: int) -> None:
        self.drop(k, k + 1 + (self.text(k + 1) == "."))

    def hide(self, k: int) -> None:
        self.drop(k, self.argument(k).stop)

    def style(self, k: int) -> None:
        self.drop(k)
        if argument := self.argument(k):
            self.drop(k, argument[0] + 1)
            self.drop(argument[-1])
            if self.inside(argument).strip() in BETWEEN_FORMULAS and self.partner.get(k - 1) == argument.stop:
                give("markup", (self.tokens[k - 1], self.tokens[argument.stop]))  # Wikipedia's {\text{and}}.

    def caption(self, k: int) -> None:
        """Hide what \\underbrace writes under its argument."""
        self.drop(k)
        if self.text(mark := self.argument(k).stop) in ("_", "^"):
            self.drop(mark, max(mark + 2, self.argument(mark).stop))

    def brace(self, k: int) -> None:
        """Empty braces only space a sign, as in {}+{}."""
        if self.text(k + 1) == "}" and self.text(k - 1) not in ("\\", "_", "^"):
            self.drop(k, k + 2)

    def bracket(self, k: int) -> None:
        """Brackets on lines of their own are what a copy has left of \\[ and \\]."""
        if k in self.partner and all(self.is_alone(j) for j in (k, self.partner[k])):
            self.drop(k)
            self.drop(self.partner[k])

    def colour(self, k: int) -> None:
        """The colour's name is hidden. After \\textcolor, the braces of what it colours are too."""
        name = self.argument(k)
        if self.text(k) == "\\textcolor":
            self.style(name.stop - 1)
        self.drop(k, name.stop)

    def accent(self, k: int) -> None:
        """\\hat{x} is the name xhat."""
        accent = self.text(k)[1:]
        letter = self.near(argument[0] if (argument := self.argument(k)) else k)
        if (name := LETTERS.get(self.text(letter)[1:], self.text(letter))).isalpha() and len(name) == 1:
            self.style(k)
            self.tokens[letter].become("word", name + accent)

    def over(self, k: int) -> None:
        """{a \\over b} divides all that its braces hold."""
        first = k - 1
        while first >= 0 and not (self.text(first) == "{" and self.partner.get(first, 0) > k):
            first = min(first, self.partner.get(first, first)) - 1
        if first >= 0:
            self.tokens[first].text, self.tokens[self.partner[first]].text = "((", "))"
            self.tokens[k].become("sign", ")/(")

    def display(self, k: int) -> None:
        self.drop(k)
        if self.text(k - 1) == "{" and k - 1 in self.partner:
            self.drop(k - 1)
            self.drop(self.partner[k - 1])
            if not self.displays or self.partner[self.displays[-1]] < k:
                self.displays.append(k - 1)

    def gap(self, k: int) -> None:
        self.tokens[k].become("space", GAP)

    def row_end(self, k: int) -> None:
        self.tokens[k].become("newline", "\n")
        if re.fullmatch(r"-?[\d.]+ *(pt|em|ex|mm|cm)", self.inside(height := self.argument(k, "["))):
            self.drop(k + 1, height.stop)

    def fraction(self, k: int) -> None:
        """An argument without braces is one character: \\frac12."""
        self.tokens[k].text, wanted = "\\frac", 2
        while wanted > 0 and (k := self.near(k)) >= 0:
            token = self.tokens[k]
            if token.text == "{" and k in self.partner:
                k, wanted = self.partner[k], wanted - 1
            elif token.text.isalnum():
                bare, rest = token.text[:wanted], token.text[wanted:]
                token.text, wanted = "".join(f"{{{char}}}" for char in bare) + rest, wanted - len(bare)
            else:
                break

    def root(self, k: int) -> None:
        if self.text(k + 1) != "[":
            self.tokens[k].become("sign", "√")

    def degree(self, k: int) -> None:
        self.tokens[k].become("sign", "°")
        if self.text(k - 1) == "^":
            self.drop(k - 1)
        elif (self.text(k - 2), self.text(k - 1), self.text(k + 1)) == ("^", "{", "}"):
            give("markup", (self.tokens[j] for j in (k - 2, k - 1, k + 1)))

    def escape(self, k: int) -> None:
        """A backslash before a sign: a space, the edge of a formula, or the sign itself."""
        after = self.text(k + 1)
        if after in ("(", ")", "[", "]"):
            self.drop(k, k + 2)
            if after in "([" and self.text(k - 1) == " " and self.tokens[k - 2].role == "markup":
                self.gap(k - 1)
        elif after == "!" or (
            after == "," and re.fullmatch(r"\d\d{3}(\.\d*)?", self.text(k - 1)[-1:] + self.text(k + 2))
        ):
            self.drop(k, k + 2)
        elif after in (",", ";", ":"):
            self.drop(k)
            self.tokens[k + 1].become("space", " ")
        elif after.isspace():
            self.tokens[k].become("space", LONE_BACKSLASH)
        elif after in ("{", "}", "%", "$", "&", "#", "_"):
            self.drop(k)

    def percent(self, k: int) -> None:
        if self.text(k - 1) != "\\" and not self.text(k - 1)[-1:].isdigit():
            while self.text(k) not in ("\n", ""):
                self.tokens[k].role, k = "note", k + 1

    def tie(self, k: int) -> None:
        self.tokens[k].become("space", " ")

    def comma(self, k: int) -> None:
        if self.text(k - 1) + self.text(k + 1) == "{}":
            give("markup", (self.tokens[k - 1], self.tokens[k + 1]))

    def _drop_rendering(self, k: int) -> None:
        """A copy from Wikipedia has each formula twice: as it is shown, and then in {\\displaystyle ...}."""

        def spelled(places: range) -> Iterator[tuple[int, str]]:
            shown = (j for j in places if self.tokens[j].role == "math" and self.tokens[j].kind != "command")
            return ((j, char) for j in shown for char in self.text(j)[::-1] if char.isalnum() or char in "=+-")

        formula = list(spelled(range(self.partner[k], k, -1)))
        copy = list(islice(spelled(range(k - 1, max(-1, k - 8 * len(formula) - 9), -1)), len(formula)))
        if copy and [char for _, char in copy] == [char for _, char in formula]:
            first = copy[-1][0]
            while self.text(self.near(first, -1)) in ("(", "[", "{"):
                first = self.near(first, -1)
            self.drop(first, k)

    def _spaced(self) -> list[Token]:
        """Keep apart two names that only markup parted, as in \\mathbf{A}\\mathbf{x}."""
        tokens, last = [], None
        for token in self.tokens:
            if token.role == "math":
                if last and last.kind == token.kind == "word" and last.text not in "ΔΣ":
                    tokens.append(Token("space", " ", token.start, token.start))
                last = token
            tokens.append(token)
        return tokens


Action = Callable[[_Rewriter, int], None]
FAMILIES: dict[str, Action] = {
    SIZES: _Rewriter.size,
    SILENT: _Rewriter.drop,
    HIDDEN: _Rewriter.hide,
    STYLES: _Rewriter.style,
    "color textcolor": _Rewriter.colour,
    "underbrace overbrace": _Rewriter.caption,
    "hat tilde": _Rewriter.accent,
    "over": _Rewriter.over,
    "displaystyle": _Rewriter.display,
    "quad qquad hfill": _Rewriter.gap,
    "\\ cr newline item": _Rewriter.row_end,
    "frac dfrac tfrac cfrac": _Rewriter.fraction,
    "sqrt": _Rewriter.root,
    "circ": _Rewriter.degree,
    "begin": _Rewriter.begin,
    "end": _Rewriter.end,
}
ACTIONS = {name: action for names, action in FAMILIES.items() for name in names.split()}
MARKS: dict[str, Action] = {
    "\\": _Rewriter.escape,
    "%": _Rewriter.percent,
    "~": _Rewriter.tie,
    ",": _Rewriter.comma,
    "{": _Rewriter.brace,
    "[": _Rewriter.bracket,
}
KNOWN = (ACTIONS | SIGNS | WORDS).keys() - {"to", "it", "rm", "bf", "le", "ge", "ne", "sum", "item", "in", "hat"}
"""Without those that code might mean otherwise, as in A\\sum(B)."""
