"""The values of the best few solutions, by trying all: in floats first, and then exactly."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from .base import Table
from .extended import Extended
from .mixed import Mixed
from .points import subsets
from .sieve import Sieve, UndecidedError, activity

_MOST_LISTED, _MOST_BY_HALVES = 17, 26
_MOST_EXACT = 4000


def best_values(oracle, count):
    """In order, and fewer if there are no more solutions."""
    if isinstance(oracle, Sieve):
        values = _of_a_sieve(oracle, count)
    elif isinstance(oracle, Table | Mixed):
        values = map(oracle.value, oracle._ranked[:count])
    elif isinstance(oracle, Extended) and not oracle.soft:
        values = _of_points(oracle.problem, oracle.added, count)
    elif isinstance(oracle, Extended) or oracle.tree_on:
        raise UndecidedError("its solutions cannot be listed")
    else:
        values = _of_points(oracle, {}, count)
    return sorted(values, key=lambda value: oracle.sign * value)[:count]


def _candidates(floats, costs, count, reach=1):
    """The places of all that rounding may have moved out of the first `count`."""
    mass = reach * float(sum(abs(Fraction(cost)) for cost in costs))
    if len(floats) <= count:
        return np.arange(len(floats))
    first = np.argpartition(floats, count)[:count]
    if mass < 2**40 and all(16 * cost == int(16 * cost) for cost in costs):
        return first
    near = np.flatnonzero(floats <= floats[first].max() + mass * 2.0**-46)
    if len(near) > _MOST_EXACT:
        raise UndecidedError("too many solutions are nearly tied")
    return near


def _of_a_sieve(oracle, count):
    integers = tuple(name for name, column in oracle.columns.items() if column.is_integer)
    oracle = replace(oracle, decisions=integers)
    points, terms = oracle._points, {key: cost for key, cost in oracle.terms.items() if key}
    reach = max(float(np.abs(values).max(initial=1)) for values in points.values()) ** 2
    places = _candidates(oracle.sign * activity(terms, points), terms.values(), count, reach)
    return [oracle._objective(oracle._at(place)) for place in places]


def _of_points(oracle, added, count):
    size, terms = len(oracle.labels), [(key, cost) for key, cost in oracle.terms if key]
    costs = [cost for _, cost in [*terms, *added.items()]]
    is_plain = not (oracle.rows or oracle.conflicts) and all(len(key) <= 2 for key, _ in terms)
    if oracle.points or size <= _MOST_LISTED:
        points = (oracle if oracle.points else replace(oracle, points=lambda: subsets(size))).listed
        floats = _floats(points, terms, oracle.sign, oracle.bottleneck)
        floats += _floats(points, added.items(), oracle.sign, False)
        chosen = points[_candidates(floats, costs, count)]
    elif is_plain and size <= _MOST_BY_HALVES:
        places = _candidates(_by_halves(terms, size, oracle.sign), costs, count)
        chosen = places[:, None] >> np.arange(size) & 1
    else:
        raise UndecidedError("there are too many points")
    return [
        oracle._value(x) + sum(Fraction(c) for key, c in added.items() if all(x[k] for k in key))
        for x in chosen.tolist()
    ]


def _floats(points, terms, sign, is_bottleneck):
    total = np.full(len(points), -np.inf if is_bottleneck else 0.0)
    for key, cost in terms:
        counts = points[:, list(key)].all(axis=1)
        total[counts] = (np.maximum if is_bottleneck else np.add)(total[counts], sign * float(cost))
    return total


def _by_halves(terms, size, sign):
    """Bit k of a place is variable k."""
    matrix, cut = np.zeros((size, size)), size // 2
    for key, cost in terms:
        matrix[min(key), max(key)] += sign * float(cost)
    low, high = subsets(cut).astype(float), subsets(size - cut).astype(float)
    values = high @ matrix[:cut, cut:].T @ low.T
    values += ((low @ matrix[:cut, :cut]) * low).sum(axis=1)
    values += ((high @ matrix[cut:, cut:]) * high).sum(axis=1)[:, None]
    return values.ravel()
