"""Blank what is drawn around a table's cells: rules, borders, brackets and fences. The text keeps its length."""

import re

from app.reading.source import NO_BREAK, blank
from app.reading.tables.cells.dialect import is_clean

BOX = "─━═┄╌┌┐└┘├┤┬┴┼╭╮╰╯╔╗╚╝╠╣╦╩╬╞╡╪╒╕╘╛╤╧┏┓┗┛┡┩┳┻╇╋┣┫╟╢╫"
RULE = re.compile(rf"^(?=.*(?:[-=_]{{3}}|[{BOX}]|[|+]:?-+:?[|+]))[-=_+|: \t{BOX}]*+$", re.MULTILINE)
FENCE = re.compile(r"^ *```\w* *$|\Asep=.$", re.MULTILINE | re.IGNORECASE)
QUOTED_LINES = re.compile(r'(?<![^\n,;\t])"[^"\n]{0,200}\n[^"]{0,200}"(?![^\n,;\t])')
GROUP_GAP = re.compile(rf"(?<=\d){NO_BREAK}(?=\d{{3}}(?!\d))")
ROW_IN_BRACKETS = re.compile(
    r"^([ \t]*+)\((?=.*\d(?:,?[ \t]++[-+|]?[ \t]*+|,-?[\d.]++,-?)\.?\d)([^()\n]*)\)(?=,?[ \t]*$)", re.MULTILINE
)
ROWS_IN_LINE = re.compile(r"\s*+(?:\([^(),\n]*+,[^(),\n]*+,[^()\n]*+\)[,;]?\s*+){2,}+")
NEXT_BRACKET = re.compile(r"(?<=\))[,; ](?= *\()")
BULLET = re.compile(r"^[ \t]*+[•◦▪‣●]", re.MULTILINE)
LATEX_ROW_END = re.compile(r"\\\\|\\hline\b")
EMPHASIS = re.compile(r"(?<![^\s|])(\*\*|`|\$)([^|\n*`$]{1,80})\1(?= *(?:\||$))", re.MULTILINE)


def without_markup(text: str) -> str:
    if "`" in text or text[:4].lower() == "sep=":
        text = FENCE.sub(blank, text)
    if not text.isascii():
        text = BULLET.sub(blank, text).replace("║", "|").replace("‖", "|").replace("┆", "|")
    if "&" in text and re.search(r"\d *& *[-+.\d]", text) and "\t" not in text:
        text = _with_tabs_for_ampersands(text)
    if not text.isascii() or "--" in text or any(sign in text for sign in "=_|"):
        text = _without_rules(text)
    if '"' in text:
        text = QUOTED_LINES.sub(lambda cell: cell[0].replace("\n", " "), text)
    if NO_BREAK in text:
        text = _with_plain_spaces(text)
    if "(" in text:
        text = NEXT_BRACKET.sub("\n", text) if ROWS_IN_LINE.fullmatch(text) else text
        text = ROW_IN_BRACKETS.sub(r"\1 \2 ", text)
    if "|" in text:
        text = EMPHASIS.sub(lambda cell: cell[2].center(len(cell[0])), text)
        text = "\n".join(map(_without_borders, text.split("\n")))
    return _semicolons_as_line_ends(text) if ";" in text else text


def _with_tabs_for_ampersands(text: str) -> str:
    """Read the rows of a LaTeX matrix that came without their environment."""
    if "\n" not in text.strip():
        text = text.replace("\\\\", " \n")
    return LATEX_ROW_END.sub(blank, text).replace("&", "\t")


def _without_rules(text: str) -> str:
    """A rule joins the line above it, so that it leaves no empty line."""
    return re.sub(r"\n\0+", blank, RULE.sub(lambda rule: "\0" * len(rule[0]), text)).replace("\0", " ")


def _with_plain_spaces(text: str) -> str:
    """No-break spaces group thousands, unless they are seen to part entries."""
    grouped = GROUP_GAP.sub("'", text)
    parts_entries = re.search(rf"\d{NO_BREAK}+[-+\d]", grouped) or not re.search(r"\S[ \t;,]+\S|^\S+$(?<!')", text)
    return (text if parts_entries else grouped).replace(NO_BREAK, " ")


def _without_borders(line: str) -> str:
    bare = line.strip()
    if len(bare) > 1 and bare[0] == bare[-1] == "|":
        line = " ".join(line.replace("|", " ", 1).rsplit("|", 1))
    return line.replace("|", "\t") if line.count("|") > 1 else line


def _semicolons_as_line_ends(text: str) -> str:
    """In "1 2 3; 4 5 6", and at the ends of lines that have no others, semicolons end rows."""
    if not re.search(r";[ \t]*[^\s;]", text):
        return text.replace(";", " ")
    if "\n" in text.strip():
        return text
    parts = [part.strip() for part in text.split(";", 20)[:20]]
    return text if all(is_clean([part], ";") for part in parts if part) else text.replace(";", "\n")
