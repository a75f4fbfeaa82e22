"""Expressions and equations in named matrices."""
