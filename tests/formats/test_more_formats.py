import io
import json

import numpy as np
import pytest

import qubo_mip as qm


@pytest.mark.parametrize(
    "text",
    [
        "-3,2.5,0\n0,-2,1\n0,0,-1\n",
        "-3;2,5;0;;\r\n0;-2;1;;\r\n0;0;-1;;\r\n;;;;",
        "My QUBO,,\n\n-3,2.5,\n,-2,1\n,,-1",
        "sep=;\n;a;b;c\na;-3;2,5;0\nb;0;-2;1\nc;0;0;-1",
        '"","c","a","b"\n"a",0,-3,"2.5"\n"b",1,0,-2\n"c",-1,0,0',
        ",0,1,2\n0,-3,2.5,0\n1,0,-2,1\n2,0,0,-1\n",
        "0,1,2\n-3,2.5,0\n0,-2,1\n0,0,-1\n",
        "a\tb\tc\n-3\t2,5\t0\n0\t-2\t+1\n0\t0\t-1e0",
        "Table 1 of the costs\n  a b c\na -3 2.5 0\nb 0 -2 1\nc 0 0 −1.000",  # noqa: RUF001
        "x,-3,2.5,0\ny,0,-2,1\nz,0,0,-1",
    ],
)
def test_matrix_as_people_save_it(read, text):
    for encoding in ("utf-8-sig", "utf-16"):
        problem = read("Q.CSV", text.encode(encoding))
        assert [problem.evaluate(x) for x in ([1, 1, 0], [1, 0, 1], [0, 1, 1])] == [-2.5, -4, -2]


@pytest.mark.parametrize(
    "text",
    [
        "3;2;\n1;2;0,5\n2;3;1e1",
        "A title\n3,2,\n1,2,.5\n2,3,10\n,,",
        "3 2\n1 2 0,5\n2 3 10",
        '"3","2"\n"1","2","0.5"\n2, 3, 10',
    ],
)
def test_triplets_as_people_save_them(read, text):
    assert qm.solve(read("g.mc", text)).objective == 10.5


@pytest.mark.parametrize(
    ("name", "text", "problem", "optimum"),
    [
        ("g.clq", "c x\nP EDGE 3 2\nn 1 2.5\ne 1 2\nE 2 3\n", None, 3.5),
        ("g.col", "p col 3 2\ne 1 2\ne 2 1\ne 3 2\ne 2 3\n", None, 2),
        ("g.gph", "p edge 4 1\ne 1 2\n", None, 3),
        ("g", "p td 3 3\n1 2\n2 1\nc comment\n2 3\n", None, 1),
        ("g.graph", "% c\n4 2\n2\n1 4\n\n2\n", "independent-set", 3),
        ("g.graph", "2 1 011\n5 2 7\n6 1 7\n", "maxcut", 7),
        ("g.graph", "2 1 010 2\n5 1 2\n6 1 1\n", "vertex-cover", 5),
        ("g.txt", "https://example.org/data\n# c\n10\t20\n20\t10\n20\t20\n7\t10", "maxcut", 2),
        ("g.csv", "Weight,Target,Source,Note\n2,a,b,x\n3,c,b,y", "maxcut", 5),
        ("g.csv", "ann,bob\nbob,cy\ncy,ann\ncy,di", "clique", 3),
        ("g.edges", "1 2\n2 3\n3 4\n4 5", "clique:distance=2", 3),
        ("g.mc", "4 6\n1 2 1\n1 3 1\n1 4 1\n2 3 1\n2 4 1\n3 4 1", "k-partition:k=3", 1),
        ("f.cnf", "p cnf 2 3\n1\n2 0 -1 0\n-2 0\n%\n0", None, 1),
        ("f.wcnf", "p wcnf 2 3 9\n9 1 2 0\n4 -1 0\n5 -2 0", None, 4),
        ("f.wcnf", "c{\nh 1 2 0\n4 -1 0\n5 -2 0", None, 4),
        ("m.coo", "# vartype=SPIN\n0 0 1\n0 7 2\n7 0 1", None, -4),
        ("m.qpbo", "-2 -1\n1 2 3", None, 6),
        ("m.qs", "# ObjectiveOffset 2.5\n2 1\n1 2 -1", None, 0.5),
        ("m.qubo", "c scale : 2\nc offset : 1.5\np qubo 0 1 1 0\n0 0 -1", None, 1),
        ("m.mtx", "%%MatrixMarket matrix array real symmetric\n2 2\n1\n-3\n2\n", "qubo", -3),
        ("p.csv", "name,x,y\nann,0,0\nbob,0,1\ncy,9,9\ndi,9,8", "clustering", 0),
        ("d.csv", ",a,b,c\na,0,1,9\nb,1,0,2\nc,9,2,0", "clustering:near=3,far=5", 1),
        (
            "k.json",
            '{"problem": "kpc", "weights": [2, 2, 1], "capacity": 4,'
            '"costs": [5, 4, 0.5], "conflicts": [[0, 1]]}',
            None,
            5.5,
        ),
        (
            "a.json",
            '{"problem": "apc", "costs": [[1, 5], [5, 1]], "conflicts": [[[0, 0], [1, 1]]]}',
            None,
            10,
        ),
    ],
)
def test_convention(read, name, text, problem, optimum):
    assert qm.solve(read(name, text, problem=problem)).objective == optimum


def test_bqpjson_scale_offset_and_spins(read):
    document = {
        "variable_ids": [1, 5],
        "variable_domain": "spin",
        "scale": 2,
        "offset": 0.5,
        "linear_terms": [{"id": 1, "coeff": 1}],
        "quadratic_terms": [{"id_tail": 1, "id_head": 5, "coeff": 3}],
    }
    result = qm.solve(read("m.json", json.dumps(document)))
    assert (result.objective, result.solution) == (-7, {1: -1, 5: 1})


def npy_claiming(shape):
    stream = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        stream, {"descr": "<f8", "fortran_order": False, "shape": shape}
    )
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "problem", "message"),
    [
        ("g.clq", f"p edge {10**12} 0", None, "over the limit"),
        ("f.cnf", f"p cnf {10**12} 0", None, "over the limit"),
        ("g.graph", f"{10**12} 0", "maxcut", "over the limit"),
        ("m.npy", npy_claiming((10**6, 10**6)), None, "shorter than its header"),
        ("p.json", "[" * 10**5, None, "nested too deeply"),
        ("p.json", '{"problem": "qubo", "terms": [], "version": 2}', None, "upgrade"),
        ("p.json", '{"problem": "qubo", "terms": [], "ofset": 2}', None, "did you mean 'offset'"),
        ("p.json", '{"problem": "qubo", "terms": [], "terms": []}', None, "'terms' is repeated"),
        ("g.clq", "p edge 3 2\ne 1 2", None, "declares 2 edges, but there are 1"),
        ("g.clq", "p edge 3 1\ne 1 4", None, "line 2: the index 4"),
        ("g.dimacs", "p edge 2 1\ne 1 2", None, "say what to ask"),
        ("g.graph", "2 1\n2\n\n", "maxcut", "line 2: the neighbour 2 does not list"),
        ("g.edges", "1 2 5\n2 1 6", "maxcut", "line 2: the edge 2 1 was already given"),
        ("g.edges", "3 2\n1 2\n2 3", "maxcut", "line 1: this may be an edge, or the numbers"),
        ("g.csv", "1,2,5\n2,3,1\n1,3,1", "maxcut", "small matrix or a short list"),
        ("g.mc", "2 1\n1 2 1,000", None, "line 2: 1,000 may have a decimal comma"),
        ("f.cnf", "p cnf 2 1\n1 2", None, "does not end in 0"),
        ("f.cnf", "p cnf 2 2\n1 2 0", None, "declares 2 clauses"),
        ("q.csv", "1,2,3,4\n1,2,3\n1,2,3,4\n1,2,3,4", None, "line 2: expected 4 fields"),
        ("q.csv", "1,2,3,4\n1,two,3,4\n1,2,3,4\n1,2,3,4", None, "line 2: 'two' is not"),
        ("q.csv", "0,1,1,1\n2,0,1,1\n1,1,0,1\n1,1,1,0", "maxcut", "symmetric or triangular"),
        (
            "m.mtx",
            "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1",
            "qubo",
            "line 4: a symmetric file lists one triangle",
        ),
    ],
)
def test_refusal(read, name, content, problem, message):
    with pytest.raises(qm.InputError, match=message):
        read(name, content, problem=problem)


def test_sense_that_cannot_change(read):
    with pytest.raises(qm.InputError, match="sense cannot be changed"):
        read("g.gr", "p td 2 1\n1 2", sense="max")


@pytest.mark.parametrize(
    ("path", "optimum"),
    [
        ("dimacs_clique/keller4.clq.b", 11),
        ("dimacs_clique/brock200_2.clq", 12),
        ("dimacs_clique/hamming8-2.clq.b", 128),
        ("pace2019_vc/vc-exact_005.gr", 129),
        ("qoblib_mis/karate.qs.xz", -20),
        ("format_samples/qpbo/bqp100-1.qpbo", -7970),
    ],
)
def test_published_values(data, path, optimum):
    result = qm.solve(qm.read(data / path))
    assert (result.status, result.objective) == ("optimal", optimum)
