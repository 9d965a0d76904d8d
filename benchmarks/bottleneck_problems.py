"""Generated bottleneck problems: our probes, MIP probes, and plain `minmax`."""

import statistics

import harness

import qubo_mip as qm

SIZES = [
    ("qbap", {"size": 15}),
    ("qbap", {"size": 20}),
    ("qbap", {"size": 20, "density": 0.5}),
    ("qbkp", {"size": 200, "share": 0.05}),
    ("qbkp", {"size": 200, "share": 0.15}),
    ("qbkp", {"size": 200, "share": 0.25}),
    ("qbst", {"vertices": 10, "edges": 45}),
    ("qbst-planted", {"vertices": 50, "edges": 500}),
]
LADDERS = {
    "qbap": [{"size": size} for size in (10, 12, 13, 14, 20, 24, 26, 28)],
    "qbap-product": [{"size": size} for size in (24, 26, 28, 30)],
    "qbkp": [{"size": size, "share": 0.15} for size in (100, 140, 180, 220, 260, 300)],
    "qbst": [{"vertices": n, "edges": n * (n - 1) // 2} for n in (10, 12, 14, 16, 20, 24, 26)],
}


def five_seeds(time_limit: float) -> None:
    harness.print_header("five seeds", "proved", "median", "slowest")
    for kind, parameters in SIZES:
        problems = [qm.generate(kind, seed, **parameters) for seed in range(5)]
        qm.solve(problems[0], time_limit=1)  # loads the compiled code
        outcomes = [harness.by_us(problem, time_limit) for problem in problems]
        seconds = [outcome.seconds for outcome in outcomes]
        times = (f"{summary(seconds):.2f} s" for summary in (statistics.median, max))
        harness.print_row(
            harness.described(kind, parameters), sum(o.proved for o in outcomes), *times
        )


def ladder(kind: str, time_limit: float, with_peers: bool) -> None:
    """Grow the instance until the plain solver, or without peers our own search, fails."""
    for parameters in LADDERS[kind]:
        problem = qm.generate(kind, **parameters)
        qm.solve(problem, time_limit=0.2)  # loads the compiled code
        row = [harness.by_us(problem, time_limit)]
        if with_peers:
            row.append(harness.by_us(problem, time_limit, solver="highs"))
            row.append(harness.by_plain_solver(problem, "minmax", "highs", time_limit))
        harness.print_row(harness.described(kind, parameters), *row)
        if not row[-1].proved:
            return


def main() -> None:
    parser = harness.parser(__doc__, needs_data=False)
    parser.add_argument("table", choices=["seeds", "peers", "largest"])
    parser.add_argument("--kinds", nargs="+", choices=LADDERS, default=["qbap", "qbkp", "qbst"])
    arguments = parser.parse_args()
    if arguments.table == "seeds":
        five_seeds(arguments.time_limit)
        return
    peers = ["probes on HiGHS", "plain HiGHS, `minmax`"] * (arguments.table == "peers")
    harness.print_header("instance", "default", *peers)
    for kind in arguments.kinds:
        ladder(kind, arguments.time_limit, bool(peers))


if __name__ == "__main__":
    main()
