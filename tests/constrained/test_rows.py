"""What is done to the rows before any search."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from qubo_mip.constrained.presolve import presolved
from qubo_mip.constrained.propagation import Propagator
from qubo_mip.constrained.rows import tidied
from qubo_mip.constrained.symmetry import Symmetry, is_mirrored
from qubo_mip.core.arrays import FREE
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Rows
from tests.constrained.programs import planted, program, solutions

INF = np.inf


def tidy(A, lower, upper):
    return list(tidied(Rows(csr_array(np.array(A, float)), np.array(lower), np.array(upper))))


def test_decimals_become_whole_and_two_sides_one_equation():
    rows = tidy([[0.1, 0.2, 0.3], [-0.2, -0.4, -0.6]], [-INF, -INF], [0.3, -0.6])
    assert rows == [([0, 1, 2], [1, 2, 3], 3, 3)]


def test_a_limit_is_rounded_to_the_common_divisor_and_an_idle_row_dropped():
    rows = tidy([[4, 6, 0], [1, 1, 1]], [-3, 0], [7, 3])
    assert rows == [([0, 1], [2, 3], -INF, 3)]


def test_a_real_equation_keeps_its_solution():
    entries = np.sqrt([2, 3, 5, 7])
    ((_, values, low, high),) = tidy([entries], [entries[:3].sum()], [entries[:3].sum()])
    assert low < sum(values[2::-1]) < high < low + 1e-9


def test_small_quadratic_rows_vanish_or_become_linear():
    triangle, conflict = [-1, 0, 0, 1, 1, -1], [0, 0, 0, 0, 0, 1]
    small = program(np.eye(3, dtype=int), [triangle, conflict], -INF, 0, [(0, 1), (0, 2), (1, 2)])
    assert (list(small.rows), len(small.pairs)) == ([([1, 2], [1, 1], -INF, 1)], 0)


def test_products_that_must_add_up_to_zero_are_conflicts():
    own = program(np.eye(6, dtype=int), [[0] * 6 + [1, 2, 1]], 0, 0, [(0, 1), (2, 3), (4, 5)])
    assert list(own.rows) == [([k, k + 1], [1, 1], -INF, 1) for k in (0, 2, 4)]


@pytest.mark.parametrize("seed", range(20))
def test_probing_says_only_what_all_solutions_do(seed):
    own = planted(seed)
    everything = solutions(own)
    partial, exclusions = Propagator(own).probe(np.full(own.size, FREE, np.int8))
    assert (everything[:, partial != FREE] == partial[partial != FREE]).all()
    is_true = everything[:, exclusions // 2] != exclusions % 2
    assert len(exclusions) or (partial != FREE).any()
    assert not is_true.all(axis=2).any()


@pytest.mark.parametrize("seed", range(20))
def test_presolve_keeps_the_optimum(seed):
    own = planted(seed)
    rest, fixed = presolved(own, Run())
    best = min(solutions(rest), key=rest.objective.energy)
    fixed[fixed == FREE] = best
    assert own.meets_rows(fixed)
    optimum = min(map(own.objective.energy, solutions(own)))
    assert rest.objective.value_at(rest.objective.energy(best)) == own.objective.value_at(optimum)


def three_colours(weights):
    size = len(weights)
    return program(np.kron(weights, np.eye(3, dtype=int)), np.kron(np.eye(size), np.ones(3)), 1, 1)


def test_colours_are_interchangeable_until_they_are_used():
    symmetry = Symmetry(three_colours(np.triu(np.arange(25).reshape(5, 5) ** 2, 1)))
    partial = np.full(15, FREE, np.int8)
    assert sorted(symmetry.orbit(partial, 4)) == [3, 4, 5]
    partial[:3] = 1, 0, 0
    assert (sorted(symmetry.orbit(partial, 4)), symmetry.orbit(partial, 3)) == ([4, 5], [3])


def test_what_only_looks_symmetric_is_not_an_orbit():
    """Colour refinement cannot tell a vertex of a triangle from one of a hexagon."""
    Q = np.zeros((12, 12), int)
    for ring in (range(3), range(3, 6), range(6, 12)):
        Q[ring, np.roll(ring, 1)] = 1
    orbit = Symmetry(program(Q, np.ones((1, 12)), 5, 5)).orbit(np.full(12, FREE, np.int8), 0)
    assert sorted(orbit) == list(range(6))


def test_only_a_bisection_is_mirrored():
    laplacian = 4 * np.eye(4, dtype=int) - 1
    assert [is_mirrored(program(laplacian, [[1] * 4], k, k)) for k in (1, 2)] == [False, True]
