"""Checking a certificate against the user's own problem."""

import math
import sys
from typing import Any

import numpy as np

from qubo_mip.certificates import checker
from qubo_mip.certificates.statement import Certifiable, RestatedModel, restated_problem
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import to_number, to_number_below
from qubo_mip.core.files import PathLike, as_path
from qubo_mip.core.problem import ProblemData
from qubo_mip.core.run import Run
from qubo_mip.core.verification import Verification
from qubo_mip.mip.user_model import read_model


def verified_problem(problem: ProblemData, certificate: PathLike) -> Verification:
    return _verified(restated_problem(problem), certificate)


def verified_model(model: Any, certificate: PathLike) -> Verification:
    return _verified(RestatedModel(read_model(model, Run())).certifiable, certificate)


def _verified(certifiable: Certifiable, certificate: PathLike) -> Verification:
    program = certifiable.program
    try:
        claim = checker.check(as_path(certificate), program.as_json())
    except checker.UnreadableError as error:
        raise InputError(str(error)) from None
    except checker.InvalidError as fault:
        return Verification(False, fault=str(fault))
    if claim.bound is None:
        return Verification(True, "infeasible")
    least = program.sign * claim.bound
    is_beyond_floats = abs(least) > sys.float_info.max
    bound = program.sign * (math.floor(least) if is_beyond_floats else to_number_below(least))
    if claim.objective is None:
        return Verification(True, "bound", bound=bound)
    x = np.array(claim.solution, np.int8)
    settled = certifiable.settled(x)
    if settled is None or (settled != x).any():
        return Verification(False, fault="its point is no solution")
    objective, solution = to_number(claim.objective), certifiable.solution(x)
    if claim.objective == claim.bound:
        return Verification(True, "optimal", objective, objective, solution)
    return Verification(True, "bound", objective, bound, solution)
