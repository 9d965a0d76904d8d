import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qubo_mip as qm
from tests.qubo.cases import frustrated, minimum

QAPLIB = "2 11\n\n0 3\n1 0\n\n0 5 2\n0\n"
QKP = "r_3_50_1\n3\n5 1 1\n0 0\n9\n\n0\n2\n2 1 1\n\nComments\nDensity : 50 %\n"
QMSTP = """param n := 3 ;
param m := 3 ;
set Edges := (1,2) (2,3) (1,3) ;
param c := [1,2] 1 [2,3] 1 [1,3] 2 ;
param q :=
[1,2,2,3] 9 [2,3,1,2] 9 [1,2,1,3] 4 [1,3,2,3] 1.5 [2,3,1,3] 1 ;
end;
"""
MARKET = "%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 3\n1 1 -1\n2 1 0\n3 1 -2.5\n"
RND = "Nombre del problema: star\n4 9 3\n1 2\n1 3\n1 4\n"
LP = """Maximize
 obj: x#1 + y + 2 z + 4 + [ -6 x#1 * z + 2 y ^2 ]/2
Subject To
 c: y + z <= 1
Binary
 x#1 y z
End
"""
SAMPLES = [
    ("a.dat", QAPLIB, {"format": "qaplib"}, 11),
    ("a.dat", QAPLIB, {"problem": "qbap"}, 6),
    ("a.txt", QKP, {}, 11),
    ("a.txt", QMSTP, {}, 5.5),
    ("a.txt", QMSTP, {"problem": "qbst"}, 2),
    ("a.mtx", MARKET, {"problem": "bandwidth"}, 1),
    ("a.mtx", MARKET, {"problem": "qubo"}, -6),
    ("a.mtx.rnd", RND, {}, 2),
    ("a.lp", LP, {}, 7),
]


def read(folder, name, text, **options):
    Path(folder, name).write_text(text)
    return qm.read(Path(folder, name), **options)


@pytest.mark.parametrize(("name", "text", "options", "optimum"), SAMPLES)
def test_meaning(tmp_path, name, text, options, optimum):
    problem = read(tmp_path, name, text, **options)
    assert (
        qm.solve(problem).objective
        == qm.solve(qm.build(problem), method="mip").objective
        == optimum
    )


@pytest.mark.parametrize("suffix", [".lp", ".mps", ".mps.gz"])
def test_an_exported_quadratic_objective_reads_back(tmp_path, suffix):
    matrix = frustrated(8, seed=0)
    qm.export(qm.Qubo(-matrix, offset=2.5, sense="max"), tmp_path / f"a{suffix}", "quadratic")
    assert qm.solve(qm.read(tmp_path / f"a{suffix}")).objective == 2.5 - minimum(matrix)


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("a.dat", QAPLIB[:-2], {"format": "qaplib"}, "line 6: the file ends"),
        ("a.dat", QAPLIB + "7\n", {"format": "qaplib"}, "line 8: the file has more"),
        ("a.txt", QKP.replace("\n0\n2", "\n1\n2"), {}, "line 7: expected 0"),
        ("a.txt", QMSTP.replace("[1,2,1,3]", "[1,2,3,3]"), {}, "line 6: .* not in the graph"),
        ("a.txt", QMSTP[:-12], {}, "truncated"),
        ("a.mtx", MARKET, {}, "say what to ask"),
        ("a.mtx", MARKET.replace("real", "complex"), {"problem": "qubo"}, "line 1: expected"),
        ("a.mtx", MARKET.replace("3 3 3", "3 4 3"), {"problem": "bandwidth"}, "must be square"),
        ("a.lp", LP[:-4], {}, "truncated"),
        (
            "a.lp",
            LP.replace("x#1 y z", "x#1 z"),
            {},
            "the square of y is not solved",
        ),
        ("a.lp", LP.replace("y + z <=", "y z <="), {}, "line 4: .* HiGHS"),
    ],
)
def test_faults_are_named(tmp_path, name, text, options, message):
    with pytest.raises(qm.InputError, match=message):
        read(tmp_path, name, text, **options)


@pytest.mark.parametrize(("name", "text", "options", "optimum"), SAMPLES)
@settings(max_examples=120)
@given(place=st.integers(0, 170), lost=st.integers(0, 9), junk=st.text("0129-.e \n;[²", max_size=3))
def test_damage_gives_a_problem_or_an_input_error(name, text, options, optimum, place, lost, junk):
    place %= len(text)
    with tempfile.TemporaryDirectory() as folder:
        try:
            problem = read(folder, name, text[:place] + junk + text[place + lost :], **options)
        except qm.InputError as error:
            assert name in str(error)
        else:
            assert problem.sense in ("min", "max")


def test_public_lp_file_with_a_quadratic_objective(data):
    assert qm.solve(qm.read(data / "qoblib_mis" / "karate.lp.xz")).objective == 20
