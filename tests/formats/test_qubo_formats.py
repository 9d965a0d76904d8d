import bz2
import gzip
import itertools
import lzma
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qubo_mip as qm

TRIPLETS = "3 3\n1 1 -4\n1 2 5\n3 2 -1.5\n"
QBSOLV = "c note\np qubo 0 3 1 2\n0 0 -4\nc couplers\n0 1 5\n1 2 -1.5\n"
SAMPLES = {"biqmac": TRIPLETS, "orlib": f"1\n{TRIPLETS}", "rudy": TRIPLETS, "qbsolv": QBSOLV}
MEANINGS = {
    "biqmac": ("min", lambda a, b, c: -4 * a + 10 * a * b - 3 * b * c),
    "orlib": ("max", lambda a, b, c: -4 * a + 10 * a * b - 3 * b * c),
    "rudy": ("max", lambda a, b, c: 5 * (a != b) - 1.5 * (b != c)),
    "qbsolv": ("min", lambda a, b, c: -4 * a + 5 * a * b - 1.5 * b * c),
}
SAVINGS = {
    "plain": str.encode,
    "gzip": lambda text: gzip.compress(text.encode(), mtime=0),
    "xz": lambda text: lzma.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "utf-16": lambda text: text.encode("utf-16"),
    "bom and crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "tabs and blanks": lambda text: text.replace(" ", " \t").replace("\n", "\n\n").encode(),
    "other numerals": lambda text: text.replace(" 5", " +0.5e1").replace("-4", "-4.00").encode(),
    "code page": lambda text: f"# Jünger\n{text.strip()}".encode("cp1252"),
}


@pytest.fixture
def saved(tmp_path):
    def save(content, name="problem.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize("saving", SAVINGS)
def test_meaning_however_saved(saved, format, saving):
    problem = qm.read(saved(SAVINGS[saving](SAMPLES[format])), format)
    sense, objective = MEANINGS[format]
    assert problem.sense == sense
    assert list(problem.labels) == ([0, 1, 2] if format == "qbsolv" else [1, 2, 3])
    for x in itertools.product((0, 1), repeat=3):
        assert problem.evaluate(x) == objective(*x)


def test_the_three_lookalikes_are_listed(saved):
    with pytest.raises(qm.InputError, match=r"three different.*biqmac.*orlib.*rudy"):
        qm.read(saved(TRIPLETS))


def test_name_content_or_problem_settles_the_format(saved):
    assert qm.read(saved(TRIPLETS, "a.SPARSE.gz")).sense == "min"
    assert isinstance(qm.read(saved(TRIPLETS, "a.mc")), qm.MaxCut)
    assert isinstance(qm.read(saved(TRIPLETS), problem="maxcut"), qm.MaxCut)
    assert qm.read(saved(f"1\n{TRIPLETS}")).sense == "max"
    assert qm.read(saved(QBSOLV), sense="max").sense == "max"


def test_one_of_several_instances_must_be_chosen(saved):
    path = saved(f"2\n{TRIPLETS}1 1\n1 1 7\n")
    assert qm.read(path, instance=2).evaluate([1]) == 7
    with pytest.raises(qm.InputError, match="holds 2 instances: choose"):
        qm.read(path)
    with pytest.raises(qm.InputError, match="no instance 3"):
        qm.read(path, instance=3)


def test_numbers_are_read_exactly(saved):
    big = qm.read(saved("1 1\n1 1 9007199254740993\n"), "biqmac")
    assert big.evaluate([1]) == 9007199254740993
    tenths = qm.read(saved("2 2\n1 1 0.1\n2 2 0.2\n"), "biqmac")
    assert tenths.evaluate([1, 1]) == 0.3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("2 1\n\n1 2 nan\n", "line 3: 'nan' is not a finite number"),
        ("2 1\n1 2 -inf\n", "line 2: '-inf' is not a finite number"),
        ("2 1\n1 2 1e999\n", "line 2: '1e999' is beyond"),
        ("2 1\n1 3 1\n", r"line 2: the index 3 is out of range 1\.\.2"),
        ("2 1\n0 1 1\n", "line 2: the index 0 is out of range"),
        ("2 1\n1.5 2 1\n", "line 2: the index 1.5 is not a whole"),
        ("2 2\n1 2 1\n", "line 2: the file ends after 1 of 2 lines"),
        ("2 2\n1 2 1\n2 2\n", 'line 3: expected "i j q"'),
        ("2 1\n1 2 1\n2 2 1\n", "line 3: the file has more lines"),
        ("2 2\n1 2 1\n2 1 1\n", "line 3: the pair 2 1 was already given on line 2"),
        ("1000000000000 0\n", "line 1: .* over the limit"),
        ("hello\n", "line 1: expected the number of variables"),
        ("", "holds no data"),
        (gzip.compress(TRIPLETS.encode(), mtime=0)[:-9], "damaged or truncated"),
        (b"\x01\x02\x00\x03", "not a text file"),
    ],
)
def test_faults_name_the_file_and_line(saved, content, message):
    with pytest.raises(qm.InputError, match=rf"problem\.txt.*{message}"):
        qm.read(saved(content), "biqmac")


@pytest.mark.parametrize("format", SAMPLES)
@settings(max_examples=150)
@given(place=st.integers(0, 60), lost=st.integers(0, 6), junk=st.text("0189-.e \n#pé²", max_size=3))
def test_damage_gives_a_problem_or_an_input_error(format, place, lost, junk):
    text = SAMPLES[format]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "damaged")
        path.write_text(text[:place] + junk + text[place + lost :], encoding="utf-8")
        try:
            assert qm.read(path, format).sense == MEANINGS[format][0]
        except qm.InputError as error:
            assert "damaged" in str(error)


@pytest.mark.parametrize(
    ("name", "options", "optimum"),
    [
        ("biqmac_qubo/bqp100-1.sparse", {}, -7970),
        ("orlib/bqp100.txt", {"instance": 1}, 7970),
        ("orlib_single/bqp100_1.txt", {"format": "orlib"}, 7970),
        ("qbsolv/bqp100_1.qubo", {"sense": "max"}, 7970),
    ],
)
def test_one_published_instance_in_each_format(data, name, options, optimum):
    assert qm.solve(qm.read(data / name, **options)).objective == optimum
