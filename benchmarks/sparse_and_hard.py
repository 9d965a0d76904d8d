"""The QUBO files of QPLIB in Mittelmann's benchmark, and Chimera graphs."""

import warnings

import harness

import qubo_mip as qm


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--only", nargs="+", help="parts of names; by default, the finished files")
    arguments = parser.parse_args()
    data, limit, only = arguments.data, arguments.time_limit, arguments.only
    entries = [row for row in harness.read_table(data / "qplib.csv") if "_qubo/" in row["path"]]
    qm.solve(qm.generate("torus", side=8), method="sdp", presolve=False)  # loads the compiled code
    qm.solve(qm.generate("torus", side=20))

    outcomes = []
    harness.print_header("file", "value", "qubo_mip", "best published")
    for row in entries:
        path, published = data / row["path"], row["best_solver_seconds"]
        if any(part in path.name for part in only) if only else published != "open":
            outcomes.append(harness.by_us(qm.read(path), limit, float(row["value"])))
            best = published + " s" * (published != "open")
            harness.print_row(path.stem, outcomes[-1].objective, outcomes[-1], best)
    if not only:
        harness.print_row(
            "shifted geometric mean", "", f"{harness.shifted_mean(outcomes, limit):.2f} s", ""
        )

    warnings.simplefilter("ignore")  # about their closing lines
    for path in sorted(data.glob("chimera/*")):
        if any(part in path.name for part in only or ["-c8-"]):
            outcome = harness.by_us(qm.read(path, format="rudy"), limit)
            harness.print_row(path.stem, outcome.objective, outcome, "")


if __name__ == "__main__":
    main()
