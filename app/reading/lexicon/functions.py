"""The constants and functions that have a value in every dialect."""

PI_NAMES = ("pi", "π", "Pi", "PI")
IMAGINARY_NAMES = ("i", "j", "im")
ANGLE_UNITS = {"deg": "degrees", "degree": "degrees", "rad": "radians", "radian": "radians"}
CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
IN_DEGREES = ("sind", "cosd", "tand")
TO_RADIANS = ("radians", "deg2rad")
OF_NUMBERS = frozenset(
    (*CIRCULAR, *IN_DEGREES, *TO_RADIANS, *(f"root{degree}" for degree in range(1, 10)))
) | frozenset(
    ["sqrt", "cbrt", "exp", "ln", "log", "log2", "log10", "abs", "sinh", "cosh", "tanh", "asin", "acos", "atan"]
)
TRUTHS = {"TRUE": True, "T": True, "FALSE": False, "F": False}
ATTRIBUTES = {"T": "ᵀ", "t": "ᵀ", "H": "ᴴ"}
"""The sign that A.T or A^T stands for."""
LAST_INDEX = "end"

_BUILDERS = {
    "hilbert": "hilb hilbert HilbertMatrix",
    "toeplitz": "toeplitz ToeplitzMatrix",
    "kronecker": "kron kronecker KroneckerProduct",
    "lower": "tril LowerTriangularize",
    "upper": "triu UpperTriangularize",
    "spaced": "linspace",
    "counting": "arange",
    "triplets": "sparse",
    "compressed": "csr_matrix csc_matrix coo_matrix csr_array csc_array coo_array",
    "array": "tocsr tocsc todense collect",
    "identity": "speye",
    "diagonal": "DiagonalMatrix Diagonal diagm",
    "sum": "sum",
    "trace": "trace tr Tr",
    "determinant": "det Det",
    "power": "matrix_power MatrixPower mpower",
    "size": "size",
    "length": "length numel",
    "height": "nrow",
    "width": "ncol",
    "lyapunov_to_zero": "lyap",
    "lyapunov": "solve_continuous_lyapunov solve_lyapunov",
    "discrete_lyapunov": "dlyap solve_discrete_lyapunov",
    "sylvester": "sylvester solve_sylvester",
}
BUILDERS = {name: operation for operation, names in _BUILDERS.items() for name in names.split()}
"""What a call does, beside what the dialect says."""
