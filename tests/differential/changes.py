"""What a user does to a `Written` model between two solves."""

from dataclasses import replace

from .families.draft import any_row


def add_a_row(written, draw):
    names = written.oracle.decisions
    chosen = draw.sample(names, draw.choice([2, 4, len(names)]))
    written.add_row(any_row(draw, [(name,) for name in chosen]))


def remove_a_row(written, draw):
    if written.oracle.rows:
        written.remove_row(draw.randrange(len(written.oracle.rows)))


def alter_a_row(written, draw):
    """Only one of whole numbers, since a real one must keep clear of its limits."""
    rows = written.oracle.rows
    whole = [k for k, row in enumerate(rows) if all(w == int(w) for w in row.weights.values())]
    if not whole:
        return
    row, step = rows[k := draw.choice(whole)], draw.choice([1, -1])
    if draw.random() < 0.5:
        key = draw.choice(list(row.weights))
        row = replace(row, weights=row.weights | {key: draw.choice([-1, 2]) * row.weights[key]})
    else:
        lower, upper = (None if end is None else end + step for end in (row.lower, row.upper))
        row = replace(row, lower=lower, upper=upper)
    written.set_row(k, row)


def add_costs(written, draw):
    oracle = written.oracle
    keys = {tuple(draw.sample(oracle.decisions, draw.randint(1, 2))) for _ in range(5)}
    priced = set(map(frozenset, oracle.terms))
    if new := sorted(key for key in keys if frozenset(key) not in priced):
        written.add_costs(dict(zip(new, draw.costs(len(new)), strict=True)))


def replace_the_objective(written, draw):
    """The other columns keep their costs, which may be all that bounds them."""
    oracle = written.oracle
    keys = [key for key in oracle.terms if key and set(key) <= set(oracle.decisions)]
    costs = draw.costs(len(keys) + 1)
    written.set_objective(oracle.terms | dict(zip(keys, costs, strict=False)), oracle.sign)


def reverse_the_sense(written, _draw):
    written.set_objective(written.oracle.terms, -written.oracle.sign)


def fix_a_variable(written, draw):
    written.fix(draw.choice(written.oracle.decisions), draw.randint(0, 1))


def release_the_variables(written, _draw):
    for name in written.oracle.decisions:
        written.release(name)


def clone(written, _draw):
    written.clone()


def nest(written, _draw):
    written.nest()


CHANGES = (
    add_a_row,
    remove_a_row,
    alter_a_row,
    add_costs,
    replace_the_objective,
    reverse_the_sense,
    fix_a_variable,
    release_the_variables,
    clone,
    nest,
)
