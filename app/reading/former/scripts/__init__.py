"""Statements in any dialect, and what consoles print."""
