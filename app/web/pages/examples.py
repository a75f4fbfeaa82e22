"""The page's one-click examples. Each is a share link."""

from dataclasses import dataclass, field
from urllib.parse import urlencode

HILBERT = "\n".join(" ".join(f"1/{i + j + 1:<2}" for j in range(8)) + " | 1" for i in range(8))


@dataclass(frozen=True)
class Example:
    name: str
    purpose: str
    text: str
    options: dict[str, str] = field(default_factory=dict)
    is_featured: bool = False
    """The empty page shows it, with its text."""

    @property
    def link(self) -> str:
        return "./?" + urlencode({"system": self.text} | self.options)


EXAMPLES = {
    "Systems": [
        Example(
            "4 by 4",
            "A table of numbers, with every step",
            " 3   1   2  -1 |  7\n 4   2  -1   3 | 17\n 0   5   1   2 | 21\n12  -1   4   1 | 26",
            is_featured=True,
        ),
        Example("No solution", "Why not, and the best fit", "x + y = 2\nx - y = 0\n2x + y = 5"),
        Example(
            "Infinitely many",
            "The general solution, as three planes",
            "x + 2y + 3z = 6\n4x + 5y + 6z = 15\n7x + 8y + 9z = 24",
            is_featured=True,
        ),
        Example(
            "AC circuit",
            "Complex numbers and phasors",
            "(4+3j)I1 - 2j I2 = 10\n-2j I1 + (3-1j)I2 = 0",
            is_featured=True,
        ),
        Example("Hilbert", "Nearly singular, yet exact", HILBERT),
        Example(
            "Gauss fails",
            "Where elimination loses every digit",
            "1e-20 x + y = 1\nx + y = 2",
            {"include": "comparison"},
        ),
    ],
    "Fits and measurements": [
        Example(
            "Line fit",
            "Coefficients with standard errors",
            "x  y\n1  2.1\n2  3.9\n3  6.2\n4  7.8\n5  10.1",
            {"model": "y = a + b x"},
            is_featured=True,
        ),
        Example(
            "Calibration",
            "Known errors, and a prediction",
            "conc  signal  sd\n0     0.021   0.01\n2     0.198   0.01\n4     0.425   0.02\n6     0.587   0.02\n"
            "8     0.842   0.03\n10    0.981   0.04",
            {"model": "signal = a + b conc", "sigma": "sd", "predict": "conc=5"},
        ),
        Example(
            "Levelling network",
            "Measurements with ±, adjusted",
            "h1 = 100\nh2 - h1 = 1.204 ± 0.003\nh3 - h2 = 0.512 ± 0.002\nh4 - h3 = -0.873 ± 0.003\n"
            "h4 - h1 = 0.849 ± 0.004\nh3 - h1 = 1.713 ± 0.004",
        ),
        Example(
            "Mixture",
            "Shares that sum to 1, none negative",
            "sand  clay  silt  sample\n0.90  0.10  0.40  0.63\n0.70  0.30  0.60  0.52\n0.40  0.80  0.70  0.53\n"
            "0.20  0.90  0.30  0.47\n0.10  0.50  0.80  0.22",
            {"model": "sample = a sand + b clay + c silt", "constraints": "a + b + c = 1", "nonnegative": "true"},
        ),
    ],
    "One matrix": [
        Example("QR by Givens", "Every rotation, then Q and R", "6 5 0\n5 1 4\n0 4 3", {"task": "qr"}),
        Example("Inverse", "By elimination of [A | I]", "1 2 3\n0 1 4\n5 6 0", {"task": "inverse"}),
        Example("Determinant", "With a letter in it", "[k 1 1; 1 k 1; 1 1 k]", {"task": "determinant"}),
        Example("Eigenvalues", "The polynomial, and each eigenvector", "2 0 0\n0 3 4\n0 4 9", {"task": "eigenvalues"}),
        Example("Null space", "A basis in whole numbers", "1 2 0 3\n2 4 1 4\n3 6 1 7", {"task": "null_space"}),
        Example("Echelon form", "Each row operation", "2 4 -2  2\n4 9 -3  8\n2 3  7 10", {"task": "rref"}),
    ],
    "Matrix equations": [
        Example("X A = B", "The unknown on the left", "A = [2 1; 5 3]\nB = [1 2; 3 4]\nX A = B"),
        Example("A X B = C", "The unknown in the middle", "A = [2 1; 5 3]\nB = [1 2; 0 4]\nC = [1 0; 2 6]\nA X B = C"),
        Example(
            "Sylvester",
            "A matrix as the unknown",
            "A = [1 2; 1 0]\nB = [2 0; 1 3]\nC = [1 2; 3 4]\nA X + X B = C",
            is_featured=True,
        ),
        Example("Lyapunov", "Stability in continuous time", "A = [0 1; -2 -3]\nA' X + X A = -I"),
        Example("Stein", "Stability in discrete time", "A = [0 1; -1/2 1]\nQ = [1 0; 0 2]\nX - A X A' = Q"),
        Example("A X = X A", "All that commutes with A", "A = [1 2; 3 4]\nA X = X A"),
    ],
    "Letters and roots": [
        Example(
            "For which k?",
            "Every case of a parameter",
            "kx + y + z = 1\nx + ky + z = 1\nx + y + kz = 1",
            is_featured=True,
        ),
        Example("Two parameters", "One, none or many solutions", "x + 2y = 3\n2x + ay = b", {"parameters": "a, b"}),
        Example(
            "Cramer’s rule", "A formula in letters", "ax + by = p\ncx + dy = q", {"parameters": "a, b, c, d, p, q"}
        ),
        Example("Square roots", "Roots stay roots", "sqrt(2)x + y = 1\nx - y = 3"),
    ],
}
