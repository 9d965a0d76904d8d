import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qubo_mip as qm

GRAPH = "3\n3\n1\n0 1 1\n1 2 2\n2 0 4\n"
GCC = f"# note\ntriangle.gcc\n{GRAPH}0 1 2 1\n"
CMS = f"{GRAPH}0 1 1 2\n1 2 0 1\n"
KPC = (
    "param n := 3;\nparam c := 6\nparam : V : p w :=\n0 6 3\n2 4 3\n1 5 3\n;\n\nset E :=\n0 1\n;\n"
)


def read(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    return qm.read(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "text", "solution"),
    [
        ("a.gcc", GCC, [(0, 1), (2, 0)]),
        ("a.cms", CMS, [(0, 1), (2, 0)]),
        ("a.txt_0.1", KPC, [0, 2]),
    ],
)
def test_meaning(tmp_path, name, text, solution):
    problem = read(tmp_path, name, text)
    assert (len(problem.conflicts), qm.solve(problem).solution) == (1, solution)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.gcc", GRAPH + "0 1 1 1\n", "line 7: the conflict names the edge 1 1, which is not in"),
        ("a.gcc", GRAPH + "0 1 1 0\n", "line 7: the conflict pairs an edge with itself"),
        ("a.gcc", GRAPH + "0 1 1 3\n", "line 7: the index 3 is out of range"),
        ("a.gcc", GRAPH, "truncated"),
        ("a.gcc", GRAPH + "0 1 1 2\n0 1 0 2\n", "has 2 conflicts, but its header declares 1"),
        ("a.cms", CMS.replace("3\n1\n", "3\n2\n"), "ends after 1 of 2 conflicts"),
        ("a.kpc", KPC.removesuffix(";\n"), "truncated"),
        ("a.kpc", KPC.replace("2 4 3", "0 4 3"), "line 5: this item was already given"),
        ("a.kpc", KPC.replace("0 1\n", "1 1\n"), "line 10: the conflict pairs an item with itself"),
    ],
)
def test_faults_name_the_line(tmp_path, name, text, message):
    with pytest.raises(qm.InputError, match=message):
        read(tmp_path, name, text)


@pytest.mark.parametrize(("name", "text"), [("a.gcc", GCC), ("a.cms", CMS), ("a.kpc", KPC)])
@settings(max_examples=200)
@given(place=st.integers(0, 90), lost=st.integers(0, 9), junk=st.text("0129-.e \n#;é²", max_size=3))
def test_damage_gives_a_problem_or_an_input_error(name, text, place, lost, junk):
    with tempfile.TemporaryDirectory() as folder:
        try:
            problem = read(Path(folder), name, text[:place] + junk + text[place + lost :])
        except qm.InputError as error:
            assert name in str(error)
        else:
            assert qm.solve(problem).status in ("optimal", "infeasible")
