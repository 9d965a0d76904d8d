"""A message about labels names one that is at fault."""

import pandas as pd
import pytest

import qubo_mip as qm

PATH = [("a", "b"), ("b", "c")]


def frame(rows, columns):
    return pd.DataFrame([[0, 1], [2, 0]], list(rows), list(columns))


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: qm.Qubo(frame("ab", "aa")), "'a' is repeated"),
        (lambda: qm.Qubo(frame("ab", "ac")), "'b' is a row but no column"),
        (lambda: qm.Qubo(frame("aa", "ac")), "'c' is a column but no row"),
        (lambda: qm.MaxCut(frame("ab", "ab")), r"graph\['a', 'b'\] differs"),
        (lambda: qm.mstc({("a", "b"): 1, ("b", "a"): 2}), r"\('a', 'b'\) in both orders"),
        (lambda: qm.Colouring(PATH).evaluate({"a": 0, "b": 1}), "'c' is missing"),
        (lambda: qm.KPartition(PATH, 3).evaluate(dict.fromkeys("abcd", 0)), "'d' is unknown"),
        (lambda: qm.VertexCover(PATH, {"a": 1, "b": 1}), "no entry for 'c'"),
        (lambda: qm.kpc({"a": 1}, {"a": 1, "z": 1}, 1, []), "an entry for 'z'"),
    ],
)
def test_in_python(action, message):
    with pytest.raises(qm.InputError, match=message):
        action()


def test_in_a_table(tmp_path):
    frame("ab", "ac").to_csv(tmp_path / "q.csv")
    with pytest.raises(qm.InputError, match="'b' is a row but no column"):
        qm.read(tmp_path / "q.csv")
