"""The data of a `Sieve` as a Pyomo model, with the changes that a user makes to both."""

import math
from dataclasses import replace

import pyomo.environ as pyo

from .oracle import Column


class Written:
    """`model` is what is solved, and `oracle` says the same at all times."""

    def __init__(self, oracle, built=None, built_terms=()):
        """A `built` model already has the decisions as `x`, and these terms in its objective."""
        self.oracle, self.is_built = oracle, built is not None
        self.model = self._block = built if self.is_built else pyo.ConcreteModel()
        for name, column in oracle.columns.items():
            if not (self.is_built and name in oracle.decisions):
                self._block.add_component(name, pyo.Var(domain=_domain(column)))
            self.variable(name).bounds = column.lower, column.upper
        self._block.own_rows = pyo.Constraint(pyo.Any)
        for number, row in enumerate(oracle.rows):
            self._block.own_rows[number] = self._relation(row)
        self._row_numbers = list(range(len(oracle.rows)))
        rest = {key: cost for key, cost in oracle.terms.items() if key not in built_terms}
        if not self.is_built:
            self._block.objective = pyo.Objective(expr=self._total(rest), sense=_sense(oracle))
        elif rest:
            self._block.objective.expr += self._total(rest)

    def variable(self, name):
        is_theirs = self.is_built and name in self.oracle.decisions
        return self._block.x[name] if is_theirs else self._block.component(name)

    def loaded(self, _solution):
        values = {name: self.variable(name).value for name in self.oracle.columns}
        return {name: value for name, value in values.items() if value is not None}

    def add_row(self, row):
        self._row_numbers.append(len(self._block.own_rows))
        self._block.own_rows[self._row_numbers[-1]] = self._relation(row)
        self._change(rows=[*self.oracle.rows, row])

    def remove_row(self, k):
        self._block.own_rows[self._row_numbers.pop(k)].deactivate()
        self._change(rows=self.oracle.rows[:k] + self.oracle.rows[k + 1 :])

    def set_row(self, k, row):
        self._block.own_rows[self._row_numbers[k]].set_value(self._relation(row))
        self._change(rows=[*self.oracle.rows[:k], row, *self.oracle.rows[k + 1 :]])

    def add_costs(self, terms):
        """They must be new, since a sum of two floats would round."""
        assert not terms.keys() & self.oracle.terms.keys()
        self._block.objective.expr += self._total(terms)
        self._change(terms=self.oracle.terms | terms, costs=[*self.oracle.costs, *terms.values()])

    def set_objective(self, terms, sign):
        self._change(terms=terms, costs=list(terms.values()), sign=sign)
        self._block.objective.set_value(self._total(terms))
        self._block.objective.sense = _sense(self.oracle)

    def fix(self, name, value):
        self.variable(name).bounds = value, value
        self.variable(name).fix(value)
        self._change(columns=self.oracle.columns | {name: Column(value, value)})

    def release(self, name):
        self.variable(name).unfix()
        self.variable(name).bounds = 0, 1
        self._change(columns=self.oracle.columns | {name: Column(0, 1)})

    def clone(self):
        is_nested, self.model = self._block is not self.model, self.model.clone()
        self._block = self.model.inner if is_nested else self.model

    def nest(self):
        if self._block is self.model:
            self.model = pyo.ConcreteModel()
            self.model.inner = self._block

    def _change(self, **changes):
        self.oracle = replace(self.oracle, **changes)

    def _total(self, weights):
        return sum(w * math.prod(map(self.variable, key)) for key, w in weights.items())

    def _relation(self, row):
        body = self._total(row.weights)
        return body == row.lower if row.lower == row.upper else (row.lower, body, row.upper)


def _domain(column):
    if not column.is_integer:
        return pyo.Reals
    return pyo.Binary if {column.lower, column.upper} <= {0, 1} else pyo.Integers


def _sense(oracle):
    return pyo.minimize if oracle.sign == 1 else pyo.maximize
