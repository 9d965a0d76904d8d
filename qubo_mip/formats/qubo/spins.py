"""What the formats share that hold a model of bits or of spins."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from qubo_mip.applications.ising import Ising
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.formats.output import entries_of
from qubo_mip.qubo.problem import BinaryData, BinaryProblem, Qubo
from qubo_mip.qubo.terms import Terms


def model_of(terms: Terms, offset: Fraction, in_spins: bool, sense: str) -> BinaryProblem:
    """The diagonal holds the linear terms."""
    if not in_spins:
        return Qubo(terms, offset, sense)
    fields = dict.fromkeys(terms.labels, Fraction(0))
    linear = terms.rows == terms.columns
    for site, field in zip(terms.rows[linear].tolist(), terms.whole[linear].tolist(), strict=True):
        fields[terms.labels[site]] += field * terms.unit
    return Ising(fields, replace(terms, whole=np.where(linear, 0, terms.whole)), offset, sense)


def terms_of(f: Polynomial, in_spins: bool) -> tuple[Terms, Fraction]:
    """The terms, with every variable on the diagonal, and the offset."""
    if in_spins:
        centre = f.value_at(f.mean_energy())
        f = replace(f, linear=f.fields(), unit=f.unit / 4, constant=centre)
    return entries_of(f, all_diagonal=True), f.constant


def identifiers(problem: BinaryData) -> list[int]:
    """The labels if they are whole numbers from 0 up; otherwise their places."""
    labels = list(problem.labels)
    own = [label for label in labels if type(label) is int and 0 <= label < 10**15]
    return own if len(own) == len(labels) else list(range(len(labels)))
