"""The files of dimod, MATLAB and the Chimera generator, and those that are known but not read."""

import io
import itertools
import json
import pickle
import tarfile
import zipfile

import dimod
import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

import qubo_mip as qm

Q = np.random.default_rng(0).integers(-9, 9, (5, 5))
CHIMERA = "3 2\n1 2 0.400000\n2 3 0.300000\n"
CLOSING = "16    -1.000000     0.100000    -0.400000     0.400000 0\n17 97\n"


def model(vartype, labels=("a", 7, ("b", (1, 2)), 0, 2.5), dtype=np.float64):
    bqm = dimod.BQM(Q.diagonal() / 4, np.triu(Q, 1), 1.5, vartype, dtype=dtype)
    return bqm.relabel_variables(dict(enumerate(labels)), inplace=False)


def as_json(bqm, **changes):
    return json.dumps(bqm.to_serializable() | changes)


def as_mat(arrays, **options):
    stream = io.BytesIO()
    scipy.io.savemat(stream, arrays, **options)
    return stream.getvalue()


@pytest.mark.parametrize("version", ["json", 1, 2])
@pytest.mark.parametrize(
    "bqm",
    [model("SPIN"), model("BINARY"), model("SPIN", range(5), np.float32)],
    ids=["spins", "bits", "numbered"],
)
def test_dimod_models(read, bqm, version):
    content = as_json(bqm) if version == "json" else bqm.to_file(version=version).read()
    result = qm.solve(read("model", content))
    assert result.objective == dimod.ExactSolver().sample(bqm).first.energy
    assert result.objective == bqm.energy(result.solution)


def test_an_empty_dimod_model(read):
    empty = dimod.BQM({}, {}, 2, "BINARY")
    assert read("m.bqm", empty.to_file().read()).evaluate({}) == 2
    assert read("m.json", as_json(empty)).evaluate({}) == 2


def test_a_public_file_of_version_1(data):
    path = data / "format_samples/dimod/5x5_v1.bqm"
    bqm, problem = dimod.BQM.from_file(path.read_bytes()), qm.read(path)
    for x in itertools.product((0, 1), repeat=5):
        assert problem.evaluate(x) == bqm.energy(dict(enumerate(x)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"num_interactions": 99}, "num_interactions"),
        ({"linear_biases": [1]}, "differ in length"),
        ({"quadratic_head": [-1]}, "the index -1 is out of range"),
        ({"quadratic_head": [1]}, "the variable 'b' twice"),
        ({"quadratic_head": [0.5]}, "whole numbers"),
        ({"variable_labels": ["a", "a"]}, "'a' is repeated"),
        ({"quadratic_biases": [float("nan")]}, "must be finite"),
        ({"variable_type": "INTEGER"}, "unknown vartype"),
    ],
)
def test_faults_in_dimods_json(read, changes, message):
    with pytest.raises(qm.InputError, match=message):
        read("m.json", as_json(dimod.BQM({}, {"ab": 1}, 0, "SPIN"), **changes))


def test_a_bqm_file_with_a_damaged_interaction_or_cut_short_is_refused(read):
    content = model("SPIN", range(5)).to_file().read()
    for place in range(len(content) - 24, len(content)):
        with pytest.raises(qm.InputError):
            read("m.bqm", content[:place] + bytes([content[place] ^ 0x81]) + content[place + 1 :])
    for length in range(0, len(content), 7):
        with pytest.raises(qm.InputError):
            read("m.bqm", content[:length])


@pytest.mark.parametrize("kind", [np.array, np.int8, scipy.sparse.csc_array])
@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}])
def test_matlab(read, kind, options):
    best = min(np.array(x) @ Q @ x for x in itertools.product((0, 1), repeat=5))
    problem = read("q.mat", as_mat({"Q": kind(Q), "offset": 2.5}, **options))
    assert qm.solve(problem).objective == best + 2.5


def test_a_mat_file_may_be_a_graph_or_plain_text(read):
    adjacency = nx.to_scipy_sparse_array(nx.petersen_graph()).astype(bool)
    assert qm.solve(read("g.mat", as_mat({"A": adjacency}), problem="maxcut")).objective == 12
    assert read("q.mat", "1 2 3 4\n" * 4).evaluate([1] * 4) == 40


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (as_mat({"Q": Q, "c": Q[0]}), "the arrays Q, c"),
        (as_mat({"Problem": {"A": Q}}), "'Problem' is a struct"),
        (as_mat({"Q": Q * 1j}), "real number"),
        (as_mat({"Q": Q})[:-9], "not a readable MAT-file"),
    ],
    ids=["two", "struct", "complex", "truncated"],
)
def test_faults_in_mat_files(read, content, message):
    with pytest.raises(qm.InputError, match=message):
        read("q.mat", content)


@pytest.mark.parametrize("place", [176, 217])
def test_a_damaged_tag_in_a_mat_file_is_refused(read, place):
    content = bytearray(as_mat({"Q": scipy.sparse.csc_array(np.arange(9.0).reshape(3, 3))}))
    content[place] = 127
    with pytest.raises(qm.InputError, match="damaged"):
        read("q.mat", bytes(content))


def test_the_closing_lines_of_a_chimera_file_are_passed_over(read, run, tmp_path):
    with pytest.warns(UserWarning, match="lines 4 and 5 are passed over"):
        assert qm.solve(read("g.txt", CHIMERA + CLOSING, problem="maxcut")).objective == 0.7
    status, _, errors = run("solve", tmp_path / "g.txt", "--format", "rudy")
    assert status == 0 and errors.count("Note: ") == 1


@pytest.mark.parametrize(
    "surplus",
    ["1 3 5\n", "1 3\n", "1 3 5\n17 97\n", "1 3 5\n" + CLOSING, CLOSING[:-1] + " 1", CLOSING * 2],
)
def test_a_surplus_edge_is_refused(read, surplus):
    with pytest.raises(qm.InputError, match="line 4: the file has more lines"):
        read("g.mc", CHIMERA + surplus)


def test_public_chimera_and_wel_files(data):
    for path in (data / "chimera").iterdir():
        with pytest.warns(UserWarning, match="lines 8066 and 8067"):
            assert len(qm.read(path, "rudy").labels) == 2049
    path = data / "maxcut_mc/mannino_k487c.wel"
    graph, problem = nx.read_weighted_edgelist(path, nodetype=int), qm.read(path, problem="maxcut")
    odd = [v for v in graph if v % 2]
    assert problem.evaluate({v: v % 2 for v in graph}) == nx.cut_size(graph, odd, weight="weight")


def archived(kind):
    stream = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(stream, "w") as archive:
            archive.writestr("q.csv", "1")
    else:
        with tarfile.open(fileobj=stream, mode="w:gz") as archive:
            archive.addfile(tarfile.TarInfo("q.csv"))
    return stream.getvalue()


def lines(generate):
    return "\n".join(generate(nx.path_graph(3)))


UNREAD = {
    "pickle": pickle.dumps(Q),
    "zip archive": archived("zip"),
    "tar archive": archived("tar"),
    "GEXF": lines(nx.generate_gexf),
    "Pajek": lines(nx.generate_pajek),
    "graph6": nx.to_graph6_bytes(nx.path_graph(3)),
    "node-link": json.dumps(nx.node_link_data(nx.path_graph(3), edges="edges")),
    "constrained model": dimod.CQM().to_file().read(),
    "quadratic model": dimod.QM().to_file().read(),
    "discrete model": dimod.DQM().to_file().read(),
    "version 7.3": b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM",
    "TSPLIB": "NAME: t\nTYPE: TSP\nNODE_COORD_SECTION\n1 0 0\n2 0 1\nEOF\n",
    ".nl model": "g3 1 1 0\t# problem unknown\n 2 1 1 0 0\n",
    "PDF": b"%PDF-1.7\n\x00",
}


@pytest.mark.parametrize("name", ["file", "file.mat", "file.lp", "file.xlsx"])
@pytest.mark.parametrize("kind", UNREAD)
def test_a_known_format_is_named_by_its_content(read, kind, name):
    with pytest.raises(qm.InputError, match=f"{kind}.*, which is not read; "):
        read(name, UNREAD[kind])


def test_a_known_format_is_named_by_its_suffix_unless_it_is_another(read):
    with pytest.raises(qm.InputError, match="GAMS model, which is not read"):
        read("m.gms", "Variables x;")
    assert len(read("g.gms", CHIMERA, format="rudy").labels) == 3
    assert read("q.xls", "1\t2\n3\t4\n").evaluate([1, 1]) == 10
