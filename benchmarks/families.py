"""Whole families with default options, each result checked against DATA/known.csv."""

import statistics

import harness

import qubo_mip as qm


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("patterns", nargs="+", help="within DATA, such as 'biqmac_rudy/g05_60*'")
    parser.add_argument("--format")
    parser.add_argument("--problem")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--largest", type=int, help="leave out the files with more variables")
    arguments = parser.parse_args()
    known = harness.published_values(arguments.data)
    harness.print_header("files", "proved", "median", "slowest", "the others")
    for pattern in arguments.patterns:
        outcomes: dict[str, harness.Outcome] = {}
        for path in sorted(arguments.data.glob(pattern)):
            problem = qm.read(path, arguments.format, arguments.problem)
            if arguments.largest and len(problem.labels) > arguments.largest:
                continue
            if not outcomes:
                qm.solve(problem, time_limit=2)  # loads the compiled code
            published = known.get(path.relative_to(arguments.data).as_posix())
            outcomes[path.name] = harness.by_us(
                problem, arguments.time_limit, published, threads=arguments.threads
            )
        seconds = [outcome.seconds for outcome in outcomes.values() if outcome.proved]
        harness.print_row(
            f"`{pattern}`",
            f"{len(seconds)} of {len(outcomes)}",
            *(
                f"{summary(seconds):.2f} s" if seconds else ""
                for summary in (statistics.median, max)
            ),
            ", ".join(f"{name}: {own}" for name, own in outcomes.items() if not own.proved),
        )


if __name__ == "__main__":
    main()
