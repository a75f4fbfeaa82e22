"""The constants and functions that have a value in every dialect, and what the calls of programs do."""

import re

PI_NAMES = ("pi", "π", "Pi", "PI")
IMAGINARY_NAMES = ("i", "j", "im")
ANGLE_UNITS = {"deg": "degrees", "degree": "degrees", "rad": "radians", "radian": "radians"}
CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
FUNCTIONS = "sqrt|cbrt|exp|ln|log10|log2|log|(?:sin|cos|tan)[hd]|sin|cos|tan|a(?:rc)?(?:sin|cos|tan)|abs"
"""No unknown has one of these names."""
FUNCTION = re.compile(rf"{FUNCTIONS}|cot|sec|csc|sen|tg|radians|deg2rad", re.IGNORECASE)
"""The others are functions only before an argument."""
ALIASES = {"sen": "sin", "tg": "tan", "deg2rad": "radians"}
PREFIX_CALLS = frozenset(["det", "rank", "rref", "inv", "tr", "trace", "adj"])
"""These need no brackets before a matrix, as in det A."""


def doing(**names: str) -> dict[str, str]:
    """Turn operation="name name" round, to the operation of each name."""
    return {name: operation for operation, listed in names.items() for name in listed.split()}


CALLS = doing(
    array="array asarray asmatrix matrix mat Matrix tensor vector Vector sym full double astype toarray todense tocsr "
    "tocsc constant as_matrix DenseOfArray Dense collect float float32 float64 int32 int64 complex128 Integer simplify",
    copy="copy deepcopy",
    factors="lu_factor cho_factor splu",
    flatten="flatten ravel",
    reshape_by_rows="reshape",
    rows="vstack rbind row_stack",
    columns="column_stack cbind hcat augment",
    beside="horzcat hstack row_join",
    above="vertcat vcat col_join",
    zeros="zeros",
    ones="ones",
    identity="eye identity speye IdentityMatrix identity_matrix",
    diagonal="diag DiagonalMatrix Diagonal diagm",
    lower="tril",
    upper="triu",
    hilbert="hilb hilbert HilbertMatrix",
    toeplitz="toeplitz",
    kronecker="kron kronecker KroneckerProduct",
    counting="arange",
    spaced="linspace",
    triplets="sparse",
    compressed="csr_matrix csc_matrix coo_matrix csr_array csc_array coo_array",
    sum="sum",
    trace="trace tr Tr",
    size="size",
    height="len nrow",
    width="ncol",
    length="length numel",
    quotient="Fraction Rational",
    complex="complex",
    equation="Eq",
    transpose="transpose Transpose TRANSPOSE",
    product="dot Dot matmul mtimes multiply MMULT",
    power="pow matrix_power MatrixPower mpower",
    inverse="inv pinv ginv inverse Inverse invert MatrixInverse PseudoInverse MINVERSE",
    solve="solve Solve NSolve Reduce SolveValues linsolve lusolve lstsq mldivide LinearSolve LeastSquares simult "
    "vpasolve equationsToMatrix lsqminnorm spsolve LUsolve QRsolve gauss_jordan_solve solve_least_squares "
    "linear_eq_to_matrix solve_linear_system solve_right qr_solve linsolve_by_lu solve_triangular lu_solve cho_solve",
    iterate="gmres pcg cg bicgstab lsqr",
    lyapunov_to_zero="lyap",
    lyapunov="solve_continuous_lyapunov solve_lyapunov",
    discrete_lyapunov="dlyap solve_discrete_lyapunov",
    sylvester="sylvester solve_sylvester",
    determinant="det Det determinant Determinant MDETERM",
    rank="rank Rank matrix_rank MatrixRank rankMatrix",
    qr="qr QRDecomposition QRdecomposition",
    rref="rref RowReduce ReducedRowEchelonForm echelon echelon_form gaussianElimination",
    null_space="null nullspace null_space NullSpace right_kernel ker Nul",
    column_space="colspace columnspace column_space ColumnSpace Col",
    eigenvalues="eig eigs eigh eigen eigvals eigvalsh eigvecs eigenvals eigenvects eigenvalues Eigenvalues spec "
    "Eigenvectors Eigensystem charpoly CharacteristicPolynomial",
    show="print println disp display fprintf printf mprintf sprintf pprint cat show log WriteLine Print MatrixForm N "
    "round vpa rats fractions evalf num2str mat2str format pretty tolist",
    declare="syms symbols Symbol var",
    look="figure plot plot3 subplot bar stem scatter surf mesh contour spy imshow imagesc title xlabel ylabel legend "
    "axis assert allclose isclose isequal isapprox error set_printoptions init_printing library require with "
    "colnames rownames showEqn plotEqn Clear ClearAll",
    other="cond norm Norm svd svdvals SingularValueList lu chol cholesky schur expm sqrtm adj adjoint adjugate orth "
    "jordan cross LUDecomposition diagonalize lsqnonneg nnls linprog",
)
"""Functions and methods of any language. A.f(b) is taken as f(A, b). `other` asks what no task answers."""
OWN_SOLVER = re.compile(
    r"(?:my|naive)?_?(?:gauss(?:ian)?_?(?:elim[a-z]*|jordan|seidel|pivot|naive|solver?)?|cramers?(?:_?rule)?"
    r"|jacobi|lsolve|solve_?(?:linear_?)?(?:system|equations?))",
    re.IGNORECASE,
)
"""What people call their own function that solves A x = b."""
