"""Quadratic 0-1 models with continuous or general integer columns beside the binaries.

A positive price pushes a column down in either sense.
"""

from ..oracle import Column
from .draft import Draft
from .programs import add_cardinality


def _load(draft, top=9):
    """Of the binaries, and now and then of a few of their products."""
    keys = draft.singles() + draft.products(draft.draw.choice([0, 0, 0, 4]), 2)
    return {key: draft.draw.randint(1, top) for key in keys}


def _share_of(draft, load):
    return round(sum(load.values()) * draft.draw.uniform(0.2, 0.6))


def _column(draft, lower, upper, price):
    column = Column(lower, upper, is_integer=draft.draw.random() < 0.35)
    return draft.add_column(column, draft.draw.sign * price)


def _slack(draft, price):
    draw, load = draft.draw, _load(draft)
    slack = _column(draft, 0, draw.choice([None, 3, 20]), draw.choice([0, price, -price]))
    draft.add(load | {slack: draw.choice([1, -1, 2])}, *[_share_of(draft, load)] * 2)


def _soft_limit(draft, price):
    draw, load = draft.draw, _load(draft, 30)
    excess = _column(draft, 0, draw.choice([None, None, 10]), price)
    draft.add(load | {excess: -draw.choice([1, 4, 0.5])}, None, _share_of(draft, load))


def _fixed_charge(draft, price):
    """A flow that needs its switch, and meets a demand or earns something."""
    draw = draft.draw
    switch, *others = draw.sample(draft.x, 4)
    earns = draw.random() < 0.5
    flow = _column(draft, 0, 12 if earns else None, -price if earns else price)
    big = draw.choice([8, 100]) if draw.is_mild else 10 ** draw.randint(2, 9)
    draft.add({flow: 1, switch: -big}, None, 0)
    demand = draw.randint(1, 8)
    limits = (None, demand + 4) if earns else (demand, None)
    draft.add({flow: 1} | dict.fromkeys(others, 2), *limits)


def _largest_load(draft, price):
    largest = _column(draft, None, None, price)
    for _ in range(draft.draw.randint(2, 3)):
        load = {key: draft.draw.choice([1, -1]) * w for key, w in _load(draft).items()}
        draft.add(load | {largest: -1}, None, draft.draw.randint(-9, 9))


def _batches(draft, price):
    """A general integer that counts the load in whole batches."""
    draw, load = draft.draw, _load(draft, 4)
    column = Column(draw.randint(-2, 1), draw.randint(3, 9))
    batches = draft.add_column(column, draw.choice([1, -1]) * price)
    draft.add(load | {batches: -draw.choice([2, 3, 7])}, draw.choice([0, -2, None]), 0)


def _unrelated(draft, price):
    _column(draft, -2, 5, draft.draw.choice([0, price, -price]))


def _shared_budget(draft, price):
    """Two integers in one row."""
    counts = [draft.add_column(Column(0, 2), -draft.draw.sign * price) for _ in range(2)]
    load = _load(draft, 4)
    draft.add(load | dict(zip(counts, (3, 5), strict=True)), None, _share_of(draft, load))


_KINDS = (_slack, _soft_limit, _fixed_charge, _largest_load, _batches)


def further_columns(draw):
    draft = Draft.priced(draw, draw.size((6, 10), (12, 16)))
    if draw.random() < 0.4:
        add_cardinality(draft)
    for price in draw.weights(draw.randint(1, 3)):
        draw.choice([*_KINDS, *_KINDS, _unrelated, _shared_budget])(draft, price)
    return draft.instance()
