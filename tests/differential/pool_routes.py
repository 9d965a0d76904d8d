"""Asking for several solutions, of a problem or a model. Each route takes a `Trial`."""

import math
from dataclasses import replace

import qubo_mip as qm

from . import program_routes
from .families import LISTED_STRUCTURES
from .methods import HEURISTICS, choose, tables
from .oracle import Mixed, NoSolutionError
from .oracle.base import relative_margin
from .oracle.ranking import best_values
from .side_rows import Extension, extend
from .styles import BRANCHING, SMALL
from .trial import NotApplicableError, is_model

_MOST_CHECKED = 300


def _ask(trial, target, oracle, read=None, worst=math.inf, **choices):
    """`read` puts a solution into the oracle's terms. The target has none above `worst`."""
    wanted = trial.rng.choice(["optimal", "optimal", "optimal", 1, 2, 3, 5, 12, 40])
    best_values(oracle, 2)  # a case that is beyond the oracle ends here
    result = trial.solve(target, oracle, solutions=wanted, read=read, **choices)
    pool = [(objective, read(own) if read else own) for objective, own in result.pool]
    if isinstance(oracle, Mixed) and pool:
        # A variable that occurs nowhere is no part of the model.
        unused = {n: c for n, c in oracle.columns.items() if n not in pool[0][1]}
        fixed = {name: replace(column, upper=column.lower) for name, column in unused.items()}
        oracle = replace(oracle, columns=oracle.columns | fixed)
    outcome = trial.outcome
    outcome.faults += _faults_of_members(oracle, result, pool, wanted)
    if result.pool_complete and not outcome.faults and len(pool) <= _MOST_CHECKED:
        outcome.faults += _faults_of_completeness(oracle, pool, wanted, worst)
    if choices.get("exact", True) and not result.pool_complete and result.status == "optimal":
        is_too_large = any("pool's limit" in note for note in result.notes)
        outcome.out_of_time = result.stop == "time_limit"
        outcome.unproved = not (is_too_large or outcome.out_of_time)
        if outcome.unproved and trial.is_mild:
            outcome.faults.append("unproved: the pool is not complete")


def _faults_of_members(oracle, result, pool, wanted):
    if pool[:1] != [(result.objective, result.solution)] * (result.solution is not None):
        yield "wrong pool: it does not begin with the solution"
    if len({repr(solution) for _, solution in pool}) < len(pool):
        yield "wrong pool: it has a solution twice"
    if wanted != "optimal" and len(pool) > wanted:
        yield f"wrong pool: it has {len(pool)} solutions"
    objectives = [oracle.sign * objective for objective, _ in pool]
    if objectives != sorted(objectives):
        yield "wrong pool: it is out of order"
    for objective, solution in pool[:_MOST_CHECKED]:
        try:
            value = oracle.value(solution)
        except NoSolutionError as reason:
            yield f"no solution: in the pool, {reason}"
            return
        if objective not in (value, float(value)):
            yield f"wrong objective: in the pool, {objective} for a value of {float(value)}"
            return


def _faults_of_completeness(oracle, pool, wanted, worst):
    values = [oracle.value(solution) for _, solution in pool]
    truth = [value for value in best_values(oracle, len(pool) + 1) if value <= worst]
    for place, (value, right) in enumerate(zip(values, truth, strict=False), 1):
        if abs(value - (truth[0] if wanted == "optimal" else right)) > oracle.margin(value):
            yield f"false complete: solution {place} has {float(value)}, not {float(right)}"
            return
    if len(truth) < len(pool):
        yield f"wrong pool: it has {len(pool)} of {len(truth)} solutions"
    elif len(truth) > len(pool):
        # Ties in the decimal reading count, but floats that are merely close need not.
        margin = oracle.margin(truth[0])
        tie = 0 if margin >= relative_margin(truth[0]) else margin
        if abs(truth[-1] - truth[0]) <= tie if wanted == "optimal" else len(pool) < wanted:
            yield f"false complete: beyond its {len(pool)}, one has {float(truth[-1])}"


def _instance(trial):
    return trial.instance(trial.rng.choice([SMALL, BRANCHING]))


def default(trial):
    instance = _instance(trial)
    _ask(trial, instance.problem, instance.oracle)


def partial(trial):
    """By a heuristic, or in too little time."""
    rng, instance = trial.rng, _instance(trial)
    choices = {"time_limit": rng.choice([0, 0.01, 0.1])}
    if not is_model(instance.problem) and rng.random() < 0.6:
        methods = tables(instance.problem)[0]
        choices["method"] = choose(rng, {n: methods[n] for n in methods if n in HEURISTICS})[1]
    _ask(trial, instance.problem, instance.oracle, exact=False, **choices)


def built(trial):
    """A built model, with additions where the oracle takes them."""
    rng, instance = trial.rng, trial.instance(SMALL)
    problem, oracle = instance.problem, instance.oracle
    if is_model(problem) or not qm.formulations(problem):
        raise NotApplicableError
    name = rng.choice(qm.formulations(problem))
    with trial.calling(call := f"build({problem!r}, {name})", problem):
        model = qm.build(problem, name)
    if trial.case.family in LISTED_STRUCTURES and len(oracle.listed):
        draw = trial.draw(f"additions {trial.case.seed}")
        extension = Extension(model, problem.labels, oracle, draw)
        call += f"; add {', '.join(extend(extension, draw, False)) or 'nothing'}"
        oracle, trial.is_mild = extension.oracle, trial.is_mild and draw.is_mild
    classes = len({k for _, k in model.x}) if isinstance(problem, qm.Colouring) else math.inf
    _ask(trial, model, oracle, worst=classes, prefix=f"{call}; ")


def matrices(trial):
    if not trial.case.family.startswith("program-"):
        raise NotApplicableError
    problem, oracle = program_routes.as_matrices(_instance(trial).written.oracle)

    def read(solution):
        return {name: int(k in solution) for k, name in enumerate(oracle.decisions)}

    _ask(trial, problem, oracle, read)
