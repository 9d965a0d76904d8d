"""The ways to solve a built tree, assignment or knapsack with additions. Each takes a `Trial`."""

import qubo_mip as qm

from .engines import SOLVERS
from .families import LISTED_STRUCTURES
from .methods import HEURISTICS, choose, tables
from .side_rows import Extension, extend
from .styles import BRANCHING, SMALL
from .trial import NotApplicableError

_ON_A_SOLVER = ("mip", "lagrangian", "matroid")
_LINEAR = ("mstc-listed", "apc", "kpc", "conflict-program")
"""A solver is quick on their models at any size."""


def _instance(trial, scale):
    if trial.case.family not in LISTED_STRUCTURES:
        raise NotApplicableError
    return trial.instance(scale)


def _scale_for_a_solver(trial):
    chance = 0.6 if trial.case.family in _LINEAR else 0
    return BRANCHING if trial.rng.random() < chance else SMALL


def _solve(trial, scale, with_variables=True, **choices):
    rng, instance = trial.rng, _instance(trial, scale)
    problem, name = instance.problem, rng.choice(qm.formulations(instance.problem))
    if not len(instance.oracle.listed):
        raise NotApplicableError
    with trial.calling(call := f"build({problem!r}, {name})", problem):
        model = qm.build(problem, name)
    draw = trial.draw(f"additions {trial.case.seed}")
    extension = Extension(model, problem.labels, instance.oracle, draw)
    prefix = f"{call}; add {', '.join(extend(extension, draw, with_variables)) or 'nothing'}; "
    trial.is_mild &= draw.is_mild
    oracle = extension.oracle
    if rng.random() < 0.08:
        choices |= {"time_limit": rng.choice([0, 0.003, 0.02, 0.1]), "exact": False}
    # A model's start is completed by a solver, which a short limit leaves no time for.
    if rng.random() < 0.15 and "time_limit" not in choices:
        choices["start"] = oracle.start(rng)
    if rng.random() < 0.1:
        choices["gap"] = rng.choice([1e-4, 0.05, 0.3])
    trial.solve(model, oracle, prefix=prefix, read=extension.loaded, **choices)


def default(trial):
    if trial.rng.random() < 0.5:
        _solve(trial, BRANCHING, with_variables=False)
    else:
        _solve(trial, _scale_for_a_solver(trial))


def method(trial):
    methods = tables(_instance(trial, SMALL).problem)[0]
    exact = trial.rng.random() < 0.7
    table = {name: methods[name] for name in methods if (name not in HEURISTICS) == exact}
    name, text = choose(trial.rng, {n: table[n] for n in table if n not in ("mip", "lagrangian")})
    scale = SMALL if name in _ON_A_SOLVER else trial.rng.choice([SMALL, BRANCHING, BRANCHING])
    limit = {} if exact else {"time_limit": 0.2}
    _solve(trial, scale, with_variables=False, method=text, exact=exact, **limit)


def callbacks(trial):
    solver = trial.rng.choice([None, "scip", *SOLVERS])
    _solve(trial, _scale_for_a_solver(trial), method="lagrangian", solver=solver)


def mip(trial):
    _solve(trial, SMALL, method="mip", solver=trial.rng.choice(SOLVERS))
