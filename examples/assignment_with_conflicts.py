"""Give each job a machine, where some choices cannot be made together."""

import qubo_mip as qm

hours = {
    ("cut", "north"): 3, ("cut", "south"): 5, ("cut", "east"): 9,
    ("weld", "north"): 6, ("weld", "south"): 4, ("weld", "east"): 7,
    ("paint", "south"): 8, ("paint", "east"): 2,
}  # fmt: skip
sparks_near_paint = [(("weld", "south"), ("paint", "east"))]

result = qm.solve(qm.apc(hours, sparks_near_paint))
print(f"{result.status} at cost {result.objective}:", dict(result.solution))
