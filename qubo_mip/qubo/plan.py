"""The automatic choice of method, formulation and solver."""

from dataclasses import dataclass

import numpy as np

from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import sum_by
from qubo_mip.core.options import Options, check_use
from qubo_mip.mip.solvers import RELAY
from qubo_mip.qubo.depth_first import LARGEST_FOR_DEPTH_FIRST
from qubo_mip.qubo.polynomial import Polynomial

TINY = 22
"""A component of this size is enumerated faster than a solver starts."""

_WITHOUT_SOLVER = ("enumerate", "depth-first", "tabu")
_FEW_TINY_VARIABLES = 60
_LARGEST_FOR_SDP = 1200
_SPARSE_DEGREE = 6.5
_DENSE_DEGREE = 50
_MOST_CHOSEN = 12


@dataclass(frozen=True)
class Plan:
    method: str
    formulation: str | None = None
    solver: str | None = None

    @property
    def searches(self) -> bool:
        """Whether the method branches, so that it wants an incumbent and may need much time."""
        return self.method not in ("enumerate", "tabu")

    def __str__(self) -> str:
        if self.solver is None:
            return f"method {self.method}"
        return f"method {self.method}, formulation {self.formulation}, solver {self.solver}"


def check_combination(options: Options) -> None:
    check_use(options, with_formulation=("mip", "sdp"), with_solver=("mip", "sdp"))
    if options.formulation == "quadratic" and options.solver == "highs":
        raise InputError(
            "HiGHS cannot solve the formulation quadratic; "
            "use the solver scip, or a linear formulation such as reduced"
        )


def group_components(rest: Polynomial, options: Options) -> Indices:
    """For each variable, its part: its component, except that all tiny ones share a part."""
    if not options.presolve or options.method in ("enumerate", "tabu"):
        return np.zeros(rest.size, np.int64)
    return np.where(rest.in_components_up_to(TINY), -1, rest.component_of)


def choose_plan(part: Polynomial, options: Options) -> Plan:
    """Fill in whatever the options leave open."""
    method, formulation, solver = options.method, options.formulation, options.solver
    if method in _WITHOUT_SOLVER:
        return Plan(method)
    if part.in_components_up_to(TINY).all():
        # Whoever names a solver gets it, unless it would have to branch over a crowd of parts.
        crowd = options.presolve and part.size > _FEW_TINY_VARIABLES
        if crowd or not (method or formulation or solver):
            return Plan("enumerate")

    if not (method or formulation or solver) and _is_exclusive(part):
        return Plan("depth-first")

    degree = 2 * len(part.first) / part.size
    fits_sdp = part.size <= _LARGEST_FOR_SDP
    sparse = degree <= (min(_SPARSE_DEGREE, part.size / 8) if fits_sdp else _DENSE_DEGREE)
    if method is None:
        method = "sdp" if fits_sdp and not sparse and formulation is None else "mip"
    if formulation is None and method == "sdp":
        formulation = "glover" if solver == "highs" else "quadratic"
    elif formulation is None:
        formulation = "cut" if sparse else "glover"
    return Plan(method, formulation, solver or _default_solver(method, formulation))


def _default_solver(method: str, formulation: str) -> str:
    if method == "sdp" or formulation == "quadratic":
        return "scip"
    return RELAY if formulation.startswith(("cut", "triangle")) else "highs"


def _is_exclusive(part: Polynomial) -> bool:
    """Whether choosing one variable rules out so many others that few can be chosen together."""
    if part.linear.dtype == object or part.size > LARGEST_FOR_DEPTH_FIRST:
        return False
    reward = np.minimum(part.quadratic, 0)
    best_slope = part.linear + sum(
        sum_by(end, reward, part.size) for end in (part.first, part.second)
    )
    exclusions = sum(
        (best_slope[end] + part.quadratic >= 0).sum() for end in (part.first, part.second)
    )
    share = exclusions / part.size**2
    # About log(n) / -log(1 - share) variables fit together.
    return bool(share > 0 and np.log(part.size) <= -_MOST_CHOSEN * np.log1p(-share))
