"""Solving a QUBO: preprocess, find a good solution, then prove each part by a method that suits."""

import math
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.checkpoints.digest import digest
from qubo_mip.core.errors import HaltedError, NoSolutionError
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.core.second_core import compiling_ahead
from qubo_mip.mip.names import unique_tokens
from qubo_mip.qubo.bounds.iterated import iterated_energy
from qubo_mip.qubo.family import FAMILY, TEXTBOOK_HEURISTICS
from qubo_mip.qubo.heuristics.restarts import improvements
from qubo_mip.qubo.methods.native import improve_by_tabu
from qubo_mip.qubo.methods.second_opinion import close_margin, cross_examine
from qubo_mip.qubo.parts import Part, Parts
from qubo_mip.qubo.plan import (
    LARGEST_FOR_SDP,
    Plan,
    check_combination,
    choose_plan,
    group_components,
    is_sparse,
    needs_no_kernel,
    wants_full_presolve,
)
from qubo_mip.qubo.presolve.full import THRIFTY, FullPresolve
from qubo_mip.qubo.presolve.reduction import Reduction, reduce_by_roof
from qubo_mip.qubo.presolve.roof import roof_network
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.qubo.schedule import work_on
from qubo_mip.search.record import SolutionRecord
from qubo_mip.search.resuming import resume, resume_solutions

_OPENING_PATIENCE = 20
_OPENING_SHARE = 0.3
_PRESOLVE_SHARE = 0.3


def build(problem: BinaryData, formulation: str | None, for_file: bool) -> Any:
    """The complete model. Nobody adds to a file, so only there may it exclude poor solutions."""
    from qubo_mip.mip.origin import attach_origin
    from qubo_mip.qubo.formulations.base import Source

    f = problem.polynomial
    run = Run()
    name = formulation or next(iter(problem.family.formulations))
    labels = unique_tokens(problem.labels) if for_file else problem.labels
    source = Source(f, labels, run, problem.sign, complemented=problem.complemented)
    if for_file and name == "roof":
        zero = np.zeros(f.size, np.int8)
        *_, incumbent = zero, *improvements(f, zero, _OPENING_PATIENCE, run)
        reduction = FullPresolve(reduce_by_roof(f, run), incumbent, THRIFTY).reduce(run)
        source = replace(source, incumbent=incumbent, relations=reduction.original_relations())
    formulated = problem.family.formulations[name].load()(source)
    problem.restrict(formulated.model, name, for_file)
    attach_origin(formulated.model, problem, name, formulated)
    return formulated.model


def solve(problem: BinaryData, run: Run, start: Any) -> SolutionRecord:
    with compiling_ahead("odd cycles" if is_sparse(problem.polynomial) else "semidefinite"):
        return _solve(problem, run, start)


def _solve(problem: BinaryData, run: Run, start: Any) -> SolutionRecord:
    options, record = run.options, SolutionRecord.of(problem, run, reports=False)
    check_combination(problem, options)
    record.method = "presolve"
    try:
        first = _first_point(problem, start)
    except NoSolutionError as proof:
        record.claim(math.inf, str(proof))
        return record
    if resume_solutions(record, problem):
        return record

    earlier = None if record.incumbent is None else problem.encode(record.incumbent)
    whole = _presolved(problem, first, earlier, run)
    record.catch_up = partial(_add_up, whole, record)
    members = sorted(whole.members, key=lambda part: part.polynomial.size)
    parts = [part for part in members if not resume(part, "part", part.variables, part.polynomial)]
    plans = {part: choose_plan(part.polynomial, options) for part in parts}
    if options.heuristics:
        with suppress(HaltedError):
            _find_solutions([own for own in parts if plans[own].searches and not own.trees], run)
    if options.presolve and options.method is None:
        _find_bounds([part for part in parts if plans[part].method in ("mip", "tabu")], run)
    _prove(plans, run)
    overtime = run.overtime()
    for part in parts:
        close_margin(part, overtime)
    _describe(plans, record)
    _add_up(whole, record)
    if first is not None and problem.admits(first):
        record.offer(problem.decode(first))
    return record


def _add_up(whole: Parts, record: SolutionRecord) -> None:
    problem, x = whole.problem, whole.best_point()
    if problem.admits(x):
        record.offer(problem.decode(x))
    if problem.ceiling is not None and whole.lower > problem.ceiling:
        record.claim(math.inf, "a bound above the cost of every solution")
    else:
        record.claim(whole.lower, "the sum of the bounds of the parts")


def _first_point(problem: BinaryData, start: Any) -> Bits | None:
    if start is None:
        return problem.first_guess()
    problem.evaluate(start)
    return problem.encode(start)


def _presolved(problem: BinaryData, start: Bits | None, earlier: Bits | None, run: Run) -> Parts:
    f, options = problem.polynomial, run.options
    with run.phase("presolve"):
        reduction, best = _kept_reduction(f, start, run)
        reduction = reduction if problem.floor is None else reduction.at_least(problem.floor)
        whole = Parts(problem, reduction, group_components(reduction.rest, options), run)
        for x in [x for x in (best, earlier) if x is not None]:
            # Presolve may have chosen the mirror image of a symmetric component.
            free = x[reduction.lifting.kept]
            for part in whole.members:
                part.offer(free[part.variables])
                part.offer(1 - free[part.variables])
        for part in whole.members:
            if len(whole.members) > 1 and not run.stop:
                part.claim(math.ceil(roof_network(part.polynomial, run).bound), "the roof dual")
    whole.add()
    return whole


def _kept_reduction(f: Polynomial, start: Bits | None, run: Run) -> tuple[Reduction, Bits | None]:
    """Presolve depends on the clock, and a saved tree needs the very part that it left."""
    options, checkpoint = run.options, run.checkpoint
    if checkpoint is None:
        return _reduce(f, start, run)
    key = digest(
        "presolve", f, options.presolve, options.method, options.formulation, options.solver
    )
    reduction, best = checkpoint.saved(key) or _reduce(f, start, run)
    if not run.stop:
        checkpoint.follow(key, lambda: (reduction, best))
    return reduction, best


def _reduce(f: Polynomial, start: Bits | None, run: Run) -> tuple[Reduction, Bits | None]:
    """The reduction, and the best point that was seen on the way."""
    options = run.options
    if not options.presolve or needs_no_kernel(f, options):
        return Reduction.of_nothing(f), start
    if options.method in TEXTBOOK_HEURISTICS:
        return Reduction.of_nothing(f).at_least(f.value_at(roof_network(f, run).bound)), start
    reduction = reduce_by_roof(f, run)
    if wants_full_presolve(reduction.rest, options):
        presolve = FullPresolve(reduction, start, THRIFTY)
        reduction = presolve.reduce(run.share(_PRESOLVE_SHARE))
        start = presolve.incumbent
    run.notes.append(f"presolve left {reduction.rest.size} of {f.size} variables")
    return reduction, start


def _find_solutions(parts: list[Part], run: Run) -> None:
    """Give every part a good solution first, in case time runs out on one of them."""

    def improve(part: Part, share: Run) -> None:
        improve_by_tabu(part, _OPENING_PATIENCE, share)

    work_on(parts, improve, run.share(_OPENING_SHARE))


def _find_bounds(parts: list[Part], run: Run) -> None:
    """On a large part a solver may not finish its first LP in time, and flows are far quicker."""
    for part in parts:
        if (
            part.polynomial.size > LARGEST_FOR_SDP
            and math.isfinite(run.remaining)
            and not part.closed
        ):
            with run.phase("bound"):
                energy = iterated_energy(part.polynomial, run.share(_OPENING_SHARE))
                part.claim(math.ceil(energy), "the iterated roof dual")


def _prove(plans: dict[Part, Plan], run: Run) -> None:
    def follow(part: Part, share: Run) -> None:
        plans[part] = _apply(part, plans[part], share)

    searched = [part for part, plan in plans.items() if plan.searches]
    for part in plans:
        if not plans[part].searches:
            follow(part, run)
    work_on(searched, follow, run)


def _apply(part: Part, plan: Plan, run: Run) -> Plan:
    """Return the plan that was followed in the end."""
    try:
        if run.stop:
            raise HaltedError
        if plan.is_provisional:
            from qubo_mip.qubo.methods.by_roots import solve_by_roots

            plan = solve_by_roots(part, plan, run)
        else:
            FAMILY.methods[plan.method].load(run.options.settings)(part, plan, run)
    except HaltedError:
        part.stop = run.stop or Stop.INTERRUPTED
    if part.solver is not None:
        cross_examine(part, run)
    return plan


def _describe(plans: dict[Part, Plan], record: SolutionRecord) -> None:
    """The last part is the largest."""
    for part, plan in plans.items():
        record.nodes += part.nodes
        record.method, record.formulation = plan.method, plan.formulation
        record.solver = part.solver
    unsettled = [part for part in plans if not part.closed]
    record.searched = all(part.searched for part in unsettled)
    record.stop = next((p.stop for p in unsettled if p.stop != Stop.COMPLETED), Stop.COMPLETED)
    variables: Counter[Plan] = Counter()
    components: Counter[Plan] = Counter()
    for part, plan in plans.items():
        variables[plan] += part.polynomial.size
        components[plan] += int(part.polynomial.component_of.max()) + 1
    for plan, count in variables.most_common():
        pieces = f" in {components[plan]} components" if components[plan] > 1 else ""
        record.run.notes.append(f"{count} variables{pieces}: {plan}")
    if record.run.options.method is None and Plan("tabu") in variables:
        record.run.notes.append("too large for an exact search within a time limit: tabu search")
