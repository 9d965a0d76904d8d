"""Put six departments into six rooms along a corridor, so that people walk least."""

import numpy as np

import qubo_mip as qm

trips = np.random.default_rng(0).integers(10, size=(6, 6))
corridor = np.abs(np.subtract.outer(range(6), range(6)))
problem = qm.qap(trips, corridor)

result = qm.solve(problem)
print("room of each department:", dict(result.solution))
print(qm.bound(problem, "gilmore-lawler"), "- the optimum is", result.objective)

sampled = qm.solve(problem.to_qubo(), method="tabu")
print("as a QUBO:", "the same" if sampled.objective == result.objective else sampled.objective)
