"""The pool of a Pyomo model.

The solutions of a built model differ in its decisions, and those of another in an integer variable.
The other variables have their best values.
"""

import math
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.applications.colouring import ColouringData
from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.problem import ProblemData
from qubo_mip.core.run import Run
from qubo_mip.mip import user_model
from qubo_mip.mip.built_record import BuiltModelRecord
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.pools.filling import SOLVING_SHARE, Lister, fill
from qubo_mip.pools.problems import lister_for
from qubo_mip.pools.programs import ProgramLister
from qubo_mip.pools.ranked import RankedModel
from qubo_mip.qubo.family import FAMILY
from qubo_mip.recognition import models
from qubo_mip.recognition.model_statement import statement_of_model
from qubo_mip.recognition.restatement import restatement_of
from qubo_mip.recognition.routes import UnrecognisedError
from qubo_mip.recognition.side_rows import Additions
from qubo_mip.search.pool import Pool
from qubo_mip.search.record import Record


def solve_model(model: Any, run: Run, start: Any) -> Record[Any]:
    """The best solution is the one that is loaded."""
    record = models.solve_model(model, run.share(SOLVING_SHARE), start)
    if record.incumbent is None:
        record.pool, record.pool_complete = [], record.closed
        return record
    assert isinstance(record, ModelRecord)
    if not record.closed:
        record.stop = record.run.stop or record.stop
    record.run, own = run, _ModelPool(model, record)
    try:
        is_complete = fill(own.lister(), record, _is_heuristic(record), run)
        record.offer(next(iter(own.pool))[1])
    finally:
        user_model.load(record)
    record.pool = [(value, record.solution(point)) for value, point in own.pool]
    record.pool_complete = is_complete and record.closed
    if record.origin and isinstance(problem := record.origin.problem, ColouringData):
        classes = problem.first_fit.max(initial=-1) + 1
        run.notes.append(f"the model has room for {classes} classes, so its pool has no more")
    return record


def _is_heuristic(record: ModelRecord) -> bool:
    method = (record.run.options.method or "").partition(":")[0]
    table = record.origin.problem.family.methods if record.origin else FAMILY.methods
    return method == "tabu" or (method in table and table[method].is_heuristic)


class _ModelPool:
    def __init__(self, model: Any, record: ModelRecord) -> None:
        assert record.incumbent is not None and record.run.options.solutions is not None
        self._model, self._record, self._best = model, record, record.incumbent
        program, count = record.program, len(record.compiled.variables)
        self._columns = np.flatnonzero((program.integer & (program.lower < program.upper))[:count])
        """Those that tell the solutions apart."""
        self._problem: ProblemData | None = None
        if (
            record.origin
            and record.decisions is not None
            and program.binaries[record.decisions].all()
        ):
            self._problem, self._columns = record.origin.problem, record.decisions
        self.pool = Pool(record.run.options.solutions, count, record.tolerance)
        self.pool.add(self._best, Fraction(record.upper), self._key(self._best))
        for point in record.earlier:
            self._offer(point)

    def _key(self, point: Floats) -> bytes:
        values, problem = point[self._columns].astype(np.int64), self._problem
        if problem is None:
            return values.tobytes()
        return problem.encode(problem.decode(values.astype(np.int8))).tobytes()

    def _offer(self, point: Floats) -> Fraction | None:
        record = self._record
        point = record.complete(point) + 0.0
        cost = record.cost(point)
        if cost == math.inf or not record.admits(point):
            return None
        self.pool.add(point, record.value(cost), self._key(point))
        return record.value(cost)

    def lister(self) -> Lister:
        record = self._record
        with suppress(UnrecognisedError):
            if isinstance(record, BuiltModelRecord) and (lister := self._as_its_problem(record)):
                return lister
            if lister := self._as_a_program():
                return lister
        variables = [record.compiled.variables[k] for k in self._columns]
        best = self._best[self._columns]
        return RankedModel(self._model, variables, best, self._offer_loaded, self.pool, record.run)

    def _as_its_problem(self, record: BuiltModelRecord) -> Lister | None:
        problem, shift = record.problem, Fraction(0)
        if not record.origin.is_unchanged(record.compiled):
            if not models.takes_side_rows(problem, None):
                return None
            additions = Additions(record)
            if not additions.is_exact:
                return None
            problem, shift = additions.problem, additions.shift

        def offer(x: Bits) -> Fraction | None:
            point = np.zeros(record.program.width)
            point[record.decisions] = problem.canonical(x.astype(np.int8))
            return self._offer(point)

        best = self._best[record.decisions].astype(np.int8)
        lister = lister_for(problem, best, offer, self.pool, record.run)
        lister.collector = lister.collector.without(shift)
        return lister

    def _as_a_program(self) -> Lister | None:
        record, width = self._record, self._record.program.width
        if self._problem is not None and getattr(record, "has_own_columns", True):
            return None
        statement = statement_of_model(record)
        restated = restatement_of(statement, keep_binaries=True, keep_integers=True)
        if len(restated.others) or statement.program.width > width:
            return None
        best = self._best[restated.decisions].astype(np.int8)
        return ProgramLister(
            restated.binary_program, best, lambda x: self._offer(restated.point(x)), self.pool
        )

    def _offer_loaded(self, _: Bits) -> Fraction | None:
        variables, point = self._record.compiled.variables, np.zeros(self._record.program.width)
        point[: len(variables)] = [variable.value for variable in variables]
        return self._offer(point)
