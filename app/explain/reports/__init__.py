"""The kinds of `Report` for a system, a matrix equation, an inverse, a fit and cases, and the parts that they share."""
