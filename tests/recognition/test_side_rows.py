"""Built trees, assignments and knapsacks with additions, against enumeration."""

import itertools
from fractions import Fraction

import networkx as nx
import numpy as np
import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from qubo_mip.core.run import Run
from qubo_mip.mip.built_record import record_of
from qubo_mip.mip.compiler import compile_model
from qubo_mip.mip.origin import origin_of

RANDOM = np.random.default_rng(3)
EDGES = list(nx.complete_graph(6).edges)
CELLS = list(itertools.product(range(5), repeat=2))
WEIGHTS = RANDOM.integers(1, 20, 12)


def costs(*shape):
    return RANDOM.integers(1, 99, shape)


def some_pairs(labels, count):
    return [tuple(labels[k] for k in RANDOM.permutation(len(labels))[:2]) for _ in range(count)]


PROBLEMS = {
    "mstc": qm.mstc(dict(zip(EDGES, costs(15).tolist(), strict=True)), some_pairs(EDGES, 12)),
    "apc": qm.apc(costs(5, 5), some_pairs(CELLS, 20), sense="max"),
    "kpc": qm.kpc(costs(12), WEIGHTS, 50, some_pairs(range(12), 10)),
    "qmst": qm.qmst(EDGES, costs(15, 15)),
    "qap": qm.qap(costs(5, 5), costs(5, 5)),
    "qkp": qm.qkp(costs(12, 12), WEIGHTS, 50),
    "qbst": qm.qbst(EDGES, costs(15, 15)),
    "qbap": qm.qbap(costs(5, 5, 5, 5), sense="max"),
    "qbkp": qm.qbkp(costs(12, 12), WEIGHTS, 40),
}


def solutions(problem):
    """Each with its objective."""
    labels = list(problem.labels)
    sizes = range(13) if len(labels) == 12 else [5]
    if len(labels) == 25:
        candidates = (list(enumerate(order)) for order in itertools.permutations(range(5)))
    else:
        candidates = (list(own) for size in sizes for own in itertools.combinations(labels, size))
    for candidate in candidates:
        try:
            yield candidate, problem.evaluate(candidate)
        except qm.InputError:
            continue


class Case:
    """A built model, and a budget that cuts its optimum off."""

    def __init__(self, name):
        self.problem = problem = PROBLEMS[name]
        self.sign = 1 if problem.sense == "min" else -1
        self.all = sorted(solutions(problem), key=lambda pair: self.sign * pair[1])
        self.weight = {k: 1 + 7 * place % 11 for place, k in enumerate(problem.labels)}
        self.budget = self.used(self.all[0][0]) - 1
        self.model = qm.build(problem)
        self.spent = sum(self.weight[k] * self.model.x[k] for k in self.weight)

    def used(self, solution):
        return sum(map(self.weight.get, solution))

    def check(self, values, **options):
        result = qm.solve(self.model, **options)
        best = (min if self.sign == 1 else max)(values, default=None)
        assert (result.status, result.objective) == (
            "infeasible" if best is None else "optimal",
            best,
        )
        if best is not None:
            assert pyo.value(self.model.objective) == pytest.approx(best)
        return result


ROUTES = [{}, {"method": "lagrangian"}, {"method": "lagrangian", "solver": "highs"}]


@pytest.mark.slow
@pytest.mark.parametrize("options", ROUTES, ids=["default", "scip", "highs"])
@pytest.mark.parametrize("name", PROBLEMS)
def test_a_budget_and_then_an_equation(name, options):
    case = Case(name)
    case.model.budget = pyo.Constraint(expr=case.spent <= case.budget)
    result = case.check([v for own, v in case.all if case.used(own) <= case.budget], **options)
    assert result.method == "lagrangian" if options else "recognised" in " ".join(result.notes)
    case.model.budget.set_value(case.spent == case.budget)
    case.check([v for own, v in case.all if case.used(own) == case.budget], **options)
    case.model.budget.set_value(case.spent == 1000)
    case.check([], **options)


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_soft_budget_needs_a_variable(name):
    case = Case(name)
    model = case.model
    model.excess = pyo.Var(bounds=(0, 9), domain=pyo.Integers)
    model.budget = pyo.Constraint(expr=case.spent <= case.budget - 5 + model.excess)
    model.objective.expr += case.sign * (3 * model.excess + 10)
    excesses = ((max(0, case.used(own) - case.budget + 5), value) for own, value in case.all)
    case.check([value + case.sign * (3 * excess + 10) for excess, value in excesses if excess <= 9])


@pytest.mark.parametrize("name", PROBLEMS)
def test_added_costs_a_clique_and_a_fixed_variable(name):
    case = Case(name)
    model, (first, *others) = case.model, case.all[0][0]
    model.objective.expr += case.spent / 2 + 100
    model.apart = pyo.Constraint(expr=sum(model.x[k] for k in others[:3]) <= 1)
    model.x[first].fix(1)
    kept = (pair for pair in case.all if first in pair[0] and len({*pair[0]} & {*others[:3]}) <= 1)
    case.check([value + case.used(own) / 2 + 100 for own, value in kept])


def test_progress_includes_an_added_constant():
    case, history = Case("mstc"), []
    case.model.objective.expr += 1000
    case.check([value + 1000 for _, value in case.all], progress=history.append)
    assert history[-1].objective == case.all[0][1] + 1000
    assert all(step.objective is None or step.objective > 1000 for step in history)


def test_a_comparison_sets_callbacks_beside_none():
    table = qm.compare({"tree": PROBLEMS["mstc"]}, ["flow+star"], ["scip"], callbacks=True)
    runs = sorted(table.runs, key=lambda run: run["method"])
    assert [(run["formulation"], run["method"], run["status"]) for run in runs] == [
        ("flow+star", method, "optimal") for method in ("lagrangian", "mip")
    ]
    assert "flow+star with callbacks" in str(table)


@pytest.mark.parametrize("options", [{}, {"method": "lagrangian"}, {"method": "mip"}])
@pytest.mark.parametrize("kind", [qm.qbst, qm.qmst])
def test_a_real_row_does_not_loosen_the_proof_for_whole_costs(kind, options):
    problem = kind(EDGES, 10**12 + np.random.default_rng(5).integers(0, 9, (15, 15)))
    model, first = qm.build(problem), problem.labels[0]
    model.real = pyo.Constraint(expr=sum(np.pi * x for x in model.x.values()) <= 16.001)
    model.objective.expr += 2 * model.x[first]
    best = min(value + 2 * (first in own) for own, value in solutions(problem))
    result = qm.solve(model, time_limit=2, **options)
    assert result.bound <= best <= result.objective
    assert result.status != "optimal" or result.objective == best
    record = record_of(
        compile_model(model, built=origin_of(model).objective), origin_of(model), Run()
    )
    assert not record.tolerance.allows(Fraction(1), Fraction(best))
