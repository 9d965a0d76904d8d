"""Put a formulation of your own beside ours, in one table."""

import pyomo.environ as pyo

import qubo_mip as qm


def half_sums(problem):
    """Watters's model of 1967: two rows a product, which is weak unless y is binary."""
    model = pyo.ConcreteModel()
    pairs = [term for term in problem.terms if len(term) == 2]
    x = model.x = pyo.Var(problem.labels, domain=pyo.Binary)
    y = model.y = pyo.Var(pairs, domain=pyo.Binary)
    model.both = pyo.Constraint(pairs, rule=lambda _, u, v: y[u, v] >= x[u] + x[v] - 1)
    model.neither = pyo.Constraint(pairs, rule=lambda _, u, v: 2 * y[u, v] <= x[u] + x[v])

    def product(term):
        return y[term] if len(term) == 2 else x[term[0]] if term else 1

    model.objective = pyo.Objective(
        expr=sum(weight * product(term) for term, weight in problem.terms.items()),
        sense=pyo.minimize if problem.sense == "min" else pyo.maximize,
    )
    return model


if __name__ == "__main__":
    problems = {"gka1a": qm.generate("gka1a")}
    table = qm.compare(problems, [half_sums, "standard", "glover"], ["highs"], time_limit=10)
    print(table)
    table.write("comparison.html")
