"""Weighted wishes and firm rules, as MAX-2-SAT."""

import qubo_mip as qm

GUESTS = ["aunt", "uncle", "cousin", "neighbour"]
aunt, uncle, cousin, neighbour = range(1, 5)

wishes = {(aunt,): 5, (uncle,): 4, (cousin,): 2, (neighbour,): 3, (-cousin, uncle): 3}
rules = [(-aunt, -uncle), (-neighbour, aunt)]

result = qm.solve(qm.MaxSat(wishes, list(wishes.values()), hard=rules))
invited = [name for number, name in enumerate(GUESTS, 1) if result.solution[number]]
print(f"invite {invited}; wishes of weight {result.objective} stay unmet")
