"""A quadratic 0-1 program as plain data, while it is being drawn."""

import itertools

from ..oracle import Column, Row, Sieve
from ..written import Written
from .instance import Instance


class Draft:
    def __init__(self, draw, size):
        self.draw, self.x = draw, [f"x{k}" for k in range(size)]
        self.columns, self.terms, self.rows = dict.fromkeys(self.x, Column(0, 1)), {}, []

    @classmethod
    def priced(cls, draw, size):
        """With a dense or a sparse objective."""
        draft = cls(draw, size)
        draft.price(draft.singles() + draft.pairs(draw.choice([3 / size, 0.5, 0.9, 1, 1])))
        return draft

    def singles(self):
        return [(name,) for name in self.x]

    def pairs(self, density):
        return [(self.x[i], self.x[j]) for i, j in self.draw.pairs(len(self.x), density)]

    def products(self, count, degree):
        chosen = (sorted(self.draw.sample(range(len(self.x)), degree)) for _ in range(count))
        return list(dict.fromkeys(tuple(self.x[k] for k in key) for key in chosen))

    def price(self, keys):
        if keys:
            costs = self.draw.choice([self.draw.costs] * 3 + [self.draw.weights])(len(keys))
            self.terms |= dict(zip(keys, costs, strict=True))

    def add_column(self, column, cost):
        name = f"more{len(self.columns) - len(self.x)}"
        self.columns[name], self.terms[name,] = column, cost
        return name

    def add(self, weights, lower=None, upper=None):
        """A key is a name, or a tuple of names for their product."""
        keyed = {key if isinstance(key, tuple) else (key,): w for key, w in weights.items() if w}
        self.rows.append(Row(keyed, lower, upper))

    def count(self, names, lower, upper):
        self.add(dict.fromkeys(names, 1), lower, upper)

    def add_any_row(self, keys):
        self.rows.append(any_row(self.draw, keys))

    def table(self, width):
        """The decisions in lines of this width."""
        return [list(line) for line in itertools.zip_longest(*[iter(self.x)] * width)]

    def instance(self):
        """Now and then, some of the decisions are held at a value."""
        draw = self.draw
        held = {name: draw.choice([0, 0, 1]) for name in draw.sample(self.x, draw.randint(1, 2))}
        held = held if draw.random() < 0.2 else {}
        terms = self.terms | {(): draw.constant()}
        oracle = Sieve(
            sign=draw.sign,
            costs=list(terms.values()),
            columns=self.columns | {name: Column(bit, bit) for name, bit in held.items()},
            terms=terms,
            rows=self.rows,
            decisions=tuple(self.x),
        )
        written = Written(oracle)
        for name, bit in held.items():
            if draw.random() < 0.6:  # or else only its bounds hold it
                written.fix(name, bit)
        return Instance(written.model, oracle, written=written)


def any_row(draw, keys):
    """In the case's style of rows, or with small entries, which propagation can use."""
    if draw.random() < 0.6:
        weights, lower, upper = draw.limited_row(len(keys))
        return Row(dict(zip(keys, weights, strict=True)), lower, upper)
    weights = {key: draw.choice([1, 1, 1, 2, 3, -1, -1, -2]) for key in keys}
    level = sum(weight for weight in weights.values() if draw.random() < 0.45)
    limits = [(None, level), (level, None), (level, level), (level - 1, level + 0.5)]
    return Row(weights, *draw.choice(limits))
