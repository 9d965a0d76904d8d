"""Plant location by data correction, from nothing but a Python function of the open plants."""

import numpy as np

import qubo_mip as qm

random = np.random.default_rng(0)
plants, customers = random.random((20, 2)), random.random((60, 2))
delivery = np.linalg.norm(plants[:, None] - customers, axis=2)
OPENING, UNSERVED = 1.5, 2.0


def cost(open_plants):
    """Supermodular: the more plants are open, the less another one saves."""
    nearest = delivery[list(open_plants)].min(axis=0, initial=UNSERVED)
    return OPENING * len(open_plants) + nearest.sum()


problem = qm.Submodular(cost, range(len(plants)), sense="min")
for method in ("dca", "dca:accuracy=1"):
    result = qm.solve(problem, method=method)
    print(f"{method}: {result.status}, open {result.solution} at {result.objective:.2f}")
