"""The Lagrangian bounds beside Table 2.2 of R. Zhang's thesis, and the generated APC of 7.3.3."""

import harness

import qubo_mip as qm

# LB-MST, LB-MI, and the seconds that the latter took there.
TABLE_2_2 = {
    "z50-200-199": (701.089, 702.793, 10.5),
    "z50-200-398": (739.838, 757.816, 10.8),
    "z50-200-995": (835.68, 877.495, 51.6),
    "z100-300-448": (3893.48, 3991.18, 301.6),
    "z100-300-897": (4508.16, 4624.24, 418.6),
    "z100-500-1247": (4124.53, 4165.68, 794.1),
    "z100-500-2495": (4701.87, 4805.40, 753.5),
    "z100-500-3741": (4743.83, 4871.27, 781.2),
}


def main() -> None:
    arguments = harness.parser(__doc__).parse_args()
    harness.print_header("file", "`lagrangian`", "LB-MST", "`matroid`", "LB-MI")
    for name, (by_trees, by_intersection, seconds) in TABLE_2_2.items():
        problem = qm.read(arguments.data / "mstc_zkp" / f"{name}.gcc")
        qm.bound(problem, "matroid")  # loads the compiled code
        bounds = [qm.bound(problem, method) for method in ("lagrangian", "matroid")]
        first, second = (f"{bound.value:.1f} in {bound.seconds:.2f} s" for bound in bounds)
        harness.print_row(name, first, by_trees, second, f"{by_intersection} in {seconds} s")

    print()
    harness.print_header("APC, n = 100, 9,950 conflicts", "qubo_mip", "plain HiGHS, `pairs`")
    for seed in range(5):
        problem = qm.generate("apc", seed, size=100, conflicts=9950)
        qm.solve(problem)
        plain = harness.by_plain_solver(problem, "pairs", "highs", arguments.time_limit)
        harness.print_row(f"seed {seed}", harness.by_us(problem, arguments.time_limit), plain)


if __name__ == "__main__":
    main()
