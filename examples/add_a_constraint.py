"""Build a Pyomo model, add a constraint of your own, and solve that model."""

import networkx as nx
import pyomo.environ as pyo

import qubo_mip as qm

graph = nx.dodecahedral_graph()
model = qm.build(qm.MaxCut(graph, sense="min"), formulation="cut")
model.halves = pyo.Constraint(expr=sum(model.x.values()) == len(graph) // 2)

result = qm.solve(model)
print(f"{result.status}: a bisection cuts at least {result.objective} edges")
print("one half:", [vertex for vertex in graph if model.x[vertex].value == 1])
