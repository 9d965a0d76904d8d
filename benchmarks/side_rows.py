"""Built models with rows added: beside the bare problem, and beside the model on each solver."""

import harness
import numpy as np
import pyomo.environ as pyo

import qubo_mip as qm

GENERATED = {
    "APC, n = 20": ("apc", {"size": 20, "conflicts": 5000}),
    "APC, n = 50": ("apc", {"size": 50, "conflicts": 30000}),
    "QBAP, n = 14": ("qbap", {"size": 14}),
    "QBKP, n = 150": ("qbkp", {"size": 150, "share": 0.15}),
}
BINDING_SHARE = 0.85


def with_budget(problem, solution, share):
    """Random weights, of which a solution may use this share of what the given one does."""
    model, random = qm.build(problem), np.random.default_rng(1)
    weight = dict(zip(problem.labels, random.integers(1, 100, len(model.x)).tolist(), strict=True))
    budget = int(share * sum(weight[label] for label in solution))
    model.budget = pyo.Constraint(expr=sum(weight[k] * model.x[k] for k in weight) <= budget)
    return model


def with_degrees(problem):
    model, edges = qm.build(problem), problem.labels
    model.degree = pyo.Constraint(
        sorted({vertex for edge in edges for vertex in edge[:2]}),
        rule=lambda _, v: sum(model.x[edge] for edge in edges if v in edge[:2]) <= 3,
    )
    return model


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--no-peers", action="store_true")
    arguments = parser.parse_args()
    data, limit = arguments.data, arguments.time_limit
    trees = {
        entry["path"].split("/")[1]: qm.read(data / entry["path"])
        for entry in harness.read_table(data / "yardstick.csv")
        if entry["format"] == "mstc"
    }
    others = {name: qm.generate(kind, **sizes) for name, (kind, sizes) in GENERATED.items()}
    problems = trees | others | {"nug12": qm.read(data / "qaplib/nug12.dat")}

    harness.print_header("instance", "the problem", "with a budget that the optimum just meets")
    binding = {}
    for name, problem in problems.items():
        best = qm.solve(problem)
        model = with_budget(problem, best.solution, 1)
        qm.solve(model, time_limit=limit)  # loads the compiled code
        cells = (harness.by_us(own, limit, best.objective) for own in (problem, model))
        harness.print_row(name, *cells)
        if name not in ("APC, n = 20", "nug12"):
            binding[f"{name}, budget"] = with_budget(problem, best.solution, BINDING_SHARE)
        if name in trees:
            binding[f"{name}, degrees"] = with_degrees(problem)

    solvers = [] if arguments.no_peers else ["highs", "scip"]
    harness.print_header("rows that bind", "default", *(f"`mip` on {name}" for name in solvers))
    rows = []
    for name, model in binding.items():
        rows.append([harness.by_us(model, limit, solver=solver) for solver in (None, *solvers)])
        harness.print_row(name, *rows[-1])
    means = [harness.shifted_mean(list(column), limit) for column in zip(*rows, strict=True)]
    harness.print_row("shifted geometric mean", *(f"{mean:.2f} s" for mean in means))


if __name__ == "__main__":
    main()
