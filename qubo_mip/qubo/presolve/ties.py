"""Breaking ties towards an incumbent, so that weak conclusions can be pooled.

A relation that holds in one minimiser may contradict another such relation. So the rules work on
scale * energy(x) + (the Hamming distance from x to the incumbent), whose minimisers all minimise
the energy. They conclude only what holds in every one of these, and that is true all together.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Bits, Mask
from qubo_mip.core.exact import compact
from qubo_mip.core.polynomial import Polynomial


@dataclass(frozen=True)
class TieBroken:
    polynomial: Polynomial

    incumbent: Bits
    least_gain: int
    """A point that beats the incumbent in the given function has this much less energy here."""

    @classmethod
    def of(cls, f: Polynomial, incumbent: Bits) -> "TieBroken":
        reach = int(np.bincount(f.component_of).max(initial=1))
        scale, whole = 4 * reach, np.concatenate([f.linear, f.quadratic])
        if int(np.abs(whole).sum()) * scale >> 57:
            whole = whole.astype(object)
        whole = whole * scale
        whole[: f.size] += 1 - 2 * incumbent.astype(np.int64)
        linear, quadratic = np.split(compact(whole), [f.size])
        unit = f.unit / scale
        constant = f.constant + unit * Fraction(int(incumbent.sum()))
        polynomial = Polynomial(linear, f.first, f.second, quadratic, unit, constant)
        return cls(polynomial, incumbent, scale - reach)

    def truth(self) -> Mask:
        """The value of each literal at the incumbent."""
        return (np.append(self.incumbent, 1)[:, None] != np.arange(2)).ravel()
