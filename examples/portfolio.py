"""Choose 8 of 30 assets for much return at little risk, with a soft limit on each sector."""

import numpy as np
import pyomo.environ as pyo

import qubo_mip as qm

random = np.random.default_rng(0)
assets, sectors = range(30), range(3)
exposure = random.normal(size=(len(assets), 5))
covariance = (exposure @ exposure.T + np.diag(random.uniform(1, 4, len(assets)))).round(2)
expected = random.uniform(1, 8, len(assets)).round(2)

model = pyo.ConcreteModel()
hold = model.hold = pyo.Var(assets, domain=pyo.Binary)
excess = model.excess = pyo.Var(sectors, domain=pyo.NonNegativeReals)
model.count = pyo.Constraint(expr=sum(hold.values()) == 8)
model.spread = pyo.Constraint(
    sectors, rule=lambda _, s: sum(hold[i] for i in assets[s :: len(sectors)]) <= 3 + excess[s]
)
risk = sum(covariance[i, j] * hold[i] * hold[j] for i in assets for j in assets)
gain = sum(expected[i] * hold[i] for i in assets)
model.utility = pyo.Objective(expr=gain - risk - 2 * sum(excess.values()), sense=pyo.maximize)

result = qm.solve(model)
print(f"{result.status}: utility {result.objective:.2f}")
print("hold", [i for i in assets if hold[i].value])
print(*result.notes, sep="\n")
