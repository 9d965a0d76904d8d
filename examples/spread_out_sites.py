"""Choose 8 of 60 sites so that the closest two lie as far apart as possible."""

import numpy as np
from scipy.spatial.distance import pdist, squareform

import qubo_mip as qm

distance = squareform(pdist(np.random.default_rng(0).random((60, 2))))
np.fill_diagonal(distance, distance.max())  # a site is not too close to itself

result = qm.solve(qm.qbkp(distance, weights=1, capacity=8, sense="max"))
print(f"{result.status}: no two of the sites {result.solution} are within {result.objective:.3f}")
