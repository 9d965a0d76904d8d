"""A smaller function with the same minimum, and the steps that lead to it.

A *relation* is a pair of literals that are not both true. With the literal 1 it fixes a variable,
and two of them can say that two literals are equal.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Indices, Mask
from qubo_mip.core.exact import compact, sum_by
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.graphs.strong_components import implied_components
from qubo_mip.qubo.presolve.lifting import Lifting
from qubo_mip.qubo.presolve.roof import roof_network

# Each round is a flow over all that remains, and late rounds fix little.
_MOST_SYMMETRY_ROUNDS = 4


def no_relations() -> Indices:
    return np.empty((0, 2), np.int64)


@dataclass(frozen=True)
class Reduction:
    lifting: Lifting
    rest: Polynomial
    """The function of the remaining variables, with the constant that keeps its values."""
    relations: Indices
    """One minimiser of the rest satisfies them all."""
    strong: Mask
    """The original variables that have the same value in every minimiser."""
    bound: Fraction

    @classmethod
    def of_nothing(cls, f: Polynomial) -> "Reduction":
        bound = f.value_at(f.lowest_conceivable_energy())
        return cls(Lifting.of_nothing(f.size), f, no_relations(), np.zeros(f.size, np.bool_), bound)

    @cached_property
    def penalised(self) -> Polynomial:
        return with_penalties(self.rest, self.relations)

    def original_relations(self) -> Indices:
        """The relations and the fixings, over the original literals."""
        partial = self.lifting.lift(FREE)
        true, fixed = 2 * len(partial), np.flatnonzero(partial != FREE)
        original = np.append(self.lifting.kept, len(partial))[self.relations // 2]
        fixings = np.stack([2 * fixed + partial[fixed], np.full(len(fixed), true)], axis=1)
        return np.concatenate([2 * original + self.relations % 2, fixings])

    def at_least(self, bound: Fraction) -> "Reduction":
        return replace(self, bound=bound) if bound > self.bound else self

    def after(self, step: Lifting, rest: Polynomial, literal_of: Indices) -> "Reduction":
        """Take a step. `literal_of` gives each old literal's new number, or -1 if it has none."""
        relations = literal_of[self.relations]
        relations = _useful(relations[(relations >= 0).all(axis=1)], rest)
        return replace(self, lifting=self.lifting.then(step), rest=rest, relations=relations)

    def fixing(self, partial: Bits) -> "Reduction":
        if (partial == FREE).all():
            return self
        size = self.rest.size
        literal_of = np.where(
            partial == FREE, 2 * np.arange(size), 2 * size + 1 - partial.astype(int)
        )
        step = Lifting.of_literals(literal_of)
        return self.after(step, self.rest.substitute(partial), _renumbered(literal_of, step))

    def knowing(self, relations: Indices) -> "Reduction":
        """Add relations, and remove the variables that their closure fixes or finds equal."""
        f = self.rest
        known = replace(self, relations=_useful(np.concatenate([self.relations, relations]), f))
        literal_of = _representatives(f.size, known.relations)
        step = Lifting.of_literals(literal_of)
        if len(step.rules) == 0:
            return known
        new, (left, right, whole) = _renumbered(literal_of, step), f.as_literals()
        rest = Polynomial.from_literals(
            len(step.kept), new[left], new[right], whole, f.unit, f.constant
        )
        return known.after(step, rest, new)


def with_penalties(f: Polynomial, relations: Indices) -> Polynomial:
    """The same minimum, reached only by those minimisers of f that satisfy the relations."""
    if len(relations) == 0:
        return f
    ends = np.concatenate([f.first, f.second])
    pairs = np.tile(np.abs(f.quadratic), 2)
    weight = np.append(np.abs(f.linear) + sum_by(ends, pairs, f.size), 0)
    penalty = 1 + weight[relations // 2].sum(axis=1)
    left, right, whole = map(
        np.concatenate, zip(f.as_literals(), (*relations.T, penalty), strict=True)
    )
    return Polynomial.from_literals(f.size, left, right, compact(whole), f.unit, f.constant)


def reduce_by_roof(f: Polynomial, run: Run) -> Reduction:
    network = roof_network(f, run)
    partial, strong = network.persistencies()
    reduction = replace(Reduction.of_nothing(f), strong=strong, bound=f.value_at(network.bound))
    return break_symmetry(reduction.fixing(partial), run)


def fix_persistencies(reduction: Reduction, run: Run) -> Reduction:
    """The strong and the weak ones, which include the pure literals of the posiform."""
    g = reduction.penalised
    network = roof_network(g, run)
    return reduction.at_least(g.value_at(network.bound)).fixing(network.persistencies()[0])


def break_symmetry(reduction: Reduction, run: Run) -> Reduction:
    """Fix one variable of each component that is unchanged when all its bits flip."""
    for _ in range(_MOST_SYMMETRY_ROUNDS):
        anchors = _symmetry_anchors(reduction.penalised)
        if run.stop or len(anchors) == 0:
            break
        anchored = np.full(reduction.rest.size, FREE, np.int8)
        anchored[anchors] = 0
        reduction = fix_persistencies(reduction.fixing(anchored), run)
    return reduction


def _symmetry_anchors(f: Polynomial) -> Indices:
    """The best-connected variable of each symmetric component."""
    symmetric = np.bincount(f.component_of, weights=f.fields() != 0) == 0
    by_degree = np.argsort(-f.degrees(), kind="stable")
    _, first_of_component = np.unique(f.component_of[by_degree], return_index=True)
    return np.asarray(by_degree[first_of_component][symmetric])


def _representatives(size: int, relations: Indices) -> Indices:
    """For each variable, the constant or else the lowest literal that it must equal."""
    true, (u, v) = 2 * size, relations.T
    component, forced = implied_components(true + 2, u ^ 1, v ^ 1, true)
    plain, negated = component[0:true:2], component[1:true:2]
    assert ((plain != negated) & (np.maximum(plain, negated) >= forced)).all(), "a contradiction"
    lowest = np.unique(component, return_index=True)[1]
    return np.select([plain < forced, negated < forced], [true, true + 1], lowest[plain])


def _renumbered(literal_of: Indices, step: Lifting) -> Indices:
    """The number that each old literal has after the step."""
    position = np.zeros(step.size + 1, np.int64)
    position[np.append(step.kept, step.size)] = np.arange(len(step.kept) + 1)
    plain = np.append(literal_of, 2 * step.size)
    return ((2 * position[plain // 2] + plain % 2)[:, None] ^ np.arange(2)).ravel()


def _useful(relations: Indices, f: Polynomial) -> Indices:
    """Each once, without those that always hold and those that would join two components."""
    true = 2 * f.size
    low, high = np.sort(relations, axis=1).T
    high = np.where(low == high, true, high)
    component = np.append(f.component_of, -1)
    within = (high == true) | (component[low // 2] == component[high // 2])
    keys = (low * (true + 2) + high)[within & (high != true + 1) & (low ^ 1 != high)]
    return np.stack(np.divmod(np.unique(keys), true + 2), axis=1)
