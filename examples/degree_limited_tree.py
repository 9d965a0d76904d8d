"""A cheap spanning tree with conflicts, in which no vertex has more than three edges."""

import pyomo.environ as pyo

import qubo_mip as qm

problem = qm.generate("mstc-1", vertices=30, edges=120, conflicts=200)
print("with no limit:", qm.solve(problem).objective)

model = qm.build(problem)
model.degree = pyo.Constraint(
    range(30), rule=lambda m, v: sum(m.x[edge] for edge in problem.labels if v in edge) <= 3
)
result = qm.solve(model)
print(f"with degrees up to 3: {result.objective} ({result.status})")
