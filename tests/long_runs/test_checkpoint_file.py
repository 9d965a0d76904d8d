"""What a checkpoint file holds, and what becomes of one that is damaged or foreign."""

import json
import shutil
import zipfile
from pathlib import Path
from random import Random

import networkx as nx
import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from qubo_mip.core.checkpoints.file import read_checkpoint
from qubo_mip.core.result import Stop
from qubo_mip.qubo.bounds.semidefinite_node import SemidefiniteBound
from qubo_mip.semidefinite.relaxation import Relaxation
from tests.long_runs.cases import CASES, answer, dense_cut, tree_with_conflicts, unaided
from tests.long_runs.mishaps import stopped_after

SAMPLES = Path(__file__).parents[1] / "samples" / "checkpoints_v1"


@pytest.fixture
def path(tmp_path):
    with stopped_after(6):
        unaided("conflicts", checkpoint=tmp_path / "run.checkpoint")
    return tmp_path / "run.checkpoint"


def open_nodes(path):
    records = [own for own in read_checkpoint(path)[1].values() if hasattr(own, "trees")]
    return sum(len(tree.nodes) for own in records for tree in own.trees.values())


def assert_is_refused(path, problem, message):
    before = path.read_bytes()
    with pytest.raises(qm.InputError, match=message):
        qm.solve(problem, checkpoint=path)
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]


def test_a_file_that_is_cut_short_is_refused(path):
    content = path.read_bytes()
    for length in 0, 1, 100, len(content) // 2, len(content) - 1:
        path.write_bytes(content[:length])
        assert_is_refused(path, tree_with_conflicts(), "damaged, cut short")


def test_a_flipped_bit_is_refused_or_harmless(path):
    """An archive has bytes that nothing depends on, such as its dates."""
    content, random, refused = path.read_bytes(), Random(0), 0
    intact = repr(read_checkpoint(path))
    for _ in range(200):
        damaged = bytearray(content)
        damaged[random.randrange(len(content))] ^= 1 << random.randrange(8)
        path.write_bytes(damaged)
        try:
            assert repr(read_checkpoint(path)) == intact
        except qm.InputError:
            refused += 1
    assert refused > 180


def test_the_file_of_another_problem_is_refused(path):
    for other in tree_with_conflicts(conflicts=499), dense_cut(10), qm.build(dense_cut(10)):
        assert_is_refused(path, other, "checkpoint of another problem")


def test_a_newer_version_is_named(path):
    with zipfile.ZipFile(path, "w") as archive:
        heading = {"format": "qubo_mip checkpoint", "version": 2}
        archive.writestr("checkpoint.json", json.dumps(heading))
    assert_is_refused(path, tree_with_conflicts(), "version 2 of its format")


def test_a_missing_folder_is_refused_before_the_solve(tmp_path):
    with pytest.raises(qm.InputError, match="cannot write"):
        qm.solve(dense_cut(5), checkpoint=tmp_path / "missing" / "run.checkpoint")


@pytest.mark.parametrize("name", ["a" * 300, "a\0b", "loop", "dangling"])
def test_an_impossible_name_is_refused(name, tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    (tmp_path / "dangling").symlink_to("missing/run")
    with pytest.raises(qm.InputError, match="cannot write"):
        qm.solve(dense_cut(5), checkpoint=tmp_path / name)


@pytest.mark.parametrize("option", ["checkpoint", "certificate"])
def test_a_long_name_is_written_where_the_solve_began(option, tmp_path, monkeypatch):
    name = "\N{GRINNING FACE}" * 60
    (elsewhere := tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path)
    qm.solve(dense_cut(12), progress=lambda _: monkeypatch.chdir(elsewhere), **{option: name})
    assert (tmp_path / name).exists() and not list(elsewhere.iterdir())


def test_a_run_that_stops_before_reading_its_model_has_not_resumed(path):
    before = path.read_bytes()
    result = qm.solve(qm.build(dense_cut(12)), checkpoint=path, time_limit=0)
    assert "resumed" not in str(result.notes) and path.read_bytes() == before


def test_a_start_does_not_make_a_model_another_problem(tmp_path):
    def model():
        own = pyo.ConcreteModel()
        own.x = x = pyo.Var(range(3), domain=pyo.Binary)
        own.cost = pyo.Objective(expr=x[0] * x[1] - x[1] * x[2] - x[0])
        own.two = pyo.Constraint(expr=x[2] + x[1] + x[0] <= 2)
        return own

    first = qm.solve(model(), checkpoint=tmp_path / "run")
    assert qm.solve(model(), checkpoint=tmp_path / "run", start=first.solution).objective == -1


def test_repeated_splitting_resumes_and_makes_no_qubo(tmp_path):
    problem = qm.KPartition(nx.gnm_random_graph(24, 120, 0), 5)
    options = {"method": "hierarchical", "checkpoint": tmp_path / "run"}
    first = qm.solve(problem, **options)
    assert qm.solve(problem, time_limit=0, **options).objective == first.objective < 120
    assert "polynomial" not in vars(problem._data)


def test_after_a_kill_another_method_has_the_solution_and_the_bound(tmp_path, monkeypatch):
    path, copy, converge = tmp_path / "run", tmp_path / "copy", SemidefiniteBound._converge

    def converge_and_copy(node_bound, *arguments):
        converge(node_bound, *arguments)
        node_bound._run.checkpoint._write()
        shutil.copy(path, copy)
        node_bound._run.halt(Stop.INTERRUPTED)

    monkeypatch.setattr(SemidefiniteBound, "_converge", converge_and_copy)
    first = qm.solve(dense_cut(), checkpoint=path)
    second = qm.solve(dense_cut(), checkpoint=copy, presolve=False, time_limit=0)
    assert (second.objective, second.bound) == (first.objective, first.bound)


def test_a_root_keeps_its_multipliers_and_cuts(tmp_path, monkeypatch):
    path, rounds, counts = tmp_path / "run.checkpoint", Relaxation.rounds, []

    def two_rounds(relaxation, run):
        counts.append(len(relaxation._cuts))
        for done, value in enumerate(rounds(relaxation, run)):
            yield value
            if done == 2:
                run.halt(Stop.INTERRUPTED)

    monkeypatch.setattr(Relaxation, "rounds", two_rounds)
    first, second = (qm.solve(dense_cut(90), method="sdp", checkpoint=path) for _ in range(2))
    assert counts[0] == 0 and counts[-1] > 50
    assert second.bound < first.bound


def test_a_solver_keeps_its_incumbent_and_says_so(tmp_path):
    options = {"solver": "scip", "formulation": "standard", "checkpoint": tmp_path / "run"}
    first = qm.solve(dense_cut(40), solver_options={"limits/nodes": 1}, **options)
    assert "only the incumbent and the bound" in first.notes[-1] and "scip" in first.notes[-1]
    second = qm.solve(dense_cut(40), time_limit=0.1, **options)
    assert second.objective >= first.objective and second.bound <= first.bound


@pytest.mark.parametrize("sample", sorted(SAMPLES.iterdir()), ids=lambda path: path.stem)
def test_version_1_still_resumes(sample, tmp_path):
    name = sample.stem.replace("_", " ")
    make, options = CASES[name]
    result = unaided(name, checkpoint=shutil.copy(sample, tmp_path))
    assert answer(result) == answer(qm.solve(make(), **options))
    assert any(note.startswith("resumed") for note in result.notes)
    assert open_nodes(sample) > 0 == open_nodes(tmp_path / sample.name), "they were passed over"
