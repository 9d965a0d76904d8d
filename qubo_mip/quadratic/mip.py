"""A formulation on a solver."""

from qubo_mip.mip.compiler import compile_model
from qubo_mip.mip.recorded import RecordedSearch
from qubo_mip.quadratic.formulations import INSTEAD, formulate
from qubo_mip.quadratic.heuristics import Restarts
from qubo_mip.quadratic.record import QuadraticRecord

_OPENING_WALKS = 5


def solve_by_mip(record: QuadraticRecord) -> None:
    run, size = record.run, record.structure.size
    default = "standard" if record.structure.cardinality is None else "rlt"
    name = record.formulation = run.options.formulation or default
    with run.phase("model"):
        Q = record.costs.matrix(f"the formulation {name}", INSTEAD)
    # Under several rows, finding any solution is itself a job for the solver.
    if record.structure.side_rows() is None:
        restarts = Restarts(record)
        for _ in range(_OPENING_WALKS if run.options.presolve and run.options.heuristics else 0):
            restarts.walk()
    if record.done:
        return
    with run.phase("model"):
        formulated = formulate(record.problem, name, range(size), Q, separated=True)
        program = compile_model(formulated.model).program
    search = RecordedSearch(record, size, program, formulated.callbacks, formulated.point, run)
    search.solve(run.options.solver or "highs")
    if record.searched and record.incumbent is not None:
        Restarts(record).descend()  # a solver's optimum must at least be a local one
