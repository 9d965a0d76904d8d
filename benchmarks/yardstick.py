"""The files of DATA/yardstick.csv with default options, beside the plain solvers."""

import harness

import qubo_mip as qm

# For plain HiGHS, and for plain SCIP.
TEXTBOOK = {
    "biqmac": ("reduced", "quadratic"),
    "rudy": ("reduced", "quadratic"),
    "mstc": ("flow+pairs", "flow+pairs"),
}


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--formats", nargs="+", choices=TEXTBOOK, default=list(TEXTBOOK))
    arguments = parser.parse_args()
    limit = arguments.time_limit
    harness.print_header("file", "optimum", "qubo_mip", "plain HiGHS", "plain SCIP")
    rows = []
    for entry in harness.read_table(arguments.data / "yardstick.csv"):
        if entry["format"] not in arguments.formats:
            continue
        path = arguments.data / entry["path"]
        problem = qm.read(path, entry["format"])
        qm.solve(problem, time_limit=2)  # loads the compiled code
        row = [harness.by_us(problem, limit, float(entry["optimum"]))]
        for solver, formulation in zip(("highs", "scip"), TEXTBOOK[entry["format"]], strict=True):
            row.append(harness.by_plain_solver(problem, formulation, solver, limit))
        harness.print_row(path.name, entry["optimum"], *row)
        rows.append(row)
    means = [harness.shifted_mean(list(column), limit) for column in zip(*rows, strict=True)]
    harness.print_row("shifted geometric mean", "", *(f"{mean:.2f} s" for mean in means))


if __name__ == "__main__":
    main()
