"""Bound and preprocess a spin glass, then write its model for another solver."""

import networkx as nx
import numpy as np

import qubo_mip as qm

random = np.random.default_rng(0)
lattice = nx.grid_2d_graph(6, 6, periodic=True)
fields = {site: int(random.integers(-2, 3)) for site in lattice}
couplings = {bond: int(random.choice([-1, 1])) for bond in lattice.edges}
glass = qm.Ising(fields, couplings)

print(qm.bound(glass, method="roof"))
print(qm.bound(glass, method="sdp"))
print(qm.presolve(glass))
print("ground state energy:", qm.solve(glass).objective)

qm.export(glass, "glass.mps", formulation="triangle")
