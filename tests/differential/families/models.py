"""Pyomo models as a user would write them."""

import math

import pyomo.environ as pyo

from ..oracle import Column, Mixed, Row
from .instance import Instance


class _Sketch:
    """A model as plain data, from which both the Pyomo model and the oracle are made."""

    def __init__(self, draw, binaries, integers=0):
        self.draw, self.rows = draw, []
        self.binaries = [f"x{k}" for k in range(binaries)]
        self.columns = dict.fromkeys(self.binaries, Column(0, 1))
        for k in range(integers):
            lower = draw.randint(-3, 1)
            self.columns[f"n{k}"] = Column(lower, lower + draw.randint(2, 4))
        self.linear = [(name,) for name in self.columns]
        keys = self.linear + self.products(draw.choice([0, binaries, 2 * binaries]))
        self.terms = dict(zip(keys, draw.costs(len(keys)), strict=True)) | {(): draw.constant()}

    def products(self, count):
        degrees = self.draw.choices([2, 2, 3], k=count)
        return sorted({tuple(sorted(self.draw.sample(self.binaries, k))) for k in degrees})

    def add_rows(self, count, products=0):
        for _ in range(count):
            keys = self.linear + self.products(products)
            weights, lower, upper = self.draw.limited_row(len(keys))
            self.rows.append(Row(dict(zip(keys, weights, strict=True)), lower, upper))

    def add_real(self, name, lower, upper, price):
        """A continuous column; a positive price pushes it down in either sense."""
        self.columns[name] = Column(lower, upper, is_integer=False)
        self.terms[name,] = self.draw.sign * price

    def load(self, top):
        return {key: self.draw.randint(1, top) for key in self.linear}

    def instance(self):
        model = pyo.ConcreteModel()
        for name, column in self.columns.items():
            integers = pyo.Binary if name in self.binaries else pyo.Integers
            domain = integers if column.is_integer else pyo.Reals
            model.add_component(name, pyo.Var(domain=domain, bounds=(column.lower, column.upper)))

        def total(weights):
            return sum(w * math.prod(map(model.component, key)) for key, w in weights.items())

        for number, row in enumerate(self.rows):
            body = total(row.weights)
            relation = body == row.lower if row.lower == row.upper else (row.lower, body, row.upper)
            model.add_component(f"row{number}", pyo.Constraint(expr=relation))
        sense = pyo.minimize if self.draw.sense == "min" else pyo.maximize
        model.goal = pyo.Objective(expr=total(self.terms), sense=sense)
        oracle = Mixed(
            sign=self.draw.sign,
            costs=list(self.terms.values()),
            columns=self.columns,
            terms=self.terms,
            rows=self.rows,
        )
        return Instance(model, oracle)


def binaries(draw):
    sketch = _Sketch(draw, draw.randint(5, 10))
    sketch.add_rows(draw.randint(0, 2), products=draw.choice([0, 3]))
    return sketch.instance()


def integers(draw):
    sketch = _Sketch(draw, draw.randint(3, 4), integers=draw.randint(2, 3))
    # Real weights keep clear of their limit only while each counts at most once.
    draw.row_style = {"real": "small", "never-fits": "large"}.get(draw.row_style, draw.row_style)
    sketch.add_rows(draw.randint(1, 2))
    return sketch.instance()


def integer_products(draw):
    sketch = _Sketch(draw, 3, integers=draw.randint(2, 3))
    if draw.random() < 0.3:
        sketch.columns["n0"] = Column(low := draw.choice([-1000, 7, 10**4]), low + 9)

    def products(count):
        degrees = draw.choices([2, 2, 2, 3], k=count)
        return sorted({tuple(sorted(draw.choices(list(sketch.columns), k=k))) for k in degrees})

    keys = products(draw.randint(2, 10))
    sketch.terms |= zip(keys, draw.costs(len(keys)), strict=True)
    for _ in range(draw.randint(0, 2)):
        weights = {key: draw.randint(-5, 5) for key in sketch.linear + products(draw.randint(0, 3))}
        x = {name: draw.randint(own.lower, own.upper) for name, own in sketch.columns.items()}
        met = sum(weight * math.prod(map(x.get, key)) for key, weight in weights.items())
        if any(weights.values()):
            sketch.rows.append(Row(weights, draw.choice([None, met - 3, met]), met))
    return sketch.instance()


def switched(draw):
    """Bounded continuous variables as factors."""
    sketch = _Sketch(draw, draw.randint(3, 5), integers=draw.randint(0, 1))
    whole = list(sketch.columns)
    for k, price in enumerate(draw.weights(draw.randint(1, 2))):
        name, low = f"y{k}", draw.choice([0, 0, -2.5, 1])
        sketch.add_real(name, low, low + draw.choice([0, 1, 7.25, 1000]), price)
        keys = sorted({(*draw.sample(whole, draw.randint(1, 2)), name) for _ in range(3)})
        sketch.terms |= zip(keys, draw.costs(len(keys)), strict=True)
        weights = sketch.load(4) | {key: draw.choice([-2, 1, 4]) for key in keys}
        sketch.rows.append(Row(weights, upper=draw.randint(0, 12)))
    return sketch.instance()


def _big_m(sketch, draw, name, price):
    """A flow that meets what the other binaries leave of a demand, if its switch is on."""
    big = 100 if draw.is_mild else 10 ** draw.randint(4, 12)
    switch, *others = draw.sample(sketch.linear, 4)
    sketch.add_real(name, 0, None, price)
    sketch.rows.append(Row({(name,): 1, switch: -big}, upper=0))
    sketch.rows.append(Row({(name,): 1} | dict.fromkeys(others, 2), lower=draw.randint(1, 8)))


def _soft_limit(sketch, draw, name, price):
    load = sketch.load(30 if draw.is_mild else 10 ** draw.randint(2, 9))
    sketch.add_real(name, 0, None, price)
    sketch.rows.append(Row(load | {(name,): -draw.choice([1, 3])}, upper=sum(load.values()) // 4))


def _min_max(sketch, draw, name, price):
    """The largest of three loads, which all hold the same offset."""
    offset = 0 if draw.is_mild else 10 ** draw.randint(6, 12)
    sketch.add_real(name, None, None, price)
    for _ in range(3):
        load = {key: draw.choice([1, -1]) * weight for key, weight in sketch.load(20).items()}
        sketch.rows.append(Row(load | {(name,): -1}, upper=-offset - draw.randint(0, 20)))


def _units(sketch, draw, name, price):
    """Bytes in a row that counts gigabytes."""
    unit = 1e-3 if draw.is_mild else draw.choice([1e-6, 1e-9, 1e-12])
    sketch.add_real(name, 0, 8.5 / unit, price * unit * draw.choice([0, 1]))
    sketch.rows.append(Row(sketch.load(5) | {(name,): unit}, lower=draw.randint(2, 14)))


def continuous(draw):
    sketch = _Sketch(draw, draw.randint(4, 8))
    sketch.add_rows(draw.randint(0, 1))
    for k, price in enumerate(draw.weights(draw.randint(1, 2))):
        draw.choice([_big_m, _soft_limit, _min_max, _units])(sketch, draw, f"y{k}", price)
    return sketch.instance()


def last_digit(draw):
    """The model gets bounds that arithmetic has left slightly off; the oracle, those meant."""
    sketch = _Sketch(draw, draw.randint(3, 5), integers=2)
    sketch.columns["on"] = Column(1, 1)
    sketch.add_real("share", 0, 0.3, price=0)
    load = sketch.load(9)
    sketch.rows.append(Row(load | {("on",): 1}, upper=sum(load.values()) // 2))
    sketch.rows.append(Row({("share",): 1, ("x0",): 1}, upper=5))
    instance = sketch.instance()
    model, slips = instance.problem, draw.sample(["bounds", "integer", "real", "range"], 2)
    if "bounds" in slips:
        for variable in (model.n0, model.n1):
            variable.bounds = (variable.lb + 4e-16, variable.ub - 4e-16)
    if "integer" in slips:
        model.on.fix(1 - 1e-10, skip_validation=True)
    if "real" in slips:
        model.share.fix(0.1 + 0.2, skip_validation=True)
    if "range" in slips:
        model.least = pyo.Param(initialize=0.1 + 0.2, mutable=True)
        model.narrow = pyo.Constraint(expr=(model.least, model.share, 0.3))
    if "real" in slips or "range" in slips:
        instance.oracle.columns["share"] = Column(0.3, 0.3, is_integer=False)
    return instance
