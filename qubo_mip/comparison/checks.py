"""Finding the runs that contradict each other, or a value that is known."""

import itertools
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from qubo_mip.comparison.summary import configuration
from qubo_mip.comparison.task import RunFields
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.formats.matrices.cells import read_cells
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.source import Source, within_memory
from qubo_mip.formats.text.spelling import is_numeric

_NAMES, _VALUES = ("instance", "path", "name", "file"), ("value", "optimum", "objective")


@dataclass(frozen=True)
class Known:
    value: float | None
    """None for an instance that has no solution."""
    is_proved: bool = True


def known_values(source: Any) -> dict[str, Known]:
    """From {name: optimum}, or a table with a name, a value and perhaps a status."""
    if source is None or isinstance(source, Mapping):
        return {
            str(name): Known(
                None
                if value == "infeasible"
                else float(exact_number(value, f"the value of {name}"))
            )
            for name, value in (source or {}).items()
        }
    if not isinstance(source, str | os.PathLike):
        raise InputError("known must be a dict from names to optima, or the path of a table")
    with within_memory(Path(source)):
        request = Request(Source.at(Path(source)))
        cells = read_cells(request, lambda row: any(cell.lower() in _VALUES for cell in row))
    header = [cell.lower() for cell in cells.rows[0]]
    name, value, status = (
        next((header.index(title) for title in titles if title in header), None)
        for titles in (_NAMES, _VALUES, ("status",))
    )
    has_header = name is not None and value is not None
    if not has_header and len(header) != 2:
        raise cells.error('expected a name and a value, or the columns "instance" and "value"', 0)
    known = {}
    for k, row in enumerate(cells.rows[has_header:], has_header):
        text = row[value if has_header and value is not None else 1].lower()
        verdict = row[status].lower() if status is not None else "optimal"
        label = row[name or 0]
        if "infeasible" in (text, verdict):
            known[label] = Known(None)
        elif is_numeric(text):
            known[label] = Known(
                float(text.replace(",", ".")), verdict in ("optimal", "proved", "")
            )
        elif text:
            raise cells.error(f"{text!r} is not a number", k)
    return known


def contradictions(
    runs: list[RunFields], known: Mapping[str, Known]
) -> Iterator[tuple[str, list[RunFields]]]:
    """Each in words, with the runs that take part."""

    def instance(run: RunFields) -> tuple[str, str]:
        return run["instance"], run["hash"]

    for (name, _), group in itertools.groupby(sorted(runs, key=instance), instance):
        own, given = list(group), _looked_up(name, known)
        sign = 1 if own[0]["sense"] == "min" else -1
        solved = [run for run in own if run["objective"] is not None]
        best = min(solved, key=lambda run: sign * run["objective"], default=None)
        for run in own:
            if best and (claim := _denial(run, best["objective"], sign)):
                found = f"{configuration(best)} found {best['objective']}"
                yield f"{name}: {configuration(run)} {claim}, but {found}", [run, best]
            if given and given.value is not None and (claim := _denial(run, given.value, sign)):
                yield (
                    f"{name}: {configuration(run)} {claim}, but {given.value:.15g} is known",
                    [run],
                )
        if not (best and given and given.is_proved):
            continue
        if given.value is None or _exceeds(sign * given.value, sign * best["objective"]):
            truth = (
                "to have no solution"
                if given.value is None
                else f"to have the optimum {given.value:.15g}"
            )
            yield (
                f"{name}: {configuration(best)} found {best['objective']}, but it is known {truth}",
                [best],
            )


def _denial(run: RunFields, value: float, sign: int) -> str | None:
    """What the run claims that rules out a solution of this value."""
    if run["status"] == "infeasible":
        return "says infeasible"
    if run["bound"] is not None and _exceeds(sign * run["bound"], sign * value):
        return (
            f"says {'optimal at' if run['status'] == 'optimal' else 'the bound is'} {run['bound']}"
        )
    if run["lp_bound"] is not None and sign * (run["lp_bound"] - value) > 1e-6 * (1 + abs(value)):
        return f"has the LP bound {run['lp_bound']}"
    return None


def _exceeds(one: float, other: float) -> bool:
    """Whole values are exact. Others carry the rounding of a model's coefficients."""
    are_whole = one == round(one) and other == round(other) and abs(other) < 2**53
    return one > other if are_whole else one - other > 1e-6 + 1e-9 * abs(other)


def _looked_up(name: str, known: Mapping[str, Known]) -> Known | None:
    """By the name itself, or else by a file name that only one value goes with."""
    if name in known:
        return known[name]
    own = PurePosixPath(name)
    matches = {
        value for label, value in known.items() if PurePosixPath(label).name in (own.name, own.stem)
    }
    return matches.pop() if len(matches) == 1 else None
