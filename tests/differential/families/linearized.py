"""Models that somebody has linearized by hand, and those that only look like it."""

from ..oracle import Column
from .draft import Draft
from .programs import add_cardinality

# Each row is (the entries of y, a and b, an upper limit); those that hold y up come first.
_FORMS = {
    "and": ([(-1, 1, 1, 1)], [(1, -1, 0, 0), (1, 0, -1, 0)]),
    "aggregated": ([(-1, 1, 1, 1)], [(2, -1, -1, 0)]),
    "and not": ([(-1, 1, -1, 0)], [(1, -1, 0, 0), (1, 0, 1, 1)]),
    "or": ([(-1, 1, 0, 0), (-1, 0, 1, 0)], [(1, -1, -1, 0)]),
    "xor": ([(-1, 1, -1, 0), (-1, -1, 1, 0)], [(1, -1, -1, 0), (1, 1, 1, 2)]),
}
_BINARY, _SHARE = Column(0, 1), Column(0, 1, is_integer=False)


def _link(draft, y, pair, rows):
    for *entries, limit in rows:
        factor = draft.draw.choice([1, 1, 1, -1, 2])
        weights = {name: factor * e for name, e in zip((y, *pair), entries, strict=True)}
        draft.add(weights, *((None, factor * limit) if factor > 0 else (factor * limit, None)))


def _with_product_columns(draw):
    """(draft, the product columns)."""
    draft = Draft(draw, draw.size((5, 8), (11, 14)))
    pairs = draft.pairs(draw.choice([0.3, 0.6, 1])) or draft.products(1, 2)
    costs = draw.costs(len(draft.x) + len(pairs))
    draft.terms |= {key: costs.pop() for key in draft.singles()}
    forms = draw.choice([["and"], ["and"], ["aggregated"], ["xor"], list(_FORMS)])
    domains = draw.choice([[_BINARY], [_SHARE], [_BINARY, _SHARE]])
    is_one_sided, columns = draw.random() < 0.4, []
    for pair, cost in zip(pairs, costs, strict=True):
        form = draw.choice(forms)
        floors, ceilings = _FORMS[form]
        columns.append(
            draft.add_column(_BINARY if form == "aggregated" else draw.choice(domains), cost)
        )
        needed = floors if draw.sign * cost > 0 else ceilings
        _link(draft, columns[-1], pair, needed if is_one_sided else floors + ceilings)
    if draw.random() < 0.6:
        add_cardinality(draft)
    if draw.random() < 0.4:
        _add_row_on(draft, columns, is_one_sided)
    return draft, columns


def _add_row_on(draft, columns, is_one_sided):
    """One-sided columns stay products only in a row that pushes them as their costs do."""
    draw = draft.draw
    chosen = draw.sample(columns, min(len(columns), draw.choice([2, 5, 20])))
    weights = {y: draw.choice([1, 1, 2, 7, -1, -3]) for y in chosen + draw.sample(draft.x, 2)}
    if is_one_sided:
        for y in chosen:
            weights[y] = abs(weights[y]) * (1 if draw.sign * draft.terms[y,] > 0 else -1)
    level = sum(weight for weight in weights.values() if draw.random() < 0.3)
    draft.add(weights, None if is_one_sided else draw.choice([None, level - 1, level]), level)


def linearized(draw):
    return _with_product_columns(draw)[0].instance()


def glover(draw):
    """Columns for x g(x). Some have a big M too small, or a bound too tight."""
    draft = Draft(draw, draw.size((5, 8), (11, 14)))
    draft.price(draft.singles())
    slip = draw.choice([0, 0, 0, 0.3])
    for x, cost in zip(draw.sample(draft.x, 4), draw.costs(4), strict=True):
        others = draw.sample([name for name in draft.x if name != x], draw.randint(2, 4))
        g = {name: draw.choice([-4, -1, 1, 2, 7]) for name in others}
        ends = (sum(min(a, 0) for a in g.values()), sum(max(a, 0) for a in g.values()))
        low, high, least, most = (
            end + (draw.random() < slip) * draw.choice([-1, 1]) for end in ends * 2
        )
        w = draft.add_column(Column(min(least, 0), max(most, 0), is_integer=False), cost)
        is_one_sided = draw.random() < 0.6
        for sign, near, far in ((1, low, high), (-1, high, low)):
            if not is_one_sided or sign * draw.sign * cost > 0 or draw.random() < slip:
                draft.add({w: -sign, x: sign * near}, None, 0)
                signed = {name: sign * a for name, a in g.items()}
                draft.add(signed | {w: -sign, x: sign * far}, None, sign * far)
    if draw.random() < 0.5:
        add_cardinality(draft)
    return draft.instance()


def _wrong_side(draft, cost):
    floors, ceilings = _FORMS[draft.draw.choice(list(_FORMS))]
    y = draft.add_column(draft.draw.choice([_BINARY, _SHARE]), cost)
    _link(draft, y, draft.products(1, 2)[0], draft.draw.choice([floors, ceilings, ceilings[:1]]))


def _odd_domain(draft, cost):
    draw = draft.draw
    bounds = draw.choice([(0, 1), (-1, 1), (0, 2), (0, 0), (1, 1), (-2, 3), (0, 0.5), (0.25, 1)])
    is_integer = all(end == int(end) for end in bounds) and draw.random() < 0.5
    floors, ceilings = _FORMS[draw.choice(list(_FORMS))]
    y = draft.add_column(Column(*bounds, is_integer), cost)
    _link(draft, y, draft.products(1, 2)[0], floors + ceilings)


def _any_short_rows(draft, cost):
    draw, (pair,) = draft.draw, draft.products(1, 2)
    y = draft.add_column(Column(draw.randint(-1, 0), draw.randint(1, 2), draw.random() < 0.5), cost)
    for _ in range(draw.randint(1, 3)):
        weights = {y: draw.choice([1, -1, 2, -2])} | {name: draw.randint(-2, 2) for name in pair}
        limit = draw.choice([0, 0, 1, 1, 2, 0.5])
        draft.add(weights, draw.choice([None, None, limit, limit - 1]), limit)


def _three_parents(draft, cost):
    draw = draft.draw
    y, (parents,) = draft.add_column(draw.choice([_BINARY, _SHARE]), cost), draft.products(1, 3)
    for name in parents:
        draft.add({y: 1, name: -1}, None, 0)
    held_up_by = parents[: draw.randint(2, 3)]
    draft.add({y: -1} | dict.fromkeys(held_up_by, 1), None, len(held_up_by) - 1)


def _product_of_a_product(draft, cost):
    a, b, c = draft.products(1, 3)[0]
    floors, ceilings = _FORMS["and"]
    inner = draft.add_column(_BINARY, draft.draw.choice([0, -cost]))
    _link(draft, inner, (a, b), draft.draw.choice([floors + ceilings, floors, ceilings]))
    if draft.draw.random() < 0.5:
        draft.terms[inner, c] = cost
    else:
        _link(draft, draft.add_column(_BINARY, cost), (inner, c), floors + ceilings)


def _pulled_both_ways(draft, cost):
    """One-sided columns in a row that wants the opposite of their costs."""
    floors, ceilings = _FORMS["and"]
    sinks, columns = draft.draw.sign * cost > 0, []
    for pair in draft.products(2, 2):
        columns.append(draft.add_column(_BINARY, cost))
        _link(draft, columns[-1], pair, floors if sinks else ceilings)
    draft.count([*columns, draft.x[0]], *((2, None) if sinks else (None, 1)))


_NEAR_MISSES = (
    _wrong_side,
    _odd_domain,
    _any_short_rows,
    _any_short_rows,
    _three_parents,
    _product_of_a_product,
    _pulled_both_ways,
)


def near_misses(draw):
    if draw.random() < 0.5:
        draft = _with_product_columns(draw)[0]
    else:
        draft = Draft.priced(draw, draw.size((5, 9), (11, 14)))
    for cost in draw.costs(draw.randint(1, 3)):
        draw.choice(_NEAR_MISSES)(draft, cost)
    return draft.instance()
