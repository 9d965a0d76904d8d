"""What the runs add up to for each configuration."""

import math
import statistics
from collections import defaultdict
from dataclasses import dataclass

from qubo_mip.comparison.task import RunFields

_SHORTEST_TIME = 0.01
"""Ratios of times below this are noise."""


def choice(run: RunFields) -> str:
    options = run["options"]
    if options["formulation"] is None:
        return f"method {options['method']}"
    return str(options["formulation"]) + " with callbacks" * bool(options["method"])


def configuration(run: RunFields) -> str:
    options = run["options"]
    solver = f" on {options['solver']}" if options["solver"] else ""
    return f"{choice(run)}{solver}{' with presolve' * bool(options['presolve'])}"


def is_proved(run: RunFields) -> bool:
    return run["status"] in ("optimal", "infeasible")


@dataclass(frozen=True)
class Standing:
    configuration: str
    runs: list[RunFields]

    @property
    def solved(self) -> int:
        return sum(map(is_proved, self.runs))

    @property
    def mean_seconds(self) -> float:
        """Geometric, with a shift of 1 s. A run without a proof counts as the time limit."""
        seconds = (
            run["seconds"] if is_proved(run) else run["options"]["time_limit"] for run in self.runs
        )
        return math.expm1(statistics.fmean(map(math.log1p, seconds)))


def standings(runs: list[RunFields]) -> list[Standing]:
    """The best first. Runs that do not apply or do not solve count for nothing."""
    grouped = defaultdict(list)
    for run in runs:
        if run["stop"] != "not_applicable" and not run["options"]["relaxation_only"]:
            grouped[configuration(run)].append(run)
    every = (Standing(name, own) for name, own in grouped.items())
    return sorted(every, key=lambda s: (-s.solved / len(s.runs), s.mean_seconds))


def time_ratios(every: list[Standing]) -> tuple[dict[str, list[float]], int]:
    """For Dolan and More's profile: each proof's time over the quickest; the number of cases."""
    quickest: dict[tuple[str, int], float] = {}

    def case(run: RunFields) -> tuple[str, int]:
        return run["instance"], run["options"]["seed"]

    for run in (run for standing in every for run in standing.runs):
        seconds = max(run["seconds"], _SHORTEST_TIME) if is_proved(run) else math.inf
        quickest[case(run)] = min(seconds, quickest.get(case(run), math.inf))
    ratios = {
        standing.configuration: sorted(
            max(run["seconds"], _SHORTEST_TIME) / quickest[case(run)]
            for run in standing.runs
            if is_proved(run)
        )
        for standing in every
    }
    return ratios, len(quickest)


def comparable_instances(runs: list[RunFields]) -> set[str]:
    """Those on which all formulations have an LP bound, so that their means can be compared."""
    bounded = defaultdict(set)
    for run in runs:
        if run["lp_bound"] is not None:
            bounded[choice(run)].add(run["instance"])
    return set.intersection(*bounded.values()) if bounded else set()


def mean_gaps(runs: list[RunFields], field: str) -> dict[str, float]:
    """By formulation, how far this bound is from the best solution found, as a share of that.

    If no run has a solution, the best LP bound takes its place.
    """
    reference = _best(runs, "lp_bound", of_bounds=True) | _best(runs, "objective", of_bounds=False)
    gaps = defaultdict(list)
    for run in runs:
        if run[field] is not None and run["options"]["formulation"]:
            best: float = reference.get(run["instance"], float(run[field]))
            gaps[choice(run)].append(abs(best - run[field]) / (abs(best) or 1))
    return {name: statistics.fmean(values) for name, values in gaps.items()}


def _best(runs: list[RunFields], field: str, of_bounds: bool) -> dict[str, float]:
    found = defaultdict(list)
    for run in runs:
        if run[field] is not None:
            found[run["instance"], run["sense"]].append(run[field])
    return {
        name: max(values) if (sense == "min") == of_bounds else min(values)
        for (name, sense), values in found.items()
    }


def reasons(runs: list[RunFields]) -> list[str]:
    """Why runs have no result; a reason that several instances share is told once."""
    instances = defaultdict(list)
    for run in runs:
        if run["reason"]:
            instances[configuration(run), run["reason"]].append(run["instance"])
    return [
        f"{name}, {own[0] if len(set(own)) == 1 else f'{len(set(own))} instances'}: {reason}"
        for (name, reason), own in instances.items()
    ]
