"""The automatic choice of method, formulation and solver."""

from dataclasses import dataclass

import numpy as np

from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import sum_by
from qubo_mip.core.options import Options, check_use
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.mip.solvers import HIGHS_THEN_SCIP
from qubo_mip.qubo import enumeration
from qubo_mip.qubo.depth_first import LARGEST_FOR_DEPTH_FIRST
from qubo_mip.qubo.family import STABLE_FORMULATIONS, TEXTBOOK_HEURISTICS
from qubo_mip.qubo.heuristics.greedy import greedy
from qubo_mip.qubo.heuristics.landscape import Landscape
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.qubo.stable.graph import stable_form

TINY = 22
"""A component of this size is enumerated faster than a solver starts."""

FOR_STABLE_SETS = ("stable-set", "struction")
_SELF_CONTAINED = ("enumerate", "tabu", *FOR_STABLE_SETS, *TEXTBOOK_HEURISTICS)
"""They take all the components at once, and want no solution to start from."""
FOR_SUBMODULAR_GAINS = ("dca", "ageev")
QUADRATIC_FORMULATIONS = ("quadratic", "convex")
_WITH_FORMULATION = ("mip", "sdp", "iterated")
_WITH_SOLVER = (*_WITH_FORMULATION, "gquad1", "gquad2")
_FEW_TINY_VARIABLES = 60
LARGEST_FOR_SDP = 1200
_SPARSE_DEGREE = 6.5
_DENSE_DEGREE = 50
_MOST_CHOSEN = 12
_MOST_TERMS_IN_TIME = 200_000
"""Under a time limit, no solver gets beyond the first LPs of a larger model."""
_DENSE_SHARE = 0.18
_FEW_SHARE = 0.25


@dataclass(frozen=True)
class Plan:
    method: str
    formulation: str | None = None
    solver: str | None = None
    is_provisional: bool = False
    """Whether its root may show that another suits better."""

    @property
    def searches(self) -> bool:
        """Whether the method branches, so that it wants an incumbent and may need much time."""
        return self.method not in _SELF_CONTAINED

    def __str__(self) -> str:
        names = {"method": self.method, "formulation": self.formulation, "solver": self.solver}
        return ", ".join(f"{kind} {name}" for kind, name in names.items() if name)


def check_combination(problem: BinaryData, options: Options) -> None:
    check_use(options, _WITH_FORMULATION, _WITH_SOLVER)
    if options.formulation in QUADRATIC_FORMULATIONS and options.solver == "highs":
        raise InputError(
            f"HiGHS cannot solve the formulation {options.formulation}; "
            "use the solver scip, or a linear formulation such as reduced"
        )
    f = problem.polynomial
    if options.method in FOR_SUBMODULAR_GAINS and (f.quadratic < 0).any():
        k = np.argmax(f.quadratic < 0)
        u, v = problem.labels[f.first[k]], problem.labels[f.second[k]]
        kind, sign = ("super", "negative") if problem.sense == "min" else ("sub", "positive")
        raise InputError(
            f"the method {options.method} needs a {kind}modular objective, but the product of "
            f"{u!r} and {v!r} has a {sign} coefficient"
        )
    if options.method in FOR_STABLE_SETS and stable_form(f) is None:
        raise InputError(
            f"the method {options.method} needs a stable-set problem: each product must cost at "
            "least what one of its two variables gains"
        )


def wants_full_presolve(rest: Polynomial, options: Options) -> bool:
    """Not where the search is quicker, and not where merging variables would spoil their signs."""
    if options.method in (*FOR_SUBMODULAR_GAINS, *FOR_STABLE_SETS):
        return False
    if options.formulation in STABLE_FORMULATIONS or rest.in_components_up_to(TINY).all():
        return False
    named = options.formulation or options.solver or options.method not in (None, "depth-first")
    return bool(named) or _native_search(rest) is None


def group_components(rest: Polynomial, options: Options) -> Indices:
    """For each variable, its part: its component, except that all tiny ones share a part."""
    if not options.presolve or options.method in _SELF_CONTAINED:
        return np.zeros(rest.size, np.int64)
    if options.is_left_open and stable_form(rest):
        return np.zeros(rest.size, np.int64)
    return np.where(rest.in_components_up_to(TINY), -1, rest.component_of)


def choose_plan(part: Polynomial, options: Options) -> Plan:
    """Fill in whatever the options leave open."""
    method, formulation, solver = options.method, options.formulation, options.solver
    if method is not None and method not in _WITH_FORMULATION:
        return Plan(method, solver=(solver or "highs") if method in _WITH_SOLVER else None)
    if part.in_components_up_to(TINY).all():
        # Whoever names a solver gets it, unless it would have to branch over a crowd of parts.
        crowd = options.presolve and part.size > _FEW_TINY_VARIABLES
        if crowd or options.is_left_open:
            return Plan("enumerate")

    if options.is_left_open and (native := _native_search(part)):
        return Plan(native)

    fits_sdp, sparse = part.size <= LARGEST_FOR_SDP, is_sparse(part)
    too_large = len(part.first) > _MOST_TERMS_IN_TIME and options.time_limit is not None
    if too_large and not fits_sdp and options.is_left_open:
        return Plan("tabu")
    if sparse and options.is_left_open:
        return Plan("mip", "cut", HIGHS_THEN_SCIP, is_provisional=True)
    if method is None:
        method = "sdp" if fits_sdp and not sparse and formulation is None else "mip"
    if method != "mip" and not (formulation or solver):
        return Plan(method)
    if formulation is None and method != "mip":
        formulation = "glover" if solver == "highs" else "quadratic"
    elif formulation is None:
        formulation = "cut" if sparse else "glover"
    return Plan(method, formulation, solver or _default_solver(method, formulation))


def is_sparse(f: Polynomial) -> bool:
    most = min(_SPARSE_DEGREE, f.size / 8) if f.size <= LARGEST_FOR_SDP else _DENSE_DEGREE
    return 2 * len(f.first) <= most * f.size


def needs_no_kernel(f: Polynomial, options: Options) -> bool:
    """Then nothing is compiled, unless presolve comes first."""
    return options.is_left_open and f.size <= enumeration.LARGEST_WITHOUT_KERNEL


def _default_solver(method: str, formulation: str) -> str:
    if method != "mip" or formulation in (*QUADRATIC_FORMULATIONS, "lambda", "covering"):
        return "scip"
    return (
        HIGHS_THEN_SCIP
        if formulation.startswith(("cut", "triangle", "square", "facets"))
        else "highs"
    )


def _native_search(f: Polynomial) -> str | None:
    """The method for a stable set, or for a dense function whose good points have few ones."""
    if stable_form(f):
        return "stable-set"
    if not TINY < f.size <= LARGEST_FOR_DEPTH_FIRST:
        return None
    if is_exclusive(f):
        return "depth-first"
    applies = (f.quadratic > 0).all() and len(f.first) >= _DENSE_SHARE * f.size * (f.size - 1) / 2
    return "dca" if applies and greedy(Landscape(f), Run()).sum() <= _FEW_SHARE * f.size else None


def is_exclusive(part: Polynomial) -> bool:
    """Whether choosing one variable rules out so many others that few can be chosen together."""
    if part.linear.dtype == object:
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
