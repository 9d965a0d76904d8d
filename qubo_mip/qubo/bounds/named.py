"""The bounds that `bound` offers by name. Each returns a lower bound of the minimisation form."""

from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import FREE
from qubo_mip.core.run import Run
from qubo_mip.qubo.bounds.semidefinite import Relaxation, SpinForm, single_threaded_blas
from qubo_mip.qubo.polynomial import Polynomial
from qubo_mip.qubo.presolve.roof import roof_network
from qubo_mip.qubo.problem import BinaryProblem

_WINDOW = 10
_SETTLED = 1e-5
_MOST_ROUNDS = 400


def roof_bound(problem: BinaryProblem, run: Run) -> Fraction:
    f = problem._polynomial
    return f.value_at(roof_network(f, run).bound)


def sdp_bound(problem: BinaryProblem, run: Run) -> Fraction:
    """Components are bounded apart, each by the better of the relaxation and the roof dual."""
    f = problem._polynomial
    alone = f.in_components_up_to(1)
    total, left = f.constant, f.size
    with single_threaded_blas():
        for variables, part in f.split(np.where(alone, -1, f.component_of)):
            level = roof_network(part, run).bound
            if not alone[variables[0]]:
                level = max(level, _relaxed_level(part, run.share(part.size / left)))
            total, left = total + part.unit * level, left - part.size
    return total


def _relaxed_level(f: Polynomial, run: Run) -> Fraction:
    nothing_fixed = np.full(f.size, FREE, np.int8)
    random = np.random.default_rng(run.options.seed)
    relaxation = Relaxation(SpinForm.of(f.working_copy), nothing_fixed, None, random)
    bounds = [relaxation.bound]
    for _ in relaxation.rounds(run):
        bounds.append(relaxation.bound)
        progress = bounds[-1] - bounds[max(0, len(bounds) - 1 - _WINDOW)]
        settled = len(bounds) > _WINDOW and progress <= _SETTLED * abs(bounds[-1])
        if settled or len(bounds) > _MOST_ROUNDS:
            break
    return Fraction(relaxation.bound) / f.working_copy.unit
