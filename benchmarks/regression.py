"""The yardstick and a sample of each family, beside another checkout of qubo_mip, in one run."""

import json
import os
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import harness

_WORKER = """
import json, sys
import qubo_mip as qm
for line in sys.stdin:
    function, arguments, keywords, options = json.loads(line)
    result = qm.solve(getattr(qm, function)(*arguments, **keywords), **options)
    print(json.dumps([result.seconds, result.nodes, result.status, result.objective]), flush=True)
"""
FILES = {
    "dense QUBO": ("biqmac_qubo/be100.[23].*", "biqmac_qubo/be150.8.1.*", "biqmac_qubo/gka[78]d.*"),
    "max-cut": ("biqmac_rudy/g05_80.[01]", "biqmac_rudy/pm1d_80.0", "biqmac_rudy/g05_100.0"),
    "tori": ("biqmac_ising/t3g7_5555", "gset/G32.txt"),
    "conflicts": ("kpc/*", "mstc_zkp/z100-300-897.gcc", "mstc_zkp/z300-800-3196.gcc"),
    "sums": ("qaplib/???12[a.]*dat", "qkp/jeu_100_50_*", "qkp/jeu_200_50_1.txt"),
}
GENERATED = {
    "bottleneck": (
        ("qbap", {"size": 20}),
        ("qbkp", {"size": 200, "share": 0.25}),
        ("qbst", {"vertices": 16, "edges": 120}),
    )
}
Call = tuple[str, list[object], dict[str, object]]


class Checkout:
    """A process that solves with the code in this folder."""

    def __init__(self, folder: Path) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _WORKER],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
            cwd=folder, env=os.environ | {"PYTHONPATH": str(folder.resolve())},
        )  # fmt: skip

    def solve(self, call: Call, **options: object) -> list:
        print(json.dumps([*call, options]), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())


def instances(data: Path) -> Iterator[tuple[str, str, Call]]:
    for entry in harness.read_table(data / "yardstick.csv"):
        path = data / entry["path"]
        yield "yardstick", path.name, ("read", [str(path), entry["format"]], {})
    for family, patterns in FILES.items():
        for path in (path for pattern in patterns for path in sorted(data.glob(pattern))):
            format = "rudy" if family in ("max-cut", "tori") else None
            yield family, path.name, ("read", [str(path), format], {})
    for family, kinds in GENERATED.items():
        for kind, parameters in kinds:
            yield family, harness.described(kind, parameters), ("generate", [kind], parameters)


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("other", type=Path, help="the folder of the other checkout")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--families", nargs="+", default=["yardstick", *FILES, *GENERATED])
    arguments = parser.parse_args()
    checkouts = Checkout(Path(__file__).parents[1]), Checkout(arguments.other)
    ratios: dict[str, list[float]] = {}
    harness.print_header("instance", "seconds", "the other", "ratio", "nodes", "the other")
    for family, name, call in instances(arguments.data.resolve()):
        if family not in arguments.families:
            continue
        for checkout in checkouts:  # loads the compiled code, or compiles it
            checkout.solve(call, time_limit=arguments.time_limit)
        runs = [
            [ours.solve(call, seed=seed, time_limit=arguments.time_limit) for ours in checkouts]
            for seed in range(arguments.seeds)
        ]
        if len({run[3] for pair in runs for run in pair if run[2] == "optimal"}) > 1:
            raise SystemExit(f"the optima of {name} differ: {runs}")
        seconds, nodes = (
            [statistics.fmean(pair[side][field] for pair in runs) for side in (0, 1)]
            for field in (0, 1)
        )
        ratios.setdefault(family, []).append(seconds[0] / seconds[1])
        cells = (f"{number:.2f}" for number in (*seconds, ratios[family][-1]))
        harness.print_row(name, *cells, *map(round, nodes))
    harness.print_header("family", "instances", "geometric mean of the ratios")
    for family, own in ratios.items():
        harness.print_row(family, len(own), f"{statistics.geometric_mean(own):.2f}")


if __name__ == "__main__":
    main()
