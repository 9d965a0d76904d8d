"""The ways to ask qubo_mip about an instance. Each takes a `Trial`."""

import pyomo.environ as pyo

import qubo_mip as qm

from . import checks, pool_routes, program_routes, side_row_routes
from .engines import ENGINES, SOLVERS
from .methods import HEURISTICS, choose, tables
from .oracle import NoSolutionError, ZeroOne
from .styles import BRANCHING, LARGE, SMALL
from .tampering import tamper_and_compare
from .trial import TIME_LIMIT, NotApplicableError, is_model

_SLOW = ("mip", "gquad1", "gquad2", "iterated", "cubic", "quartic")
"""Methods and bounds that take seconds beyond the small size."""
_DEEP_TREES = ("roof-branch", "branch", "gilmore-lawler")
"""Drawn more often, since the strongest bounds settle most of these instances at the root."""
_STRONG_FORMULATIONS = ("cut", "cliques", "clique", "cutset+clique")


def _sample(trial):
    """A small instance, which tells what its family offers."""
    instance = trial.instance(SMALL)
    if is_model(instance.problem):
        raise NotApplicableError
    return instance


def _formulation(trial):
    """(instance, formulation)."""
    names = qm.formulations(_sample(trial).problem)
    if not names:
        raise NotApplicableError
    strong = [name for name in names if name in _STRONG_FORMULATIONS]
    if strong and trial.rng.random() < 0.15:
        return trial.instance(BRANCHING), trial.rng.choice(strong)
    return trial.instance(SMALL), trial.rng.choice(names)


def _solve_by_a_method(trial, exact, with_start=False, **choices):
    rng, sample = trial.rng, _sample(trial)
    methods = tables(sample.problem)[0]
    table = {name: methods[name] for name in methods if (name not in HEURISTICS) == exact}
    name, choices["method"] = choose(rng, table, sample.suits + _DEEP_TREES)
    choices["solver"] = rng.choice([None, None, *SOLVERS])
    choices["formulation"] = rng.choice(
        [None, rng.choice(qm.formulations(sample.problem) or [None])]
    )
    while True:  # what the method takes shows in its refusals, so no list of that can go stale
        is_slow = name in _SLOW or choices["solver"] or choices["formulation"]
        instance = trial.instance(SMALL if is_slow else BRANCHING)
        start = instance.oracle.start(rng) if with_start else None
        try:
            return trial.solve(
                instance.problem, instance.oracle, exact=exact, start=start, **choices
            )
        except qm.InputError as error:
            unused = str(error).rpartition("uses no ")[2]
            if unused not in ("solver", "formulation") or choices[unused] is None:
                raise
            choices[unused] = None


def _solve_somehow(trial, with_start=False, **choices):
    """By default, by an exact method, or as a model."""
    rng, instance = trial.rng, trial.instance(LARGE)
    target, way = instance.problem, rng.choice(["default", "default", "method", "method", "model"])
    if is_model(target):
        choices = ENGINES[trial.case.engine] | choices
        if choices.get("method") == "mip":
            instance, choices["solver"] = trial.instance(SMALL), rng.choice([None, *SOLVERS])
            target = instance.problem
    elif way == "method":
        return _solve_by_a_method(trial, True, with_start, **choices)
    elif way == "model" and qm.formulations(target):
        instance, name = _formulation(trial)
        target = _build(trial, instance.problem, name)
        choices = (
            _for_the_model_of(trial, instance) | choices | {"prefix": f"{trial.outcome.call}; "}
        )
    start = instance.oracle.start(rng) if with_start else None
    return trial.solve(target, instance.oracle, start=start, **choices)


def _build(trial, problem, name):
    with trial.calling(f"build({problem!r}, {name})", problem):
        return qm.build(problem, name)


def _for_the_model_of(trial, instance):
    """Half of the built models go to a solver, since that is what tests a formulation."""
    if trial.rng.random() < 0.5:
        return {"method": "mip", "solver": trial.rng.choice([None, *SOLVERS * 2])}
    choices = ENGINES[trial.case.engine]
    return choices if choices.get("method") in tables(instance.problem)[0] else {}


def default(trial):
    instance = trial.instance(trial.rng.choice([SMALL, BRANCHING, LARGE, LARGE]))
    trial.solve(instance.problem, instance.oracle)


def method(trial):
    instance = trial.instance(SMALL)
    if is_model(instance.problem):
        trial.solve(
            instance.problem, instance.oracle, method="mip", solver=trial.rng.choice(SOLVERS)
        )
    else:
        _solve_by_a_method(trial, exact=True)


def heuristic(trial):
    _solve_by_a_method(trial, exact=False, time_limit=0.2)  # some run until the limit


def formulation(trial):
    instance, name = _formulation(trial)
    solver = trial.rng.choice([None, *SOLVERS])
    trial.solve(instance.problem, instance.oracle, formulation=name, solver=solver)


def model(trial):
    instance, name = _formulation(trial)
    built, choices = _build(trial, instance.problem, name), _for_the_model_of(trial, instance)
    trial.solve(built, instance.oracle, **choices, prefix=f"{trial.outcome.call}; ")


def model_with_row(trial):
    instance, name = _formulation(trial)
    problem, oracle = instance.problem, instance.oracle
    if not isinstance(oracle, ZeroOne):
        raise NotApplicableError
    built, choices = _build(trial, problem, name), _for_the_model_of(trial, instance)
    decisions = zip(problem.labels, built.x.values(), strict=True)
    x = {oracle.position[label]: each for label, each in decisions if label in oracle.position}
    oracle, row = oracle.restricted(trial.rng, sorted(x))
    body = sum(weight * x[k] for k, weight in row.weights.items())
    built.added_row = pyo.Constraint(expr=(row.lower, body, row.upper))
    trial.solve(built, oracle, **choices, prefix=f"{trial.outcome.call}; add a row; ")


def tampered(trial):
    if trial.case.family.startswith("program-"):
        written, story = program_routes.as_built(trial, SMALL)
        tamper_and_compare(trial, written.model, story)
    else:
        problem = _sample(trial).problem
        _, name = choose(trial.rng, {name: {} for name in qm.formulations(problem)})
        built = _build(trial, problem, name)
        tamper_and_compare(trial, built, f"{trial.outcome.call}; ")


def bound(trial):
    name, text = choose(trial.rng, tables(_sample(trial).problem)[1])
    instance = trial.instance(SMALL if name in _SLOW else trial.rng.choice([SMALL, BRANCHING]))
    limit = trial.rng.choice([TIME_LIMIT, TIME_LIMIT, TIME_LIMIT, 0.002])
    with trial.calling(f"bound({instance.problem!r}, {text}, {limit})", instance.problem):
        found = qm.bound(instance.problem, text, time_limit=limit)
    trial.outcome.answer = str(found)
    trial.outcome.faults += checks.bound_faults(instance.oracle, found.value)


def presolve(trial):
    _, level = choose(trial.rng, tables(_sample(trial).problem)[2])
    instance = trial.instance(trial.rng.choice([SMALL, BRANCHING]))
    oracle, outcome = instance.oracle, trial.outcome
    with trial.calling(f"presolve({instance.problem!r}, {level})", instance.problem):
        presolved = qm.presolve(instance.problem, level, time_limit=TIME_LIMIT)
    outcome.answer = repr(presolved)
    outcome.faults += checks.presolve_faults(oracle, presolved)
    if oracle.optimum is None:
        return
    rest = qm.solve(presolved.reduced, time_limit=TIME_LIMIT)
    if rest.status == "infeasible":
        outcome.faults.append("optimum lost: what remains is called infeasible")
    elif rest.status == "optimal":
        try:
            value = oracle.value(presolved.lift(rest.solution))
        except NoSolutionError as reason:
            outcome.faults.append(f"no solution: after lifting, {reason}")
        else:
            outcome.faults += checks.optimum_faults(oracle, value, "optimum lost in lifting")


def gap(trial):
    _solve_somehow(trial, gap=trial.rng.choice([1e-6, 1e-4, 0.01, 0.05, 0.3]))


def start(trial):
    _solve_somehow(trial, with_start=True)


def limit(trial):
    _solve_somehow(trial, time_limit=trial.rng.choice([0, 0.001, 0.003, 0.01, 0.03, 0.1]))


ROUTES = {
    "default": default,
    "method": method,
    "heuristic": heuristic,
    "formulation": formulation,
    "model": model,
    "model-row": model_with_row,
    "side-rows-default": side_row_routes.default,
    "side-rows-method": side_row_routes.method,
    "side-rows-callbacks": side_row_routes.callbacks,
    "side-rows-mip": side_row_routes.mip,
    "tampered": tampered,
    "written": program_routes.written_by_hand,
    "built": program_routes.built,
    "changed": program_routes.changed,
    "matrices": program_routes.matrices,
    "file": program_routes.file,
    "pool": pool_routes.default,
    "pool-partial": pool_routes.partial,
    "pool-built": pool_routes.built,
    "pool-matrices": pool_routes.matrices,
    "bound": bound,
    "presolve": presolve,
    "gap": gap,
    "start": start,
    "limit": limit,
}
