"""Split points into two clusters with a proof, and then into as many as suit them."""

from collections import Counter

import numpy as np

import qubo_mip as qm

centres = np.repeat([[0, 0], [10, 0], [5, 9]], 15, axis=0)
points = centres + np.random.default_rng(0).normal(size=centres.shape)

halves = qm.solve(qm.clustering(points, clusters=2), time_limit=60)
print(f"two clusters: {halves.status}, at cost {halves.objective:.1f}")

groups = qm.solve(qm.clustering(points, clusters=None), method="hierarchical")
print("any number: sizes", sorted(Counter(groups.solution.values()).values()))
