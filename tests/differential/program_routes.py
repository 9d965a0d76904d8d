"""The ways in which a quadratic 0-1 program reaches qubo_mip. Each takes a `Trial`."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import qubo_mip as qm

from .changes import CHANGES
from .engines import ENGINES, scale_for
from .oracle import Column, Row
from .trial import NotApplicableError
from .written import Written


def _as_written(trial, scale=None):
    if not trial.case.family.startswith("program-"):
        raise NotApplicableError
    return trial.instance(scale_for(trial) if scale is None else scale).written


def _without_rounding(oracle):
    """With costs that are the same as decimals and as floats, and add up without rounding."""
    mass = sum(map(abs, oracle.terms.values()))
    if not 0.1 < mass < 2**50:
        raise NotApplicableError
    terms = {
        key: round(cost * 64) / 64 if mass < 10**6 else round(cost)
        for key, cost in oracle.terms.items()
    }
    return replace(oracle, terms=terms, costs=list(terms.values()))


def as_built(trial, scale=None, will_change=False):
    """(a built QUBO with the rows, columns and some of the costs added, the call)."""
    rng, oracle = trial.rng, _as_written(trial, scale).oracle
    own = [key for key in oracle.terms if set(key) <= set(oracle.decisions)]
    added = rng.sample(own, min(len(own), rng.choice([0, 0, 2])))
    # After any change but a linear cost, the formulation's own floats are the objective.
    must_be_exact = will_change or any(len(key) > 1 for key in oracle.terms.keys() - own | {*added})
    if must_be_exact:
        oracle = _without_rounding(oracle)
    terms = {key: oracle.terms[key] for key in own if key not in added}
    entries = {(name,): 0 for name in oracle.decisions} | terms
    offset, sense = entries.pop((), 0), trial.case.sense
    problem = qm.Qubo(entries, offset=offset, sense=sense)
    name = rng.choice([n for n in qm.formulations(problem) if n != "convex" or not must_be_exact])
    with trial.calling(call := f"build({problem!r}, {name})", problem):
        return Written(oracle, qm.build(problem, name), terms), f"{call}; add the rest; "


def _solve(trial, written, prefix=""):
    choices = ENGINES[trial.case.engine]
    trial.solve(written.model, written.oracle, prefix=prefix, read=written.loaded, **choices)


def written_by_hand(trial):
    _solve(trial, _as_written(trial))


def built(trial):
    _solve(trial, *as_built(trial))


def changed(trial):
    rng = trial.rng
    written, story = (
        as_built(trial, will_change=True) if rng.random() < 0.4 else (_as_written(trial), "")
    )
    for is_first in (True, False, False):
        if not is_first:
            draw = trial.draw(rng.random())
            for change in rng.sample(CHANGES, rng.randint(1, 2)):
                change(written, draw)
                story += f"{change.__name__.replace('_', ' ')}; "
            trial.is_mild &= draw.is_mild
        _solve(trial, written, story)
        if trial.outcome.faults:
            return
        story += "solve; "


def as_matrices(oracle):
    """(`quadratic_program`, its oracle): it has no constant, and rows hold its fixed variables."""
    names = oracle.decisions
    keys = [key for row in oracle.rows for key in row.weights]
    is_plain = max(map(len, oracle.terms)) <= 2 and all(len(key) == 1 for key in keys)
    if not is_plain or len(oracle.columns) > len(names):
        raise NotApplicableError
    held = [
        Row({(n,): 1}, c.lower, c.upper) for n, c in oracle.columns.items() if c != Column(0, 1)
    ]
    rows = [*oracle.rows, *held] or [Row({(names[0],): 1}, None, 1)]
    Q = np.zeros((len(names), len(names)), object)
    terms = {key: cost for key, cost in oracle.terms.items() if key}
    for key, cost in terms.items():
        Q[names.index(key[0]), names.index(key[-1])] = cost
    A = [[row.weights.get((name,), 0) for name in names] for row in rows]
    lower = [-np.inf if row.lower is None else row.lower for row in rows]
    upper = [np.inf if row.upper is None else row.upper for row in rows]
    problem = qm.quadratic_program(
        Q.tolist(), A, lower, upper, "min" if oracle.sign == 1 else "max"
    )
    return problem, replace(oracle, terms=terms)


def _solve_a_problem(trial, problem, oracle, name_of, prefix=""):
    def read(solution):
        if isinstance(solution, dict):
            return {name_of(label): value for label, value in solution.items()}
        return {name_of(label): int(label in solution) for label in problem.labels}

    choices = dict(ENGINES[trial.case.engine])
    choices.pop("solver", None)  # only a Pyomo model has the bound in a solver's tree
    trial.solve(problem, oracle, prefix=prefix, read=read, **choices)


def matrices(trial):
    problem, oracle = as_matrices(_as_written(trial).oracle)
    _solve_a_problem(trial, problem, oracle, oracle.decisions.__getitem__)


def _through_qplib(trial, problem, folder, story):
    with trial.calling(story := f"{story}write to qplib and read; ", problem):
        qm.write(problem, path := folder / "model.qplib")
        return qm.read(path), story


def file(trial):
    rng, oracle = trial.rng, _without_rounding(_as_written(trial).oracle)
    suffix = rng.choice(["lp", "mps", "qplib"])
    with tempfile.TemporaryDirectory() as folder:
        if suffix == "qplib":
            problem, oracle = as_matrices(oracle)
            problem, story = _through_qplib(trial, problem, Path(folder), "")
            names = dict(zip(problem.labels, oracle.decisions, strict=True))
        else:
            model, path = Written(oracle).model, Path(folder, f"model.{suffix}")
            with trial.calling(story := f"export to {suffix} and read; ", model):
                qm.export(model, path)
                problem = qm.read(path)
            if rng.random() < 0.4:
                problem, story = _through_qplib(trial, problem, Path(folder), story)
            names = {label: label for label in problem.labels}
    _solve_a_problem(trial, problem, oracle, names.get, story)
