"""Compiled kernels are kept for as long as they are right, and no longer."""

import os
import re
from pathlib import Path

import pytest

from tests.test_start import python

pytestmark = pytest.mark.slow

FILES = {
    "values.py": "LIMIT = 100\nSTEP = 2000\nUNUSED = 1\n",
    "kinds.py": """
from typing import NamedTuple
class Pair(NamedTuple):
    first: int
    second: int
""",
    "inner.py": """
from qubo_mip.core.kernels import compiled_as, dispatched, implements, inlined, kernel
from kinds import Pair
from values import LIMIT
import values
@inlined
def helper():
    return 10
@kernel
def deepest(extra=30000):
    return LIMIT + values.STEP + helper() + extra
def replaced():
    return 0
@compiled_as(replaced)
def _replacement():
    return 400000
@dispatched
def operation(pair): ...
@implements(operation, Pair)
def _operation(pair):
    return 5000000
""",
    "middle.py": """
import inner
from qubo_mip.core.kernels import kernel
@kernel
def between(pair):
    return inner.deepest() + inner.replaced() + inner.operation(pair)
""",
    "outer.py": """
from middle import between
from qubo_mip.core.kernels import kernel
@kernel
def total(pair):
    return between(pair) + pair.first
@kernel
def entry(array, k):
    return array[k]
""",
}
TOTAL = "import outer, kinds; print(outer.total(kinds.Pair(first=1, second=2)))"
TWINS = """
import numpy as np
from qubo_mip.core.kernels import dispatched, implements, kernel
from kinds import Pair
@dispatched
def added(pair): ...
@dispatched
def multiplied(pair): ...
@implements(added, Pair)
def _added(pair):
    return np.arange(pair.first, pair.second + 1).sum()
@implements(multiplied, Pair)
def _multiplied(pair):
    return np.arange(pair.first, pair.second + 1).prod()
@kernel
def by_sum(pair):
    return added(pair)
@kernel
def by_product(pair):
    return multiplied(pair)
"""
BEYOND = """
import numpy, outer
try: print(outer.entry(numpy.arange(9)[:2], 5))
except IndexError: print("caught")
"""


@pytest.fixture
def call(tmp_path):
    """Run code beside the files; return what it prints, and whether it had to compile."""
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)

    def call(code, checked=False):
        done = python(
            code,
            PYTHONPATH=os.pathsep.join([str(tmp_path), str(Path(__file__).parents[1])]),
            PYTHONDONTWRITEBYTECODE="1",
            NUMBA_CACHE_DIR=str(tmp_path / "cache"),
            NUMBA_BOUNDSCHECK=str(int(checked)),
        )
        return done.stdout.strip(), "compiling" in done.stderr

    return call


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_change_to_anything_that_a_kernel_uses_is_seen(call, tmp_path):
    assert call(TOTAL) == ("5432111", True)
    for name, old, new, total in [
        ("values.py", "100", "900", 5432911),
        ("values.py", "2000", "9000", 5439911),
        ("inner.py", "return 10", "return 90", 5439991),
        ("inner.py", "30000", "90000", 5499991),
        ("inner.py", "400000", "900000", 5999991),
        ("inner.py", "5000000", "9000000", 9999991),
        ("kinds.py", "first: int\n    second", "second: int\n    first", 9999991),
    ]:
        edit(tmp_path / name, old, new)
        assert call(TOTAL) == (str(total), True)


def test_other_changes_cost_no_compilation(call, tmp_path):
    call(TOTAL)
    edit(tmp_path / "values.py", "UNUSED = 1", "UNUSED = 2")
    edit(tmp_path / "inner.py", "@inlined", "# a comment\n@inlined")
    edit(tmp_path / "outer.py", "array[k]", "array[-k]")
    assert call(TOTAL) == ("5432111", False)


@pytest.mark.parametrize("suffix", ["nbc", "nbi"])
def test_a_damaged_file_is_replaced(suffix, call, tmp_path):
    call(BEYOND)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    whole = path.read_bytes()
    half = len(whole) // 2
    for damaged in (b"", whole[:half], whole[:half] + bytes(64) + whole[half + 64 :]):
        path.write_bytes(damaged)
        assert call(BEYOND) == ("5", True)
    assert call(BEYOND) == ("5", False)


def test_code_that_checks_indices_is_kept_apart(call):
    outcomes = [call(BEYOND, checked) for checked in (False, True, False, True)]
    assert outcomes == [("5", True), ("caught", True), ("5", False), ("caught", False)]


def test_two_processes_give_different_code_different_symbols(call, tmp_path):
    """Or a third that loads both would call the one for the other, unless it has been inlined."""
    (tmp_path / "twins.py").write_text(TWINS)
    symbols = []
    for name, value in ("by_sum", "3"), ("by_product", "2"):
        assert call(f"import twins, kinds; print(twins.{name}(kinds.Pair(1, 2)))")[0] == value
        (file,) = tmp_path.glob(f"cache/*/twins.{name}.*.nbc")
        symbols.append(set(re.findall(rb"_ZN8qubo_mip\w+", file.read_bytes())))
    assert all(symbols) and not set.intersection(*symbols)
