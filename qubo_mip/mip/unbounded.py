"""Telling whether a model is unbounded, which a solver's word alone does not settle."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array

from qubo_mip.core.errors import UnboundedError
from qubo_mip.core.run import Run
from qubo_mip.mip.conditioning import condition
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.mip.model_search import search_model
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.solve import run_search
from qubo_mip.mip.solver_search import SolverSearch

_NOISE = 1e-12


def settle_unbounded(record: ModelRecord, solver: str) -> None:
    """With a solution and an endless ray it is unbounded. Without a solution, look for one."""
    run, form, width = record.run, record.searched_form, record.program.width
    if record.incumbent is None:
        aimless = replace(form.program, cost=np.zeros(width), quadratic=coo_array((width, width)))
        search = search_model(record, run, solver, replace(form, program=aimless), bounds=False)
        if search.bound == math.inf:
            record.raise_bound(math.inf, f"the search of {solver}")
    if record.incumbent is not None and _has_endless_ray(record.program, run):
        raise UnboundedError("the model is unbounded: its objective can improve without limit")


def _has_endless_ray(program: Program, run: Run) -> bool:
    """HiGHS suggests a direction, which is then checked to the last digits."""
    lower, upper = -1.0 * np.isinf(program.lower), 1.0 * np.isinf(program.upper)
    limits = (
        np.where(np.isinf(side), side, 0) for side in (program.rows.lower, program.rows.upper)
    )
    rows, cost = Rows(program.rows.matrix, *limits), program.cost * (lower < upper)
    nothing = coo_array(program.quadratic.shape)
    cone = Program(cost, nothing, 0.0, rows, lower, upper, np.zeros(program.width, np.bool_))
    form = condition(cone)
    search = SolverSearch(form.program, run.quiet(), is_strict=True)
    run_search(search, "highs")
    if search.point is None:
        return False
    ray = np.clip(form.original(search.point * (np.abs(search.point) > _NOISE)), lower, upper)
    keeps_the_rows = rows.violation(ray) <= _NOISE * (abs(rows.matrix) @ np.abs(ray))
    return bool(keeps_the_rows.all() and cost @ ray < -_NOISE * np.abs(cost) @ np.abs(ray))
