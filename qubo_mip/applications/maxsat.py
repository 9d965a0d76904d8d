"""Weighted MAX-SAT with hard clauses, as a QUBO."""

import numbers
from collections.abc import Collection, Iterable
from typing import Any

from qubo_mip.applications.logical import LogicalProblem
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers
from qubo_mip.core.options import check_whole

LARGEST_VARIABLE = 50_000_000


class MaxSat(LogicalProblem):
    """Satisfy the `hard` clauses, and leave the least weight of the other `clauses` unsatisfied.

    A clause is a list of literals as in DIMACS: 3 is variable 3, and -3 its negation. The variables
    are 1 to `variables`, by default to the highest that occurs. A solution gives each 0 or 1.

    >>> import qubo_mip as qm
    >>> result = qm.solve(MaxSat([[1], [2], [-1, 3]], weights=[5, 4, 1], hard=[[-1, -2]]))
    >>> result.objective, result.solution
    (4, {1: 1, 2: 0, 3: 1})
    """

    def __init__(
        self, clauses: Any, weights: Any = None, hard: Any = (), *, variables: int | None = None
    ) -> None:
        self._soft, self._hard = _checked(clauses), _checked(hard)
        highest = max((abs(v) for clause in self._soft + self._hard for v in clause), default=0)
        size = highest if variables is None else variables
        check_whole("the number of variables", size, highest, LARGEST_VARIABLE)
        weights = [1] * len(self._soft) if weights is None else weights
        if not isinstance(weights, Collection) or len(weights) != len(self._soft):
            raise InputError(
                f"weights must be a list with a number for each of {len(self._soft)} clauses"
            )
        self._weights, self._unit = exact_integers(list(weights), lambda k: f"weights[{k}]")
        terms = zip(map(_falsifying, self._soft), self._weights.tolist(), strict=True)
        super().__init__(range(1, size + 1), terms, self._unit, map(_falsifying, self._hard))

    def __repr__(self) -> str:
        counts = f"{len(self._soft)} soft and {len(self._hard)} hard clauses"
        return f"<MaxSat: {len(self._own_labels)} variables, {counts}>"

    def _broken_rule(self, number: int) -> str:
        return f"the hard clause {self._hard[number]} is not satisfied"


def _falsifying(clause: list[int]) -> list[int]:
    return [2 * abs(literal) - 2 + (literal > 0) for literal in clause]


def _checked(clauses: Any) -> list[list[int]]:
    if not isinstance(clauses, Iterable) or isinstance(clauses, str):
        raise InputError(f"clauses must be a list of lists of literals, not {clauses!r}")
    checked = []
    for clause in clauses:
        literals = list(clause) if isinstance(clause, Iterable) else [0]
        if not all((type(v) is int or isinstance(v, numbers.Integral)) and v for v in literals):
            raise InputError(f"a clause is a list of nonzero whole numbers, not {clause!r}")
        checked.append(list(map(int, literals)))
    return checked
