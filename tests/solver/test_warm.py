"""The server's start leaves out the library's own kernels, and the image's build holds them."""

import subprocess
import sys

CODE = """
from app.solver import warm
from app.solver.kernels import small, stack, update

own = [small.solve_plain, stack.solve_stack, update.rotate_in, update.rotate_out, update.weigh, update.magnified]
warm.load_kernels()
assert [each for each in own if each.signatures] == []
warm.load_every_kernel()
assert [each for each in own if not each.signatures] == []
"""


def test_which_kernels_are_loaded():
    subprocess.run([sys.executable, "-c", CODE], check=True)
