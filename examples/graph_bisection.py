"""Build a Pyomo model of a cut, add a constraint of your own, and solve that model."""

import networkx as nx
import pyomo.environ as pyo

import qubo_mip as qm

graph = nx.les_miserables_graph()
model = qm.build(qm.MaxCut(graph, sense="min"))
model.halves = pyo.Constraint(expr=sum(model.x.values()) == len(graph) // 2)

result = qm.solve(model)
print(f"{result.status}: a bisection cuts a weight of {result.objective}")
side = model.x["Valjean"].value
print("with Valjean:", [name for name in graph if model.x[name].value == side])
