"""Large covers, a picture and large files: the time and the peak memory of a fresh process."""

import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import harness
import networkx as nx
import numpy as np
from PIL import Image
from scipy.sparse import random_array

import qubo_mip as qm

PLANAR = [(size, density) for size in (50_000, 500_000) for density in (0.1, 0.5, 0.9)]
QUBO_FORMATS = ["biqmac", "qbsolv", "coo", "json"]
GRAPH_FORMATS = ["dimacs", "pace", "metis", "edgelist"]


def read_and_solve(path: Path, time_limit: float) -> list[object]:
    started = time.perf_counter()
    problem = qm.read(path)
    reading = time.perf_counter() - started
    result = qm.solve(problem, time_limit=time_limit)
    total, peak = time.perf_counter() - started, harness.peak_megabytes()
    return [result.status, result.objective, f"{reading:.1f} s", f"{total:.1f} s", f"{peak} MB"]


def write_cover(path: Path, size: int, density: float) -> None:
    qm.write(qm.generate("planar", size=size, density=density), path)


def write_picture(path: Path) -> None:
    rings = np.sin(np.hypot(*np.mgrid[-128:128, -128:128]) / 9) > 0
    grey = 70 + 110 * rings + np.random.default_rng(0).normal(0, 35, rings.shape)
    Image.fromarray(grey.clip(0, 255).astype(np.uint8)).save(path)


def in_a_fresh_process(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        return fresh.submit(function, *arguments).result()


def solving(folder: Path, time_limit: float) -> None:
    harness.print_header("instance", "status", "objective", "reading", "in all", "peak memory")
    for size, density in PLANAR:
        in_a_fresh_process(write_cover, folder / "cover.gr", size, density)
        row = in_a_fresh_process(read_and_solve, folder / "cover.gr", time_limit)
        harness.print_row(f"planar cover, {size:,} vertices, density {density}", *row)
    write_picture(folder / "rings.png")
    row = in_a_fresh_process(read_and_solve, folder / "rings.png", time_limit)
    harness.print_row("noisy picture, 256 x 256", *row)


def reading(folder: Path) -> None:
    matrix = random_array((100_000, 100_000), density=1e-4, rng=0)
    matrix.data = np.ceil(100 * matrix.data)
    edges = [
        (u, v) for u, v in zip(matrix.row.tolist(), matrix.col.tolist(), strict=True) if u != v
    ]
    problems = dict.fromkeys(QUBO_FORMATS, (qm.Qubo(2 * matrix), None))
    problems["rudy"] = qm.MaxCut(dict.fromkeys(edges, 1)), None
    problems |= dict.fromkeys(GRAPH_FORMATS, (qm.VertexCover(nx.Graph(edges)), "vertex-cover"))
    problems["wcnf"] = qm.MaxSat([(u + 1, -v - 1) for u, v in edges]), None
    times = []
    for name, (problem, question) in problems.items():
        qm.write(problem, folder / "large", name, lossy=True)
        started = time.perf_counter()
        qm.read(folder / "large", name, question)
        times.append(f"{time.perf_counter() - started:.2f} s")
    harness.print_header("a million entries", *(f"`{name}`" for name in problems))
    harness.print_row("reading", *times)


if __name__ == "__main__":
    limit = harness.parser(__doc__, time_limit=30, needs_data=False).parse_args().time_limit
    with tempfile.TemporaryDirectory() as scratch:
        solving(Path(scratch), limit)
        reading(Path(scratch))
