"""Read every public file, solve it briefly, and stop if anything contradicts a published value."""

import collections
import time
from pathlib import Path

import harness

import qubo_mip as qm
from qubo_mip.core.problem import data_of

NOT_PROBLEMS = {".sln", ".qh", ".bqm", ".qplib", ".md", ".csv"}
DAMAGED = {"NOTICE", "coo_qubo.qubo"}
# The published value is not that of the mirror's file. The first is a copy of another instance;
# for the second, all 8! permutations give the minimum 6, not 18.
MISFILED = {"qkp/jeu_100_100_4.txt", "qaplib/esc8f.dat"}
OPTIONS_BY_FOLDER = {
    "bandwidth": {"problem": "bandwidth"},
    "metis": {"problem": "vertex-cover"},
    "snap": {"problem": "vertex-cover"},
    "orlib_single": {"format": "orlib"},
    "qbsolv": {"sense": "max"},
    "qaplib": {"format": "qaplib"},
    **{
        name: {"format": "rudy"}
        for name in ("biqmac_rudy", "biqmac_ising", "chimera", "gset", "torus")
    },
}


def options_for(path: Path) -> dict[str, str]:
    if path.parent.name == "mqlib":
        return {"format": "rudy" if "MaxCut" in path.name else "orlib"}
    if path.suffix == ".wel":
        return {"format": "edgelist", "problem": "maxcut"}
    return OPTIONS_BY_FOLDER.get(path.parent.name, {})


def published(row: dict[str, str], problem: object) -> float | None:
    """In the problem's own terms."""
    if row["problem"] == "max2sat_sat_weight":
        return float(data_of(problem).weights.sum() * data_of(problem).unit) - float(row["value"])
    return float(row["value"]) if row["value"].lstrip("-").replace(".", "").isdigit() else None


def main() -> None:
    parser = harness.parser(__doc__, time_limit=0.5)
    parser.add_argument("--pattern", default="*/**/*")
    arguments = parser.parse_args()
    known = {row["path"]: row for row in harness.read_table(arguments.data / "known.csv")}
    tally = collections.defaultdict(collections.Counter)
    for path in sorted(arguments.data.glob(arguments.pattern)):
        if path.is_dir() or path.suffix in NOT_PROBLEMS or path.name in DAMAGED:
            continue
        name = str(path.relative_to(arguments.data))
        for instance in range(1, 11) if path.parent.name == "orlib" else [None]:
            started = time.perf_counter()
            problem = qm.read(path, instance=instance, **options_for(path))
            counts = tally[name.partition("/")[0]]
            counts["seconds"] += time.perf_counter() - started
            row = known.get(f"{name}#{instance}" if instance else name)
            value = published(row, problem) if row and name not in MISFILED else None
            outcome = harness.by_us(problem, arguments.time_limit, value)
            sign = 1 if problem.sense == "min" else -1
            if None not in (value, outcome.objective) and sign * outcome.objective < sign * value:
                print(f"{name}: {outcome.objective} beats the {row['status']} value {value}")
                if row["status"] == "optimal":
                    raise SystemExit(1)
            counts.update(read=1, known=value is not None, proved=outcome.proved)
            counts.update(reached=value is not None and outcome.objective == value)
    harness.print_header("collection", "instances", "proved", "published value reached", "reading")
    for folder, counts in tally.items():
        reached = f"{counts['reached']} of {counts['known']}"
        harness.print_row(
            folder, counts["read"], counts["proved"], reached, f"{counts['seconds']:.1f} s"
        )


if __name__ == "__main__":
    main()
