"""Prove the maximum cut of a networkx graph."""

import networkx as nx

import qubo_mip as qm

graph = nx.karate_club_graph()
result = qm.solve(qm.MaxCut(graph), time_limit=60)
print(result)

one_side = {member for member, side in result.solution.items() if side == 1}
print("networkx agrees:", nx.cut_size(graph, one_side, weight="weight") == result.objective)
