"""Numbers, sums and formulas in MathML, in LaTeX and in plain text."""
