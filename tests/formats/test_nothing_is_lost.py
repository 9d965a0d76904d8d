"""A line, column, field or array is either read or refused, and a number has one meaning."""

import io
import json

import numpy as np
import pytest
from scipy.sparse import csr_array, save_npz

import qubo_mip as qm
from qubo_mip.formats.solution import check_solution

EDGES = "b,c,2\nc,d,3\nd,e,4\ne,f,5\n"
POINTS = "bob,0,1\ncy,9,9\ndi,9,8\n"
Q = np.array([[-3, 4], [0, -2]])


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("source,target,weight\na,b,n/a\n" + EDGES, 2),
        ("source,target,weight\nx,y,heavy\n" + EDGES, 2),
        ("Roads\nsource,target,weight\nx,y,\n" + EDGES, 3),
        ("source,target,km\n" + EDGES + "f,g,n/a", 6),
        ("town,other,km\nx,y,n/a\n" + EDGES, 2),
        ("town,other,km\n" + EDGES + "f,g,(4)", 6),
        ("a,b,two\n" + EDGES, 1),
        ("x,y,?\n" + EDGES, 1),
        ("x,y,\n" + EDGES, 1),
        ("x,y,2 kg\n" + EDGES, 1),
        ("u,v,n/a\n" + EDGES, 1),
        ("x,y,n/a\nz,t,n/a\n" + EDGES, 1),
        ("b\n" + EDGES, 1),
        ("a b 5\nb c\nc d\nd e\ne f\n", 1),
        ('"#N/A",b,1\n' + EDGES, 1),
        ("source,target,km,note\na,b,2,x\nb,c,3,y", 1),
        ("source,target,weight,weight\na,b,2,3", 1),
        ("source;target;weight\na;b;1.500\nb;c;2,5", 2),
        ("source;target;weight\na;b;2.5\nb;c;-1,500", 3),
        ("source\ttarget\tweight\na\tb\t0,25\nb\tc\t12.000", 3),
        ("source;target\n1;2\n2;1.000", 3),
    ],
)
def test_a_doubtful_line_of_edges_is_named(read, text, line):
    with pytest.raises(qm.InputError, match=f"line {line}:"):
        read("g.csv", text, problem="maxcut")


@pytest.mark.parametrize(
    ("text", "cut"),
    [
        ("town,other,km\n" + EDGES, 14),
        ("Roads, by length\ntown,other,km\n" + EDGES, 14),
        ("b,c,weight\n" + EDGES, 14),
        ("u,v,1\n" + EDGES, 15),
        ("u,v\nv,w\nw,x\nx,y", 4),
        ("u,v,w\nu,v,2\nv,w,3", 5),
        ("id,source,target\n7,a,b\n8,b,c", 2),
        (",source,target,km\n0,a,b,2\n1,b,c,3", 5),
        ("source,target,\na,b,2\nb,c,3", 5),
        ("source;target;weight\na;b;1,500\nb;c;2,5", 4),
        ("source;target;weight\na;b;1.500\nb;c;2.5", 4),
        ("source;target;weight\na;b;1.5\nb;c;2,5", 4),
    ],
)
def test_a_sound_list_of_edges_is_read_whole(read, text, cut):
    assert qm.solve(read("g.csv", text, problem="maxcut")).objective == cut


def npz(**arrays):
    stream = io.BytesIO()
    np.savez(stream, **arrays)
    return stream.getvalue()


def sparse_parts():
    stream = io.BytesIO()
    save_npz(stream, csr_array(Q))
    return dict(np.load(io.BytesIO(stream.getvalue())))


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "problem", "message"),
    [
        ("m.coo", "# vartype=BINARY\nO 0 -1\n0 1 2\n", None, "line 2: 'O'"),
        ("m.coo", "a b -1\n0 1 2\n", None, "line 1: 'a'"),
        ("f.wcnf", "n/a 1 2 0\n3 -1 0\n", None, "line 1: 'n/a'"),
        ("f.wcnf", "3 -1 0\n%\n4 1 0\n", None, "line 2: % ends"),
        ("g.mc", "3;2\n1;2;1.500\n2;3;2,5", None, "line 2: 1.500 may"),
        ("q.csv", "1.500;2,5\n0;1", None, "line 1: 1.500 may"),
        ("p.csv", "name,x,y\nann,what,ever\n" + POINTS, "clustering", "line 1: there are two"),
        ("p.csv", "ann,n/a,n/a\n" + POINTS, "clustering", "line 1: 'n/a'"),
        ("m.qubo", "c offset : 1,5\np qubo 0 1 1 0\n0 0 -1", None, "offset '1,5'"),
        ("m.json", '{"variable_domain": "spin", "sense": "max"}', None, "no field 'sense'"),
        ("m.npz", npz(Q=Q, linear=[1, 2]), None, "arrays Q, linear"),
        ("m.npz", npz(**sparse_parts(), b=[1, 2]), None, "arrays b, a sparse"),
        ("m.npz", npz(Q=Q, offset=[1, 2]), None, "one number"),
        ("m.npz", npz(Q=Q, offset=1), "maxcut", "holds an offset"),
        ("m.npy", npy(Q) + npy(7), None, "several arrays"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else None,
)
def test_refusal(read, name, content, problem, message):
    with pytest.raises(qm.InputError, match=message):
        read(name, content, problem=problem)


@pytest.mark.parametrize("matrix", [{"Q": Q}, {"costs": Q}, sparse_parts()])
def test_an_archive_may_hold_an_offset(read, matrix):
    assert read("m.npz", npz(**matrix, offset=7)).evaluate([1, 0]) == 4


@pytest.mark.parametrize("note", ["ObjectiveOffset: 2.5", "ObjectiveOffset = 2.5"])
def test_a_noted_offset_however_it_is_set_off(read, note):
    assert read("m.qs", f"# {note}\n1 1\n1 1 -1").evaluate([1]) == 1.5


@pytest.mark.parametrize("value", [-1e-5, 1.2345678901234567e-30, 1e22, 2.5])
def test_dimod_reads_our_coo(value, tmp_path):
    coo, path = pytest.importorskip("dimod.serialization.coo"), tmp_path / "m.coo"
    qm.write(qm.Qubo([[value, value], [0, 0]]), path)
    assert coo.loads(path.read_text()).energy({0: 1, 1: 1}) == 2 * value
    assert qm.read(path).evaluate([1, 1]) == pytest.approx(2 * value, rel=1e-15, abs=0)


def test_a_solution_as_cbc_writes_it(tmp_path):
    path = tmp_path / "answer.txt"
    path.write_text("Optimal - objective value 4\n   0 x_0   1   -3\n   3 constant   1   7\n")
    assert check_solution(qm.Qubo(Q, offset=7), path) == 4


def test_an_assignment_needs_enough_columns_but_need_not_be_feasible(read):
    cells = [(i, j) for i in range(2) for j in range(3)]
    stored, tall = {"problem": "apc", "cells": cells, "costs": [1] * 6}, [c[::-1] for c in cells]
    with pytest.raises(qm.InputError, match="3 rows and 2 columns"):
        qm.apc(dict.fromkeys(tall, 1))
    with pytest.raises(qm.InputError, match="3 rows and 2 columns"):
        read("a.json", json.dumps(stored | {"cells": tall}))
    assert qm.solve(read("a.json", json.dumps(stored))).objective == 2
    nested = {"problem": "apc", "costs": [[5, 1, 9], [7, 1, 4]]}
    assert qm.solve(read("a.json", json.dumps(nested))).objective == 5
    assert qm.solve(read("a.json", json.dumps(stored | {"order": 3}))).status == "infeasible"


@pytest.mark.parametrize(
    ("problem", "status"),
    [
        (qm.qbkp([[5, 9], [9, 5]], [1, 1], 2, at_least=False).at_threshold(4), "infeasible"),
        (qm.bandwidth([("a", "b"), ("b", "c")]).at_threshold(1), "optimal"),
    ],
)
def test_a_bottleneck_at_a_threshold(problem, status, tmp_path):
    qm.write(problem, tmp_path / "problem.json")
    stored = qm.read(tmp_path / "problem.json")
    assert qm.solve(stored).status == status and list(stored.labels) == list(problem.labels)
