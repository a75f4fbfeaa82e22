"""Write a `Report` out: as JSON, MathML, LaTeX, CSV, code or a terminal's text. Nothing here computes."""
