"""What letters look like, and what they stand for by custom."""

import re

LATIN = str.maketrans("аеорсухіјѕАВЕКМНОРСТХУΑΒΕΖΗΙΚΜΝΟΡΤΥΧοχνµ", "aeopcyxijsABEKMHOPCTXYABEZHIKMNOPTYXoxvμ")
"""The Cyrillic and Greek letters that look like Latin ones."""
DIGITS = str.maketrans("OolI", "0011")
"""The letters that look like digits."""
GREEK = "[α-ξρ-ωϕϵ]|alpha|beta|gamma|delta|epsilon|theta|kappa|lam(?:b?da)?|mu|rho|sigma|tau|phi|omega"
ONE_LETTER = re.compile(rf"(?![ijoO]\d*$)(?:[a-zA-Z]|{GREEK})(?:\d*|_\w)")
USUAL_UNKNOWN = re.compile(r"[w-z]\d*")
USUAL_PARAMETER = re.compile(rf"(?:[a-hkmnpq]|{GREEK})\d*")
SURE_PARAMETER = re.compile(rf"(?:k|{GREEK})\d*")
COORDINATES = frozenset("xyz")
IMAGINARY_UNITS = frozenset("ij")
NAME_PREFIXES = frozenset("dvδ")
"""A difference or a speed: dx and vx are more often names than products."""
FUNCTION_LETTERS = frozenset("fghpqPQ")
SUMS = ("Σ", "∑")
UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\ud7a3]")
"""Scripts in which a word may be one character."""
IMAGINARY_NUMBER = re.compile(r"j(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?")
"""An engineer's j2 or j0.5."""
PLURALS = ("s", "es", "ren")
SUPPLY_AND_DEMAND = {"s": "d", "S": "D", "supply": "demand", "Supply": "Demand", "supplied": "demanded"}
"""How the names of the two sides of a market end, as Qs and Qd do."""
