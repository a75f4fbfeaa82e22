"""Equations, scripts and printouts: one lexer, one parser, one evaluator, and an audit of the whole."""
