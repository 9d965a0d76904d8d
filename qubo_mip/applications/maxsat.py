"""Weighted MAX-SAT with hard clauses, as a QUBO."""

import itertools
import numbers
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from qubo_mip.applications.logical import LogicalData
from qubo_mip.core.arrays import Indices, Mask
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers
from qubo_mip.core.options import check_whole
from qubo_mip.qubo.problem import BinaryProblem

LARGEST_VARIABLE = 50_000_000


@dataclass(frozen=True)
class Clauses:
    """Clause k is literals[start[k] : start[k + 1]]."""

    start: Indices
    literals: Indices

    def __len__(self) -> int:
        return len(self.start) - 1

    def among(self, kept: Mask) -> "Clauses":
        lengths = np.diff(self.start)
        start = np.append(0, np.cumsum(lengths[kept]))
        return Clauses(start, self.literals[np.repeat(kept, lengths)])

    def falsifying(self) -> "Clauses":
        """The literals, numbered as in a polynomial, whose product says that a clause fails."""
        return Clauses(self.start, 2 * np.abs(self.literals) - 2 + (self.literals > 0))

    def listed(self) -> list[list[int]]:
        flat = self.literals.tolist()
        return [flat[low:high] for low, high in itertools.pairwise(self.start.tolist())]


class MaxSatData(LogicalData):
    def __init__(self, clauses: Any, weights: Any, hard: Any, variables: int | None) -> None:
        self.soft, self.hard = _checked(clauses), _checked(hard)
        highest = int(np.abs(np.append(self.soft.literals, self.hard.literals)).max(initial=0))
        size = highest if variables is None else variables
        check_whole("the number of variables", size, highest, LARGEST_VARIABLE)
        weights = [1] * len(self.soft) if weights is None else weights
        if not isinstance(weights, Collection) or len(weights) != len(self.soft):
            raise InputError(
                f"weights must be a list with a number for each of {len(self.soft)} clauses"
            )
        self.weights, self.unit = exact_integers(list(weights), lambda k: f"weights[{k}]")
        failing = self.soft.falsifying()
        start, literals = failing.start, failing.literals
        short = np.isin(np.diff(start), (1, 2))
        ends = literals[start[:-1][short]], literals[start[1:][short] - 1]
        others = failing.among(~short).listed()
        terms = zip(others, self.weights[~short].tolist(), strict=True)
        forbidden, pairs = self.hard.falsifying().listed(), (*ends, self.weights[short])
        super().__init__(range(1, size + 1), terms, self.unit, forbidden, pairs)

    def _broken_rule(self, number: int) -> str:
        return f"the hard clause {self.hard.listed()[number]} is not satisfied"


class MaxSat(BinaryProblem):
    """Satisfy the `hard` clauses, and leave the least weight of the other `clauses` unsatisfied.

    A clause is a list of literals as in DIMACS: 3 is variable 3, and -3 its negation. The variables
    are 1 to `variables`, by default to the highest that occurs. A solution gives each 0 or 1.
    `weights` has a number for each of the `clauses`, by default 1.

    >>> import qubo_mip as qm
    >>> result = qm.solve(MaxSat([[1], [2], [-1, 3]], weights=[5, 4, 1], hard=[[-1, -2]]))
    >>> result.objective, result.solution
    (4, {1: 1, 2: 0, 3: 1})
    """

    _data: MaxSatData

    def __init__(
        self, clauses: Any, weights: Any = None, hard: Any = (), *, variables: int | None = None
    ) -> None:
        self._data = MaxSatData(clauses, weights, hard, variables)

    def __repr__(self) -> str:
        counts = f"{len(self._data.soft)} soft and {len(self._data.hard)} hard clauses"
        return f"<MaxSat: {len(self._data.own_labels)} variables, {counts}>"


def _checked(clauses: Any) -> Clauses:
    if isinstance(clauses, Clauses):
        return clauses
    if not isinstance(clauses, Iterable) or isinstance(clauses, str):
        raise InputError(f"clauses must be a list of lists of literals, not {clauses!r}")
    checked = []
    for clause in clauses:
        literals = list(clause) if isinstance(clause, Iterable) else [0]
        if not all((type(v) is int or isinstance(v, numbers.Integral)) and v for v in literals):
            raise InputError(f"a clause is a list of nonzero whole numbers, not {clause!r}")
        checked.append(list(map(int, literals)))
    flat = list(itertools.chain.from_iterable(checked))
    check_whole("the number of variables", max(map(abs, flat), default=0), 0, LARGEST_VARIABLE)
    return Clauses(np.cumsum([0, *map(len, checked)]), np.array(flat, np.int64))
