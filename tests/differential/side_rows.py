"""What a user adds to a built tree, assignment or knapsack: to the model and its oracle alike."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from .oracle import Extended, Row, SoftLimit

_CLEARANCE = 1e-3
"""Between the limit of a real row and any point, so that no tolerance decides."""
_MOST_PRICED_ON_A_BOTTLENECK = 4
_FEW_POINTS = 5000
"""The oracle goes through them once for each value of an excess."""


class Extension:
    """Most rows cut off the optimum so far and keep one other point, the witness."""

    def __init__(self, model, labels, oracle, draw):
        self.model, self._draw = model, draw
        pairs = zip(labels, model.x.values(), strict=True)
        self._x = {oracle.position[label]: each for label, each in pairs}
        self._problem, self._added, self._soft = oracle, {}, None
        self._points = points = oracle.listed
        self._witness = points[draw.randrange(len(points))].astype(int).tolist()
        model.added_rows = pyo.ConstraintList()

    @property
    def oracle(self):
        problem, soft = self._problem, self._soft
        costs = [*problem.costs, *self._added.values(), *([soft.price] if soft else [])]
        return Extended(
            sign=problem.sign, costs=costs, problem=problem, added=self._added, soft=soft
        )

    def loaded(self, solution):
        """The solution in the oracle's terms."""
        return (solution, self.model.excess.value) if self._soft else solution

    def budget(self):
        positions = self._some_positions()
        weights, _, is_whole = self._draw.row(len(positions), signed=self._draw.random() < 0.4)
        weights = dict(zip(positions, weights, strict=True))
        if is_whole:
            self._add(self._inequality(weights))
        elif (limit := self._clear_limit(weights)) is not None:
            is_below = _level(weights, self._witness) < limit
            self._add(Row(weights, None, limit) if is_below else Row(weights, limit, None))

    def decimal_budget(self):
        """It is met with equality in the decimal reading only."""
        weights = self._small_weights()
        row = self._draw.choice([self._inequality, self._inequality, self._range])(weights)
        self._add(row, divisor=self._draw.choice([10, 100, 1000, 3]))

    def equation(self):
        weights = self._small_weights()
        level = _level(weights, self._witness)
        self._add(Row(weights, level, level))

    def range(self):
        self._add(self._range(self._small_weights()))

    def degree_limits(self):
        """At the vertices of a tree; otherwise on groups that overlap likewise."""
        draw, labels = self._draw, self._problem.labels
        if self._problem.form != "edges":
            labels = [draw.sample(range(2 + len(labels) // 4), 2) for _ in labels]
        most = draw.choice([2, 2, 3])
        for vertex in sorted({end for ends in labels for end in ends}):
            weights = {k: 1 for k in self._x if vertex in labels[k]}
            if weights:
                self._add(Row(weights, None, max(most, _level(weights, self._witness))))

    def conflicts(self):
        for _ in range(self._draw.randint(1, 5)):
            pair = self._around_the_optimum(2)
            self._add(Row(dict.fromkeys(pair, self._draw.choice([1, 1, 3])), None, 1))

    def clique(self):
        members = self._around_the_optimum(self._draw.randint(3, 6))
        self._add(Row(dict.fromkeys(members, 1), self._draw.choice([None, None, 1]), 1))

    def implications(self):
        for _ in range(self._draw.randint(1, 4)):
            cause, effect = self._draw.sample(sorted(self._x), 2)
            self._add(Row({cause: 1, effect: -1}, self._draw.choice([None, None, 0]), 0))

    def cover(self):
        """It asks for elements that the objective would leave out."""
        unused = [k for k in self._x if not self._best[k]] or sorted(self._x)
        members = self._draw.sample(unused, min(len(unused), self._draw.randint(1, 5)))
        self._add(Row(dict.fromkeys(members, 1), min(len(members), self._draw.randint(1, 2)), None))

    def fixed_variables(self):
        for k in self._around_the_optimum(self._draw.randint(1, 3)):
            bit, variable = self._witness[k], self._x[k]
            if self._draw.random() < 0.7:
                variable.fix(bit)
            else:
                variable.bounds = (bit, bit)
            self._keep(Row({k: 1}, bit, bit))

    def barely_impossible(self):
        """Or barely possible: the limit is the least level of any point, or one less."""
        weights, points = self._small_weights(), self._problem.listed
        if len(points):
            least = int(_level(weights, points.T).min())
            self._add(Row(weights, None, least - (self._draw.random() < 0.6)))

    def product_row(self):
        e, f = self._around_the_optimum(2)
        self.model.added_rows.add(self._x[e] * self._x[f] == 0)
        self._keep(Row({e: 1, f: 1}, None, 1))

    def costs(self):
        positions = self._some_positions()
        if self._problem.bottleneck:
            positions = self._around_the_optimum(_MOST_PRICED_ON_A_BOTTLENECK)
        for k, cost in zip(positions, self._draw.costs(len(positions)), strict=True):
            self._added[k,] = cost
        self.model.objective.expr += sum(self._added[k,] * self._x[k] for k in positions)

    def product_cost(self):
        e, f = self._around_the_optimum(2)
        self._added[e, f] = cost = self._draw.costs(1)[0]
        self.model.objective.expr += cost * self._x[e] * self._x[f]

    def constant(self):
        self._added[()] = self._draw.constant() or self._draw.costs(1)[0]
        self.model.objective.expr += self._added[()]

    def soft_limit(self):
        draw, model, weights = self._draw, self.model, self._small_weights()
        is_integer, most = draw.random() < 0.7, draw.choice([1, 3, 6])
        sign, step = self._problem.sign, draw.choice([1, 2, 10]) if is_integer else 1
        limit = _level(weights, self._best) - draw.randint(1, step * most + 2)
        price = sign * draw.choice([1, 1, 1, 1, -1, 0]) * draw.weights(1)[0]
        if sign * price >= 0 and len(self._points) < _FEW_POINTS and draw.random() < 0.5:
            most = None
        self._soft = SoftLimit(weights, limit, step, most, price, is_integer)
        model.excess = pyo.Var(bounds=(0, most), domain=pyo.Integers if is_integer else pyo.Reals)
        model.added_rows.add(_level(weights, self._x) <= limit + step * model.excess)
        model.objective.expr += price * model.excess

    @property
    def _best(self):
        return self._problem.best or self._witness

    def _some_positions(self):
        count = len(self._x)
        return self._draw.sample(sorted(self._x), self._draw.choice([count, count, 1 + count // 2]))

    def _around_the_optimum(self, count):
        chosen = [k for k in self._x if self._best[k]]
        first = self._draw.sample(chosen, min(len(chosen), count, 2))
        others = [k for k in self._x if k not in first]
        return first + self._draw.sample(others, min(len(others), count - len(first)))

    def _small_weights(self):
        values = self._draw.choice([range(1, 10), range(1, 30), (1, 1, 2), (-7, -2, -1, 1, 3, 4)])
        return {k: self._draw.choice(values) for k in self._some_positions()}

    def _inequality(self, weights):
        kept, best = _level(weights, self._witness), _level(weights, self._best)
        side = -1 if kept <= best else 1
        limit = self._draw.choice([kept, kept, best + side, (kept + best) // 2, best])
        return Row(weights, None, limit) if side < 0 else Row(weights, limit, None)

    def _range(self, weights):
        level = _level(weights, self._witness)
        return Row(weights, level - self._draw.randint(0, 3), level + self._draw.randint(0, 3))

    def _clear_limit(self, weights):
        levels = np.unique(_level(weights, self._points.T))
        middles = (levels[1:] + levels[:-1]) / 2
        middles = middles[(np.diff(levels) > 2 * _CLEARANCE) & (np.abs(levels[1:]) < 1e6)]
        aim = (_level(weights, self._witness) + _level(weights, self._best)) / 2
        return float(middles[np.abs(middles - aim).argmin()]) if len(middles) else None

    def _add(self, row, divisor=1):
        def written(number):
            return number if number is None or divisor == 1 else number / divisor

        body = sum(written(weight) * self._x[k] for k, weight in row.weights.items())
        if row.lower == row.upper:
            self.model.added_rows.add(body == written(row.upper))
        else:
            self.model.added_rows.add((written(row.lower), body, written(row.upper)))
        self._keep(row)

    def _keep(self, row):
        points = self._points
        rows = [*self._problem.rows, row]
        self._problem = replace(self._problem, rows=rows, points=lambda: points)


def _level(weights, x):
    return sum(weight * x[k] for k, weight in weights.items())


_ROWS = {
    Extension.budget: 8,
    Extension.decimal_budget: 2,
    Extension.equation: 2,
    Extension.range: 2,
    Extension.degree_limits: 3,
    Extension.conflicts: 1,
    Extension.clique: 2,
    Extension.implications: 1,
    Extension.cover: 2,
    Extension.fixed_variables: 2,
    Extension.barely_impossible: 1,
}
_COSTS = {Extension.costs: 0.25, Extension.constant: 0.2}
_VARIABLES = {Extension.soft_limit: 0.3, Extension.product_row: 0.07, Extension.product_cost: 0.07}


def extend(extension, draw, with_variables):
    """Makes some additions, and returns their names."""
    steps = draw.choices(list(_ROWS), _ROWS.values(), k=draw.choice([0, 1, 1, 1, 1, 2, 2, 2, 3]))
    chances = _COSTS | _VARIABLES if with_variables else _COSTS
    steps += [step for step, chance in chances.items() if draw.random() < chance]
    for step in steps:
        step(extension)
    return [step.__name__.replace("_", " ") for step in steps]
