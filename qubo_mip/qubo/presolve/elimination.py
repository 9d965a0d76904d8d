"""Exact elimination of the variables with at most two neighbours, in linear time.

Given its neighbours, such a variable adds min(0, c + p x_a + q x_b), and any function of two
variables is quadratic. This alone solves trees and series-parallel graphs.
"""

from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Indices, Integers
from qubo_mip.core.kernels import kernel
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.graphs.adjacency import adjacency
from qubo_mip.qubo.presolve.lifting import Lifting
from qubo_mip.qubo.presolve.reduction import Reduction


def eliminate_low_degrees(reduction: Reduction) -> Reduction:
    f, degree = reduction.rest, reduction.rest.degrees()
    if not (degree <= 2).any():
        return reduction
    start, neighbour, term = adjacency(f.size, f.first, f.second)
    owner = np.repeat(np.arange(f.size), degree)
    twin = np.empty_like(term)
    by_term = np.argsort(term, kind="stable").reshape(-1, 2)
    twin[by_term] = by_term[:, ::-1]
    linear = f.linear.copy()
    weight = f.quadratic[term]
    rules = np.empty((f.size, 4), np.int64)
    # Numbers beyond int64 take the same code, uncompiled.
    eliminate = _eliminate.py_func if linear.dtype == object else _eliminate  # type: ignore[attr-defined]
    count, gained = eliminate(start, owner, neighbour, twin, weight, linear, degree, rules)

    kept, position = np.flatnonzero(degree >= 0), np.cumsum(degree >= 0) - 1
    live, own = (weight != 0) & (owner < neighbour), np.arange(len(kept))
    rest = Polynomial.from_terms(
        len(kept),
        np.concatenate([own, position[owner[live]]]),
        np.concatenate([own, position[neighbour[live]]]),
        np.concatenate([linear[kept], weight[live]]),
        f.unit,
        f.value_at(Fraction(gained)),
    )
    literal_of = np.full((f.size + 1, 2), -1)
    literal_of[np.append(kept, f.size)] = np.arange(2 * len(kept) + 2).reshape(-1, 2)
    return reduction.after(Lifting(kept, rules[:count]), rest, literal_of.ravel())


@kernel
def _eliminate(
    start: Indices,
    owner: Indices,
    neighbour: Indices,
    twin: Indices,
    weight: Integers,
    linear: Integers,
    degree: Indices,
    rules: Indices,
) -> tuple[int, int]:
    """Return the number of rules and the constant. A removed variable gets a negative degree.

    A term has an entry at each end. The two entries that pointed at v are reused for the new term.
    """
    size = len(linear)
    table = np.full(2 * len(owner) + 4 * size + 1, -1)
    for entry in range(len(owner)):
        if owner[entry] < neighbour[entry]:
            table[_slot(table, owner, neighbour, owner[entry], neighbour[entry])] = entry
    waiting, count, constant = list(range(size)), 0, 0
    while waiting:
        v = waiting.pop()
        if not 0 <= degree[v] <= 2:
            continue
        a, b, p, q, at_a, at_b = v, v, 0, 0, -1, -1
        for entry in range(start[v], start[v + 1]):
            if weight[entry] != 0:
                b, q, at_b = a, p, at_a
                a, p, at_a = neighbour[entry], weight[entry], twin[entry]
                weight[entry] = weight[at_a] = 0
                degree[a] -= 1
        if b < a:
            a, b, p, q, at_a, at_b = b, a, q, p, at_b, at_a
        c = linear[v]
        rules[count, 0], rules[count, 1], rules[count, 2] = v, a, b
        rules[count, 3] = (c < 0) + 2 * (c + p < 0) + 4 * (c + q < 0) + 8 * (c + p + q < 0)
        count, constant, degree[v] = count + 1, constant + min(0, c), -1
        linear[a] += min(0, c + p) - min(0, c)
        linear[b] += min(0, c + q) - min(0, c)
        pair = min(0, c + p + q) - min(0, c + p) - min(0, c + q) + min(0, c)
        if pair != 0:
            slot = _slot(table, owner, neighbour, a, b)
            known = table[slot]
            if known < 0 or weight[known] == 0:
                known = table[slot] = at_a
                neighbour[at_a], neighbour[at_b], twin[at_a], twin[at_b] = b, a, at_b, at_a
            total = weight[known] + pair
            change = int(total != 0) - int(weight[known] != 0)
            weight[known] = weight[twin[known]] = total
            degree[a] += change
            degree[b] += change
        waiting.append(a)
        waiting.append(b)
    return count, constant


@kernel
def _slot(table: Indices, owner: Indices, neighbour: Indices, a: int, b: int) -> int:
    """Where a hash table holds the entry from a to b, or else has room for it."""
    slot = (a * 2654435761 + b * 40503) % len(table)
    while table[slot] >= 0 and (owner[table[slot]] != a or neighbour[table[slot]] != b):
        slot = (slot + 1) % len(table)
    return slot
