"""What the benchmarks share: published values, the plain solvers, and the cells of a table."""

import argparse
import csv
import json
import math
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import highspy
import pyscipopt

import qubo_mip as qm
from qubo_mip.core.problem import Problem, data_of


@dataclass(frozen=True)
class Outcome:
    proved: bool
    seconds: float
    objective: float | None
    bound: float | None

    def __str__(self) -> str:
        if self.proved:
            return f"{self.seconds:.2f} s"
        if self.objective is None or self.bound is None or math.isinf(self.bound):
            return "no solution" if self.objective is None else "no bound"
        return f"gap {abs(self.objective - self.bound) / (abs(self.objective) or 1):.2%}"


def parser(
    description: str | None, time_limit: float = 60, needs_data: bool = True
) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    if needs_data:
        arguments.add_argument("data", type=Path, help="the folder of public instances")
    arguments.add_argument("--time-limit", type=float, default=time_limit)
    return arguments


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open() as stream:
        return list(csv.DictReader(stream))


def published_values(data: Path) -> dict[str, float]:
    rows = read_table(data / "known.csv")
    return {row["path"]: float(row["value"]) for row in rows if row["value"][-1:].isdigit()}


def described(kind: str, parameters: dict[str, float]) -> str:
    return f"`{kind}` " + ", ".join(f"{name} {value}" for name, value in parameters.items())


def by_us(
    problem: object, time_limit: float, published: float | None = None, **options: object
) -> Outcome:
    """Solve a problem or a model. A result that contradicts the published value ends the run."""
    result = qm.solve(problem, time_limit=time_limit, **options)
    is_problem = isinstance(problem, Problem)
    sign = data_of(problem).sign if is_problem else int(problem.objective.sense)
    passed = published is not None and sign * (result.bound or -sign * math.inf) > sign * published
    if passed or (published is not None and result.status == "infeasible"):
        raise SystemExit(f"the published value is {published}, but:\n{result}")
    proved = result.status in ("optimal", "infeasible")
    return Outcome(proved, result.seconds, result.objective, result.bound)


def by_plain_solver(problem: Problem, formulation: str, solver: str, time_limit: float) -> Outcome:
    """The solver's own defaults on an exported file, but one thread and no tolerated gap."""
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/model.{'mps' if solver == 'cp-sat' else 'lp'}"
        qm.export(problem, path, formulation)
        solvers = {"highs": _plain_highs, "scip": plain_scip, "cp-sat": _plain_cp_sat}
        return solvers[solver](path, time_limit)


def _plain_cp_sat(path: str, time_limit: float) -> Outcome:
    command = [sys.executable, Path(__file__).with_name("cpsat.py"), path, str(time_limit)]
    return Outcome(*json.loads(subprocess.check_output(command)))


def _plain_highs(path: str, time_limit: float) -> Outcome:
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": time_limit}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.readModel(path)
    started = time.perf_counter()
    highs.run()
    seconds, info, states = time.perf_counter() - started, highs.getInfo(), highspy.HighsModelStatus
    proved = highs.getModelStatus() in (states.kOptimal, states.kInfeasible)
    found = highs.getSolution().value_valid
    return Outcome(
        proved, seconds, highs.getObjectiveValue() if found else None, info.mip_dual_bound
    )


def plain_scip(path: str, time_limit: float) -> Outcome:
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParam("limits/time", time_limit)
    model.optimize()
    proved = model.getStatus() in ("optimal", "infeasible")
    objective = model.getObjVal() if model.getNSols() else None
    return Outcome(proved, model.getSolvingTime(), objective, model.getDualbound())


def shifted_mean(outcomes: list[Outcome], time_limit: float) -> float:
    """The geometric mean with a shift of 1 s; an unfinished run counts as the limit."""
    seconds = [outcome.seconds if outcome.proved else time_limit for outcome in outcomes]
    return math.expm1(sum(map(math.log1p, seconds)) / len(seconds))


def peak_megabytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|" + "---|" * len(titles))
