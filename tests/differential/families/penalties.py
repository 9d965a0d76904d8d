"""QUBOs made with penalties, which may be too weak, damaged in one entry, or rounded as floats.

Up to 22 variables are enumerated, so the search under the rows needs a few more.
"""

import itertools
import math
from collections import defaultdict
from fractions import Fraction

import qubo_mip as qm

from ..oracle import ZeroOne
from .instance import Instance


def _size(draw):
    return draw.size((8, 12), (23, 24))


def _square(weights, low, high=None):
    """The terms of (s - low)(s - high), for s = the sum of weights[i] x[i]."""
    high = low if high is None else high
    terms = {(i, i): a * (a - low - high) for i, a in weights.items()} | {(): low * high}
    pairs = itertools.combinations(weights.items(), 2)
    return terms | {(i, j): 2 * a * b for (i, a), (j, b) in pairs}


def _counting(members, low, high=None):
    return _square(dict.fromkeys(members, 1), low, high)


def _penalised(draw, size, priced, squares):
    """The first `priced` variables have costs."""
    keys = [(i, i) for i in range(priced)] + draw.pairs(priced, draw.choice([0, 0, 0.15, 0.8]))
    costs = dict(zip(keys, draw.costs(len(keys)), strict=True)) if keys else {}
    typical = sorted(map(abs, costs.values()))[len(costs) // 2] if costs else 1
    strength = draw.choice([0.05, 0.3, 1, 2, 5, 30, 1000, 10**6, 10**9])
    penalty = min(max(math.ceil(typical * strength), 1), 10**18)
    if draw.random() < 0.3:
        penalty = min(typical * strength or 1, 1e18) * draw.choice([0.1, 1 / 3, draw.random()])

    terms = defaultdict(int, costs)
    for square in squares:
        own = penalty * draw.choice([1, 1, 1, 1, 2])
        for key, factor in square.items():
            terms[tuple(sorted(key))] += draw.sign * own * factor
    if draw.random() < 0.25:
        key = draw.choice([key for key in terms if key])
        terms[key] = draw.choice([0, -terms[key], 2 * terms[key], terms[key] + 1])
    constant = terms.pop((), 0) * (draw.random() < 0.7)
    place = draw.sample(range(size), size)
    terms = {(i, i): 0 for i in range(size)} | {
        tuple(sorted((place[i], place[j]))): cost for (i, j), cost in terms.items()
    }
    return (_over_spins if draw.random() < 0.3 else _over_bits)(draw, size, terms, constant)


def _over_bits(draw, size, terms, constant):
    oracle = ZeroOne(
        sign=draw.sign,
        costs=[constant, *terms.values()],
        labels=range(size),
        terms=[((), constant), *terms.items()],
        form="bits",
    )
    return Instance(qm.Qubo(terms, offset=constant, sense=draw.sense), oracle)


def _over_spins(draw, size, terms, constant):
    """Four times the function, with the fields summed in the numbers' own arithmetic."""
    fields, couplings, constant = [0] * size, {}, 4 * constant
    for (i, j), cost in terms.items():
        fields[i] += cost
        fields[j] += cost
        constant += cost * (1 + (i == j))
        if i != j:
            couplings[i, j] = cost
    exact = [((), constant)]
    for i, field in enumerate(map(Fraction, fields)):
        exact += [((i,), 2 * field), ((), -field)]
    for (i, j), cost in couplings.items():
        own = Fraction(cost)
        exact += [((i, j), 4 * own), ((i,), -2 * own), ((j,), -2 * own), ((), own)]
    costs = [constant, *fields, *couplings.values()]
    oracle = ZeroOne(sign=draw.sign, costs=costs, labels=range(size), terms=exact, form="spins")
    return Instance(qm.Ising(fields, couplings, constant, draw.sense), oracle)


def cardinality(draw):
    size, count = _size(draw), draw.randint(1, 7)
    return _penalised(
        draw, size, size, [_counting(range(size), count, count + draw.choice([0, 0, 1]))]
    )


def one_hot(draw):
    """Groups, and conflicts between them, as in a colouring."""
    size, width = _size(draw), draw.randint(3, 6)
    groups = [range(first, min(first + width, size)) for first in range(0, size, width)]
    conflicts = [_counting(pair, 0, 1) for pair in draw.connected_graph(size, size + 5)]
    return _penalised(draw, size, size, [_counting(own, 1) for own in groups] + conflicts)


def assignment(draw):
    order, width = draw.choice([(3, 3), (3, 4)] if _size(draw) < 20 else [(5, 5), (4, 6), (3, 8)])
    size = order * width
    rows = [_counting(range(i * width, (i + 1) * width), 1) for i in range(order)]
    columns = [_counting(range(j, size, width), int(order == width), 1) for j in range(width)]
    return _penalised(draw, size, size, rows + columns)


def weighted(draw):
    """One or two rows with slack bits, whose sums may leave gaps; or an equation without."""
    size, count = _size(draw), draw.randint(1, 2)
    bits = draw.choice([0, 2, 3] if size < 20 else [0, 3, 4, 5])
    priced, squares = size - count * bits, []
    for row in range(count):
        weights = {i: draw.choice([1, 1, 1, -1]) * draw.randint(1, 12) for i in range(priced)}
        target = sum(a for a in weights.values() if draw.random() < 0.4)
        slack = [2**k for k in range(bits - 1)] + [draw.randint(1, 2**bits)] * (bits > 0)
        squares.append(_square(weights | dict(enumerate(slack, priced + row * bits)), target))
    if draw.random() < 0.3:
        squares.append(_counting(range(min(priced, 4)), 1))
    return _penalised(draw, size, priced, squares)


def products(draw):
    size, squares = _size(draw), []
    for y in range(size // 2, size):
        u, v = draw.sample(range(y), 2)
        squares.append({(u, v): 1, (u, y): -2, (v, y): -2, (y, y): 3})
    return _penalised(draw, size, size, squares)


def lone_square(draw):
    size, largest = _size(draw), draw.choice([3, 100, 10**6, 10**8])
    weights = {i: draw.choice([1, 2, 2]) * draw.randint(1, largest) for i in range(size)}
    total = draw.choice([sum(weights.values()), draw.randint(0, 3 * sum(weights.values()))])
    return _penalised(draw, size, 0, [_square(weights, total // 2, total - total // 2)])
