"""Exact minimisers. `terms` maps sorted tuples of variables to Python ints; each returns bits."""

import itertools
import math

import numpy as np

from .points import subsets

_LIMB = 36
"""Floats add 2^15 whole numbers of this many bits without rounding."""
_BLOCK = 2**14


def total(terms, x):
    return sum(cost for key, cost in terms.items() if all(x[i] for i in key))


def _limbs(terms, size):
    """The matrix of a quadratic function in base 2^_LIMB, highest digit first."""
    matrix = np.zeros((size, size), object)
    for key, cost in terms.items():
        if key:
            matrix[key[0], key[-1]] += cost
    bits = max(int(np.abs(matrix).max()).bit_length(), 1)
    count = math.ceil(bits / _LIMB)
    matrix <<= count * _LIMB - bits  # a full first digit mostly decides alone
    digits = [matrix >> _LIMB * place for place in reversed(range(count))]
    return [digit.astype(float) for digit in (digits[0], *(d % 2**_LIMB for d in digits[1:]))]


def _first_least(sums_by_limb, term_count):
    """The position of the least sum. The lower digits add less than one for each term."""
    alive = excess = None
    for sums in sums_by_limb:
        level = sums if alive is None else excess * 2.0**_LIMB + sums[alive]
        lowest = level.min()
        near = np.flatnonzero(level <= lowest + term_count)
        alive, excess = near if alive is None else alive[near], level[near] - lowest
        if len(alive) == 1:
            break
    return int(alive[excess.argmin()])


def _forms(points, matrix):
    return np.einsum("ki,ki->k", points @ matrix, points)


def least_sum(terms, points):
    """Among listed points, for a quadratic function."""
    limbs, winners = _limbs(terms, points.shape[1]), []
    for first in range(0, len(points), _BLOCK):
        block = points[first : first + _BLOCK].astype(float)
        sums = (_forms(block, limb) for limb in limbs)
        winners.append(block[_first_least(sums, len(terms))].astype(int).tolist())
    return min(winners, key=lambda x: total(terms, x))


def least_largest(terms, points):
    """Among listed points, the one whose largest term is least."""
    size, rng = points.shape[1], np.random.default_rng(0)
    rank_of = {cost: rank for rank, cost in enumerate(sorted(set(terms.values())))}
    ranks = np.full((size, size), -1)
    for key, cost in terms.items():
        ranks[key[0], key[-1]] = rank_of[cost]
    while len(points):  # a random point beats half of the others on average
        best = points[rng.integers(len(points))]
        too_costly = (ranks >= ranks[np.ix_(best, best)].max()).astype(np.float32)
        points = points[_forms(points.astype(np.float32), too_costly) == 0]
    return best.astype(int).tolist()


def least_by_halves(terms, size):
    """Over all points, for a quadratic function: one matrix product pairs the halves of x."""
    cut = size // 2
    left, right = subsets(cut).astype(float), subsets(size - cut).astype(float)
    factors = [
        (
            np.c_[left @ limb[:cut, cut:], _forms(left, limb[:cut, :cut]), np.ones(len(left))],
            np.c_[right, np.ones(len(right)), _forms(right, limb[cut:, cut:])].T.copy(),
        )
        for limb in _limbs(terms, size)
    ]
    winners, step = [], max(1, 2**17 // len(right))
    for first in range(0, len(left), step):
        sums = ((rows[first : first + step] @ columns).ravel() for rows, columns in factors)
        i, j = divmod(_first_least(sums, len(terms)), len(right))
        winners.append(np.append(left[first + i], right[j]))
    return least_sum(terms, np.array(winners))


def elimination_order(scopes, size):
    """(width, order): the better of the given order and that of the fewest neighbours."""

    def follow(choose):
        near = {v: set() for v in range(size)}
        for scope in scopes:
            for v in scope:
                near[v].update(scope)
        width, order = 0, []
        while near:
            order.append(choose(near))
            clique = near.pop(order[-1]) - {order[-1]}
            width = max(width, len(clique))
            for v in clique:
                near[v] = (near[v] | clique) - {order[-1]}
        return width, order

    return min(follow(min), follow(lambda near: min(near, key=lambda v: len(near[v]))))


def least_by_elimination(terms, rows, penalty, order):
    """Over all points, for any degree, with a penalty on each broken row."""
    tables = []
    for key, cost in terms.items():
        table = np.zeros((2,) * len(key), object)
        table[(1,) * len(key)] = cost
        tables.append((key, table))
    for row in rows:
        scope = sorted(row.weights)
        points = itertools.product((0, 1), repeat=len(scope))
        fines = [0 if row.holds(dict(zip(scope, x, strict=True))) else penalty for x in points]
        tables.append((scope, np.array(fines, object).reshape((2,) * len(scope))))

    steps = []
    for v in order:
        touching = [entry for entry in tables if v in entry[0]]
        tables = [entry for entry in tables if v not in entry[0]]
        scope = sorted({v}.union(*(key for key, _ in touching)))
        joint = np.zeros((2,) * len(scope), object)
        for key, table in touching:
            joint += table.reshape([2 if u in key else 1 for u in scope])
        steps.append((v, scope, joint))
        tables.append(([u for u in scope if u != v], joint.min(axis=scope.index(v), keepdims=True)))
    x = [0] * len(order)
    for v, scope, joint in reversed(steps):
        x[v] = int(joint[tuple(slice(None) if u == v else x[u] for u in scope)].argmin())
    return x


def kruskal(vertices, edges, order):
    """The spanning tree that takes these edges greedily, or None."""
    parent, tree = list(range(vertices)), []
    for k in order:
        u, v = edges[k]
        while parent[u] != u:
            u = parent[u]
        while parent[v] != v:
            v = parent[v]
        if u != v:
            parent[u] = v
            tree.append(k)
    return tree if len(tree) == vertices - 1 else None


def least_tree(terms, vertices, edges, conflicts):
    """For linear costs: plain spanning trees, branching on a conflict in each. None if none."""
    costs = [terms.get((k,), 0) for k in range(len(edges))]
    rivals = [set() for _ in edges]
    for e, f in conflicts:
        rivals[e].add(f)
        rivals[f].add(e)
    best, lowest = None, math.inf
    waiting = [([], sorted(range(len(edges)), key=costs.__getitem__))]
    while waiting:
        forced, free = waiting.pop()
        tree = kruskal(vertices, edges, forced + free)
        if tree is None or (cost := sum(costs[k] for k in tree)) >= lowest:
            continue
        chosen = set(tree)
        if not chosen.issuperset(forced):
            continue
        worst = max(tree, key=lambda k: len(rivals[k] & chosen))
        if rivals[worst] & chosen:
            rest = [k for k in free if k != worst]
            waiting.append(([*forced, worst], [k for k in rest if k not in rivals[worst]]))
            waiting.append((forced, rest))
        else:
            best, lowest = chosen, cost
    return best and [int(k in best) for k in range(len(edges))]
