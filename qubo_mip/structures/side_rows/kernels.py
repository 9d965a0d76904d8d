"""The operations of a structure with side rows. `relax` leaves it to its callers to price them."""

from typing import Any, NamedTuple

import numpy as np

from qubo_mip.core.arrays import Bits, Floats, Indices
from qubo_mip.core.kernels import implements, kernel
from qubo_mip.structures import operations
from qubo_mip.structures.linear.kernels import LinearShape
from qubo_mip.structures.operations import (
    SETTLED,
    demand,
    exchanges,
    narrow,
    penalties,
    relax,
    restrict,
)

_NO_CHANGE = 1e-12


class SidedShape(NamedTuple):
    inner: Any
    rows: LinearShape


@implements(operations.narrow, SidedShape)
def _narrow(shape: SidedShape, partial: Bits) -> int:
    outcome = narrow(shape.inner, partial)
    return narrow(shape.rows, partial) if outcome == SETTLED else outcome


@implements(operations.demand, SidedShape)
def _demand(shape: SidedShape, partial: Bits, found: Indices) -> int:
    size = demand(shape.inner, partial, found)
    return size if size else demand(shape.rows, partial, found)


@implements(operations.restrict, SidedShape)
def _restrict(shape: SidedShape, partial: Bits) -> SidedShape:
    return SidedShape(restrict(shape.inner, partial), restrict(shape.rows, partial))


@implements(operations.relax, SidedShape)
def _relax(shape: SidedShape, cost: Floats, x: Floats) -> float:
    return relax(shape.inner, cost, x)


@implements(operations.penalties, SidedShape)
def _penalties(shape: SidedShape, cost: Floats, x: Floats, found: Floats) -> None:
    penalties(shape.inner, cost, x, found)


@implements(operations.exchanges, SidedShape)
def _exchanges(shape: SidedShape, x: Bits, offset: int, moves: Indices) -> int:
    """Those that keep the rows; from a point that violates them, those that violate them less."""
    return _sift(shape.rows, x, moves, exchanges(shape.inner, x, offset, moves))


@kernel
def _sift(rows: LinearShape, x: Bits, moves: Indices, count: int) -> int:
    # Linked lists of the entries of each element. The last one, for NOTHING, is empty.
    head, behind = np.full(len(x) + 1, -1), np.empty(len(rows.column), np.int64)
    row_of = np.empty(len(rows.column), np.int64)
    excess, size = -rows.limit, np.ones(len(rows.limit))
    is_violated = False
    for r in range(len(excess)):
        for k in range(rows.start[r], rows.start[r + 1]):
            e = rows.column[k]
            behind[k], head[e], row_of[k] = head[e], k, r
            excess[r] += rows.value[k] * x[e]
            size[r] = max(size[r], abs(rows.value[k]))
        is_violated |= excess[r] > 0
    kept = 0
    for move in range(count):
        change, fits = 0.0, True
        for direction in (1, -1):  # there and back
            for place in range(4):
                k, sign = head[moves[move, place]], direction if place < 2 else -direction
                while k >= 0:
                    r, before = row_of[k], excess[row_of[k]]
                    excess[r] += sign * rows.value[k]
                    if direction > 0:
                        change += (max(excess[r], 0) - max(before, 0)) / size[r]
                    k = behind[k]
            for place in range(4 if direction > 0 else 0):
                k = head[moves[move, place]]
                while k >= 0:
                    fits, k = fits and excess[row_of[k]] <= 0, behind[k]
        if change < -_NO_CHANGE if is_violated else fits:
            for place in range(4):
                moves[kept, place] = moves[move, place]
            kept += 1
    return kept
