"""The files of DATA/yardstick.csv with default options, beside the plain solvers."""

import harness

import qubo_mip as qm

PEERS = ("highs", "scip", "cp-sat")
TEXTBOOK = {
    "biqmac": ("reduced", "quadratic", "reduced"),
    "rudy": ("reduced", "quadratic", "reduced"),
    "mstc": ("flow+pairs",) * 3,
}


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--formats", nargs="+", choices=TEXTBOOK, default=list(TEXTBOOK))
    arguments = parser.parse_args()
    limit = arguments.time_limit
    harness.print_header("file", "optimum", "qubo_mip", "plain HiGHS", "plain SCIP", "CP-SAT")
    rows = []
    for entry in harness.read_table(arguments.data / "yardstick.csv"):
        if entry["format"] not in arguments.formats:
            continue
        path = arguments.data / entry["path"]
        problem = qm.read(path, entry["format"])
        qm.solve(problem, time_limit=2)  # loads the compiled code
        row = [harness.by_us(problem, limit, float(entry["optimum"]))]
        for solver, formulation in zip(PEERS, TEXTBOOK[entry["format"]], strict=True):
            row.append(harness.by_plain_solver(problem, formulation, solver, limit))
        harness.print_row(path.name, entry["optimum"], *row)
        rows.append(row)
    means = [harness.shifted_mean(list(column), limit) for column in zip(*rows, strict=True)]
    harness.print_row("shifted geometric mean", "", *(f"{mean:.2f} s" for mean in means))
    quickest = [min(row[1:], key=lambda peer: (not peer.proved, peer.seconds)) for row in rows]
    print(f"\nThe quickest peer, file by file: {harness.shifted_mean(quickest, limit):.2f} s")


if __name__ == "__main__":
    main()
