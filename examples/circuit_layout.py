"""Choose the layers of wire segments, and which cells to mirror."""

import qubo_mip as qm

crossings = [("clock 1", "data"), ("data", "reset"), ("reset", "clock 2")]
layers = qm.solve(qm.ViaMinimization(crossings, junctions=[("clock 1", "clock 2")]))
print(f"vias: {layers.objective}, with the layers {layers.solution}")

cells = {"adder": (0, 4), "latch": (5, 8), "gate": (9, 12)}
nets = [(("adder", 1), ("latch", 8)), (("latch", 5), ("gate", 9))]
flips = qm.solve(qm.CellFlipping(cells, nets))
print(f"wire length {flips.objective}, with the flips {flips.solution}")
