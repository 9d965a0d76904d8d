import networkx as nx
import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings

import qubo_mip as qm
from qubo_mip.core.run import Run
from qubo_mip.graphs.flow import FlowNetwork
from tests.qubo.cases import HUGE, TAME, TIES, WHOLE, WIDE, cases

TAVARES_TABLE_8_3 = [
    7063.5,
    12297,
    18053.5,
    25156.5,
    30732,
    37334.5,
    44171.5,
    50239.5,
    55130,
    63830.5,
]


def lp_bound(problem, formulation):
    model = qm.build(problem, formulation)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    return qm.solve(model, solver="highs").objective


@settings(max_examples=300)
@given(case=cases(kinds=(TIES, TIES, *TAME, WIDE, HUGE), most=6))
def test_persistencies_bound_and_lifting(case):
    reduced = qm.presolve(case.problem)
    assert all(x[i] == bit for x in case.optima for i, bit in reduced.strong.items())
    assert any(all(x[i] == bit for i, bit in reduced.fixed.items()) for x in case.optima)
    case.assert_valid_bound(reduced.bound)
    assert reduced.remaining == len(case.matrix) - len(reduced.fixed)
    lifted = reduced.lift(*(qm.solve(part, presolve=False).solution for part in reduced.components))
    assert tuple(lifted.values()) in case.optima


@pytest.mark.parametrize("formulation", ["standard", "reduced", "roof", "cut"])
@given(case=cases(kinds=(TIES, WHOLE)))
def test_roof_dual_is_the_lp_bound(formulation, case):
    roof = qm.bound(case.problem, "roof").value
    assert roof == pytest.approx(lp_bound(case.problem, formulation), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("number", range(1, 11))
def test_published_roof_duals(number):
    problem = qm.generate(f"gka{number}d")
    assert qm.bound(problem, "roof").value == -TAVARES_TABLE_8_3[number - 1]
    assert lp_bound(problem, "standard") == -TAVARES_TABLE_8_3[number - 1]


@pytest.mark.parametrize("scale", [1, 10**30])
@pytest.mark.parametrize("seed", range(5))
def test_flow_agrees_with_networkx(seed, scale):
    random = np.random.default_rng(seed)
    graph = nx.gnp_random_graph(30, 0.2, seed=seed, directed=True)
    capacity = [int(random.integers(50)) * scale + int(random.integers(9)) for _ in graph.edges]
    nx.set_edge_attributes(graph, dict(zip(graph.edges, capacity, strict=True)), "capacity")
    flow = FlowNetwork(30, *np.array(graph.edges).T, np.array(capacity))
    assert flow.augment(0, 29, Run())
    assert flow.value == nx.maximum_flow_value(graph, 0, 29)
