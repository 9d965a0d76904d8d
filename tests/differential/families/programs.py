"""Hand-written models with a quadratic objective, under each usual kind of row."""

import itertools

from .draft import Draft


def usual_size(draw):
    return draw.size((6, 11), (12, 17), (14, 19))


def _some(draft):
    draw = draft.draw
    return draw.sample(draft.singles(), draw.choice([len(draft.x), draw.randint(2, 6)]))


def _finished(draft):
    """Perhaps with one more row, which spoils the structure."""
    if draft.draw.random() < 0.25:
        draft.add_any_row(_some(draft))
    return draft.instance()


def add_cardinality(draft):
    count = draft.draw.randint(2, len(draft.x) - 2)
    limits = [(count, count)] * 3 + [(None, count), (count, None), (count - 1, count + 1)]
    draft.count(draft.x, *draft.draw.choice(limits))


def no_rows(draw):
    draft = Draft.priced(draw, usual_size(draw))
    if draw.random() < 0.4:
        draft.count(draft.x, None, len(draft.x) - draw.randint(0, 2))  # it hardly binds
    return draft.instance()


def random_rows(draw):
    draft = Draft.priced(draw, usual_size(draw))
    for _ in range(draw.randint(1, 4)):
        draft.add_any_row(_some(draft))
    return draft.instance()


def infeasible(draw):
    """Mostly so, and not at first sight."""
    draft, way = Draft.priced(draw, usual_size(draw)), draw.randrange(3)
    if way == 0:
        for _ in range(draw.randint(2, 4)):
            weights = {name: draw.randint(0, 40) + 1 for name in draft.x}
            draft.add(weights, *[sum(weights.values()) // 2] * 2)
    elif way == 1:
        ring = draw.sample(draft.x, 5)
        for pair in itertools.pairwise([*ring, ring[0]]):
            draft.count(pair, None, 1)
        draft.count(ring, draw.choice([2, 2.5, 3]), None)
    else:
        weights = {name: draw.choice([2, 4, 6, -2]) for name in draft.x}
        draft.add(weights | {draft.x[0]: draw.choice([2, 3])}, 7, draw.choice([7, 7.5]))
    return draft.instance()


def quadratic_rows(draw):
    draft = Draft.priced(draw, usual_size(draw))
    for _ in range(draw.randint(1, 3)):
        products = draft.products(draw.choice([1, 3, 10, 30]), 2)
        draft.add_any_row(products + draw.choice([[], _some(draft)]))
    if draw.random() < 0.4:
        add_cardinality(draft)
    return draft.instance()


def cubic(draw):
    draft = Draft.priced(draw, usual_size(draw))
    draft.price(draft.products(draw.choice([1, 3, 8]), 3) + draft.products(draw.randint(0, 1), 4))
    if draw.random() < 0.5:
        add_cardinality(draft)
    if draw.random() < 0.3:
        draft.add_any_row(draft.products(2, 3) + _some(draft))
    return draft.instance()


def cardinality(draw):
    draft = Draft.priced(draw, usual_size(draw))
    add_cardinality(draft)
    return _finished(draft)


def one_hot(draw):
    width = draw.randint(2, 4)
    draft = Draft.priced(draw, width * (draw.size((8, 12), (16, 24)) // width))
    for line in draft.table(width):
        draft.count(line, draw.choice([1, 1, 1, 1, None]), 1)
    return _finished(draft)


def assignment(draw):
    lines = draw.size((3, 3), (4, 5))
    width = lines + (draw.random() < 0.25)
    draft = Draft.priced(draw, lines * width)
    table = draft.table(width)
    for line in table:
        draft.count(line, 1, 1)
    for column in zip(*table, strict=True):
        draft.count(column, 1 if width == lines or draw.random() < 0.5 else None, 1)
    return _finished(draft)


def knapsack(draw):
    draft = Draft.priced(draw, usual_size(draw))
    for _ in range(draw.choice([1, 1, 1, 2])):
        weights, limit, _ = draw.row(len(draft.x))
        limits = draw.choice([(None, limit), (None, limit), (limit, None)])
        draft.add(dict(zip(draft.x, weights, strict=True)), *limits)
    return draft.instance()


def conflicts(draw):
    """With implications and covers among them."""
    draft = Draft.priced(draw, draw.size((6, 11), (14, 20), (16, 22)))
    for a, b in draft.products(round(len(draft.x) * draw.uniform(0.7, 1.5)), 2):
        signs, limit = draw.choice([((1, 1), 1)] * 6 + [((1, -1), 0), ((-1, -1), -1)])
        draft.add(dict(zip((a, b), signs, strict=True)), None, limit)
    return _finished(draft)


def ordering(draw):
    """A decision says which of two items comes first. Costs of crossings survive a reversal."""
    items = draw.size((4, 5), (6, 7))
    pairs = list(itertools.combinations(range(items), 2))
    if draw.random() < 0.5:
        draft = Draft.priced(draw, len(pairs))
    else:
        draft = Draft(draw, len(pairs))
        _price_cut(draft, draft.pairs(draw.choice([0.3, 0.9])))
    before = dict(zip(pairs, draft.x, strict=True))
    for i, j, k in itertools.combinations(range(items), 3):
        draft.add({before[i, j]: 1, before[j, k]: 1, before[i, k]: -1}, 0, 1)
    return _finished(draft)


def _regular_or_not(draw, size):
    """(edges, a weight for each). A circulant graph with a weight a step has many symmetries."""
    if draw.random() < 0.5:
        edges = draw.connected_graph(size, round(size * size * draw.uniform(0.15, 0.45)))
        return edges, draw.costs_or_weights(len(edges))
    steps = draw.sample(range(1, size // 2 + 1), draw.randint(max(1, size // 4), size // 2))
    weights = {
        tuple(sorted((v, (v + step) % size))): weight
        for step, weight in zip(steps, draw.costs_or_weights(len(steps)), strict=True)
        for v in range(size)
    }
    return list(weights), list(weights.values())


def _price_cut(draft, edges, weights=None):
    """Whole and moderate, so that the sums at the vertices are exact."""
    weights = weights or draft.draw.costs(len(edges) + 1)
    for (a, b), weight in zip(edges, weights, strict=False):
        whole = int(weight if isinstance(weight, int) else 100 * weight) % (
            10**13 if weight > 0 else -(10**13)
        )
        for key, factor in (((a,), 1), ((b,), 1), ((a, b), -2)):
            draft.terms[key] = draft.terms.get(key, 0) + factor * whole


def bisection(draw):
    draft = Draft(draw, size := usual_size(draw))
    edges, weights = _regular_or_not(draw, size)
    _price_cut(draft, [(draft.x[u], draft.x[v]) for u, v in edges], weights)
    lower = size // 2 - draw.choice([0, 0, 1])
    draft.count(draft.x, lower, draw.choice([size - lower, size - lower, lower]))
    return _finished(draft)


def symmetric(draw):
    """Twins: the costs and the weights depend only on the classes of the decisions."""
    draft = Draft(draw, usual_size(draw))
    classes = draw.randint(3, 7)
    kind = {name: k % classes for k, name in enumerate(draft.x)}
    costs, weights = draw.costs(classes * (classes + 1)), draw.choices([1, 2, 3, 5], k=classes)
    for name in draft.x:
        draft.terms[name,] = costs[-1 - kind[name]]
    for pair in draft.pairs(1):
        low, high = sorted(map(kind.get, pair))
        draft.terms[pair] = costs[low * classes + high]
    if draw.random() < 0.3:  # nearly twins
        draft.price(draft.products(1, 2))
    load = {name: weights[kind[name]] for name in draft.x}
    limit = sum(load.values()) // 2
    draft.add(load, draw.choice([None, limit, limit - 2]), limit)
    return _finished(draft)


def partition(draw):
    parts = draw.randint(2, 4)
    size = draw.size((3, max(3, 12 // parts)), (18 // parts, 26 // parts))
    draft = Draft(draw, size * parts)
    table = draft.table(parts)
    for (u, v), weight in zip(*_regular_or_not(draw, size), strict=True):
        draft.terms |= dict.fromkeys(zip(table[u], table[v], strict=True), weight)
    for line in table:
        draft.count(line, 1, 1)
    if draw.random() < 0.6:
        for column in zip(*table, strict=True):
            draft.count(column, size // parts, -(-size // parts))
    return _finished(draft)
