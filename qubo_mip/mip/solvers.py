"""The table of solvers."""

from qubo_mip.core.names import Entry, check_name
from qubo_mip.core.options import Options

SOLVERS = {
    "highs": Entry("qubo_mip.mip.highs:Highs", "HiGHS; our callbacks run at the root only"),
    "scip": Entry("qubo_mip.mip.scip:Scip", "SCIP; our callbacks run throughout its tree"),
}

HIGHS_THEN_SCIP = "highs, then scip"
"""A cutting loop is several times faster on HiGHS's LP, but only SCIP goes on cutting in a tree."""


def check_solver(options: Options) -> None:
    """Refuse a bad solver name or raw option now, even if no solver turns out to be needed."""
    if options.solver is not None:
        entry = SOLVERS[check_name("solver", options.solver, SOLVERS)]
        if options.solver_options:
            entry.load().check_options(options)
