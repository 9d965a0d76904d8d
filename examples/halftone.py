"""Render a grey ramp in black and white."""

import numpy as np

import qubo_mip as qm

ramp = np.tile(np.linspace(0, 1, 48), (8, 1))
result = qm.solve(qm.Binarization(ramp, centre=4), method="tabu", time_limit=2)

for row in result.solution:
    print("".join(" " if is_white else "#" for is_white in row))
print(f"white: {np.mean(result.solution):.1f} of the pixels")
