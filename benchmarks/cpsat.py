"""CP-SAT on an MPS file, in a process of its own, since OR-Tools and highspy exclude each other."""

import json
import sys

from ortools.linear_solver.python import model_builder

if __name__ == "__main__":
    model = model_builder.Model()
    model.import_from_mps_file(sys.argv[1])
    for column in range(model.num_variables):
        model.var_from_index(column).is_integral = True  # products and flows are whole anyway
    solver = model_builder.Solver("sat")
    # By default a single worker leaves the clauses out of its LP, and is far weaker.
    settings = f"num_workers:1,linearization_level:2,max_time_in_seconds:{sys.argv[2]}"
    solver.set_solver_specific_parameters(settings)
    status, states = solver.solve(model), model_builder.SolveStatus
    found = status in (states.OPTIMAL, states.FEASIBLE)
    values = [solver.objective_value, solver.best_objective_bound] if found else [None, None]
    print(json.dumps([status in (states.OPTIMAL, states.INFEASIBLE), solver.wall_time, *values]))
