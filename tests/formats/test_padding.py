"""Memory follows the entries of a file, and messages count the lines that were dropped."""

import bz2
import gzip
import io
import lzma
import random
import re
import tracemalloc
import zipfile

import numpy as np
import pytest

import qubo_mip as qm
from qubo_mip.formats.solution import check_solution
from qubo_mip.formats.text import decoding, padding
from qubo_mip.formats.text.source import Source
from tests.formats.test_manual import EXAMPLES, GRAPHS

SIZE = 8_000_000
BLANKS = 200_000


@pytest.fixture
def low_limit(monkeypatch):
    monkeypatch.setattr(padding, "MOST_PADDING", SIZE // 16)


def peak_of(action):
    tracemalloc.start()
    try:
        return action(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def problem_of(format):
    return "maxcut" if format in GRAPHS else None


@pytest.mark.parametrize("format", EXAMPLES)
def test_blank_lines_cost_no_memory(tmp_path, format):
    path, blank = tmp_path / "padded.gz", " \r\n" * (SIZE // 6)
    path.write_bytes(EXAMPLES[format].encode())
    expected = repr(qm.read(path, format, problem_of(format)))
    path.write_bytes(gzip.compress((blank + EXAMPLES[format] + blank).encode(), 1))
    problem, peak = peak_of(lambda: qm.read(path, format, problem_of(format)))
    assert repr(problem) == expected and peak < SIZE / 4


@pytest.mark.parametrize("format", EXAMPLES)
def test_a_fault_keeps_its_line(read, format):
    def message(gap):
        text = "\n" * gap + EXAMPLES[format] + "?x < ?"
        with pytest.raises(qm.InputError) as fault:
            read("faulty", text, format=format, problem=problem_of(format))
        return str(fault.value)

    shifted = re.sub(r"(?<=line )\d+", lambda found: str(int(found[0]) + BLANKS), message(0))
    assert message(BLANKS) == shifted


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("end", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-16"), ("\r", "utf-8")]
)
def test_every_line_keeps_its_number(tmp_path, seed, end, encoding):
    draw, lines = random.Random(seed), []
    for _ in range(40):
        lines += [draw.choice(["", " ", "\t \t"])] * draw.choice([0, 1, 50, 3000, 70_000])
        lines.append(" " * draw.choice([0, 0, 70_000]) + f"é{len(lines) + 1}")
    text = decoding.read_text(Source(tmp_path, end.join(lines).encode(encoding)))
    kept = {k: line for k, line in enumerate(text.string.split("\n"), 1) if line.strip()}
    assert list(kept.values()) == [line for line in lines if line.strip()]
    assert [f"é{text.line_number(k)}" for k in kept] == [line.strip() for line in kept.values()]
    assert text.string.count("\n") < len(lines) / 10


def test_dropped_lines_are_still_isolated_vertices(read):
    text = f"{BLANKS + 2} 1\n{BLANKS + 2}\n% note\n" + "\n" * BLANKS + "1\n"
    problem = read("g.graph", text, problem="maxcut")
    assert problem.evaluate([0] * (BLANKS + 1) + [1]) == 1


def test_comments_keep_their_meaning_behind_padding(read):
    above = "# a remark\n" * 20_000 + "\n" * BLANKS
    assert read("m.coo", above + "# vartype=SPIN\n0 0 3\n").evaluate([-1]) == -3
    assert read("m.qs", above + "# ObjectiveOffset 5\n1 1\n1 1 3\n").evaluate([1]) == 8
    assert len(read("g.csv", above + "a,b\nb,c\nc,d\nd,e\n", problem="maxcut").labels) == 5


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lambda b: lzma.compress(b, preset=0)]
)
@pytest.mark.parametrize("unit", [b" ", b",", b";;\n", b"c\n", b"c note ", b"x", b"\xc2\xa0"])
def test_other_padding_is_refused_early(tmp_path, low_limit, pack, unit):
    path = tmp_path / "g.clq"
    path.write_bytes(pack(b"p edge 2 1\ne 1 2\n" + unit * (SIZE // 2 // len(unit))))

    def refuse():
        with pytest.raises(qm.InputError, match="nearly all padding"):
            qm.read(path)

    refuse()  # loads the reader
    assert peak_of(refuse)[1] < SIZE / 2


def test_only_a_formats_own_comments_are_padding(read, low_limit):
    edges = "".join(f"c{k} c{k + 1}\n" for k in range(30_000))
    assert len(read("g.edges", edges, problem="vertex-cover").labels) == 30_001


def test_a_padded_solution(tmp_path):
    path, problem = tmp_path / "solution.json.gz", qm.Qubo([[3]])
    path.write_bytes(gzip.compress(b"[" + b"\n" * SIZE + b"1]", 1))
    objective, peak = peak_of(lambda: check_solution(problem, path))
    assert objective == 3 and peak < SIZE / 4


def test_a_padded_workbook_is_refused(read, tmp_path):
    qm.write(qm.Qubo([[3]]), tmp_path / "q.xlsx")
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(tmp_path / "q.xlsx") as plain,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as padded,
    ):
        for name in plain.namelist():
            rows = b"<row/>" * SIZE + b"</sheetData>"
            padded.writestr(name, plain.read(name).replace(b"</sheetData>", rows))
    with pytest.raises(qm.InputError, match="nearly all padding"):
        read("padded.xlsx", stream.getvalue())


def test_padding_behind_an_array_is_not_held(tmp_path):
    path = tmp_path / "q.npz"
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("Q.npy", "w") as member,
    ):
        np.save(member, [[3]])
        member.write(bytes(SIZE))
    qm.read(path)
    problem, peak = peak_of(lambda: qm.read(path))
    assert problem.evaluate([1]) == 3 and peak < SIZE / 4


def test_a_padded_picture_is_refused(read):
    with pytest.raises(qm.InputError, match="nearly all padding"):
        read("p.pgm", "P2" + "\n" * SIZE + "1 1\n255\n7\n")


def test_an_endless_row_is_refused(read):
    with pytest.raises(qm.InputError, match="line 2: a row of a table may have up to"):
        read("q.csv", "1,2\n3" + ",0" * 11_000_000)


def test_running_out_of_memory_names_the_file(read, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(padding.Sieve, "sifted", exhausted)
    with pytest.raises(qm.InputError, match=r"g\.mc is too large for the memory"):
        read("g.mc", "1 0\n")
