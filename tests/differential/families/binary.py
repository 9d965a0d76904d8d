"""QUBO, Ising and max-cut. Up to 22 connected variables are enumerated, so trees need more."""

import itertools
import math
from fractions import Fraction

import qubo_mip as qm

from ..oracle import ZeroOne
from .instance import Instance


def _qubo(draw, size, entries, constant=0, suits=()):
    constant += draw.constant()
    entries = {(i, i): 0 for i in range(size)} | entries
    oracle = ZeroOne(
        sign=draw.sign,
        costs=[constant, *entries.values()],
        labels=range(size),
        terms=[((), constant), *entries.items()],
        form="bits",
    )
    return Instance(qm.Qubo(entries, offset=constant, sense=draw.sense), oracle, suits)


def _priced(draw, keys):
    return dict(zip(keys, draw.costs(len(keys)), strict=True))


def _on_graph(draw, size, pairs):
    return _qubo(draw, size, _priced(draw, [(i, i) for i in range(size)] + pairs))


def _dense_size(draw):
    return draw.size((5, 11), (23, 25), (23, 26))


def dense(draw):
    size = _dense_size(draw)
    return _on_graph(draw, size, draw.pairs(size, draw.uniform(0.5, 1)))


def sparse(draw):
    size = draw.size((6, 14), (24, 30))
    return _on_graph(draw, size, draw.connected_graph(size, round(size * draw.uniform(2, 3.2))))


def components(draw):
    size, pairs = 0, []
    for _ in range(2):
        for part in (draw.size((4, 6), (23, 26)), draw.randint(1, 4)):
            pairs += [(size + u, size + v) for u, v in draw.connected_graph(part, 3 * part)]
            size += part
    return _on_graph(draw, size, pairs)


def _penalty(draw, costs):
    """Large enough to hold, or on a harsh style perhaps far larger."""
    enough = math.ceil(min(sum(map(abs, costs)), 10**14)) + 1
    return enough if draw.is_mild else max(enough, 10 ** draw.randint(0, 12))


def _with_equations(draw, size, costs, groups, count):
    """Adds the penalty (sum of the group - count)^2 for each group."""
    penalty, entries = draw.sign * _penalty(draw, costs.values()), dict(costs)
    for group in groups:
        for i, j in itertools.combinations_with_replacement(group, 2):
            entries[i, j] = entries.get((i, j), 0) + penalty * (1 - 2 * count if i == j else 2)
    return _qubo(draw, size, entries, penalty * count**2 * len(groups), ("depth-first", "dca"))


def choose_k(draw):
    size = _dense_size(draw)
    costs = _priced(draw, [(0, 0), *draw.pairs(size, 0.7)])
    return _with_equations(draw, size, costs, [range(size)], draw.randint(2, 4))


def penalty_assignment(draw):
    order = draw.size((2, 3), (5, 5))
    size = order * order
    keys = [(i, i) for i in range(size)] + draw.pairs(size, draw.choice([0, 0.3]))
    lines = [range(i * order, (i + 1) * order) for i in range(order)]
    lines += [range(i, size, order) for i in range(order)]
    return _with_equations(draw, size, _priced(draw, keys), lines, 1)


def penalty_stable_set(draw):
    size = draw.size((6, 12), (24, 28))
    gains = draw.weights(size)
    penalty = _penalty(draw, [max(gains)])
    entries = {(i, i): -draw.sign * gain for i, gain in enumerate(gains)}
    entries |= dict.fromkeys(draw.connected_graph(size, 3 * size), draw.sign * penalty)
    return _qubo(draw, size, entries, suits=("stable-set", "struction", "depth-first"))


def submodular_gain(draw):
    size = _dense_size(draw)
    pairs = draw.connected_graph(size, round(size * size * draw.uniform(0.15, 0.5)))
    weights, reach = draw.weights(size + len(pairs)), draw.randint(1, 6)
    entries = {(i, i): -draw.sign * reach * weights.pop() for i in range(size)}
    entries |= {pair: draw.sign * weights.pop() for pair in pairs}
    return _qubo(draw, size, entries, suits=("dca", "ageev"))


def nearby(draw, size, count):
    """A few variables from a short window, which keeps the oracle's tables small."""
    first = draw.randrange(max(1, size - 8))
    return tuple(sorted(draw.sample(range(first, min(size, first + 9)), count)))


def higher_degree(draw):
    size = draw.size((5, 7), (14, 22))
    products = {nearby(draw, size, draw.choice([2, 2, 3, 3, 4])) for _ in range(2 * size)}
    return _on_graph(draw, size, sorted(products))


def ising(draw):
    size = _dense_size(draw)
    pairs = draw.connected_graph(size, round(size * size * draw.uniform(0.15, 0.5)))
    costs, constant = draw.costs(size + len(pairs)), draw.constant()
    fields = costs[:size] if draw.random() < 0.7 else [0] * size
    couplings = dict(zip(pairs, costs[size:], strict=True))
    terms = [((), constant)]  # a spin is 2x - 1
    for i, field in enumerate(map(Fraction, fields)):
        terms += [((i,), 2 * field), ((), -field)]
    for (i, j), coupling in couplings.items():
        exact = Fraction(coupling)
        terms += [((i, j), 4 * exact), ((i,), -2 * exact), ((j,), -2 * exact), ((), exact)]
    oracle = ZeroOne(
        sign=draw.sign,
        costs=[*fields, *couplings.values()],
        labels=range(size),
        terms=terms,
        form="spins",
    )
    problem = qm.Ising(dict(enumerate(fields)), couplings, offset=constant, sense=draw.sense)
    return Instance(problem, oracle)


def _cut(draw, size, pairs):
    weights, constant = _priced(draw, pairs), draw.constant()
    terms = [((), constant)]
    for (u, v), weight in weights.items():
        terms += [((u,), weight), ((v,), weight), ((u, v), -2 * weight)]
    oracle = ZeroOne(
        sign=draw.sign, costs=list(weights.values()), labels=range(size), terms=terms, form="bits"
    )
    return Instance(qm.MaxCut(weights, offset=constant, sense=draw.sense), oracle)


def maxcut(draw):
    size = _dense_size(draw) + 1  # symmetry fixes one vertex
    return _cut(
        draw, size, draw.connected_graph(size, round(size * size * draw.uniform(0.15, 0.4)))
    )


def thin_maxcut(draw):
    """A band graph: too large to enumerate, but of low treewidth."""
    size, band = draw.size((8, 16), (28, 40), (40, 120)), draw.randint(5, 9)
    pairs = {(v - 1, v) for v in range(1, size)}
    for v in range(size):
        pairs |= {(v - step, v) for step in draw.sample(range(2, band + 1), 2) if step <= v}
    return _cut(draw, size, sorted(pairs))
