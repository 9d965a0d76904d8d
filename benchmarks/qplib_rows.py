"""The QPLIB and OPB files with rows, beside plain SCIP and Gurobi on the quadratic objective."""

import math
import tempfile
from pathlib import Path

import harness
import pyomo.environ as pyo

import qubo_mip as qm
from qubo_mip.core.problem import data_of
from qubo_mip.mip.compiler import compile_model
from qubo_mip.mip.export.lp import lp_text
from qubo_mip.mip.export.named import NamedModel
from qubo_mip.mip.modelling import weighted_sum


def as_written(problem):
    """As a Pyomo model with no linearization, and with each equation as one row."""
    data, model = data_of(problem), pyo.ConcreteModel()
    f, ranges = data.polynomial(), {}
    x = model.x = pyo.Var(range(f.size), domain=pyo.Binary)
    linear, quadratic = f.floats()
    terms = zip(quadratic.tolist(), f.first.tolist(), f.second.tolist(), strict=True)
    total = weighted_sum(linear, x.values()) + pyo.quicksum(c * x[i] * x[j] for c, i, j in terms)
    model.objective = pyo.Objective(expr=data.sign * (total + float(f.constant)), sense=data.sign)
    for row in data.structure.rows:
        sign = math.copysign(1, row.values[0])
        limits = ranges.setdefault((tuple(row.columns), tuple(sign * row.values)), [None, None])
        limits[sign > 0] = sign * row.limit
    model.rows = pyo.ConstraintList()
    for (columns, values), (low, high) in ranges.items():
        body = weighted_sum(values, (x[int(k)] for k in columns))
        model.rows.add(body == low if low == high else (low, body, high))
    return model


def by_gurobi(path, time_limit):
    import gurobipy

    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(path, env) as model:
        model.Params.Threads, model.Params.MIPGap, model.Params.TimeLimit = 1, 0, time_limit
        try:
            model.optimize()
        except gurobipy.GurobiError as error:
            if error.errno != gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise
            return "over its size limit"
        objective = model.ObjVal if model.SolCount else None
        proved = model.Status == gurobipy.GRB.OPTIMAL
        return harness.Outcome(proved, model.Runtime, objective, model.ObjBound)


def by_peers(problem, time_limit):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.lp")
        compiled = compile_model(as_written(problem), keep_quadratic=True)
        path.write_text("".join(lp_text(NamedModel(compiled))))
        return harness.plain_scip(str(path), time_limit), by_gurobi(str(path), time_limit)


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--files", nargs="+", default=["qplib_rows/*", "opb/*"])
    parser.add_argument("--no-peers", action="store_true")
    arguments = parser.parse_args()
    data, limit = arguments.data, arguments.time_limit
    published = {row["path"]: float(row["value"]) for row in harness.read_table(data / "qplib.csv")}
    harness.print_header("file", "value", "found after", "qubo_mip", "plain SCIP", "Gurobi")
    for path in (path for pattern in arguments.files for path in sorted(data.glob(pattern))):
        problem, history = qm.read(path), []
        qm.solve(problem, time_limit=2)  # loads the compiled code
        value = published.get(path.relative_to(data).as_posix())
        # The published values are rounded to six places.
        lenient = None if value is None else value + (1e-6 if problem.sense == "min" else -1e-6)
        ours = harness.by_us(problem, limit, lenient, progress=history.append)
        found = next(step.seconds for step in history if step.objective == ours.objective)
        missed = value is not None and abs(ours.objective - value) > 1e-6
        has_peers = not arguments.no_peers and not isinstance(problem, qm.Qubo)
        harness.print_row(
            path.name,
            f"{ours.objective:.10g}" + f" (published: {value})" * missed,
            f"{found:.2f} s",
            ours,
            *(by_peers(problem, limit) if has_peers else ("", "")),
        )


if __name__ == "__main__":
    main()
