"""Products of any number of spins, as products of literals."""

import itertools
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence

from qubo_mip.qubo.degree import Term, product_penalty

_MOST_MULTIPLIED_OUT = 4
"""Each further spin would double the terms."""


def in_literals(
    size: int, products: Iterable[tuple[Sequence[int], int]], sign: int
) -> tuple[list[Term], list[tuple[int, int]]]:
    """Terms over the bits (s + 1) / 2 and over helpers, and the two factors of each helper.

    In a long product, two spins give way to one that stands for their product. That takes three
    helpers: both are up, both are down, and neither holds. The terms include their penalties, for
    a problem that minimises sign * objective.
    """
    terms: list[Term] = []
    factors: list[tuple[int, int]] = []
    joined: dict[tuple[int, int], int] = {}
    at_stake: defaultdict[int, int] = defaultdict(int)
    for sites, weight in products:
        ups = deque(2 * site for site in sites)
        while len(ups) > _MOST_MULTIPLIED_OUT:
            u, v = ups.popleft(), ups.popleft()
            if (u, v) not in joined:
                y = 2 * (size + len(factors))
                factors += [(u, v), (u ^ 1, v ^ 1), (y ^ 1, (y + 2) ^ 1)]
                joined[u, v] = (y + 4) ^ 1
            ups.append(joined[u, v])
            at_stake[(joined[u, v] // 2 - size) // 3] += 2 * abs(weight)
        for count in range(len(ups) + 1):
            share = weight * 2**count * (-1) ** (len(ups) - count)
            terms += [(chosen, share) for chosen in itertools.combinations(ups, count)]
    for k, (u, v) in enumerate(factors):
        terms += product_penalty(u, v, 2 * (size + k), sign * (1 + at_stake[k // 3]))
    return terms, factors
