"""What writers share: the part of a problem that a format holds, or why it cannot."""

import csv
import io
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from qubo_mip.applications.clustering import BalancingData
from qubo_mip.applications.colouring import ColouringData
from qubo_mip.applications.maxcut import MaxCutData
from qubo_mip.applications.stable.problems import VertexSetData
from qubo_mip.core.errors import InputError
from qubo_mip.core.files import plain_suffix
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.problem import Problem, ProblemData, data_of
from qubo_mip.formats.graphs.questions import CLASS_OF, unweighted
from qubo_mip.formats.text.spelling import all_spelled, spelled
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.qubo.terms import Terms
from qubo_mip.structures.base import Structure
from qubo_mip.structures.linear.structure import Knapsack


@dataclass(frozen=True)
class Output:
    """What a writer is given."""

    problem: Problem
    path: Path
    format: str
    lossy: bool

    @property
    def data(self) -> ProblemData:
        return data_of(self.problem)

    def refusal(self, what: str | None = None) -> InputError:
        return InputError(f"the format {self.format} cannot hold {what or self.problem}; json can")

    def check_kept(self, sense: str, offset: Fraction = Fraction(0)) -> None:
        """The file would have this sense, and lack this constant of the minimisation form."""
        losses = [f"the offset {spelled(self.data.sign * offset)}"] * (offset != 0)
        losses += [f"the sense {self.data.sense}"] * (sense != self.data.sense)
        if losses and not self.lossy:
            raise InputError(
                f"the format {self.format} would lose {' and '.join(losses)}; use json, "
                "or allow it with --lossy (in Python, lossy=True)"
            )
        if losses:
            sign = "+" if sense == self.data.sense else "-"
            relation = f"{spelled(self.data.sign * offset)} {sign} that of {self.path}"
            warnings.warn(f"the problem's objective is {relation}", stacklevel=2)

    def polynomial(self, sense: str = "min", holds_offset: bool = False) -> Polynomial:
        """The problem's QUBO, as an objective of this sense."""
        if not isinstance(self.data, BinaryData):
            raise self.refusal()
        f = self.data.polynomial
        self.check_kept(sense, Fraction(0) if holds_offset else f.constant)
        return f if sense == "min" else -f

    def cut(self) -> Terms:
        """The weighted edges whose maximum cut is the problem."""
        if not isinstance(self.data, BinaryData) or self.data.polynomial.fields().any():
            raise self.refusal()
        f = self.polynomial("max")
        return Terms(self.data.labels, f.first, f.second, -f.quadratic, f.unit / 2)

    def graph(self, weighted_edges: bool = False) -> tuple[str, Terms, list[str] | None]:
        """The problem's name, its edges, and the weights of its vertices unless all are 1."""
        problem = self.data
        if isinstance(problem, MaxCutData) and not isinstance(problem, BalancingData):
            edges = self.cut()
            if weighted_edges or (edges.whole * edges.unit == 1).all():
                return "maxcut", edges, None
            raise self.refusal("weights on edges")
        name = next((name for name, kind in CLASS_OF.items() if type(self.problem) is kind), None)
        if name and isinstance(problem, ColouringData):
            return name, unweighted(problem.vertices, *problem.edges), None
        if name is None or not isinstance(problem, VertexSetData):
            raise self.refusal()
        self.check_kept(problem.sense, problem.sign * problem.offset)
        first, second = problem.edges_and_loops()
        weights = all_spelled(problem.whole, problem.unit)
        return (
            name,
            unweighted(problem.labels, first, second),
            weights if set(weights) - {"1"} else None,
        )


def entries_of(
    f: Polynomial, pair_share: Fraction = Fraction(1), all_diagonal: bool = False
) -> Terms:
    """The diagonal, and then the upper triangle times `pair_share`, which is 1 or a half."""
    own = np.flatnonzero((f.linear != 0) | all_diagonal)
    whole = np.concatenate([f.linear[own] * pair_share.denominator, f.quadratic])
    terms = Terms(range(f.size), np.append(own, f.first), np.append(own, f.second), whole, f.unit)
    return replace(terms, unit=f.unit * pair_share)


def triplet_lines(terms: Terms, base: int) -> Iterator[str]:
    ends = (terms.rows + base).tolist(), (terms.columns + base).tolist()
    return lines_of(zip(*ends, all_spelled(terms.whole, terms.unit), strict=True))


def lines_of(rows: Iterable[Iterable[Any]]) -> Iterator[str]:
    return (" ".join(map(str, row)) + "\n" for row in rows)


def delimited(rows: Iterable[Iterable[str]], path: Path) -> str:
    """By commas in a .csv file, and otherwise by tabs."""
    text, delimiter = io.StringIO(), "," if plain_suffix(path) == ".csv" else "\t"
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def knapsack_of(output: Output, structure: Structure) -> tuple[list[str], str]:
    """The weights, and the capacity that they may not exceed."""
    if not isinstance(structure, Knapsack) or len(structure.rows) > 1 or not structure.size:
        raise output.refusal()
    values, limit = structure.rows[0].as_written()
    return [spelled(value) for value in values], spelled(limit)
