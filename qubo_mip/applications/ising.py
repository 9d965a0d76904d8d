"""The Ising model, as a QUBO."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.applications.spin_products import in_literals
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import Number, compact, exact_integers, exact_number
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.problem import problem_of
from qubo_mip.qubo.problem import BinaryData, BinaryProblem
from qubo_mip.qubo.terms import read_products, read_terms


class IsingData(BinaryData):
    domain = (-1, 1)
    products: dict[tuple[int, ...], Fraction]
    """Only if there are helpers: the terms as stated, by the places of their spins."""

    def __init__(self, h: Any, J: Any, offset: Number | Fraction, sense: str) -> None:
        if isinstance(J, Mapping) and any(isinstance(key, tuple) and len(key) != 2 for key in J):
            self._of_any_degree(h, J, offset, sense)
        else:
            self._of_pairs(h, J, offset, sense)

    def _of_any_degree(
        self, h: Any, J: Mapping[Any, Any], offset: Number | Fraction, sense: str
    ) -> None:
        labels, products = _products(h, J)
        constant = exact_number(offset, "the offset") + products.pop((), 0)
        if max(map(len, products), default=0) <= 2:
            fields = {label: products.get((k,), 0) for k, label in enumerate(labels)}
            pairs = {
                (labels[key[0]], labels[key[1]]): c for key, c in products.items() if len(key) == 2
            }
            self._of_pairs(fields, pairs, constant, sense)
            return
        self.products, self.offset = products, constant
        whole, unit = exact_integers(list(products.values()), lambda _: "a sum of terms of J")
        weighted = zip(products, whole.tolist(), strict=True)
        terms, factors = in_literals(len(labels), weighted, -1 if sense == "max" else 1)
        self._reduce_degree(labels, terms, unit, constant, sense, factors=factors)

    def _of_pairs(self, h: Any, J: Any, offset: Number | Fraction, sense: str) -> None:
        couplings = read_terms(J, "J")
        fields = _fields_by_label(h, couplings.labels)
        sites = list(fields)
        field, field_unit = exact_integers(list(fields.values()), lambda k: f"h[{sites[k]!r}]")

        # A matrix keeps its own order; otherwise the fields come first.
        known = (couplings.labels, sites)
        before, after = known if isinstance(couplings.labels, range) else reversed(known)
        labels = tuple(dict.fromkeys([*before, *after]))
        position = {label: index for index, label in enumerate(labels)}
        site = np.array([position[label] for label in sites], dtype=np.int64)
        moved = np.array([position[label] for label in couplings.labels], dtype=np.int64)
        u, v = moved[couplings.rows], moved[couplings.columns]

        unit = Fraction(1, field_unit.denominator * couplings.unit.denominator)
        field = field.astype(object) * int(field_unit / unit)
        coupling = couplings.whole.astype(object) * int(couplings.unit / unit)
        # With s = 2 x - 1:  s_u = 2 x_u - 1  and  s_u s_v = 4 x_u x_v - 2 x_u - 2 x_v + 1.
        objective = Polynomial.from_terms(
            len(labels),
            np.concatenate([site, u, v, u]),
            np.concatenate([site, u, v, v]),
            compact(np.concatenate([2 * field, -2 * coupling, -2 * coupling, 4 * coupling])),
            unit,
            exact_number(offset, "the offset") + unit * int(coupling.sum() - field.sum()),
        )
        super().__init__(labels, objective, sense)

    def subproblem(self, labels: Sequence[Hashable], minimised: Polynomial) -> "Ising":
        return problem_of(Ising, IsingData.from_minimised(labels, minimised, self.sense))


class Ising(BinaryProblem):
    """Optimise h's + s'Js + offset over spins s in {-1, 1}^n.

    `h` is a sequence, a dict {label: field} or None. `J` takes the forms of a QUBO's `Q`, and
    every entry counts as written. The keys of a dict may be products of any degree, such as
    (u, v, w). In a model the spin is 2 x - 1.

    >>> Ising({"a": 1}, {("a", "b"): -2}).evaluate({"a": -1, "b": -1})
    -3
    """

    _data: IsingData

    def __init__(self, h: Any, J: Any, offset: Number | Fraction = 0, sense: str = "min") -> None:
        self._data = IsingData(h, J, offset, sense)


def _products(
    h: Any, J: Mapping[Any, Any]
) -> tuple[Sequence[Hashable], dict[tuple[int, ...], Fraction]]:
    """The labels, and the terms by the places of their spins. The square of a spin is 1."""
    coupled, terms, unit = read_products(J, "J")
    fields = _fields_by_label(h, coupled)
    place = {label: k for k, label in enumerate(dict.fromkeys([*fields, *coupled]))}
    products: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
    for label, field in fields.items():
        products[place[label],] += exact_number(field, f"h[{label!r}]")
    for literals, whole in terms:
        counts = Counter(place[coupled[literal // 2]] for literal in literals)
        products[tuple(sorted(k for k, count in counts.items() if count % 2))] += whole * unit
    return tuple(place), {sites: value for sites, value in products.items() if value}


def _fields_by_label(h: Any, coupled: Sequence[Hashable]) -> Mapping[Hashable, Any]:
    if h is None:
        return {}
    if isinstance(h, Mapping):
        return h
    if not isinstance(h, Sequence) and np.ndim(h) != 1:
        raise InputError("h must be a sequence of numbers, a dict from labels to numbers, or None")
    if len(h) and isinstance(coupled, range) and len(coupled) not in (0, len(h)):
        raise InputError(f"h has {len(h)} entries, but J has {len(coupled)} rows")
    strangers = set(coupled).difference(range(len(h)))
    if len(h) and strangers:
        raise InputError(
            f"J names {strangers.pop()!r}, but h is a sequence over 0..{len(h) - 1}; "
            "give h as a dict to use other labels"
        )
    return dict(enumerate(h))
