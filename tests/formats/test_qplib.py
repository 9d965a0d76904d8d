import itertools
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import qubo_mip as qm
from qubo_mip.formats.own.document import document_of
from qubo_mip.quadratic.problem import QuadraticProblem

KNAPSACK = """\
small
QBL
maximize
3 # variables
1 # rows
3 # products
2 1 0.6
3 3 -4.0
3 2 10
0.1 # default cost
1
2 0.2
7 # constant
3
1 1 1.0
1 2 1.0
1 3 2.0
1.79769313486232E+308 # infinity
-1.79769313486232E+308
0
2.0
0
0.0
0
0.0
0
0.0
0
0 # names of variables
0 # names of rows
"""
"""7 + 0.1 a + 0.2 b - 1.9 c + 0.3 a b + 5 b c, with a + b + 2 c <= 2."""

MIXED = """\
! a comment
mixed        a name, with a remark
QGQ          a mixed program
Minimize     # minimize the objective function
4            # variables
2            # rows

1            # nonzeros in upper triangle of H: row,column,value
1 2 -6.0     1 line of row, column & value

0.0          default value for entries in g
2
3 0.5
4 -1.0D+00

0.0
1            # products in the rows
1 1 2 8
4
1 3 -1
2 4 2        |
2 1 1
2 3 -1

1.0E19       value of infinite bounds
-1.0E19
0
0
1
2 2.5
0            lower bounds
0
1.0E20       upper bounds
1
4 5
2            default type
2
3 0
4 1
0.0
0
0.0
0
0.0
0
4
1 a
2 b
3 slack
4 count
1
2 room
"""
"""-3 a b + slack / 2 - count, with 4 a b <= slack and 2 count + a - slack <= 2.5."""


def read(folder, text, name="a.qplib", **options):
    (folder / name).write_text(text)
    return qm.read(folder / name, **options)


@pytest.mark.parametrize("name", ["a.qplib", "a.txt"])
def test_a_product_counts_half_and_decimals_are_exact(tmp_path, name):
    problem = read(tmp_path, KNAPSACK, name)
    assert isinstance(problem, QuadraticProblem) and problem.sense == "max"
    assert [problem.evaluate(x) for x in ([], [1], [1, 2], [3])] == [7, 7.1, 7.6, 5.1]
    assert qm.solve(problem).solution == [1, 2]
    assert qm.solve(read(tmp_path, KNAPSACK, name, sense="min")).objective == 5.1


@pytest.mark.parametrize("name", ["a.qplib", "a.txt"])
def test_quadratic_rows_types_bounds_and_names(tmp_path, name):
    problem = read(tmp_path, MIXED, name)
    assert list(problem.labels) == ["a", "b", "slack", "count"]
    best = min(
        -3 * a * b + max(4 * a * b, 2 * count + a - 2.5) / 2 - count
        for a, b, count in itertools.product((0, 1), (0, 1), range(6))
    )
    result = qm.solve(problem)
    assert (result.status, result.objective) == ("optimal", best)
    with pytest.raises(qm.InputError, match="violates the row room"):
        problem.evaluate({"a": 0, "b": 0, "slack": 0, "count": 2})


def test_integers_from_0_to_1_are_binary(tmp_path):
    lines = "n|QIB|minimize|2|1|2 1 -6|1|0|0|1e20|0|0|1|0|0|0|0|0|0|0"
    problem = read(tmp_path, lines.replace("|", "\n"))
    assert isinstance(problem, qm.Qubo) and qm.solve(problem).objective == -1


@pytest.mark.parametrize("text", [KNAPSACK, MIXED])
def test_a_file_that_lacks_lines_at_its_end_is_refused(tmp_path, text):
    lines = text.splitlines()
    for count in range(2, len(lines)):
        with pytest.raises(qm.InputError, match="truncated"):
            read(tmp_path, "\n".join(lines[:count]))


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (KNAPSACK, "QBL", "QXL", "line 2: expected a type"),
        (KNAPSACK, "maximize", "best", 'line 3: expected "minimize"'),
        (KNAPSACK, "3 # products", "2", "line 9: expected the default of the linear costs"),
        (KNAPSACK, "3 # products", "4", "line 10: "),
        (KNAPSACK, "3 2 10", "4 2 10", "line 9: the index 4 is out of range 1..3"),
        (KNAPSACK, "3 2 10", "3 2 10 000", "line 9: expected"),
        (KNAPSACK, "1 3 2.0", "2 3 2.0", "line 17: the index 2 is out of range 1..1"),
        (KNAPSACK, "2 0.2", "2 0,2", "line 12: '0,2' is not a finite number"),
        (KNAPSACK, "1\n2 0.2", "2\n2 1\n2 1", "line 13: the index 2 is repeated"),
        (KNAPSACK, "-1.797", "1.797", "infinite on the wrong side"),
        (KNAPSACK, "0 # names of rows", "0\n0", "line 31: the file has more lines"),
        (MIXED, "1 2 -6.0", "3 3 -6.0", "the square of slack is not solved"),
        (MIXED, "\n4 1\n", "\n4 3\n", "the type 3 is not"),
        (MIXED, "2 b", "2 a", "2 variables have the name a"),
    ],
)
def test_faults_are_named(tmp_path, text, old, new, message):
    with pytest.raises(qm.InputError, match=message):
        read(tmp_path, text.replace(old, new))


@pytest.mark.parametrize("text", [KNAPSACK, MIXED])
def test_what_is_read_is_written_as_the_same_problem(tmp_path, text):
    problem = read(tmp_path, text)
    qm.write(problem, tmp_path / "b.qplib")
    assert document_of(qm.read(tmp_path / "b.qplib")) == document_of(problem)


def test_written_rows_admit_the_same_points(tmp_path):
    random = np.random.default_rng(0)
    Q, A = random.integers(-9, 9, (5, 5)), [[1, 1, 1, 1, 1], [0.1, 0.2, 0, 0.3, -0.1]]
    problem = qm.quadratic_program(Q, A, [2, 0], [2, 0.3], "max")
    qm.write(problem, tmp_path / "a.qplib")
    assert "2 # rows" in (tmp_path / "a.qplib").read_text()

    def values(problem):
        for bits in itertools.product((0, 1), repeat=5):
            try:
                yield problem.evaluate(list(itertools.compress(problem.labels, bits)))
            except qm.InputError:
                yield None

    assert list(values(qm.read(tmp_path / "a.qplib"))) == list(values(problem))


@pytest.mark.parametrize("value", [0.1, 1 / 3, -1e-30, 10**30 + 1, 2**60 + Fraction(1, 4)])
def test_numbers_come_back(tmp_path, value):
    qm.write(qm.Qubo({("a", "b"): value}, offset=-int(value)), tmp_path / "a.qplib")
    assert qm.read(tmp_path / "a.qplib").evaluate({"a": 1, "b": 1}) == value - int(value)


def test_rounding_needs_consent(tmp_path):
    problem, path = qm.Qubo({(0, 1): Fraction(1, 3)}), tmp_path / "a.qplib"
    with pytest.raises(qm.InputError, match="would round the number 1/3"):
        qm.write(problem, path)
    with pytest.warns(UserWarning, match="1/3"):
        qm.write(problem, path, lossy=True)
    assert qm.read(path).evaluate([1, 1]) == 1 / 3


def test_reading_loads_no_solver(tmp_path):
    (tmp_path / "a.qplib").write_text(KNAPSACK)
    (tmp_path / "a.opb").write_text("min: -1 x1 x2;")
    code = "import sys, qubo_mip as qm; qm.read('a.qplib'); qm.read('a.opb'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert not {"pyomo", "highspy"} & set(loaded.split())


def test_public_files_in_both_layouts(data):
    for name, size in (("qplib_qubo/QPLIB_3506", 496), ("qplib_rows/QPLIB_3402", 144)):
        assert len(qm.read(data / f"{name}.qplib").labels) == size
