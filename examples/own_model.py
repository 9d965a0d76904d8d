"""Solve your own Pyomo model, with products of binaries anywhere in it."""

import pyomo.environ as pyo

import qubo_mip as qm

model = pyo.ConcreteModel()
hire = model.hire = pyo.Var(["design", "build", "test", "sell"], domain=pyo.Binary)
model.budget = pyo.Constraint(expr=sum(hire.values()) + hire["design"] * hire["sell"] <= 3)
model.worth = pyo.Objective(
    expr=12 * hire["design"] * hire["build"] * hire["test"]
    + 9 * hire["build"] * hire["sell"]
    + 5 * hire["test"],
    sense=pyo.maximize,
)

result = qm.solve(model)
print(result.status, result.objective, [role for role in hire if hire[role].value])
