"""The models of Gurobi, docplex and Qiskit as they are, against enumeration."""

import numpy as np
import pytest

import qubo_mip as qm
from tests.adapters.small import small

NAMES = list("abcde")


@pytest.fixture
def docplex():
    with pytest.importorskip("docplex.mp.model").Model() as model:
        yield model


@pytest.fixture
def pauli():
    return pytest.importorskip("qiskit.quantum_info").SparsePauliOp


def state_in_docplex(model, target, sense):
    x = [
        target.binary_var(name) if kind == "binary" else target.integer_var(-1, 2, name)
        for name, kind in zip(NAMES, model.kinds, strict=True)
    ]
    objective, rows = model.stated(x)
    target.set_objective(sense.__name__, objective)
    for row in rows:
        target.add_constraint(row)
    return target


@pytest.mark.parametrize("seed", range(12))
def test_gurobi(seed, gp):
    model, target, sense = small(seed), gp.Model(), max if seed % 3 else min
    x = [
        target.addVar(-1, 2, vtype=kind[0].upper(), name=name)
        for name, kind in zip(NAMES, model.kinds, strict=True)
    ]
    objective, rows = model.stated(x)
    target.setObjective(objective, gp.GRB.MAXIMIZE if sense is max else gp.GRB.MINIMIZE)
    for row in rows:
        target.addConstr(row)
    model.check(qm.solve(target), NAMES, sense)


@pytest.mark.parametrize("seed", range(12, 24))
def test_docplex(seed, docplex):
    model, sense = small(seed), max if seed % 3 else min
    model.check(qm.solve(state_in_docplex(model, docplex, sense)), NAMES, sense)


@pytest.mark.parametrize("seed", range(24, 36))
def test_qiskit(seed, docplex):
    translators = pytest.importorskip("qiskit_optimization.translators")
    model, sense = small(seed), max if seed % 3 else min
    program = translators.from_docplex_mp(state_in_docplex(model, docplex, sense))
    model.check(qm.solve(program), NAMES, sense)


def test_gurobi_ranges_matrices_and_fixed_binaries(gp):
    model = gp.Model()
    x, y = model.addMVar(3, vtype="B", name="x"), model.addVar(-gp.GRB.INFINITY, name="y")
    model.setObjective(x @ np.array([[-1, 3, 0], [1, -2, 0], [0, -1, -4]]) @ x + y + 1)
    model.addRange(y + x.tolist()[0], -2.5, 7)
    x[2].UB = 0
    result = qm.solve(model)
    model.optimize()
    assert result.objective == model.ObjVal == -3.5
    assert result.solution["x[2]"] == 0


def test_docplex_ranges_plain_variables_and_missing_names(docplex):
    x, y, z = docplex.binary_var(), docplex.continuous_var(-docplex.infinity), docplex.binary_var()
    docplex.add_range(1, y + 3 * docplex.logical_and(x, z) + 2, 4)
    docplex.add(x == z)
    docplex.minimize(y)
    result = qm.solve(docplex)
    assert (result.objective, result.solution["x1"], result.solution["x2"]) == (-4, 1, -4)


GUROBI_REFUSALS = {
    "general constraint when": lambda m, x, y: m.addConstr((x == 1) >> (y <= 1), "when"),
    "general constraint big": lambda m, x, y: m.addGenConstrMax(y, [x], 2, "big"),
    "special ordered set": lambda m, x, y: m.addSOS(1, [x, y]),
    "piecewise linear objective": lambda m, x, y: m.setPWLObj(y, [0, 1, 2], [0, -1, 3]),
    "several objectives": lambda m, x, y: [m.setObjectiveN(v + 0, k) for k, v in enumerate((x, y))],
    "several scenarios": lambda m, x, y: m.setAttr("NumScenarios", 2),
    "semi-continuous variable s": lambda m, x, y: m.addVar(1, 2, vtype="S", name="s"),
    "semi-integer variable n": lambda m, x, y: m.addVar(1, 2, vtype="N", name="n"),
    "lazy constraint late": lambda m, x, y: m.addConstr(x <= y, "late").setAttr("Lazy", 1),
    "lazy constraints in a callback": lambda m, x, y: m.setParam("LazyConstraints", 1),
    "2 variables are called 'x'": lambda m, x, y: m.addVar(name="x"),
    "nonlinear|general constraint": lambda m, x, y: m.addConstr(y == x * x * x),
    "nonlinear objective": lambda m, x, y: m.setObjective(x * x * y),
}


@pytest.mark.parametrize("what", GUROBI_REFUSALS)
def test_gurobi_refusals(what, gp):
    model = gp.Model()
    GUROBI_REFUSALS[what](model, model.addVar(vtype="B", name="x"), model.addVar(0, 5))
    with pytest.raises(qm.InputError, match=what):
        qm.solve(model)


DOCPLEX_REFUSALS = {
    "indicator constraint when": lambda m, x, y: m.add_indicator(x, y <= 1, name="when"),
    "indicator constraint": lambda m, x, y: m.maximize(m.max(x, y)),
    "equivalence constraint": lambda m, x, y: m.add((y <= 2) == x),
    "(if-then|equivalence) constraint": lambda m, x, y: m.add(m.if_then(x + y >= 2, y <= 1)),
    "not-equal constraint y != 1": lambda m, x, y: m.add(y != 1),
    "special ordered set": lambda m, x, y: m.add_sos1([x, y]),
    "made for abs": lambda m, x, y: m.maximize(m.abs(y - 2)),
    "piecewise linear": lambda m, x, y: m.minimize(m.piecewise(0, [(1, 1), (2, 0)], 1)(y)),
    "several objectives": lambda m, x, y: m.minimize_static_lex([x, y]),
    "semi-continuous variable s": lambda m, x, y: m.semicontinuous_var(1, 2, "s"),
    "lazy constraints": lambda m, x, y: m.add_lazy_constraint(x <= y),
    "user cuts": lambda m, x, y: m.add_user_cut_constraint(x <= y),
    "a callback": lambda m, x, y: m.register_callback(
        pytest.importorskip("cplex.callbacks").LazyConstraintCallback
    ),
}


@pytest.mark.parametrize("what", DOCPLEX_REFUSALS)
def test_docplex_refusals(what, docplex):
    DOCPLEX_REFUSALS[what](docplex, docplex.binary_var("x"), docplex.integer_var(0, 5, "y"))
    with pytest.raises(qm.InputError, match=what):
        qm.solve(docplex)


def test_a_program_that_qiskit_has_marked_as_infeasible():
    program = pytest.importorskip("qiskit_optimization").QuadraticProgram()
    program.binary_var_list(2)
    program.linear_constraint({"x0": 1}, "<=", 0)
    assert qm.solve(program.substitute_variables({"x0": 1})).status == "infeasible"


@pytest.mark.parametrize("seed", range(6))
def test_diagonal_operators(seed, pauli):
    rng = np.random.default_rng(seed)
    words = ["I" + "".join(rng.choice(["I", "Z"], 1 + seed)) for _ in range(8)]
    operator = pauli(words, rng.normal(size=8))
    diagonal = operator.to_matrix().diagonal().real
    result = qm.solve((operator, 2.0))
    state = sum(2**qubit for qubit, spin in result.solution.items() if spin == -1)
    assert len(result.solution) == operator.num_qubits
    assert result.objective - 2 == pytest.approx(diagonal.min()) == diagonal[state]


def test_other_operators_are_refused(pauli):
    from qiskit.circuit import Parameter

    for operator, cause in (
        (pauli(["ZZ", "IY"]), "the term IY"),
        (pauli(["ZI"], [1j]), r"qubits \[1\] must be a real number"),
        (pauli(["Z"], np.array([Parameter("t")], object)), "a parameter without a value"),
    ):
        with pytest.raises(qm.InputError, match=cause):
            qm.solve(operator)
