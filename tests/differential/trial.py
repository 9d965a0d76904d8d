"""What the routes share: making the instance, solving it, and recording what came of it."""

import re
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from random import Random
from tempfile import TemporaryDirectory

import pyomo.environ as pyo

import qubo_mip as qm
from qubo_mip.api import solve_with
from qubo_mip.core.options import Options
from tests.long_runs.mishaps import shaky_cluster, small_steps, stopped_after

from . import checks
from .certified import certificate_faults
from .families import FAMILIES
from .loaded import loaded_faults
from .styles import SMALL, Draw

TIME_LIMIT = 10

_DOCUMENTED_REFUSALS = re.compile(
    "HiGHS cannot solve the formulation"
    "|needs a (sub|super)modular objective"
    "|needs a stable-set problem"
    "|needs a knapsack that must reach its capacity"
    "|(method|bound) [a-z-]+ takes up to"
    "|does not apply to this model, since [^;]*"
    "|has lazy rows, which work only in a model of its own"
    "|which solvers drop or refuse"
)


class NotApplicableError(Exception):
    """The family has no such route."""


class RefusedError(Exception):
    """qubo_mip has refused the case, as it says that it will."""


@dataclass
class Outcome:
    call: str = ""
    answer: str = ""
    faults: list[str] = field(default_factory=list)
    contradictions: list[str] = field(default_factory=list)
    refusal: str | None = None
    unproved: bool = False
    """An exact method has finished without a proof."""
    out_of_time: bool = False
    """An exact method has used up a time limit that was meant to be ample."""
    branched: bool = False
    methods: list[str] = field(default_factory=list)
    """What each result names as its method and solver."""
    seconds: float = 0
    traceback: str = ""


class Trial:
    def __init__(self, case, outcome):
        self.case, self.outcome, self.rng = case, outcome, Random(f"route {case.seed}")
        self.is_mild = True

    def draw(self, seed, scale=SMALL):
        case = self.case
        return Draw(seed, case.style, case.row_style, case.sense, scale)

    def instance(self, scale):
        draw = self.draw(f"data {self.case.seed}", scale)
        instance = FAMILIES[self.case.family](draw)
        self.is_mild = draw.is_mild
        return instance

    @contextmanager
    def calling(self, call, target):
        """Records the call, and lets only a documented refusal pass as one."""
        self.outcome.call = call
        try:
            yield
        except qm.InputError as error:
            if match := _DOCUMENTED_REFUSALS.search(str(error)):
                if self.case.route != "default":
                    raise RefusedError(match[0]) from error
            elif is_model(target) and not self.is_mild and _names_a_row(target, str(error)):
                raise RefusedError("a row outside the solvers' range") from error
            raise

    def ask(self, target, *, start=None, prefix="", **choices):
        """(result, the records of its progress) of a problem or a model with these options."""
        case, outcome, history = self.case, self.outcome, []
        choices = {"time_limit": TIME_LIMIT, "presolve": case.presolve} | choices
        choices |= {"heuristics": case.heuristics, "threads": case.threads}
        shown = ", ".join(f"{key}={value}" for key, value in choices.items() if value is not None)
        subject = "model" if is_model(target) else repr(target)
        with self.calling(f"{prefix}solve({subject}, {shown})", target):
            options = Options(**choices, seed=case.seed % 1000, progress=history.append)
            result = self._solve_with(target, options, start, history)

        outcome.answer = str(result)
        outcome.branched |= result.nodes > 1
        outcome.methods.append(str(result.method) + f" in {result.solver}" * bool(result.solver))
        outcome.contradictions += checks.contradictions(result)
        outcome.faults += checks.note_faults(result)
        return result, history

    def _solve_with(self, target, options, start, history):
        """The results of all slices but the last are judged as progress."""
        case = self.case
        with ExitStack() as stack:
            if case.is_weakened and (case.is_sliced or case.is_remote):
                stack.enter_context(small_steps())
            if case.is_remote:
                options = replace(options, scheduler=stack.enter_context(shaky_cluster(case.seed)))
            if not case.is_sliced:
                return solve_with(target, options, start)
            folder = stack.enter_context(TemporaryDirectory())
            options = replace(options, checkpoint=f"{folder}/run.checkpoint")
            for nodes in (0, 1, 2, 5, 20):
                with stopped_after(nodes):
                    result = solve_with(target, options, start)
                if result.stop != "interrupted":
                    break
                history.append(qm.Progress(0, result.objective, result.bound, result.gap))
            return solve_with(target, options, start)

    def solve(self, target, oracle, *, exact=True, start=None, read=None, **choices):
        """Ask, and judge the result. `read` puts a solution into the oracle's terms."""
        case, outcome, gap = self.case, self.outcome, choices.get("gap", 0)
        _ = oracle.optimum  # a case that is beyond the oracle ends here
        if case.is_certified and "solutions" not in choices:
            outcome.faults += certificate_faults(case, target, oracle, read, choices, self.is_mild)
        result, history = self.ask(target, start=start, **choices)
        if result.solution is not None and is_model(target):
            outcome.faults += loaded_faults(target, result.objective)
        if result.solution is not None and read:
            result = replace(result, solution=read(result.solution))
        outcome.faults += checks.result_faults(oracle, result, history, gap, start)
        is_settled = result.status in checks.PROVED or (gap and checks.has_reached(result, gap))
        if not exact or is_settled:
            return result
        if result.stop == "time_limit":
            outcome.out_of_time = case.route != "limit"
            return result
        outcome.unproved = True
        is_named = any(map(choices.get, ("method", "formulation", "solver")))
        if self.is_mild or not (is_named or is_model(target) or case.route == "file"):
            ending = f"{result.status} ({result.stop}) at {result.objective}"
            outcome.faults.append(f"unproved: {ending} with the bound {result.bound}")
        return result


def is_model(target):
    return isinstance(target, pyo.ConcreteModel)


def _names_a_row(model, message):
    rows = model.component_data_objects(pyo.Constraint)
    return any(re.search(rf"\b{re.escape(row.name)}(?!\w)", message) for row in rows)
