"""What is recognised, where it goes, and that the answer is that of the model as it stands."""

import itertools

import networkx as nx
import numpy as np
import pyomo.environ as pyo
import pytest

import qubo_mip as qm

SIZE = 14
Q = np.triu(np.random.default_rng(0).integers(-9, 10, (SIZE, SIZE)))
PAIRS = [(i, j) for i, j in np.argwhere(Q).tolist() if i < j]
POINTS = np.array(list(itertools.product((0, 1), repeat=SIZE)))
VALUES, ONES = np.einsum("pi,ij,pj->p", POINTS, Q, POINTS), POINTS.sum(axis=1)


def binaries(size=SIZE):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(size), domain=pyo.Binary)
    return model, model.x


def form(x, matrix=Q):
    return sum(int(matrix[i, j]) * x[i] * x[j] for i, j in np.argwhere(matrix).tolist())


def by_hand(count=None):
    model, x = binaries()
    model.objective = pyo.Objective(expr=form(x))
    if count is not None:
        model.count = pyo.Constraint(expr=sum(x.values()) == count)
    return model


def solved(model, optimum, *phrases, **options):
    """It must be proved, say so in its notes, and leave values that meet every row."""
    result = qm.solve(model, **options)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=1e-9))
    assert pyo.value(model.objective) == pytest.approx(optimum)
    for row in model.component_data_objects(pyo.Constraint, active=True):
        assert min(row.lslack(), row.uslack()) >= -1e-6, row.name
    for phrase in phrases:
        assert phrase in "\n".join(result.notes)
    return result


def test_with_no_rows_it_is_a_qubo_and_takes_its_methods():
    solved(by_hand(), VALUES.min(), "it is a QUBO", "presolve left")
    assert solved(by_hand(), VALUES.min(), method="depth-first").method == "depth-first"


@pytest.mark.parametrize("options", [{}, {"method": "sdp"}, {"method": "sdp", "solver": "scip"}])
def test_a_row_keeps_the_semidefinite_bound(options):
    result = solved(by_hand(3), VALUES[ONES == 3].min(), "14 binary variables", **options)
    assert result.method == "sdp"


@pytest.mark.parametrize("options", [{"method": "mip"}, {"solver": "highs"}, {"solver": "scip"}])
def test_the_plain_route_recognises_nothing(options):
    result = solved(by_hand(3), VALUES[ONES == 3].min(), **options)
    assert (result.method, result.notes) == ("mip", ())


def test_tabu_proves_nothing():
    result = qm.solve(by_hand(3), method="tabu")
    assert (result.status, result.objective) == ("feasible", VALUES[ONES == 3].min())


@pytest.mark.slow
@pytest.mark.parametrize("formulation", qm.formulations(qm.Qubo(Q)))
def test_a_built_model_before_and_after_a_change(formulation):
    model = qm.build(qm.Qubo(Q), formulation)
    solved(model, VALUES.min(), "nothing added")
    model.count = pyo.Constraint(expr=sum(model.x.values()) == 3)
    solved(model, VALUES[ONES == 3].min(), "a built model with additions")
    model.x[0].fix(1)
    model.objective.expr += 2.5 * model.x[1]
    solved(model, (VALUES + 2.5 * POINTS[:, 1])[(ONES == 3) & (POINTS[:, 0] == 1)].min())


def test_a_row_that_does_not_bind_is_left_out():
    model = qm.build(qm.Qubo(Q))
    model.budget = pyo.Constraint(expr=sum(model.x.values()) <= ONES[VALUES.argmin()])
    solved(model, VALUES.min(), "do not seem to bind")


LINKS = {
    "three rows": lambda y, a, b, q: [y <= a, y <= b, y >= a + b - 1],
    "one side": lambda y, a, b, q: [y >= a + b - 1] if q > 0 else [y <= a, y <= b],
    "aggregated": lambda y, a, b, q: [2 * y <= a + b, a + b <= 1 + y],
}


def linearized(link, domain):
    model, x = binaries()
    y = model.y = pyo.Var(PAIRS, domain=domain)
    model.links = pyo.ConstraintList()
    for i, j in PAIRS:
        for row in LINKS[link](y[i, j], x[i], x[j], Q[i, j]):
            model.links.add(row)
    linear = sum(int(Q[i, i]) * x[i] for i in x)
    model.objective = pyo.Objective(expr=linear + sum(int(Q[pair]) * y[pair] for pair in PAIRS))
    model.count = pyo.Constraint(expr=sum(x.values()) == 3)
    return model


@pytest.mark.parametrize(
    ("link", "domain"),
    [
        *itertools.product(["three rows", "one side"], [pyo.Binary, pyo.NonNegativeReals]),
        ("aggregated", pyo.Binary),
    ],
)
def test_product_columns_are_found(link, domain):
    optimum = VALUES[ONES == 3].min()
    solved(linearized(link, domain), optimum, f"{len(PAIRS)} product columns replaced")


def test_a_column_that_can_be_a_half_is_no_product():
    model = linearized("aggregated", pyo.UnitInterval)
    optimum = qm.solve(model, method="mip").objective
    assert optimum < VALUES[ONES == 3].min()
    solved(model, optimum)


def test_a_one_sided_column_that_a_row_pulls_the_other_way_is_no_product():
    model, rising = linearized("one side", pyo.UnitInterval), [p for p in PAIRS if Q[p] > 0]
    model.pull = pyo.Constraint(expr=sum(model.y[pair] for pair in rising) >= 5)
    solved(model, qm.solve(model, method="mip").objective)


@pytest.mark.parametrize("formulation", ["standard", "reduced", "cut", "triangle"])
@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_an_exported_model_is_recognised_again(formulation, suffix, tmp_path):
    model = qm.build(qm.Qubo(Q), formulation)
    model.count = pyo.Constraint(expr=sum(model.x.values()) == 3)
    qm.export(model, tmp_path / f"model.{suffix}")
    result = qm.solve(qm.read(tmp_path / f"model.{suffix}"))
    assert (result.status, result.objective) == ("optimal", VALUES[ONES == 3].min())
    assert "14 binary variables" in result.notes[0] and "1 row;" in result.notes[0]


@pytest.mark.parametrize("last", [5, SIZE + 1])
def test_independent_blocks_are_solved_apart(last):
    counts, (model, x) = (3, 4, last), binaries(3 * SIZE)
    model.counts = pyo.Constraint(
        range(3), rule=lambda _, k: sum(2 * x[k * SIZE + i] for i in range(SIZE)) == 2 * counts[k]
    )
    model.objective = pyo.Objective(expr=0.5 + form(x, np.kron(np.eye(3, dtype=int), Q)))
    if last > SIZE:
        assert qm.solve(model).status == "infeasible"
    else:
        solved(model, 0.5 + sum(VALUES[k == ONES].min() for k in counts), "3 independent blocks")


def test_light_products_are_left_to_a_solver():
    random, (model, x) = np.random.default_rng(0), binaries()
    values, weights = random.integers(100, 1000, (2, SIZE))
    model.room = pyo.Constraint(expr=pyo.sum_product(weights.tolist(), x) <= 2500)
    model.objective = pyo.Objective(expr=form(x, np.sign(Q) - np.diag(values)))
    costs = np.einsum("pi,ij,pj->p", POINTS, np.sign(Q), POINTS) - POINTS @ values
    solved(model, costs[POINTS @ weights <= 2500].min(), "the plain linearization")


def test_a_quadratic_row():
    model, x = binaries()
    model.risk = pyo.Constraint(expr=form(x, abs(Q)) <= 70)
    model.objective = pyo.Objective(expr=sum((1 + i) * x[i] for i in x), sense=pyo.maximize)
    fits = np.einsum("pi,ij,pj->p", POINTS, abs(Q), POINTS) <= 70
    assert solved(model, (POINTS[fits] @ np.arange(1, SIZE + 1)).max()).method == "sdp"


@pytest.mark.parametrize("is_equation", [False, True])
def test_a_variable_for_the_objective_is_folded_into_it(is_equation):
    model = by_hand(3)
    model.total = pyo.Var()
    total, f = 3 * model.total, model.objective.expr
    model.define = pyo.Constraint(expr=total == f if is_equation else total >= f)
    model.objective.expr = model.total
    assert solved(model, VALUES[ONES == 3].min() / 3).solver is None


@pytest.mark.parametrize("domain", [pyo.NonNegativeReals, pyo.NonNegativeIntegers])
def test_a_soft_limit_runs_in_scip(domain):
    model = by_hand()
    model.excess = pyo.Var(domain=domain)
    model.limit = pyo.Constraint(expr=2 * sum(model.x.values()) <= 5 + 3 * model.excess)
    model.objective.expr += 11 * model.excess
    excess = np.maximum(2 * ONES - 5, 0) / 3
    excess = excess if domain is pyo.NonNegativeReals else np.ceil(excess)
    assert solved(model, (VALUES + 11 * excess).min(), "1 further column").method == "sdp"


def test_fixed_charges():
    model = by_hand()
    model.opened = pyo.Var(range(2), domain=pyo.Binary)
    model.made = pyo.Var(range(SIZE), bounds=(0, None))
    model.rows = pyo.ConstraintList()
    for i in range(SIZE):
        model.rows.add(model.made[i] <= 4 * model.x[i])
    for k in range(2):
        model.rows.add(sum(model.made[i] for i in range(k, SIZE, 2)) <= 21.5 * model.opened[k])
    model.objective.expr += 20 * sum(model.opened.values()) - 1.25 * sum(model.made.values())
    made = [np.minimum(4 * POINTS[:, k::2].sum(axis=1), 21.5) for k in range(2)]
    solved(model, (VALUES + sum(np.minimum(0, 20 - 1.25 * own) for own in made)).min(), "scip")


def test_products_of_three_with_no_rows_are_a_qubo():
    model = by_hand()
    model.objective.expr += 30 * model.x[0] * model.x[1] * model.x[2] - 9 * pyo.prod(
        model.x.values()
    )
    values = VALUES + 30 * POINTS[:, :3].prod(axis=1) - 9 * POINTS.prod(axis=1)
    solved(model, values.min(), "it is a QUBO")
    model.spare = pyo.Var(bounds=(0.5, 2))
    model.objective.expr += model.spare
    solved(model, values.min() + 0.5, "it is a QUBO")


def test_assignment_rows_meet_their_family():
    flows, distances = np.random.default_rng(1).integers(0, 9, (2, 6, 6))
    model, x = binaries(36)
    model.lines = pyo.ConstraintList()
    for line in (*np.arange(36).reshape(6, 6).tolist(), *np.arange(36).reshape(6, 6).T.tolist()):
        model.lines.add(sum(x[cell] for cell in line) == 1)
    model.objective = pyo.Objective(expr=form(x, np.kron(flows, distances)))
    costs = ((flows * distances[np.ix_(p, p)]).sum() for p in itertools.permutations(range(6)))
    solved(model, min(costs), "the Lagrangian search for an assignment")


@pytest.mark.parametrize(("capacity", "name"), [(None, "a stable set"), (3, "a knapsack with")])
def test_many_conflict_rows_meet_their_family(capacity, name):
    graph, (model, x) = nx.gnp_random_graph(40, 0.7, seed=1), binaries(40)
    model.apart = pyo.Constraint(list(graph.edges), rule=lambda _, u, v: x[u] + x[v] <= 1)
    if capacity:
        model.room = pyo.Constraint(expr=sum(x.values()) <= capacity)
    model.objective = pyo.Objective(expr=7 + sum(i * x[i] for i in x), sense=pyo.maximize)
    sets = nx.enumerate_all_cliques(nx.complement(graph))
    solved(model, 7 + max(sum(own) for own in sets if len(own) <= (capacity or 40)), name)


def test_a_linear_model_goes_to_the_solver_and_takes_no_other_method():
    model, x = binaries()
    model.count = pyo.Constraint(expr=sum(x.values()) == 3)
    model.objective = pyo.Objective(expr=sum(i * x[i] for i in x))
    assert solved(model, 3, "as it stands, since it is linear").solver == "highs"
    with pytest.raises(qm.InputError, match="choose from mip, sdp, tabu"):
        qm.solve(model, method="dca")


def test_an_optimum_that_needs_more_than_the_last_digit_is_refused():
    weights = np.sqrt(np.arange(2, SIZE + 2))
    capacity = POINTS[VALUES.argmin()] @ weights * (1 - 1e-9)
    result = qm.solve(qm.quadratic_program(Q, [weights], upper=capacity))
    assert (result.status, result.objective) == (
        "optimal",
        VALUES[POINTS @ weights <= capacity].min(),
    )


def test_progress_is_in_the_users_sense_and_never_goes_back():
    model, history = by_hand(3), []
    model.objective.set_sense(pyo.maximize)
    solved(model, VALUES[ONES == 3].max(), progress=history.append)
    objectives = [step.objective for step in history if step.objective is not None]
    bounds = [step.bound for step in history]
    assert objectives == sorted(objectives) and bounds == sorted(bounds, reverse=True)
    assert objectives[-1] == bounds[-1] == VALUES[ONES == 3].max()
