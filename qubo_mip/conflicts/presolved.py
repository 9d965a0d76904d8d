"""The levels of `presolve` for a conflict problem, and their outcome."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from qubo_mip.conflicts.methods.branch import tightened_root
from qubo_mip.conflicts.probing import probe_until_settled
from qubo_mip.conflicts.problem import ConflictData, ConflictProblem
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.core.errors import HaltedError, InputError
from qubo_mip.core.presolved import Presolved
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import edges_of


class PresolvedConflicts(Presolved):
    """What remains is one problem over the same elements, with the fixings and new conflicts."""

    def __init__(self, record: ConflictRecord, certain: Bits, partial: Bits) -> None:
        problem = self._problem = record.problem
        self._partial, self._pairs = partial, np.transpose(edges_of(record.graph))
        self.bound, self.offset = problem.user_bound(record.lower), 0
        self.variables, self.remaining = len(partial), int((partial == FREE).sum())
        self.fixed, self.strong = (
            {problem.labels[e]: int(values[e]) for e in np.flatnonzero(values != FREE).tolist()}
            for values in (partial, certain)
        )

    @property
    def reduced(self) -> ConflictProblem:
        problem = self._problem
        costs = problem.sign * problem.whole, problem.unit
        structure = problem.structure
        return ConflictProblem(
            ConflictData(structure, *costs, self._pairs, problem.sense, self._partial)
        )

    @property
    def components(self) -> list[ConflictProblem]:
        return [self.reduced]

    def lift(self, *solutions: Any) -> list[Any]:
        problem, x = self._problem, self._partial == 1
        for solution in solutions:
            x |= problem.encode(solution) == 1
        fault = problem.fault(x.astype(np.int8))
        if fault is not None:
            raise InputError(f"with the fixed elements, this is not a solution: {fault}")
        return problem.decode(x.astype(np.int8))


def by_probing(problem: ConflictData, run: Run) -> Presolved:
    record = _probed(problem, run, pairs=False)
    return PresolvedConflicts(record, _certain(record), _with_incumbent(record, _certain(record)))


def in_full(problem: ConflictData, run: Run) -> Presolved:
    record = _probed(problem, run, pairs=True)
    certain = _certain(record)
    if not record.done:
        with suppress(HaltedError), run.phase("presolve"):
            tightened_root(record).fix_in_record()
    return PresolvedConflicts(record, certain, _with_incumbent(record, certain))


def _probed(problem: ConflictData, run: Run, pairs: bool) -> ConflictRecord:
    record = ConflictRecord(problem, run)
    if record.settle("propagation"):
        probe_until_settled(record, pairs=False, work=math.inf)
        if pairs:
            probe_until_settled(record, pairs=True, work=math.inf)
    return record


def _certain(record: ConflictRecord) -> Bits:
    """With no solution at all, every element may as well be left out."""
    return np.zeros_like(record.partial) if record.lower == math.inf else record.partial.copy()


def _with_incumbent(record: ConflictRecord, certain: Bits) -> Bits:
    """Fixing by cost keeps the better solutions; the incumbent must survive too."""
    x = record.incumbent
    if x is None:
        return certain
    is_optimal = record.dual_bound >= record.primal_bound
    return x if is_optimal else np.where(record.partial == x, x, certain)
