"""The heuristics of the literature. They run on the problem as it is, so that they compare."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.qubo.baselines import palubeckis
from qubo_mip.qubo.baselines.ddt import ddt_on_biform, ddt_on_posiform
from qubo_mip.qubo.baselines.local_search import descend
from qubo_mip.qubo.baselines.one_pass import one_pass as fix_one_by_one
from qubo_mip.qubo.baselines.starts import starting_point
from qubo_mip.qubo.heuristics.greedy import greedy as add_greedily
from qubo_mip.qubo.heuristics.landscape import Landscape
from qubo_mip.qubo.parts import Part
from qubo_mip.qubo.plan import Plan
from qubo_mip.qubo.presolve.roof import roof_network


def _heuristic(find: Callable[..., Bits]) -> Callable[..., None]:
    @wraps(find)
    def method(part: Part, plan: Plan, run: Run, **settings: Any) -> None:
        with run.phase("heuristic"):
            part.offer(find(part, run, **settings))
        part.stop = run.stop or Stop.COMPLETED

    return method


@_heuristic
def ddt(part: Part, run: Run, form: str) -> Bits:
    return (ddt_on_biform if form == "biform" else ddt_on_posiform)(part.polynomial)


@_heuristic
def one_pass(part: Part, run: Run, rule: str, start: str, sequential: str, descent: str) -> Bits:
    landscape = Landscape(part.polynomial)
    x = fix_one_by_one(
        landscape, rule, starting_point(landscape, start, sequential, run.options.seed)
    )
    return descend(landscape, x, run) if descent == "yes" else x


@_heuristic
def local_search(
    part: Part,
    run: Run,
    start: str = "i2",
    sequential: str = "no",
    pool: str = "p1",
    pivot: str = "c1",
) -> Bits:
    """The defaults are ACSIOM."""
    landscape = Landscape(part.polynomial)
    point = starting_point(landscape, start, sequential, run.options.seed)
    return descend(landscape, point, run, pool, pivot)


@_heuristic
def greedy(part: Part, run: Run) -> Bits:
    return add_greedily(Landscape(part.polynomial), run)


@_heuristic
def local(part: Part, run: Run) -> Bits:
    return descend(Landscape(part.polynomial), part.incumbent, run, pivot="c2")


@_heuristic
def local2(part: Part, run: Run) -> Bits:
    return palubeckis.local2(Landscape(part.polynomial), part.incumbent, run)


@_heuristic
def expectation(part: Part, run: Run) -> Bits:
    return palubeckis.by_expectation(Landscape(part.polynomial), run)


@_heuristic
def ageev(part: Part, run: Run) -> Bits:
    """Round down the halves of the covering LP, which the roof dual solves.

    With no negative pair, sum c_ij x_i x_j + sum |c_i| (1 - x_i) is at most twice its least value.
    """
    return (roof_network(part.polynomial, run).persistencies()[0] == 1).astype(np.int8)
