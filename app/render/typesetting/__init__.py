"""Expressions in MathML and in LaTeX. Plain text is in `app.problem.plain`, where sentences can use it too."""
