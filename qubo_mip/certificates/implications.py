"""What single rows and the signs of the objective imply at a node, exactly, and why.

Literals and sides have the numbers that a certificate gives them.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from qubo_mip.certificates.program import WholeProgram
from qubo_mip.core.arrays import FREE, Bits, Indices, Integers
from qubo_mip.core.exact import compact, sum_by

_MOST_EXCLUSIONS = 2_000_000
_ROUNDS_OF_DOMINANCE = 10
"""Each reads the whole objective, and along a path it fixes only one more variable."""


class Propagation(NamedTuple):
    partial: Bits
    implied: list[list[Any]]
    """For each fixing in turn, its literal and its side; None for a value that is never worse."""
    contradiction: int | None


class Implications:
    """Each side is held as a knapsack: its true literals must not weigh more than its room."""

    def __init__(self, program: WholeProgram) -> None:
        sides: list[int] = []
        rooms, entries = [], []
        for number, row in enumerate(program.rows, 1 + program.size):
            for sign, limit in (1, row.upper), (-1, row.lower):
                if abs(limit) < math.inf:
                    terms = [(k, sign * a) for k, a in zip(row.columns, row.values, strict=True)]
                    entries += [(len(sides), k, a > 0, abs(a)) for k, a in terms]
                    rooms.append(sign * limit - sum(min(a, 0) for _, a in terms))
                    sides.append(-sign * number)
        table = np.array(entries, object).reshape(-1, 4)
        self._knapsack, self._variable, self._value = table[:, :3].T.astype(np.int64)
        numbers = compact(np.append(table[:, 3], np.array(rooms, object)))
        self._weight, self._room = np.split(numbers, [len(table)])
        self._sides, self._objective = np.array(sides, np.int64), program.objective
        self._is_in_no_row = np.ones(program.size, np.bool_)
        self._is_in_no_row[[k for row in program.rows for k in row.columns]] = False

    def admits(self, x: Bits) -> bool:
        return bool((self._slack(x) >= 0).all())

    def propagated(self, partial: Bits, by_dominance: bool) -> Propagation:
        partial, implied, contradiction = self._by_rows(partial)
        for _ in range(_ROUNDS_OF_DOMINANCE if by_dominance and contradiction is None else 0):
            if not (more := self._fix_dominant(partial)):
                break
            implied += more
        return Propagation(partial, implied, contradiction)

    def _fix_dominant(self, partial: Bits) -> list[list[Any]]:
        free = np.flatnonzero(partial == FREE)
        if not self._is_in_no_row[free].any():
            return []
        f = self._objective.substitute(partial)
        ends, twice = np.append(f.first, f.second), np.tile(f.quadratic, 2)
        is_zero = f.linear + sum_by(ends, np.minimum(twice, 0), f.size) >= 0
        is_one = f.linear + sum_by(ends, np.maximum(twice, 0), f.size) <= 0
        is_fixed = (is_zero | is_one) & self._is_in_no_row[free]
        variables, values = free[is_fixed], 1 * ~is_zero[is_fixed]
        partial[variables] = values
        return [[literal, None] for literal in ((1 + variables) * (2 * values - 1)).tolist()]

    def _by_rows(self, partial: Bits) -> Propagation:
        partial = partial.copy()
        implied: list[list[int]] = []
        while True:
            slack = self._slack(partial)
            for side in self._sides[slack < 0][:1].tolist():
                return Propagation(partial, implied, side)
            is_free = partial[self._variable] == FREE
            too_heavy = np.flatnonzero(is_free & (self._weight > slack[self._knapsack]))
            if not len(too_heavy):
                return Propagation(partial, implied, None)
            variables, first = np.unique(self._variable[too_heavy], return_index=True)
            entries = too_heavy[first]
            partial[variables] = 1 - self._value[entries]
            literals = (1 + variables) * (1 - 2 * self._value[entries])
            implied += np.column_stack([literals, self._sides[self._knapsack[entries]]]).tolist()

    def exclusions(self, partial: Bits) -> tuple[Indices, Indices]:
        """The pairs of literals that a side forbids together, and that side for each.

        Here literal 2i is x_i and 2i + 1 is 1 - x_i, as the semidefinite bound has them.
        """
        slack, knapsack = self._slack(partial)[self._knapsack], self._knapsack
        weight = self._weight * (partial[self._variable] == FREE)
        heaviest = np.zeros(len(self._room), weight.dtype)
        np.maximum.at(heaviest, knapsack, weight)
        heavy = np.flatnonzero((weight > 0) & (weight + heaviest[knapsack] > slack))
        place = np.arange(len(heavy))
        later = np.searchsorted(knapsack[heavy], knapsack[heavy], "right") - place - 1
        later *= np.cumsum(later) <= _MOST_EXCLUSIONS
        one = np.repeat(place, later)
        other = one + 1 + np.arange(len(one)) - (np.cumsum(later) - later)[one]
        pairs = heavy[np.array([one, other])]
        pairs = pairs[:, weight[pairs].sum(axis=0) > slack[pairs[0]]]
        literals = (2 * self._variable[pairs] + 1 - self._value[pairs]).T
        _, distinct = np.unique(literals @ [2 * len(partial), 1], return_index=True)
        return literals[distinct], self._sides[knapsack[pairs[0, distinct]]]

    def _slack(self, partial: Bits) -> Integers:
        is_true = partial[self._variable] == self._value
        return self._room - sum_by(self._knapsack[is_true], self._weight[is_true], len(self._room))
