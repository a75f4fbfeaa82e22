"""One value: a rational, a square root, a formula in letters. Nothing here knows of a system."""
