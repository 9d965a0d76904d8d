"""Our bounds, preprocessing, heuristics and exact methods beside the figures of their papers."""

import statistics
from pathlib import Path

import harness

import qubo_mip as qm

# Tavares (2008) on gka1d to gka10d, as maxima: Tables 8.3, 8.5 and 8.7, after three rounds.
CUBIC = [6333, 6709.82, 9374.79, 11321.82, 13044.5, 15664.33, 18340, 20625.67, 21753.67, 25951.67]
PERCENT_ABOVE_CUBIC = [0.3, 5.8, 6.5, 7.8, 7.2, 6.1, 2.7, 1.9, 1.3, 0.6]
BOUNDS = {
    "roof": [7063.5, 12297, 18053.5, 25156.5, 30732, 37334.5, 44171.5, 50239.5, 55130, 63830.5],
    "iterated": [
        6424.5, 7791, 10875.25, 13425.5, 15538.13, 18041.5, 20614.75, 22723.5, 24109, 28370.5,
    ],
    "squeezed": [
        6340.22, 7135.98, 10062.67, 12358.87, 14370.52,
        17016.77, 19114.8, 21432.43, 22436.98, 26630.88,
    ],
    "project-lift": [c * (1 + p / 100) for c, p in zip(CUBIC, PERCENT_ABOVE_CUBIC, strict=True)],
    "cubic": CUBIC,
    "sdp": [
        6592.77, 7234.24, 9962.97, 11592.46, 12632.1,
        15235.31, 15671.97, 17353.3, 17010.86, 20421.35,
    ],
}  # fmt: skip
# By family, in percent: the variables removed (Table 7.1), and ACSIOM's shortfall (Table 6.17).
REMOVED = {"a": 64.0, "b": 68.2, "c": 30.2, "d": 1.6, "bqp50": 100.0, "bqp100": 36.3}
SHORTFALL = {"a": 0.24, "b": 10.97, "c": 0.14, "d": 0.23, "e": 0.33, "f": 0.66}
SHORTFALL |= {"bqp50": 0.41, "bqp100": 0.58, "bqp250": 0.51, "bqp500": 0.57, "bqp1000": 0.41}
BEST_OF_GKA_F = [-61194, -100161, -138035, -172771, -190507]


def family(name: str, data: Path) -> list[tuple[qm.Qubo, float]]:
    """Each problem with its best known value."""
    if name == "f":
        return [(qm.generate(f"gka{k}f"), best) for k, best in enumerate(BEST_OF_GKA_F, 1)]
    known = harness.published_values(data)
    if name.startswith("bqp"):
        (path,) = data.glob(f"orlib/{name}.*")
        return [(qm.read(path, instance=k), known[f"orlib/{path.name}#{k}"]) for k in range(1, 11)]
    paths = sorted(data.glob(f"biqmac_qubo/gka*{name}.sparse"))
    return [(qm.read(path), known[f"biqmac_qubo/{path.name}"]) for path in paths]


def bounds() -> None:
    harness.print_header("ours (published)", *(f"`{name}`" for name in BOUNDS))
    seconds = {name: [] for name in BOUNDS}
    for k in range(10):
        problem, cells = qm.generate(f"gka{k + 1}d"), []
        for name, values in BOUNDS.items():
            bound = qm.bound(problem, name)
            seconds[name].append(bound.seconds)
            cells.append(f"{-bound.value:.1f} ({values[k]:.1f})")
        harness.print_row(f"gka{k + 1}d", *cells)
    harness.print_row(
        "median time", *(f"{statistics.median(own):.3f} s" for own in seconds.values())
    )


def percentages(data: Path) -> None:
    harness.print_header(
        "family", "removed by `full`", "Table 7.1", "`acsiom` short by", "Table 6.17"
    )
    for name, published in SHORTFALL.items():
        cases, removal = family(name, data), ["", ""]
        if name in REMOVED:
            reduced = [qm.presolve(problem, "full") for problem, _ in cases]
            share = statistics.fmean(1 - own.remaining / own.variables for own in reduced)
            removal = [f"{share:.1%}", f"{REMOVED[name]}%"]
        shortfall = statistics.fmean(
            1 - qm.solve(problem, method="acsiom").objective / best for problem, best in cases
        )
        label = name if name.startswith("bqp") else f"GKA {name}"
        harness.print_row(label, *removal, f"{shortfall:.2%}", f"{published}%")


def exact_methods(time_limit: float) -> None:
    harness.print_header("instance", "method", "time", "objective", "by its paper")
    cases = [
        ("qcp", {"size": 500, "density": density}, method, "")
        for density in (1, 0.9)
        for method in ("dca", None)
    ]
    cases.append(("family-n", {"size": 75}, None, ""))
    cases.append(("palubeckis", {"width": 6, "height": 5}, None, (10 - 1) * 60**2 // 4))
    for kind, parameters, method, optimum in cases:
        problem = qm.generate(kind, **parameters)
        qm.solve(problem, method=method, time_limit=1)  # loads the compiled code
        outcome = harness.by_us(problem, time_limit, method=method)
        label = harness.described(kind, parameters)
        harness.print_row(label, method or "default", outcome, outcome.objective, optimum)


if __name__ == "__main__":
    arguments = harness.parser(__doc__).parse_args()
    bounds()
    percentages(arguments.data)
    exact_methods(arguments.time_limit)
