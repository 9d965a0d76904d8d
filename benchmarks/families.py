"""Whole families with default options, each result checked against DATA/known.csv."""

import statistics

import harness

import qubo_mip as qm


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("patterns", nargs="+", help="within DATA, such as 'biqmac_rudy/g05_60*'")
    parser.add_argument("--format")
    parser.add_argument("--problem")
    arguments = parser.parse_args()
    known = harness.published_values(arguments.data)
    harness.print_header("files", "proved", "median", "slowest", "the others")
    for pattern in arguments.patterns:
        outcomes = []
        for path in sorted(arguments.data.glob(pattern)):
            problem = qm.read(path, arguments.format, arguments.problem)
            if not outcomes:
                qm.solve(problem, time_limit=2)  # loads the compiled code
            published = known.get(path.relative_to(arguments.data).as_posix())
            outcomes.append(harness.by_us(problem, arguments.time_limit, published))
        seconds = [outcome.seconds for outcome in outcomes if outcome.proved]
        harness.print_row(
            f"`{pattern}`",
            f"{len(seconds)} of {len(outcomes)}",
            *(
                f"{summary(seconds):.2f} s" if seconds else ""
                for summary in (statistics.median, max)
            ),
            ", ".join(str(outcome) for outcome in outcomes if not outcome.proved),
        )


if __name__ == "__main__":
    main()
