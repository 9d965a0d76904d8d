"""Damaged and forged certificates. What the checker accepts must be true, by enumeration."""

import copy
import gzip
from random import Random

import pytest

import qubo_mip as qm
from qubo_mip.certificates import checker
from tests.certificates.cases import CASES, certified, least_energy, read_lines, write_lines


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    path, made = tmp_path_factory.mktemp("honest") / "run.proof", {}
    for name in CASES:
        problem, _ = certified(name, 0, path)
        assert qm.verify(problem, path)
        made[name] = read_lines(path)
    return made


def holds(lines):
    try:
        checker.check_claim(lines[0], iter(lines[1:]))
    except (checker.InvalidError, *checker.MALFORMED):
        return False
    return True


def places(value):
    """Each entry of the nested lists and dicts, as (container, key)."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def damage(lines, random):
    """A random field of a random line, so that the factors do not get all of it."""
    line = random.choice(lines[1:])
    fields = line.get("relaxation", line)
    key = random.choice(list(fields))
    inner = list(places(fields[key])) if isinstance(fields[key], list) else []
    container, key = random.choice([(fields, key), *inner])
    old = container[key]
    if isinstance(old, int):
        others = [-old, old + 1, old - 1, 0, 2 * old, -1, 2**63, -(2**63), old + 2**64, 10**30]
    else:
        others = [[], old and old[:-1], old and old * 2]
    container[key] = random.choice([*others, None, "1", True])


def with_a_false_claim(lines):
    """It says that the optimum is worse than it is."""
    lines = copy.deepcopy(lines)
    lines[0] |= {"solution": None, "bound": lines[0]["bound"] + 1}
    return lines


SOLVABLE = [name for name in CASES if name != "no solution"]


def test_the_cases_have_every_kind_of_line(honest):
    nodes = [node for lines in honest.values() for node in lines[1:]]
    reasons = [node["relaxation"] for node in nodes if "relaxation" in node]
    assert {kind for node in nodes for kind in node} == {"split", "implied", *checker.LEAVES}
    assert all(any(own[key] for own in reasons) for key in ("cuts", "cycles", "products", "factor"))
    assert any(len(product) == 4 for own in reasons for product in own["products"])
    assert honest["cut"][0]["mirror"] is not None


@pytest.mark.parametrize("name", SOLVABLE)
def test_no_damage_makes_a_false_claim_hold(honest, name):
    false, random = with_a_false_claim(honest[name]), Random(0)
    assert least_energy(false[0]["problem"]) < false[0]["bound"] and not holds(false)
    for _ in range(150):
        lines = copy.deepcopy(false)
        for _ in range(random.choice([1, 1, 3])):
            try:
                damage(lines, random)
            except TypeError:  # that field was damaged already
                break
        assert not holds(lines)


@pytest.mark.parametrize("name", CASES)
def test_a_problem_that_changes_beneath_it(honest, name):
    random, refused = Random(0), 0
    for _ in range(25):
        lines = [copy.deepcopy(honest[name][0]), *honest[name][1:]]
        stated, lines[0]["solution"] = lines[0]["problem"], None
        if stated["rows"] and random.random() < 0.5:
            random.choice(stated["rows"])[random.randrange(2)] = None
        else:
            random.choice(stated["terms"])[2] -= random.choice([1, 5, 100])
        if holds(lines):
            least = least_energy(stated)
            assert least is None or (lines[0]["bound"] is not None and lines[0]["bound"] <= least)
        else:
            refused += 1
    assert refused


@pytest.mark.parametrize("name", CASES)
def test_every_line_is_needed(honest, name):
    lines = honest[name]
    structural = [k for k in range(1, len(lines)) if "implied" not in lines[k]]
    for k in Random(0).sample(structural, min(len(structural), 10)):
        assert not holds(lines[:k] + lines[k + 1 :])
    assert not holds(lines + lines[-1:])


@pytest.mark.parametrize("name", SOLVABLE)
def test_a_value_one_better_and_a_denial(honest, name):
    heading, *nodes = honest[name]
    for change in {"bound": heading["bound"] + 1}, {"bound": None, "solution": None}:
        assert not holds([heading | change, *nodes])
    assert not holds([heading | {"solution": [2] * len(heading["solution"])}, *nodes])


def forged(leaf, terms=((1, 2, 1), (2, 3, 1), (1, 1, -1)), rows=(), before=(), mirror=None):
    """The claim is that E >= 0, though it is -1 at x = (1, 0, 0)."""
    stated = {"variables": 3, "offset": [0, 1], "unit": [1, 1], "terms": terms, "rows": list(rows)}
    assert least_energy(stated) < 0
    empty = {"scale": 0, "cuts": [], "cycles": [], "products": [], "factor": [], "factor_weight": 0}
    last = leaf if leaf.keys() & checker.LEAVES else {"relaxation": empty | leaf}
    return [{"problem": stated, "solution": None, "bound": 0, "mirror": mirror}, *before, last]


AT_MOST_ONE = [None, 1, [[1, 1], [2, 1]]]
FORGERIES = {
    "an even cut": (forged({"cuts": [[1, 1, -1]]}), "even number"),
    "an empty cut": (forged({"cuts": [[1]]}), "even number"),
    "a negative cut": (forged({"cuts": [[-1, 1, 1, 1]]}), "negative"),
    "an even cycle": (forged({"cycles": [[1, [1, 1], [2, 2]]]}), "is even"),
    "a path": (forged({"cycles": [[1, [1, -2]]]}), "no cycle"),
    "a negative cycle": (forged({"cycles": [[-1, [1, -1], [2, -2], [3, -3]]]}), "negative"),
    "a negative product": (forged({"products": [[-1, 0, 0]]}), "negative"),
    "an inequality as an equation": (forged({"products": [[-1, 4, 0]]}, rows=[AT_MOST_ONE]), "neg"),
    "a false conflict": (forged({"products": [[-1, 1, 3, -4]]}, rows=[AT_MOST_ONE]), "negative"),
    "a conflict with itself": (forged({"products": [[-1, 1, 1, -4]]}, rows=[AT_MOST_ONE]), "neg"),
    "a negative scale": (forged({"scale": -1}), "negative"),
    "a negative square": (forged({"factor": [[1, 0, 0, 0]], "factor_weight": -1}), "negative"),
    "a square that overflows": (forged({"factor": [[2**47] * 4], "factor_weight": 1}), "too large"),
    "the least int64": (forged({"factor": [[-(2**63)] * 4], "factor_weight": 1}), "too large"),
    "nothing at all": (forged({}), "falls short"),
    "a false contradiction": (forged({"contradiction": -4}, rows=[AT_MOST_ONE]), "falls short"),
    "a false enumeration": (forged({"enumeration": None}), "falls short"),
    "a false mirror": (forged({"enumeration": None}, mirror=-1), "mirror"),
    "a false fixing": (forged({"enumeration": None}, before=[{"implied": [[-1, 1]]}]), "implied"),
    "a false dominance": (forged({"signs": None}, before=[{"implied": [[-1, None]]}]), "implied"),
    "a dominance that a row minds": (
        forged(
            {"signs": None},
            rows=[[1, None, [[2, 1], [1, -1], [3, 2]]]],
            before=[{"implied": [[-3, None]]}],
        ),
        "implied",
    ),
    "false signs": (forged({"signs": None}), "falls short"),
    "half of a split": (forged({"enumeration": None}, before=[{"split": -1}]), "do not cover"),
    "a split of s_0": (forged({"enumeration": None}, before=[{"split": 0}]), "not free"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_for_its_own_fault(name):
    (heading, *nodes), fault = FORGERIES[name]
    with pytest.raises(checker.InvalidError, match=fault):
        checker.check_claim(heading, iter(nodes))


def test_the_largest_entries_of_a_factor_multiply_exactly():
    random, largest = Random(0), 2**47 - 1
    F = [
        [random.choice([largest, -largest, 2**23, -(2**23)]) for _ in range(40)] for _ in range(40)
    ]
    expected = [[sum(row[i] * row[j] for row in F) for j in range(40)] for i in range(40)]
    assert checker.gram(F, 40) == expected


def test_damage_to_the_file(tmp_path):
    path = tmp_path / "run.proof"
    problem, _ = certified("qubo", 0, path)
    content, lines = path.read_bytes(), read_lines(path)
    for damaged in content[:-1], content[:-200], content[:-20] + b"x" * 20:
        path.write_bytes(damaged)
        assert "damaged" in qm.verify(problem, path).fault
    for number in 0.5, 1e30, float("nan"), float("inf"), "1", True:
        write_lines(path, [*lines[:-1], {"contradiction": number}])
        assert "not a whole number" in qm.verify(problem, path).fault
    path.write_bytes(
        gzip.compress(gzip.decompress(content).replace(b'"terms"', b'"terms":[],"terms"'))
    )
    assert "repeats a field" in qm.verify(problem, path).fault
    for foreign in b"", b"text", gzip.compress(b"[]"), content[:30]:
        path.write_bytes(foreign)
        with pytest.raises(qm.InputError, match="no certificate"):
            qm.verify(problem, path)
    write_lines(path, [lines[0] | {"version": 2}])
    with pytest.raises(qm.InputError, match="version 2"):
        qm.verify(problem, path)
