"""The kinds of numbers that go into costs and rows.

No cost is far beyond 1e15, so that a float holds each whole one exactly.
"""

from random import Random


def small(rng, count):
    top = rng.choice([4, 20, 100])
    return [rng.randint(-top, top) for _ in range(count)]


def ties(rng, count):
    values = rng.choice([(-1, 1), (-1, 0, 1), (-2, 1, 1, 2), (-3, 3, 3, 6)])
    return rng.choices(values, k=count)


def decimals(rng, count):
    places = rng.choice([1, 2, 2, 3, 6])
    return [round(rng.uniform(-10, 10), places) for _ in range(count)]


def floats(rng, count):
    scale = rng.choice([0.01, 1, 1000])
    return [rng.uniform(-scale, scale) for _ in range(count)]


def tiny(rng, count):
    scale = rng.choice([1e-12, 1e-11, 1e-9])
    return [rng.uniform(-scale, scale) for _ in range(count)]


def offset(rng, count):
    shift = rng.choice([1, 1, -1]) * 10 ** rng.randint(9, 15)
    return [shift + cost for cost in small(rng, count)]


def mild(rng, count):
    return rng.choice([small, small, decimals, floats])(rng, count)


def huge(rng, count):
    costs = mild(rng, count)
    costs[rng.randrange(count)] = rng.choice([1, -1]) * 10 ** rng.randint(9, 15)
    return costs


def near_equal(rng, count):
    weight = rng.choice([1, 2, 5]) * 10 ** rng.randint(6, 12)
    return [rng.choice([1, 1, 1, -1]) * weight + rng.choice([-1, 0, 0, 1]) for _ in range(count)]


def penalties(rng, count):
    penalty = 10 ** rng.randint(6, 12)
    return [cost + penalty * (rng.random() < 0.25) for cost in mild(rng, count)]


def mixed(rng, count):
    whole = rng.random() < 0.5
    sizes = [10 ** rng.uniform(0 if whole else -6, 11) for _ in range(count)]
    return [rng.choice([1, -1]) * (round(size) if whole else size) for size in sizes]


def large(rng, count):
    top = 10 ** rng.choice([4, 6, 9, 12, 15])
    return [rng.randint(-top, top) for _ in range(count)]


STYLES = {
    "small": small,
    "ties": ties,
    "decimals": decimals,
    "floats": floats,
    "tiny": tiny,
    "offset": offset,
    "constant": mild,  # the offset stands beside the costs; see `Draw.constant`
    "huge": huge,
    "near-equal": near_equal,
    "penalties": penalties,
    "mixed": mixed,
    "large": large,
}
MILD_STYLES = ("small", "ties", "decimals", "floats")
MILD_ROWS = ("small", "real")
ROW_STYLES = (*MILD_ROWS, "large", "near-equal", "never-fits")
SMALL, BRANCHING, LARGE = range(3)
"""Sizes: for any model on a solver, for any of our searches, and for the default route."""


class Draw(Random):
    """The source of one instance's data."""

    def __init__(self, seed, style, row_style, sense, scale):
        super().__init__(seed)
        self.style, self.row_style, self.sense, self.scale = style, row_style, sense, scale
        self.sign = 1 if sense == "min" else -1
        self.is_mild = style in MILD_STYLES

    def size(self, *ranges):
        """A number from the range for this scale, or from the last one given."""
        return self.randint(*ranges[min(self.scale, len(ranges) - 1)])

    def costs(self, count):
        return STYLES[self.style](self, count)

    def weights(self, count):
        return [abs(cost) for cost in self.costs(count)]

    def costs_or_weights(self, count):
        return self.choice([self.costs, self.weights])(count)

    def constant(self):
        if self.style == "constant":
            return self.choice([1, -1]) * 10 ** self.randint(9, 15)
        return 0 if self.style == "tiny" else self.choice([0, 0, self.randint(-50, 50)])

    def row(self, count, signed=False):
        """(weights, limit, is_whole), with the limit near the weight of some of the items."""
        style = self.row_style
        self.is_mild &= style in MILD_ROWS
        top = 10 ** self.randint(6, 13) if style == "large" else 30
        shift = 10 ** self.randint(6, 12) if style == "near-equal" else 0
        weights = [shift + self.randint(1, top) for _ in range(count)]
        if signed:
            weights = [self.choice([1, 1, -1]) * weight for weight in weights]
        limit = sum(self.sample(weights, max(1, round(count * self.uniform(0.2, 0.5)))))
        limit -= self.random() < 0.3  # those items then miss by one
        is_whole = style != "real" and (style != "never-fits" or self.random() < 0.5)
        if not is_whole:
            # Each sum stays a quarter of a unit from the limit, so no tolerance decides.
            unit = self.choice([0.01, 0.37, 12.5])
            weights = [unit * (weight + self.uniform(-0.25, 0.25) / count) for weight in weights]
            limit = unit * (limit + 0.5)
        if style == "never-fits":
            weights[self.randrange(count)] = 10 ** self.randint(12, 15)
        return weights, limit, is_whole

    def limited_row(self, count):
        """(weights, lower, upper) of an inequality, a range or an equation."""
        weights, limit, is_whole = self.row(count, signed=self.random() < 0.5)
        limits = [(None, limit), (None, limit), (limit, None)]
        if is_whole:
            limits += [(limit, limit), (limit - abs(limit) // 4, limit)]
        return weights, *self.choice(limits)

    def pairs(self, count, density):
        return [(i, j) for j in range(count) for i in range(j) if self.random() < density]

    def connected_graph(self, vertices, edges):
        """Sorted pairs (u, v) with u < v."""
        chosen = {(self.randrange(v), v) for v in range(1, vertices)}
        while len(chosen) < min(edges, vertices * (vertices - 1) // 2):
            chosen.add(tuple(sorted(self.sample(range(vertices), 2))))
        return sorted(chosen)
