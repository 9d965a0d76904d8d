"""The pool of a problem."""

from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.applications.colouring import ColouringData
from qubo_mip.applications.partition import KPartitionData
from qubo_mip.applications.stable.problems import LARGEST_COMPLEMENT, MaxCliqueData, VertexSetData
from qubo_mip.constrained.substitution import program_of
from qubo_mip.core.arrays import Bits
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.problem import ProblemData
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Rows
from qubo_mip.pools.filling import SOLVING_SHARE, Lister, Offer, fill
from qubo_mip.pools.programs import ProgramLister
from qubo_mip.pools.ranked import RankedModel
from qubo_mip.pools.sets import CliqueLister, ColouringLister, SubmodularLister
from qubo_mip.pools.structures import StructureLister
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.recognition.programs import statement_of
from qubo_mip.search.pool import Pool
from qubo_mip.search.record import Record, SolutionRecord
from qubo_mip.structures.linear.structure import Knapsack, LinearSystem
from qubo_mip.structures.problem import StructureData
from qubo_mip.submodular.problem import SubmodularData


def solve_problem(problem: ProblemData, run: Run, start: Any) -> Record[Any]:
    assert run.options.solutions is not None
    driver = problem.family.load_driver()
    record: Record[Any] = driver.solve(problem, run.share(SOLVING_SHARE), start)
    if record.pool is not None:  # a general model has been solved as a Pyomo model, pool and all
        return record
    if record.incumbent is None:
        record.pool, record.pool_complete = [], record.closed
        return record
    points = _Colourings(problem) if isinstance(problem, ColouringData) else _Points(problem)
    best, *earlier = (
        points.encode(record.solution(own)) for own in (record.incumbent, *record.earlier)
    )
    pool = Pool(run.options.solutions, len(best), record.tolerance)

    def offer(x: Bits) -> Fraction | None:
        if (checked := points.checked(x)) is None:
            return None
        x, value = checked
        pool.add(x, value, x.tobytes())
        return value

    for x in (best, *earlier):
        offer(x)
    method = problem.family.methods.get(run.options.method or "")
    lister = lister_for(problem, best, offer, pool, run)
    is_complete = fill(lister, record, method is not None and method.is_heuristic, run)

    final = SolutionRecord(run, problem.sign, problem.value_of, record.tolerance, reports=False)
    final.pool = [(value, points.decode(x)) for value, x in pool]
    final.adopt(final.pool[0][1], record.lower, record.proof)
    final.take_effort_of(record)
    if not record.closed:
        final.stop = record.run.stop or record.stop
    final.pool_complete = is_complete and final.closed
    if isinstance(problem, KPartitionData) and problem.k == len(problem.vertices):
        run.notes.append("the pool uses no more parts than there are vertices")
    return final


class _Points:
    """Each solution has one point."""

    def __init__(self, problem: ProblemData) -> None:
        self._problem, self.encode, self.decode = problem, problem.encode, problem.decode

    def checked(self, x: Bits) -> tuple[Bits, Fraction] | None:
        x = self._problem.canonical(x.astype(np.int8))
        return None if self._problem.fault(x) else (x, self._problem.value(x))


class _Colourings:
    """Their classes are numbered as they first appear."""

    def __init__(self, problem: ColouringData) -> None:
        self._problem = problem
        self.encode: Any = problem.classes_of
        self.decode: Any = problem.named

    def checked(self, classes: Any) -> tuple[Any, Fraction]:
        solution = self.decode(classes)
        return self.encode(solution), self._problem.value_of(solution)


def lister_for(problem: ProblemData, best: Bits, offer: Offer, pool: Pool, run: Run) -> Lister:
    if isinstance(problem, ColouringData):
        return ColouringLister(problem, best, offer, pool)
    if isinstance(problem, SubmodularData):
        return SubmodularLister(problem, best, offer, pool)
    if isinstance(problem, MaxCliqueData) and len(best) > LARGEST_COMPLEMENT:
        return CliqueLister(problem, best, offer, pool)
    if isinstance(problem, VertexSetData):
        return _as_stable_sets(problem, best, offer, pool)
    if isinstance(problem, BinaryData):
        f = problem.polynomial
        program = program_of(f, Rows.of_tuples(problem.rules(), f.size))
        return ProgramLister(program, best, offer, pool)
    assert isinstance(problem, StructureData)
    structure = problem.structure
    if structure.shape() is None:
        return _by_its_model(problem, best, offer, pool, run)
    is_program = isinstance(structure, LinearSystem) and not isinstance(structure, Knapsack)
    if isinstance(problem, QuadraticData) and is_program:
        assert isinstance(structure, LinearSystem)
        return ProgramLister(statement_of(problem, structure).as_it_stands(), best, offer, pool)
    return StructureLister(problem, best, offer, pool)


def _as_stable_sets(problem: VertexSetData, best: Bits, offer: Offer, pool: Pool) -> Lister:
    """Without the penalties, and for a cover in the complements."""
    graph, flip, own = problem.graph, np.int8(problem.complemented), np.arange(len(best))
    empty = problem.value(np.full(len(best), flip))
    f = Polynomial.from_terms(len(best), own, own, -problem.whole, problem.unit, empty)
    edges = Rows.of_equal_length(np.column_stack([graph.first, graph.second]), 1, 1, f.size)
    loops = Rows.of_equal_length(np.flatnonzero(problem.looped)[:, None], 1, 0, f.size)
    program = program_of(f, Rows.stack([edges, loops], f.size))
    return ProgramLister(program, best ^ flip, lambda x: offer(x ^ flip), pool)


def _by_its_model(problem: ProblemData, best: Bits, offer: Offer, pool: Pool, run: Run) -> Lister:
    model = problem.family.load_driver().build(problem, None, for_file=False)
    return RankedModel(model, list(model.x.values()), best, offer, pool, run.quiet("mip"))
