"""The size and the LP bound of each formulation of a conflict problem."""

import argparse

import harness

import qubo_mip as qm
from qubo_mip.conflicts.bounds.named import lp_bound
from qubo_mip.core.problem import data_of
from qubo_mip.core.run import Run
from qubo_mip.mip.compiler import compile_model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    problem = qm.read(parser.parse_args().file)
    harness.print_header("formulation", "columns", "rows", "nonzeros", "LP bound")
    for name in qm.formulations(problem):
        program = compile_model(qm.build(problem, name)).program
        value = data_of(problem).user_bound(lp_bound(data_of(problem), Run(), name))
        sizes = program.width, len(program.rows), program.rows.matrix.nnz
        harness.print_row(f"`{name}`", *(f"{size:,}" for size in sizes), f"{value:.1f}")


if __name__ == "__main__":
    main()
