"""A built model whose own rows, helpers or objective are changed.

No oracle knows what it then means, so the model as it stands is the measure: recognition must not
change the answer. The loaded values are checked as always.
"""

import pyomo.environ as pyo

import qubo_mip as qm

from . import checks
from .engines import ENGINES
from .loaded import loaded_faults
from .trial import TIME_LIMIT, NotApplicableError

_AGREEMENT = 1e-5


def _rows(model):
    return list(model.component_data_objects(pyo.Constraint, active=True))


def _helpers(model):
    """Or the decisions, if it has none."""
    everything = list(model.component_data_objects(pyo.Var))
    return [v for v in everything if v.parent_component() is not model.x] or everything


def _some(rng, items, most=3):
    return rng.sample(items, min(len(items), rng.randint(1, most)))


def remove_rows(model, rng):
    for row in _some(rng, _rows(model)):
        row.deactivate()


def shift_a_row(model, rng):
    for row in _some(rng, _rows(model), 1):
        step = rng.choice([1, -1, 0.5])
        lower, upper = (None if end is None else end + step for end in (row.lb, row.ub))
        row.set_value((lower, row.body, upper))


def extend_a_row(model, rng):
    for row in _some(rng, _rows(model), 1):
        term = rng.choice([1, -1]) * rng.choice(list(model.x.values()))
        row.set_value((row.lb, row.body + term, row.ub))


def add_a_row_on_helpers(model, rng):
    total = sum(_some(rng, _helpers(model), 6)) + rng.choice(list(model.x.values()))
    model.on_helpers = pyo.Constraint(expr=rng.choice([total <= 1, total >= 2, total == 1]))


def price_helpers(model, rng):
    model.objective.expr += sum(rng.randint(-30, 30) * v for v in _some(rng, _helpers(model)))


def fix_a_helper(model, rng):
    helper = rng.choice(_helpers(model))
    helper.fix(rng.choice([end for end in helper.bounds if end is not None] or [0]))


def scale_the_objective(model, rng):
    model.objective.expr = rng.choice([2, -1]) * model.objective.expr


def reverse_the_sense(model, _rng):
    model.objective.sense = pyo.maximize if model.objective.is_minimizing() else pyo.minimize


def relax_a_decision(model, rng):
    rng.choice(list(model.x.values())).domain = pyo.UnitInterval


_TAMPERINGS = (
    remove_rows,
    remove_rows,
    shift_a_row,
    extend_a_row,
    add_a_row_on_helpers,
    add_a_row_on_helpers,
    price_helpers,
    fix_a_helper,
    scale_the_objective,
    reverse_the_sense,
    relax_a_decision,
)


def tamper_and_compare(trial, model, story):
    rng, outcome = trial.rng, trial.outcome
    if not trial.is_mild or trial.case.engine == "mip":
        raise NotApplicableError
    for tamper in dict.fromkeys(rng.sample(_TAMPERINGS, rng.randint(1, 2))):
        tamper(model, rng)
        story += f"{tamper.__name__.replace('_', ' ')}; "
    try:
        plain = qm.solve(model.clone(), method="mip", time_limit=TIME_LIMIT)
    except qm.InputError:  # it has become unbounded, or is no longer a 0-1 program
        raise NotApplicableError from None
    choices = dict(ENGINES[trial.case.engine])
    is_exact = choices.pop("exact", True)
    result, _ = trial.ask(model, prefix=story, **choices)
    if result.solution is not None:
        outcome.faults += loaded_faults(model, result.objective)
    sign = 1 if model.objective.is_minimizing() else -1
    if _refutes(plain, result, sign) or _refutes(result, plain, sign):
        outcome.faults.append(f"changed answer: {_shown(result)}; as it stands {_shown(plain)}")
    is_lost = plain.status in checks.PROVED and result.status not in checks.PROVED
    if is_exact and is_lost and result.stop != "time_limit":
        outcome.faults.append(f"unproved: {_shown(result)}; as it stands {_shown(plain)}")


def _refutes(finder, claimant, sign):
    if finder.objective is None or claimant.status == "infeasible":
        return finder.objective is not None
    margin = _AGREEMENT * (1 + abs(finder.objective))
    return claimant.bound is not None and sign * (claimant.bound - finder.objective) > margin


def _shown(result):
    return f"{result.status} at {result.objective} with the bound {result.bound}"
