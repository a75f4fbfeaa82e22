"""The units, prefixes and currencies that may stand beside a number."""

import re

PREFIXES = {"p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "c": -2, "k": 3, "K": 3, "M": 6, "G": 9}
SCALES = {"hundred": 2, "thousand": 3, "million": 6, "billion": 9}
"""Each of these and of the prefixes has its power of ten."""
_PREFIX = f"[{''.join(PREFIXES)}]"
_SI = "V|A|Ω|[oO]hms?|W|N|J|F|H|S|Hz|Pa|Nm|Wh|VA|m|s|g|l|L|mol|h|K|C"
UNIT = re.compile(rf"(?P<bare>[kMmuµμnp])|(?P<prefix>{_PREFIX})?(?:{_SI})|lbs?|ft|in|hrs?|oz|mi|cc|c")
UNIT_FACTOR = re.compile(rf"{_PREFIX}?(?:{_SI}|lbs?|ft|in|min|hr)")
"""One factor of a unit such as kN·m or cm²."""
TEMPERATURES = ("C", "F")

CURRENCY_SIGNS = tuple("$€£¥₹₽₩₦₱₺₫₪฿₴")
CURRENCY_CODES = (
    "Rs", "Rp", "RM", "Ksh", "KSh", "Tk", "Php", "PHP", "kr", "USD", "EUR", "GBP", "INR", "CHF", "AUD", "CAD", "NGN",
    "ZAR", "AED",
)  # fmt: skip
AMOUNT = re.compile(rf"(?:{'|'.join(CURRENCY_CODES)}|[RNP](?=\d\d))(\d+)")
"""Money that could be a name, as RM13 and R500 could."""
