import contextlib
import random
from pathlib import Path

import numpy as np
import pytest

import qubo_mip as qm
from qubo_mip.formats.own.document import document_of
from tests.formats.samples import FILES, samples

STORED = Path(__file__).parents[1] / "samples"
every_file = pytest.mark.parametrize(("name", "suffix"), FILES)


@pytest.mark.slow
@every_file
def test_round_trip(name, suffix, tmp_path):
    for seed in range(2):
        problem, path = samples(seed)[name][0], tmp_path / f"problem.{suffix}"
        qm.write(problem, path)
        back = qm.read(path)
        before, after = qm.solve(problem), qm.solve(back)
        assert (back.sense, after.status, after.objective) == (
            problem.sense,
            before.status,
            before.objective,
        )
        if suffix == "json":
            assert (type(back), list(back.labels)) == (type(problem), list(problem.labels))
            assert document_of(back) == document_of(problem)


@pytest.mark.slow
@every_file
def test_damaged_file_gives_a_problem_or_an_input_error(name, suffix, tmp_path):
    path, chance = tmp_path / f"problem.{suffix}", random.Random(f"{name}.{suffix}")
    qm.write(samples(0)[name][0], path)
    clean, refusals = path.read_bytes(), 0
    junk = [
        b"",
        b"-",
        b"0",
        b" ",
        b"\n",
        b",",
        b";",
        b'"',
        b"[",
        b"]",
        b"{}",
        b"null",
        b"1e999",
        b"nan",
        b"9" * 13,
        b"\xff",
        b"x",
        b".5",
        b"true",
    ]
    for _ in range(60):
        damaged = clean
        for _ in range(chance.randint(1, 2)):
            at = chance.randrange(len(damaged) + 1)
            lost = chance.choice([0, 1, 1, 2, 9, 10**6])
            damaged = damaged[:at] + chance.choice(junk) + damaged[at + lost :]
        path.write_bytes(damaged)
        try:
            assert qm.read(path).sense in ("min", "max")
        except qm.InputError as error:
            refusals += 1
            assert path.name in str(error)
    assert refusals > 0


@pytest.mark.slow
@pytest.mark.parametrize("suffix", sorted({suffix for _, suffix in FILES} - {"json"}))
def test_a_format_holds_the_optimum_or_refuses(suffix, tmp_path):
    written = 0
    for name, (problem, _) in samples(0).items():
        path = tmp_path / f"{name}.{suffix}"
        with contextlib.suppress(qm.InputError):
            qm.write(problem, path)
        if path.exists() and name != "awkward":
            written += 1
            assert qm.solve(qm.read(path)).objective == pytest.approx(
                qm.solve(problem).objective
            ), name
    assert written > 0


def test_loss_needs_consent_and_is_told(tmp_path):
    problem, path = qm.Qubo([[3, -5], [0, 1]], offset=10, sense="max"), tmp_path / "p.qubo"
    with pytest.raises(qm.InputError, match="would lose the offset 10 and the sense max"):
        qm.write(problem, path)
    assert not path.exists()
    with pytest.warns(UserWarning, match="objective is 10 - that of"):
        qm.write(problem, path, lossy=True)
    assert 10 - qm.solve(qm.read(path)).objective == qm.solve(problem).objective


def test_version_1_of_every_problem_still_opens(tmp_path):
    lines = (STORED / "problems_v1.txt").read_text().splitlines()
    assert len(lines) >= 39
    for line in lines:
        optimum, document = line.split(" ", 1)
        (tmp_path / "p.json").write_text(document)
        assert str(qm.solve(qm.read(tmp_path / "p.json")).objective) == optimum


def test_a_complaint_of_highs_that_is_not_text_is_still_a_refusal(tmp_path, monkeypatch):
    qm.write(qm.Qubo([[1]]), tmp_path / "small.mps")
    monkeypatch.setattr("highspy.Highs.readModel", lambda *_: b"\x87".decode())
    with pytest.raises(qm.InputError, match="reads cleanly"):
        qm.read(tmp_path / "small.mps")


def test_our_matrix_market_file_may_gain_trailing_spaces(tmp_path):
    path = tmp_path / "small.mtx"
    qm.write(qm.Qubo([[1, -3], [0, 1]]), path)
    path.write_text(path.read_text().replace("\n", " \n"))
    assert qm.read(path).evaluate([1, 1]) == -1


@pytest.mark.parametrize("header", ["", "p wcnf 6 12 9\n", "p cnf 6 12\n"])
@pytest.mark.parametrize("seed", range(5))
def test_clauses_read_the_same_on_one_line_each_as_broken_over_lines(header, seed, tmp_path):
    random, rows = np.random.default_rng(seed), []
    for _ in range(12):
        weight = "h" if not header and random.random() < 0.2 else random.integers(1, 11)
        literals = random.choice([-6, -5, -2, -1, 1, 2, 3, 6], random.integers(1, 5))
        rows.append(" ".join(map(str, [weight] * ("p cnf" not in header) + [*literals])))
    documents = []
    for ending in (" 0\n", "\n0\n"):
        (tmp_path / "in.wcnf").write_text(header + "".join(row + ending for row in rows))
        qm.write(qm.read(tmp_path / "in.wcnf"), tmp_path / "out.json")
        documents.append((tmp_path / "out.json").read_text())
    assert documents[0] == documents[1]


@pytest.mark.parametrize("weight", [1.5, 2**63 + 1])
def test_a_weight_that_is_no_int64_is_read_exactly(weight, tmp_path):
    (tmp_path / "in.wcnf").write_text(f"{weight} 1 2 0\n")
    assert qm.read(tmp_path / "in.wcnf").evaluate({1: 0, 2: 0}) == weight
