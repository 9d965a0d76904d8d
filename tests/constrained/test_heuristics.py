"""The local search under rows, against enumeration."""

from fractions import Fraction
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy.sparse import csr_array, eye_array, kron

from qubo_mip.constrained.heuristics.rounding import rounded
from qubo_mip.constrained.heuristics.search import LocalSearch
from qubo_mip.constrained.heuristics.terrain import terrain_at_zero
from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.core.options import Options
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Rows

NO_PAIRS = np.zeros((0, 2), np.int64)


def objective(random, size, factor=1, unit=Fraction(1, 4)):
    i, j = np.triu_indices(size)
    whole = random.integers(-20, 21, len(i))
    if factor > 1:
        whole = whole.astype(object) * factor + 1
    return Polynomial.from_terms(size, i, j, whole, unit, Fraction(3))


def program_of(polynomial, matrix, lower, upper, pairs=NO_PAIRS):
    matrix = csr_array(matrix, dtype=np.float64)
    limits = (np.full(matrix.shape[0], limit, np.float64) for limit in (lower, upper))
    return BinaryProgram(polynomial, Rows(matrix, *limits), pairs)


def assignment_rows(side):
    return np.vstack([np.kron(np.eye(side), np.ones(side)), np.kron(np.ones(side), np.eye(side))])


def random_program(seed):
    """Equations, ranges and one-sided rows around a hidden point; some real, some quadratic."""
    random = np.random.default_rng(seed)
    size, count = random.integers(2, 11), random.integers(0, 5)
    pairs = np.transpose(np.triu_indices(size, 1))
    pairs = pairs[random.random(len(pairs)) < 0.3 * (seed % 2)]
    shape = count, size + len(pairs)
    matrix = random.integers(-5, 6, shape) * (random.random(shape) < 0.6)
    room = 0.0
    if seed % 3 == 0:
        matrix, room = matrix * random.random(shape), 1e-9
    x = random.integers(2, size=size)
    activity = matrix @ np.append(x, x[pairs[:, 0]] * x[pairs[:, 1]])
    below, above = room + random.choice([0, 0, 2, np.inf], (2, count))
    polynomial = objective(random, size, 10**30 if seed % 5 == 0 else 1)
    return program_of(polynomial, matrix, activity - below, activity + above, pairs)


def all_points(size):
    return np.array(list(product((0, 1), repeat=size)), np.int8)


def searching(program, seed=0, prices=None):
    offers = []
    return LocalSearch(program, offers.append, Run(Options(seed=seed)), prices), offers


def assert_reaches_the_best(program, points, work):
    search, offers = searching(program)
    search.advance(work)
    energies = [program.objective.energy(x) for x in offers]
    assert all(x.dtype == np.int8 and program.meets_rows(x) for x in offers)
    assert energies == sorted(set(energies), reverse=True)
    assert energies[-1] == min(program.objective.energy(x) for x in points if program.meets_rows(x))


@pytest.mark.parametrize("seed", range(40))
def test_random_rows(seed):
    program = random_program(seed)
    assert_reaches_the_best(program, all_points(program.size), 20)


def test_an_assignment():
    program = program_of(objective(np.random.default_rng(0), 36), assignment_rows(6), 1, 1)
    points = [np.eye(6, dtype=np.int8)[list(order)].ravel() for order in permutations(range(6))]
    assert_reaches_the_best(program, points, 20)


def test_a_linear_ordering():
    pairs, triples = list(combinations(range(6), 2)), list(combinations(range(6), 3))
    matrix = np.zeros((len(triples), len(pairs)))
    for row, (a, b, c) in zip(matrix, triples, strict=True):
        row[[pairs.index((a, b)), pairs.index((b, c)), pairs.index((a, c))]] = 1, 1, -1
    program = program_of(objective(np.random.default_rng(0), len(pairs)), matrix, 0, 1)
    points = [np.int8([at[a] < at[b] for a, b in pairs]) for at in permutations(range(6))]
    assert_reaches_the_best(program, points, 20)


def test_a_path_by_flow_equations():
    arcs = [(v, v + 3) for v in range(6)] + [(v, v + 1) for v in range(9) if v % 3 < 2]
    matrix = np.array([[(v == tail) - (v == head) for tail, head in arcs] for v in range(9)])
    supply = [1, *[0] * 7, -1]
    program = program_of(objective(np.random.default_rng(0), 12), matrix, supply, supply)
    assert_reaches_the_best(program, all_points(12), 10)


@pytest.mark.parametrize("seed", range(12))
def test_soft_rows_count_at_their_price(seed):
    random = np.random.default_rng(seed)
    factor = 10**30 if seed % 4 == 0 else 1
    polynomial = objective(random, 8, factor, Fraction(1, 4 * factor))
    matrix = np.vstack([np.ones(8), random.integers(-3, 6, (3, 8))])
    program = program_of(polynomial, matrix, [3, 9, -np.inf, 2], [5, 9, -1, np.inf])
    prices = np.append(np.inf, random.choice([0, 0.5, 3, 1000], 3))

    def cost(x):
        hard, *soft = np.maximum(program.rows.violation(x), 0)
        return (
            np.inf if hard else float(polynomial.value_at(polynomial.energy(x))) + prices[1:] @ soft
        )

    search, offers = searching(program, prices=prices)
    search.advance(20)
    assert cost(offers[-1]) == pytest.approx(min(map(cost, all_points(8))))


@pytest.mark.parametrize("size", [0, 1, 4])
@pytest.mark.parametrize("limit", [0, 1])
def test_tiny_and_infeasible_programs(size, limit):
    polynomial = objective(np.random.default_rng(0), size)
    search, offers = searching(program_of(polynomial, np.full((1, size), 2), limit, limit))
    search.advance(10)
    search.improve(np.ones(size, np.int8))
    search.round(np.full(size, 0.5))
    assert [x.tolist() for x in offers] == ([] if limit else [[0] * size])
    assert search.work == 10


def test_a_seed_repeats_however_the_work_is_divided():
    program = program_of(objective(np.random.default_rng(0), 144), assignment_rows(12), 1, 1)
    (whole, at_once), (parts, in_parts) = searching(program, 7), searching(program, 7)
    whole.advance(30)
    for work in (1, 0, 12, 17):
        parts.advance(work)
    assert np.array_equal(at_once, in_parts)
    assert (whole.work, whole.idle_work) == (30, parts.idle_work)


def test_a_given_point_becomes_the_best():
    program = random_program(1)
    best = min(filter(program.meets_rows, all_points(program.size)), key=program.objective.energy)
    search, offers = searching(program)
    search.improve(best)
    search.advance(5)
    assert np.array_equal(offers, [best])
    assert offers[0] is not best
    assert search.idle_work == 5


@pytest.mark.parametrize("bit", [0, 1])
def test_any_point_is_repaired(bit):
    program = program_of(objective(np.random.default_rng(0), 100), assignment_rows(10), 1, 1)
    search, offers = searching(program)
    search.improve(np.full(100, bit, np.int8))
    assert program.meets_rows(offers[-1])
    assert search.work == 0


@pytest.mark.parametrize(
    ("matrix", "limit"),
    [(assignment_rows(6), 1), (assignment_rows(6)[:6], 1), (np.ones((1, 36)), 11)],
)
def test_rounding_keeps_simple_rows_and_whole_solutions(matrix, limit):
    random = np.random.default_rng(0)
    program = program_of(objective(random, 36), matrix, limit, limit)
    terrain = terrain_at_zero(program, np.full(len(matrix), np.inf))
    for power in (0.1, 1, 10):
        x = rounded(terrain, random.random(36) ** power)
        assert program.meets_rows(x)
        assert np.array_equal(rounded(terrain, x.astype(float)), x)


def test_a_large_sparse_program_needs_no_table():
    size = 60_000
    i = np.arange(size - 3)
    polynomial = Polynomial.from_terms(size, i, i + 3, np.ones_like(i), Fraction(1), Fraction(0))
    program = program_of(polynomial, kron(eye_array(size // 3), np.ones((1, 3))), 1, 1)
    search, offers = searching(program)
    search.advance(20)
    assert program.meets_rows(offers[-1])
    assert search._zero.bytes < 200 * size


def test_a_stopped_run_does_no_work():
    run = Run()
    search = LocalSearch(random_program(1), lambda _: run.halt(Stop.INTERRUPTED), run)
    search.advance(10**9)
    assert search.work < 10
