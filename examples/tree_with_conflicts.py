"""Connect random sites by the shortest network of straight cables in which no ducts are shared."""

import itertools
import math

import networkx as nx

import qubo_mip as qm

sites = nx.random_geometric_graph(30, radius=0.35, seed=1)
place = dict(sites.nodes(data="pos"))
for u, v, cable in sites.edges(data=True):
    cable["weight"] = round(1000 * math.dist(place[u], place[v]))


def middle(cable):
    return [(a + b) / 2 for a, b in zip(*map(place.get, cable), strict=True)]


# Two cables whose middles lie close together would share a duct.
conflicts = [
    (e, f)
    for e, f in itertools.combinations(sites.edges, 2)
    if math.dist(middle(e), middle(f)) < 0.06
]
print(qm.solve(qm.mstc(sites, conflicts)))

plain = nx.minimum_spanning_tree(sites)
violated = sum(plain.has_edge(*e) and plain.has_edge(*f) for e, f in conflicts)
print(f"the plain minimum spanning tree violates {violated} conflicts")
