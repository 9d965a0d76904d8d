"""Solving without and with a certificate, and checking it."""

import tempfile
import time
from pathlib import Path

import harness

import qubo_mip as qm


def files(data, patterns):
    """By default, the QUBO and max-cut files of the yardstick."""
    if patterns:
        return [(path, None) for pattern in patterns for path in sorted(data.glob(pattern))]
    rows = harness.read_table(data / "yardstick.csv")
    return [(data / row["path"], row["format"]) for row in rows if "mstc" not in row["path"]]


def row(problem, time_limit, path):
    for options in {}, {"certificate": path}:  # this loads the code
        qm.solve(problem, time_limit=0.2, **options)
    plain = harness.by_us(problem, time_limit)
    known = plain.objective if plain.proved else None
    certified = harness.by_us(problem, time_limit, known, certificate=path)
    began = time.perf_counter()
    verification = qm.verify(problem, path)
    seconds = time.perf_counter() - began
    assert verification, verification
    size = f"{path.stat().st_size / 1e6:.2f} MB"
    return plain, certified, f"{seconds:.2f} s", size, f"{verification.proves} {verification.bound}"


if __name__ == "__main__":
    parser = harness.parser(__doc__)
    parser.add_argument("--files", nargs="+", help="patterns within the folder")
    arguments = parser.parse_args()
    harness.print_header("file", "solving", "with a certificate", "checking", "size", "it proves")
    with tempfile.TemporaryDirectory() as folder:
        for file, format in files(arguments.data, arguments.files):
            cells = row(qm.read(file, format), arguments.time_limit, Path(folder, "run.proof"))
            harness.print_row(file.name, *cells)
