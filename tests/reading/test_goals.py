"""Which value a name of a script has when the solve is reached."""

import pytest

from app.errors import BadInput
from app.problem.system import System
from app.reading import read

PROGRAM = "import numpy as np\nA = np.array([[1., 2], [3, 4]])\nb = np.array([1, 2])\n{}\nx = np.linalg.solve(A, b)"


@pytest.mark.parametrize(
    "lines",
    [
        "C = A\nC[0, 0] = 9",
        "row = A[0]\nrow *= 9",
        "C = A\nD = C.T\nD[0, 0] = 9",
        "C = np.eye(2)\nC = A\nC[0, 0] = 9",
        "C = np.asarray(A)\nC[0, 0] = 9",
        "C = A\nD = C\nC = np.eye(2)\nD *= 2",
    ],
)
def test_a_change_through_another_name_is_refused(lines: str) -> None:
    with pytest.raises(BadInput, match="another name may share"):
        read(PROGRAM.format(lines))


@pytest.mark.parametrize("lines", ["C = A.copy()", "C = np.array(A)", "C = A\nC = A.copy()"])
def test_a_change_to_a_copy_leaves_the_matrix(lines: str) -> None:
    system = read(PROGRAM.format(lines + "\nC[0, 0] = 9"))
    assert isinstance(system, System)
    assert system.a.dense.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("entry", ["A[0, 0]", "A[0][0]", "b[0]"])
def test_one_entry_is_a_number_of_its_own(entry: str) -> None:
    assert isinstance(read(PROGRAM.format(f"s = {entry}\ns *= 9")), System)
