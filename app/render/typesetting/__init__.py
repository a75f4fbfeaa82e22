"""Expressions in MathML (`in_mathml`) and in LaTeX (`in_latex`). Plain text is in `app.problem.plain`."""
