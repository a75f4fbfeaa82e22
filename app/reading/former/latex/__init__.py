"""Turn LaTeX into the plain tokens that it stands for."""
