"""Roof duality by maximum flow on the implication network (Tavares 2008, 5.3 and 7.2).

Literal 2i is x_i and literal 2i + 1 is its complement, so `literal ^ 1` negates. One more
variable, fixed at 1, makes every linear term a product; its literals are source and sink.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Indices, Integers, Mask
from qubo_mip.core.exact import sum_by
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.graphs.flow import FlowNetwork
from qubo_mip.graphs.strong_components import strong_components


@dataclass(frozen=True)
class Posiform:
    """energy(x) = floor + sum_k halves[k] / 2 * literal[left[k]] * literal[right[k]], halves > 0.

    `left` is the always-true literal in the linear terms.
    """

    floor: Fraction
    left: Indices
    right: Indices
    halves: Integers


class ImplicationNetwork:
    """The term w u v says "u implies not v" and "v implies not u": two arcs of capacity w."""

    def __init__(self, polynomial: Polynomial) -> None:
        size = polynomial.size
        self.true = 2 * size
        # c x y = c x + |c| x (1 - y) when c < 0, and likewise c x = c + |c| (1 - x).
        negative = polynomial.quadratic < 0
        linear = polynomial.linear + sum_by(
            polynomial.first[negative], polynomial.quadratic[negative], size
        )
        self._constant = int(np.minimum(linear, 0).sum())
        self._left = np.concatenate([np.full(size, self.true), 2 * polynomial.first])
        self._right = 2 * np.concatenate([np.arange(size), polynomial.second])
        self._right += np.concatenate([linear < 0, negative])
        weight = np.abs(np.concatenate([linear, polynomial.quadratic]))
        self.flow = FlowNetwork(
            2 * size + 2,
            tails=np.concatenate([self._left, self._right], dtype=np.uint32, casting="unsafe"),
            heads=np.concatenate([self._right, self._left], dtype=np.uint32, casting="unsafe") ^ 1,
            capacity=np.concatenate([weight, weight]),
        )
        self._maximal = False

    def maximise(self, run: Run) -> None:
        """Push as much flow as the run has time for. The bound is valid either way."""
        self._maximal = self.flow.augment(self.true, self.true ^ 1, run)

    @property
    def bound(self) -> Fraction:
        """A lower bound on the energy: the roof dual, once the flow is maximal."""
        return self._constant + Fraction(self.flow.value, 2)

    def _by_term(self, of_arc: Integers) -> Integers:
        """For each arc, the sum over the two arcs of its term."""
        total = np.empty_like(of_arc)
        for slots in (self.flow.forward, self.flow.backward):
            one, other = np.split(slots, 2)
            total[one] = total[other] = of_arc[one] + of_arc[other]
        return total

    def symmetric_residual(self) -> Integers:
        """For each arc of `flow`, the halves of its term: twice the mean residual of its arcs."""
        return self._by_term(self.flow.residual)

    def posiform(self) -> Posiform:
        """The energy as the bound plus the terms that the flow has left."""
        left = np.concatenate([self._left, self._left ^ 1])
        right = np.concatenate([self._right, self._right ^ 1])
        flow, terms = self.flow, len(self._left)
        halves = self.symmetric_residual()[np.append(flow.forward[:terms], flow.backward[:terms])]
        present = (halves > 0) & (left != self.true ^ 1)
        return Posiform(self.bound, left[present], right[present], halves[present])

    def persistencies(self) -> tuple[Bits, Mask]:
        """A partial assignment that one optimum extends, and which values all optima share."""
        size, flow = self.true // 2, self.flow
        if not self._maximal:
            return np.full(size, FREE, np.int8), np.zeros(size, np.bool_)
        usable = self._by_term(flow.residual > 0)
        component, reachable = strong_components(flow.start, flow.head, usable, self.true)
        plain, negated = component[0 : self.true : 2], component[1 : self.true : 2]
        # As in 2-SAT, the literal nearer the end of the implications is made true. Any other
        # choice among mirror components can lose the optimum.
        partial = np.where(plain == negated, FREE, plain < negated).astype(np.int8)
        return partial, np.minimum(plain, negated) < reachable


def roof_network(polynomial: Polynomial, run: Run) -> ImplicationNetwork:
    network = ImplicationNetwork(polynomial)
    network.maximise(run)
    return network
