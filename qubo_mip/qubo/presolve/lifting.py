"""The way back from a solution of a reduced function to one of the original."""

from dataclasses import dataclass

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Indices
from qubo_mip.core.kernels import kernel

ALWAYS, SAME, OPPOSITE = 0b1111, 0b1010, 0b0101
"""Truth tables: 1, x_a and 1 - x_a."""


@dataclass(frozen=True)
class Lifting:
    kept: Indices
    """The original number of each remaining variable."""
    rules: Indices
    """Rows (v, a, b, table) in the order of removal: x_v is bit x_a + 2 x_b of the table."""

    @classmethod
    def of_nothing(cls, size: int) -> "Lifting":
        return cls(np.arange(size), np.empty((0, 4), np.int64))

    @classmethod
    def of_literals(cls, literal_of: Indices) -> "Lifting":
        """Each variable equals a literal: a constant, its own, or that of one which stays."""
        size = len(literal_of)
        stays = literal_of == 2 * np.arange(size)
        gone = np.flatnonzero(~stays)
        other, negated = np.divmod(literal_of[gone], 2)
        table = np.where(other == size, ALWAYS * (1 - negated), np.where(negated, OPPOSITE, SAME))
        other = np.where(other == size, gone, other)
        return cls(np.flatnonzero(stays), np.stack([gone, other, other, table], axis=1))

    @property
    def size(self) -> int:
        return len(self.kept) + len(self.rules)

    def then(self, further: "Lifting") -> "Lifting":
        rules = np.hstack([self.kept[further.rules[:, :3]], further.rules[:, 3:]])
        return Lifting(self.kept[further.kept], np.concatenate([self.rules, rules]))

    def lift(self, rest_values: Bits | int) -> Bits:
        """Whatever depends on a FREE value stays FREE."""
        x = np.full(self.size, FREE, np.int8)
        x[self.kept] = rest_values
        if len(self.rules):
            _apply_backwards(self.rules, x)
        return x


@kernel
def _apply_backwards(rules: Indices, x: Bits) -> None:
    for rule in range(len(rules) - 1, -1, -1):
        a, b, outcomes = x[rules[rule, 1]], x[rules[rule, 2]], 0
        for case in range(4):
            if a != 1 - case % 2 and b != 1 - case // 2:
                outcomes |= 1 << (rules[rule, 3] >> case & 1)
        x[rules[rule, 0]] = FREE if outcomes == 0b11 else outcomes >> 1
