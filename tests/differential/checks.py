"""What a result must satisfy. Each check yields faults as "kind: details"."""

import math
import re
from fractions import Fraction

from .oracle import NoSolutionError

PROVED = ("optimal", "infeasible")


def result_faults(oracle, result, history=(), gap=0, start=None):
    """`history` holds the records that `progress` was given."""
    optimum = oracle.optimum
    if result.status == "infeasible" and optimum is not None:
        yield f"false infeasible: the optimum is {_shown(optimum)}"
    if (result.solution is not None) != (result.status in ("optimal", "feasible")):
        yield f"wrong status: {result.status} with the solution {result.solution}"
    if result.solution is not None:
        yield from _solution_faults(oracle, result, start)
    elif result.objective is not None:
        yield f"wrong objective: {result.objective} without a solution"
    elif start is not None:
        yield "start lost: there is no solution"

    proved_value = result.objective if result.status == "optimal" else None
    if result.status == "optimal" and result.bound != result.objective:
        yield f"wrong status: optimal at {result.objective} with the bound {result.bound}"
    elif result.status not in PROVED:
        yield from bound_faults(oracle, result.bound)
    for record in history:
        # The bound that closes a proof is the objective itself, which was judged above.
        if record.bound != proved_value and not _is_valid(oracle, record.bound):
            yield from bound_faults(oracle, record.bound, "invalid progress bound")
            break
    if result.stop == "gap_limit" and not has_reached(result, gap):
        yield f"gap not reached: {result.objective} and {result.bound}, for a gap of {gap}"


def _solution_faults(oracle, result, start):
    try:
        value = oracle.value(result.solution)
    except NoSolutionError as reason:
        yield f"no solution: {reason}"
        return
    if result.objective not in (value, float(value)):
        is_close = abs((result.objective or 0) - value) < min(1, abs(value) / 10**13)
        kind = "misrounded objective" if is_close else "wrong objective"
        yield f"{kind}: {result.objective} for a solution of value {_shown(value)}"
    if result.status == "optimal":
        yield from optimum_faults(oracle, value, "false optimal")
    if start is not None and oracle.sign * (value - oracle.value(start)) > oracle.margin(value):
        yield f"start lost: {_shown(value)} from a start of value {_shown(oracle.value(start))}"


def optimum_faults(oracle, value, kind):
    # Only a tolerance on continuous columns lets a solution exist where the oracle has none.
    optimum = oracle.optimum
    if optimum is not None and oracle.sign * (value - optimum) > oracle.margin(value):
        yield f"{kind}: {_shown(value)}, but the optimum is {_shown(optimum)}"


def bound_faults(oracle, bound, kind="invalid bound"):
    if not _is_valid(oracle, bound):
        yield f"{kind}: {bound}, but the optimum is {_shown(oracle.optimum)}"


def _is_valid(oracle, bound):
    if bound is None or oracle.optimum is None:
        return True
    return oracle.sign * bound <= oracle.sign * oracle.optimum  # Python compares these exactly


def has_reached(result, gap):
    if result.objective is None or result.bound is None or not math.isfinite(result.bound):
        return False
    objective, bound = Fraction(result.objective), Fraction(result.bound)
    return abs(objective - bound) <= (gap + 1e-15) * (1 + 1e-9) * (abs(objective) or 1e-10)


def contradictions(result):
    """Of a bound. Rows that contradict each other are merely infeasible."""
    return [note for note in result.notes if re.search("contradict(?! each other)", note.lower())]


def note_faults(result):
    """A solver may be wrong and be caught, but a bound of our own may not."""
    for note in contradictions(result):
        if "highs" not in note.lower() and "scip" not in note.lower():
            yield f"own bound contradicted: {note}"


def presolve_faults(oracle, presolved):
    yield from bound_faults(oracle, presolved.bound)
    if oracle.optimum is None:
        return

    def bits(values):  # the oracle does not know helper variables
        known = oracle.position.keys() & values.keys()
        return {oracle.position[label]: int(values[label] == 1) for label in known}

    kept = oracle.optimum_with(bits(presolved.fixed))
    if kept is None:
        yield "optimum lost: no solution has the fixed values"
    else:
        yield from optimum_faults(oracle, kept, "optimum lost")
    # With other data, which solutions tie depends on how the numbers are read.
    is_whole = oracle.margin(oracle.optimum) == 0
    if is_whole and any(oracle.best[k] != bit for k, bit in bits(presolved.strong).items()):
        yield "optimum lost: one optimum lacks the strong values"


def _shown(value):
    return int(value) if value.denominator == 1 else float(value)
