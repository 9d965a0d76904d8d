"""Checks a certificate of qubo_mip in whole numbers. It needs only numpy, and runs alone:

    python checker.py CERTIFICATE [maxcut|minqubo|maxqubo INSTANCE]

The exit status is 0 if the certificate holds, 1 if it does not, and 2 if it cannot be read. An
INSTANCE is a graph in the format of rudy, or a QUBO in that of Biq Mac; the certificate must then
be about that problem.

The problem is to minimise a whole-valued quadratic function E of 0-1 variables x_1 ... x_n under
linear rows. The claim is that no solution has E below `bound`. The proof is a tree that splits the
solutions into cases, with a reason at each leaf. Reasons are in spins: s_i = 2 x_i - 1 and s_0 = 1.
A *literal* i says that x_i = 1, and -i that x_i = 0; as a spin, -i is -s_i.

All arithmetic is on Python's integers, which cannot overflow, except for one product in `gram`.
"""

import gzip
import itertools
import json
import re
import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

FORMAT, VERSION = "qubo_mip certificate", 1
MOST_VARIABLES, MOST_ENUMERATED = 10**7, 12
LIMB_BITS, LARGEST_FACTOR = 24, 2**14
MALFORMED = (LookupError, TypeError, ValueError, ArithmeticError, AttributeError, RecursionError)

Form = dict[int, int]
"""A linear form: the coefficient of each spin."""
Quadratic = defaultdict[int, defaultdict[int, int]]
"""The coefficient of s_i s_j is the sum of the entries [i][j] and [j][i]."""


class UnreadableError(Exception):
    """The file is no certificate that this checker knows."""


class InvalidError(Exception):
    """The certificate does not prove its claim."""


class Claim(NamedTuple):
    problem: dict[str, Any]
    solution: list[int] | None
    objective: Fraction | None
    bound: Fraction | None
    """None if there is no solution at all. Both numbers are in the problem's own units."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise InvalidError(fault)


def check(path: str | Path, expected_problem: dict[str, Any] | None = None) -> Claim:
    """What the certificate proves. If it does not, an error says why."""
    lines = read_lines(path)
    try:
        first = next(lines)
        name, version = (json.loads(first)[field] for field in ("format", "version"))
    except (InvalidError, StopIteration, *MALFORMED):
        name = version = None
    if name != FORMAT:
        raise UnreadableError(f"{path} is no certificate, or is damaged at its start")
    if version != VERSION:
        raise UnreadableError(f"{path} has version {version!r} of its format, not {VERSION}")
    try:
        heading = parsed(first.replace(f'"{FORMAT}"', "null", 1))
        require(expected_problem in (None, heading["problem"]), "it is about another problem")
        return check_claim(heading, map(parsed, lines))
    except MALFORMED as error:
        raise InvalidError(f"it is malformed ({type(error).__name__}: {error})") from None


def read_lines(path: str | Path) -> Iterator[str]:
    try:
        with gzip.open(path, "rt", encoding="ascii") as stream:
            yield from stream
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError) as error:
        raise InvalidError(f"it is damaged or cut short ({error})") from None
    except OSError as error:
        raise UnreadableError(f"cannot read {path}: {error.strerror}") from None


def parsed(line: str) -> Any:
    """Beside the names of its fields, a line has only whole numbers and null."""

    def fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "it repeats a field")
        return dict(pairs)

    rest = re.sub(r'"[a-z_]+"\s*:|null', "", line)
    require(re.fullmatch(r"[-0-9,{}\[\]\s]*", rest), "it has a value that is not a whole number")
    return json.loads(line, object_pairs_hook=fields)


def check_claim(heading: dict[str, Any], nodes: Iterator[Any]) -> Claim:
    problem, solution, bound = Problem(heading["problem"]), heading["solution"], heading["bound"]
    objective = None
    if solution is not None:
        require(len(solution) == problem.size and set(solution) <= {0, 1}, "it has no 0-1 point")
        point = Case(problem, {i: 2 * x - 1 for i, x in enumerate(solution, 1)})
        require(all(point.most(side) >= 0 for side in problem.sides), "its point violates a row")
        energy = sum(q * solution[i - 1] * solution[j - 1] for i, j, q in problem.terms)
        require(bound is not None and bound <= energy, "its solution is beyond its bound")
        objective = problem.offset + problem.unit * energy
    # If no solution is below a value that E never reaches, there is none.
    beyond_all = 1 + sum(max(q, 0) for _, _, q in problem.terms)
    check_tree(problem, heading["mirror"], nodes, beyond_all if bound is None else bound)
    value = None if bound is None else problem.offset + problem.unit * bound
    return Claim(heading["problem"], solution, objective, value)


class Problem:
    """Row i is 0 <= x_i <= 1 for i up to n, and the problem's own rows follow."""

    def __init__(self, given: dict[str, Any]) -> None:
        self.size, self.terms = given["variables"], given["terms"]
        self.offset, self.unit = Fraction(*given["offset"]), Fraction(*given["unit"])
        require(0 <= self.size <= MOST_VARIABLES and self.unit, "its size or unit is impossible")
        self.variables = range(1, 1 + self.size)
        rows = [(0, 1, [(i, 1)]) for i in self.variables] + given["rows"]
        self.rows = dict(enumerate(rows, 1))
        self.sides = [sign * row for row in self.rows if row > self.size for sign in (1, -1)]
        self.in_rows = {i for _, _, terms in given["rows"] for i, _ in terms}
        self.partners: defaultdict[int, Counter[int]] = defaultdict(Counter)
        """The coefficient of x_i x_j in E, both at [i][j] and at [j][i]; that of x_i at [i][i]."""
        for i, j, q in self.terms:
            self.partners[i][j] = self.partners[j][i] = self.partners[i][j] + q
        used = self.in_rows | self.partners.keys()
        require(all(i in self.variables for i in used), "it names a variable that does not exist")

    def is_mirrored(self) -> bool:
        """Whether 1 - x is always as good a solution as x."""
        return all(own[i] + sum(own.values()) == 0 for i, own in self.partners.items()) and all(
            lower is not None and upper is not None and lower + upper == sum(a for _, a in terms)
            for lower, upper, terms in self.rows.values()
        )


def check_tree(problem: Problem, mirror: int | None, nodes: Iterator[Any], bound: int) -> None:
    """The nodes come depth first. Each split leaves one case waiting, which a later node takes."""
    fixed: dict[int, int] = {}
    waiting: list[tuple[int, int]] = []
    is_covered = False

    def assume(literal: int) -> None:
        is_free = abs(literal) in problem.variables and abs(literal) not in fixed
        require(is_free, f"the variable {abs(literal)} is not free")
        fixed[abs(literal)] = 1 if literal > 0 else -1

    if mirror is not None:
        require(problem.is_mirrored(), "the problem is not its own mirror image")
        assume(mirror)
    for number, node in enumerate(nodes, 2):
        require(not is_covered, "it goes on after its last leaf")
        ((kind, content),) = node.items()
        if kind == "split":
            waiting.append((len(fixed), -content))
            assume(content)
        elif kind == "implied":
            for literal, side in content:
                assume(-literal)
                case = Case(problem, fixed)
                is_excluded = case.is_dominated(-literal) if side is None else case.most(side) < 0
                require(is_excluded, f"line {number}: {literal} is not implied")
                fixed.popitem()
                assume(literal)
        else:
            case = Case(problem, fixed)
            require(LEAVES[kind](case, content, bound), f"line {number}: the leaf falls short")
            is_covered = not waiting
            if waiting:
                depth, literal = waiting.pop()
                while len(fixed) > depth:
                    fixed.popitem()
                assume(literal)
    require(is_covered, "its leaves do not cover all cases")


class Case:
    """The solutions in which some spins are fixed. Those are written as s_0 or -s_0."""

    def __init__(self, problem: Problem, fixed: dict[int, int]) -> None:
        self.problem, self.fixed = problem, fixed
        self.known_sides: dict[int, Form] = {0: {0: 2}}
        self.known_most: dict[int, int] = {}

    def free(self) -> list[int]:
        return [i for i in self.problem.variables if i not in self.fixed]

    def spin(self, literal: int) -> tuple[int, int]:
        """Its index and its sign."""
        i, sign = abs(literal), -1 if literal < 0 else 1
        return (0, sign * self.fixed[i]) if i in self.fixed else (i, sign)

    def form(self, terms: Iterable[tuple[int, int]]) -> Form:
        form = {0: 0}
        for literal, a in terms:
            i, sign = self.spin(literal)
            form[i] = form.get(i, 0) + sign * a
        return form

    def side(self, side: int) -> Form:
        """Twice a whole number that no solution makes negative.

        That is a'x - low for the side r of row r, high - a'x for the side -r, and 1 for the side 0.
        The limits low and high are those of the row, or of the range of a'x if that is narrower.
        """
        if side not in self.known_sides:
            lower, upper, terms = self.problem.rows[abs(side)]
            sign, limit = (1, lower) if side > 0 else (-1, upper)
            form = self.form(term for i, a in terms for term in [(0, sign * a), (i, sign * a)])
            least = form[0] - sum(abs(a) for i, a in form.items() if i)
            form[0] -= least if limit is None else max(least, 2 * sign * limit)
            self.known_sides[side] = form
        return self.known_sides[side]

    def most(self, side: int) -> int:
        """The highest value of its form. If that is negative, the case has no solution."""
        if side not in self.known_most:
            form = self.side(side)
            self.known_most[side] = form[0] + sum(abs(a) for i, a in form.items() if i)
        return self.known_most[side]

    def vanishes(self, one: int, other: int, witness: int | None = None) -> bool:
        """Whether the product of two sides is 0 at every solution."""
        if witness is not None:  # two literals, which together would make that side negative
            if not 0 < min(abs(one), abs(other)) < max(abs(one), abs(other)) <= self.problem.size:
                return False
            spins, form = [self.spin(one), self.spin(other)], self.side(witness)
            loss = sum(abs(form.get(i, 0)) - sign * form.get(i, 0) for i, sign in spins if i)
            return loss > self.most(witness)
        width = (self.side(one)[0] + self.side(-one)[0]) // 2  # high - low, the sum of both sides
        return width <= 0 or (width == 1 and other == -one)

    def is_dominated(self, literal: int) -> bool:
        """Whether making this literal false always keeps a solution one, and never raises E."""
        i, sign = abs(literal), 1 if literal > 0 else -1
        least_saving = sum(
            sign * q if j == i or self.fixed.get(j) == 1 else min(sign * q, 0)
            for j, q in self.problem.partners.get(i, {}).items()
            if j == i or self.fixed.get(j) != -1
        )
        return i not in self.problem.in_rows and least_saving >= 0

    def terms(self) -> dict[tuple[int, int], int]:
        """Those of E, by pairs i <= j of free variables. 0 stands for a factor of 1."""
        terms: dict[tuple[int, int], int] = defaultdict(int)
        alive = {i: 0 if i in self.fixed else i for i in self.problem.partners}
        alive = {i: own for i, own in alive.items() if self.fixed.get(i) != -1}
        for i, one in alive.items():
            for j, q in self.problem.partners[i].items():
                if i <= j and j in alive:
                    other = alive[j]
                    terms[(one, other) if 0 < one < other else (0, one or other)] += q
        return terms


def by_contradiction(case: Case, side: int, bound: int) -> bool:
    return case.most(side) < 0


def by_enumeration(case: Case, _: None, bound: int) -> bool:
    free = case.free()
    require(len(free) <= MOST_ENUMERATED, "a leaf is too large to be enumerated")
    terms, sides = case.terms().items(), [case.side(side).items() for side in case.problem.sides]
    for values in itertools.product((0, 1), repeat=len(free)):
        x = {0: 1, **dict(zip(free, values, strict=True))}
        is_below = sum(q for (i, j), q in terms if x[i] and x[j]) < bound
        if is_below and all(sum(a if x[i] else -a for i, a in side) >= 0 for side in sides):
            return False
    return True


def by_signs(case: Case, _: None, bound: int) -> bool:
    """Each term but the constant is at least 0 or its coefficient."""
    return sum(q if pair == (0, 0) else min(q, 0) for pair, q in case.terms().items()) >= bound


def by_relaxation(case: Case, reason: dict[str, Any], bound: int) -> bool:
    """Take from 4 scale E things that no solution makes negative, and bound what is left."""
    scale, weight = reason["scale"], reason["factor_weight"]
    require(scale >= 0 and weight >= 0, "a multiplier is negative")
    rest: Quadratic = defaultdict(lambda: defaultdict(int))
    for (i, j), q in case.terms().items():  # 4 x_i x_j = (s_0 + s_i)(s_0 + s_j)
        for one, other in (0, 0), (0, i), (0, j), (i, j):
            rest[one][other] += scale * q

    def take(multiplier: int, one: Form, other: Form) -> None:
        for i, a in one.items():
            row, times = rest[i], multiplier * a
            for j, b in other.items():
                row[j] -= times * b

    # An odd number of spins cannot add up to 0, so the square of their sum is at least 1.
    for multiplier, *literals in reason["cuts"]:
        require(multiplier >= 0, "a multiplier is negative")
        require(len(literals) % 2 == 1, "a cut has an even number of spins")
        form = case.form((literal, 1) for literal in literals)
        take(multiplier, form, form)
        rest[0][0] += multiplier

    # Each of k edges is a product of two spins. If the edges multiply to -1, one of them is -1,
    # so they add up to k - 2 at most.
    for multiplier, *edges in reason["cycles"]:
        ends = [literal for one, other in edges for literal in (one, other)]
        require(multiplier >= 0, "a multiplier is negative")
        require(all(times % 2 == 0 for times in Counter(map(abs, ends)).values()), "no cycle")
        require(sum(literal < 0 for literal in ends) % 2 == 1, "a cycle is even")
        rest[0][0] -= multiplier * (len(edges) - 2)
        for edge in edges:
            (i, one), (j, other) = map(case.spin, edge)
            rest[i][j] += multiplier * one * other

    for multiplier, one, other, *witness in reason["products"]:
        require(multiplier >= 0 or case.vanishes(one, other, *witness), "a multiplier is negative")
        take(multiplier, case.side(one), case.side(other))

    # The squares of linear forms add up to a semidefinite matrix.
    if reason["factor"]:
        spins = [0, *case.free()]
        for i, entries in zip(spins, gram(reason["factor"], len(spins)), strict=True):
            take(weight, {i: 1}, dict(zip(spins, entries, strict=True)))

    # E is whole, so it is enough that it exceeds bound - 1.
    return least_value(rest) > 4 * scale * (bound - 1)


def least_value(quadratic: Quadratic) -> int:
    """The square of a spin is 1, and the product of two is at least -1 and at most 1."""
    total = 0
    for i, row in quadratic.items():
        for j, entry in row.items():
            mirrored = quadratic[j].get(i) if j in quadratic else None
            if i == j:
                total += entry
            elif i < j or mirrored is None:
                total -= abs(entry + (mirrored or 0))
    return total


def gram(factor: list[list[int]], size: int) -> list[list[int]]:
    """F'F, where the rows of F are filled up with zeros at their start.

    Entries are cut into two limbs below 2^24, so that a sum of 2^14 products stays below 2^62.
    """
    require(len(factor) <= min(size, LARGEST_FACTOR), "a factor has too many rows")
    columns = np.zeros((size, len(factor)), np.int64)
    for k, row in enumerate(factor):
        require(0 < len(row) <= size, "a row of a factor has the wrong length")
        require(max(map(abs, row)) < 2 ** (2 * LIMB_BITS - 1), "an entry of a factor is too large")
        columns[size - len(row) :, k] = row
    low = (columns + 2 ** (LIMB_BITS - 1)) % 2**LIMB_BITS - 2 ** (LIMB_BITS - 1)
    high = (columns - low) >> LIMB_BITS
    total = (low @ low.T).astype(object)
    if high.any():
        mixed = (high @ low.T).astype(object)
        total += ((high @ high.T).astype(object) * 2**LIMB_BITS + mixed + mixed.T) * 2**LIMB_BITS
    return total.tolist()


LEAVES: dict[str, Any] = {
    "contradiction": by_contradiction,
    "enumeration": by_enumeration,
    "signs": by_signs,
    "relaxation": by_relaxation,
}


def compare_with_instance(problem: dict[str, Any], kind: str, instance: str) -> None:
    """The file has a line "n m", and m lines "i j w": edges, or one triangle of Q for x'Qx."""
    text = Path(instance).read_text()
    if "objectiveoffset" in text.lower():
        raise ValueError(f"{instance} has a constant in a comment, which is not read here")
    (size, count, *_), *entries = filter(None, map(str.split, re.sub("#.*", "", text).splitlines()))
    if len(entries) != int(count):
        raise ValueError(f"{instance} announces {count} entries, but has {len(entries)}")
    if kind != "maxcut" and len({frozenset(map(int, own[:2])) for own in entries}) < len(entries):
        raise ValueError(f"{instance} has a pair twice, so it is not one triangle of a matrix")
    unit, offset = Fraction(*problem["unit"]), Fraction(*problem["offset"])
    difference: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
    for i, j, q in problem["terms"]:
        difference[min(i, j), max(i, j)] += unit * q
    for u, v, number in entries:
        (i, j), w = sorted((int(u), int(v))), Fraction(number)
        cut = [((i, i), w), ((j, j), w), ((i, j), -2 * w)]
        for pair, term in cut if kind == "maxcut" else [((i, j), w if i == j else 2 * w)]:
            difference[pair] -= term
    differs = any(difference.values()) or offset or problem["rows"]
    is_same = int(size) == problem["variables"] and (unit > 0) == (kind == "minqubo")
    require(is_same and not differs, f"it is not about the {kind} problem of {instance}")


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 and arguments[1:-1] not in (["maxcut"], ["minqubo"], ["maxqubo"]):
        print(__doc__, file=sys.stderr)
        return 2
    try:
        problem, _, objective, bound = check(arguments[0])
        if arguments[1:]:
            compare_with_instance(problem, *arguments[1:])
    except InvalidError as fault:
        print(f"the certificate does not hold: {fault}")
        return 1
    except (UnreadableError, OSError, ValueError, ZeroDivisionError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    sys.set_int_max_str_digits(0)
    print(f"the certificate holds for {' of '.join(arguments[1:]) or 'the problem in its line 1'}")
    if bound is None:
        print("there is no solution")
    else:
        found = "no solution is given" if objective is None else f"its solution has {objective}"
        print(f"the optimum is {bound}" if bound == objective else f"{found}; none beats {bound}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
