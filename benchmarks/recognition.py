"""What recognition costs: built models beside their problems, linear ones beside `mip`."""

import harness
import numpy as np
import pyomo.environ as pyo

import qubo_mip as qm


def best_of_two(problem, time_limit, published=None, **options):
    runs = (harness.by_us(problem, time_limit, published, **options) for _ in range(2))
    return min(runs, key=lambda outcome: (not outcome.proved, outcome.seconds))


def built_models(data, time_limit):
    harness.print_header("file", "the problem", "built", "with a row that the optimum meets")
    for entry in harness.read_table(data / "yardstick.csv"):
        if entry["format"] == "mstc":
            continue
        problem, value = qm.read(data / entry["path"], entry["format"]), float(entry["optimum"])
        ones = sum(qm.solve(problem).solution.values())
        model = qm.build(problem)
        cells = [best_of_two(own, time_limit, value) for own in (problem, model)]
        model.budget = pyo.Constraint(expr=sum(model.x.values()) <= ones)
        harness.print_row(
            entry["path"].split("/")[1], *cells, best_of_two(model, time_limit, value)
        )


def knapsacks(random, items=40, rows=4):
    model, weights = pyo.ConcreteModel(), random.integers(1, 100, (rows, items)).tolist()
    x = model.x = pyo.Var(range(items), domain=pyo.Binary)
    model.room = pyo.Constraint(
        range(rows), rule=lambda _, r: pyo.sum_product(weights[r], x) <= sum(weights[r]) // 2
    )
    model.objective = pyo.Objective(
        expr=-pyo.sum_product(random.integers(1, 100, items).tolist(), x)
    )
    return model


def plant_location(random, plants=50, clients=400):
    model, distance = pyo.ConcreteModel(), random.integers(1, 100, (plants, clients)).tolist()
    opened = model.opened = pyo.Var(range(plants), domain=pyo.Binary)
    served = model.served = pyo.Var(range(plants), range(clients), bounds=(0, 1))
    model.once = pyo.Constraint(range(clients), rule=lambda _, j: sum(served[:, j]) == 1)
    model.link = pyo.Constraint(served.index_set(), rule=lambda _, i, j: served[i, j] <= opened[i])
    carriage = sum(distance[i][j] * served[i, j] for i, j in served)
    model.objective = pyo.Objective(expr=carriage + 20 * sum(opened.values()))
    return model


def vertex_cover(random, vertices=3000):
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(range(vertices), domain=pyo.Binary)
    model.covered = pyo.ConstraintList()
    for u, v in random.integers(vertices, size=(3 * vertices // 2, 2)).tolist():
        model.covered.add(x[u] + x[v] >= 1)
    model.objective = pyo.Objective(
        expr=pyo.sum_product(random.integers(1, 100, vertices).tolist(), x)
    )
    return model


def linear_models(time_limit):
    harness.print_header("linear model", "default", '`method="mip"`')
    for make in (knapsacks, plant_location, vertex_cover):
        model = make(np.random.default_rng(0))
        cells = [best_of_two(model, time_limit, method=method) for method in (None, "mip")]
        harness.print_row(make.__name__.replace("_", " "), *cells)


if __name__ == "__main__":
    arguments = harness.parser(__doc__).parse_args()
    built_models(arguments.data, arguments.time_limit)
    linear_models(arguments.time_limit)
