"""A node bound that logs a reason for all that it does. It fixes only what is plainly implied."""

import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from qubo_mip.certificates.proof_log import ProofLog, Step
from qubo_mip.certificates.reasons import Reason
from qubo_mip.certificates.record import CertifyingRecord
from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.core.exact import float_below
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict, split

ENUMERATED = 8


class Relaxed(NamedTuple):
    """What a relaxation has found at a node."""

    reason: Reason | None
    branching: Callable[[], tuple[int, int, Any]]
    """A free variable, its more promising value, and the children's warm start."""


class Relaxer(Protocol):
    margin: float

    def __call__(self, partial: Bits, warm_start: Any, is_root: bool) -> Relaxed: ...


class CertifyingBound:
    """A node's warm start is its step in the log, and the warm start of its relaxation."""

    def __init__(self, record: CertifyingRecord, relaxer: Relaxer | None, log: ProofLog) -> None:
        """With no relaxer, it has only the signs of the terms, and chooses the best gain first."""
        self._record, self._relaxer, self._log = record, relaxer, log
        self.margin = relaxer.margin if relaxer else 0.0

    def root(self, partial: Bits) -> Node:
        """It has a reason even if the run stops before it is taken."""
        self._justify_by_signs(self._log.root, partial)
        return Node(partial, warm_start=(self._log.root, None))

    def __call__(self, node: Node) -> Verdict:
        record, log, (step, warm_start) = self._record, self._log, node.warm_start
        propagation = record.implications.propagated(node.domain, record.run.options.presolve)
        partial, step.implied, contradiction = propagation
        if contradiction is not None:
            log.justify(step, math.inf, {"contradiction": contradiction})
            return EXHAUSTED
        rest = self._justify_by_signs(step, partial)
        if step.bound >= record.primal_bound:
            return EXHAUSTED
        if rest.size <= ENUMERATED:
            log.justify(step, self._enumerated(rest, partial), {"enumeration": None})
            return Verdict(self._scaled(step.bound))
        if self._relaxer is None:
            best_gain = int(np.flatnonzero(partial == FREE)[rest.linear.argmin()])
            relaxed = Relaxed(None, lambda: (best_gain, 1, None))
        else:
            relaxed = self._relaxer(partial, warm_start, step is log.root)
        if (reason := relaxed.reason) is not None:
            log.justify(step, reason.energy(record.scale), reason.line(record.scale))
        if step.bound >= record.primal_bound or record.run.stop:
            return Verdict(self._scaled(step.bound))
        variable, value, warm_start = relaxed.branching()
        step.split, step.children = (1 + variable) * (2 * value - 1), [Step(), Step()]
        children = [
            child._replace(warm_start=(own, warm_start))
            for child, own in zip(split(partial, variable, value), step.children, strict=True)
        ]
        return Verdict(self._scaled(step.bound), children)

    def _justify_by_signs(self, step: Step, partial: Bits) -> Polynomial:
        """Returns the objective of the free variables."""
        f = self._record.polynomial
        rest = f.substitute(partial)
        least = (rest.value_at(rest.lowest_conceivable_energy()) - f.constant) / f.unit
        self._log.justify(step, int(least), {"signs": None})
        return rest

    def _enumerated(self, rest: Polynomial, partial: Bits) -> int | float:
        """The least energy that the rows allow."""
        record, is_free, x = self._record, partial == FREE, partial.copy()
        table = np.array(list(itertools.product((0, 1), repeat=rest.size)), np.int8)
        energies = (
            table @ rest.linear + (table[:, rest.first] & table[:, rest.second]) @ rest.quadratic
        )
        least = math.inf
        for values in table[np.argsort(energies, kind="stable")]:
            x[is_free] = values
            if record.admits(x):
                least = min(least, record.cost(x))
                record.offer(x)
                if record.cost(x) >= record.primal_bound:
                    break
        return least

    def _scaled(self, energy: int | float) -> float:
        record = self._record
        return (
            math.inf if energy >= record.primal_bound else float_below(int(energy) * record.scale)
        )
