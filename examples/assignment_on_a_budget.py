"""Place machines for the least worst flow times distance, within a budget for moving them."""

import numpy as np
import pyomo.environ as pyo

import qubo_mip as qm

random = np.random.default_rng(0)
flows = random.integers(0, 20, (8, 8))
distances = np.abs(np.subtract.outer(np.arange(8), np.arange(8)))
problem = qm.qbap(flows=flows, distances=distances)
print("with no budget:", qm.solve(problem).objective)

# Machine i stands at place i today.
model = qm.build(problem)
model.budget = pyo.Constraint(expr=sum(abs(i - j) * model.x[i, j] for i, j in model.x) <= 6)
result = qm.solve(model)
print(f"moving 6 places in all: {result.objective} ({result.status})", result.solution)
