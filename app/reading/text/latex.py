"""Turn LaTeX into the plain tokens that it stands for.

A matrix comes out between ⟦ and ⟧, with & between its cells, | at its bar and ; between its rows.
"""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from app.reading.lexicon.latex import ALSO_CODE, BRACKETS, HIDDEN, LETTERS, SIGNS, SILENT, SIZES, STYLES, WORDS
from app.reading.text.tokens import CLOSE, EDGE, OPEN, WIDE, Line, Token

COMMAND = re.compile(r"\$\\|\\(?:[a-z]{3,}\{|([a-zA-Z]+)|[)\]}]|[,;:]\S| +=|\\ *\n)")
MOST_NESTED = 8
LONE_BACKSLASH = "\\ "
"""It is a space, or what a copy has left of a row's end."""


def is_latex(text: str) -> bool:
    """Tell LaTeX from code, where A\\b divides."""
    return "\\" in text and any(not found[1] or found[1] in KNOWN for found in COMMAND.finditer(text))


class Latex(Line):
    """Each action takes the index of a command, and changes that token and its arguments in place."""

    def __init__(self, tokens: list[Token]) -> None:
        for token in (token for token in tokens if token.text in BRACKETS):
            token.become("open" if token.text[1] == "l" else "close", BRACKETS[token.text])
        super().__init__(tokens)
        self.opened: list[tuple[str, int, int, str]] = []
        """For each environment: its name, where it begins, where its body begins, and its columns."""
        self.displays: list[int] = []

    def rewrite(self) -> None:
        for k, token in enumerate(self.tokens):
            name = token.text[1:] if token.kind == "command" else ""
            if token.kind != "markup" and (action := ACTIONS.get(name) or MARKS.get(token.text)):
                action(self, k)
            elif name in SIGNS or name in WORDS:
                token.become("sign" if name in SIGNS else "word", SIGNS.get(name) or WORDS[name])
            elif len(name) == 1:
                token.become("refused", token.text)
                token.value = "can be a LaTeX command or a division. For a solve, write the equation, as in A x = b."
        if self.opened:
            raise self.fault("is never closed. Add its \\end.", *self.opened[0][1:3])
        for k in self.displays:
            self._drop_rendering(k)
        self._part_formulas()

    def drop(self, first: int, stop: int | None = None, gap: int = 0) -> None:
        for token in self.tokens[first : stop or first + 1]:
            token.kind = "markup"
        self.tokens[first].gap += gap

    def near(self, k: int, step: int = 1) -> int:
        """Return the index of the nearest token after k, or before it, that is shown."""
        places = islice(range(k + step, len(self) if step > 0 else -1, step), 60)
        return next((j for j in places if self.kind(j) not in ("markup", "newline")), -1)

    def argument(self, k: int, opener: str = "{") -> range:
        """Return the indices of the bracketed argument after k, with its brackets; or none."""
        first = k + 1 + (self.text(k + 1) == "*")
        is_there = self.text(first) == opener and first in self.partner
        return range(first, self.partner[first] + 1) if is_there else range(k + 1, k + 1)

    def content(self, argument: range) -> str:
        return "".join(map(self.text, argument[1:-1][:200]))

    def size(self, k: int) -> None:
        self.drop(k, k + 1 + (self.text(k + 1) == "."))

    def hide(self, k: int) -> None:
        last = self.partner.get(k + 1, k) if self.text(k + 1) == "[" else k  # As in \\documentclass[12pt]{...}.
        self.drop(k, self.argument(last).stop)

    def style(self, k: int) -> None:
        """Words in \\text stand apart from their neighbours."""
        gap = int(self.text(k) in ("\\text", "\\mbox", "\\textrm") and self.text(k - 1) != "_")
        self.drop(k, gap=gap)
        if argument := self.argument(k):
            self.drop(k, argument[0] + 1)
            self.drop(argument[-1], gap=gap)
            if self.text(k - 1) == "{" and self.partner.get(k - 1) == argument.stop and self.gap(k - 1):
                self.drop(k - 1)  # Wikipedia's {\text{and}}.
                self.drop(argument.stop)

    def caption(self, k: int) -> None:
        """Hide what \\underbrace writes under its argument."""
        self.drop(k)
        if self.text(mark := self.argument(k).stop) in ("_", "^"):
            self.drop(mark, max(mark + 2, self.argument(mark).stop))

    def brace(self, k: int) -> None:
        """Empty braces only space a sign, as in {}+{}; and those of 5{,}0 close up a comma."""
        if self.text(k + 1) == "}" and self.text(k - 1) not in ("\\", "_", "^"):
            self.drop(k, k + 2)
        elif self.spelled(k, k + 3) == "{,}":
            self.drop(k)
            self.drop(k + 2)

    def bracket(self, k: int) -> None:
        """Brackets on lines of their own are what a copy has left of \\[ and \\]."""
        ends = (k, self.partner[k]) if k in self.partner else ()
        if all({self.text(j - 1), self.text(j + 1)} <= {"\n", ""} for j in ends):
            for j in ends:
                self.drop(j, gap=EDGE)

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

    def display(self, k: int) -> None:
        self.drop(k)
        if self.text(k - 1) == "{" and k - 1 in self.partner:
            self.drop(k - 1)
            self.drop(self.partner[k - 1])
            if not self.displays or self.partner[self.displays[-1]] < k:
                self.displays.append(k - 1)

    def row_end(self, k: int) -> None:
        self.tokens[k].become("newline", "\\\\")
        if re.fullmatch(r"-?[\d.]+(pt|em|ex|mm|cm)", self.content(height := self.argument(k, "["))):
            self.drop(k + 1, height.stop)

    def root(self, k: int) -> None:
        self.tokens[k].become("sign", "√")
        if re.fullmatch("[1-9]", degree := self.content(index := self.argument(k, "["))):
            self.tokens[k].value = degree
            self.drop(k + 1, index.stop)

    def degree(self, k: int) -> None:
        self.tokens[k].become("sign", "°")
        if self.spelled(k - 2, k + 2) == "^{°}":
            self.drop(k - 2, k)
            self.drop(k + 1)
        elif self.text(k - 1) == "^":
            self.drop(k - 1)

    def escape(self, k: int) -> None:
        """A backslash before a sign: a space, the edge of a formula, or the sign itself."""
        after = " " if self.gap(k + 1) or self.kind(k + 1) == "newline" else self.text(k + 1)
        is_in_number = re.fullmatch(r"\d\d{3}(\.\d*)?", self.text(k - 1)[-1:] + self.text(k + 2))
        if after in ("(", ")", "[", "]", "!", ",", ";", ":"):
            self.drop(k, k + 2, EDGE if after in "()[]" else int(after != "!" and not is_in_number))
        elif after == " ":
            self.tokens[k].become("markup", LONE_BACKSLASH)
            self.tokens[k].gap += 1
        elif after in ("{", "}", "%", "$", "&", "#", "_", "|"):
            self.drop(k)

    def begin(self, k: int) -> None:
        name = self.argument(k)
        if len(self.opened) == MOST_NESTED:
            raise self.fault("is nested too deeply. Write one environment for each matrix.", k, name.stop)
        title, spec = self.content(name), self.argument(name.stop - 1, "[")
        if title != "enumerate" and not re.fullmatch(r"[lcrtb|]+", self.content(spec)):
            spec = range(name.stop, name.stop)
        if title.rstrip("*") in ("array", "tabular", "alignat", "alignedat"):
            spec = self.argument(spec.stop - 1)
        columns = re.sub(r"\*\{?(\d\d?)\}?\{?([lcr])\}?", lambda many: many[2] * int(many[1]), self.content(spec))
        self.drop(k, spec.stop)
        self.opened.append((title.rstrip("*"), k, spec.stop, re.sub(r"[^lcr|]", "", columns)))

    def end(self, k: int) -> None:
        name = self.argument(k)
        if not self.opened or self.opened[-1][0] != self.content(name).rstrip("*"):
            raise self.fault("closes an environment that is not open. Match each \\end with a \\begin.", k, name.stop)
        title, first, start, columns = self.opened.pop()
        self.drop(k, name.stop)
        body = self.tokens[start:k]
        if title.endswith(("matrix", "array", "tabular")) and not any(each.text in "=≡" for each in body):
            _lay_out(body, columns.strip("|").index("|") if columns.strip("|").count("|") == 1 else 0)
            self.tokens[first].become("open", OPEN)
            self.tokens[k].become("close", CLOSE)
            self.tokens[k].end = self.tokens[name.stop - 1].end
            self.tokens[first].value = title == "vmatrix" or bool(re.fullmatch(r"\|[lcr]*\|", columns))
            self._drop_brackets(first, k)
        elif not self.opened:
            if self.text(sign := self.near(first, -1)) == "=" and any(each.text == "=" for each in body):
                self.tokens[sign].text = ":"  # The S of S = \begin{cases} only names the system.
            self.tokens[first].gap += EDGE
            self.tokens[k].become("newline", "\\\\")

    def _drop_brackets(self, first: int, last: int) -> None:
        """Drop those drawn around a matrix. The closing one is still to be rewritten."""
        while self.text(first := self.near(first, -1)) in ("(", "[", "{"):
            last = self.near(last)
            while self.text(last)[1:] in SIZES.split():
                last = self.near(last)
            if self.partner.get(first) != last or (self.kind(first - 1) == "word" and not self.gap(first)):
                return
            self.drop(first)
            self.drop(last)

    def _drop_rendering(self, k: int) -> None:
        """A copy from Wikipedia has each formula twice: as it is shown, and then in {\\displaystyle ...}."""

        def spelled(places: range) -> Iterator[tuple[int, str]]:
            shown = (j for j in places if self.kind(j) not in ("markup", "command"))
            return ((j, char) for j in shown for char in self.text(j)[::-1] if char.isalnum() or char in "=+-")

        formula = list(spelled(range(self.partner[k], k, -1)))
        copy = list(islice(spelled(range(k - 1, max(-1, k - 8 * len(formula) - 9), -1)), len(formula)))
        if copy and [char for _, char in copy] == [char for _, char in formula]:
            first = copy[-1][0]
            while self.text(self.near(first, -1)) in ("(", "[", "{"):
                first = self.near(first, -1)
            self.drop(first, k)

    def _part_formulas(self) -> None:
        """Outside a matrix, & only aligns."""
        depth = 0
        for k, token in enumerate(self.tokens):
            depth += (token.text == OPEN) - (token.text == CLOSE)
            if (token.text == "&" or (token.text, token.end - token.start) == ("∧", 2)) and not depth:
                self.drop(k, gap=2)


def _lay_out(body: list[Token], bar: int) -> None:
    """Mark the rows and the bar. Where a copy has lost every \\\\, a lone backslash or a line's end ends a row."""
    ends = ("\\\\",) if any(token.text == "\\\\" for token in body) else ("\n", LONE_BACKSLASH)
    column, last, pending = 0, "&", None
    for token in body:
        if token.text in ends and (last != "&" or len(ends) == 1):
            column, pending = 0, pending or token
        if token.kind in ("markup", "newline"):
            token.kind = "markup"
            continue
        if pending:
            pending.become("sign", ";")
        last, pending = token.text, None
        if token.text == "&":
            column += 1
            token.text = "|" if column == bar else "&"


Action = Callable[[Latex, int], None]
FAMILIES: dict[str, Action] = {
    SIZES: Latex.size,
    SILENT: Latex.drop,
    HIDDEN: Latex.hide,
    STYLES: Latex.style,
    "color textcolor": Latex.colour,
    "underbrace overbrace": Latex.caption,
    "hat tilde": Latex.accent,
    "displaystyle": Latex.display,
    "quad qquad hfill": lambda latex, k: latex.drop(k, gap=WIDE + 1),
    "\\ cr newline item atop": Latex.row_end,
    "frac dfrac tfrac cfrac": lambda latex, k: latex.tokens[k].become("command", "\\frac"),
    "over": lambda latex, k: latex.tokens[k].become("sign", "\\over"),
    "sqrt": Latex.root,
    "circ": Latex.degree,
    "begin": Latex.begin,
    "end": Latex.end,
}
ACTIONS = {name: action for names, action in FAMILIES.items() for name in names.split()}
MARKS: dict[str, Action] = {
    "\\": Latex.escape,
    "~": lambda latex, k: latex.drop(k, gap=1),
    "{": Latex.brace,
    "[": Latex.bracket,
}
KNOWN = (ACTIONS | SIGNS | WORDS).keys() - ALSO_CODE
