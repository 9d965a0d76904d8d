"""Reorder a sparse symmetric matrix so that its nonzeros lie closest to the diagonal."""

import networkx as nx

import qubo_mip as qm

matrix = nx.to_scipy_sparse_array(nx.petersen_graph())
result = qm.solve(qm.bandwidth(matrix))
order = [vertex for vertex, _ in sorted(result.solution, key=lambda pair: pair[1])]

print(f"bandwidth {result.objective} ({result.status})")
print(matrix[order][:, order].toarray())
