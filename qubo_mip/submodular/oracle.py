"""What the search asks of a submodular function z, which is quadratic or else a Python function.

A set is the first `count` entries of `members`. Compiled, the search takes only the quadratic kind.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.kernels import compiled_as


class Quadratic(NamedTuple):
    """z(S) = the profits of S, less the cost of each pair in S. The diagonal is zero."""

    profit: Floats
    cost: Floats


class Callback(NamedTuple):
    gain: Callable[[frozenset[int], int], int | Fraction]
    """z(S + k) - z(S), exactly."""
    check: Callable[[frozenset[int], int, int, float, float], None]
    """Is told (S, t, k, the gain of k at S, its gain at S + t)."""


def marginal(oracle: Any, members: Indices, count: int, k: int) -> float:
    """z(S + k) - z(S - k)."""
    others = frozenset(members[:count].tolist()) - {int(k)}
    return oracle.gain(others, int(k))


def marginal_after(oracle: Any, members: Indices, count: int, k: int, before: float) -> float:
    """The same, when it is `before` without the last member."""
    after = marginal(oracle, members, count, k)
    oracle.check(frozenset(members[: count - 1].tolist()), members[count - 1], k, before, after)
    return after


@compiled_as(marginal)
def _marginal(oracle: Quadratic, members: Indices, count: int, k: int) -> float:
    gain = oracle.profit[k]
    for place in range(count):
        gain -= oracle.cost[k, members[place]]
    return gain


@compiled_as(marginal_after)
def _after(oracle: Quadratic, members: Indices, count: int, k: int, before: float) -> float:
    return before - oracle.cost[members[count - 1], k]
