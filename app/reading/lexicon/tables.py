"""The words that head, label and annotate a table."""

import re

TOTAL = re.compile(
    r"(?:grand |sub-?|col(?:umn)? )?(?:totals?|sums?|totale|totaal|summe|somme|suma|soma|gesamt|all|итого|合计"
    r"|gesamt(?:ergebnis|summe)|total g[eé](?:n[eé])?ral|totale complessivo|eindtotaal|toplam|razem|celkem|总计|합계"
    r"|合計|[Σ∑]|mean|average|avg|mittelwert|moyenne|median|min|max|std?\.? ?dev|std):?",
    re.IGNORECASE,
)
"""The label of a row that sums up the others."""
MONTH = r"(?:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]{0,6}"
SIDE_NAME = re.compile(r"b_?\d*|r\.?h\.?s\.?|y|totals?|sum|results?|targets?|const(ants?)?|right.*", re.IGNORECASE)
"""Heads the right-hand side."""
PLAIN_SIDES = ("b", "rhs")
NUMBERED_SIDE = re.compile(r"b_?\d*|rhs")
"""These two name the right-hand side and hardly anything else."""
NOTES_NAME = re.compile(r"note|comment|remark|description|source|status|units?\b", re.IGNORECASE)
HEADINGS = {
    "a": re.compile(r"\W*(?:matrix )?A\W*|\W*(?:coefficients?(?: matrix)?)\W*", re.IGNORECASE),
    "b": re.compile(r"\W*(?:vector )?b\W*|\W*(?:rhs|right.hand.side|constants)\W*", re.IGNORECASE),
}
"""A line that names the block below it."""
COLUMN_UNIT = re.compile(r"\(.*\)|\[[^,]*\]|<.*>|[-%$€£]|[kcmµ]?(?:m|g|N|Pa|Hz|Ω)|k[VWJ]|m[AVsl]|°[CF]|[if]64|str|---")
"""Stands under a heading: a unit, or a type as a data frame prints it."""
INDEX_NAME = re.compile(
    r"#|id|dofs?|(?:s[lr]?\.? ?)?no\.?|nr\.?|index|row|eq\.?|eqn|equation|unnamed: 0(?:\.\d)?", re.IGNORECASE
)
"""Heads row numbers and nothing else."""
TRIPLET_NAMES = re.compile(r"(?:i|r|rows?)\w* (?:j|c|col)\w* (?:v|x|a|val|data|entry|coef)\w*", re.IGNORECASE)
LEADING_SIDE = re.compile(r"b|rhs|totals?|targets?|const(?:ants?)?|response", re.IGNORECASE)
"""Heads the right-hand side even in a column that is not the last."""
LABELS_NAME = re.compile(
    r"#|№|\b(?:id|no|nr|num(?:ber)?|idx|index|rows?|eqn?|equation|dofs?|node|joint|loop|mesh|obs\w*|case|item|sample|trial|run"
    r"|test|point|step|line|subject|year|month|week|day|date|period|name|label|code|key|sku|zip|serial|unnamed"
    r"|section|season)\b",
    re.IGNORECASE,
)
"""Within a heading, it hints at labels."""
WORKING = re.compile(r"\W*(?:solutions?|answers?|inverse|check|residuals?)\W*", re.IGNORECASE)
"""Heads numbers that follow from a system, and are no part of it."""
MODULUS = re.compile(
    r"\b(?:mod(?:ulo)?\.? ?\(?(?:\d|[pnm]\b)|modulus (?:is |= )?\d+\W*$|GF ?\(|finite field"
    r"|(?:over|in) (?-i:[ZF])[_/]?\{?\d)",
    re.IGNORECASE,
)
CONTINUED = re.compile(r"\bColumns? \d+(?: through| and|:?\s*$)|^\s*\[,(?!1\])\d+\]|\\\s*$")
"""Shows that the rows were printed in pieces."""
RESCALED = re.compile(
    r"\bscaled?\b(?: factor| by|:| *=? *\d)|\bin (?:\w+ )?(?:thousand|million|billion|hundred|percent|units of \d)"
    r"|\((?:thousand|million|billion)s|\b(?:multipl[iy]\w*|divided?) (?:\w+ ){0,3}by\b|\btimes \d|(?<![\d,. ])'?000s\b"
    r"|(?<![\w ]) *[x*] ?1(?:0|e)|[a-z] [x*] ?1(?:0|e)|\d\s*\*\s*$|\btransposed?\b"
    r"|^\W*(?:thousand|million|billion)s?\W*$",
    re.IGNORECASE,
)
"""A note by which the numbers may mean something else."""
ERROR_TERM = re.compile(r"(?:[euεϵ]|eps(?:ilon)?|err(?:or)?|noise|residuals?)(?:_?[itᵢ])?")
"""The scatter in a model."""
_SPREAD = r"sigma|σ|sd|std|st_?dev|std_?(?:dev|err(?:or)?)|sem|err(?:ors?)?|unc(?:ert(?:ainty|ainties)?)?|deviations?"
DEVIATION = re.compile(rf"(?:\w+_|[xyz])?(?:{_SPREAD})(?:_\w+|[xyz\d])?|se|(?:d|Δ|δ|delta_?|[su]_|s)y", re.IGNORECASE)
VARIANCE = re.compile(r"(?:\w+_)?var(?:iances?)?(?:_\w+)?", re.IGNORECASE)
WEIGHT = re.compile(r"w|wt|weights?", re.IGNORECASE)
"""These three name a column that says how well each row is known."""
IN_DEGREES = re.compile(r"(?:°|(?<![^\W_])deg(?:rees?)?)[)\] ]*$", re.IGNORECASE)
"""Ends the heading of a column of angles."""
PLUS_MINUS = re.compile(r"±|\+/?-|\\pm")
MISSING_CODES = (-999, -999.9, -999.99, -9999, -99999)
NO_VALUE = (
    r"[-+]?(?:nan|(?!(?-i:Na)$)<?n/?a>?|inf(?:inity)?|null|none|true|false|missing|tb[acd]|err:\d+)"
    r"|#(?:n/a|nv|name\?|[^\W\d][\w/]*[!?]|#+)|[.?…⋮⋯⋱]+"
)
"""What a program leaves where a number should be."""
CODES = (
    r"USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|MXN|ZAR|(?:R|US|[AC]|NZ|HK)\$|Rs\.?|kr\.?|zł|Kč"
)
"""Of the currencies, as a spreadsheet writes them."""
