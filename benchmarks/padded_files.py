"""Small compressed files that unpack to 300 MB of padding, each read under a cap of 2 GB."""

import argparse
import bz2
import gzip
import io
import itertools
import json
import lzma
import multiprocessing
import resource
import tempfile
import time
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import dimod
import harness
import networkx as nx
import scipy.io

import qubo_mip as qm
from qubo_mip.formats.solution import check_solution
from qubo_mip.formats.table import FORMATS

SIZE, PIECE, CAP = 300_000_000, 6_000_000, 2_000_000 * 1024
PADDINGS = {
    "newlines": b"\n",
    "CRLF": b"\r\n",
    "spaces": b" ",
    "comment lines": b"#\n",
    "long comments": b"# " + b"a remark " * 8 + b"\n",
    "commas": b",",
    "lines of commas": b",,,\n",
    "one endless word": b"x",
    "NULs": b"\0",
}
PACKERS = {"gz": gzip.compress, "xz": partial(lzma.compress, preset=1), "bz2": bz2.compress}
PLACES = ("before", "inside", "after")
MARKS = {"lp": b"\\", "mps": b"*", "opb": b"*", "clq": b"c", "wcnf": b"c", "qubo": b"c"}
GRAPHS = ("mc", "clq", "gr", "graph", "edges", "edgelist", "graphml", "gml")
QUBO = qm.Qubo([[-4, 6], [0, 1]])


def write_samples(folder: Path) -> None:
    graph, table = nx.path_graph(4), [[0, 1], [2, 0]]
    for problem, suffixes in (
        (QUBO, "sparse qs qubo coo bqpjson json csv mtx lp mps qplib xlsx npy npz"),
        (qm.Qubo(table, sense="max"), "orlib"),
        (qm.MaxCut(graph), "mc clq b gr graph edges"),
        (qm.MaxSat([[1, 2], [-1]], [2, 3]), "wcnf"),
        (qm.mstc(graph, []), "gcc"),
        (qm.kpc([1, 2], [1, 1], 1, [(0, 1)]), "kpc"),
        (qm.qap(table, table), "qap"),
        (qm.qkp(table, [1, 1], 1), "qkp"),
        (qm.qmst([(0, 1), (1, 2)], table), "qmstp"),
        (qm.Binarization(table), "png"),
    ):
        for suffix in suffixes.split():
            qm.write(problem, folder / f"sample.{suffix}")
    nx.write_edgelist(graph, folder / "sample.edgelist")
    nx.write_graphml(graph, folder / "sample.graphml")
    nx.write_gml(graph, folder / "sample.gml")
    scipy.io.savemat(folder / "sample.mat", {"Q": table})
    model = dimod.BQM(table, "SPIN")
    (folder / "sample.bqm").write_bytes(model.to_file().read())
    (folder / "dimod.json").write_text(json.dumps(model.to_serializable(), indent=1))
    (folder / "sample.opb").write_text("min: +2 x1 -6 x1 x2 ;\n+1 x1 >= 1 ;\n")
    (folder / "sample.pgm").write_text("P2\n1 1\n255\n7\n")
    (folder / "json.solution").write_text("[\n1,\n0]\n")
    (folder / "columns.solution").write_text("x_0 1\nx_1 0\n")


def split(content: bytes, place: str) -> tuple[bytes, bytes]:
    middle = content.find(b"\n", len(content) // 3) + 1 or len(content) // 2
    cut = {"before": 0, "inside": middle, "after": len(content)}[place]
    return content[:cut], content[cut:]


@cache
def packed_padding(unit: bytes, packer: str) -> bytes:
    """Each of the three formats may be joined from parts."""
    return PACKERS[packer](unit * (PIECE // len(unit))) * (SIZE // PIECE)


def padded(sample: Path, unit: bytes, place: str, packer: str) -> bytes:
    if packer != "zip":
        front, back = map(PACKERS[packer], split(sample.read_bytes(), place))
        return front + packed_padding(unit, packer) + back
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(sample) as plain,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for name in plain.namelist():
            front, back = split(plain.read(name), place)
            count = SIZE // PIECE * name.endswith(("sheet1.xml", "data.npy"))
            with archive.open(name, "w") as member:
                member.writelines([front, *[unit * (PIECE // len(unit))] * count, back])
    return stream.getvalue()


def cases(samples: list[Path], everywhere: bool) -> Iterator[tuple[Path, str, str, str]]:
    for (k, sample), (j, padding) in itertools.product(enumerate(samples), enumerate(PADDINGS)):
        packers = ["gz", *("xz", "bz2") * (sample.suffix in (".csv", ".json", ".mc"))]
        packers += ["zip"] * (sample.suffix in (".xlsx", ".npz") and j % 4 == 0)
        places = PLACES if everywhere else [PLACES[(k + j) % 3]]
        yield from itertools.product([sample], [padding], places, packers)


def measure(path: Path, suffix: str) -> tuple[float, int, str]:
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    start, answer = time.perf_counter(), "read"
    try:
        if suffix == "solution":
            check_solution(QUBO, path)
        else:
            qm.read(path, problem="maxcut" if suffix in GRAPHS else None)
    except qm.InputError as error:
        answer = str(error).replace(str(path), "")[:90]
    return time.perf_counter() - start, harness.peak_megabytes(), answer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--everywhere", action="store_true", help="all three places, not one")
    parser.add_argument("--each", action="store_true", help="print a line for each file")
    parser.add_argument("--only", nargs="*", help="the suffixes to try")
    options, results = parser.parse_args(), defaultdict(list)
    for entry in FORMATS.values():
        entry.load()
    with tempfile.TemporaryDirectory() as folder:
        write_samples(Path(folder))
        samples = sorted(Path(folder).iterdir())
        for sample, padding, place, packer in cases(samples, options.everywhere):
            suffix = sample.suffix[1:]
            if options.only and suffix not in options.only:
                continue
            unit = PADDINGS[padding].replace(b"#", MARKS.get(suffix, b"#"))
            path = sample.with_name(f"padded.{suffix}.{packer}".removesuffix(".zip"))
            path.write_bytes(padded(sample, unit, place, packer))
            with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as fresh:
                seconds, peak, answer = fresh.submit(measure, path, suffix).result()
            results[padding].append((seconds, peak, answer == "read"))
            if options.each:
                harness.print_row(
                    f"{seconds:.1f}", peak, sample.name, padding, place, packer, answer
                )
    harness.print_header("padding", "read", "refused", "worst time", "peak memory")
    for padding, own in results.items():
        seconds, peaks, read = zip(*own, strict=True)
        worst = f"{max(seconds):.1f} s", f"{max(peaks)} MB"
        harness.print_row(padding, sum(read), len(own) - sum(read), *worst)


if __name__ == "__main__":
    main()
