"""Small QUBOs, and their optima by an enumeration that shares no code with the package."""

import itertools
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from hypothesis import strategies as st

import qubo_mip as qm


@dataclass
class Case:
    matrix: list
    offset: float = 0
    sense: str = "min"

    @cached_property
    def problem(self):
        return qm.Qubo(self.matrix, self.offset, self.sense)

    @property
    def sign(self):
        return 1 if self.sense == "min" else -1

    @cached_property
    def values(self):
        """The exact objective of every point."""
        exact = [[Fraction(entry) for entry in row] for row in self.matrix]
        values = {}
        for x in itertools.product((0, 1), repeat=len(exact)):
            ones = [i for i, bit in enumerate(x) if bit]
            values[x] = Fraction(self.offset) + sum(exact[i][j] for i in ones for j in ones)
        return values

    def best(self, allowed=lambda x: True):
        values = [self.sign * value for x, value in self.values.items() if allowed(x)]
        return self.sign * min(values) if values else None

    @cached_property
    def optima(self):
        best = self.best()
        return [x for x, value in self.values.items() if value == best]

    def assert_solved_exactly(self, result):
        assert (result.status, result.stop, result.gap) == ("optimal", "completed", 0)
        assert tuple(result.solution[i] for i in range(len(self.matrix))) in self.optima
        assert float(result.objective) == float(result.bound) == float(self.best())

    def assert_valid_bound(self, bound):
        assert self.sign * Fraction(bound) <= self.sign * self.best()


# The running example of Tavares's dissertation.
F6 = np.array(
    [
        [2, -1, 2, -2, 2, -1],
        [0, 1, 1, -1, -1, 1],
        [0, 0, -2, 2, -2, 1],
        [0, 0, 0, -1, 2, -1],
        [0, 0, 0, 0, 1, 2],
        [0, 0, 0, 0, 0, -1],
    ]
)


def posiform(*terms):
    """The QUBO of terms (weight, u, v), where the literal -3 is 1 - x_3."""
    size = max(abs(literal) for _, *literals in terms for literal in literals)
    Q, offset = {(i, j): 0 for i in range(1, size + 1) for j in range(1, size + 1)}, 0
    for weight, u, v in terms:
        Q[abs(u), abs(v)] += weight * np.sign(u * v)
        Q[abs(u), abs(u)] += weight * np.sign(u) * (v < 0)
        Q[abs(v), abs(v)] += weight * np.sign(v) * (u < 0)
        offset += weight * (u < 0 and v < 0)
    return qm.Qubo(Q, offset)


TIES = st.integers(-2, 2)
WHOLE = st.integers(-100, 100)
REAL = st.integers(-(10**6), 10**6).map(lambda k: k / 1234.567)
WIDE = st.builds(lambda digit, power: digit * 10.0**power, st.integers(-9, 9), st.integers(-6, 12))
HUGE = st.builds(lambda big, small: big * 10**18 + small, TIES, TIES)
TAME = (TIES, WHOLE, REAL)


@st.composite
def cases(draw, kinds=(*TAME, WIDE), most=7):
    size = draw(st.sampled_from([most, most, most - 1, most - 2, 3, 2, 1, 0]))
    entry = draw(st.sampled_from(kinds))
    if draw(st.booleans()):
        entry = st.just(0) | entry
    matrix = [[draw(entry) for _ in range(size)] for _ in range(size)]
    offset = draw(st.sampled_from([0, 1e7, -1e7 + 0.25]))
    return Case(matrix, offset, draw(st.sampled_from(["min", "max"])))


def frustrated(size, seed, density=1.0, real=False):
    """A spin glass as a matrix. Roof duality fixes next to nothing in it."""
    random = np.random.default_rng(seed)
    weights = random.normal(size=(size, size)) if real else random.integers(-9, 10, (size, size))
    pairs = np.triu(weights * (random.random((size, size)) < density), 1)
    fields = random.integers(-2, 3, size)
    return 2 * pairs + np.diag(fields - (pairs + pairs.T).sum(axis=1))


def minimum(matrix):
    """The least x'Qx, for up to about 28 variables: all pairs of the two halves' points."""
    half = len(matrix) // 2
    left, right = (
        np.array(list(itertools.product((0, 1), repeat=size)), float)
        for size in (half, len(matrix) - half)
    )
    on_left = ((left @ matrix[:half, :half]) * left).sum(axis=1)
    on_right = ((right @ matrix[half:, half:]) * right).sum(axis=1)
    across = left @ (matrix[:half, half:] + matrix[half:, :half].T)
    return min(
        (on_left[rows, None] + across[rows] @ right.T + on_right).min()
        for rows in np.array_split(np.arange(len(left)), 1 + len(left) // 128)
    )
