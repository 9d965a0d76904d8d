import itertools
import math
import random

import numpy as np
import pytest

import qubo_mip as qm
from qubo_mip.core.problem import data_of
from qubo_mip.quadratic.problem import QuadraticProblem

RELATIONS = {">=": lambda a, b: a >= b, "=": lambda a, b: a == b, "<=": lambda a, b: a <= b}
SMALL = "* #variable= 3 #constraint= 1\nmin: -2 x1 x2 +1 ~x3 ;\n+1 x1 +1 x2 +1 x3 <= 2 ;\n"


def read(folder, text, name="a.opb", **options):
    (folder / name).write_text(text)
    return qm.read(folder / name, **options)


def random_terms(chance, degree):
    def literal():
        return chance.choice(["", "~"]) + f"x{chance.randint(1, 5)}"

    return [
        (chance.randint(-9, 9), [literal() for _ in range(chance.randint(1, degree))])
        for _ in range(6)
    ]


def written(terms, space):
    return space.join(f"{value:+} {' '.join(literals)}" for value, literals in terms)


def value_of(terms, x):
    return sum(
        value * math.prod(x[word.lstrip("~")] ^ word.startswith("~") for word in literals)
        for value, literals in terms
    )


@pytest.mark.parametrize(
    ("degree", "row_degree", "height"), [(2, 1, 0), (4, 1, 0), (2, 1, 2), (2, 2, 2), (4, 4, 2)]
)
@pytest.mark.parametrize("seed", range(6))
def test_against_enumeration(tmp_path, degree, row_degree, height, seed):
    chance = random.Random(seed)
    sense, space, costs = (
        chance.choice(["min", "max"]),
        " \n"[seed % 2],
        random_terms(chance, degree),
    )
    rows = [
        (random_terms(chance, row_degree), chance.choice(list(RELATIONS)), chance.randint(-3, 3))
        for _ in range(height)
    ]
    text = f"* #variable= 5 #constraint= {height}\n{sense}: {written(costs, space)};\n"
    text += "".join(f"{written(terms, space)} {sign} {limit};\n" for terms, sign, limit in rows)
    problem = read(tmp_path, text, "no-suffix")
    qm.write(problem, tmp_path / "a.json")
    assert isinstance(problem, qm.Qubo) == (not rows)

    for form in (problem, qm.read(tmp_path / "a.json")):
        values = []
        for bits in itertools.product((0, 1), repeat=5):
            x = {f"x{k}": bit for k, bit in enumerate(bits, 1)}
            solution = [k for k in x if x[k]] if isinstance(form, QuadraticProblem) else x
            if all(RELATIONS[sign](value_of(terms, x), limit) for terms, sign, limit in rows):
                values.append(value_of(costs, x))
                assert form.evaluate(solution) == values[-1]
            else:
                with pytest.raises(qm.InputError, match="violates"):
                    form.evaluate(solution)
        result, best = qm.solve(form), {"min": min, "max": max}[sense](values, default=None)
        assert (result.status, result.objective) == ("optimal" if values else "infeasible", best)


def test_without_an_objective_any_solution_is_best(tmp_path):
    problem = read(tmp_path, "1 x10 +1 x2 >= 2;\n", "no-suffix")
    result = qm.solve(problem)
    assert isinstance(problem, QuadraticProblem)
    assert (result.objective, result.solution) == (0, ["x2", "x10"])


def test_big_integers_are_exact(tmp_path):
    big = 10**30
    assert qm.solve(read(tmp_path, f"min: -{big + 1} x1 +{big} x1 x2 -3 x2;")).objective == -big - 1
    text = f"min: -{big} x1 x2 -{big + 1} x2 x3 +{big} x2;\n+1 x1 x3 <= 0;"
    result = qm.solve(read(tmp_path, text))
    assert result.bound <= -1 and (result.objective == -1 or result.status != "optimal")
    problem = read(tmp_path, f"min: -1 x1 -1 x2;\n+{2**55} x1 +1 x2 <= {2**55};")
    assert qm.solve(problem).objective == -1
    problem = read(tmp_path, f"min: -1 x1 -1 x2;\n+{big} x1 +1 x2 <= {big};")
    assert problem.evaluate({"x1": 1, "x2": 0}) == -1
    with pytest.raises(qm.InputError, match="violates"):
        problem.evaluate({"x1": 1, "x2": 1})
    with pytest.raises(qm.InputError, match="a float cannot hold"):
        qm.solve(problem)


@pytest.mark.parametrize("row", ["", "+1 x1 +1 x2 <= 1;"])
def test_many_complements_are_not_multiplied_out(tmp_path, row):
    product = " ".join(f"~x{k}" for k in range(1, 31))
    assert qm.solve(read(tmp_path, f"min: -5 {product} -1 x1;\n{row}")).objective == -5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SMALL[:-3], 'line 3: .* lacks its ";"'),
        (SMALL.rpartition("+1 x1")[0], "1 rows are declared, but the file has 0; is it truncated"),
        (SMALL.replace("~x3 ;", "~x3"), "line 2: '<=' is neither"),
        (SMALL.replace("~x3", "x4"), "3 variables are declared, but the file has x4"),
        (SMALL.replace("<=", "<"), "line 3: expected terms"),
        (SMALL.replace("-2 x1", "x1"), "line 2: 'x1' has no coefficient"),
        (SMALL.replace("-2 x1", "-2 000 x1"), "follows another number"),
        (SMALL.replace("+1 x2", "+ x2"), "'\\+x2' is neither"),
        (SMALL.replace("-2", "-2,5"), "neither a number"),
        (SMALL.replace("+1 x2", "nan x2"), "line 3: 'nan' is neither"),
        (SMALL.replace("-2", "1e999"), "line 2: '1e999' is beyond"),
        (SMALL + "min: +1 x1;", "line 4: this is a second objective"),
        ("soft: 6 ;\n[2] +1 x1 >= 1 ;", r"line 1: soft constraints \(WBO\)"),
        ("[2] +1 x1 >= 1 ;", "WBO"),
        ("x2 ==> +1 x1 >= 1 ;", "implications"),
        ("* nothing", "holds no data"),
    ],
)
def test_faults_are_named(tmp_path, text, message):
    with pytest.raises(qm.InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize("number", ["0067", "3762", "3815", "3852"])
def test_public_files_agree_with_their_qplib_form(data, number):
    (original,) = data.glob(f"qplib_*/QPLIB_{number}.qplib")
    qplib, opb = (data_of(qm.read(path)) for path in (original, data / f"opb/QPLIB_{number}.opb"))
    # Their converter has numbered the names b2, b3, ... in alphabetical order.
    order = sorted(range(len(qplib.labels)), key=lambda k: str(k + 2))
    generator = np.random.default_rng(0)
    for share in np.linspace(0, 1, 20):
        x = (generator.random(len(order)) < share).astype(np.int8)
        assert qplib.value(x) == opb.value(x[order])
        assert (qplib.fault(x) is None) == (opb.fault(x[order]) is None)
