"""Calls and commands of any language, by what they mean for a script that is read and not run."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


DECLARING = _words("syms symbols Symbol var")
SHOWING = _words(
    "figure plot plot3 subplot bar stem scatter surf mesh contour spy imshow imagesc matshow semilogx semilogy loglog "
    "title xlabel ylabel zlabel legend grid hold axis show abline lines points Plot ListPlot MatrixPlot "
    "mprintf sprintf table assert allclose isequal isapprox error rng seed shape numel ndims"
)
"""They draw, print or check."""
MEASURING = _words("cond rcond norm Norm")
"""They change nothing, but ask what no task answers."""
LOADING = _words("load eval exec source run")
"""They may set any name."""
FUNCTION_HEADS = _words("def function")
CONSTANTS = _words("pi π i j im I end")
"""The names that have a value with no definition."""
