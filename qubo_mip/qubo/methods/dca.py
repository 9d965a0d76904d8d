"""Data correction for the quadratic cost partition problem: a QUBO with no negative pair."""

import math
from collections.abc import Iterator

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import rescaled
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.qubo.depth_first import LARGEST_FOR_DEPTH_FIRST
from qubo_mip.qubo.methods.alternation import take_turns
from qubo_mip.qubo.parts import Part
from qubo_mip.qubo.plan import Plan
from qubo_mip.submodular.oracle import Quadratic
from qubo_mip.submodular.search import DataCorrection

_EXACT_BITS = 50


def solve_by_dca(part: Part, plan: Plan, run: Run, order: int, accuracy: float) -> None:
    f = part.polynomial
    if f.size > LARGEST_FOR_DEPTH_FIRST:
        raise InputError(
            f"the method dca takes up to {LARGEST_FOR_DEPTH_FIRST} variables, not {f.size}"
        )
    # Whole numbers that floats hold exactly. Rounding down can only raise the bound on the profit.
    whole, step = rescaled(np.concatenate([f.linear, f.quadratic]), _EXACT_BITS)
    cost = np.zeros((f.size, f.size))
    cost[f.first, f.second] = cost[f.second, f.first] = whole[f.size :]
    oracle = Quadratic(-whole[: f.size].astype(np.float64), cost)
    search = DataCorrection(oracle, f.size, order, float(1 / step), -part.primal_bound // step)

    def slices() -> Iterator[None]:
        while not search.finished:
            search.beat(float(-part.primal_bound // step))
            search.advance(float(part.share_of(accuracy, run.options.gap) // step))
            if search.best is not None:
                part.offer(np.isin(np.arange(f.size), search.best).astype(np.int8))
            part.claim(math.ceil(-search.bound * step), "data correction")
            yield

    take_turns(part, slices(), run)
    part.nodes += search.nodes
    part.searched = search.finished and not part.share_of(accuracy, run.options.gap)
    part.stop = run.stop or (Stop.COMPLETED if part.closed or part.searched else Stop.GAP_LIMIT)
