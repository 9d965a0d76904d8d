"""Pack the most valuable load, where some items exclude each other."""

import qubo_mip as qm

value = {"tent": 12, "hammock": 10, "stove": 8, "fuel cell": 9, "map": 4}
weight = {"tent": 7, "hammock": 3, "stove": 4, "fuel cell": 6, "map": 1}
not_together = [("tent", "hammock"), ("stove", "fuel cell")]

result = qm.solve(qm.kpc(value, weight, capacity=12, conflicts=not_together))
print(f"{result.solution} are worth {result.objective}")
