"""A vertex cover, an independent set and a clique of one street map."""

import qubo_mip as qm

streets = [("mill", "inn"), ("inn", "well"), ("well", "mill"), ("well", "gate"), ("gate", "farm")]
wages = {"mill": 2, "inn": 5, "well": 3, "gate": 4, "farm": 1}

print("guards at", qm.solve(qm.VertexCover(streets, wages)).solution)
print("no two on one street:", qm.solve(qm.IndependentSet(streets)).solution)
print("all in sight of each other:", qm.solve(qm.MaxClique(streets)).solution)
