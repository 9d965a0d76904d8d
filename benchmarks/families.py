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
    known = {row["path"]: row["value"] for row in harness.read_table(arguments.data / "known.csv")}
    harness.print_header("files", "proved", "median", "slowest")
    for pattern in arguments.patterns:
        outcomes = []
        for path in sorted(arguments.data.glob(pattern)):
            problem = qm.read(path, arguments.format, arguments.problem)
            if not outcomes:
                qm.solve(problem, time_limit=2)  # loads the compiled code
            value = known.get(path.relative_to(arguments.data).as_posix(), "")
            published = float(value) if value[-1:].isdigit() else None
            outcomes.append(harness.by_us(problem, arguments.time_limit, published))
        seconds = [outcome.seconds for outcome in outcomes]
        harness.print_row(
            f"`{pattern}`",
            f"{sum(outcome.proved for outcome in outcomes)} of {len(outcomes)}",
            f"{statistics.median(seconds):.2f} s",
            f"{max(seconds):.2f} s",
        )


if __name__ == "__main__":
    main()
