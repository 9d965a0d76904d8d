"""A bounded integer as a sum of binary digits, which can then be multiplied like any binaries."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from qubo_mip.mip.program import FEASIBILITY_TOLERANCE

_WIDEST_RANGE = 2**32
_FARTHEST_BOUND = 1e15


def fault_as_factor(is_continuous: bool, low: Any, high: Any) -> str | None:
    """Why a variable with these bounds cannot be in a product, if it cannot."""
    for side, bound in (("lower", low), ("upper", high)):
        if bound is None or abs(bound) >= _FARTHEST_BOUND:
            return f"which is unbounded; give it a{'n' * (side == 'upper')} {side} bound"
    if not is_continuous and high - low > _WIDEST_RANGE:
        return f"whose bounds are over {_WIDEST_RANGE:,} apart; tighten them"
    return None


class Expansion(NamedTuple):
    """low + weights @ digits takes every whole value from low to high, and no other."""

    low: int
    weights: list[int]

    @classmethod
    def between(cls, low: float, high: float) -> "Expansion":
        first = low if isinstance(low, int) else math.ceil(low - FEASIBILITY_TOLERANCE)
        last = high if isinstance(high, int) else math.floor(high + FEASIBILITY_TOLERANCE)
        span = max(last - first, 0)
        powers = [2**k for k in range(span.bit_length() - 1)]
        return cls(first, [*powers, span - sum(powers)] if span else [])

    def digits_of(self, value: int) -> list[int]:
        """Of the nearest value in the range."""
        rest, digits = value - self.low, []
        for weight in reversed(self.weights):
            digits.append(int(rest >= weight))
            rest -= weight * digits[-1]
        return digits[::-1]


@dataclass(frozen=True, eq=False)
class Digit:
    """It passes for a binary variable of Pyomo's."""

    variable: Any
    place: int
    bounds = 0, 1
    fixed = False

    @property
    def name(self) -> str:
        return str(self.variable.name)

    def is_integer(self) -> bool:
        return True

    def is_continuous(self) -> bool:
        return False
