"""Small 0-1 programs, and all their solutions."""

import itertools
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.constrained.substitution import program_of
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.mip.program import Rows


def program(Q, A, lower, upper, pairs=()):
    rows, columns = np.nonzero(Q)
    f = Polynomial.from_terms(len(Q), rows, columns, Q[rows, columns], Fraction(1), Fraction(0))
    limits = (np.broadcast_to(np.array(limit, float), len(A)) for limit in (lower, upper))
    pairs = np.array(pairs, np.int64).reshape(-1, 2)
    return program_of(f, Rows(csr_array(np.array(A, float)), *limits), pairs)


def points(size):
    return np.array(list(itertools.product((0, 1), repeat=size)), np.int8)


def solutions(program):
    return np.array([x for x in points(program.size) if program.meets_rows(x)])


def planted(seed, size=10):
    """An equation, a range, a conflict and a quadratic row, which one random point meets."""
    random = np.random.default_rng(seed)
    pairs = np.array([(0, 1), (1, 4), (2, 5), (3, 6), (6, 7)])
    A = random.integers(-3, 4, (4, size + len(pairs))).astype(float)
    A[:3, size:], A[2] = 0, np.isin(np.arange(A.shape[1]), (0, 2, 8))
    A[1] *= np.pi if seed % 2 else 1
    x = random.integers(2, size=size) * (A[2, :size] == 0)
    activity = A @ np.append(x, x[pairs].prod(axis=1))
    lower, upper = activity - [0, 4, np.inf, np.inf], activity + np.array([0, 3, 1, 1])
    return program(random.integers(-9, 10, (size, size)), A, lower, upper, pairs)
