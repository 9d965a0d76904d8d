"""The reason for a bound, and the way from the prices of a relaxation to its whole numbers."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from qubo_mip.certificates.proof_log import Line
from qubo_mip.core.arrays import Floats


class Reason(NamedTuple):
    """Its multipliers are the relaxation's own times 2^exponent, rounded down."""

    bound: float
    """As a scaled cost, with the loss from rounding. Infinite if the rows contradict."""
    exponent: int
    cuts: Sequence[object] = ()
    cycles: Sequence[object] = ()
    products: Sequence[object] = ()
    factor: Sequence[object] = ()
    factor_weight: int = 0

    def energy(self, unit: Fraction) -> int | float:
        """The least whole energy that it leaves, where a scaled cost is `unit` times an energy."""
        return math.ceil(Fraction(self.bound) / unit) if math.isfinite(self.bound) else self.bound

    def line(self, unit: Fraction) -> Line:
        scale = 0 if self.bound == math.inf else int(unit * 2**self.exponent / 4)
        fields = {name: getattr(self, name) for name in self._fields[2:]}
        return {"relaxation": {"scale": scale, **fields}}


def least_exponent(unit: Fraction) -> int:
    """The one that makes the scale of the objective 1."""
    return 1 + unit.denominator.bit_length()


def whole_multiples(values: Floats, exponents: ArrayLike) -> list[int]:
    """Each value times 2^exponent, rounded down. Floats could overflow."""
    ratios = map(float.as_integer_ratio, values.tolist())
    each = np.broadcast_to(exponents, values.shape).tolist()
    return [
        (top << shift) // bottom if shift >= 0 else top // (bottom << -shift)
        for (top, bottom), shift in zip(ratios, each, strict=True)
    ]
